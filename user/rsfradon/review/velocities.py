"""What a user must be told of a gather's velocities."""

from collections.abc import Iterator

import numpy as np

from ..base.errors import Message
from ..conditioning.nmo import Velocity
from ..gather.result import Result
from ..separation.zones import Cuts
from ..velocity.primaries import Path, path_near_picks, search_further
from ..velocity.refine import Search, scanner_of
from .remarks import GATHERS_PER_CHECK, Remark

# Relative change of the picks that is worth a warning.
_FAR = 0.05
# Share of the record on which they must have changed by that much.
_COMMON = 0.2
# Velocities that were found are in doubt if the primaries are seen on under this share of them.
_SEEN = 0.35
# A gather of fewer live traces is not expected to show its velocities, or its sea floor.
_FEWEST_TRACES, _FEWEST_FOR_FLOOR = 12, 5
# A sea floor of less certainty than this is told of as none.
_LEAST_TRUST = 0.9
# Picks that are taken as given are checked this far in ln(velocity).
_REACH = 0.15


def on_velocities(result: Result) -> Iterator[Remark]:
    search, path = result.problem.settings.velocity, result.problem.path
    used, fold = result.problem.conditioned.velocity, result.gather.live_traces.sum()
    if search is None or used is None:
        return
    if search.has_picks:
        yield from _on_moves(result, search, used, path) if path else _on_cut(result, search, used)
    elif used.trust < _LEAST_TRUST and fold >= _FEWEST_FOR_FLOOR:
        yield Remark(
            "sea floor",
            Message(
                "{vnmo:auto} finds no sea floor to start from, so little or nothing is "
                "removed; give velocities, or {seafloor}"
            ),
            1 - used.trust,
        )
    elif path and used.floor and fold >= _FEWEST_TRACES:
        below = path.support[path.t0 > 2 * used.floor.time]
        if len(below) and below.mean() < _SEEN:
            yield Remark(
                "velocity",
                Message(
                    "{vnmo:auto} sees too few primaries to be sure, and errs to the slow "
                    "side, which leaves multiples; check its velocities with {vout} and {qc}"
                ),
                1 - below.mean(),
            )


def _on_moves(result: Result, search: Search, used: Velocity, path: Path) -> Iterator[Remark]:
    moves = (
        path.velocities / np.interp(path.t0, result.geometry.time.values, search.given.values) - 1
    )
    counts = path.support * (path.t0 > _floor_time(used))
    if counts @ (abs(moves) > _FAR) > _COMMON * counts.sum():
        at = (counts * abs(moves)).argmax()
        way = "faster" if moves[at] > 0 else "slower"
        yield Remark(
            "velocity",
            Message(
                "the primaries are {:.0%} {} than {vnmo} near {:.3g} s, and their own "
                "velocities are used; see {vout} and {qc}",
                abs(moves[at]),
                way,
                path.t0[at],
            ),
            abs(moves[at]),
        )


def _on_cut(result: Result, search: Search, used: Velocity) -> Iterator[Remark]:
    """Yield a remark if the picks, which were not refined, leave the primaries beyond the cut."""
    zone, geometry, gather = result.problem.settings.zone, result.geometry, result.gather
    is_checked = search.removes_multiples and gather.number % (GATHERS_PER_CHECK // 2) == 0
    cut = zone.rule.high if zone and isinstance(zone.rule, Cuts) else None
    if not (is_checked and cut and geometry.curve.family.follows_nmo):
        return
    if gather.live_traces.sum() < _FEWEST_TRACES or not (scanner := scanner_of(gather, used)):
        return
    path = search_further(
        scanner, used.floor, path_near_picks(scanner, used.floor, used.values, _REACH), _REACH
    )
    given = np.interp(path.t0, geometry.time.values, used.values)
    far = np.minimum(scanner.distances[-1], given * path.t0 * np.sqrt((1 + used.stretch) ** 2 - 1))
    lags = np.hypot(path.t0, far / path.velocities) - np.hypot(path.t0, far / given)
    beyond = lags / geometry.curve.g(far / used.scale) - cut.at(path.t0)
    counts = path.support * (path.t0 > 2 * _floor_time(used))
    if counts @ (beyond > 0) > _COMMON * counts.sum():
        at = (counts * beyond).argmax()
        yield Remark(
            "picks",
            Message(
                "the primaries are {:.0%} slower than {vnmo} near {:.3g} s, which puts them "
                "beyond {pcut}; leave {refine} out, or raise the cut",
                1 - path.velocities[at] / given[at],
                path.t0[at],
            ),
        )


def _floor_time(used: Velocity) -> float:
    return used.floor.time * used.floor.certainty if used.floor else 0.0
