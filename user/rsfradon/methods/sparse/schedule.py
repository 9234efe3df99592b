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
HASTY = Style(periods=0.4, cells=0.0, event_cells=0.0, exponent=0.85, noise_floor=30, damping=4.0)
# One frequency tells little of any event, so none is held back for a weaker one.
BY_FREQUENCY = replace(SHARP, exponent=0.85)
CAUCHY = replace(HASTY, exponent=1.0)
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
    pruning: float = 3.0
    revises: bool = False
    relaxation: float = 0.0


# The solves for each value of nouter=. Each row takes more steps in all than the one before.
# fmt: off
_S = Solve
SCHEDULES = {
    1: (_S("none", 24),),
    2: (_S("none", 16), _S("final", 72)),
    3: (_S("none", 16), _S("blend", 36, revises=True), _S("final", 72)),
    4: (_S("none", 16), _S("sharp", 24), _S("blend", 32, revises=True), _S("final", 64)),
    5: (_S("none", 12), _S("broad", 16), _S("sharp", 24), _S("blend", 32, revises=True),
        _S("final", 64)),
    6: (_S("none", 8), _S("broad", 16), _S("sharp", 24), _S("blend", 28, 0.2, True),
        _S("blend", 28, 0.04), _S("final", 52, 0, relaxation=1)),
    7: (_S("none", 8), _S("broad", 16), _S("sharp", 24), _S("blend", 24, 0.2, True),
        _S("blend", 24, 0.04), _S("blend", 24, 0.04, True), _S("final", 44, 0, relaxation=1)),
    8: (_S("none", 8), _S("broad", 16), _S("sharp", 24), _S("blend", 24, 0.2, True),
        _S("blend", 20, 0.04), _S("blend", 20, 0.04, True),
        _S("final", 28, 0, relaxation=0.5), _S("final", 28, 0, relaxation=1)),
    9: (_S("none", 8), _S("broad", 16), _S("broad", 16), _S("sharp", 20),
        _S("blend", 20, 0.2, True), _S("blend", 20, 0.04), _S("blend", 20, 0.04, True),
        _S("final", 28, 0, relaxation=0.5), _S("final", 28, 0, relaxation=1)),
    10: (_S("none", 8), _S("broad", 16), _S("broad", 16), _S("sharp", 16), _S("sharp", 16, 0.5),
         _S("blend", 20, 0.2, True), _S("blend", 20, 0.04), _S("blend", 16, 0.04, True),
         _S("final", 28, 0, relaxation=0.5), _S("final", 28, 0, relaxation=1)),
    11: (_S("none", 8), _S("broad", 16), _S("broad", 16), _S("sharp", 16), _S("sharp", 16, 0.5),
         _S("blend", 16, 0.2, True), _S("blend", 16, 0.04), _S("blend", 16, 0.04, True),
         _S("blend", 16, 0.04, True),
         _S("final", 28, 0, relaxation=0.5), _S("final", 28, 0, relaxation=1)),
}
# fmt: on
# A longer table has more of these before its final solves.
_FURTHER = Solve("blend", 16, pruning=0.04)
# The one solve of a gather that starts from the last gather's model.
FOLLOWING = Solve("final", 18, pruning=0.001, relaxation=0.85)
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
    "short": Variant(HASTY, SHARP),
    # Weights that know no tau need more steps, and are not relaxed.
    "p": Variant(BY_FREQUENCY, BY_FREQUENCY, effort=2),
    "trace": Variant(CAUCHY, CAUCHY, effort=2),
    # No data hold a spike outside their band, so each solve is short, and starts afresh.
    "spike": Variant(SPIKY, SPIKY, steps=8, least_pruning=1e3, is_coarse=False),
}


def schedule(options: SparseOptions) -> tuple[Solve, ...]:
    # Weights that are the same at all times narrow half as fast.
    count = 2 * options.nouter - 1 if options.sparse == "trace" else options.nouter
    longest = SCHEDULES[len(SCHEDULES)]
    further = (_FURTHER,) * (count - len(longest))
    return SCHEDULES.get(count) or (*longest[:-2], *further, *longest[-2:])


def variant(options: SparseOptions) -> Variant:
    """Return the row of `VARIANTS` for these options. penalty= sets the exponent of its styles."""
    is_short = options.sparse == "taup" and options.nouter < _FULL
    row = VARIANTS["spike" if options.spike else "short" if is_short else options.sparse]
    if options.penalty == "auto":
        return row
    penalty = {"event_cells": 0.0, "exponent": _EXPONENTS[options.penalty]}
    sharp = replace(row.early, **penalty)
    return replace(row, early=sharp, last=sharp, widens=False, broad=replace(BROAD, **penalty))
