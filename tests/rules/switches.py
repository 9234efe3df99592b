"""The steps that decide something from the data, how to switch each off, and a job that needs it.

tests/test_rules.py asserts that each job is worse without its rule, and bench/ablation.py prints
by how much.
"""

from typing import Any, NamedTuple

import numpy as np

from rsfradon.base.numbers import Ramp
from rsfradon.conditioning.bias import mean_bias
from rsfradon.dsp.coherence import Events

# A ramp that is always 1, and one that is always 0.
ALWAYS, NEVER = Ramp(zero_at=-2e20, one_at=-1e20), Ramp(zero_at=1e20, one_at=2e20)


class Rule(NamedTuple):
    """With the values `off` in its `module` of the package, the rule does nothing."""

    module: str
    name: str
    job: str
    off: dict[str, Any]


def unchanged(first: Any, *_: Any) -> Any:
    return first


def always(value: Any) -> Any:
    return lambda *_: value


def ones(first: Any, *_: Any) -> Any:
    return np.ones_like(first)


RULES: list[Rule] = []


def rule(module: str, name: str, job: str, **off: Any) -> None:
    RULES.append(Rule(module, name, job, off))


at = "conditioning.signal_band"
rule(at, "swell is set aside", "swell plain", _LOW_MATTERS=NEVER)
rule(at, "reflections are never as low as swell", "swell shared", _EXPLORATION_NYQUIST=np.inf)
rule(at, "bursts on a few traces are no swell", "bursts_on_a_few_traces 1", _WIDESPREAD=ALWAYS)
rule(at, "hiss is set aside", "hiss 1", _HIGH_MATTERS=NEVER)
rule(at, "the ends are faded against loud hiss", "hiss 300", _FADE_SAMPLES=0)
at = "conditioning.mute_edge"
rule(at, "a mute may hold a filter's ringing", "low_cut, sparse", _BELOW_GAPS=ALWAYS)
rule(
    at, "a blurred edge follows its neighbours", "tapered_mute 0.2, sparse", _smooth_line=unchanged
)
rule(at, "ringing precedes the edge", "band_pass_after_the_mute (3, 90), steer", _RINGING_PERIODS=0)
rule(at, "a mute cuts into events", "silence_around_clean_events 1", _CUT=ALWAYS)
at = "conditioning.mute"
rule(at, "first breaks are no mute", "near_offsets_of_a_panel 2", are_first_breaks=always(0.0))
rule(
    at, "a taper is undone", "primaries_under_a_tapered_mute 0.04", taper_profile=always(np.ones(1))
)
rule(at, "inner mutes and dead traces", "dusty_mute inner", _not_silent=ones)
rule(at, "a bottom mute is judged by the bottom", "short_shot_with_gaps", _NEAR_THE_BOTTOM=1)
rule("conditioning.bias", "a bias is taken off", "biased_traces each", _STEADY=NEVER)
rule(
    "conditioning.chain",
    "only a steady level is a bias",
    "common_mode, sparse",
    steady_bias=mean_bias,
)
at = "conditioning.balance"
rule(at, "decay in time is undone", "no_gain 3, sparse", _IN_TIME=NEVER)
rule(at, "decay with offset is undone", "decay_with_offset 2, sparse", _IN_OFFSET=NEVER)
rule(at, "growth with angle stays", "filling dead traces", _NATURAL_GROWTH=0)
rule(at, "wide angles are held down", "basin chalk, picks none, kept", _LOUDEST_WIDE=1e20)
at = "conditioning.outliers"
rule(at, "outliers lose their weight", "spike, sparse", _LOUD=NEVER)
rule(at, "what neighbours hold is no outlier", "parabolas irregular, steer", _ALIKE=NEVER)
rule(at, "outliers are faded before any filter", "huge_spike, sparse", _FADED_FROM=1e-20)
at = "conditioning.trim"
rule(at, "statics and wobble are taken out", "basin lens, picks exact", _WORTH=NEVER)
rule(at, "small shifts are left to the fit", "low_cut, sparse", _TOO_SMALL=ALWAYS)
rule(at, "the trim sees a whitened gather", "basin lens, picks 4% off", _WHITENING=0)
at = "conditioning.statics"
rule(at, "each trace has a gain and a static", "uneven_gains 0.2", _WORTH_TAKING=NEVER)
rule(at, "a close fit needs none", "parabolas irregular, sparse", _MATTERS=ALWAYS)
rule(at, "a broken trace gets none", "broken_station, sparse", _ALIKE=ALWAYS)
at = "conditioning.neighbourhood"
rule(at, "neighbours count by their likeness", "neighbours unrelated", likeness=always(1.0))
rule(at, "neighbours are shifted by their dip", "neighbours dip of 1.2 ms", shifts_to=always(0.0))
at = "velocity.sea_floor"
rule(at, "the direct wave is muted", "direct_wave_without_picks 1000", _DIRECT_PERIODS=ALWAYS)
rule(at, "a sea floor lies under water", "late_start 170", _AS_WELL=ALWAYS)
rule(at, "the quiet above it was recorded", "late_start 280", _RECORDED=ALWAYS)
rule(
    "conditioning.nmo",
    "the sea floor itself stays",
    "basin bank, picks none, kept",
    _BELOW_FLOOR=ALWAYS,
)
rule("velocity.semblance", "few traces agree by chance", "basin chalk, picks none", _MORE_TRACES=0)
at = "velocity.primaries"
rule(at, "a path pays for faster events", "basin bank, picks none", _FASTER=0)
rule(at, "it takes the fast edge of close peg-legs", "basin shelf, picks 4% off", _EDGE=0)
rule(at, "a short spread hardly moves picks", "basin short, picks exact", _BLUNT_CELL=np.inf)
rule(at, "picks lose their kinks", "picks_start_below_the_sea_floor", _rounded=unchanged)
rule(at, "rms velocities seldom fall", "basin short, picks none", _FALLING=0)
at = "velocity.refine"
rule(at, "a path without picks is refined", "basin shelf, picks none", _POLISH=1e-3)
rule(at, "NMO does not fold", "steep_gradient_under_the_sea_floor", without_folding=unchanged)
rule(
    "gather.default_axes",
    "the axis reaches aliased multiples",
    "neighbours alike",
    _MULTIPLES_REACH=0,
)
at = "gather.widening"
NO_EVENTS = Events._make([*[np.zeros(0)] * 5, 0.0])
rule(at, "the axis holds local slopes", "short_shot_with_gaps", find_events=always(NO_EVENTS))
rule(at, "and those of the near traces", "steep_shallow_multiple", _PARTS=10**9)
rule(
    "dsp.slope_scan",
    "and events of the whole spread",
    "default_axes_in_3d, steer",
    _STANDS_OUT=NEVER,
)
rule(
    "methods.least_squares.damping",
    "at low fold a mute is no noise",
    "line fold15, aa",
    _AMPLE_FOLD=1,
)
rule(
    "methods.steering.sweep", "noise stays weak under a low cut", "low_cut, steer", noise_falls=ones
)
rule("methods.steering.method", "steep events stop at a mute", "earth swell, steer", _ALIKE=ALWAYS)
at = "methods.sparse.inversion"
rule(at, "the noise is what is incoherent", "earth coarse, sparse", _NOISE_PER_RESIDUAL=1e9)
rule(at, "unfitted events widen the weights", "near_offsets_of_a_panel 2", _MOST_WIDENING=0)
rule(at, "broad weights are pruned", "uneven_gains 0.2", _BROAD_PRUNING=0)
rule(at, "one withheld trace is no test", "basin thin, picks none", _FAIR_TEST=ALWAYS)
rule(at, "new events enter a followed gather", "line fold15", _NEW_EVENTS=0)
rule(
    "methods.sparse.time_gain",
    "late events count like early ones",
    "basin abyss, picks none",
    _MOST_GAIN=1,
)
at = "methods.sparse.following"
rule(at, "the last model must explain the gather", "following noisy, unrelated", _EXPLAINED=ALWAYS)
rule(
    at,
    "it must err little",
    "following exact parabolas, a dip of 1 ms a gather",
    _ERROR_RATIO=ALWAYS,
)
rule(at, "statics are not followed", "following fold15, statics of 1.5 ms", _REVISED=ALWAYS)
rule(at, "each event is aligned", "line fold15", align_events=lambda _, model: model)
rule(
    "gather.round_trip",
    "lost events are solved again",
    "near_offsets_of_a_panel 2",
    _WORTH_SOLVING=NEVER,
)
at = "separation.picking"
rule(at, "close peg-legs narrow the cut", "basin shelf, picks exact", _LEAST_ROOM=1)
rule(at, "distant ones widen it", "basin slope, picks none", _SPARED_FROM=1e20)
at = "separation.primaries"
rule(at, "the primaries' width is spared", "basin shelf, picks none, kept", _SPREAD=0)
rule(at, "noise must be unlike the stack", "basin shelf, picks none, kept", _COHERENT=ALWAYS)
rule(at, "the data must hold it", "basin shelf, picks exact, kept", _PRESENT=ALWAYS)
rule(at, "it must exceed the residual", "basin shale, picks exact, kept", _ABOVE_RESIDUAL=ALWAYS)
rule(
    "separation.protection",
    "unresolved moveout stays",
    "primaries_under_a_tapered_mute 0.04",
    _MULTIPLES=np.full(4, 1e3),
)
rule(
    "separation.zones",
    "three traces show no moveout",
    "few_traces 3",
    _FOLD=Ramp(zero_at=0, one_at=1),
)
rule("separation.dispersion", "a flank is no mode", "mode_beyond_the_axis 1.5", _without_flank=ones)
rule(
    "gather.result",
    "no frequency is made up",
    "no_false_low_frequencies",
    limit_spectral_gain=lambda _, noise, *rest: noise,
)
at = "gather.guide"
rule(at, "a guide must hold no part of the primaries", "guided some primaries", _COHERENT=NEVER)
rule(at, "it must spare the signal", "guided the data", _LEAVES=ALWAYS)
rule(at, "nothing goes above its first event", "above_the_guides_first_event 0.02", _SILENT=ALWAYS)
rule(at, "it is used as the energy falls", "guided half dead", _share_that_lowers=always(1.0))
at = "gather.filling"
rule(at, "wide angles are filled in", "dead_traces_filled", _with_wide_angles=unchanged)
rule(at, "the apex is found", "apex_off_zero 4", apex_of=always(0.0))
