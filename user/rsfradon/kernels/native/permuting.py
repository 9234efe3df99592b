"""Lanes that are picked by the values of others. LLVM has no portable instruction for that."""

from llvmlite import ir

from .. import LANES
from .lanes_type import INT, Operand, Writer, operation


@operation(lambda lanes, places: lanes)
def pick(code: Writer, lanes: Operand, places: Operand) -> ir.Value:
    """Return single-precision lanes[places], the places being cut to whole numbers, modulo 16."""
    builder, (values,), features = code.builder, code.parts(lanes), _features(code)
    indices = builder.fptosi(*code.parts(places), ir.VectorType(INT, LANES))
    if "+avx512f" in features:
        return code.joined(code.call("llvm.x86.avx512.permvar.sf.512", values, indices))
    indices = builder.and_(indices, ir.Constant(indices.type, [LANES - 1] * LANES))
    if "+avx2" in features:
        return code.joined(_by_halves(code, values, indices))
    picked = values
    for lane in map(INT, range(LANES)):
        value = builder.extract_element(values, builder.extract_element(indices, lane))
        picked = builder.insert_element(picked, value, lane)
    return code.joined(picked)


def _by_halves(code: Writer, values: ir.Value, indices: ir.Value) -> ir.Value:
    halves = range(8), range(8, 16)
    sources, picked = [code.shuffled(values, values, half) for half in halves], []
    for half in halves:
        places = code.shuffled(indices, indices, half)
        low, high = (code.call("llvm.x86.avx2.permps", source, places) for source in sources)
        is_low = code.builder.icmp_signed("<", places, ir.Constant(places.type, [8] * 8))
        picked.append(code.builder.select(is_low, low, high))
    return code.shuffled(picked[0], picked[1], range(LANES))


def _features(code: Writer) -> list[str]:
    """Return the features of the processor that is compiled for, or none if Numba will not say."""
    try:
        return list(code.context.codegen().magic_tuple()[2].split(","))
    except (AttributeError, IndexError):
        return []
