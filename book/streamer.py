"""The book's synthetic streamer line, from rsfradon_synthetic, as actions for SCons."""

import csv
from typing import Any

import numpy as np
import segyio

from rsfradon_synthetic import marine_line, predicted


def write_line(target: Any, source: Any, env: Any) -> None:
    """Write the raw line of the case that `source` holds, its truth, its velocities, and picks.

    The picks are five, and 5% too fast.
    """
    line = marine_line.make(source[0].read())
    for path, gathers in zip(target, (line.raw, line.raw_wanted), strict=False):
        _write_segy(str(path), gathers, line.offsets, marine_line.DT)
    picks = np.c_[marine_line.DT * np.arange(marine_line.NT), line.velocity]
    np.savetxt(str(target[2]), picks, "%.3f", header="time velocity", comments="")
    rough = picks[100::200] * (1, 1.05)
    np.savetxt(str(target[3]), rough, "%g", header="time velocity", comments="")


def write_slipped_picks(target: Any, source: Any, env: Any) -> None:
    """Write the velocities of `source` by cdp, 12% too fast at the cdps 30, 31 and 70."""
    picks = np.loadtxt(str(source[0]), skiprows=1)[::25]
    factors = {29: 1, 30: 1.12, 31: 1.12, 32: 1, 69: 1, 70: 1.12, 71: 1}
    rows = [(cdp, time, factor * speed) for cdp, factor in factors.items() for time, speed in picks]
    np.savetxt(str(target[0]), rows, "%g", header="cdp time velocity", comments="")


def worst_cdps(report: str, count: int) -> str:
    """The cdps of the highest leakage in a report, each with that leakage."""
    with open(report) as file:
        rows = sorted(csv.DictReader(file), key=lambda row: -float(row["leakage"]))
    return ", ".join(rf"{row['cdp']} ({100 * float(row['leakage']):.0f}\%)" for row in rows[:count])


def write_prediction(target: Any, source: Any, env: Any) -> None:
    """Write the line's surface multiples, as SRME predicts them from the data alone."""
    case = source[0].read()
    offsets = marine_line.make(case).offsets
    _write_segy(str(target[0]), predicted.make(case), offsets, marine_line.DT)


def write_gather(target: Any, source: Any, env: Any) -> None:
    """Write one corrected gather of the line at full fold, as SU."""
    line = marine_line.make("fold60")
    marine_line.write_su(target[0].abspath, line.data[40:41], line.offsets[40:41])


def _write_segy(path: str, gathers: np.ndarray, offsets: np.ndarray, dt: float) -> None:
    spec, samples = segyio.spec(), gathers.shape[2]
    spec.format, spec.samples, spec.tracecount = 1, 1e3 * dt * np.arange(samples), offsets.size
    with segyio.create(path, spec) as file:
        for at, ((cdp, channel), offset) in enumerate(np.ndenumerate(offsets)):
            keys = {"cdp": cdp + 1, "offset": round(offset), "ns": samples, "dt": round(1e6 * dt)}
            file.header[at] = {getattr(segyio.su, key): value for key, value in keys.items()}
            file.trace[at] = gathers[cdp, channel].astype(np.float32)
