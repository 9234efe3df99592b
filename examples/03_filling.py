"""
Filling in missing traces
=========================

A third of the traces are dead, and so is a gap of five. The panel of the others predicts them,
although the steepest events are aliased. The last section shows what the filled gather still lacks.
"""

import matplotlib.pyplot as plt
import numpy as np

import rsfradon
from rsfradon_synthetic.gathers import ricker

dt = 0.004
t, x = dt * np.arange(400), np.linspace(100, 3000, 60)
random = np.random.default_rng(1)

whole = 0.02 * random.standard_normal((len(x), len(t)))
for tau in np.arange(0.2, 1.3, 0.09):
    arrival = tau + random.uniform(0, 0.35) * (x[:, None] / x[-1]) ** 2
    whole += random.choice([-1, 1]) * random.uniform(0.4, 1) * ricker(t - arrival, 25)
is_dead = random.random(len(x)) < 1 / 3
is_dead[30:35] = True
gather = np.where(is_dead[:, None], 0, whole)

filled = rsfradon.interpolate(gather, dt, x)

left = np.std((filled - whole)[is_dead]) / np.std(whole[is_dead])
print(f"The error is {-20 * np.log10(left):.0f} dB below the missing traces.")

sections = {"Recorded": gather, "Filled": filled, "Error": whole - filled}
figure, grid = plt.subplots(1, len(sections), figsize=(11, 5), sharey=True, layout="constrained")
for axes, (title, section) in zip(grid, sections.items(), strict=True):
    axes.pcolormesh(x, t, section.T, cmap="gray", vmin=-1, vmax=1)
    axes.set(title=title, xlabel="Offset (m)")
grid[0].set(ylabel="Time (s)", ylim=(t[-1], 0))
plt.show()
