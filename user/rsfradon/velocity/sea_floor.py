"""The sea floor: the first strong reflection of a raw gather, if that travelled through water.

No multiple precedes its own. On land, or after a recording delay, the first reflection has another
velocity, and there is no sea floor.
"""

from collections.abc import Iterator, Sequence

import numpy as np
from numpy import ndarray

from ..base.numbers import TINY, TINY_DOUBLE, Ramp
from ..conditioning.nmo import SeaFloor
from ..dsp.smoothing import quantile, ramp
from .semblance import Scanner, intercepts

# The velocity of water in m/s. A sea floor stacks within 6% of it, dip and wavelet included.
WATER, _WET = 1490.0, 0.06
# Reflections are looked for from 0.8 to 4 times that velocity, and the sea floor at a finer step.
_TRIED = np.exp(np.arange(np.log(0.8), np.log(4), 0.04))
_IN_WATER = np.exp(np.linspace(-_WET, _WET, 25))
# Sediments stack at 1 to 2.7 times that velocity.
_IN_SEDIMENTS = np.exp(np.arange(0, 1, 0.025))
# Share of the traces, from the nearest on, in which the first reflection is sought.
_NEAR = 0.25
# Minimum number of those traces.
_FEWEST_TRACES = 4
# Number of intercept times that are tried in each period.
_TIMES = 4
# The sea floor is a hyperbola at any angle, so traces fade out only at these stretches.
_WIDE = 0.6, 1.0
# Time after the direct wave, in periods, at which its mute ends.
_DIRECT_PERIODS = Ramp(zero_at=1.0, one_at=2.0)
# A reflection is compared with all that lies over 2 periods above it, plus 0.3% of the strongest.
_APART_PERIODS, _FAINT = 2, 0.003
# If the best is no sea floor, the first ones above these shares of the strongest are tried.
_FAINTER = 1e-4, 1e-6, 1e-8
# Delay of such a reflection after the direct wave on the nearest traces, in periods, at which it is
# no part of that wave's tail.
_AFTER_DIRECT = Ramp(zero_at=2.0, one_at=3.0)
# Each share grows within this many periods of the shot, where the direct wave stacks too.
_EARLY_PERIODS = 12
# If the record starts at half its time, it may be the first multiple of a floor that was missed. So
# as the delay passes these shares of its time, its contrast is raised to these powers.
_DELAYED = (0.25, 0.5), (1.0, 0.4)
# Places count by their power to this exponent, which gives nearly the peak, and moves smoothly.
_PEAKEDNESS = 12
# Time of a sea floor that is seen, over the given one, at which the given one is a mistake.
_MUCH_LATER = Ramp(zero_at=1.4, one_at=2.0)

# The certainty is the product of four weights. This one takes the reflection's power over that of
# everything above it.
_CONTRAST = Ramp(zero_at=4.0, one_at=12.0)
# This one takes the share of the quiet time above it that was recorded.
_RECORDED = Ramp(zero_at=0.5, one_at=0.8)
# Length of that quiet time, in periods.
_QUIET_PERIODS = 6
# This one takes its semblance.
_COHERENT = Ramp(zero_at=0.08, one_at=0.2)
# This one takes its power at the velocity of water, over that at any velocity.
_AS_WELL = Ramp(zero_at=0.6, one_at=0.85)


def two_way_seconds(metres: ndarray | float) -> ndarray:
    """Return the time of a sea floor at this depth."""
    return 2 * np.asarray(metres) / WATER


def find_sea_floor(
    scanner: Scanner, units: Sequence[float], known: float | None = None
) -> SeaFloor | None:
    """Return the sea floor, if there is any sign of one. If its time is `known`, there is.

    `units` are what 1 m/s may be in the gather's own units, the likeliest first.
    """
    unit = _likeliest_unit(scanner, units)
    water = WATER * unit
    if known is None:
        floor = _first_reflection(scanner, water)
        return floor if floor.certainty else None
    floor = _reflection_at(scanner, water, known, np.inf)
    time, velocity = known, floor.velocity if floor.certainty else water
    # If nothing lies at the given time, a later sea floor that the gather shows takes its place.
    if floor.certainty < 1 and (seen := find_sea_floor(scanner, [unit])):
        is_later = ramp(seen.time / known, *_MUCH_LATER)
        time += float((1 - floor.certainty) * seen.certainty * is_later) * (seen.time - known)
    return SeaFloor(time, velocity, scanner.period, 1.0)


def _likeliest_unit(scanner: Scanner, units: Sequence[float]) -> float:
    """Return the unit in which the whole record stacks best at the velocities of sediments."""
    if len(units) == 1:
        return units[0]
    t0 = intercepts(scanner.time, scanner.period)
    tried = np.tile(WATER * _IN_SEDIMENTS, (len(t0), 1))
    stacks = [scanner.semblance(t0, unit * tried).max(axis=1).sum() for unit in units]
    return units[int(np.argmax(stacks))]


def _first_reflection(scanner: Scanner, water: float) -> SeaFloor:
    """Return the best candidate for the sea floor.

    A soft sea floor can be far weaker than the beds below it, so fainter reflections are tried too.
    """
    best = SeaFloor(0.0, water, scanner.period, 0.0)
    for onset in _onsets(scanner, water):
        found = _reflection_at(scanner, water, *onset)
        best = found if found.certainty > best.certainty else best
        if best.certainty == 1:
            break
    return best


def _reflection_at(scanner: Scanner, water: float, first: float, contrast: float) -> SeaFloor:
    """Return the reflection that starts at `first`, as a sea floor under this `water`."""
    period, signals = scanner.period, scanner.signals
    t0 = first + period * np.arange(-0.5, 1.5, 0.5 / _TIMES)
    t0 = t0[t0 > 0]
    wet = water * _IN_WATER
    power, semblance = _coherent_power(scanner, signals, t0, wet)
    time, velocity = _at_peak(power.T, t0), _at_peak(power, wet)
    at_any = _coherent_power(scanner, signals, t0, water * _TRIED)[0].max()
    quiet = (time - scanner.time.o) / min(time, _QUIET_PERIODS * period)
    contrast **= np.interp(scanner.time.o / time, *_DELAYED)
    certainty = (
        ramp(contrast, *_CONTRAST)
        * ramp(quiet, *_RECORDED)
        * ramp(semblance.flat[power.argmax()], *_COHERENT)
        * ramp(power.max() / (at_any + TINY_DOUBLE), *_AS_WELL)
    )
    return SeaFloor(time, velocity, period, float(certainty))


def _onsets(scanner: Scanner, water: float) -> Iterator[tuple[float, float]]:
    """Yield the times of reflections that far exceed all above them, and by what factors."""
    count = max(_FEWEST_TRACES, round(_NEAR * len(scanner.signals)))
    after_direct = (scanner.times - scanner.distances[:count, None] / water) / scanner.period
    # A difference in time takes off the direct wave's slow tail.
    near = np.gradient(scanner.signals[:count], axis=1)
    near *= ramp(after_direct, *_DIRECT_PERIODS)
    near[:, [0, -1]] = 0
    t0 = intercepts(scanner.time, scanner.period / _TIMES)
    power = _coherent_power(scanner, near, t0, water * _TRIED)[0].max(axis=1)
    above = np.pad(np.maximum.accumulate(power), (_APART_PERIODS * _TIMES, 0))[: len(power)]
    faint = power.max() * (1 + (_EARLY_PERIODS * scanner.period / t0) ** 2)

    def contrast(at: int) -> float:
        over_events = float(power[at : at + _TIMES].max() / (above[at] + TINY_DOUBLE))
        return min(over_events, _over_noise(scanner, t0[at], water) / 2)

    best = int(np.argmax(power / (above + _FAINT * faint + TINY_DOUBLE)))
    yield t0[best], contrast(best)
    # The first reflection that stands out at all peaks within the next period and a half.
    firsts = (int(np.argmax(power > _CONTRAST.one_at * above + one * faint)) for one in _FAINTER)
    peaks = (first + int(np.argmax(power[first : first + 3 * _TIMES // 2])) for first in firsts)
    direct = scanner.distances[:_FEWEST_TRACES].mean() / water
    for at in dict.fromkeys(peaks):
        is_apart = ramp((np.hypot(t0[at], direct) - direct) / scanner.period, *_AFTER_DIRECT)
        yield t0[at], min(contrast(at), float(is_apart) * _CONTRAST.one_at)


def _over_noise(scanner: Scanner, t0: float, water: float) -> float:
    """Return the power of an event on the nearest traces, over the median of all above it.

    So early in the record few traces are stacked, and noise on those is often coherent by chance.
    """
    powers = abs(scanner.signals[:_FEWEST_TRACES]) ** 2
    arrivals = np.hypot(t0, scanner.distances[: len(powers), None] / water)
    lags = (scanner.times - arrivals) / scanner.period
    repeats = powers.shape[1] // scanner.time.n
    is_above = (lags < -1) & np.repeat(scanner.is_recorded[: len(powers)], repeats, axis=1)
    noise = quantile(powers[is_above], 0.5) if is_above.any() else 0.0
    is_event = abs(lags) < 0.5
    return float(powers[is_event].sum() / max(is_event.sum(), 1) / (noise + TINY_DOUBLE))


def _coherent_power(
    scanner: Scanner, signals: ndarray, t0: ndarray, tried: ndarray
) -> tuple[ndarray, ndarray]:
    """Return a power by (t0, velocity) that neither noise nor one loud trace has, and semblance."""
    sums = scanner.along_hyperbolas(signals, t0, np.tile(tried, (len(t0), 1)), _WIDE)
    power, fold = sums.power.astype(np.float64), sums.fold
    shared = np.maximum(sums.stack - power, 0)
    semblance = np.minimum(shared / (power * np.maximum(fold - 1, 1) + TINY), 1)
    return shared / (fold**2 + _FEWEST_TRACES) * semblance**2, semblance


def _at_peak(power: ndarray, columns: ndarray) -> float:
    """Return the value that belongs to the column in which the power peaks."""
    weights = ((power / (power.max() + TINY_DOUBLE)) ** _PEAKEDNESS).sum(axis=0) + TINY_DOUBLE
    return float(weights @ columns / weights.sum())
