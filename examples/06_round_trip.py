"""
To tau-p and back
=================

Hyperbolas become ellipses in the tau-p panel. The panel brings its own axes, so it can be drawn
and inverted with nothing else. The last section shows what the round trip has lost, at the same
clip as the gather.
"""

import matplotlib.pyplot as plt
import numpy as np

import rsfradon
from rsfradon_synthetic.gathers import ricker

dt = 0.004
t, x = dt * np.arange(450), 12.5 * np.arange(100)

gather = np.zeros((len(x), len(t)))
for t0, velocity in [(0.4, 1500), (0.7, 1800), (1.0, 2100), (1.35, 2500)]:
    gather += ricker(t - np.hypot(t0, x[:, None] / velocity), 20)

panel = rsfradon.transform(gather, dt, x, p=np.linspace(-1e-4, 7e-4, 161))
lost = gather - panel.inverse()
print(f"The error is {-20 * np.log10(np.std(lost) / np.std(gather)):.0f} dB below the gather.")

figure, grid = plt.subplots(1, 3, figsize=(11, 5), sharey=True, layout="constrained")
clip = np.percentile(abs(panel.values), 99.7)
grid[0].pcolormesh(x, t, gather.T, cmap="gray", vmin=-1, vmax=1)
grid[1].pcolormesh(1000 * panel.p, panel.tau, panel.values.T, cmap="gray", vmin=-clip, vmax=clip)
grid[2].pcolormesh(x, t, lost.T, cmap="gray", vmin=-1, vmax=1)
grid[0].set(title="Gather", xlabel="Offset (m)", ylabel="Time (s)", ylim=(t[-1], 0))
grid[1].set(title="Panel", xlabel="Slowness (s/km)")
grid[2].set(title="Lost", xlabel="Offset (m)")
plt.show()
