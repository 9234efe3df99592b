"""The library's functions for whole tasks. Each is a program's job, with a few of its keywords."""

from collections.abc import Mapping
from dataclasses import replace
from os import PathLike
from typing import Any, Literal

import numpy as np
from numpy.typing import ArrayLike, NDArray

from ..base.errors import RadonError
from ..formats.dataset import ArrayDataset
from ..options.program import Program
from ..options.programs import RADONAA, RADONSPARSE, STEER
from ..survey.jobs.batch import Inverter
from ..survey.jobs.radon import RadonJob
from ..survey.planning.products import MAIN
from .arrays import array_job, collected, files_or_arrays, finished_gathers
from .ragged import GatherList
from .results import Demultiple, Panel

MethodName = Literal["sparse", "steer", "least_squares"]
CurveName = Literal["linear", "parabolic", "hyperbolic"]
Velocities = ArrayLike | Mapping[str, ArrayLike] | PathLike[str]

_PROGRAMS = {"sparse": RADONSPARSE, "steer": STEER, "least_squares": RADONAA}
# Values of p may lie off an even axis by this share of its step.
_UNEVEN = 1e-3


def demultiple(
    gathers: ArrayLike,
    dt: float,
    offsets: ArrayLike,
    velocity: Velocities | None = None,
    method: MethodName = "sparse",
    *,
    t0: float = 0.0,
    pcut: float | None = None,
    tstart: float | None = None,
    refine: float | None = None,
    stretch: float | None = None,
    guide: ArrayLike | None = None,
    neighbours: int = 0,
    follow: int | None = None,
    progress: bool = False,
) -> Demultiple:
    """Remove the multiples from CMP gathers, by their moveout.

    The gathers are corrected, fitted with parabolas, and the parabolas that lag behind the
    primaries are subtracted. Mutes, dead traces and noise bursts need no preparation.

    Parameters
    ----------
    gathers : array_like, shape (traces, samples) or (gathers, traces, samples)
        One gather or a line of them, which may be a list of gathers of varying fold. Zeros above a
        mute, dead traces and masked samples count as missing.
    dt : float
        The sample interval in seconds.
    offsets : array_like, shape (traces,) or (gathers, traces)
        The offset of each trace: one set for all gathers, or one for each.
    velocity : array_like, mapping, path-like or "auto", optional
        Rms velocities in the unit of the offsets per second, which may be some percent off: one
        for each sample, rows of time and velocity, a mapping with the columns ``"time"`` and
        ``"velocity"``, or a file of picks. ``"auto"`` finds those of marine gathers. Without a
        velocity, the gathers must be NMO-corrected already.
    method : {"sparse", "steer", "least_squares"}, optional
        From the best separation to the fastest: those of ``sfradonsparse``, ``sfsteer`` and
        ``sfradonaa``.
    t0 : float, optional
        The time of the first sample in seconds.
    pcut : float, optional
        Remove what lags by more than so many seconds at the farthest offset, after NMO. By default
        the cut follows the primaries.
    tstart : float, optional
        Remove nothing above this time. In raw marine gathers the default lies just above the first
        multiple of the sea floor.
    refine : float, optional
        The share by which the velocities may move to flatten the primaries. The default is 0.12,
        or 0 if `pcut` is given.
    stretch : float, optional
        The removal fades out where the NMO stretch, t / t0 - 1, passes this. The default is 0.3,
        and 0.8 below the first multiple unless `pcut` is given.
    guide : array_like, optional
        A rough model of the multiples, such as one from SRME, shaped like `gathers`.
    neighbours : int, optional
        So many gathers on each side help one that is aliased or noisy.
    follow : int, optional
        The sparse method starts each gather from the one before, in runs of this length. The
        default is 8, and 1 solves each gather afresh.
    progress : bool, optional
        Whether to show a progress bar.

    Returns
    -------
    Demultiple
        The `signal`, the `noise` and the `velocity` that was used, with a method `plot`. For
        gathers of varying fold, the first two are arrays of objects, with a gather in each.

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
    program, line = _program(method), GatherList(gathers, offsets)
    keywords = {
        **line.keywords,
        "result": "signal",
        "noise": True,
        "curve": "parabolic",
        "vnmo": velocity,
        "vout": velocity is not None,
        "pcut": "auto" if pcut is None else pcut,
        "x0": None if pcut is None else line.farthest,
        "tstart": tstart,
        "refine": refine,
        "stretch": stretch,
        "guide": None if guide is None else line.joined(guide),
        "neighbours": neighbours,
        "follow": follow,
    }
    with files_or_arrays() as opener:
        job = array_job(program, line.samples, dt, t0, program.checked(keywords), opener)
        arrays = collected(job, line.samples, progress)
    signal, noise = line.split(arrays[MAIN]), line.split(arrays["noise"])
    return Demultiple(signal, noise, arrays.get("vout"), job.line.time.values, line.offsets)


def transform(
    gather: ArrayLike,
    dt: float,
    offsets: ArrayLike,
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
    gather : array_like, shape (traces, samples)
        The gather. Any further leading axes count gathers, which share one p axis.
    dt : float
        The sample interval in seconds.
    offsets : array_like, shape (traces,)
        The offset of each trace.
    curve : {"linear", "parabolic", "hyperbolic"}, optional
        The curve to stack along.
    p : array_like, optional
        Evenly spaced values of p. By default they are chosen from the offsets and the band.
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
        Its `values`, `p` and `tau`, with the methods `inverse` and `plot`.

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
    program = _program(method)
    keywords: dict[str, object] = {
        "offset": np.asarray(offsets),
        "curve": curve,
        "x0": x0,
        "aa": False,
    }
    keywords |= {"tpad": tpad, "fmin": fmin, "fmax": fmax} | _even_axis(p)
    job = array_job(program, gather, dt, t0, program.checked(keywords))
    assert isinstance(job, RadonJob)
    values, axes = collected(job, gather, progress)[MAIN], job.widest
    positions = np.array(offsets, np.float64)
    return Panel(values, axes.p.values, axes.tau.values, curve, x0, axes.time.values, positions)


def interpolate(
    gather: ArrayLike,
    dt: float,
    offsets: ArrayLike,
    new_offsets: ArrayLike | None = None,
    *,
    velocity: Velocities | None = None,
    curve: CurveName = "parabolic",
    method: MethodName = "sparse",
    t0: float = 0.0,
    progress: bool = False,
) -> NDArray[np.float32]:
    """Fill in the missing traces of a gather, from a Radon fit to the others.

    Recorded traces come back as they are.

    Parameters
    ----------
    gather : array_like, shape (traces, samples)
        The gather, in which dead traces hold zeros or are masked. Any further leading axes count
        gathers.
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
        The curve that the events follow best.
    method : {"sparse", "steer", "least_squares"}, optional
        From the best fit to the fastest.
    t0 : float, optional
        The time of the first sample in seconds.
    progress : bool, optional
        Whether to show a progress bar.

    Returns
    -------
    ndarray, shape (traces, samples)
        The filled gather, with a trace for each of `new_offsets` if those are given.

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
    program = _program(method)
    keywords = {"offset": np.asarray(offsets), "result": "filled", "curve": curve, "vnmo": velocity}
    with files_or_arrays() as opener:
        job = array_job(program, gather, dt, t0, program.checked(keywords), opener)
        if new_offsets is not None:
            assert isinstance(job.transform, Inverter)
            job.transform = replace(job.transform, new_offsets=_numbers("new_offsets", new_offsets))
        filled = np.array([done.arrays[MAIN] for done in finished_gathers(job, progress)], "f4")
    return filled.reshape(*np.shape(gather)[:-2], *filled.shape[1:])


def _program(method: str) -> Program:
    if method not in _PROGRAMS:
        raise RadonError(f"method={method!r}: expected one of {', '.join(_PROGRAMS)}")
    return _PROGRAMS[method]


def _numbers(name: str, values: ArrayLike) -> NDArray[np.float64]:
    dataset = ArrayDataset(name, values)
    if np.ndim(values) > 1 or not np.size(values):
        raise RadonError(f"{name} must be one list of numbers")
    return dataset.read_finite(0, dataset.size).astype(np.float64)


def _even_axis(p: ArrayLike | None) -> dict[str, Any]:
    """Return the keywords for these values of p, or none to let the program choose."""
    if p is None:
        return {}
    values = _numbers("p", p)
    step = (values[-1] - values[0]) / max(len(values) - 1, 1)
    if not step or abs(np.diff(values) - step).max() > _UNEVEN * abs(step):
        raise RadonError("p must hold two or more evenly spaced values, as from numpy.linspace")
    return {"np": len(values), "p0": values[0], "dp": step}
