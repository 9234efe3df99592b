"""
A dispersion image, and one mode removed
========================================

Two modes of surface waves overlap in the shot, and lie apart in its image by frequency and phase
velocity. A mask on that image, above the dashed line, removes the higher mode.
"""

from typing import Any

import matplotlib.pyplot as plt
import numpy as np

import rsfradon

dt = 0.001
t, x = dt * np.arange(1000), 10 + 2.0 * np.arange(48)
hertz = np.fft.rfftfreq(len(t), dt)

source = hertz**2 * np.exp(-((hertz / 35) ** 2)) / 20
slow, fast = 160 + 240 * np.exp(-hertz / 18), 330 + 270 * np.exp(-hertz / 35)
fundamental, higher = (
    np.fft.irfft(source * np.exp(-2j * np.pi * hertz * (0.05 + x[:, None] / c)))
    for c in (slow, fast)
)
shot = fundamental + 0.6 * higher

axis: dict[str, Any] = {"offset": x, "nv": 151, "v0": 100, "dv": 4, "fmax": 100}
velocities, between = 100 + 4 * np.arange(151), (slow + fast) / 2
image = rsfradon.radonsparse(shot, dt, result="spectrum", **axis)
mask = velocities[:, None] > between
removed = rsfradon.radonsparse(shot, dt, result="noise", mask=mask, sparse="p", **axis)

left = np.std(shot - removed - fundamental) / np.std(fundamental)
print(f"The error is {-20 * np.log10(left):.0f} dB below the fundamental mode.")

figure, grid = plt.subplots(1, 4, figsize=(13, 4.5), layout="constrained")
grid[1].pcolormesh(hertz, velocities, image)
grid[1].plot(hertz, between, "w--")
grid[1].set(title="Image", xlabel="Frequency (Hz)", ylabel="Phase velocity (m/s)", xlim=(5, 80))
sections = {"Shot": shot, "Fundamental mode": shot - removed, "Removed": removed}
for axes, (title, section) in zip(grid[[0, 2, 3]], sections.items(), strict=True):
    axes.pcolormesh(x, t, section.T, cmap="gray", vmin=-1, vmax=1)
    axes.set(title=title, xlabel="Offset (m)", ylabel="Time (s)", ylim=(t[-1], 0))
plt.show()
