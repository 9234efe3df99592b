"""result=filled: the recorded traces as they are, and the panel's prediction of the others.

Traces that are missing join the gather as dead ones, so the fit fills them in. In a raw gather
that reaches only as far as NMO does. The wide angles come from a second fit, with the traces
shifted so that the sea floor is flat, which stretches nothing.
"""

from dataclasses import replace
from typing import NamedTuple

import numpy as np
from numpy import ndarray

from ..base.numbers import TINY, Ramp
from ..conditioning.apex import apex_of
from ..conditioning.nmo import Velocity
from ..dsp.smoothing import ramp
from ..dsp.spectra import interpolated
from ..geometry import Gather
from .process import process
from .result import Result, with_idle_traces
from .settings import Settings
from .trials import cross_validate

# A recorded trace is kept if it lies within this share of a step from a new offset, or half a unit,
# to which headers round. The step is the shorter of the old and the new.
_SAME_OFFSET = 0.02
# That half unit is allowed only up to this share of the step.
_MOST_ROUNDING = 0.1
# Stretch, over the stretch limit, at which the fit of the shifted gather takes over.
_TAKES_OVER = Ramp(zero_at=0.6, one_at=0.9)
# This stretch stands for infinity, above the first arrival.
_ENDLESS = 1e6


class Filled(NamedTuple):
    """`sources` say which of the input's traces each row of `samples` is, or -1 if it was made.

    `result` is that of the best curve, and `error` is its relative error on withheld traces.
    """

    samples: ndarray
    sources: ndarray
    result: Result
    error: float


def fill_gather(gather: Gather, settings: Settings, offsets: ndarray | None = None) -> Filled:
    """Return the gather with its dead traces filled in, or on new `offsets`."""
    is_kept = np.asarray((gather.samples if gather.known is None else gather.known).any(axis=1))
    rows = np.arange(len(is_kept))
    if offsets is None and gather.aside:
        is_kept[gather.aside.traces[~gather.aside.dead]] = True
    elif offsets is not None:
        rows = _rows_at(offsets, gather, is_kept)
        is_kept = np.append(is_kept, np.zeros(np.count_nonzero(rows >= len(is_kept)), bool))
        gather = _with_dead_traces(gather, offsets[rows >= len(gather.offsets)])
    is_made = ~is_kept[:, None] & _below_the_mute(gather)
    trial = cross_validate(gather, settings, lambda *problem: _fitted(*problem)[0])
    fits = [(weight, *_fitted(gather, one)) for weight, one in trial.settings]
    fit = trial.gains[:, None] * sum(weight * samples for weight, samples, _ in fits)
    fit, result = fit.astype(np.float32), max(fits, key=lambda one: one[0])[2]
    samples = np.where(
        is_made if gather.missing is None else is_made | gather.missing, fit, gather.samples
    )
    if offsets is None:
        samples = with_idle_traces(samples, gather, fills_dead=True)
    return Filled(
        samples[rows], np.where(is_kept[rows], rows, -1), result, trial.error * is_made.any()
    )


def _fitted(gather: Gather, settings: Settings) -> tuple[ndarray, Result]:
    """Return the prediction of all traces by one curve, and the result that it comes from."""
    curve = settings.axes.line.curve
    if curve.family.even and not (curve.origin or settings.axes.line.third):
        gather = _about_its_apex(gather)
    result = process(gather, settings)
    conditioned = result.problem.conditioned
    fit = conditioned.as_recorded(result.corrected_fit)
    if conditioned.velocity:
        fit = _with_wide_angles(fit, conditioned.gather, settings, conditioned.velocity)
    return fit, result


def _about_its_apex(gather: Gather) -> Gather:
    apex = apex_of(gather)
    beside = tuple(replace(one, offsets=one.offsets - apex) for one in gather.neighbours)
    return replace(gather, offsets=gather.offsets - apex, neighbours=beside)


def _rows_at(offsets: ndarray, gather: Gather, is_kept: ndarray) -> ndarray:
    """Return the recorded trace at each offset. Those that have none count on after the last."""
    gaps = np.where(is_kept, abs(offsets[:, None] - gather.offsets), np.inf)
    recorded_step = np.ptp(gather.offsets) / max(len(gather.offsets) - 1, 1)
    step = abs(np.diff(np.sort(offsets))).min(initial=recorded_step or np.inf)
    is_found = gaps.min(axis=1) <= (
        max(_SAME_OFFSET * step, min(0.5, _MOST_ROUNDING * step)) if len(offsets) > 1 else 0
    )
    return np.where(is_found, gaps.argmin(axis=1), len(is_kept) + np.cumsum(~is_found) - 1)


def _with_dead_traces(gather: Gather, offsets: ndarray) -> Gather:
    def padded(values: ndarray | None, filler: float | tuple[float, float]) -> ndarray | None:
        if values is None:
            return None
        return np.concatenate(
            [values, np.full((len(offsets), *values.shape[1:]), filler, values.dtype)]
        )

    return replace(
        gather,
        samples=np.pad(gather.samples, [(0, len(offsets)), (0, 0)]),
        offsets=np.append(gather.offsets, offsets),
        weights=padded(gather.weights, 1),
        missing=padded(gather.missing, False),
        known=padded(gather.known, False),
        live_times=padded(gather.live_times, (-np.inf, np.inf)),
    )


def _below_the_mute(gather: Gather) -> ndarray:
    """Return the samples that each trace would have, by the mutes of the live ones beside it."""
    live, is_signed = np.flatnonzero(gather.live_traces), gather.y is None
    if not len(live):
        return np.zeros(gather.samples.shape, bool)
    places = (
        gather.offsets
        if is_signed and np.ptp(np.sign(gather.offsets[live])) == 2
        else gather.distances
    )
    live, count = live[np.argsort(places[live])], gather.time.n
    known = gather.recorded if gather.missing is None else gather.recorded | gather.missing
    top, bottom = (
        np.interp(places, places[live], one.argmax(axis=1))
        for one in (known[live], known[live, ::-1])
    )
    # Towards the source, events come earlier than the nearest trace has them.
    top *= np.minimum(gather.distances / (gather.distances[live].min() or 1.0), 1)
    return np.asarray(
        (np.arange(count) >= top[:, None]) & (np.arange(count) < count - bottom[:, None])
    )


def _with_wide_angles(
    fit: ndarray, gather: Gather, settings: Settings, velocity: Velocity
) -> ndarray:
    """Return the fit with what lies beyond its stretch limit."""
    share = ramp(_stretches(gather, velocity), *(velocity.stretch * np.array(_TAKES_OVER)))
    if not (gather.samples * share).any():
        return fit
    flattened, delays = _flattened(gather, velocity)
    beside = tuple(_flattened(one, velocity)[0] for one in gather.neighbours)
    # Shifted hyperbolas are no parabolas, and a trim would take the difference for wobble.
    untrimmed = replace(settings.treatment, trim=0.0)
    settings = replace(settings, velocity=None, zone=None, treatment=untrimmed)
    shifted = process(replace(flattened, neighbours=beside), settings)
    wide = _shifted(shifted.fit, -delays)
    return np.asarray(fit + share.astype(np.float32) * (wide - fit))


def _stretches(gather: Gather, velocity: Velocity) -> ndarray:
    """Return t / t0 - 1 at each raw sample, for the latest t0 that arrives then, or infinity."""
    t = np.maximum(gather.time.values, TINY)
    arrivals = np.hypot(t, velocity.scale * gather.distances[:, None] / velocity.values)
    rising = np.minimum.accumulate(arrivals[:, ::-1], axis=1)[:, ::-1]
    t0 = np.array([np.interp(t, one, t, left=TINY) for one in rising])
    return np.asarray(np.minimum(t / t0 - 1, _ENDLESS))


def _flattened(gather: Gather, velocity: Velocity) -> tuple[Gather, ndarray]:
    """Return the gather with the sea floor's moveout taken out, and that in samples."""
    floor, time = velocity.floor, gather.time
    t0, slowest = 0.0, velocity.values.min()
    if floor:
        t0 = floor.certainty * floor.time
        slowest += floor.certainty * (floor.velocity - slowest)
    delays = (np.hypot(t0, velocity.scale * gather.distances / slowest) - t0) / time.d
    is_live = _shifted(gather.recorded.astype(np.float32), np.rint(delays)) > 0.5
    samples = _shifted(gather.samples, delays) * is_live
    known = None if gather.known is None else is_live
    return replace(gather, samples=samples, missing=None, known=known, live_times=None), delays


def _shifted(traces: ndarray, delays: ndarray) -> ndarray:
    """Return each trace earlier by its delay, with zeros where the record has nothing."""
    places = np.arange(traces.shape[1]) + delays[:, None]
    return interpolated(traces, places) * ((places >= 0) & (places <= traces.shape[1] - 1))
