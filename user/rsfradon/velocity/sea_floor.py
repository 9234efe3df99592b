"""The sea floor, as the first strong reflection of a raw gather. No multiple precedes its own."""

import numpy as np
from numpy import ndarray

from ..base.numbers import TINY, TINY_DOUBLE
from ..conditioning.nmo import SeaFloor
from ..dsp.smoothing import ramp
from .semblance import Scanner, intercepts

# It is first looked for on this share of the traces, and so many at least, at this step of
# ln(velocity). A direct wave is no hyperbola, and does not stack.
_NEAR, _FEWEST_TRACES, _COARSE_STEP = 0.25, 4, 0.03
# A reflection is strong as its stack rises through these shares of the strongest one's power.
_STRONG = 0.02, 0.05
# It is then placed on all traces, within so many periods below, and this ln(velocity) each way.
_FINE_PERIODS, _FINE_REACH, _FINE_STEP = 1.5, 0.15, 0.005
# Places count by their power to this exponent, which gives nearly the peak, and moves smoothly.
_PEAKEDNESS = 12
# It is believed as so many periods are recorded above it, and as its semblance rises through these.
_QUIET_PERIODS, _COHERENT = (0.75, 1.5), (0.15, 0.3)
# The first search tries so many intercepts in a period, and the fine one so many.
_COARSE_TIMES, _FINE_TIMES = 4, 8


def find_sea_floor(
    scanner: Scanner, slowest: float, fastest: float, known: float | None = None
) -> SeaFloor:
    """Return the first strong reflection, whose velocity lies within these.

    If its time is `known`, only its velocity is measured.
    """
    t0 = intercepts(scanner.time, scanner.period / _COARSE_TIMES)
    tried = np.exp(np.arange(np.log(slowest), np.log(fastest), _COARSE_STEP))
    near = scanner.signals[: max(_FEWEST_TRACES, round(_NEAR * len(scanner.signals)))]
    power = _coherent_power(scanner, near, t0, tried)[0]
    strongest = power.max(axis=1)
    is_below = np.maximum.accumulate(ramp(strongest / (strongest.max() + TINY), *_STRONG))
    first = min(int(np.sum(1 - is_below)), len(t0) - 1)
    if known is not None:
        first = int(abs(t0 - (known - scanner.period * _FINE_PERIODS / 2)).argmin())
    below = power[first : first + round(_COARSE_TIMES * _FINE_PERIODS)]
    velocity = _at_peak(below, tried)
    t0 = t0[first] + scanner.period * np.arange(0, _FINE_PERIODS, 1 / _FINE_TIMES)
    tried = velocity * np.exp(np.arange(-_FINE_REACH, _FINE_REACH, _FINE_STEP))
    power, semblance = _coherent_power(scanner, scanner.signals, t0, tried)
    time, velocity = _at_peak(power.T, t0), _at_peak(power, tried)
    start = scanner.time.o + scanner.time.d * scanner.is_recorded[0].argmax()
    quiet = (np.hypot(time, scanner.distances[0] / velocity) - start) / scanner.period
    certainty = ramp(quiet, *_QUIET_PERIODS) * ramp(semblance.flat[power.argmax()], *_COHERENT)
    if known is not None:
        return SeaFloor(known, velocity, scanner.period, 1.0)
    return SeaFloor(time, velocity, scanner.period, float(certainty))


def _coherent_power(
    scanner: Scanner, signals: ndarray, t0: ndarray, tried: ndarray
) -> tuple[ndarray, ndarray]:
    """Return a power by (t0, velocity) that neither noise nor one loud trace has, and semblance."""
    values, weights = scanner.along_hyperbolas(signals, t0, np.tile(tried, (len(t0), 1)))
    power, fold = np.vecdot(values, values).real.astype("f8"), weights.sum(axis=2)
    shared = np.maximum(abs(values.sum(axis=2)) ** 2 - power, 0)
    semblance = np.minimum(shared / (power * np.maximum(fold - 1, 1) + TINY), 1)
    return shared / (fold**2 + _FEWEST_TRACES) * semblance**2, semblance


def _at_peak(power: ndarray, columns: ndarray) -> float:
    """Return the value that belongs to the column in which the power peaks."""
    weights = ((power / (power.max() + TINY_DOUBLE)) ** _PEAKEDNESS).sum(axis=0) + TINY_DOUBLE
    return float(weights @ columns / weights.sum())
