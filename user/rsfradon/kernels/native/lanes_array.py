"""Arrays whose elements are lanes. As in C, an index is never negative, and is not checked."""

import operator
from collections.abc import Callable, Sequence
from functools import partial

from llvmlite import ir
from numba import extending
from numba.core import cgutils, types
from numba.core.cpu import CPUContext
from numba.core.imputils import impl_ret_borrowed

from .. import LANES
from .lanes_type import INT, NumbaType, Operand, Writer, lanes_like, operation


class LanesArray(types.Array):
    def __init__(self, dtype: NumbaType, ndim: int) -> None:
        super().__init__(dtype, ndim, "C", name=f"LanesArray({dtype}, {ndim})", aligned=False)

    def copy(self, *_: NumbaType, **changes: NumbaType) -> NumbaType:
        """Return the type of a row or a slice."""
        return LanesArray(self.dtype, changes.get("ndim", self.ndim))


extending.register_model(LanesArray)(extending.models.ArrayModel)
# Plain Numba gives each function a way to and from Python, which these arrays never take.
extending.box(LanesArray)(lambda kind, value, call: call.pyapi.make_none())
extending.unbox(LanesArray)(
    lambda kind, value, call: extending.NativeValue(call.context.get_constant_null(kind))
)


@operation(lambda array, kind: LanesArray(lanes_like(kind), array.ndim))
def as_lanes(code: Writer, array: Operand, kind: Operand) -> ir.Value:
    """Return a view of an array in which each element of the last axis is lanes of this kind."""
    context, builder = code.context, code.builder
    given = context.make_array(array.kind)(context, builder, array.value)
    *shape, length = cgutils.unpack_tuple(builder, given.shape)
    size = length.type(LANES * code.result.dtype.dtype.bitwidth // 8)
    shape.append(builder.udiv(builder.mul(length, given.itemsize), size))
    strides = [*cgutils.unpack_tuple(builder, given.strides)[:-1], size]
    view = context.make_array(code.result)(context, builder)
    data = builder.bitcast(given.data, view.data.type)
    context.populate_array(
        view, data=data, shape=shape, strides=strides, itemsize=size, meminfo=given.meminfo
    )
    return impl_ret_borrowed(context, builder, code.result, view._getvalue())


@operation(lambda row, index, lane: row.dtype.dtype)
def entry(code: Writer, row: Operand, index: Operand, lane: Operand) -> ir.Value:
    """Return row[index][lane], without reading the other lanes."""
    builder = code.builder
    start = code.context.make_array(row.kind)(code.context, builder, row.value).data
    parts = range(1 + row.kind.dtype.is_complex)
    number = code.context.get_value_type(row.kind.dtype.part_type).as_pointer()
    vectors = (builder.gep(start, [index.value, INT(part)]) for part in parts)
    places = (builder.gep(builder.bitcast(vector, number), [lane.value]) for vector in vectors)
    return code.scalar(*map(builder.load, places))


def _with_unsigned_index(
    symbol: Callable[..., object],
    context: CPUContext,
    builder: ir.IRBuilder,
    signature: NumbaType,
    values: Sequence[ir.Value],
) -> ir.Value:
    """Index as Numba does, without its test for a negative index, which slows inner loops."""
    array, index, *stored = signature.args
    is_single = isinstance(index, types.Integer)
    unsigned = types.uintp if is_single else types.UniTuple(types.uintp, len(index))
    ordinary = types.Array(array.dtype, array.ndim, "C", aligned=False)
    function = context.get_function(symbol, signature.return_type(ordinary, unsigned, *stored))
    place = context.cast(builder, values[1], index, unsigned)
    return function(builder, [values[0], place, *values[2:]])


for _index in (types.Integer, types.BaseTuple):
    for _symbol, _stored in ((operator.getitem, ()), (operator.setitem, (types.Any,))):
        _lower = partial(_with_unsigned_index, _symbol)
        extending.lower_builtin(_symbol, LanesArray, _index, *_stored)(_lower)
