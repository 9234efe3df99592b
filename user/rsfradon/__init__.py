"""Radon transforms for Madagascar. The names in `__all__` are the whole public API.

Start with `read_gathers`, `demultiple`, `transform`, `interpolate` and `write_gathers`. The
functions `radonaa`, `steer`, `radonsparse` and `drt` are the four programs, with all their
parameters.
"""

from importlib import import_module
from typing import Any

from .base.errors import RadonError

__version__ = "0.6.0"

# The module of api/ that holds each name.
_HOMES = {
    "read_gathers": "reading",
    **dict.fromkeys(("demultiple", "transform", "interpolate"), "tasks"),
    "write_gathers": "writing",
    "RecordedGather": "reading",
    **dict.fromkeys(("Demultiple", "Panel"), "results"),
    **dict.fromkeys(("radonaa", "steer", "radonsparse", "drt"), "functions"),
    "Radon": "operator",
}
__all__ = sorted([*_HOMES, RadonError.__name__])


def __getattr__(name: str) -> Any:
    """Import on first use, so that a program pays only for what it needs."""
    if name not in _HOMES:
        raise AttributeError(f"module {__name__!r} has no attribute {name!r}")
    return getattr(import_module(f".api.{_HOMES[name]}", __name__), name)


def __dir__() -> list[str]:
    return __all__
