"""
Ground roll
===========

Slow, dispersive surface waves cover the reflections of a split-spread shot. Its 20 m groups alias
them, and each geophone has a gain and a static of its own. The waves are fitted with lines from the
source, and all that is slower than 1200 m/s is subtracted. ``radonsparse`` is the
program ``sfradonsparse``, and has all its parameters.
"""

import matplotlib.pyplot as plt
import numpy as np

import rsfradon

dt = 0.004
t, x = dt * np.arange(600), np.linspace(-950, 950, 96)
rng = np.random.default_rng(0)
gains, statics = rng.lognormal(0, 0.15, (len(x), 1)), rng.normal(0, 0.002, (len(x), 1))

reflections = np.zeros((len(x), len(t)))
for t0, velocity in [(0.35, 1900), (0.6, 2200), (0.85, 2500), (1.15, 2900), (1.7, 3200)]:
    phase = (np.pi * 30 * (t - statics - np.hypot(t0, x[:, None] / velocity))) ** 2
    reflections += gains * (1 - 2 * phase) * np.exp(-phase)

hertz = np.fft.rfftfreq(4 * len(t), dt)
phase_velocity = 380 + 350 * np.exp(-hertz / 10)
delays = 0.1 + statics + abs(x[:, None]) / phase_velocity
spectra = hertz**2 * np.exp(-((hertz / 12) ** 2) - 2j * np.pi * hertz * delays)
ground_roll = gains * np.fft.irfft(spectra)[:, : len(t)]
shot = reflections + 20 * ground_roll / abs(ground_roll).max()

signal = rsfradon.radonsparse(shot, dt, offset=x, curve="abs", vcut=1200, result="signal")

left = np.std(signal - reflections) / np.std(shot - reflections)
print(f"The error is {-20 * np.log10(left):.0f} dB below the ground roll.")

sections = {"Shot": shot, "Reflections": signal, "Removed": shot - signal}
figure, grid = plt.subplots(1, len(sections), figsize=(11, 5), sharey=True, layout="constrained")
for axes, (title, section) in zip(grid, sections.items(), strict=True):
    axes.pcolormesh(x, t, section.T, cmap="gray", vmin=-1.5, vmax=1.5)
    axes.set(title=title, xlabel="Offset (m)")
grid[0].set(ylabel="Time (s)", ylim=(t[-1], 0))
plt.show()
