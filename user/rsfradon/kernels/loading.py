"""Call a kernel by name, as "module.function", from machine code that is cached on disk.

Numba's own cache needs Numba, whose import takes longer than most gathers do. This one needs
only LLVM's loader. A kernel is compiled once for all processes, and the cache may be unusable.
"""

import ctypes
import fcntl
import os
import struct
import threading
import zlib
from collections.abc import Iterator
from contextlib import ExitStack, contextmanager, suppress
from functools import cache
from pathlib import Path
from typing import Any, NamedTuple

import numpy as np
from numpy import ndarray

from ..base.errors import log

ENTRY = "rsfradon_entry"
# Of the work space: its count, and what alignment may skip.
SPARE_BYTES = 72


class Compiled(NamedTuple):
    """An object file, and its arguments as words such as "f4:2", for an array of two axes.

    Its ENTRY takes the address of eight-byte slots. An array's holds the address of its
    Python object. The first argument is the work space of `room.take`.
    """

    signature: str
    code: bytes
    is_self_contained: bool = True


class _Room(threading.local):
    """Work space. Its first number counts the bytes that a kernel has asked for."""

    def __init__(self) -> None:
        self.space = np.zeros(2**16, np.int64)


def _is_array(value: object, kind: np.dtype, axes: int) -> bool:
    if not isinstance(value, ndarray):
        return False
    return value.dtype == kind and value.ndim == axes and value.flags.c_contiguous


class _Kernel:
    def __init__(self, name: str, compiled: Compiled) -> None:
        binding = _llvm()
        self._name, words = name, [word.partition(":") for word in compiled.signature.split()]
        self._kinds = [(np.dtype(kind), int(axes or 0)) for kind, _, axes in words]
        slots = ("q" if axes or kind.kind != "f" else "d" for kind, axes in self._kinds)
        self._slots = struct.Struct("q" + "".join(slots))
        machine = binding.Target.from_triple(binding.get_process_triple()).create_target_machine()
        self._engine = binding.create_mcjit_compiler(binding.parse_assembly(""), machine)
        self._engine.add_object_file(binding.ObjectFileRef.from_data(compiled.code))
        self._engine.finalize_object()
        address = self._engine.get_function_address(ENTRY)
        self._entry = ctypes.CFUNCTYPE(ctypes.c_int, ctypes.c_char_p)(address)

    def __call__(self, arguments: tuple[Any, ...]) -> None:
        slots = []
        for value, (kind, axes) in zip(arguments, self._kinds, strict=True):
            if not axes:
                slots.append(float(value) if kind.kind == "f" else int(value))
            elif _is_array(value, kind, axes):
                slots.append(id(value))
            else:
                raise TypeError(f"{self._name} takes a contiguous {kind} array of {axes} axes")
        while not self._fits(_room.space, slots):
            _room.space = np.zeros(_room.space[0] * 5 // 4 // 8, np.int64)

    def _fits(self, space: ndarray, slots: list[float]) -> bool:
        space[0] = 0
        has_failed = self._entry(self._slots.pack(id(space), *slots))
        if has_failed and space[0] <= space.nbytes - SPARE_BYTES:
            raise RuntimeError(f"{self._name} failed")
        return not has_failed


_room, _loading, _loaded = _Room(), threading.Lock(), dict[str, _Kernel]()


def _unlock() -> None:
    """A forked child has none of the threads that may have held the lock."""
    global _loading
    _loading = threading.Lock()


os.register_at_fork(after_in_child=_unlock)


def call(name: str, *arguments: Any) -> None:
    """Other threads run meanwhile."""
    (_loaded.get(name) or load(name))(arguments)


def load(name: str) -> _Kernel:
    with _loading:
        if name not in _loaded:
            _loaded[name] = _Kernel(name, _cached(name) or _compiled_once(name))
    return _loaded[name]


@cache
def _llvm() -> Any:
    from llvmlite import binding

    binding.initialize_native_target()
    binding.initialize_native_asmprinter()
    return binding


@cache
def _key() -> str:
    """Of the sources and the processor, since the machines of a cluster may share a cache."""
    sources = b"".join(path.read_bytes() for path in sorted(Path(__file__).parent.glob("*.py")))
    llvm, asked = _llvm(), [os.environ.get(f"NUMBA_CPU_{part}") for part in ("NAME", "FEATURES")]
    host = [llvm.llvm_version_info, llvm.get_process_triple(), llvm.get_host_cpu_name(), asked]
    host.append(object.__basicsize__)
    with suppress(RuntimeError):
        host.append(llvm.get_host_cpu_features().flatten())
    return f"{zlib.crc32(sources):08x}{zlib.crc32(repr(host).encode()):08x}"


def _folders() -> list[Path]:
    if given := os.environ.get("NUMBA_CACHE_DIR"):
        return [Path(given, "rsfradon")]
    users = os.environ.get("XDG_CACHE_HOME") or os.path.expanduser("~/.cache")
    return [Path(__file__).with_name("__pycache__"), Path(users, "rsfradon")]


def can_be_cached() -> bool:
    """Whether a folder can be written to, or was filled by someone who could."""

    def is_usable(folder: Path) -> bool:
        nearest = next(one for one in (folder, *folder.parents) if os.path.exists(one))
        return nearest.is_dir() and (os.access(nearest, os.W_OK) or any(folder.glob("*.kernel")))

    return any(is_usable(folder.absolute()) for folder in _folders())


def _cached(name: str) -> Compiled | None:
    """A file holds a checksum, the signature and the code, so a damaged one is never run."""
    for folder in _folders():
        with suppress(OSError, ValueError):
            checksum, rest = (folder / f"{name}-{_key()}.kernel").read_bytes().split(b"\n", 1)
            if int(checksum) == zlib.crc32(rest):
                signature, code = rest.split(b"\n", 1)
                return Compiled(signature.decode(), code)
    return None


def _compiled_once(name: str) -> Compiled:
    with _alone_in_a_folder() as folder:
        if compiled := _cached(name):
            return compiled
        _announce()
        from .compile import compiled_kernel

        compiled = compiled_kernel(name)
        if folder and compiled.is_self_contained:
            body = b"%s\n%s" % (compiled.signature.encode(), compiled.code)
            with suppress(OSError):
                (folder / f"{name}-{_key()}.kernel").write_bytes(
                    b"%d\n%s" % (zlib.crc32(body), body)
                )
        return compiled


@cache
def _announce() -> None:
    log.info("compiling kernels for this processor; this takes some seconds, once")


@contextmanager
def _alone_in_a_folder() -> Iterator[Path | None]:
    """The first that can be written to. Other processes wait here, and then find the kernel."""
    with ExitStack() as held:
        for folder in _folders():
            try:
                folder.mkdir(parents=True, exist_ok=True)
                lock = held.enter_context(open(folder / "kernels.lock", "a"))
            except OSError:
                continue
            # Some network file systems have no locks.
            with suppress(OSError):
                fcntl.flock(lock, fcntl.LOCK_EX)
            yield folder
            return
        yield None
