"""How gathers, panels and semblance are drawn."""

import os
from collections.abc import Mapping
from dataclasses import replace
from importlib.util import find_spec
from typing import TYPE_CHECKING, Literal, NamedTuple

import numpy as np
from numpy import ndarray

from ..base.errors import Message, RadonError
from ..dsp.smoothing import smooth
from ..formats.sinks import is_stream
from ..geometry import Axis, Gather

if TYPE_CHECKING:
    from matplotlib.axes import Axes
    from matplotlib.image import AxesImage

# What is fainter than this would only show rounding.
_MOST_MAGNIFIED = 100
# The display gain is smoothed over this share of the record.
_GAIN_WIDTH = 0.06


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


class Labels(NamedTuple):
    title: str
    time: str
    offset: str
    p: str
    third: str
    p_scale: float
    seconds_per_unit: float
    separates: bool

    @property
    def parts(self) -> tuple[str, str]:
        return ("Signal", "Removed") if self.separates else ("Fit", "Residual")


def check_picture(path: str) -> None:
    """Refuse a picture that cannot be drawn, before a run is spent on it."""
    if not path.lower().endswith((".png", ".pdf")):
        raise RadonError(Message("{qc}{}: the name must end in .png or .pdf", path))
    written = path if is_stream(path) else os.path.dirname(os.path.realpath(path))
    if not os.access(written, os.W_OK) or os.path.isdir(path):
        raise RadonError(Message("cannot write {qc}{}", path))
    require_matplotlib()


def require_matplotlib() -> None:
    if not find_spec("matplotlib"):
        raise RadonError("drawing needs matplotlib: install rsfradon's plot extra")


def draw_example(axes: list["Axes"], example: Example, caption: str, labels: Labels) -> None:
    """Draw the input, its panel, its signal, its noise, and on a fifth of the `axes` its scan."""
    gather, picture = example.gather, example.picture
    gain = display_gain(gather.samples)
    gather, noise = replace(gather, samples=gain * gather.samples), gain * example.noise
    if picture.kind == "panel":
        along_tau = np.interp(picture.down.values, gather.time.values, gain)
        picture = picture._replace(values=along_tau * picture.values)
    order = np.argsort(gather.offsets, kind="stable")
    x, across = gather.offsets[order], labels.offset
    if gather.y is not None or np.median(np.diff(x, append=np.inf)) == 0:
        order, x, across = np.arange(len(x)), 1.0 + np.arange(len(x)), "Trace"
    clip = clip_level(gather.samples, 98)
    own_clip, magnified = clip_to_show(noise, clip)
    sections = [
        (axes[0], f"{gather.name}{caption}", gather.samples, clip),
        (axes[2], labels.parts[0], gather.samples - noise, clip),
        (axes[3], labels.parts[1] + magnified, noise, own_clip),
    ]
    for one, title, values, level in sections:
        draw_section(one, x, gather.time, values[order], level)
        one.set(title=title, xlabel=across)
    axes[0].set(ylabel=labels.time)
    if example.scan:
        _draw_scan(axes[4], example.scan, gather.time)
    _draw_picture(axes[1], picture, labels)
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


def draw_section(axes: "Axes", x: ndarray, time: Axis, values: ndarray, clip: float) -> "AxesImage":
    """Draw uneven offsets where they lie: each column of pixels shows the nearest trace."""
    half = abs(x[-1] - x[0]) / max(len(x) - 1, 1) / 2 or 0.5
    order = np.argsort(x, kind="stable")
    columns = np.linspace(x.min() - half, x.max() + half, max(1600, len(x)))
    nearest = order[np.rint(np.interp(columns, x[order], np.arange(len(x)))).astype(int)]
    extent = (columns[0], columns[-1], time.o + (time.n - 0.5) * time.d, time.o - time.d / 2)
    return axes.imshow(
        values[nearest].T, "gray", vmin=-clip, vmax=clip, extent=extent, aspect="auto"
    )


def display_gain(traces: ndarray) -> ndarray:
    """Return one smooth gain in time that evens out these traces, for all that is shown of them."""
    width = _GAIN_WIDTH * traces.shape[1]
    amplitudes = smooth(abs(traces).sum(axis=0, dtype=np.float64), width)
    amplitudes /= smooth(np.count_nonzero(traces, axis=0) + 1.0, width)
    # The quiet above the loudest part is left as it is.
    amplitudes[: amplitudes.argmax()] = peak = amplitudes.max() or 1.0
    return np.asarray(peak / np.maximum(amplitudes, peak / _MOST_MAGNIFIED))


def clip_level(values: ndarray, percentile: float) -> float:
    """Return a percentile of the absolute values that are not zero."""
    sizes = abs(values[values != 0])
    return float(np.percentile(sizes, percentile)) if sizes.size else 1.0


def clip_to_show(values: ndarray, usual: float) -> tuple[float, str]:
    """Return a clip no higher than the `usual` that shows these values, and words to say so."""
    factor = int(min(usual / clip_level(values, 99), _MOST_MAGNIFIED))
    return (usual / factor, f", magnified {factor} times") if factor > 1 else (usual, "")
