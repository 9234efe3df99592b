"""What a user must be told of a gather's velocities."""

from collections.abc import Iterator

import numpy as np

from ..gather.result import Result
from .remarks import Remark

# A remark is made if they have moved by over the first share, on the second of the times that
# count.
_FAR, _COMMON = 0.05, 0.2
# Velocities that were found are in doubt if the primaries are seen on under this share of them.
_SEEN = 0.35
# A gather of fewer live traces is not expected to show its velocities.
_FEWEST_TRACES = 12


def on_velocities(result: Result) -> Iterator[Remark]:
    search, path = result.problem.settings.velocity, result.problem.path
    used = result.problem.conditioned.velocity
    if search is None or path is None or used is None or used.floor is None:
        return
    if search.plausible:
        below = path.support[path.t0 > 2 * used.floor.time]
        is_full = result.gather.live_traces.sum() >= _FEWEST_TRACES
        if is_full and len(below) and below.mean() * used.floor.certainty < _SEEN:
            yield Remark(
                "velocity",
                "vnmo=auto sees too few primaries to be sure, and errs to the slow side, which "
                "leaves multiples; check its velocities with vout= and qc=",
            )
        return
    moves = (
        path.velocities / np.interp(path.t0, result.geometry.time.values, search.given.values) - 1
    )
    counts = path.support * (path.t0 > used.floor.time * used.floor.certainty)
    if counts @ (abs(moves) > _FAR) > _COMMON * counts.sum():
        at = (counts * abs(moves)).argmax()
        way = "faster" if moves[at] > 0 else "slower"
        yield Remark(
            "velocity",
            f"the primaries are {abs(moves[at]):.0%} {way} than vnmo= near {path.t0[at]:.3g} s, "
            "and their own velocities are used; see vout= and qc=",
        )
