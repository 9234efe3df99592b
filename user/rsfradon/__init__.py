"""Radon transforms for Madagascar. The names in `__all__` are the whole public API."""

from importlib import import_module
from typing import Any

from .base.errors import RadonError

__all__ = ["Radon", "RadonError", "drt", "radonaa", "radonsparse", "steer"]
__version__ = "0.3.0"


def __getattr__(name: str) -> Any:
    """Import on first use, so that a program pays only for what it needs."""
    if name not in __all__:
        raise AttributeError(f"module {__name__!r} has no attribute {name!r}")
    if name == "Radon":
        return import_module(".api.operator", __name__).Radon
    return import_module(".api.functions", __name__).FUNCTIONS[name]


def __dir__() -> list[str]:
    return __all__
