"""Call a kernel by name, as "module.function", from machine code that is cached on disk.

Numba's own cache needs Numba, whose import takes longer than most gathers do. This one needs
only LLVM's loader. If that fails in any way, the same kernels run through plain Numba.
"""

import mmap
import threading
from collections.abc import Callable, Iterable, Sequence

import numpy as np

from ...base.errors import log
from ...base.portable import at_fork
from ...base.threads import thread_count
from .. import KERNELS, LANES
from . import cache, plain
from .foreign import Compiled, ForeignKernel, check_array_layout

_PROBE = "probe.echo"

_loaded: dict[str, Callable[..., None]] = {}
_loading = threading.RLock()
# A fork waits for a compilation to end, or the child would inherit Numba's locks as taken.
at_fork(before=_loading.acquire, after_in_parent=_loading.release, after_in_child=_loading.release)
# There is a byte for each of two things that are said once. Worker processes share them.
_COMPILING, _FAILED = 0, 1
_said = mmap.mmap(-1, 2)


def call(name: str, *arguments: object) -> None:
    """Run a kernel. Other threads run meanwhile."""
    if name not in _loaded:
        load([name])
    _loaded[name](*arguments)


def load(names: Iterable[str], may_fork: bool = False) -> None:
    """Make these kernels ready. With `may_fork`, those not yet cached compile side by side."""
    with _loading:
        if not (wanted := set(names) - _loaded.keys()):
            return
        if not plain.is_in_use:
            try:
                _load_object_files(
                    sorted({_PROBE, *wanted} - _loaded.keys(), key=KERNELS.index), may_fork
                )
                return
            except Exception as error:
                cause = f"{type(error).__name__}: {str(error).partition(chr(10))[0][:100]}"
                _say_once(
                    _FAILED,
                    f"the kernel loader failed ({cause}), so every run compiles with plain Numba",
                )
                plain.take_over()
        _loaded.update({name: plain.plain_kernel(name) for name in wanted})


def _load_object_files(names: Sequence[str], may_fork: bool) -> None:
    found = {name: cache.cached(name) for name in names}
    if missing := [name for name in names if not found[name]]:
        found |= _compiled_once(missing, may_fork)
    kernels = {name: ForeignKernel(name, code) for name, code in found.items() if code}
    if _PROBE in kernels:
        _check(kernels[_PROBE])
    _loaded.update(kernels)


def _check(probe: ForeignKernel) -> None:
    """Raise unless a kernel that takes every kind of argument gives its known answer."""
    check_array_layout()
    rows = np.arange(3 * LANES, dtype=np.float32).reshape(3, LANES)
    found, expected = np.zeros((2, 2, 3, 5), np.complex64)
    expected[-1, -1] = rows[2, :5] * 0.5 + 3 + 1j
    probe(rows, 2, 0.5, 3.0, True, found)
    if not np.array_equal(found, expected):
        raise RuntimeError("a loaded kernel gave a wrong answer")


def _compiled_once(names: Sequence[str], may_fork: bool) -> dict[str, Compiled | None]:
    """Compile and store these kernels, unless another process did while this one waited."""
    with cache.alone_in_a_folder() as folder:
        found = {name: cache.cached(name) for name in names}
        if not (missing := [name for name in names if not found[name]]):
            return found
        _say_once(_COMPILING, "compiling kernels for this processor; this takes some seconds, once")
        from ...base.workers import worker_map
        from .object_code import compiled_kernel

        count = min(thread_count(), len(missing) - 1, 4) if may_fork else 1
        codes = worker_map(compiled_kernel, missing, count, forks=True)
        for name, code in zip(missing, codes, strict=True):
            found[name] = code
            if folder and code.is_self_contained:
                cache.store(folder, name, code)
        return found


def _say_once(number: int, text: str) -> None:
    if not _said[number]:
        _said[number] = 1
        (log.warning if number == _FAILED else log.info)("%s", text)
