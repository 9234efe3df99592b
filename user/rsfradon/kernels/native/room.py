"""Arrays for kernels. Numba's allocator is not there when they run, so Python lends them room."""

from collections.abc import Sequence
from functools import reduce
from itertools import accumulate
from typing import Any

from llvmlite import ir
from numba.core import cgutils, types
from numba.core.cpu import CPUContext
from numba.core.typing import Signature

from .foreign import SPARE_BYTES
from .lanes import Intrinsic, NumbaType, intrinsic

_CACHE_LINE = 64


def build_array(
    context: CPUContext, builder: ir.IRBuilder, kind: Any, address: ir.Value, shape: list[Any]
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


@intrinsic
def take(_: object, room: NumbaType, shape: NumbaType, element: NumbaType) -> Intrinsic:
    """Return an array like np.zeros(shape, element) that starts on a cache line.

    If room runs out, the kernel is called anew with more. So it takes all before it writes.
    """
    is_flat = isinstance(shape, types.Integer)
    kind = types.Array(element.dtype, 1 if is_flat else len(shape), "C")

    def build(
        context: CPUContext,
        builder: ir.IRBuilder,
        signature: Signature,
        values: Sequence[ir.Value],
    ) -> ir.Value:
        space = context.make_array(room)(context, builder, values[0])
        lengths = [values[1]] if is_flat else cgutils.unpack_tuple(builder, values[1])
        used = builder.load(space.data)
        whole = used.type
        size = reduce(builder.mul, lengths, whole(kind.dtype.bitwidth // 8))
        needed = builder.add(used, _aligned(builder, size))
        builder.store(needed, space.data)
        most = builder.sub(builder.mul(space.nitems, whole(8)), whole(SPARE_BYTES))
        with builder.if_then(builder.icmp_signed(">", needed, most), likely=False):
            context.call_conv.return_user_exc(builder, MemoryError)
        start = _aligned(builder, builder.add(builder.ptrtoint(space.data, whole), whole(8)))
        address = builder.add(start, used)
        cgutils.memset(builder, builder.inttoptr(address, cgutils.voidptr_t), size, 0)
        return build_array(context, builder, kind, address, lengths)

    return kind(
        room, types.int64 if is_flat else types.UniTuple(types.int64, len(shape)), element
    ), build
