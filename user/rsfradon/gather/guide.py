"""guide=: a model of the multiples from elsewhere joins in, for those that moveout cannot tell.

The model is matched to the gather and subtracted, and what remains is separated once more. The
result moves from the plain one to that wherever the guide has explained what moveout had found, or
lowers the energy, unless it takes a part of the primaries.
"""

from collections.abc import Callable
from dataclasses import replace

import numpy as np
from numpy import ndarray

from ..base.numbers import TINY, TINY_DOUBLE, Ramp
from ..dsp.matching import adaptive_match
from ..dsp.smoothing import blurred, ramp
from ..geometry import Gather
from ..velocity.refine import Search
from .result import Result, RevisedNoise
from .settings import Settings

# Squared coherence with the remaining signal at which what the guide adds to the removal is taken
# as a part of the primaries.
_COHERENT = Ramp(zero_at=0.15, one_at=0.4)
# Energy that moveout still finds, over what it found before, at which the guide has explained the
# multiples.
_STILL_FOUND = Ramp(zero_at=0.03, one_at=0.01)
# That energy, over the energy of the matched guide, at which it is removed too.
_WORTH_MORE = Ramp(zero_at=0.003, one_at=0.015)
# Share of the energy that the guide must match in order to count.
_MATCHES = Ramp(zero_at=0.005, one_at=0.02)
# Share of the multiples found by moveout that the guide must also hold.
_HOLDS = Ramp(zero_at=0.3, one_at=0.5)
# Share of the signal's energy that moveout may find by chance.
_BY_CHANCE = 0.05
# Share of the signal's energy that the guide must leave. If it leaves less, it holds the primaries
# too.
_LEAVES = Ramp(zero_at=0.02, one_at=0.1)
# Energy of the guide so far, over its peak, at which it shows a first multiple. Nothing is removed
# above that time.
_SILENT = Ramp(zero_at=0.0003, one_at=0.003)
# Widths of the Gaussian under which the two results are blended, in traces and in periods.
_BLEND = 12, 7.0
# The same for the energy of a single event.
_EVENT = 2, 0.5


def apply_guide(plain: Result, process: Callable[[Gather, Settings], Result]) -> Result:
    """Return the result with the help of its gather's guide, if that has one."""
    gather, conditioned = plain.gather, plain.problem.conditioned
    order, period = conditioned.traces.order, conditioned.traces.period
    if gather.guide is None or not len(order):
        return plain
    guide, live = gather.guide[order].astype(np.float64), gather.recorded[order]
    zone = plain.problem.settings.zone
    assert zone is not None
    removable = zone.from_start(live.astype(np.float32), gather.time)
    data, noise = conditioned.gather.samples[order] * live, plain.noise[order]
    data, noise = (np.float64(1 / conditioned.scale) * one for one in (data, noise))
    signal = data - noise
    multiples = removable * adaptive_match(
        guide / (abs(guide).max() or 1), data, signal, removable, period
    )

    subtracted = np.zeros_like(gather.samples)
    subtracted[order] = multiples * conditioned.scale
    rest = replace(gather, samples=gather.samples - subtracted, guide=None, neighbours=())
    still_found = process(rest, _with_its_velocities(plain)).noise[order] / conditioned.scale

    # If moveout finds next to nothing any more, that is likelier its own error than a multiple.
    of_guide, after = (_local(one**2, _BLEND, period) for one in (multiples, still_found))
    step = multiples + still_found * ramp(after / (of_guide + TINY), *_WORTH_MORE) - noise
    trust = _trust(multiples, noise, signal)
    before = _local(noise**2, _BLEND, period)
    explains = ramp((after + TINY) / (before + TINY), *_STILL_FOUND)
    share = trust * np.maximum(explains, _share_that_lowers(signal, step, period))
    noise = (noise + share * step) * (1 - trust * (1 - ramp(_risen(guide, period), *_SILENT)))
    whole = plain.noise.copy()
    whole[order], subtracted[order] = noise * conditioned.scale, share * subtracted[order]
    return replace(plain, revised=RevisedNoise(whole, subtracted, trust))


def _risen(guide: ndarray, period: float) -> ndarray:
    """Return the greatest energy down to each sample, as a share of its trace's greatest."""
    energy = _local((guide / (abs(guide).max() or 1)) ** 2, _EVENT, period)
    so_far = np.maximum.accumulate(energy, axis=1)
    # A dead stretch of the guide says nothing of where the multiples start, and gives 1.
    return np.asarray((so_far + TINY) / (so_far[:, -1:] + TINY))


def _trust(multiples: ndarray, noise: ndarray, signal: ndarray) -> float:
    """Return 1 for a guide that matches something and spares the primaries, and 0 otherwise.

    The matched guide is first scaled to the `noise` that moveout has found. What it holds beyond
    that is a part of the primaries if the rest of the `signal` resembles it.
    """
    energy = np.vdot(signal, signal) + TINY_DOUBLE
    chance = _BY_CHANCE * energy
    held = (max(np.vdot(multiples, noise), 0) + chance) / (np.vdot(noise, noise) + chance)
    step = multiples / held - noise
    left = signal - step
    coherence = max(np.vdot(step, left), 0) ** 2
    coherence /= np.vdot(step, step) * np.vdot(left, left) + TINY_DOUBLE
    matches = ramp(np.vdot(multiples, multiples) / energy, *_MATCHES) * ramp(held, *_HOLDS)
    spares = ramp(np.vdot(left, left) / energy, *_LEAVES) * (1 - ramp(coherence, *_COHERENT))
    return float(matches * spares)


def _with_its_velocities(plain: Result) -> Settings:
    """Return the settings with the velocities that were used, so that none is sought again."""
    settings, used = plain.problem.settings, plain.problem.conditioned.velocity
    if used is None:
        return settings
    return replace(settings, velocity=Search(used))


def _share_that_lowers(signal: ndarray, step: ndarray, period: float) -> ndarray:
    """Return the a in 0 to 1 for which signal - a step has the least energy around each sample."""
    shared, own = (_local(one * step, _BLEND, period) for one in (signal, step))
    return np.asarray((shared / (own + TINY)).clip(0, 1))


def _local(values: ndarray, bell: tuple[float, float], period: float) -> ndarray:
    return blurred(values.astype(np.float32), (bell[0], bell[1] * period))
