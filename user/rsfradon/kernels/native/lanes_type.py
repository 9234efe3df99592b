"""The Numba type of numbers that are worked on together, and how an operation on it is defined.

Numba's own vectorizer keeps recurrences in memory. These values stay in registers, and LLVM maps
them onto whatever SIMD width the processor has.
"""

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from typing import Any, NamedTuple

from llvmlite import ir
from numba import extending
from numba.core import cgutils, types
from numba.core.cpu import CPUContext

from .. import LANES

# A value of `Lanes` in a kernel, and the type of a value while a kernel is compiled. Python never
# sees the first, and Numba declares no types for the second.
Vector = Any
NumbaType = Any

INT = ir.IntType(32)


class Lanes(types.Type):
    """Complex lanes are held in two parts: the real numbers, and then the imaginary ones."""

    def __init__(self, dtype: NumbaType) -> None:
        self.dtype, self.is_complex = dtype, isinstance(dtype, types.Complex)
        self.part_type = dtype.underlying_float if self.is_complex else dtype
        super().__init__(name=f"Lanes({dtype})")


@extending.register_model(Lanes)
class _LanesModel(extending.models.PrimitiveModel):
    def __init__(self, manager: NumbaType, lanes: Lanes) -> None:
        part = ir.VectorType(manager.lookup(lanes.part_type).get_value_type(), LANES)
        super().__init__(manager, lanes, ir.ArrayType(part, 1 + lanes.is_complex))


class Operand(NamedTuple):
    kind: NumbaType
    value: ir.Value


@dataclass
class Writer:
    """A writer makes the machine code of one operation, whose `result` has the given type."""

    context: CPUContext
    builder: ir.IRBuilder
    result: NumbaType

    def parts(self, operand: Operand, like: Lanes | None = None) -> list[ir.Value]:
        """Return an operand's real part, and its imaginary part if it has one.

        A scalar fills all lanes, in the precision of `like` or else of the result.
        """
        kind, value = operand
        if isinstance(kind, Lanes):
            return cgutils.unpack_tuple(self.builder, value)
        scalars = [value]
        if isinstance(kind, types.Complex):
            kind, scalars = kind.underlying_float, cgutils.unpack_tuple(self.builder, value, 2)
        wanted = (like or self.result).part_type
        return [self._repeated(self.context.cast(self.builder, s, kind, wanted)) for s in scalars]

    def joined(self, *parts: ir.Value) -> ir.Value:
        return cgutils.pack_array(self.builder, parts)

    def scalar(self, *parts: ir.Value) -> ir.Value:
        """Return one real or complex number, from its parts."""
        return parts[0] if len(parts) == 1 else cgutils.pack_struct(self.builder, parts)

    def shuffled(self, a: ir.Value, b: ir.Value, order: Sequence[int]) -> ir.Value:
        """Return the lanes of a, followed by those of b, in this order."""
        indices = ir.Constant(ir.VectorType(INT, len(order)), list(order))
        return self.builder.shuffle_vector(a, b, indices)

    def call(self, name: str, *values: ir.Value) -> ir.Value:
        """Call one of LLVM's functions, whose result is of its first argument's type."""
        shape = ir.FunctionType(values[0].type, [value.type for value in values])
        function = cgutils.get_or_insert_function(self.builder.module, shape, name)
        return self.builder.call(function, values)

    def elementwise(self, name: str, real: Operand) -> ir.Value:
        """Return LLVM's function of this name, such as sqrt, of each lane."""
        suffix = f"v{LANES}f{real.kind.dtype.bitwidth}"
        return self.joined(self.call(f"llvm.{name}.{suffix}", *self.parts(real)))

    def _repeated(self, scalar: ir.Value) -> ir.Value:
        empty = ir.Constant(ir.VectorType(scalar.type, LANES), ir.Undefined)
        return self.shuffled(self.builder.insert_element(empty, scalar, INT(0)), empty, [0] * LANES)


Write = Callable[..., ir.Value]
Typing = Callable[..., NumbaType]


def define(
    symbol: Callable[..., object], typing: Typing, write: Write, *overloads: Sequence[NumbaType]
) -> None:
    """Give a function or an operator its meaning in kernels, for these kinds of arguments.

    `typing` takes their types and gives the result's, or None if it does not apply to them.
    `write` takes a `Writer` and the operands, and gives the result.
    """

    def lower(
        context: CPUContext, builder: ir.IRBuilder, signature: NumbaType, values: Sequence[ir.Value]
    ) -> ir.Value:
        writer = Writer(context, builder, signature.return_type)
        return write(writer, *map(Operand, signature.args, values))

    extending.type_callable(symbol)(lambda _: typing)
    for arguments in overloads:
        extending.lower_builtin(symbol, *arguments)(lower)


def operation(typing: Typing) -> Callable[[Write], Callable[..., Vector]]:
    """Turn a function that writes machine code into one that kernels call, without the writer."""

    def decorate(write: Write) -> Callable[..., Vector]:
        define(write, typing, write, [types.VarArg(types.Any)])
        return write

    return decorate


def lanes_like(kind: NumbaType) -> Lanes:
    """Return the lanes whose numbers are those of a NumPy type, of an array, or of other lanes."""
    return lanes_like(kind.dtype) if hasattr(kind, "dtype") else Lanes(kind)


def common_lanes(*kinds: NumbaType) -> Lanes | None:
    """Return the lanes that hold all these lanes and scalars, if the lanes share a precision."""
    precisions = {kind.part_type for kind in kinds if isinstance(kind, Lanes)}
    if len(precisions) != 1:
        return None
    part = precisions.pop()
    if any(isinstance(getattr(kind, "dtype", kind), types.Complex) for kind in kinds):
        return Lanes(types.complex64 if part == types.float32 else types.complex128)
    return Lanes(part)
