"""Numbers that all layers share."""

from typing import NamedTuple

# Added to a divisor, or to the argument of a logarithm, that may be zero. It is far below any power
# of data that peak near 1, and single precision still holds it and its inverse.
TINY = 1e-30
# The same in double precision, for data of any scale and for products of powers.
TINY_DOUBLE = 1e-100
# An entry of L is aliased beyond half a cycle from trace to trace. The margin keeps one that lies
# exactly on the limit, in any units.
HALF_A_CYCLE = 0.500001


class Ramp(NamedTuple):
    """A soft threshold: a weight that is linear in some quantity between two of its values.

    The comment at each ramp names the quantity, and what happens where the weight is 1.
    """

    zero_at: float
    one_at: float
