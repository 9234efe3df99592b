"""Try curves on withheld traces, to fill in a gather with those that predict."""

from collections.abc import Callable
from dataclasses import replace
from typing import NamedTuple

import numpy as np
from numpy import ndarray

from ..base.numbers import TINY_DOUBLE, Ramp
from ..dsp.smoothing import ramp
from ..geometry import Gather
from .settings import Settings

# Every fifth live trace is withheld, of gathers that have at least eight.
_EVERY, _FEWEST_TRACES = 5, 8
# Curves are weighed by their errors to the power of -6. A weight under 2% is not worth a solve.
_PEAKEDNESS, _LEAST_WEIGHT = 6, 0.02
# Least error so far at which a velocity search and hyperbolas are tried too. Both are slow.
_POOR = Ramp(zero_at=0.05, one_at=0.1)
# Error at which a prediction is scaled down to nothing. Zeros have an error of 1.
_USELESS = Ramp(zero_at=0.8, one_at=1.0)
# Distance of a new trace from the live ones, over that of the withheld traces, at which the trial
# applies to it. Halfway between two traces, a fit can do far better.
_AS_FAR = Ramp(zero_at=0.5, one_at=0.9)


class Trial(NamedTuple):
    """The `settings` of each curve that is worth a fit, with its weight.

    `gains` scale each trace's prediction, so that it is no worse than zeros. `error` is the power
    by which the withheld traces were missed, over their own.
    """

    settings: list[tuple[float, Settings]]
    gains: ndarray
    error: float


def cross_validate(
    gather: Gather, settings: Settings, predict: Callable[[Gather, Settings], ndarray]
) -> Trial:
    """Return what some withheld traces show of `settings.curves`, or else of the given curve."""
    rivals = _rivals(settings) if settings.curves else [settings]
    places = gather.offsets + 1j * (0 if gather.y is None else gather.y)
    live = np.flatnonzero(gather.live_traces)
    live = live[np.lexsort((places[live].real, places[live].imag))]
    if len(live) < _FEWEST_TRACES:
        return Trial([(1.0, rivals[0])], np.ones(len(places)), 0.0)

    withheld = live[_EVERY // 2 : -1 : _EVERY]
    rest = _without(gather, withheld)
    # Each trace counts alike, so that one loud trace does not decide.
    wanted = (gather.samples * gather.recorded)[withheld].astype(np.float64)
    norms = np.linalg.norm(wanted, axis=1, keepdims=True) + TINY_DOUBLE
    wanted, scales = wanted / norms, gather.recorded[withheld] / norms

    def error_of(prediction: ndarray) -> float:
        return float(np.median(np.sum((prediction - wanted) ** 2, axis=1))) + 1e-12

    weights, predictions = np.zeros(len(rivals)), np.zeros((len(rivals), *wanted.shape))
    for i, rival in enumerate(rivals):
        is_quick = not i or (rival.axes.line.curve.family.invariant and not rival.velocity)
        if share := 1.0 if is_quick else ramp(min(map(error_of, predictions[:i])), *_POOR):
            predictions[i] = predict(rest, rival)[withheld] * scales
            weights[i] = share * error_of(predictions[i]) ** -_PEAKEDNESS
    weights = np.maximum(weights / weights.sum() - _LEAST_WEIGHT, 0)
    weights /= weights.sum()

    blend = np.tensordot(weights, predictions, 1)
    error = error_of(blend)
    best_gain = np.clip(np.vdot(blend, wanted) / (np.vdot(blend, blend) + TINY_DOUBLE), 0, 1)
    gaps = abs(places[:, None] - places[np.setdiff1d(live, withheld)]).min(axis=1)
    own_gaps = abs(places[:, None] - places[live]).min(axis=1)
    is_as_far = ramp(own_gaps / (np.median(gaps[withheld]) + TINY_DOUBLE), *_AS_FAR)
    gains = 1 - ramp(error, *_USELESS) * is_as_far * (1 - best_gain)
    return Trial(
        [(float(w), one) for w, one in zip(weights, rivals, strict=True) if w], gains, error
    )


def _rivals(settings: Settings) -> list[Settings]:
    """Return the settings for each curve, the quick ones first. The parabola also follows NMO."""

    def on(name: str) -> Settings:
        line = replace(settings.axes.line, curve=replace(settings.axes.line.curve, name=name))
        return replace(settings, axes=replace(settings.axes, line=line))

    as_recorded = [replace(on(name), velocity=None) for name in settings.curves]
    return [*as_recorded[:2], on("parabolic"), *as_recorded[2:]]


def _without(gather: Gather, traces: ndarray) -> Gather:
    """Return the gather with these traces dead."""
    is_left = ~np.isin(np.arange(len(gather.samples)), traces)[:, None]
    known = None if gather.known is None else gather.known & is_left
    return replace(gather, samples=gather.samples * is_left, known=known)
