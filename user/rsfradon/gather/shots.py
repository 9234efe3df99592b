"""Lines with vcut=: ground roll and other slow linear noise, on either side of the source.

The two sides cross other ground, so each is solved alone. The axis reaches far past the cut, since
aliased waves show in no scan, and the band ends where the noise does.
"""

from collections.abc import Callable
from dataclasses import replace

import numpy as np
from numpy import ndarray

from ..base.numbers import TINY
from ..dsp.smoothing import quantile
from ..geometry import Gather
from ..separation.ground_roll import ground_roll, period_of_the_noise
from ..separation.zones import Cuts
from .default_axes import Request
from .result import Result, RevisedNoise
from .settings import Settings

# The axis reaches these multiples of the cut's slowness. With curve=linear it is symmetric.
_REACH = -0.85, 6.0
# It has 1.5 curves for each period that the band's top frequency adds across the spread, within
# these limits.
_PER_PERIOD, _COUNTS = 1.5, (61, 801)
# A side of fewer live traces is solved with the other.
_FEWEST_TRACES = 8
# The noise's band ends at this multiple of its median frequency.
_TOP = 3.0
# Samples are held to this multiple of a typical peak, so that their powers fit single precision.
_LOUDEST = 1e9


def has_ground_roll(gather: Gather, settings: Settings) -> bool:
    """Say whether the job subtracts slow waves that run from the source along a line."""
    rule, line = settings.zone and settings.zone.rule, settings.axes.line
    is_slow = isinstance(rule, Cuts) and rule.by_velocity and not rule.rejects_fast
    is_shot = line.curve.name in ("abs", "linear") and not (line.third or settings.velocity)
    is_plain = gather.guide is None and not gather.neighbours and settings.treatment.robust
    has_traces = gather.live_traces.sum() >= _FEWEST_TRACES
    return bool(is_slow and is_shot and is_plain and has_traces and settings.treatment.subtracts)


def remove_slow_noise(
    gather: Gather, settings: Settings, process: Callable[[Gather, Settings], Result]
) -> Result:
    """Return the result of the fuller side, with the noise of the whole shot."""
    zone, time, x = settings.zone, gather.time, gather.offsets - settings.axes.line.curve.origin
    assert zone and isinstance(zone.rule, Cuts) and zone.rule.high
    order = np.flatnonzero(gather.live_traces)
    order = order[np.argsort(x[order], kind="stable")]
    scale = quantile(abs(gather.samples[order]).max(axis=1), 0.5) or 1.0
    data = (gather.samples[order] * gather.recorded[order] / np.float64(scale)).clip(
        -_LOUDEST, _LOUDEST
    )
    velocity = float(zone.rule.high.values.min())
    period, certainty = period_of_the_noise(data, time.values > abs(x[order, None]) / velocity)
    # The start time is applied once, to the finished noise.
    solved = replace(settings, zone=replace(zone, start=-np.inf))
    results, model = [], np.zeros_like(gather.samples)
    if certainty > 0:
        wide = _for_the_noise(solved, velocity, _TOP / (period * time.d), abs(x[order]).max())
        weights = np.ones(len(x)) if gather.weights is None else gather.weights
        for side in _sides(x, gather.live_traces):
            results.append(process(replace(gather, weights=weights * side), wide))
            model[side] += certainty * results[-1].noise[side]
    if certainty < 1:
        # Where no ground roll stands out, the wide axis would only gather aliases of the signal.
        # Least squares cannot tell those from slow lines on any axis, and needs the cut-off.
        line = replace(
            solved.axes.line, antialias=solved.axes.line.antialias or solved.method.linear
        )
        results.append(process(gather, replace(solved, axes=replace(solved.axes, line=line))))
        model += (1 - certainty) * results[-1].noise

    noise = model.copy()
    step = float(np.ptp(x[order])) / (len(order) - 1) or 1.0
    slowest = max(float(one.geometry.row_slownesses.max()) for one in results)
    aliased_from, scaled = time.d / (slowest * step + TINY), model[order] / np.float64(scale)
    noise[order] = scale * ground_roll(data, scaled, period, aliased_from, certainty)
    noise = zone.from_start(noise, time) * gather.unmuted
    problem = results[0].problem
    problem = replace(problem, gather=gather, settings=replace(problem.settings, zone=zone))
    return replace(results[0], problem=problem, revised=RevisedNoise(noise))


def _sides(x: ndarray, is_live: ndarray) -> list[ndarray]:
    """Return which traces are solved together, the fuller side first."""
    sides = sorted([x >= 0, x < 0], key=lambda side: -np.sum(side & is_live))
    return sides if np.sum(sides[1] & is_live) >= _FEWEST_TRACES else [np.ones(len(x), bool)]


def _for_the_noise(settings: Settings, velocity: float, top: float, far: float) -> Settings:
    """Return the settings with the noise's band, and with its axis unless the user gave one."""
    axes, line = settings.axes, settings.axes.line
    if top > 2 * line.fmin:
        axes = replace(axes, line=replace(line, fmax=min(line.fmax, top)))
    if axes.requests.p == Request():
        last = _REACH[1] / velocity
        first = _REACH[0] / velocity if line.curve.family.even else -last
        count = int(np.clip(_PER_PERIOD * (last - first) * far * top, *_COUNTS))
        unit = abs(line.curve.x0_distance)
        p = Request(count, first * unit, (last - first) / (count - 1) * unit)
        axes = replace(axes, requests=replace(axes.requests, p=p))
    return replace(settings, axes=axes)
