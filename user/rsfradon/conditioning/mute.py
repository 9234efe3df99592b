"""Find a gather's mutes from its amplitudes, since a filter leaves no zeros in them.

A mute is far quieter than even the quiet parts of the live record beside it. The gaps between
the events of a live record are not: they are as loud as the stretch before the first event.
Amplitudes are those of the difference from sample to sample, which holds no bias, and little
of the slow ringing that a low-cut filter leaves. Levels are mean amplitudes over one period.
"""

from dataclasses import dataclass

import numpy as np
from numpy import ndarray

from ..base.numbers import TINY, Ramp
from ..dsp.smoothing import block_means, quantile, ramp, running_median
from ..geometry import Gather
from .mute_edge import SILENT, SUSTAINED_PERIODS, are_first_breaks, find_edge, sustained_level
from .mute_taper import taper_profile

# Gain of a mute's taper below which a sample gets no weight.
_FAINT = 0.01
# Gain of a mute's taper above which a sample gets its full weight.
_USABLE = 0.08
# Length between two edges, in periods, at which they are mutes around a record and not the silence
# around a single event.
_SHORTEST_RECORD = Ramp(zero_at=4.0, one_at=6.0)
_FEWEST_SAMPLES = 32
# Amplitudes decay, so a bottom mute is compared with this last share of the record.
_NEAR_THE_BOTTOM = 0.4
# The record's length and its usual level are this quantile over the traces, which passes over the
# short far traces and the dead ones.
_MOST_TRACES = 0.8
# Approximate number of traces on which the dominant period is measured.
_PERIOD_TRACES = 9
# Minimum of that period, in samples.
_SHORTEST_PERIOD = 4
# The level of the other traces at one time is this quantile of them.
_OTHERS = 0.75
# Number of traces on each side with which a trace is compared to see if it is dead.
_BESIDE = 4
# If those are dead too, it is compared with this share of the gather's usual level.
_DEAD_BESIDE = 1e-3

# Below a bottom mute, a trace has under this share of its amplitude above, even after a filter.
_BELOW_BOTTOM = 0.02


@dataclass(frozen=True, eq=False)
class Mute:
    """A mute is a weight for each sample of a gather.

    `live` goes from 0 on muted samples to 1. `taper` is the gain of the mute's edge, if any.
    """

    live: ndarray
    taper: ndarray | None = None

    def apply(self, data: ndarray) -> ndarray:
        """Return the data with zeros in the mute, and without its taper."""
        return data * (self.live if self.taper is None else self.live / self.taper)

    def restore(self, prediction: ndarray) -> ndarray:
        """Return a prediction muted and tapered as the gather was."""
        return prediction * (self.live if self.taper is None else self.live * self.taper)


def find_mute(
    data: ndarray, recorded: ndarray, order: ndarray, fits_quiet_top: bool = True
) -> Mute:
    """Find a gather's top, inner and bottom mutes, and its dead traces.

    Parameters
    ----------
    data : ndarray, shape (nx, nt)
        The gather.
    recorded : ndarray of bool, shape (nx, nt)
        The samples that are not already known to be missing.
    order : ndarray of int
        The indices of the live traces, in order along the spread.
    fits_quiet_top : bool
        Whether the quiet above the first breaks is data, and not a mute.

    Returns
    -------
    Mute
        The weight of each sample, and the taper of the top mute if it has one.
    """
    live = recorded.astype(np.float32)
    if not len(order) or data.shape[1] < _FEWEST_SAMPLES:
        return Mute(live)
    traces, count = data[order], data.shape[1]
    changes = _changes(traces)
    period = _period(changes)
    if count <= (SUSTAINED_PERIODS + 2) * period:
        return Mute(live)

    # An edge is where the amplitude rises most steeply, coming from the top or from the bottom.
    amplitudes = np.abs(changes, out=changes)
    levels = block_means(amplitudes[:, :-1], period)
    levels_upwards = block_means(amplitudes[:, 1 + count % period :], period)[:, ::-1]
    top = find_edge(amplitudes[:, :-1], levels, period)
    bottom = find_edge(amplitudes[:, :0:-1], levels_upwards, period, near=_NEAR_THE_BOTTOM)

    # The edges count as far as a whole record lies between them, and not a lone event.
    periods_between = quantile(count - top.samples - bottom.samples, _MOST_TRACES) / period
    is_record = float(ramp(periods_between, *_SHORTEST_RECORD))
    weights = live[order]
    is_top_mute = is_record * (
        1 - (fits_quiet_top and are_first_breaks(traces, top.samples, period))
    )
    top.apply(weights, is_top_mute)
    bottom.apply(weights[:, ::-1], is_record)
    live[order] = weights * np.repeat(_not_silent(levels), period, axis=1)[:, :count]

    # The top mute may be tapered: its gain is then a function of the lag from its edge.
    certainty = is_top_mute * quantile(top.certainty, 0.5)
    gains = 1 - certainty * (1 - taper_profile(traces, levels, top.samples, period))
    return Mute(live) if gains.min() == 1 else _tapered(live, order, top.samples, gains)


def _tapered(live: ndarray, order: ndarray, tops: ndarray, gains: ndarray) -> Mute:
    """Return the mute that has these `gains` at each lag below the samples `tops`."""
    taper, lags = np.ones_like(live), np.arange(live.shape[1]) - tops[:, None]
    taper[order] = np.interp(lags, np.arange(len(gains)), gains, right=1)
    return Mute(live * ramp(taper, _FAINT, _USABLE), np.maximum(taper, _FAINT))


def _changes(traces: ndarray) -> ndarray:
    """Return the differences from sample to sample, between a zero at each end."""
    changes = np.zeros((len(traces), traces.shape[1] + 1), np.float32)
    np.subtract(traces[:, 1:], traces[:, :-1], out=changes[:, 1:-1])
    return changes


def _period(changes: ndarray) -> int:
    """Return the period of the typical trace, from how fast its changes change."""
    some = changes[:: 1 + len(changes) // _PERIOD_TRACES]
    ratios = abs(some).sum(axis=1) / (abs(np.diff(some)).sum(axis=1) + TINY)
    return max(_SHORTEST_PERIOD, round(2 * np.pi * quantile(ratios, 0.5)))


def _not_silent(levels: ndarray) -> ndarray:
    """Return weights by block that are 0 on dead traces and in mutes within a trace.

    Such a mute is far quieter than its trace mostly is, and than other traces are at that time.
    """
    silent = Ramp(zero_at=2 * SILENT.one_at, one_at=2 * SILENT.zero_at)
    own = np.sort(sustained_level(levels))
    others = np.sort(levels, axis=0)[int(_OTHERS * len(levels))]
    expected = np.minimum(own[:, own.shape[1] // 2, None], others) + TINY
    within = ramp(np.minimum(levels + TINY, expected) / expected, *silent)
    whole = levels.mean(axis=1)
    usual = np.maximum(running_median(whole, _BESIDE), _DEAD_BESIDE * quantile(whole, _MOST_TRACES))
    return within * ramp(whole / (usual + TINY), *silent)[:, None]


def top_and_bottom(gather: Gather, muts: ndarray, mute: ndarray) -> ndarray:
    """Read the mute times of the trace headers.

    The standard has a top mute end at the header `mute`. SU puts that time in `muts`, and records
    in `mute` where a bottom mute starts. Only the samples tell the two apart.

    Parameters
    ----------
    gather : Gather
        The gather.
    muts : ndarray, shape (nx,)
        The header `muts`, in the unit of the time axis.
    mute : ndarray, shape (nx,)
        The header `mute`, in the same unit.

    Returns
    -------
    ndarray, shape (nx, 2)
        The times between which each trace is live.
    """
    if _ends_the_traces(gather, mute):
        return np.column_stack([muts, np.where(mute > 0, mute, np.inf)])
    return np.column_stack([np.maximum(muts, mute), np.full(len(mute), np.inf)])


def _ends_the_traces(gather: Gather, times: ndarray) -> bool:
    """Say whether most traces fall silent at these times.

    A time beyond the record tells nothing. If all are, they would mute the gather whole from the
    top, and whoever did that would have left zeros.
    """
    votes = []
    ends = np.rint((times - gather.time.o) / gather.time.d).astype(int)
    for trace, end in zip(abs(gather.samples), ends.tolist(), strict=True):
        if 0 < end < len(trace) and trace.any():
            above = trace[:end][trace[:end] > 0]
            typical = np.sort(above)[len(above) // 2] if len(above) else 0.0
            votes.append(trace[end:].mean() < _BELOW_BOTTOM * typical)
    return bool(np.mean(votes) > 0.5) if votes else bool((ends >= gather.time.n).all())
