"""Radon transforms for Madagascar. The names in `__all__` are the whole public API."""

from importlib import import_module
from typing import TYPE_CHECKING, Any

from .errors import RadonError

if TYPE_CHECKING:
    from .library import drt, radonaa, radonsparse, steer
    from .linear_operator import Radon

__all__ = ["Radon", "RadonError", "drt", "radonaa", "radonsparse", "steer"]
__version__ = "0.1.0"


def __getattr__(name: str) -> Any:
    """Import on first use, so that a program pays only for what it needs."""
    if name not in __all__:
        raise AttributeError(f"module {__name__!r} has no attribute {name!r}")
    return getattr(
        import_module(".linear_operator" if name == "Radon" else ".library", __name__), name
    )


def __dir__() -> list[str]:
    return __all__
