"""
The operator under a PyLops solver
==================================

``rsfradon.Radon`` is a SciPy ``LinearOperator``, so any solver can use it. Here PyLops's FISTA
finds a sparse panel, and the rows beyond 0.05 s of moveout predict the multiples.
"""

import matplotlib.pyplot as plt
import numpy as np
import pylops
from pylops.optimization.sparsity import fista

import rsfradon
from rsfradon_synthetic.gathers import ricker

dt = 0.004
t, x = dt * np.arange(300), np.linspace(100, 2000, 40)


def event(tau: float, moveout: float) -> np.ndarray:
    return ricker(t - tau - moveout * (x[:, None] / x[-1]) ** 2, 25)


primaries = event(0.3, 0) - 0.7 * event(0.55, 0) + 0.6 * event(0.85, 0)
gather = primaries - 0.8 * event(0.45, 0.15) + 0.7 * event(0.7, 0.25)

radon = rsfradon.Radon(
    len(t), dt, x, curve="parabolic", x0=x[-1], np=81, p0=-0.05, dp=0.005, aa=False
)
operator = pylops.aslinearoperator(radon)
# The step is one over the largest eigenvalue of L'L, which is at most the traces times the slopes.
step = 1 / (len(x) * len(radon.p))
panel = fista(operator, gather.ravel(), niter=300, eps=1.0, alpha=step)[0].reshape(radon.dims)
removed = (radon @ (panel * (radon.p[:, None] > 0.05)).ravel()).reshape(radon.dimsd)

left = np.std(gather - removed - primaries) / np.std(gather - primaries)
print(f"The error is {-20 * np.log10(left):.0f} dB below the multiples.")

sections = {"Input": gather, "Primaries": gather - removed, "Removed": removed}
figure, grid = plt.subplots(1, len(sections), figsize=(11, 5), sharey=True, layout="constrained")
for axes, (title, section) in zip(grid, sections.items(), strict=True):
    axes.pcolormesh(x, t, section.T, cmap="gray", vmin=-1, vmax=1)
    axes.set(title=title, xlabel="Offset (m)")
grid[0].set(ylabel="Time (s)", ylim=(t[-1], 0))
plt.show()
