"""
Signing off a line
==================

A line of 32 gathers goes through with fixed picks and a fixed cut. Under a gas pocket, three of
them are 10% slower than the picks, and lose their primaries. The report's leakage finds them
without the answer, and the stack of what was removed shows it.
Refining the velocities mends them.
"""

import matplotlib.pyplot as plt
import numpy as np

import rsfradon
from rsfradon_synthetic.gathers import ricker

dt, cdps = 0.004, np.arange(101, 133)
t, x = dt * np.arange(700), np.linspace(100, 2200, 36)
random = np.random.default_rng(0)
times = np.append(0.6, np.arange(0.75, 2.7, 0.13))
velocities = 1500 + 500 * (times - 0.6)
amplitudes = np.append(1, random.choice([-1, 1], 15) * random.uniform(0.2, 0.5, 15))


def reflection(t0: float, velocity: float) -> np.ndarray:
    return ricker(t - np.hypot(t0, x[:, None] / velocity), 24)


def gather_at(cdp: int) -> np.ndarray:
    slower = np.where((114 <= cdp <= 116) & (times > 0.9), 0.9, 1)
    dipping = times + 0.002 * (cdp - 101) * (times - 0.6)
    data = 0.005 * random.standard_normal((len(x), len(t)))
    for t0, velocity, amplitude in zip(dipping, velocities * slower, amplitudes, strict=True):
        peg_leg = np.sqrt((velocity**2 * t0 + 1500**2 * 0.6) / (t0 + 0.6))
        data += amplitude * (reflection(t0, velocity) - 0.8 * reflection(t0 + 0.6, peg_leg))
    return data


line, picks = [gather_at(int(cdp)) for cdp in cdps], {"time": times, "velocity": velocities}
fixed = rsfradon.demultiple(line, dt, x, picks, "steer", keys=cdps, pcut=0.025, refine=0)
refined = rsfradon.demultiple(line, dt, x, picks, "steer", keys=cdps)
print(fixed, refined, sep="\n")
for row in np.sort(fixed.report, order="leakage")[::-1][:3]:
    print(f"cdp {row['cdp']:.0f}: {row['warnings']}")

figure, grid = plt.subplots(3, 2, figsize=(8, 8), sharex=True, height_ratios=[3, 3, 1])
for column, (name, result) in zip(
    grid.T, {"Fixed": fixed, "Refined": refined}.items(), strict=True
):
    extent = cdps[0] - 0.5, cdps[-1] + 0.5, t[-1], 0
    for axes, part, title in ((column[0], 1, "signal"), (column[1], 2, "what was removed")):
        axes.imshow(
            result.stacks[:, part].T, "gray", vmin=-0.4, vmax=0.4, extent=extent, aspect="auto"
        )
        axes.set(title=f"{name}: stack of {title}", ylabel="Time (s)")
    column[2].plot(cdps, 100 * result.report["leakage"], ".-")
    column[2].set(xlabel="cdp", ylabel="Leakage (%)", ylim=(0, 100))
figure.tight_layout()
plt.show()
