"""A demultiple of the gathers of earth.py, raw or corrected, scored after NMO and a mute."""

from typing import Any

import numpy as np

import rsfradon

from .. import earth
from ..earth import DT

VELOCITIES: dict[str, Any] = {"curve": "hyperbolic", "nv": 131, "v0": 1400, "dv": 12}
PARABOLAS: dict[str, Any] = {"parab": True, "x0": earth.FAR, "pcut": earth.PCUT, **earth.P_AXIS}


def figures(gather: earth.Gather, is_raw: bool, **given: Any) -> tuple[float, float]:
    data = gather.raw if is_raw else gather.data
    signal = rsfradon.radonsparse(data, DT, offset=gather.offsets, result="signal", **given)
    if is_raw:
        arrival = np.hypot(DT * np.arange(earth.NT), gather.offsets[:, None] / gather.velocity)
        signal = earth.sampled(signal, arrival) * (gather.data != 0)
    return earth.score(signal, gather), earth.kept(signal, gather)
