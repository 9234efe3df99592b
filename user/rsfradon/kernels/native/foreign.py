"""Load an object file with LLVM alone, and call it on NumPy's arrays."""

import ctypes
import struct
import threading
from functools import cache
from typing import Any, NamedTuple

import numpy as np
from numpy import ndarray

ENTRY = "rsfradon_entry"
# Of the work space: its count, and what alignment may skip.
SPARE_BYTES = 72


class Compiled(NamedTuple):
    """A kernel is an object file, with its arguments as words such as "f4:2" for an array.

    Its ENTRY takes the address of eight-byte slots. An array's holds the address of its Python
    object. The first argument is the work space of `room.take`.
    """

    signature: str
    code: bytes
    is_self_contained: bool = True


class _Room(threading.local):
    """Each thread has a work space.

    Its first number counts the bytes that a kernel has asked for.
    """

    def __init__(self) -> None:
        self.space = np.zeros(2**16, np.int64)


def _is_array(value: object, kind: np.dtype, axes: int) -> bool:
    if not isinstance(value, ndarray):
        return False
    return value.dtype == kind and value.ndim == axes and value.flags.c_contiguous


class ForeignKernel:
    """Calling it runs an object file, once its arguments have been checked."""

    def __init__(self, name: str, compiled: Compiled) -> None:
        binding = llvm()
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

    def __call__(self, *arguments: Any) -> None:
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


_room = _Room()


@cache
def llvm() -> Any:
    from llvmlite import binding

    binding.initialize_native_target()
    binding.initialize_native_asmprinter()
    return binding


def check_array_layout() -> None:
    """Raise unless an array's samples and lengths lie where the object files look for them."""
    array = np.zeros((3, 5))
    data, _, lengths = (ctypes.c_size_t * 3).from_address(id(array) + object.__basicsize__)
    if data != array.ctypes.data or list((ctypes.c_int64 * 2).from_address(lengths)) != [3, 5]:
        raise RuntimeError("NumPy lays its arrays out in a new way")
