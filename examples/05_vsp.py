"""
Upgoing waves of a VSP
======================

In a well, downgoing waves come later with depth, and upgoing waves earlier. They lie on opposite
sides of p = 0, so half of the panel predicts the downgoing ones, which are then subtracted.
"""

from dataclasses import replace

import matplotlib.pyplot as plt
import numpy as np

import rsfradon
from rsfradon_synthetic.gathers import ricker

dt = 0.002
t, depth = dt * np.arange(600), np.linspace(500, 1400, 61)
one_way = depth[:, None] / 2600 - 2e-8 * depth[:, None] ** 2


def arrival(times: np.ndarray) -> np.ndarray:
    return ricker(t - times, 35)


down = sum(size * arrival(one_way + lag) for lag, size in [(0, 1), (0.13, -0.5), (0.31, 0.3)])
up = sum(size * arrival(t0 - one_way) for t0, size in [(1.02, 0.2), (1.13, -0.15), (1.3, 0.15)])
vsp = np.asarray(down + up)

panel = rsfradon.transform(vsp, dt, depth - depth.mean(), p=np.linspace(-6e-4, 6e-4, 161))
removed = replace(panel, values=panel.values * (panel.p[:, None] > 0)).inverse()

left = np.std(vsp - removed - up) / np.std(up)
print(f"The error is {-20 * np.log10(left):.0f} dB below the upgoing waves.")

sections = {"VSP": vsp, "Upgoing": vsp - removed, "Removed": removed}
figure, grid = plt.subplots(1, len(sections), figsize=(11, 5), sharey=True, layout="constrained")
for axes, (title, section) in zip(grid, sections.items(), strict=True):
    axes.pcolormesh(depth, t, section.T, cmap="gray", vmin=-0.3, vmax=0.3)
    axes.set(title=title, xlabel="Depth (m)")
grid[0].set(ylabel="Time (s)", ylim=(t[-1], 0))
plt.show()
