"""The kernels through Numba's public interface, for when the loader fails. Nothing is cached."""

import sys
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from importlib import import_module
from typing import Any

import numpy as np

_KERNELS = __name__.rsplit(".", 2)[0]

is_in_use = False


def take_over() -> None:
    """Have the kernels' modules imported anew, without Numba's private options."""
    global is_in_use
    is_in_use = True
    for name, module in list(sys.modules.items()):
        if name.startswith(f"{_KERNELS}.") and {"kernel", "helper"} & vars(module).keys():
            parent, _, child = name.rpartition(".")
            vars(sys.modules[parent]).pop(child, None)
            del sys.modules[name]


@contextmanager
def declared(name: str) -> Iterator[Any]:
    """Give the kernel "module.function", with Numba's compiler on for the time being.

    NUMBA_DISABLE_JIT is meant for the user's own code. Our vectors have no form in Python.
    """
    config: Any = import_module("numba").config
    was_disabled, config.DISABLE_JIT = config.DISABLE_JIT, 0
    try:
        module, function = name.split(".")
        yield getattr(import_module(f"{_KERNELS}.{module}"), function)
    finally:
        config.DISABLE_JIT = was_disabled


def plain_kernel(name: str) -> Callable[..., None]:
    with declared(name) as kernel:
        dispatcher, _ = kernel.compiled(nogil=True)
    return lambda *arguments: dispatcher(np.zeros(1, np.int64), *map(_writable, arguments))


def _writable(value: object) -> object:
    """Return a writable array, since to Numba a read-only one is of another type."""
    return value.copy() if isinstance(value, np.ndarray) and not value.flags.writeable else value
