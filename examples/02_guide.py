"""
A guide from SRME
=================

A multiple that is as flat as the primaries cannot be told by its moveout. A rough model of the
multiples, with the wrong scale, wavelet and timing, is enough to remove it too. Look at the flat
events at 1.1 s and 1.5 s.
"""

import matplotlib.pyplot as plt
import numpy as np

import rsfradon
from rsfradon_synthetic.gathers import ricker

dt = 0.004
t, x = dt * np.arange(500), np.linspace(100, 2500, 50)


def events(rows: list[tuple[float, float, float]], hertz: float = 25) -> np.ndarray:
    """Each row is an intercept, a moveout at the far offset and an amplitude."""
    tau, moveout, amplitude = np.array(rows).T[..., None, None]
    return np.sum(amplitude * ricker(t - tau - moveout * (x[:, None] / x[-1]) ** 2, hertz), axis=0)


primaries = events([(0.4, 0, 1), (0.65, 0, -0.6), (0.95, 0, 0.5), (1.33, 0, -0.5), (1.8, 0, 0.4)])
multiples = [(0.8, 0.2, -0.7), (1.1, 0.01, 0.5), (1.2, 0.3, 0.5), (1.5, 0.0, -0.5)]
gather = primaries + events(multiples)
gather += 0.01 * np.random.default_rng(0).standard_normal(gather.shape)
guide = -40 * events([(tau + 0.004, moveout, size) for tau, moveout, size in multiples], hertz=21)

plain = rsfradon.demultiple(gather, dt, x)
guided = rsfradon.demultiple(gather, dt, x, guide=guide)

for name, result in {"Without the guide": plain, "With it": guided}.items():
    left = np.std(result.signal - primaries) / np.std(events(multiples))
    print(f"{name}, the error is {-20 * np.log10(left):.0f} dB below the multiples.")
guided.plot()
plt.show()
