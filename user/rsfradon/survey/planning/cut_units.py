"""A cut in seconds, where p is in plain units, lies beyond every curve and removes nothing."""

import numpy as np

from ...base.errors import RadonError
from ...geometry import Gather, Geometry
from ...separation.zones import Cuts, Rule

# No axis that the program chooses has a curve that crosses so many records.
_MOST_RECORDS = 10


def refuse_cut_in_seconds(rule: Rule, gather: Gather, user_geometry: Geometry) -> None:
    """Refuse a cut that is a likely moveout in seconds, and an absurd one as it stands."""
    if not isinstance(rule, Cuts) or rule.by_velocity or not user_geometry.curve.family.invariant:
        return
    record = user_geometry.time.n * user_geometry.time.d
    x = user_geometry.offsets[gather.samples.any(axis=1)]
    span = float(np.ptp(user_geometry.curve.g(x))) if len(x) else 0.0
    for name, cut in (("pcut", rule.high), ("plow", rule.low)):
        size = 0.0 if cut is None else float(abs(cut.values).max())
        if cut is not None and size < record and size * span > _MOST_RECORDS * record:
            raise RadonError(
                f"without x0=, {name}={cut.values[abs(cut.values).argmax()]:g} is a moveout of "
                f"{size * span:.3g} s across the gather; if it is the moveout at the far "
                f"offset, give x0={abs(x).max():g}"
            )
