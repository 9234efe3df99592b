"""The picture of qc=: the worst gathers and a typical one, and then the whole line."""

import io
from typing import TYPE_CHECKING

import numpy as np
from numpy import ndarray

from ..formats.sinks import write_whole
from ..geometry import Axis
from ..geometry.gather import name_of
from .drawing import Labels, clip_level, clip_to_show, display_gain, draw_example, draw_section
from .record import Entry, Review

if TYPE_CHECKING:
    from matplotlib.axes import Axes
    from matplotlib.figure import SubFigure

# In inches: the width of one gather, and the heights of a row of them and of the line's part.
_WIDTH, _HEIGHT, _LINE_HEIGHT = 3.75, 4.4, 10.0
# Number of peaks of a curve that are labelled.
_PEAKS = 3
# Minimum distance between them, as a share of the line.
_PEAKS_APART = 0.08


def draw_review(path: str, review: Review, count: int | None) -> None:
    """Draw the review of a run that has `count` gathers in all, if that is known."""
    from matplotlib.figure import Figure

    examples, entries, labels = review.examples, review.entries, review.labels
    resumed = f", resumed: {review.count} of {count} gathers" if review.count < (count or 0) else ""
    is_line, columns = len(entries) > 1, 4 + any(one.example.scan for _, one in examples)
    heights = [_HEIGHT * len(examples), _LINE_HEIGHT] if is_line else [1.5 * _HEIGHT]
    figure = Figure(figsize=(_WIDTH * columns, sum(heights)), layout="constrained")
    figure.suptitle(labels.title + resumed, parse_math=False)
    parts = figure.subfigures(len(heights), height_ratios=heights, squeeze=False)[:, 0]
    grid = parts[0].subplots(len(examples), columns, squeeze=False)
    for row, (reason, (entry, example)) in zip(grid, examples, strict=True):
        caption = f", {'leakage' if labels.separates else 'misfit'} {entry.harm:.0%}"
        draw_example(list(row), example, f": {reason}{caption}" if is_line else caption, labels)
    if is_line:
        _draw_line(parts[1], entries, examples[0][1].example.gather.time, labels)
    for axes in figure.axes:
        # Labels come from the input's header, and are no formulas.
        for text in (axes.title, axes.xaxis.label, axes.yaxis.label):
            text.set_parse_math(False)
        # Slownesses written out in full would run into each other.
        axes.ticklabel_format(scilimits=(-3, 7), useOffset=False)
    picture = io.BytesIO()
    figure.savefig(picture, format=path[-3:].lower(), dpi=100)
    write_whole(path, picture.getvalue())


def _draw_line(figure: "SubFigure", entries: list[Entry], time: Axis, labels: Labels) -> None:
    """Draw the stacks and the velocities, and under them the curves."""
    grid = figure.subplots(4, 2, sharex=True, height_ratios=[3, 3, 1, 1])
    places, name = _along_the_line(entries)
    stacks = np.stack([entry.stacks for entry in entries], axis=1)
    stacks = stacks * display_gain(stacks[0])
    clip = clip_level(stacks[0], 98)
    own_clip, magnified = clip_to_show(stacks[2], clip)
    titles = "input", labels.parts[0].lower(), labels.parts[1].lower() + magnified
    for axes, title, stack, level in zip(
        grid.flat, titles, stacks, (clip, clip, own_clip), strict=False
    ):
        draw_section(axes, places, time, stack, level)
        axes.set(title=f"Stack: {title}", ylabel=labels.time)
    columns = dict(
        zip(entries[0].summary._fields, np.array([e.summary for e in entries]).T, strict=True)
    )
    if (columns["start"] > time.o).any():
        grid[1, 0].plot(places, columns["start"], "r-", linewidth=1, label="Start of the removal")
        grid[1, 0].legend(loc="upper right")
    _draw_velocities(figure, grid[1, 1], entries, places, time)
    curves = {
        "Leakage (%)": 100 * columns["leakage"],
        "Removed\nenergy (%)": 100 * columns["removed"],
    }
    curves |= {
        "Misfit (%)": 100 * columns["misfit"],
        "Trim, rms\n(samples)": columns["trim"] / time.d,
    }
    for axes, (label, values) in zip(grid[2:].flat, curves.items(), strict=True):
        _draw_curve(axes, places, np.nan_to_num(values), [name_of(e.key) for e in entries])
        axes.set(ylabel=label)
    for axes in grid[-1]:
        axes.set(xlabel=name)


def _along_the_line(entries: list[Entry]) -> tuple[ndarray, str]:
    """Return where to draw each gather, and that axis's name: by a key that runs one way."""
    for name in entries[0].key:
        values = np.array([one.key[name] for one in entries])
        if abs(np.sign(np.diff(values)).sum()) == len(values) - 1:
            return values, name
    return np.array([one.number + 1.0 for one in entries]), "Gather"


def _draw_velocities(
    figure: "SubFigure", axes: "Axes", entries: list[Entry], places: ndarray, time: Axis
) -> None:
    if entries[0].velocity is None:
        axes.set_axis_off()
        return
    velocities = np.array([entry.velocity for entry in entries])
    image = draw_section(axes, places, time, velocities, 1.0)
    image.set(cmap="viridis", clim=(velocities.min(), velocities.max()))
    figure.colorbar(image, ax=axes, pad=0.01)
    axes.set(title="Velocities that were used")


def _draw_curve(axes: "Axes", places: ndarray, values: ndarray, names: list[str]) -> None:
    axes.plot(places, values, ".-" if len(values) < 100 else "-", linewidth=0.8)
    axes.set(ylim=(0, 1.4 * max(values.max(), 1)))
    # A peak stands out of the line by more than the lowest values lie under it.
    left = np.where(values > 2 * np.median(values) - values.min(), values, 0)
    for _ in range(_PEAKS):
        if left[at := left.argmax()] > max(values.max(), 1) / 4:
            axes.annotate(names[at], (places[at], values[at]), ha="center", va="bottom", color="r")
        left[abs(places - places[at]) < _PEAKS_APART * np.ptp(places)] = 0
