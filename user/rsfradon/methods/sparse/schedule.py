"""The solves that sfradonsparse runs, and the styles of their weights. Both are plain tables."""

from dataclasses import dataclass, replace
from typing import Literal, NamedTuple

from ...options.methods import SparseOptions
from ..priors import Style

# For dense events that are not quite the curve, as on most field data.
BROAD = Style(periods=2.0, cells=1.0, event_cells=0.0, exponent=0.75, noise_floor=0.0, damping=0.3)
# For events that are known well enough to be parted within a cell.
SHARP = Style(periods=0.4, cells=0.0, event_cells=0.35, exponent=0.58, noise_floor=30, damping=4.0)
# For weak events, and amplitudes that change along an event.
RELAXED = Style(periods=0.8, cells=0.35, event_cells=0, exponent=0.32, noise_floor=300, damping=4.0)
# For a short table, whose weights must narrow at once.
NARROW = Style(periods=0.4, cells=0.0, event_cells=0.0, exponent=0.85, noise_floor=30, damping=4.0)
# One frequency tells little of any event, so none is held back for a weaker one.
BY_FREQUENCY = replace(SHARP, exponent=0.85)
CAUCHY = replace(NARROW, exponent=1.0)
SPIKY = replace(CAUCHY, periods=0.0)
_EXPONENTS = {"cauchy": 1.0, "l1": 0.5}


class Solve(NamedTuple):
    """One least-squares solve: its kind of model `weights`, and its conjugate-gradient `steps`.

    Those that are broad or sharp, and the first, leave out every fifth trace, to be judged by it.
    A blend uses all traces, and so does a final solve, which alone needs the record's own time
    axis. A solve starts from the last model, less what lies under `pruning` times the typical
    variance: early models hold aliases that no later solve would take out. One that `revises` is
    followed by a new search for outliers and statics. `relaxation` is how far a final solve's
    sharp weights have gone towards the variant's last style.
    """

    weights: Literal["none", "broad", "sharp", "blend", "final"]
    steps: int
    pruning: float = 0.0
    revises: bool = False
    relaxation: float = 0.0


# Each solve runs from this value of nouter= on.
SOLVES = (
    (1, Solve("none", 8)),
    (5, Solve("broad", 16, pruning=3)),
    (9, Solve("broad", 16, pruning=3)),
    (4, Solve("sharp", 16, pruning=3)),
    (10, Solve("sharp", 16, pruning=0.5)),
    (3, Solve("blend", 16, pruning=0.2, revises=True)),
    (6, Solve("blend", 16, pruning=0.04)),
    (7, Solve("blend", 16, pruning=0.04, revises=True)),
    (11, Solve("blend", 16, pruning=0.04, revises=True)),
    (8, Solve("final", 28, relaxation=0.5)),
    (2, Solve("final", 28, relaxation=1)),
)
# A longer table has more of these before its final solves.
_FURTHER = Solve("blend", 16, pruning=0.04)
# The one solve of a gather that starts from the last gather's model.
FOLLOWING = Solve("final", 18, relaxation=0.85)
# A table of fewer solves than this is short.
_FULL = 6


@dataclass(frozen=True)
class Variant:
    """A variant gives the sharp weights their style: `early` at first, and `last` in the end.

    With `widens`, their smoothing grows towards the last style's while events are left unfitted.
    Each solve takes `effort` times its own steps, or just `steps`, and prunes by `least_pruning` at
    least. Without `is_coarse`, all run on the record's own time axis.
    """

    early: Style
    last: Style
    widens: bool = False
    effort: int = 1
    steps: int | None = None
    least_pruning: float = 0.0
    is_coarse: bool = True
    broad: Style = BROAD


VARIANTS = {
    "taup": Variant(SHARP, RELAXED, widens=True),
    "short": Variant(NARROW, SHARP, least_pruning=3),
    # Weights that know no tau need more steps, and are not relaxed.
    "p": Variant(BY_FREQUENCY, BY_FREQUENCY, effort=2),
    "trace": Variant(CAUCHY, CAUCHY, effort=2),
    # No data hold a spike outside their band, so each solve is short, and starts afresh.
    "spike": Variant(SPIKY, SPIKY, steps=8, least_pruning=1e3, is_coarse=False),
}


def schedule(options: SparseOptions) -> tuple[Solve, ...]:
    """Return the solves. Fewer take more steps each: in all, as the cube root of their number."""
    # Weights that are the same at all times narrow half as fast.
    count = 2 * options.nouter - 1 if options.sparse == "trace" else options.nouter
    solves = [solve for least, solve in SOLVES if least <= count]
    steps = sum(solve.steps for _, solve in SOLVES) * (len(solves) / len(SOLVES)) ** (1 / 3)
    scale = steps / sum(solve.steps for solve in solves)
    solves = [solve._replace(steps=round(scale * solve.steps)) for solve in solves]
    return (*solves[:-2], *[_FURTHER] * (count - len(solves)), *solves[-2:])


def variant(options: SparseOptions) -> Variant:
    """Return the row of `VARIANTS` for these options. penalty= sets the exponent of its styles."""
    is_short = options.sparse == "taup" and options.nouter < _FULL
    row = VARIANTS["spike" if options.spike else "short" if is_short else options.sparse]
    if options.penalty == "auto":
        return row
    penalty = {"event_cells": 0.0, "exponent": _EXPONENTS[options.penalty]}
    sharp = replace(row.early, **penalty)
    return replace(row, early=sharp, last=sharp, widens=False, broad=replace(BROAD, **penalty))
