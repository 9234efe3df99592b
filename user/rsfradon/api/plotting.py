"""The pictures of the library's results."""

from collections.abc import Mapping
from typing import TYPE_CHECKING

import numpy as np
from numpy import ndarray

from ..base.errors import RadonError
from ..geometry import Axis
from ..review.drawing import clip_level, draw_section, require_matplotlib

if TYPE_CHECKING:
    from matplotlib.figure import Figure

# The size of one section, in inches.
_WIDTH, _HEIGHT = 3.6, 5.4


def chosen(values: ndarray, gather: int, axes: int) -> ndarray:
    """Return one gather of an array that may hold a line. A gather has this number of `axes`."""
    line = values if values.dtype == object else values.reshape(-1, *values.shape[-axes:])
    if not -len(line) <= gather < len(line):
        raise RadonError(f"gather={gather}: the gathers run from 0 to {len(line) - 1}")
    return np.asarray(line[gather])


def side_by_side(
    sections: Mapping[str, ndarray],
    across: ndarray,
    times: ndarray,
    labels: tuple[str, str] = ("Offset", "Time (s)"),
    percentile: float = 98,
) -> "Figure":
    """Draw sections under their titles, all clipped at this `percentile` of the first."""
    require_matplotlib()
    from matplotlib import pyplot

    size = _WIDTH * (len(sections) + 0.3), _HEIGHT
    figure, grid = pyplot.subplots(
        1, len(sections), figsize=size, sharey=True, squeeze=False, layout="constrained"
    )
    order, time = np.argsort(across, kind="stable"), Axis(len(times), times[0], times[1] - times[0])
    clip = clip_level(next(iter(sections.values())), percentile)
    for axes, (title, section) in zip(grid[0], sections.items(), strict=True):
        draw_section(axes, across[order], time, section[order], clip)
        axes.set(title=title, xlabel=labels[0])
        axes.ticklabel_format(scilimits=(-3, 6))
    grid[0, 0].set(ylabel=labels[1])
    return figure
