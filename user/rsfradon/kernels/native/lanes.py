"""The functions that kernels use on lanes. Most do for LANES numbers what NumPy's do for an array.

`load` and `store` take flat indices into C-contiguous arrays, and do not check them. A `kind`
is a NumPy type, or lanes or an array whose numbers have the type that is wanted.
"""

from llvmlite import ir
from numba.core import types

from .. import LANES
from . import arithmetic  # noqa: F401
from .lanes_type import INT, Lanes, Operand, Writer, common_lanes, lanes_like, operation
from .lanes_type import Vector as Vector

# The order that interleaves two vectors, in two halves, and the two that part them again.
_WOVEN = [[half + i // 2 + LANES * (i % 2) for i in range(LANES)] for half in (0, LANES // 2)]
_UNWOVEN = range(0, 2 * LANES, 2), range(1, 2 * LANES, 2)
_HALVINGS = [half for half in (8, 4, 2, 1) if half < LANES]


def _address(code: Writer, array: Operand, index: ir.Value) -> ir.Value:
    """Return a pointer to the vector of real numbers that starts at this index."""
    start = code.context.make_array(array.kind)(code.context, code.builder, array.value).data
    vector = code.context.get_value_type(Lanes(array.kind.dtype)).element
    return code.builder.bitcast(code.builder.gep(start, [index]), vector.as_pointer())


@operation(lambda array, index: Lanes(array.dtype))
def load(code: Writer, array: Operand, index: Operand) -> ir.Value:
    """Return the numbers from this index on."""
    builder, address = code.builder, _address(code, array, index.value)
    first = builder.load(address, align=4)
    if not code.result.is_complex:
        return code.joined(first)
    second = builder.load(builder.gep(address, [INT(1)]), align=4)
    return code.joined(*(code.shuffled(first, second, order) for order in _UNWOVEN))


@operation(lambda array, index, lanes: types.void if lanes.dtype == array.dtype else None)
def store(code: Writer, array: Operand, index: Operand, lanes: Operand) -> None:
    """Write the lanes from this index on."""
    address, parts = _address(code, array, index.value), code.parts(lanes)
    if lanes.kind.is_complex:
        parts = [code.shuffled(parts[0], parts[1], order) for order in _WOVEN]
    for number, part in enumerate(parts):
        code.builder.store(part, code.builder.gep(address, [INT(number)]), align=4)


@operation(lambda source, at, step, target, to, gap: types.void)
def transpose(code: Writer, *operands: Operand) -> None:
    """transpose(source, at, step, target, to, gap) copies a square of real numbers.

    Its rows start `step` apart from index `at`, and its columns go `gap` apart from index `to`.
    """

    def addresses(array: Operand, first: Operand, step: Operand) -> list[ir.Value]:
        offsets = (code.builder.mul(step.value, step.value.type(i)) for i in range(LANES))
        return [_address(code, array, code.builder.add(first.value, one)) for one in offsets]

    rows = [code.builder.load(address, align=4) for address in addresses(*operands[:3])]
    # log2(LANES) perfect shuffles make a transposition.
    for _ in _HALVINGS:
        pairs = zip(rows[: LANES // 2], rows[LANES // 2 :], strict=True)
        rows = [code.shuffled(a, b, order) for a, b in pairs for order in _WOVEN]
    for row, address in zip(rows, addresses(*operands[3:]), strict=True):
        code.builder.store(row, address, align=4)


@operation(lambda value, kind: lanes_like(kind))
def full(code: Writer, value: Operand, kind: Operand) -> ir.Value:
    """Return lanes of this kind that all hold one value."""
    return code.joined(*_padded(code, code.parts(value)))


@operation(lambda kind: Lanes(lanes_like(kind).part_type))
def lane_numbers(code: Writer, kind: Operand) -> ir.Value:
    """Return 0, 1, 2 and so on, in the precision of this kind."""
    vector = code.context.get_value_type(code.result).element
    return code.joined(ir.Constant(vector, [float(lane) for lane in range(LANES)]))


@operation(lambda lanes, kind: lanes_like(kind))
def astype(code: Writer, lanes: Operand, kind: Operand) -> ir.Value:
    """Return the lanes in another precision, or as complex numbers, or cut to whole numbers."""
    vector, wanted = code.context.get_value_type(code.result).element, code.result.part_type
    if isinstance(wanted, types.Integer):
        convert = code.builder.fptosi
    else:
        convert = code.builder.fpext if wanted == types.float64 else code.builder.fptrunc
    return code.joined(*_padded(code, [convert(part, vector) for part in code.parts(lanes)]))


@operation(lambda mask, a, b: common_lanes(a, b))
def where(code: Writer, mask: Operand, a: Operand, b: Operand) -> ir.Value:
    """Return a where the mask is true, and b elsewhere."""
    (chosen,) = code.parts(mask)
    pairs = zip(*(_padded(code, code.parts(one)) for one in (a, b)), strict=True)
    return code.joined(*(code.builder.select(chosen, x, y) for x, y in pairs))


@operation(lambda lanes: lanes.dtype)
def total(code: Writer, lanes: Operand) -> ir.Value:
    """Return the sum of the lanes."""

    def summed(rest: ir.Value) -> ir.Value:
        for half in _HALVINGS:
            halves = range(half), range(half, 2 * half)
            rest = code.builder.fadd(*(code.shuffled(rest, rest, one) for one in halves))
        return code.builder.extract_element(rest, INT(0))

    return code.scalar(*map(summed, code.parts(lanes)))


@operation(lambda lanes: lanes)
def conj(code: Writer, lanes: Operand) -> ir.Value:
    real, imaginary = code.parts(lanes)
    return code.joined(real, code.builder.fneg(imaginary))


@operation(lambda lanes: lanes)
def floor(code: Writer, lanes: Operand) -> ir.Value:
    return code.elementwise("floor", lanes)


@operation(lambda lanes: lanes)
def sqrt(code: Writer, lanes: Operand) -> ir.Value:
    return code.elementwise("sqrt", lanes)


@operation(lambda a, b: common_lanes(a, b))
def minimum(code: Writer, a: Operand, b: Operand) -> ir.Value:
    both = *code.parts(a), *code.parts(b)
    return code.joined(code.builder.select(code.builder.fcmp_ordered("<", *both), *both))


@operation(lambda a, b: common_lanes(a, b))
def maximum(code: Writer, a: Operand, b: Operand) -> ir.Value:
    both = *code.parts(a), *code.parts(b)
    return code.joined(code.builder.select(code.builder.fcmp_ordered(">", *both), *both))


def _padded(code: Writer, parts: list[ir.Value]) -> list[ir.Value]:
    """Return the parts, with zeros for an imaginary one that the result has and they lack."""
    is_short = code.result.is_complex and len(parts) == 1
    return [*parts, ir.Constant(parts[0].type, None)] if is_short else parts


@operation(lambda lanes, places: lanes)
def pick(code: Writer, lanes: Operand, places: Operand) -> ir.Value:
    """Return single-precision lanes[places], the places being cut to whole numbers, modulo LANES.

    LLVM has no portable instruction for that.
    """
    builder, (values,), features = code.builder, code.parts(lanes), _features(code)
    indices = builder.fptosi(*code.parts(places), ir.VectorType(INT, LANES))
    if "+avx512f" in features and LANES == 16:
        return code.joined(code.call("llvm.x86.avx512.permvar.sf.512", values, indices))
    if "+avx2" in features and LANES == 8:
        return code.joined(code.call("llvm.x86.avx2.permps", values, indices))
    indices = builder.and_(indices, ir.Constant(indices.type, [LANES - 1] * LANES))
    picked = values
    for lane in map(INT, range(LANES)):
        value = builder.extract_element(values, builder.extract_element(indices, lane))
        picked = builder.insert_element(picked, value, lane)
    return code.joined(picked)


def _features(code: Writer) -> list[str]:
    """Return the features of the processor that is compiled for, or none if Numba will not say."""
    try:
        return list(code.context.codegen().magic_tuple()[2].split(","))
    except (AttributeError, IndexError):
        return []
