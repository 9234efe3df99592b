"""Arrays for kernels. Numba's allocator is not there when they run, so Python lends them room."""

from functools import reduce
from itertools import accumulate

from llvmlite import ir
from numba.core import cgutils, types
from numba.core.cpu import CPUContext

from .foreign import SPARE_BYTES
from .lanes_type import NumbaType, Operand, Writer, operation

_CACHE_LINE = 64


def build_array(
    context: CPUContext,
    builder: ir.IRBuilder,
    kind: NumbaType,
    address: ir.Value,
    shape: list[ir.Value],
) -> ir.Value:
    """Return an array of a C-contiguous type, on memory that someone else owns."""
    array = context.make_array(kind)(context, builder)
    size = address.type(kind.dtype.bitwidth // 8 if kind.dtype != types.boolean else 1)
    strides = list(accumulate(shape[:0:-1], builder.mul, initial=size))[::-1]
    data = builder.inttoptr(address, array.data.type)
    context.populate_array(
        array, data=data, shape=shape, strides=strides, itemsize=size, meminfo=None
    )
    return array._getvalue()


def _aligned(builder: ir.IRBuilder, number: ir.Value) -> ir.Value:
    more = builder.add(number, number.type(_CACHE_LINE - 1))
    return builder.and_(more, number.type(-_CACHE_LINE))


def _array_type(shape: NumbaType, kind: NumbaType) -> NumbaType:
    return types.Array(kind.dtype, 1 if isinstance(shape, types.Integer) else len(shape), "C")


@operation(lambda room, shape, kind: _array_type(shape, kind))
def take(code: Writer, room: Operand, shape: Operand, kind: Operand) -> ir.Value:
    """Return an array like np.zeros(shape, kind) that starts on a cache line.

    If room runs out, the kernel is called anew with more. So it takes all before it writes.
    """
    context, builder = code.context, code.builder
    space = context.make_array(room.kind)(context, builder, room.value)
    is_flat = isinstance(shape.kind, types.Integer)
    lengths = [shape.value] if is_flat else cgutils.unpack_tuple(builder, shape.value)
    used = builder.load(space.data)
    whole = used.type
    size = reduce(builder.mul, lengths, whole(kind.kind.dtype.bitwidth // 8))
    needed = builder.add(used, _aligned(builder, size))
    builder.store(needed, space.data)
    most = builder.sub(builder.mul(space.nitems, whole(8)), whole(SPARE_BYTES))
    with builder.if_then(builder.icmp_signed(">", needed, most), likely=False):
        context.call_conv.return_user_exc(builder, MemoryError)
    start = _aligned(builder, builder.add(builder.ptrtoint(space.data, whole), whole(8)))
    address = builder.add(start, used)
    cgutils.memset(builder, builder.inttoptr(address, cgutils.voidptr_t), size, 0)
    return build_array(context, builder, code.result, address, lengths)
