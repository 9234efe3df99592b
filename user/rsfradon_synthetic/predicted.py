"""The surface multiples of marine_line.py, as SRME predicts them from the data alone.

The model has the usual errors: the wavelet is squared, the scale is arbitrary, higher orders are
too strong, and the offsets under 150 m are extrapolated. It takes about twenty seconds.
"""

import numpy as np

from . import marine_line as line

T = np.arange(line.NT) * line.DT
SHOTS, GAP = np.arange(line.BINS // 2), 6  # the gap is in stations of 25 m
BEHIND, TAPER, PADDED, BINS = 40, 20, 2048, 500


def with_near_offsets(records: np.ndarray, velocity: np.ndarray) -> np.ndarray:
    """Shots from zero offset on. The new traces are the nearest one, moved to their offsets."""
    grid, near = np.arange(8 * line.NT) * line.DT / 8, []
    for station in range(GAP):
        t0 = np.sqrt(np.maximum(T**2 - (25 * station / velocity) ** 2, 0))
        nearest = records[(SHOTS + int((station - GAP) / 2)) % len(SHOTS), 0]
        fine = 8 * np.fft.irfft(np.fft.rfft(nearest, 2 * line.NT), 16 * line.NT)[:, : len(grid)]
        near.append([np.interp(np.hypot(t0, 25 * GAP / velocity), grid, one) for one in fine])
    return np.concatenate([np.swapaxes(near, 0, 1), records], axis=1)


def surface_multiples(records: np.ndarray, velocity: np.ndarray) -> np.ndarray:
    """Each trace is a sum over bounce points, of the trace to that point and the trace from it."""
    ahead = with_near_offsets(records / (T**1.5 + 1e-3) * (T > 0.5), velocity)
    ahead = np.fft.rfft(ahead, PADDED)[..., :BINS].astype("c8")
    last = ahead.shape[1] - 1
    behind = [ahead[(SHOTS - station) % len(SHOTS), station] for station in range(last, 0, -1)]
    split = np.concatenate([np.stack(behind, axis=1), ahead], axis=1)
    sums = np.zeros((*records.shape[:2], BINS), "c8")
    for bounce in range(-BEHIND, last + 1):
        legs = np.arange(GAP, last + 1) - bounce
        is_recorded = legs <= last
        legs = legs[is_recorded]
        weights = np.clip((legs + BEHIND + 1) / TAPER, 0, 1) * min(1, (bounce + BEHIND + 1) / TAPER)
        second = split[(SHOTS + bounce) % len(SHOTS)][:, legs + last]
        sums[:, is_recorded] += (
            split[:, bounce + last, None] * second * weights[:, None].astype("f4")
        )
    return -np.fft.irfft(sums, PADDED)[..., : line.NT] * T**1.5


def make(name: str, seed: int = 0) -> np.ndarray:
    """The model, shaped like the line's `raw`. It is made from the records without their noise."""
    case = line.CASES[name]
    velocity, records = line.survey(case.rugged, seed)
    bins, step = np.arange(line.GATHERS)[:, None], 2 * case.shot_step
    channel = bins % step + step * np.arange(len(line.OFFSETS) // step)
    model = surface_multiples(records[0], velocity)[(bins - channel) // 2 % len(SHOTS), channel]
    return (model / model.std()).astype("f4")
