"""
Deconvolution in tau-p
======================

In shallow water, multiples have nearly the moveout of their primaries, so no cut parts them. Nor
are they periodic along a trace, except at zero offset. In the tau-p domain they are periodic at
every slowness, and a gapped deconvolution predicts them.

Least squares suits this job, since its panel is linear in the data and keeps the ratios between
a primary and its multiples. The sparse methods need not keep them.
"""

import matplotlib.pyplot as plt
import numpy as np
from scipy.linalg import solve_toeplitz
from scipy.signal import correlate, lfilter

import rsfradon
from rsfradon_synthetic.gathers import ricker

dt = 0.004
t, x = dt * np.arange(600), 12.5 * np.arange(96)
# Each layer has a two-way time, a velocity and the reflection coefficient of its base.
water_time, water_velocity, sea_floor = 0.16, 1500.0, 0.45
layers = [(0.34, 1800, 0.3), (0.27, 2100, -0.25), (0.37, 2500, 0.3), (0.3, 2900, 0.25)]


def arrival(times: list[float], velocities: list[float]) -> np.ndarray:
    """Trace rays through flat layers, and return a wavelet that spreads as from a line source."""
    v = np.array(velocities)[:, None]
    p = np.linspace(0, 0.9999 / v.max(), 2000)
    paths = np.array(times)[:, None] / np.sqrt(1 - (p * v) ** 2)
    travel = np.interp(x, (paths * p * v**2).sum(axis=0), paths.sum(axis=0))[:, None]
    return ricker(t - travel, 25) / np.sqrt(travel)


def reflections(bounces: int) -> np.ndarray:
    """Return the reflections that have made this many extra trips through the water."""
    gather = np.zeros((len(x), len(t)))
    for deepest, (_, _, coefficient) in enumerate(layers, 1):
        times, velocities, _ = zip(*layers[:deepest], strict=True)
        ray = arrival([(bounces + 1) * water_time, *times], [water_velocity, *velocities])
        gather += (bounces + 1) * (-sea_floor) ** bounces * coefficient * ray
    return gather


def deconvolved(trace: np.ndarray, period: float) -> np.ndarray:
    """Subtract what is predictable from one and two periods before."""
    gap, length = round(0.7 * period / dt), round(1.6 * period / dt)
    lags = correlate(trace, trace)[len(trace) - 1 :]
    whitened = lags[:length] + np.eye(length)[0] * 0.001 * lags[0]
    prediction = solve_toeplitz(whitened, lags[gap : gap + length])
    return lfilter(np.concatenate([np.zeros(gap), prediction]), 1, -trace) + trace


primaries = reflections(0)
shot = np.sum([reflections(bounces) for bounces in range(12)], axis=0)

panel = rsfradon.transform(shot, dt, x, method="least_squares")
# The period of the water layer shortens with slowness.
periods = water_time * np.sqrt(np.maximum(1 - (water_velocity * panel.p) ** 2, 0.1))
for trace, period in zip(panel.values, periods, strict=True):
    trace[:] = deconvolved(trace, period)
result = panel.inverse()

gain = 20 * np.log10(np.std(shot - primaries) / np.std(result - primaries))
print(f"The error is {gain:.0f} dB below the multiples.")

figure, axes = plt.subplots(1, 3, sharey=True, figsize=(10, 5), layout="constrained")
pictures = {"Shot": shot, "Deconvolved in tau-p": result, "Removed": shot - result}
for axis, (title, gather) in zip(axes, pictures.items(), strict=True):
    extent = x[0], x[-1], t[-1], t[0]
    axis.imshow(gather.T, cmap="gray", vmin=-0.3, vmax=0.3, aspect="auto", extent=extent)
    axis.set(title=title, xlabel="Offset (m)")
axes[0].set_ylabel("Time (s)")
plt.show()
