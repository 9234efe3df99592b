"""
Ground roll
===========

Slow, dispersive surface waves cover the reflections of a split-spread shot. Its groups alias
them, and each geophone has a gain and a static of its own. The waves are fitted with lines from the
source, and all that is slower than 1000 m/s is subtracted. ``radonsparse`` is the
program ``sfradonsparse``, and has all its parameters.
"""

import matplotlib.pyplot as plt
import numpy as np

import rsfradon
from rsfradon_synthetic import land

shot = land.make("usual", seed=0)
x, t = shot.offsets, land.T

signal = rsfradon.radonsparse(shot.raw, land.DT, offset=x, curve="abs", vcut=1000, result="signal")

before, after = land.score(shot.raw, shot), land.score(signal, shot)
print(f"Inside the cone, the SNR goes from {before:.0f} dB to {after:.0f} dB.")

sections = {"Shot": shot.raw, "Reflections": signal, "Removed": shot.raw - signal}
clip = np.percentile(abs(signal * t), 99)
figure, grid = plt.subplots(1, len(sections), figsize=(11, 5), sharey=True, layout="constrained")
for axes, (title, section) in zip(grid, sections.items(), strict=True):
    axes.pcolormesh(x, t, (section * t).T, cmap="gray", vmin=-clip, vmax=clip)
    axes.set(title=title, xlabel="Offset (m)")
grid[0].set(ylabel="Time (s)", ylim=(t[-1], 0))
plt.show()
