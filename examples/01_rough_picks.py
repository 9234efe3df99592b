"""
A demultiple from rough picks
=============================

A raw marine gather goes in, with three velocity picks that are 5% too fast. They are refined on
the gather, the multiples are modelled after NMO, and the primaries come back raw. Nothing that
follows the primaries' moveout should be among what was removed.
"""

import matplotlib.pyplot as plt
import numpy as np

import rsfradon
from rsfradon_synthetic.gathers import ricker

dt = 0.004
t, x = dt * np.arange(900), np.linspace(150, 2600, 60)
random = np.random.default_rng(0)


def reflection(t0: float, velocity: float) -> np.ndarray:
    return ricker(t - np.hypot(t0, x[:, None] / velocity), 22)


# The sea floor lies at 0.8 s. Each reflector has a peg-leg multiple for each bounce in the water.
times = np.append(0.8, np.arange(1.0, 3.4, 0.17))
velocities = 1500 + 450 * (times - 0.8)
amplitudes = np.append(1, random.choice([-1, 1], 15) * random.uniform(0.2, 0.4, 15))
primaries, multiples = np.zeros((2, len(x), len(t)))
for t0, velocity, amplitude in zip(times, velocities, amplitudes, strict=True):
    primaries += amplitude * reflection(t0, velocity)
    for bounces in (1, 2, 3):
        late = t0 + 0.8 * bounces
        rms = np.sqrt((velocity**2 * t0 + 1500**2 * 0.8 * bounces) / late)
        multiples += amplitude * (-0.6) ** bounces * reflection(late, rms)
gather = primaries + multiples + 0.005 * random.standard_normal(primaries.shape)

picks = {"time": [0.8, 2.0, 3.4], "velocity": 1.05 * np.array([1500, 2040, 2670])}
# A gather from a file needs only the picks: demultiple(read_gathers("line.sgy"), velocity=picks).
result = rsfradon.demultiple(gather, dt, x, velocity=picks)
print(result)

left = np.std(result.signal - primaries) / np.std(multiples)
print(f"The error is {-20 * np.log10(left):.0f} dB below the multiples.")
result.plot()
plt.show()
