"""What a user must be told of a result. A sound gather gives no remark."""

from collections.abc import Iterator

import numpy as np

from ..base.errors import Message
from ..conditioning.traces import Traces
from ..dsp.smoothing import block_sums, quantile
from ..gather.filling import Filled
from ..gather.result import Result
from ..geometry import Geometry
from .misfit import events_of, unexplained
from .remarks import GATHERS_PER_CHECK, Checks, Remark
from .round_trip import on_lost_events, on_statics, on_zero_traces
from .velocities import on_velocities

# A remark is made if the last check halves the noise on this share of a gather.
_COMMON_HARM = 0.1
# Before NMO, nine events in ten have more moveout across the spread than this, in periods. After
# NMO more events than that are nearly flat, even under strong multiples.
_FLATTEST_RAW = 4.0
# Minimum number of recorded traces for a warning that a mute leaves nothing of them.
_WORTH_KEEPING = 6
# Filled traces are in doubt if withheld ones are missed by this share of their power.
_USELESS = 0.9
# A shot has a loud cone at the times when its mean power is this multiple of its median trace's.
_LOUD_CONE = 10
# The cone was hardly reduced at the times when this share of its power is left.
_HARDLY_LESS = 0.5
# Share of the record at which that must be so for a warning.
_MANY_TIMES = 1 / 3
# With curve=linear, this share of the whole gather's energy must be left as well.
_NEARLY_ALL = 0.9
# Trust in a guide below which a warning says that it was hardly used.
_LEAST_TRUST = 0.3
# The share of its primaries that a gather may seem to lose in silence.
_MOST_LEAKAGE = 0.2
# Minimum number of events for the warning that a gather seems uncorrected.
_FEWEST_EVENTS = 10
# The early events of such a gather have this multiple of the late ones' moveout.
_FALLS_BY = 1.3


def remarks_on(result: Result, checks: Checks, leakage: float) -> list[Remark]:
    """Return what is to be said of a result, the likeliest cause first."""
    remarks = [*_on_input(result, checks), *on_velocities(result)]
    remarks += [*_on_guide(result), *on_zero_traces(result), *on_statics(result), *_on_cone(result)]
    if not any(remark.kind == "nmo" for remark in remarks):
        remarks += unexplained(result, checks)
    remarks = remarks or [*_on_harm(result), *on_lost_events(result)]
    if checks.leakage and leakage > _MOST_LEAKAGE and result.geometry.curve.family.follows_nmo:
        remarks.append(_on_leakage(result, leakage))
    return remarks


def on_filling(made: Filled) -> Iterator[Remark]:
    if made.error > _USELESS:
        mend = "" if made.result.problem.settings.velocity else Message(", or give {vnmo}")
        text = Message(
            "the fit does not predict withheld traces, so the filled ones are faint or unsure; "
            "the events may be aliased: give {neighbours}{}",
            mend,
        )
        yield Remark("filling", text, made.error)


def _on_input(result: Result, checks: Checks) -> Iterator[Remark]:
    gather, conditioned = result.gather, result.problem.conditioned
    is_checked = gather.number % (GATHERS_PER_CHECK // 2) == 0
    is_all_muted = gather.live_times is not None and not gather.recorded.any()
    if is_all_muted and gather.samples.any(axis=1).sum() >= _WORTH_KEEPING:
        yield Remark("mute", Message("{mute} leaves nothing of it, so it passes untouched"), 1.0)
    is_spared = result.separation and result.separation.found < 0.5 and gather.samples.any()
    if checks.nmo and (
        is_spared or (is_checked and _seems_uncorrected(conditioned.traces, result.geometry))
    ):
        text = Message(
            "no event is flat, so the gathers seem uncorrected; give {vnmo}, or apply NMO first"
        )
        yield Remark("nmo", text)


def _on_leakage(result: Result, leakage: float) -> Remark:
    cause = "the velocities" if result.problem.settings.velocity else "the NMO"
    text = f"about {leakage:.0%} of its primaries seem to be removed; check {cause} and the cut"
    return Remark("leakage", text, leakage)


def _on_cone(result: Result) -> Iterator[Remark]:
    """Yield a remark if, at most times, a few traces of a shot stay far louder than the rest."""
    if not result.is_of_shot:
        return
    live, block = result.gather.live_traces, round(2 * result.problem.conditioned.traces.period)
    before, after = (
        block_sums(np.square(one[live], dtype=np.float64), max(block, 1))
        for one in (result.gather.samples, result.signal)
    )
    # Lines of either dip are also fitted to records without a source, whose signal may be sparse.
    if not result.geometry.curve.family.even and after.sum() < _NEARLY_ALL * before.sum():
        return
    is_loud = after.mean(axis=0) > _LOUD_CONE * np.median(after, axis=0)
    if np.mean(is_loud & (after.sum(axis=0) > _HARDLY_LESS * before.sum(axis=0))) > _MANY_TIMES:
        text = Message(
            "the shot has a loud cone, and hardly anything of it is removed; check the offsets, "
            "and raise {vcut} above the fastest ground roll"
        )
        yield Remark("cone", text, 1.0)


def _on_guide(result: Result) -> Iterator[Remark]:
    if result.revised and result.revised.trust < _LEAST_TRUST:
        yield Remark(
            "guide",
            "the guide does not resemble its multiples, or holds its primaries too, so it is "
            "hardly used; it must be raw or corrected as the input is",
            1 - result.revised.trust,
        )


def _on_harm(result: Result) -> Iterator[Remark]:
    if result.separation and (share := result.separation.held_back) > _COMMON_HARM:
        yield Remark(
            "harm",
            f"on {share:.0%} of the gather the noise model would add energy, so less is "
            "removed; check the curve, the offsets and the range of p",
            share,
        )


def _seems_uncorrected(traces: Traces, geometry: Geometry) -> bool:
    """Say whether hardly an event is flat, and the moveouts fall with time as hyperbolas' do."""
    if not geometry.curve.family.follows_nmo or geometry.third:
        return False
    events, spread = events_of(traces.data, traces, geometry), float(np.ptp(geometry.g))
    if len(events.time) < _FEWEST_EVENTS:
        return False
    moveouts, intercepts = events.slope * spread, events.time - events.slope * events.position
    is_early = intercepts < quantile(intercepts, 0.5)
    if is_early.all() or not is_early.any():
        return False
    falls = quantile(moveouts[is_early], 0.5) > _FALLS_BY * quantile(moveouts[~is_early], 0.5)
    return bool(falls and quantile(moveouts, 0.1) > _FLATTEST_RAW * traces.period)
