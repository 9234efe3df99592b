"""Pictures to judge a separation by."""

from typing import NamedTuple

import numpy as np
from numpy import ndarray

from ..base.errors import RadonError
from ..geometry import Axis


class Example(NamedTuple):
    data: ndarray
    noise: ndarray
    panel: ndarray
    zone: ndarray
    offsets: ndarray
    time: Axis
    p: Axis


def draw_example(example: Example, path: str) -> None:
    try:
        from matplotlib.figure import Figure
    except ImportError:
        raise RadonError("drawing needs matplotlib: install rsfradon's plot extra") from None
    data, noise, panel, zone, x, time, p = example
    figure = Figure(figsize=(13, 6), layout="constrained")
    axes, t = figure.subplots(1, 4, sharey=True), time.values
    order, clip = np.argsort(x, kind="stable"), np.percentile(abs(data), 99) or 1.0
    gathers = {0: ("Input", data), 2: ("Primaries", data - noise), 3: ("Multiples", noise)}
    for place, (title, gather) in gathers.items():
        axes[place].pcolormesh(x[order], t, gather[order].T, cmap="gray", vmin=-clip, vmax=clip)
        axes[place].set(title=title, xlabel="Offset")
    clip = np.percentile(abs(panel), 99.8) or 1.0
    axes[1].pcolormesh(p.values, t, panel.T, cmap="gray", vmin=-clip, vmax=clip)
    if np.ptp(zone) > 0:
        axes[1].contour(p.values, t, zone.T, [0.5], colors="red", linewidths=1)
    axes[1].set(title="Radon panel", xlabel="p")
    axes[0].set(ylabel="Time (s)", ylim=(t[-1], t[0]))
    figure.savefig(path, dpi=100)
