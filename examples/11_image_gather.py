"""
An image gather
===============

After depth migration the primaries are flat, and the multiples curve downwards. The program finds
the primaries and cuts beside them, so it needs neither an axis nor a cut. The primaries keep their
change of amplitude with offset.
"""

import matplotlib.pyplot as plt
import numpy as np

import rsfradon
from rsfradon_synthetic.experiments.recipes import image_gather

gather = image_gather(seed=0)
depth = gather.step * np.arange(gather.data.shape[1])

signal = rsfradon.radonsparse(
    gather.data, gather.step, offset=gather.x, parab=True, pcut="auto", result="signal"
)

left = np.std(signal - gather.wanted) / np.std(gather.data - gather.wanted)
print(f"The error is {-20 * np.log10(left):.0f} dB below the multiples.")

sections = {"Image gather": gather.data, "Primaries": signal, "Removed": gather.data - signal}
figure, grid = plt.subplots(1, len(sections), figsize=(11, 5), sharey=True, layout="constrained")
for axes, (title, section) in zip(grid, sections.items(), strict=True):
    axes.pcolormesh(gather.x, depth, section.T, cmap="gray", vmin=-1.5, vmax=1.5)
    axes.set(title=title, xlabel="Offset (m)")
grid[0].set(ylabel="Depth (m)", ylim=(depth[-1], 0))
plt.show()
