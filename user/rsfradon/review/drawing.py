"""The picture of qc=: gathers, stacks and figures to judge a run by."""

import io
import os
from collections.abc import Mapping
from importlib.util import find_spec
from typing import TYPE_CHECKING, Literal, NamedTuple

import numpy as np
from numpy import ndarray

from ..base.errors import RadonError
from ..formats.sinks import is_stream, write_whole
from ..geometry import Axis, Gather

if TYPE_CHECKING:
    from matplotlib.axes import Axes


class Picture(NamedTuple):
    """A picture shows a panel, a map of its energy over p and its third axis, or its spectrum.

    `values` and `zone` have a row for each of `p`, and run along the axis `down`.
    """

    kind: Literal["panel", "map", "spectrum"]
    values: ndarray
    zone: ndarray | None
    p: ndarray
    down: Axis


class Scan(NamedTuple):
    """`semblance` is at the times `t0` and the velocities `tried`, and both are (t0, tried).

    `curves` are velocities at those times, by their label.
    """

    t0: ndarray
    tried: ndarray
    semblance: ndarray
    curves: Mapping[str, ndarray]


class Example(NamedTuple):
    """An example is one gather as qc= draws it.

    Without a rejected zone, `noise` is what the fit leaves.
    """

    gather: Gather
    noise: ndarray
    picture: Picture
    scan: Scan | None = None


class Figures(NamedTuple):
    number: int
    misfit: float
    removed: float
    distrusted: int
    key: tuple[float, ...]


class Labels(NamedTuple):
    title: str
    time: str
    offset: str
    p: str
    third: str
    p_scale: float
    seconds_per_unit: float
    separates: bool
    keys: tuple[str, ...]


def check_picture(path: str) -> None:
    """Refuse a picture that cannot be drawn, before a run is spent on it."""
    if not path.lower().endswith((".png", ".pdf")):
        raise RadonError(f"qc={path}: the name must end in .png or .pdf")
    written = path if is_stream(path) else os.path.dirname(os.path.realpath(path))
    if not os.access(written, os.W_OK) or os.path.isdir(path):
        raise RadonError(f"cannot write qc={path}")
    require_matplotlib()


def require_matplotlib() -> None:
    if not find_spec("matplotlib"):
        raise RadonError("drawing needs matplotlib: install rsfradon's plot extra")


def draw_review(
    path: str,
    examples: list[Example],
    stacks: Mapping[int, ndarray],
    figures: list[Figures],
    labels: Labels,
) -> None:
    """Draw the picture of qc=. `stacks` holds the input's and the noise's, (2, nt), by gather."""
    from matplotlib.figure import Figure

    rows = len(examples) + (len(figures) > 1)
    columns = 4 + any(example.scan for example in examples)
    figure = Figure(
        figsize=(3.75 * columns, 6.5 if rows == 1 else 4.4 * rows), layout="constrained"
    )
    figure.suptitle(labels.title, parse_math=False)
    grid = figure.add_gridspec(rows, columns)
    names = ("Signal", "Noise") if labels.separates else ("Fit", "Residual")
    for row, example in enumerate(examples):
        _draw_gather([figure.add_subplot(grid[row, i]) for i in range(4)], example, names, labels)
        if example.scan:
            _draw_scan(figure.add_subplot(grid[row, 4]), example.scan, example.gather.time)
    if len(figures) > 1:
        numbers, (across, name) = np.array(sorted(stacks)), _along_the_line(sorted(figures), labels)
        before, removed = np.stack([stacks[number] for number in numbers], axis=1)
        sections = {"Stack before": before, "Stack after": before - removed}
        sections["Stack of what was removed"] = removed
        time, clip = examples[0].gather.time, clip_level(before, 98)
        for i, (title, section) in enumerate(sections.items()):
            axes = figure.add_subplot(grid[-1, i])
            draw_section(
                axes, np.array([across[number] for number in numbers]), time, section, clip
            )
            axes.set(title=title, xlabel=name, ylabel=labels.time)
        _draw_figures(
            np.ravel(grid[-1, 3:].subgridspec(3, 1).subplots(sharex=True, squeeze=False)),
            figures,
            across,
            name,
        )
    picture = io.BytesIO()
    for axes in figure.axes:
        # Slownesses written out in full would run into each other.
        axes.ticklabel_format(scilimits=(-3, 6))
    figure.savefig(picture, format=path[-3:].lower(), dpi=100)
    write_whole(path, picture.getvalue())


def _along_the_line(figures: list[Figures], labels: Labels) -> tuple[dict[int, float], str]:
    """Return where to draw each gather, and that axis's name: by a key that runs one way."""
    numbers = [one.number for one in figures]
    for name, values in zip(labels.keys, np.array([one.key for one in figures]).T, strict=True):
        if abs(np.sign(np.diff(values)).sum()) == len(values) - 1:
            return dict(zip(numbers, values.tolist(), strict=True)), name
    return {number: number + 1.0 for number in numbers}, "Gather"


def _draw_gather(
    axes: list["Axes"], example: Example, names: tuple[str, str], labels: Labels
) -> None:
    gather, noise = example.gather, example.noise
    order = np.argsort(gather.offsets, kind="stable")
    x, across = gather.offsets[order], labels.offset
    if gather.y is not None or np.median(np.diff(x, append=np.inf)) == 0:
        order, x, across = np.arange(len(x)), 1.0 + np.arange(len(x)), "Trace"
    name = ", ".join(f"{k} {v:.12g}" for k, v in zip(labels.keys, gather.key, strict=True))
    sections = {name: gather.samples, names[0]: gather.samples - noise}
    clip = clip_level(gather.samples, 98)
    sections[names[1]] = noise
    for one, (title, values) in zip(axes[:1] + axes[2:], sections.items(), strict=True):
        draw_section(one, x, gather.time, values[order], clip)
        one.set(title=title, xlabel=across)
    axes[0].set(ylabel=labels.time)
    _draw_picture(axes[1], example.picture, labels)
    if example.picture.kind == "panel":
        axes[1].set(ylim=axes[0].get_ylim())


def _draw_picture(axes: "Axes", picture: Picture, labels: Labels) -> None:
    kind, values, zone, p, down = picture
    p = p * labels.p_scale
    if kind == "spectrum":
        hertz = down.values / labels.seconds_per_unit
        axes.pcolormesh(hertz, p, values, vmin=0, vmax=1, shading="nearest", rasterized=True)
        axes.set(title="Dispersion image", xlabel="Frequency (Hz)", ylabel=labels.p)
        return
    # Curves that were added beyond a velocity axis are not drawn.
    even = np.isclose(np.gradient(p), np.median(np.diff(p)), 0.5, 0) if len(p) > 2 else slice(None)
    p, values, zone = p[even], values[even], None if zone is None else zone[even]
    if kind == "map":
        axes.pcolormesh(p, down.values, values.T, shading="nearest", rasterized=True)
        axes.set(ylabel=labels.third)
    else:
        draw_section(axes, p, down, values, clip_level(values, 99.5))
    if zone is not None and min(zone.shape) > 1 and zone.min() < 0.5 < zone.max():
        axes.contour(p, down.values, zone.T.astype(float), [0.5], colors="red", linewidths=1)
    title = "Panel" if kind == "panel" else "Panel's rms over tau"
    axes.set(title=title if zone is None else f"{title}, with the cut in red", xlabel=labels.p)


def _draw_scan(axes: "Axes", scan: Scan, time: Axis) -> None:
    times = np.broadcast_to(scan.t0[:, None], scan.tried.shape)
    roots = np.sqrt(scan.semblance)
    axes.pcolormesh(
        scan.tried, times, roots, cmap="Greys", vmin=0, shading="gouraud", rasterized=True
    )
    for (label, velocities), style in zip(scan.curves.items(), ("r-", "b--"), strict=False):
        axes.plot(velocities, scan.t0, style, linewidth=1, label=label)
    axes.legend(loc="upper right")
    axes.set(title="Semblance", xlabel="Velocity", ylim=(time.o + time.n * time.d, time.o))


def _draw_figures(
    axes: ndarray, figures: list[Figures], across: Mapping[int, float], name: str
) -> None:
    rows = [
        (across[one.number], one.misfit, one.removed, one.distrusted) for one in sorted(figures)
    ]
    places, misfit, removed, distrusted = np.array(rows).T
    curves = {"Misfit (%)": 100 * misfit, "Removed\nenergy (%)": 100 * removed}
    curves["Distrusted\ntraces"] = distrusted
    for one, (label, values) in zip(axes, curves.items(), strict=True):
        one.plot(places, values, ".-" if len(values) < 100 else "-", linewidth=0.8)
        one.set(ylabel=label, ylim=(0, 1.1 * max(values.max(), 1)))
    axes[-1].set(xlabel=name)


def draw_section(axes: "Axes", x: ndarray, time: Axis, values: ndarray, clip: float) -> None:
    """Draw uneven offsets where they lie: each column of pixels shows the nearest trace."""
    half = abs(x[-1] - x[0]) / max(len(x) - 1, 1) / 2 or 0.5
    order = np.argsort(x, kind="stable")
    columns = np.linspace(x.min() - half, x.max() + half, max(600, len(x)))
    nearest = order[np.rint(np.interp(columns, x[order], np.arange(len(x)))).astype(int)]
    extent = (columns[0], columns[-1], time.o + (time.n - 0.5) * time.d, time.o - time.d / 2)
    axes.imshow(values[nearest].T, "gray", vmin=-clip, vmax=clip, extent=extent, aspect="auto")


def clip_level(values: ndarray, percentile: float) -> float:
    sizes = abs(values[values != 0])
    return float(np.percentile(sizes, percentile)) if sizes.size else 1.0
