"""guide=: a model of the multiples from elsewhere joins in, for those that moveout cannot tell.

The model is matched to the gather and subtracted, and what remains is separated once more. The
result moves from the plain one towards that, as far as its energy falls.
"""

from collections.abc import Callable
from dataclasses import replace

import numpy as np
from numpy import ndarray

from ..base.numbers import TINY, TINY_DOUBLE
from ..dsp.matching import matched, shaped
from ..dsp.smoothing import blurred, ramp
from ..geometry import Gather
from ..velocity.refine import Search
from .result import Guided, Result
from .settings import Settings

# Do not trust a guide that explains under 40% of the noise that moveout has found. Trust it fully
# above 65%.
_HOLDS = 0.4, 0.65
# A match with 2% of the signal's energy is put down to chance.
_BY_CHANCE = 0.02
# A guide that leaves under 2% of the plain signal's energy holds the primaries too. Over 10% it is
# taken not to.
_LEAVES = (0.02, 0.1)
# Down a trace, the matching fades in as the guide's energy goes from 1% to 5% of its peak.
_ONSET = (0.01, 0.05)
# Until that energy has reached 0.03% to 0.3%, a trusted guide shows no multiple: none is removed.
_SILENT = (0.0003, 0.003)
# The widths of the Gaussians under which energy is summed, in traces and periods.
_BLEND, _EVENT, _BACKGROUND = (12, 7.0), (2, 0.5), (8, 12.0)
# A sample's weight in the matching is 1 / (event + 0.3 background + 1e-6 mean), of those energies.
_BACKGROUND_SHARE, _MEAN_SHARE = 0.3, 1e-6


def guided(plain: Result, process: Callable[[Gather, Settings], Result]) -> Result:
    """Return the result with the help of its gather's guide, if that has one."""
    gather, conditioned = plain.gather, plain.problem.conditioned
    order, period = conditioned.traces.order, conditioned.traces.period
    if gather.guide is None or not len(order):
        return plain
    guide, live = gather.guide[order].astype(np.float64), gather.recorded[order]
    risen = _risen(guide, period)
    removable = _removable(plain)[order] * ramp(risen, *_ONSET)
    data, noise = conditioned.gather.samples[order] * live, plain.noise[order]
    data, noise = (np.float64(1 / conditioned.scale) * one for one in (data, noise))
    signal = data - noise

    model = shaped(guide * removable, data * removable, period)
    multiples = matched(model, data, removable * _quietness(signal, period), period) * removable
    trust = _trust(model, noise * removable, (data - multiples) * removable, signal * removable)
    if not trust:
        return replace(plain, guided=Guided(plain.noise, trust))

    subtracted = np.zeros_like(gather.samples)
    subtracted[order] = multiples * conditioned.scale
    rest = replace(gather, samples=gather.samples - subtracted, guide=None, neighbours=())
    further = subtracted + process(rest, _with_its_velocities(plain)).noise - plain.noise

    step = further[order] / conditioned.scale
    further[order] *= trust * removable * _share_that_lowers(signal, step, period)
    further[order] -= trust * (1 - ramp(risen, *_SILENT)) * plain.noise[order]
    return replace(plain, guided=Guided(plain.noise + further * gather.live_traces[:, None], trust))


def _removable(plain: Result) -> ndarray:
    """Return weights that are 0 on mutes, above the start time and above the first multiple."""
    conditioned, zone, gather = plain.problem.conditioned, plain.problem.settings.zone, plain.gather
    assert zone is not None
    weights = zone.from_start(np.ones(gather.samples.shape, np.float32), gather.time)
    if conditioned.moveout:
        weights = conditioned.as_recorded(weights * conditioned.moveout.removable).clip(0, 1)
    return np.asarray(weights * gather.recorded)


def _risen(guide: ndarray, period: float) -> ndarray:
    """Return the greatest energy down to each sample, as a share of its trace's greatest."""
    energy = _local((guide / (abs(guide).max() or 1)) ** 2, _EVENT, period)
    so_far = np.maximum.accumulate(energy, axis=1)
    # A dead stretch of the guide says nothing of where the multiples start, and gives 1.
    return np.asarray((so_far + TINY) / (so_far[:, -1:] + TINY))


def _quietness(signal: ndarray, period: float) -> ndarray:
    """Return weights that keep strong primaries from steering the filters."""
    energy = _local(signal**2, _EVENT, period) + _BACKGROUND_SHARE * _local(
        signal**2, _BACKGROUND, period
    )
    return np.asarray(1 / (energy + _MEAN_SHARE * energy.mean() + TINY))


def _trust(model: ndarray, noise: ndarray, left: ndarray, signal: ndarray) -> float:
    """Return 1 for a model that resembles the noise and spares the signal, and 0 if it does not."""
    energy = np.vdot(signal, signal) + TINY_DOUBLE
    held = np.vdot(model, noise) / (np.vdot(noise, noise) + _BY_CHANCE * energy)
    spared = np.vdot(left, left) / energy
    return float(ramp(held, *_HOLDS) * ramp(spared, *_LEAVES))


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
