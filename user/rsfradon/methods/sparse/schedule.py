"""The table of solves that sfradonsparse runs, and its variants. docs/methods.md shows it."""

from collections.abc import Callable
from dataclasses import dataclass, replace
from typing import Literal

from ...options.methods import SparseOptions
from ..priors import Style

# For dense events that are not quite the curve, as on most field data.
BROAD = Style(periods=2.0, cells=1.0, event_cells=0.0, exponent=0.75, noise_floor=0.0, damping=0.3)
# For events that are known well enough to be parted within a cell.
SHARP = Style(periods=0.4, cells=0.0, event_cells=0.35, exponent=0.58, noise_floor=30, damping=4.0)
# For weak events, and amplitudes that change along an event.
RELAXED = Style(periods=0.8, cells=0.35, event_cells=0, exponent=0.32, noise_floor=300, damping=4.0)
# This leaves little of the last model but its peaks.
_STRONG_PRUNING = 3.0


@dataclass(frozen=True)
class Solve:
    """A row of the table is one least-squares solve, of so many conjugate-gradient `steps`.

    Its model `weights` follow the last model in the style `broad`, or `sharp`, or a blend of both.
    A solve that `withholds` leaves out every fifth trace, to be judged by it. It starts from the
    last model, less what lies under `pruning` times the typical variance: early models hold
    aliases that no later solve would take out. Where events are left unfitted, the sharp
    smoothing may widen as far as that of `widest`; `widening` is how far it does so at least.
    A solve that `is_coarse` runs on a coarser time axis, and one that `revises` is followed by a
    new search for outliers and statics.
    """

    weights: Literal["none", "broad", "sharp", "blend"]
    steps: int
    withholds: bool = False
    pruning: float = _STRONG_PRUNING
    broad: Style = BROAD
    sharp: Style = SHARP
    widest: Style = RELAXED
    widening: float = 0.0
    is_coarse: bool = True
    revises: bool = False


def _final(relaxation: float) -> Solve:
    """Return a solve on the record's own time axis, this share of the way to `RELAXED`."""
    sharp = replace(SHARP.towards(RELAXED, relaxation), periods=SHARP.periods, cells=SHARP.cells)
    return Solve("blend", 28, pruning=0, sharp=sharp, widening=relaxation, is_coarse=False)


# Each solve, after the least `nouter` that includes it.
_TABLE = (
    (1, Solve("none", 8, withholds=True)),
    (5, Solve("broad", 16, withholds=True)),
    (9, Solve("broad", 16, withholds=True)),
    (4, Solve("sharp", 16, withholds=True)),
    (10, Solve("sharp", 16, withholds=True, pruning=0.5)),
    (3, Solve("blend", 16, pruning=0.2, revises=True)),
    (6, Solve("blend", 16, pruning=0.04)),
    (7, Solve("blend", 16, pruning=0.04, revises=True)),
    (11, Solve("blend", 16, pruning=0.04, revises=True)),
    (8, _final(0.5)),
    (2, _final(1.0)),
)
_FURTHER = Solve("blend", 16, pruning=0.04)


def schedule(options: SparseOptions, is_interpolated: bool) -> list[Solve]:
    """Return the solves for these options. `is_interpolated` is for interp=linear."""
    # Weights that are the same at all times narrow half as fast.
    count = 2 * options.nouter - 1 if options.sparse == "trace" else options.nouter
    solves = [solve for least, solve in _TABLE if least <= count]
    solves[-2:-2] = [_FURTHER] * (count - len(_TABLE))
    variants = (
        (count == 1, _alone),
        (options.nouter < 6, _hasty),
        (options.sparse != "taup", _without_tau),
        (options.sparse == "p", _by_frequency),
        (options.sparse == "trace", _with_penalty(1.0, keeps_broad=True)),
        (options.spike, _spiky),
        (options.penalty == "cauchy", _with_penalty(1.0)),
        (options.penalty == "l1", _with_penalty(0.5)),
        (options.eps is not None, _with_given_damping),
        (is_interpolated, _unwidened),
    )
    for applies, variant in variants:
        if applies:
            solves = [variant(solve) for solve in solves]
    if is_interpolated and not options.spike:
        # Linear interpolation errs more on a coarse axis, so that model only guides the next.
        first_fine = [solve.is_coarse for solve in solves].index(False)
        solves[first_fine] = replace(solves[first_fine], pruning=_STRONG_PRUNING)
    return [replace(solve, steps=options.niter or solve.steps) for solve in solves]


def _alone(solve: Solve) -> Solve:
    """Make the only solve of nouter=1 fit all traces, on the record's own time axis."""
    return replace(solve, withholds=False, is_coarse=False)


def _unwidened(solve: Solve) -> Solve:
    """Keep the sharp smoothing as it is, whatever is left unfitted."""
    return replace(solve, widest=solve.sharp)


def _hasty(solve: Solve) -> Solve:
    """Adapt a solve to a short table, which needs more steps and weights that narrow at once."""
    sharp = SHARP
    if solve.is_coarse:
        sharp = replace(SHARP, event_cells=0.0, exponent=0.85)
    return _unwidened(replace(solve, steps=3 * solve.steps, sharp=sharp, pruning=_STRONG_PRUNING))


def _without_tau(solve: Solve) -> Solve:
    """Adapt a solve to weights that know no tau, which need more steps and are not relaxed."""
    return _unwidened(replace(solve, steps=2 * solve.steps, sharp=SHARP))


def _by_frequency(solve: Solve) -> Solve:
    """Hold no event back for a weaker one, since one frequency tells little of either."""
    return replace(solve, sharp=replace(solve.sharp, exponent=0.85))


def _spiky(solve: Solve) -> Solve:
    """Make a solve short and fresh, since no data hold a spike outside their band."""
    sharp = replace(SHARP, periods=0.0, event_cells=0.0, exponent=1.0)
    spiky = replace(solve, steps=8, pruning=1e3, sharp=sharp, is_coarse=False)
    return _unwidened(spiky)


def _with_penalty(exponent: float, keeps_broad: bool = False) -> Callable[[Solve], Solve]:
    """Return the variant whose weights follow one penalty: 1 is Cauchy's, and 0.5 is L1."""

    def variant(solve: Solve) -> Solve:
        broad, sharp = (
            replace(style, event_cells=0.0, exponent=exponent)
            for style in (solve.broad, solve.sharp)
        )
        sharp = replace(sharp, noise_floor=SHARP.noise_floor)
        return _unwidened(replace(solve, broad=solve.broad if keeps_broad else broad, sharp=sharp))

    return variant


def _with_given_damping(solve: Solve) -> Solve:
    """Ignore the misfit, which under a given damping tells nothing of the noise or events."""
    return _unwidened(replace(solve, sharp=replace(solve.sharp, noise_floor=0.0)))
