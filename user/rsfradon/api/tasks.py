"""The library's functions for whole tasks. Each builds the typed options of a program's job."""

from __future__ import annotations

from collections.abc import Callable, Iterable, Iterator, Mapping
from contextlib import closing, contextmanager
from dataclasses import replace
from inspect import signature
from os import PathLike
from typing import Any, Literal

import numpy as np
from numpy.typing import ArrayLike, NDArray

from ..base.errors import RadonError, Spelling
from ..formats.dataset import ArrayDataset
from ..formats.traces.header_table import Headers
from ..formats.traces.new_traces import filled_headers
from ..geometry import Gather, Geometry
from ..geometry.gather import Aside, RecordedGather
from ..options.common import (
    CurveOptions,
    PanelOptions,
    RawLineOptions,
    RunOptions,
    SeparationOptions,
    TaskOptions,
    TraceOptions,
)
from ..options.programs import RADONAA, RADONSPARSE, STEER
from ..review.remarks import Tally
from ..survey.core import settings_for
from ..survey.inputs import Inputs, SideInputs
from ..survey.jobs.finished import GatherOutput
from ..survey.jobs.line_settings import LineSettings
from ..survey.lines.held import HeldCutter
from ..survey.lines.line import Line
from ..survey.planning.products import MAIN
from .arrays import finished_gathers
from .held import Given, given_gathers, numbers, one_by_one
from .origin import Origin, headers_in
from .results import Demultiple, Panel

MethodName = Literal["sparse", "steer", "least_squares"]
CurveName = Literal["linear", "parabolic", "hyperbolic"]
Gathers = ArrayLike | RecordedGather | Iterable[RecordedGather]
Table = ArrayLike | Mapping[str, ArrayLike] | PathLike[str]
Keys = ArrayLike | Mapping[str, ArrayLike]

_PROGRAMS = {"sparse": RADONSPARSE, "steer": STEER, "least_squares": RADONAA}
# The argument that stands for each of these parameters of the programs.
_ARGUMENTS = {"vnmo": "velocity", "offset": "offsets", "d1": "dt", "o1": "t0", "tfile": "keys"}
# Values of p may lie off an even axis by this share of its step.
_UNEVEN = 1e-3
# A sample interval of 0.1 s or more was given in ms by mistake.
_LONGEST_DT = 0.1


def demultiple(
    gathers: Gathers,
    dt: float | None = None,
    offsets: ArrayLike | None = None,
    velocity: Table | None = None,
    method: MethodName = "sparse",
    *,
    t0: float = 0.0,
    keys: Keys | None = None,
    curve: Literal["parabolic", "linear", "abs"] = "parabolic",
    pcut: float | None = None,
    tstart: float | None = None,
    seafloor: Table | None = None,
    trim: float | None = None,
    refine: float | None = None,
    stretch: float | None = None,
    guide: Gathers | PathLike[str] | None = None,
    neighbours: int = 0,
    follow: int | None = None,
    panel: bool = False,
    progress: bool = False,
) -> Demultiple:
    """Remove the multiples from CMP gathers, by their moveout.

    The gathers are corrected, fitted with parabolas, and the parabolas that lag behind the
    primaries are subtracted. Mutes, dead traces and noise bursts need no preparation.

    Parameters
    ----------
    gathers : RecordedGather, an iterable of them, or array_like
        One gather or a line of them. Those of `read_gathers` bring their own `dt`, `offsets`, `t0`
        and `keys`. An array is (traces, samples) or (gathers, traces, samples), and a list of
        arrays may vary in fold. Zeros above a mute, dead traces and masked samples are missing.
    dt : float
        The sample interval of arrays, in seconds.
    offsets : array_like, shape (traces,) or (gathers, traces)
        The offsets of arrays: one set for all gathers, or one for each.
    velocity : array_like, mapping, path-like or "auto", optional
        Rms velocities in the unit of the offsets per second, which may be some percent off: one
        for each sample, rows of time and velocity, a mapping with the columns ``"time"`` and
        ``"velocity"`` and perhaps ``"cdp"``, or a file of picks.
        ``"auto"`` finds those of marine gathers. Without a
        velocity, the gathers must be NMO-corrected already.
    method : {"sparse", "steer", "least_squares"}, optional
        From the best separation to the fastest: those of ``sfradonsparse``, ``sfsteer`` and
        ``sfradonaa``.
    t0 : float, optional
        The time of the first sample in seconds.
    keys : array_like or mapping, optional
        The cdp of each gather of arrays, or a mapping such as ``{"iline": ..., "xline": ...}``.
        Picks that vary along the line need them.
    curve : {"parabolic", "linear", "abs"}, optional
        The curve that the multiples follow after NMO.
    pcut : float, optional
        Remove what lags by more than this time at the farthest offset, after NMO. By default
        the cut follows the primaries.
    tstart : float, optional
        Remove nothing above this time. In raw marine gathers the default lies just above the first
        multiple of the sea floor.
    seafloor : float, mapping, path-like or str, optional
        The sea floor's two-way time, a table of it or of its depth, or the name of a trace header
        such as ``"swdep"``. By default it is found.
    trim : float, optional
        The largest shift in seconds by which statics and wobble are taken out before the fit, and
        put back after it. The default is one period.
    refine : float, optional
        The share by which the velocities may move to flatten the primaries. The default is 0.12.
    stretch : float, optional
        The removal fades out where the NMO stretch, t / t0 - 1, passes this. The default is 0.3,
        and 0.8 below the first multiple.
    guide : array_like or path-like, optional
        A rough model of the multiples, such as one from SRME: like `gathers`, or in a file.
    neighbours : int, optional
        The number of gathers on each side that help one which is aliased or noisy.
    follow : int, optional
        The sparse method starts each gather from the one before, in runs of this length. The
        default is 8, and 1 solves each gather afresh.
    panel : bool, optional
        Whether the result is to hold each gather's panel.
    progress : bool, optional
        Whether to show a progress bar.

    Returns
    -------
    Demultiple
        The `signal` and the `noise` in the form of `gathers`, and what is needed to judge them. For
        arrays of varying fold, those two are arrays of objects, with a gather in each.

    Raises
    ------
    RadonError
        If the input cannot be used. Doubts about a result go to the logger ``rsfradon``.

    See Also
    --------
    radonsparse : The same job, with every parameter of the program.

    References
    ----------
    GeoConvention, 2019, Abstract on the time-domain weighted least-squares Radon transform.

    Guitton, A., Solutions to data and operator aliasing with the parabolic radon transform:
    Stanford Exploration Project report.

    Examples
    --------
    A flat primary, and a multiple that crosses it:

    >>> import numpy as np, rsfradon
    >>> t, x = 0.004 * np.arange(250), np.linspace(100, 2000, 40)
    >>> def event(tau, moveout):
    ...     phase = (np.pi * 25 * (t - tau - moveout * (x[:, None] / 2000) ** 2)) ** 2
    ...     return (1 - 2 * phase) * np.exp(-phase)
    >>> result = rsfradon.demultiple(event(0.5, 0) + event(0.4, 0.2), 0.004, x)
    >>> bool(abs(result.signal - event(0.5, 0)).max() < 0.05)
    True
    >>> figure = result.plot()
    """
    held = _given(gathers, dt, offsets, t0, keys, velocity)
    # Without a cut the default axis serves, which has no reference offset.
    x0 = 1.0 if pcut is None else held.farthest
    options = (
        TaskOptions(result="signal"),
        CurveOptions(curve=curve, x0=x0),
        RawLineOptions(
            vnmo=velocity,
            vout=None if velocity is None else True,
            refine=refine,
            stretch=stretch,
            neighbours=neighbours,
            follow=follow,
        ),
        SeparationOptions(
            pcut="auto" if pcut is None else pcut,
            tstart=tstart,
            seafloor=seafloor,
            guide=_joined(guide),
            noise=True,
            stack=True,
        ),
        TraceOptions(trim=trim),
        RunOptions(report=True),
    )
    extras = ("cut", "panel") if panel else ("cut",)
    axes, done = _run(demultiple, held, method, options, progress, extras=extras)

    def of_all(name: str) -> list[Any]:
        return [one.arrays[name].astype(np.float32) for one in done]

    if held.are_recorded:
        parts = list(zip(held.gathers, of_all(MAIN), of_all("noise"), strict=True))
        signal = held.each([replace(one, samples=kept) for one, kept, _ in parts])
        noise = held.each([replace(one, samples=removed, aside=None) for one, _, removed in parts])
    else:
        signal, noise = held.masked(of_all(MAIN)), held.stacked(of_all("noise"))
    return Demultiple(
        signal=signal,
        noise=noise,
        velocity=None if velocity is None else held.stacked(of_all("vout")),
        times=axes.time.values,
        offsets=held.stacked([one.offsets for one in held.gathers]),
        stacks=held.stacked(of_all("stack")),
        report=np.array([one.arrays["report"] for one in done]),
        cut=held.stacked(of_all("cut")) * axes.curve.g(np.array(held.farthest)),
        panel=held.each([_solved_panel(one, curve, x0) for one in done]) if panel else None,
    )


def transform(
    gather: Gathers,
    dt: float | None = None,
    offsets: ArrayLike | None = None,
    *,
    curve: CurveName = "linear",
    p: ArrayLike | None = None,
    x0: float = 1.0,
    method: MethodName = "sparse",
    t0: float = 0.0,
    tpad: float | None = None,
    fmin: float = 0.0,
    fmax: float | None = None,
    progress: bool = False,
) -> Panel:
    """Return the Radon panel of a gather, with its axes.

    The panel m is found by inversion, so that d(t, x) = sum over p of m(t - p g(x), p) gives the
    gather back. Here g is x / x0 for lines, and its square for parabolas. Hyperbolas have
    t^2 = tau^2 + (p x / x0)^2.

    Parameters
    ----------
    gather : RecordedGather, or array_like of shape (traces, samples)
        The gather. One of `read_gathers` needs no `dt`, `offsets` or `t0`. Any further
        leading axes count gathers, which share one p axis.
    dt : float
        The sample interval in seconds.
    offsets : array_like, shape (traces,)
        The offset of each trace.
    curve : {"linear", "parabolic", "hyperbolic"}, optional
        The curve to stack along.
    p : array_like, optional
        Evenly spaced values of p. By default they are chosen to hold the events.
    x0 : float, optional
        The reference offset, at which p is the moveout in seconds. With the default of 1, the p of
        a line or a hyperbola is its slowness.
    method : {"sparse", "steer", "least_squares"}, optional
        From the sharpest panel to the fastest.
    t0 : float, optional
        The time of the first sample in seconds.
    tpad : float, optional
        Seconds by which tau reaches beyond each end of the record, for events whose intercepts lie
        outside it.
    fmin, fmax : float, optional
        The band in Hz. By default it is all there is.
    progress : bool, optional
        Whether to show a progress bar.

    Returns
    -------
    Panel
        Its `values`, `p` and `tau`, its `operator`, and the methods `inverse` and `plot`.

    Raises
    ------
    RadonError
        If the input cannot be used. Doubts about a result go to the logger ``rsfradon``.

    See Also
    --------
    Radon : The operator alone, for a solver of your own.

    References
    ----------
    Cary, P. W., 1998, The simplest discrete Radon transform: SEG Expanded Abstracts.

    Examples
    --------
    A line of 2500 m/s becomes a point, and comes back:

    >>> import numpy as np, rsfradon
    >>> t, x = 0.004 * np.arange(250), 20.0 * np.arange(40)
    >>> phase = (np.pi * 25 * (t - 0.3 - x[:, None] / 2500)) ** 2
    >>> gather = (1 - 2 * phase) * np.exp(-phase)
    >>> panel = rsfradon.transform(gather, 0.004, x, p=np.linspace(-8e-4, 8e-4, 81))
    >>> row, column = np.unravel_index(panel.values.argmax(), panel.values.shape)
    >>> print(f"{1 / panel.p[row]:.0f} m/s at {panel.tau[column]:.1f} s")
    2500 m/s at 0.3 s
    >>> bool(abs(panel.inverse() - gather).max() < 0.05)
    True
    """
    held = _given(gather, dt, offsets, t0)
    if len({len(one.samples) for one in held.gathers}) > 1:
        raise RadonError("the gathers of one panel must have one fold; transform them one by one")
    shape = CurveOptions(curve=curve, x0=x0, fmin=fmin, fmax=fmax)
    axis = _even_axis(p) if p is not None else PanelOptions()
    axis = replace(axis, tpad=None if tpad is None else tuple(np.ravel(tpad)))
    axes, done = _run(transform, held, method, (shape, axis), progress)
    values = held.stacked([one.arrays[MAIN][0] for one in done])
    own = held.stacked([one.offsets for one in held.gathers])
    positions = own if held.are_recorded else np.array(offsets, np.float64)
    return Panel(values, axes.p.values, axes.tau.values, curve, x0, axes.time.values, positions)


def interpolate(
    gather: Gathers,
    dt: float | None = None,
    offsets: ArrayLike | None = None,
    new_offsets: ArrayLike | None = None,
    *,
    velocity: Table | None = None,
    curve: CurveName | None = None,
    method: MethodName = "sparse",
    t0: float = 0.0,
    keys: Keys | None = None,
    progress: bool = False,
) -> Any:
    """Fill in the missing traces of a gather, from a Radon fit to the others.

    Recorded traces come back as they are.

    Parameters
    ----------
    gather : RecordedGather, or array_like of shape (traces, samples)
        The gather, in which dead traces hold zeros or are masked. It may be a line, in any form
        that `demultiple` takes.
    dt : float
        The sample interval in seconds.
    offsets : array_like, shape (traces,)
        The offset of each trace, dead ones included.
    new_offsets : array_like, optional
        The offsets of the result, which need not be evenly spaced. By default they are the
        gather's own.
    velocity : array_like, mapping, path-like or "auto", optional
        The rms velocities of a raw CMP gather, as for `demultiple`. The fit is then made after NMO,
        where events are far less aliased.
    curve : {"parabolic", "linear", "hyperbolic"}, optional
        The curve that the events follow best. By default it is the one that best predicts some
        withheld traces, or the parabola if a `velocity` is given.
    method : {"sparse", "steer", "least_squares"}, optional
        From the best fit to the fastest.
    t0 : float, optional
        The time of the first sample in seconds.
    keys : array_like or mapping, optional
        The cdp of each gather of arrays, as for `demultiple`.
    progress : bool, optional
        Whether to show a progress bar.

    Returns
    -------
    ndarray or RecordedGather
        The filled gather in the form of `gather`, with a trace for each of `new_offsets` if those
        are given.

    Raises
    ------
    RadonError
        If the input cannot be used. Doubts about a result go to the logger ``rsfradon``.

    References
    ----------
    GeoConvention, 2019, Abstract on the time-domain weighted least-squares Radon transform.

    Examples
    --------
    Twice the fold, from every second trace:

    >>> import numpy as np, rsfradon
    >>> t, x = 0.004 * np.arange(250), np.linspace(100, 2000, 39)
    >>> phase = (np.pi * 25 * (t - 0.4 - 0.2 * (x[:, None] / 2000) ** 2)) ** 2
    >>> gather = (1 - 2 * phase) * np.exp(-phase)
    >>> filled = rsfradon.interpolate(gather[::2], 0.004, x[::2], new_offsets=x)
    >>> bool(abs(filled - gather).max() < 0.05)
    True
    """
    held = _given(gather, dt, offsets, t0, keys, velocity)
    wanted = None if new_offsets is None else _one_list("new_offsets", new_offsets)
    curve = curve or (None if velocity is None else "parabolic")
    options = TaskOptions(result="filled"), CurveOptions(curve=curve), RawLineOptions(vnmo=velocity)
    done = _run(interpolate, held, method, options, progress, new_offsets=wanted)[1]
    if held.are_recorded:
        return held.each([_filled(*pair, wanted) for pair in zip(held.gathers, done, strict=True)])
    return held.stacked([one.arrays[MAIN].astype(np.float32) for one in done])


def _given(
    gathers: Any, dt: float | None, offsets: Any, t0: float, keys: Any = None, velocity: Any = None
) -> Given:
    held = given_gathers(gathers, dt, offsets, t0, keys)
    if velocity is not None and (dt := held.gathers[0].dt) >= _LONGEST_DT:
        raise RadonError(f"dt={dt:g} is too long; give it in seconds, not in ms")
    return held


def _joined(gathers: Any) -> Any:
    """Return the traces of gathers in any form as one list. A file's name stays as it is."""
    if gathers is None or isinstance(gathers, str | PathLike):
        return gathers
    arrays = [one.samples if isinstance(one, Gather) else one for one in one_by_one(gathers)[0]]
    if len({np.shape(one)[1:] for one in arrays}) > 1:
        raise RadonError("each gather of the guide must be (traces, samples), as the input's are")
    return np.concatenate(arrays)


@contextmanager
def _planned(
    task: Callable[..., Any], held: Given, method: str, groups: tuple[Any, ...], **more: Any
) -> Iterator[tuple[Line, LineSettings]]:
    """Give the line and its settings. Messages name only the arguments that the `task` has."""
    spelling, first = Spelling(True, _ARGUMENTS, set(signature(task).parameters)), held.gathers[0]
    if method not in _PROGRAMS:
        raise RadonError(f"method={method!r}: expected one of {', '.join(_PROGRAMS)}")
    with spelling.of_errors(), closing(SideInputs(spelling)) as opener:
        source = ArrayDataset("the gathers", first.samples, {"d1": first.dt, "o1": first.t0})
        inputs = Inputs(
            _PROGRAMS[method].of_groups(*groups), source, opener, Tally(spelling), **more
        )
        line = Line(inputs, HeldCutter(source, held.gathers, (1, *held.shape)[-1]))
        yield line, settings_for(inputs, line)


def _run(
    task: Callable[..., Any],
    held: Given,
    method: str,
    groups: tuple[Any, ...],
    progress: bool,
    **more: Any,
) -> tuple[Geometry, list[GatherOutput]]:
    with _planned(task, held, method, groups, **more) as (line, settings):
        return settings.common.axes.line, list(finished_gathers(line, settings, progress))


def _filled(gather: Gather, done: GatherOutput, offsets: NDArray[np.float64] | None) -> Gather:
    """Return a recorded gather with the traces that were made, and with headers for those."""
    origin, aside, sources = gather.origin or Origin(), gather.aside, np.asarray(done.sources)
    if origin.file:
        old = headers_in(origin.file.layout, gather)
    else:
        old = Headers.made_up(len(gather.samples), gather.headers)
    new = filled_headers(old, gather.offsets, offsets, sources, origin.offkey)
    x = gather.offsets if offsets is None else offsets
    return replace(
        gather,
        samples=done.arrays[MAIN].astype(np.float32),
        offsets=x,
        headers={name: np.array(values) for name, values in new.items()},
        origin=origin._replace(headers=new, offsets=x) if origin.file else origin,
        missing=None,
        aside=Aside(*(one[~aside.dead] for one in aside)) if aside and offsets is None else None,
    )


def _solved_panel(done: GatherOutput, curve: str, x0: float) -> Panel:
    values, p, tau = (done.arrays[name] for name in ("panel", "p", "tau"))
    return Panel(values, p, tau, curve, x0, done.gather.time.values, done.gather.offsets)


def _one_list(name: str, values: ArrayLike) -> NDArray[np.float64]:
    if np.ndim(values) > 1 or not np.size(values):
        raise RadonError(f"{name} must be one list of numbers")
    return numbers(name, values)


def _even_axis(p: ArrayLike) -> PanelOptions:
    values = _one_list("p", p)
    step = (values[-1] - values[0]) / max(len(values) - 1, 1)
    if not step or abs(np.diff(values) - step).max() > _UNEVEN * abs(step):
        raise RadonError("p must hold two or more evenly spaced values, as from numpy.linspace")
    return PanelOptions(np=len(values), p0=values[0], dp=step)
