# Made by python -m rsfradon.api.signatures from the declarations in options/.
from collections.abc import Callable, Mapping, Sequence
from os import PathLike
from typing import Any, Literal, overload

from numpy.typing import ArrayLike, NDArray
from scipy.sparse.linalg import LinearOperator

from .api.reading import read_gathers as read_gathers
from .api.results import Demultiple as Demultiple
from .api.results import Panel as Panel
from .api.tasks import demultiple as demultiple
from .api.tasks import interpolate as interpolate
from .api.tasks import transform as transform
from .api.writing import write_gathers as write_gathers
from .base.errors import RadonError as RadonError
from .geometry.gather import RecordedGather as RecordedGather

__all__ = [
    "Demultiple", "Panel", "Radon", "RadonError", "RecordedGather", "demultiple", "drt",
    "interpolate", "radonaa", "radonsparse", "read_gathers", "steer", "transform", "write_gathers",
]
__version__: str

@overload
def radonaa(
    data: ArrayLike, dt: float | None = ..., *,
    t0: float | None = ..., progress: bool = ..., adj: bool | None = ...,
    inv: bool | None = ...,
    result: Literal["model", "fit", "noise", "signal", "filled", "spectrum"] | None = ...,
    vnmo: ArrayLike | Literal["auto"] | None = ..., tnmo: ArrayLike | None = ...,
    cdp: ArrayLike | None = ..., refine: float | None = ..., stretch: float | None = ...,
    half: bool | None = ..., CDPtype: int | None = ..., neighbours: int | None = ...,
    follow: int | None = ..., pcut: ArrayLike | Literal["auto"] | None = ...,
    plow: ArrayLike | None = ..., reject: Literal["slow", "fast"] | None = ...,
    vcut: ArrayLike | None = ..., tcut: ArrayLike | None = ..., mask: ArrayLike | None = ...,
    protect: bool | None = ..., tstart: ArrayLike | None = ...,
    seafloor: ArrayLike | None = ..., guide: ArrayLike | None = ...,
    curve: Literal["linear", "parabolic", "abs", "foster", "hyperbolic", "diffraction", "table"] | None = ...,
    parab: bool | None = ..., x0: float | None = ..., y0: float | None = ...,
    moveout: ArrayLike | Callable[[NDArray[Any]], ArrayLike] | None = ...,
    depth: float | None = ..., vel: float | None = ..., interoff: float | None = ...,
    fmin: float | None = ..., fmax: float | None = ..., aa: bool | None = ...,
    rho: bool | None = ..., interp: Literal["sinc", "linear"] | None = ...,
    np: int | None = ..., p0: float | None = ..., dp: float | None = ..., nv: int | None = ...,
    v0: float | None = ..., dv: float | None = ..., npy: int | None = ...,
    py0: float | None = ..., dpy: float | None = ..., na: int | None = ...,
    a0: float | None = ..., da: float | None = ..., tpad: ArrayLike | None = ...,
    mute: ArrayLike | Literal["auto", "zeros", "header", "none"] | None = ...,
    balance: bool | None = ..., robust: bool | None = ..., adapt: bool | None = ...,
    trim: float | None = ..., offset: ArrayLike | None = ..., nx: int | None = ...,
    ox: float | None = ..., dx: float | None = ..., yoffset: ArrayLike | None = ...,
    ny: int | None = ..., oy: float | None = ..., dy: float | None = ...,
    weight: ArrayLike | None = ..., tfile: ArrayLike | Mapping[str, ArrayLike] | None = ...,
    key: str | Sequence[str] | None = ..., offkey: str | None = ...,
    select: str | Sequence[str] | None = ..., format: int | None = ..., d1: float | None = ...,
    o1: float | None = ..., qc: str | PathLike[str] | None = ..., verb: bool | None = ...,
    memsize: int | None = ..., io: Literal["own", "rsf"] | None = ...,
    resume: bool | None = ..., eps: float | None = ..., beta: float | None = ...,
    niter: int | None = ...,
) -> NDArray[Any]:
    """Antialiased Radon transform: forward, adjoint and damped least squares.

    This is the program ``sfradonaa``, with all its parameters.

    Parameters
    ----------
    data : array_like or m8r.File
        Gathers, (..., traces, samples), or with ``adj=False`` panels, (..., np, samples). Leading axes
        count gathers, and masked samples are missing. An array remembers nothing, so ``adj=False``
        needs the curve, the axes and the offsets again.
    dt : float
        The sample interval in seconds.
    t0 : float, optional
        The time of the first sample in seconds.
    progress : bool, optional
        Whether to show a progress bar.
    offset : array_like, optional
        Offsets: one set, or one set per gather. Default: axis 2.
    result : Literal["model", "fit", "noise", "signal", "filled", "spectrum"], default 'model'
        The panel, the gather it predicts, the part that the rejected zone predicts, the input minus
        that part, the input with its missing traces filled in, or the panel's amplitude by
        frequency.
    adj : bool, default True
        Go from gather to Radon panel. With adj=False, go from panel to gather.
    curve : Literal["linear", "parabolic", "abs", "foster", "hyperbolic", "diffraction", "table"], optional
        Curve to stack along. Default: linear; for result="filled", the one that predicts best.
    x0 : float, default 1.0
        Reference offset: p is the moveout in seconds at x0.
    np : int, optional
        Number of p values. Default: to hold the events.
    p0 : float, optional
        First p. Default: to hold the events.
    dp : float, optional
        Step of p. Default: from the spread and the band.
    pcut : array_like | Literal["auto"], optional
        Reject p > pcut: a list with tcut, or a table by time and place. auto follows the primaries.
    vnmo : array_like | Literal["auto"], optional
        Rms velocities: a file of picks, a list with tnmo, or auto to find them. The input and the
        output are then raw; curve defaults to parabolic, and pcut to auto.

    Returns
    -------
    result : ndarray or m8r.File
        What `result` names: by default the panel, (..., np, samples). An m8r.File gives an m8r.File.
    *sides : ndarray
        Each side result that was asked for with True. The return value is then a tuple.

    Raises
    ------
    RadonError
        If the input cannot be used. Doubts about a result go to the logger ``rsfradon``.

    See Also
    --------
    demultiple, transform, interpolate : The usual tasks, with few keywords and named results.

    Other Parameters
    ----------------
    inv : bool, optional
        Invert. With inv=False, apply the plain operator or its exact adjoint. Default: as adj.
    tnmo : array_like, optional
        The times of a vnmo list, as for sunmo.
    cdp : array_like, optional
        The cdps of several pairs of tnmo and vnmo lists, as for sunmo.
    refine : float, optional
        The share by which velocities may move to flatten the primaries; 0 takes them as given.
        Default: 0.12 where slow multiples are subtracted, and otherwise 0.
    vout : bool, optional
        The velocities that were used. A file named .txt or .csv is a table, one named .par holds
        sunmo's lists, and any other is RSF. If True, this is returned too.
    stretch : float, optional
        With vnmo: the removal fades out where t / t0 - 1 passes this. Default: 0.3; 0.6 for
        result="filled"; with pcut="auto", 0.8 below the sea floor's first multiple.
    half : bool, default False
        With vnmo: axis 2 or offset= holds half-offsets.
    CDPtype : int, optional
        So many gathers in turn interleave the offsets of axis 2. Default: as sfnmo takes it.
    neighbours : int, default 0
        Gathers on each side that help an aliased or noisy gather.
    follow : int, optional
        The length of the runs of gathers in which sfradonsparse starts each from the one before; 1
        solves each afresh. Default: 8, or 1 if a panel is written.
    plow : array_like, optional
        Also reject p < plow: a list with tcut, or a table.
    reject : Literal["slow", "fast"], default 'slow'
        fast rejects the other side of the cuts, such as common-mode noise.
    vcut : array_like, optional
        Reject what is slower: a list with tcut, or a file of velocities by time and place. With
        vnmo, 90% means that share of the velocities that are used.
    tcut : array_like, optional
        Increasing intercept times of the pcut, plow or vcut values.
    mask : array_like, optional
        Weights shaped like one panel or spectrum, or all; 1 rejects.
    protect : bool, default True
        With a cut: keep moveout that the live traces cannot resolve.
    tstart : array_like, optional
        Nothing is removed above this time: one, or a file with one per gather or by place.
    seafloor : array_like, optional
        The sea floor's two-way time: one, a table by place, or a header that holds ms. swdep, gwdep
        and a column titled depth hold its depth. tcut then counts from it, and tstart defaults to
        just above its first multiple.
    guide : array_like, optional
        A rough model of the noise from elsewhere, such as SRME, with the input's traces.
    noise : bool, optional
        What was removed, in the form of the result. If True, this is returned too.
    stack : bool, optional
        Three traces for each gather: the mean stacks of the input, of the signal and of what was
        removed. If True, this is returned too.
    zone : bool, optional
        The rejected zone that was used, as mask= takes it. If True, this is returned too.
    parab : bool, optional
        The same as curve="parabolic".
    y0 : float, optional
        Reference offset for py. Default: x0.
    moveout : array_like | Callable[[NDArray[Any]], array_like], optional
        For curve="table", g in t = tau + p g: one value a trace, or a table by offset or angle.
    depth : float, optional
        Focusing depth for curve="foster", in units of offset.
    vel : float, optional
        Velocity for curve="diffraction".
    interoff : float, default 0.0
        The offset at which tau is measured, as in suradon.
    fmin : float, default 0.0
        Lowest frequency in Hz.
    fmax : float, optional
        Highest frequency in Hz. Default: Nyquist.
    aa : bool, optional
        Antialias the operator. Default: only if inv=False is given.
    rho : bool, default False
        With inv=False or adj=False: the rho filter, as in sfslant.
    interp : Literal["sinc", "linear"], default 'sinc'
        Interpolation in time; linear needs aa=False.
    nv : int, optional
        Number of velocities, in place of the p axis.
    v0 : float, optional
        First velocity, in units of offset and time.
    dv : float, optional
        Step of velocity.
    npy : int, optional
        3-D: number of py values, on axis 3. Default: np.
    py0 : float, optional
        First py. Default: p0.
    dpy : float, optional
        Step of py. Default: dp.
    na : int, optional
        Number of apex positions, on axis 3.
    a0 : float, optional
        First apex position. Default: the least offset.
    da : float, optional
        Step of the apex. Default: to span the offsets.
    tpad : array_like, optional
        Seconds that tau reaches beyond the record, or before,after. Default: none on a given p
        axis, and otherwise enough for every curve.
    mute : array_like | Literal["auto", "zeros", "header", "none"], default 'auto'
        What passes untouched: auto finds mutes by amplitude, zeros takes exact zeros, header each
        trace's mute time; or a file of times, by trace or by offset. With none, every sample is
        data, zeros and traces of zeros too.
    balance : bool, optional
        Even out decay with offset and time. Default: y, unless a panel is written.
    robust : bool, optional
        Give bursts, spikes and bad traces little weight. By default only those count that stand out
        before any fit; robust=False is the linear transform.
    adapt : bool, default False
        Allow each trace a gain and a small static.
    trim : float, optional
        The largest shift in seconds by which statics and wobble are taken out before the fit, and
        put back after it; 0 for none. Default: one period where noise is subtracted or traces are
        filled in.
    nx : int, optional
        Number of traces for adj=False or result="filled". Default: as the panel remembers.
    ox : float, optional
        Their first offset. Default: as the panel remembers.
    dx : float, optional
        Their step. Default: as the panel remembers.
    yoffset : array_like, optional
        3-D: the traces' y. Default: axes 2 and 3 are x and y.
    ny : int, optional
        3-D: as nx, for y.
    oy : float, optional
        3-D: as ox, for y.
    dy : float, optional
        3-D: as dx, for y.
    weight : array_like, optional
        Weight of each trace: one set, or one set per gather.
    tfile : array_like | Mapping[str, array_like], optional
        Trace headers, as from sfsegyread or sfsuread. The input is then a list of traces.
    key : str | Sequence[str], default 'cdp'
        A gather ends where this header changes: names, or bytes such as 189:i4.
    offkey : str, default 'offset'
        The offsets' header: a name, bytes such as 221:f4, or xy for the coordinates.
    select : str | Sequence[str], optional
        Do and write only the gathers first:last:step, by their key, or by their number from 1 in a
        cube. One range for each key, or with one key a list of gathers and ranges.
    format : int, optional
        The SEG-Y code of the input's samples, in place of the header's: 1 is IBM, 5 IEEE.
    d1 : float, optional
        Step of axis 1, in place of the input's.
    o1 : float, optional
        Start of axis 1, in place of the input's.
    qc : str | PathLike[str], optional
        The name of a PNG or PDF to draw, to judge the run by.
    report : bool, optional
        A table with a row for each gather: its leakage, its warnings and more. If True, this is
        returned too.
    verb : bool, default False
        Report progress, misfit and distrusted traces.
    memsize : int, optional
        Memory budget in MB. Default: RSFMEMSIZE, or 450 a core and 900 at least.
    eps : float, optional
        Damping: eps^2 joins the diagonal. Default: from the noise.
    beta : float, optional
        Add beta log(k + 1) to the diagonal at frequency index k.
    niter : int, default 30
        Conjugate-gradient steps for time-domain operators.

    References
    ----------
    Guitton, A., Solutions to data and operator aliasing with the parabolic radon transform:
    Stanford Exploration Project report.

    Cary, P. W., 1998, The simplest discrete Radon transform: SEG Expanded Abstracts.

    Liu, S., Radon transform based reflection wave extraction for advanced detection.

    Examples
    --------
    >>> import numpy as np, rsfradon
    >>> t, x = 0.004 * np.arange(250), np.linspace(100, 2000, 40)
    >>> def event(tau, moveout):
    ...     phase = (np.pi * 25 * (t - tau - moveout * (x[:, None] / 2000) ** 2)) ** 2
    ...     return (1 - 2 * phase) * np.exp(-phase)
    >>> gather = event(0.3, 0) + event(0.5, 0.2)
    >>> axis = dict(offset=x, curve="parabolic", x0=2000, np=81, p0=-0.1, dp=0.005)
    >>> rsfradon.radonaa(gather, 0.004, **axis).shape
    (81, 250)
    >>> primaries = rsfradon.radonaa(gather, 0.004, pcut=0.08, result="signal", **axis)
    >>> bool(np.std(primaries - event(0.3, 0)) < 0.2 * np.std(gather))
    True
    """

@overload
def radonaa(
    data: ArrayLike, dt: float | None = ..., *,
    t0: float | None = ..., progress: bool = ..., adj: bool | None = ...,
    inv: bool | None = ...,
    result: Literal["model", "fit", "noise", "signal", "filled", "spectrum"] | None = ...,
    vnmo: ArrayLike | Literal["auto"] | None = ..., tnmo: ArrayLike | None = ...,
    cdp: ArrayLike | None = ..., refine: float | None = ..., vout: bool | None = ...,
    stretch: float | None = ..., half: bool | None = ..., CDPtype: int | None = ...,
    neighbours: int | None = ..., follow: int | None = ...,
    pcut: ArrayLike | Literal["auto"] | None = ..., plow: ArrayLike | None = ...,
    reject: Literal["slow", "fast"] | None = ..., vcut: ArrayLike | None = ...,
    tcut: ArrayLike | None = ..., mask: ArrayLike | None = ..., protect: bool | None = ...,
    tstart: ArrayLike | None = ..., seafloor: ArrayLike | None = ...,
    guide: ArrayLike | None = ..., noise: bool | None = ..., stack: bool | None = ...,
    zone: bool | None = ...,
    curve: Literal["linear", "parabolic", "abs", "foster", "hyperbolic", "diffraction", "table"] | None = ...,
    parab: bool | None = ..., x0: float | None = ..., y0: float | None = ...,
    moveout: ArrayLike | Callable[[NDArray[Any]], ArrayLike] | None = ...,
    depth: float | None = ..., vel: float | None = ..., interoff: float | None = ...,
    fmin: float | None = ..., fmax: float | None = ..., aa: bool | None = ...,
    rho: bool | None = ..., interp: Literal["sinc", "linear"] | None = ...,
    np: int | None = ..., p0: float | None = ..., dp: float | None = ..., nv: int | None = ...,
    v0: float | None = ..., dv: float | None = ..., npy: int | None = ...,
    py0: float | None = ..., dpy: float | None = ..., na: int | None = ...,
    a0: float | None = ..., da: float | None = ..., tpad: ArrayLike | None = ...,
    mute: ArrayLike | Literal["auto", "zeros", "header", "none"] | None = ...,
    balance: bool | None = ..., robust: bool | None = ..., adapt: bool | None = ...,
    trim: float | None = ..., offset: ArrayLike | None = ..., nx: int | None = ...,
    ox: float | None = ..., dx: float | None = ..., yoffset: ArrayLike | None = ...,
    ny: int | None = ..., oy: float | None = ..., dy: float | None = ...,
    weight: ArrayLike | None = ..., tfile: ArrayLike | Mapping[str, ArrayLike] | None = ...,
    key: str | Sequence[str] | None = ..., offkey: str | None = ...,
    select: str | Sequence[str] | None = ..., format: int | None = ..., d1: float | None = ...,
    o1: float | None = ..., qc: str | PathLike[str] | None = ..., report: bool | None = ...,
    verb: bool | None = ..., memsize: int | None = ..., io: Literal["own", "rsf"] | None = ...,
    resume: bool | None = ..., eps: float | None = ..., beta: float | None = ...,
    niter: int | None = ...,
) -> Any:
    ...

@overload
def radonsparse(
    data: ArrayLike, dt: float | None = ..., *,
    t0: float | None = ..., progress: bool = ..., adj: bool | None = ...,
    inv: bool | None = ...,
    result: Literal["model", "fit", "noise", "signal", "filled", "spectrum"] | None = ...,
    vnmo: ArrayLike | Literal["auto"] | None = ..., tnmo: ArrayLike | None = ...,
    cdp: ArrayLike | None = ..., refine: float | None = ..., stretch: float | None = ...,
    half: bool | None = ..., CDPtype: int | None = ..., neighbours: int | None = ...,
    follow: int | None = ..., pcut: ArrayLike | Literal["auto"] | None = ...,
    plow: ArrayLike | None = ..., reject: Literal["slow", "fast"] | None = ...,
    vcut: ArrayLike | None = ..., tcut: ArrayLike | None = ..., mask: ArrayLike | None = ...,
    protect: bool | None = ..., tstart: ArrayLike | None = ...,
    seafloor: ArrayLike | None = ..., guide: ArrayLike | None = ...,
    curve: Literal["linear", "parabolic", "abs", "foster", "hyperbolic", "diffraction", "table"] | None = ...,
    parab: bool | None = ..., x0: float | None = ..., y0: float | None = ...,
    moveout: ArrayLike | Callable[[NDArray[Any]], ArrayLike] | None = ...,
    depth: float | None = ..., vel: float | None = ..., interoff: float | None = ...,
    fmin: float | None = ..., fmax: float | None = ..., aa: bool | None = ...,
    rho: bool | None = ..., interp: Literal["sinc", "linear"] | None = ...,
    np: int | None = ..., p0: float | None = ..., dp: float | None = ..., nv: int | None = ...,
    v0: float | None = ..., dv: float | None = ..., npy: int | None = ...,
    py0: float | None = ..., dpy: float | None = ..., na: int | None = ...,
    a0: float | None = ..., da: float | None = ..., tpad: ArrayLike | None = ...,
    mute: ArrayLike | Literal["auto", "zeros", "header", "none"] | None = ...,
    balance: bool | None = ..., robust: bool | None = ..., adapt: bool | None = ...,
    trim: float | None = ..., offset: ArrayLike | None = ..., nx: int | None = ...,
    ox: float | None = ..., dx: float | None = ..., yoffset: ArrayLike | None = ...,
    ny: int | None = ..., oy: float | None = ..., dy: float | None = ...,
    weight: ArrayLike | None = ..., tfile: ArrayLike | Mapping[str, ArrayLike] | None = ...,
    key: str | Sequence[str] | None = ..., offkey: str | None = ...,
    select: str | Sequence[str] | None = ..., format: int | None = ..., d1: float | None = ...,
    o1: float | None = ..., qc: str | PathLike[str] | None = ..., verb: bool | None = ...,
    memsize: int | None = ..., io: Literal["own", "rsf"] | None = ...,
    resume: bool | None = ..., eps: float | None = ...,
    sparse: Literal["taup", "p", "trace"] | None = ...,
    penalty: Literal["auto", "cauchy", "l1"] | None = ..., niter: int | None = ...,
    nouter: int | None = ..., focus: float | None = ..., spike: bool | None = ...,
    order: int | None = ..., xspan: ArrayLike | None = ..., prange: ArrayLike | None = ...,
    prior: float | None = ...,
) -> NDArray[Any]:
    """Sparse high-resolution Radon transform, by reweighted least squares.

    This is the program ``sfradonsparse``, with all its parameters.

    Parameters
    ----------
    data : array_like or m8r.File
        Gathers, (..., traces, samples), or with ``adj=False`` panels, (..., np, samples). Leading axes
        count gathers, and masked samples are missing. An array remembers nothing, so ``adj=False``
        needs the curve, the axes and the offsets again.
    dt : float
        The sample interval in seconds.
    t0 : float, optional
        The time of the first sample in seconds.
    progress : bool, optional
        Whether to show a progress bar.
    offset : array_like, optional
        Offsets: one set, or one set per gather. Default: axis 2.
    result : Literal["model", "fit", "noise", "signal", "filled", "spectrum"], default 'model'
        The panel, the gather it predicts, the part that the rejected zone predicts, the input minus
        that part, the input with its missing traces filled in, or the panel's amplitude by
        frequency.
    adj : bool, default True
        Go from gather to Radon panel. With adj=False, go from panel to gather.
    curve : Literal["linear", "parabolic", "abs", "foster", "hyperbolic", "diffraction", "table"], optional
        Curve to stack along. Default: linear; for result="filled", the one that predicts best.
    x0 : float, default 1.0
        Reference offset: p is the moveout in seconds at x0.
    np : int, optional
        Number of p values. Default: to hold the events.
    p0 : float, optional
        First p. Default: to hold the events.
    dp : float, optional
        Step of p. Default: from the spread and the band.
    pcut : array_like | Literal["auto"], optional
        Reject p > pcut: a list with tcut, or a table by time and place. auto follows the primaries.
    vnmo : array_like | Literal["auto"], optional
        Rms velocities: a file of picks, a list with tnmo, or auto to find them. The input and the
        output are then raw; curve defaults to parabolic, and pcut to auto.

    Returns
    -------
    result : ndarray or m8r.File
        What `result` names: by default the panel, (..., np, samples). An m8r.File gives an m8r.File.
    *sides : ndarray
        Each side result that was asked for with True. The return value is then a tuple.

    Raises
    ------
    RadonError
        If the input cannot be used. Doubts about a result go to the logger ``rsfradon``.

    See Also
    --------
    demultiple, transform, interpolate : The usual tasks, with few keywords and named results.

    Other Parameters
    ----------------
    inv : bool, optional
        Invert. With inv=False, apply the plain operator or its exact adjoint. Default: as adj.
    tnmo : array_like, optional
        The times of a vnmo list, as for sunmo.
    cdp : array_like, optional
        The cdps of several pairs of tnmo and vnmo lists, as for sunmo.
    refine : float, optional
        The share by which velocities may move to flatten the primaries; 0 takes them as given.
        Default: 0.12 where slow multiples are subtracted, and otherwise 0.
    vout : bool, optional
        The velocities that were used. A file named .txt or .csv is a table, one named .par holds
        sunmo's lists, and any other is RSF. If True, this is returned too.
    stretch : float, optional
        With vnmo: the removal fades out where t / t0 - 1 passes this. Default: 0.3; 0.6 for
        result="filled"; with pcut="auto", 0.8 below the sea floor's first multiple.
    half : bool, default False
        With vnmo: axis 2 or offset= holds half-offsets.
    CDPtype : int, optional
        So many gathers in turn interleave the offsets of axis 2. Default: as sfnmo takes it.
    neighbours : int, default 0
        Gathers on each side that help an aliased or noisy gather.
    follow : int, optional
        The length of the runs of gathers in which sfradonsparse starts each from the one before; 1
        solves each afresh. Default: 8, or 1 if a panel is written.
    plow : array_like, optional
        Also reject p < plow: a list with tcut, or a table.
    reject : Literal["slow", "fast"], default 'slow'
        fast rejects the other side of the cuts, such as common-mode noise.
    vcut : array_like, optional
        Reject what is slower: a list with tcut, or a file of velocities by time and place. With
        vnmo, 90% means that share of the velocities that are used.
    tcut : array_like, optional
        Increasing intercept times of the pcut, plow or vcut values.
    mask : array_like, optional
        Weights shaped like one panel or spectrum, or all; 1 rejects.
    protect : bool, default True
        With a cut: keep moveout that the live traces cannot resolve.
    tstart : array_like, optional
        Nothing is removed above this time: one, or a file with one per gather or by place.
    seafloor : array_like, optional
        The sea floor's two-way time: one, a table by place, or a header that holds ms. swdep, gwdep
        and a column titled depth hold its depth. tcut then counts from it, and tstart defaults to
        just above its first multiple.
    guide : array_like, optional
        A rough model of the noise from elsewhere, such as SRME, with the input's traces.
    noise : bool, optional
        What was removed, in the form of the result. If True, this is returned too.
    stack : bool, optional
        Three traces for each gather: the mean stacks of the input, of the signal and of what was
        removed. If True, this is returned too.
    zone : bool, optional
        The rejected zone that was used, as mask= takes it. If True, this is returned too.
    parab : bool, optional
        The same as curve="parabolic".
    y0 : float, optional
        Reference offset for py. Default: x0.
    moveout : array_like | Callable[[NDArray[Any]], array_like], optional
        For curve="table", g in t = tau + p g: one value a trace, or a table by offset or angle.
    depth : float, optional
        Focusing depth for curve="foster", in units of offset.
    vel : float, optional
        Velocity for curve="diffraction".
    interoff : float, default 0.0
        The offset at which tau is measured, as in suradon.
    fmin : float, default 0.0
        Lowest frequency in Hz.
    fmax : float, optional
        Highest frequency in Hz. Default: Nyquist.
    aa : bool, default False
        Antialias the operator.
    rho : bool, default False
        With inv=False or adj=False: the rho filter, as in sfslant.
    interp : Literal["sinc", "linear"], default 'sinc'
        Interpolation in time; linear needs aa=False.
    nv : int, optional
        Number of velocities, in place of the p axis.
    v0 : float, optional
        First velocity, in units of offset and time.
    dv : float, optional
        Step of velocity.
    npy : int, optional
        3-D: number of py values, on axis 3. Default: np.
    py0 : float, optional
        First py. Default: p0.
    dpy : float, optional
        Step of py. Default: dp.
    na : int, optional
        Number of apex positions, on axis 3.
    a0 : float, optional
        First apex position. Default: the least offset.
    da : float, optional
        Step of the apex. Default: to span the offsets.
    tpad : array_like, optional
        Seconds that tau reaches beyond the record, or before,after. Default: none on a given p
        axis, and otherwise enough for every curve.
    mute : array_like | Literal["auto", "zeros", "header", "none"], default 'auto'
        What passes untouched: auto finds mutes by amplitude, zeros takes exact zeros, header each
        trace's mute time; or a file of times, by trace or by offset. With none, every sample is
        data, zeros and traces of zeros too.
    balance : bool, optional
        Even out decay with offset and time. Default: y, unless a panel is written.
    robust : bool, default True
        Give bursts, spikes and bad traces little weight.
    adapt : bool, optional
        Allow each trace a gain and a small static. Default: where that predicts better.
    trim : float, optional
        The largest shift in seconds by which statics and wobble are taken out before the fit, and
        put back after it; 0 for none. Default: one period where noise is subtracted or traces are
        filled in.
    nx : int, optional
        Number of traces for adj=False or result="filled". Default: as the panel remembers.
    ox : float, optional
        Their first offset. Default: as the panel remembers.
    dx : float, optional
        Their step. Default: as the panel remembers.
    yoffset : array_like, optional
        3-D: the traces' y. Default: axes 2 and 3 are x and y.
    ny : int, optional
        3-D: as nx, for y.
    oy : float, optional
        3-D: as ox, for y.
    dy : float, optional
        3-D: as dx, for y.
    weight : array_like, optional
        Weight of each trace: one set, or one set per gather.
    tfile : array_like | Mapping[str, array_like], optional
        Trace headers, as from sfsegyread or sfsuread. The input is then a list of traces.
    key : str | Sequence[str], default 'cdp'
        A gather ends where this header changes: names, or bytes such as 189:i4.
    offkey : str, default 'offset'
        The offsets' header: a name, bytes such as 221:f4, or xy for the coordinates.
    select : str | Sequence[str], optional
        Do and write only the gathers first:last:step, by their key, or by their number from 1 in a
        cube. One range for each key, or with one key a list of gathers and ranges.
    format : int, optional
        The SEG-Y code of the input's samples, in place of the header's: 1 is IBM, 5 IEEE.
    d1 : float, optional
        Step of axis 1, in place of the input's.
    o1 : float, optional
        Start of axis 1, in place of the input's.
    qc : str | PathLike[str], optional
        The name of a PNG or PDF to draw, to judge the run by.
    report : bool, optional
        A table with a row for each gather: its leakage, its warnings and more. If True, this is
        returned too.
    verb : bool, default False
        Report progress, misfit and distrusted traces.
    memsize : int, optional
        Memory budget in MB. Default: RSFMEMSIZE, or 450 a core and 900 at least.
    eps : float, optional
        Damping: eps^2 joins the diagonal. Default: from the noise.
    sparse : Literal["taup", "p", "trace"], default 'taup'
        Sparse in tau and p, in p at each frequency, or in p at all frequencies together.
    penalty : Literal["auto", "cauchy", "l1"], default 'auto'
        auto is Cauchy within an event and near L1 between events, then relaxes.
    niter : int, optional
        Conjugate-gradient steps per solve. Default: 8 to 72.
    nouter : int, default 11
        Solves; each but the first is reweighted.
    focus : float, optional
        The share of sharp model weights in their blend with smooth ones, which suit dense events.
        Default: from the data.
    spike : bool, default False
        Make spikes that reach beyond the band fmin..fmax, not wavelets.
    order : int, default 1
        Polynomials in offset; 2 or 3 keep AVO.
    xspan : array_like, optional
        Offsets low,high that the extra panels span. Default: all.
    prange : array_like, optional
        The range low,high of p where events are expected.
    prior : float, default 0.1
        Weight of p outside prange.

    References
    ----------
    GeoConvention, 2019, Abstract on the time-domain weighted least-squares Radon transform.

    Cary, P. W., 1998, The simplest discrete Radon transform: SEG Expanded Abstracts.

    Liu, S., Radon transform based reflection wave extraction for advanced detection.

    Examples
    --------
    >>> import numpy as np, rsfradon
    >>> t, x = 0.004 * np.arange(250), np.linspace(100, 2000, 40)
    >>> def event(tau, moveout):
    ...     phase = (np.pi * 25 * (t - tau - moveout * (x[:, None] / 2000) ** 2)) ** 2
    ...     return (1 - 2 * phase) * np.exp(-phase)
    >>> gather = event(0.3, 0) + event(0.5, 0.2)
    >>> axis = dict(offset=x, curve="parabolic", x0=2000, np=81, p0=-0.1, dp=0.005)
    >>> rsfradon.radonsparse(gather, 0.004, **axis).shape
    (81, 250)
    >>> primaries = rsfradon.radonsparse(gather, 0.004, pcut=0.08, result="signal", **axis)
    >>> bool(np.std(primaries - event(0.3, 0)) < 0.2 * np.std(gather))
    True
    """

@overload
def radonsparse(
    data: ArrayLike, dt: float | None = ..., *,
    t0: float | None = ..., progress: bool = ..., adj: bool | None = ...,
    inv: bool | None = ...,
    result: Literal["model", "fit", "noise", "signal", "filled", "spectrum"] | None = ...,
    vnmo: ArrayLike | Literal["auto"] | None = ..., tnmo: ArrayLike | None = ...,
    cdp: ArrayLike | None = ..., refine: float | None = ..., vout: bool | None = ...,
    stretch: float | None = ..., half: bool | None = ..., CDPtype: int | None = ...,
    neighbours: int | None = ..., follow: int | None = ...,
    pcut: ArrayLike | Literal["auto"] | None = ..., plow: ArrayLike | None = ...,
    reject: Literal["slow", "fast"] | None = ..., vcut: ArrayLike | None = ...,
    tcut: ArrayLike | None = ..., mask: ArrayLike | None = ..., protect: bool | None = ...,
    tstart: ArrayLike | None = ..., seafloor: ArrayLike | None = ...,
    guide: ArrayLike | None = ..., noise: bool | None = ..., stack: bool | None = ...,
    zone: bool | None = ...,
    curve: Literal["linear", "parabolic", "abs", "foster", "hyperbolic", "diffraction", "table"] | None = ...,
    parab: bool | None = ..., x0: float | None = ..., y0: float | None = ...,
    moveout: ArrayLike | Callable[[NDArray[Any]], ArrayLike] | None = ...,
    depth: float | None = ..., vel: float | None = ..., interoff: float | None = ...,
    fmin: float | None = ..., fmax: float | None = ..., aa: bool | None = ...,
    rho: bool | None = ..., interp: Literal["sinc", "linear"] | None = ...,
    np: int | None = ..., p0: float | None = ..., dp: float | None = ..., nv: int | None = ...,
    v0: float | None = ..., dv: float | None = ..., npy: int | None = ...,
    py0: float | None = ..., dpy: float | None = ..., na: int | None = ...,
    a0: float | None = ..., da: float | None = ..., tpad: ArrayLike | None = ...,
    mute: ArrayLike | Literal["auto", "zeros", "header", "none"] | None = ...,
    balance: bool | None = ..., robust: bool | None = ..., adapt: bool | None = ...,
    trim: float | None = ..., offset: ArrayLike | None = ..., nx: int | None = ...,
    ox: float | None = ..., dx: float | None = ..., yoffset: ArrayLike | None = ...,
    ny: int | None = ..., oy: float | None = ..., dy: float | None = ...,
    weight: ArrayLike | None = ..., tfile: ArrayLike | Mapping[str, ArrayLike] | None = ...,
    key: str | Sequence[str] | None = ..., offkey: str | None = ...,
    select: str | Sequence[str] | None = ..., format: int | None = ..., d1: float | None = ...,
    o1: float | None = ..., qc: str | PathLike[str] | None = ..., report: bool | None = ...,
    verb: bool | None = ..., memsize: int | None = ..., io: Literal["own", "rsf"] | None = ...,
    resume: bool | None = ..., eps: float | None = ...,
    sparse: Literal["taup", "p", "trace"] | None = ...,
    penalty: Literal["auto", "cauchy", "l1"] | None = ..., niter: int | None = ...,
    nouter: int | None = ..., focus: float | None = ..., spike: bool | None = ...,
    order: int | None = ..., xspan: ArrayLike | None = ..., prange: ArrayLike | None = ...,
    prior: float | None = ...,
) -> Any:
    ...

@overload
def steer(
    data: ArrayLike, dt: float | None = ..., *,
    t0: float | None = ..., progress: bool = ..., adj: bool | None = ...,
    inv: bool | None = ...,
    result: Literal["model", "fit", "noise", "signal", "filled", "spectrum"] | None = ...,
    vnmo: ArrayLike | Literal["auto"] | None = ..., tnmo: ArrayLike | None = ...,
    cdp: ArrayLike | None = ..., refine: float | None = ..., stretch: float | None = ...,
    half: bool | None = ..., CDPtype: int | None = ..., neighbours: int | None = ...,
    follow: int | None = ..., pcut: ArrayLike | Literal["auto"] | None = ...,
    plow: ArrayLike | None = ..., reject: Literal["slow", "fast"] | None = ...,
    vcut: ArrayLike | None = ..., tcut: ArrayLike | None = ..., mask: ArrayLike | None = ...,
    protect: bool | None = ..., tstart: ArrayLike | None = ...,
    seafloor: ArrayLike | None = ..., guide: ArrayLike | None = ...,
    curve: Literal["linear", "parabolic", "abs", "foster", "hyperbolic", "diffraction", "table"] | None = ...,
    parab: bool | None = ..., x0: float | None = ..., y0: float | None = ...,
    moveout: ArrayLike | Callable[[NDArray[Any]], ArrayLike] | None = ...,
    depth: float | None = ..., vel: float | None = ..., interoff: float | None = ...,
    fmin: float | None = ..., fmax: float | None = ..., aa: bool | None = ...,
    rho: bool | None = ..., interp: Literal["sinc", "linear"] | None = ...,
    np: int | None = ..., p0: float | None = ..., dp: float | None = ..., nv: int | None = ...,
    v0: float | None = ..., dv: float | None = ..., npy: int | None = ...,
    py0: float | None = ..., dpy: float | None = ..., na: int | None = ...,
    a0: float | None = ..., da: float | None = ..., tpad: ArrayLike | None = ...,
    mute: ArrayLike | Literal["auto", "zeros", "header", "none"] | None = ...,
    balance: bool | None = ..., robust: bool | None = ..., adapt: bool | None = ...,
    trim: float | None = ..., offset: ArrayLike | None = ..., nx: int | None = ...,
    ox: float | None = ..., dx: float | None = ..., yoffset: ArrayLike | None = ...,
    ny: int | None = ..., oy: float | None = ..., dy: float | None = ...,
    weight: ArrayLike | None = ..., tfile: ArrayLike | Mapping[str, ArrayLike] | None = ...,
    key: str | Sequence[str] | None = ..., offkey: str | None = ...,
    select: str | Sequence[str] | None = ..., format: int | None = ..., d1: float | None = ...,
    o1: float | None = ..., qc: str | PathLike[str] | None = ..., verb: bool | None = ...,
    memsize: int | None = ..., io: Literal["own", "rsf"] | None = ...,
    resume: bool | None = ..., eps: float | None = ..., power: float | None = ...,
    memory: float | None = ..., tpatch: float | None = ..., xpatches: int | None = ...,
    xspan: ArrayLike | None = ..., niter: int | None = ...,
) -> NDArray[Any]:
    """De-aliased high-resolution Radon transform, steered from low to high frequency.

    This is the program ``sfsteer``, with all its parameters.

    Parameters
    ----------
    data : array_like or m8r.File
        Gathers, (..., traces, samples), or with ``adj=False`` panels, (..., np, samples). Leading axes
        count gathers, and masked samples are missing. An array remembers nothing, so ``adj=False``
        needs the curve, the axes and the offsets again.
    dt : float
        The sample interval in seconds.
    t0 : float, optional
        The time of the first sample in seconds.
    progress : bool, optional
        Whether to show a progress bar.
    offset : array_like, optional
        Offsets: one set, or one set per gather. Default: axis 2.
    result : Literal["model", "fit", "noise", "signal", "filled", "spectrum"], default 'model'
        The panel, the gather it predicts, the part that the rejected zone predicts, the input minus
        that part, the input with its missing traces filled in, or the panel's amplitude by
        frequency.
    adj : bool, default True
        Go from gather to Radon panel. With adj=False, go from panel to gather.
    curve : Literal["linear", "parabolic", "abs", "foster", "hyperbolic", "diffraction", "table"], optional
        Curve to stack along. Default: linear; for result="filled", the one that predicts best.
    x0 : float, default 1.0
        Reference offset: p is the moveout in seconds at x0.
    np : int, optional
        Number of p values. Default: to hold the events.
    p0 : float, optional
        First p. Default: to hold the events.
    dp : float, optional
        Step of p. Default: from the spread and the band.
    pcut : array_like | Literal["auto"], optional
        Reject p > pcut: a list with tcut, or a table by time and place. auto follows the primaries.
    vnmo : array_like | Literal["auto"], optional
        Rms velocities: a file of picks, a list with tnmo, or auto to find them. The input and the
        output are then raw; curve defaults to parabolic, and pcut to auto.

    Returns
    -------
    result : ndarray or m8r.File
        What `result` names: by default the panel, (..., np, samples). An m8r.File gives an m8r.File.
    *sides : ndarray
        Each side result that was asked for with True. The return value is then a tuple.

    Raises
    ------
    RadonError
        If the input cannot be used. Doubts about a result go to the logger ``rsfradon``.

    See Also
    --------
    demultiple, transform, interpolate : The usual tasks, with few keywords and named results.

    Other Parameters
    ----------------
    inv : bool, optional
        Invert. With inv=False, apply the plain operator or its exact adjoint. Default: as adj.
    tnmo : array_like, optional
        The times of a vnmo list, as for sunmo.
    cdp : array_like, optional
        The cdps of several pairs of tnmo and vnmo lists, as for sunmo.
    refine : float, optional
        The share by which velocities may move to flatten the primaries; 0 takes them as given.
        Default: 0.12 where slow multiples are subtracted, and otherwise 0.
    vout : bool, optional
        The velocities that were used. A file named .txt or .csv is a table, one named .par holds
        sunmo's lists, and any other is RSF. If True, this is returned too.
    stretch : float, optional
        With vnmo: the removal fades out where t / t0 - 1 passes this. Default: 0.3; 0.6 for
        result="filled"; with pcut="auto", 0.8 below the sea floor's first multiple.
    half : bool, default False
        With vnmo: axis 2 or offset= holds half-offsets.
    CDPtype : int, optional
        So many gathers in turn interleave the offsets of axis 2. Default: as sfnmo takes it.
    neighbours : int, default 0
        Gathers on each side that help an aliased or noisy gather.
    follow : int, optional
        The length of the runs of gathers in which sfradonsparse starts each from the one before; 1
        solves each afresh. Default: 8, or 1 if a panel is written.
    plow : array_like, optional
        Also reject p < plow: a list with tcut, or a table.
    reject : Literal["slow", "fast"], default 'slow'
        fast rejects the other side of the cuts, such as common-mode noise.
    vcut : array_like, optional
        Reject what is slower: a list with tcut, or a file of velocities by time and place. With
        vnmo, 90% means that share of the velocities that are used.
    tcut : array_like, optional
        Increasing intercept times of the pcut, plow or vcut values.
    mask : array_like, optional
        Weights shaped like one panel or spectrum, or all; 1 rejects.
    protect : bool, default True
        With a cut: keep moveout that the live traces cannot resolve.
    tstart : array_like, optional
        Nothing is removed above this time: one, or a file with one per gather or by place.
    seafloor : array_like, optional
        The sea floor's two-way time: one, a table by place, or a header that holds ms. swdep, gwdep
        and a column titled depth hold its depth. tcut then counts from it, and tstart defaults to
        just above its first multiple.
    guide : array_like, optional
        A rough model of the noise from elsewhere, such as SRME, with the input's traces.
    noise : bool, optional
        What was removed, in the form of the result. If True, this is returned too.
    stack : bool, optional
        Three traces for each gather: the mean stacks of the input, of the signal and of what was
        removed. If True, this is returned too.
    zone : bool, optional
        The rejected zone that was used, as mask= takes it. If True, this is returned too.
    parab : bool, optional
        The same as curve="parabolic".
    y0 : float, optional
        Reference offset for py. Default: x0.
    moveout : array_like | Callable[[NDArray[Any]], array_like], optional
        For curve="table", g in t = tau + p g: one value a trace, or a table by offset or angle.
    depth : float, optional
        Focusing depth for curve="foster", in units of offset.
    vel : float, optional
        Velocity for curve="diffraction".
    interoff : float, default 0.0
        The offset at which tau is measured, as in suradon.
    fmin : float, default 0.0
        Lowest frequency in Hz.
    fmax : float, optional
        Highest frequency in Hz. Default: Nyquist.
    aa : bool, default False
        Antialias the operator.
    rho : bool, default False
        With inv=False or adj=False: the rho filter, as in sfslant.
    interp : Literal["sinc", "linear"], default 'sinc'
        Interpolation in time; linear needs aa=False.
    nv : int, optional
        Number of velocities, in place of the p axis.
    v0 : float, optional
        First velocity, in units of offset and time.
    dv : float, optional
        Step of velocity.
    npy : int, optional
        3-D: number of py values, on axis 3. Default: np.
    py0 : float, optional
        First py. Default: p0.
    dpy : float, optional
        Step of py. Default: dp.
    na : int, optional
        Number of apex positions, on axis 3.
    a0 : float, optional
        First apex position. Default: the least offset.
    da : float, optional
        Step of the apex. Default: to span the offsets.
    tpad : array_like, optional
        Seconds that tau reaches beyond the record, or before,after. Default: none on a given p
        axis, and otherwise enough for every curve.
    mute : array_like | Literal["auto", "zeros", "header", "none"], default 'auto'
        What passes untouched: auto finds mutes by amplitude, zeros takes exact zeros, header each
        trace's mute time; or a file of times, by trace or by offset. With none, every sample is
        data, zeros and traces of zeros too.
    balance : bool, optional
        Even out decay with offset and time. Default: y, unless a panel is written.
    robust : bool, default True
        Give bursts, spikes and bad traces little weight.
    adapt : bool, optional
        Allow each trace a gain and a small static. Default: where that predicts better.
    trim : float, optional
        The largest shift in seconds by which statics and wobble are taken out before the fit, and
        put back after it; 0 for none. Default: one period where noise is subtracted or traces are
        filled in.
    nx : int, optional
        Number of traces for adj=False or result="filled". Default: as the panel remembers.
    ox : float, optional
        Their first offset. Default: as the panel remembers.
    dx : float, optional
        Their step. Default: as the panel remembers.
    yoffset : array_like, optional
        3-D: the traces' y. Default: axes 2 and 3 are x and y.
    ny : int, optional
        3-D: as nx, for y.
    oy : float, optional
        3-D: as ox, for y.
    dy : float, optional
        3-D: as dx, for y.
    weight : array_like, optional
        Weight of each trace: one set, or one set per gather.
    tfile : array_like | Mapping[str, array_like], optional
        Trace headers, as from sfsegyread or sfsuread. The input is then a list of traces.
    key : str | Sequence[str], default 'cdp'
        A gather ends where this header changes: names, or bytes such as 189:i4.
    offkey : str, default 'offset'
        The offsets' header: a name, bytes such as 221:f4, or xy for the coordinates.
    select : str | Sequence[str], optional
        Do and write only the gathers first:last:step, by their key, or by their number from 1 in a
        cube. One range for each key, or with one key a list of gathers and ranges.
    format : int, optional
        The SEG-Y code of the input's samples, in place of the header's: 1 is IBM, 5 IEEE.
    d1 : float, optional
        Step of axis 1, in place of the input's.
    o1 : float, optional
        Start of axis 1, in place of the input's.
    qc : str | PathLike[str], optional
        The name of a PNG or PDF to draw, to judge the run by.
    report : bool, optional
        A table with a row for each gather: its leakage, its warnings and more. If True, this is
        returned too.
    verb : bool, default False
        Report progress, misfit and distrusted traces.
    memsize : int, optional
        Memory budget in MB. Default: RSFMEMSIZE, or 450 a core and 900 at least.
    eps : float, optional
        Damping: eps^2 joins the diagonal. Default: from the noise.
    power : float, default 1.8
        The weights are abs(m)^power.
    memory : float, default 0.96
        Share of earlier frequencies in abs(m).
    tpatch : float, optional
        Length in seconds of overlapping patches in time. Default: 38 periods.
    xpatches : int, default 1
        Number of overlapping patches in offset.
    xspan : array_like, optional
        Offsets low,high that the extra panels span. Default: all.
    wout : bool, optional
        The weights, by frequency and p. If True, this is returned too.
    niter : int, default 20
        Conjugate-gradient steps for time-domain operators.

    References
    ----------
    Guitton, A., Solutions to data and operator aliasing with the parabolic radon transform:
    Stanford Exploration Project report.

    Examples
    --------
    >>> import numpy as np, rsfradon
    >>> t, x = 0.004 * np.arange(250), np.linspace(100, 2000, 40)
    >>> def event(tau, moveout):
    ...     phase = (np.pi * 25 * (t - tau - moveout * (x[:, None] / 2000) ** 2)) ** 2
    ...     return (1 - 2 * phase) * np.exp(-phase)
    >>> gather = event(0.3, 0) + event(0.5, 0.2)
    >>> axis = dict(offset=x, curve="parabolic", x0=2000, np=81, p0=-0.1, dp=0.005)
    >>> rsfradon.steer(gather, 0.004, **axis).shape
    (81, 250)
    >>> primaries = rsfradon.steer(gather, 0.004, pcut=0.08, result="signal", **axis)
    >>> bool(np.std(primaries - event(0.3, 0)) < 0.2 * np.std(gather))
    True
    """

@overload
def steer(
    data: ArrayLike, dt: float | None = ..., *,
    t0: float | None = ..., progress: bool = ..., adj: bool | None = ...,
    inv: bool | None = ...,
    result: Literal["model", "fit", "noise", "signal", "filled", "spectrum"] | None = ...,
    vnmo: ArrayLike | Literal["auto"] | None = ..., tnmo: ArrayLike | None = ...,
    cdp: ArrayLike | None = ..., refine: float | None = ..., vout: bool | None = ...,
    stretch: float | None = ..., half: bool | None = ..., CDPtype: int | None = ...,
    neighbours: int | None = ..., follow: int | None = ...,
    pcut: ArrayLike | Literal["auto"] | None = ..., plow: ArrayLike | None = ...,
    reject: Literal["slow", "fast"] | None = ..., vcut: ArrayLike | None = ...,
    tcut: ArrayLike | None = ..., mask: ArrayLike | None = ..., protect: bool | None = ...,
    tstart: ArrayLike | None = ..., seafloor: ArrayLike | None = ...,
    guide: ArrayLike | None = ..., noise: bool | None = ..., stack: bool | None = ...,
    zone: bool | None = ...,
    curve: Literal["linear", "parabolic", "abs", "foster", "hyperbolic", "diffraction", "table"] | None = ...,
    parab: bool | None = ..., x0: float | None = ..., y0: float | None = ...,
    moveout: ArrayLike | Callable[[NDArray[Any]], ArrayLike] | None = ...,
    depth: float | None = ..., vel: float | None = ..., interoff: float | None = ...,
    fmin: float | None = ..., fmax: float | None = ..., aa: bool | None = ...,
    rho: bool | None = ..., interp: Literal["sinc", "linear"] | None = ...,
    np: int | None = ..., p0: float | None = ..., dp: float | None = ..., nv: int | None = ...,
    v0: float | None = ..., dv: float | None = ..., npy: int | None = ...,
    py0: float | None = ..., dpy: float | None = ..., na: int | None = ...,
    a0: float | None = ..., da: float | None = ..., tpad: ArrayLike | None = ...,
    mute: ArrayLike | Literal["auto", "zeros", "header", "none"] | None = ...,
    balance: bool | None = ..., robust: bool | None = ..., adapt: bool | None = ...,
    trim: float | None = ..., offset: ArrayLike | None = ..., nx: int | None = ...,
    ox: float | None = ..., dx: float | None = ..., yoffset: ArrayLike | None = ...,
    ny: int | None = ..., oy: float | None = ..., dy: float | None = ...,
    weight: ArrayLike | None = ..., tfile: ArrayLike | Mapping[str, ArrayLike] | None = ...,
    key: str | Sequence[str] | None = ..., offkey: str | None = ...,
    select: str | Sequence[str] | None = ..., format: int | None = ..., d1: float | None = ...,
    o1: float | None = ..., qc: str | PathLike[str] | None = ..., report: bool | None = ...,
    verb: bool | None = ..., memsize: int | None = ..., io: Literal["own", "rsf"] | None = ...,
    resume: bool | None = ..., eps: float | None = ..., power: float | None = ...,
    memory: float | None = ..., tpatch: float | None = ..., xpatches: int | None = ...,
    xspan: ArrayLike | None = ..., wout: bool | None = ..., niter: int | None = ...,
) -> Any:
    ...

@overload
def drt(
    data: ArrayLike, dt: float | None = ..., *,
    t0: float | None = ..., progress: bool = ..., adj: bool | None = ...,
    inv: bool | None = ..., result: Literal["model", "fit", "noise", "signal"] | None = ...,
    pcut: ArrayLike | None = ..., tcut: ArrayLike | None = ..., mask: ArrayLike | None = ...,
    curve: Literal["linear", "parabolic", "abs", "foster"] | None = ...,
    parab: bool | None = ..., x0: float | None = ..., depth: float | None = ...,
    vel: float | None = ..., fmin: float | None = ..., fmax: float | None = ...,
    aa: bool | None = ..., np: int | None = ..., p0: float | None = ..., dp: float | None = ...,
    offset: ArrayLike | None = ..., nx: int | None = ..., ox: float | None = ...,
    dx: float | None = ..., weight: ArrayLike | None = ...,
    tfile: ArrayLike | Mapping[str, ArrayLike] | None = ...,
    key: str | Sequence[str] | None = ..., offkey: str | None = ..., format: int | None = ...,
    d1: float | None = ..., o1: float | None = ..., verb: bool | None = ...,
    memsize: int | None = ..., io: Literal["own", "rsf"] | None = ...,
    resume: bool | None = ..., eps: float | None = ..., sigma: float | None = ...,
    ks: float | None = ..., kmin: int | None = ..., kmax: int | None = ...,
    pad: int | None = ..., phase: ArrayLike | None = ..., amp: ArrayLike | None = ...,
    template: ArrayLike | None = ..., inverse: Literal["exact", "dual", "rho"] | None = ...,
    rcond: float | None = ...,
) -> NDArray[Any]:
    """Beylkin's discrete Radon transform and its exact inverse.

    This is the program ``sfdrt``, with all its parameters.

    Parameters
    ----------
    data : array_like or m8r.File
        Gathers, (..., traces, samples), or with ``adj=False`` panels, (..., np, samples). Leading axes
        count gathers, and masked samples are missing. An array remembers nothing, so ``adj=False``
        needs the curve, the axes and the offsets again.
    dt : float
        The sample interval in seconds.
    t0 : float, optional
        The time of the first sample in seconds.
    progress : bool, optional
        Whether to show a progress bar.
    offset : array_like, optional
        Offsets: one set, or one set per gather. Default: axis 2.
    result : Literal["model", "fit", "noise", "signal"], default 'model'
        The panel, its gather, that gather's rejected part, or the input less that.
    adj : bool, default True
        Go from gather to Radon panel. With adj=False, go from panel to gather.
    curve : Literal["linear", "parabolic", "abs", "foster"], optional
        Curve to stack along. Default: linear; for result="filled", the one that predicts best.
    x0 : float, default 1.0
        Reference offset: p is the moveout in seconds at x0.
    np : int, optional
        Number of p values. Default: to hold the events.
    p0 : float, optional
        First p. Default: to hold the events.
    dp : float, optional
        Step of p. Default: from the spread and the band.
    pcut : array_like, optional
        Reject p > pcut. With tcut, one value for each time.

    Returns
    -------
    result : ndarray or m8r.File
        What `result` names: by default the panel, (..., np, samples). An m8r.File gives an m8r.File.
    *sides : ndarray
        Each side result that was asked for with True. The return value is then a tuple.

    Raises
    ------
    RadonError
        If the input cannot be used. Doubts about a result go to the logger ``rsfradon``.

    See Also
    --------
    demultiple, transform, interpolate : The usual tasks, with few keywords and named results.

    Other Parameters
    ----------------
    inv : bool, optional
        Invert. With inv=False, apply the stack or its exact adjoint. Default: not adj.
    tcut : array_like, optional
        Increasing intercept times of the pcut, plow or vcut values.
    mask : array_like, optional
        Weights shaped like one panel or spectrum, or all; 1 rejects.
    parab : bool, optional
        The same as curve="parabolic".
    depth : float, optional
        Focusing depth for curve="foster", in units of offset.
    vel : float, optional
        Velocity for curve="diffraction".
    fmin : float, default 0.0
        Lowest frequency in Hz.
    fmax : float, optional
        Highest frequency in Hz. Default: Nyquist.
    aa : bool, default False
        Antialias the operator.
    nx : int, optional
        Number of traces for adj=False or result="filled". Default: as the panel remembers.
    ox : float, optional
        Their first offset. Default: as the panel remembers.
    dx : float, optional
        Their step. Default: as the panel remembers.
    weight : array_like, optional
        Weight of each trace: one set, or one set per gather.
    tfile : array_like | Mapping[str, array_like], optional
        Trace headers, as from sfsegyread or sfsuread. The input is then a list of traces.
    key : str | Sequence[str], default 'cdp'
        A gather ends where this header changes: names, or bytes such as 189:i4.
    offkey : str, default 'offset'
        The offsets' header: a name, bytes such as 221:f4, or xy for the coordinates.
    format : int, optional
        The SEG-Y code of the input's samples, in place of the header's: 1 is IBM, 5 IEEE.
    d1 : float, optional
        Step of axis 1, in place of the input's.
    o1 : float, optional
        Start of axis 1, in place of the input's.
    verb : bool, default False
        Report progress, misfit and distrusted traces.
    memsize : int, optional
        Memory budget in MB. Default: RSFMEMSIZE, or 450 a core and 900 at least.
    eps : float, default 0.0
        Damping of the inverse: eps^2 joins the diagonal.
    sigma : float, optional
        Step of slope, in samples per trace.
    ks : float, optional
        Shift of the spectrum. Default: 0, but n1 for default lines.
    kmin : int, optional
        Lowest frequency index.
    kmax : int, optional
        Highest frequency index.
    pad : int, default 0
        Zeros to append to each trace, for data that are not periodic.
    phase : array_like, optional
        Curves in samples: traces x slopes [x frequencies].
    amp : array_like, optional
        Weights: traces x slopes [x frequencies [x gathers]].
    template : array_like, optional
        Time-domain matrices: traces x slopes x lags -M..M.
    semblance : bool, optional
        The weights of local semblance. Asking for them applies them. If True, this is returned too.
    cond : bool, optional
        The kernel's condition number at each frequency. If True, this is returned too.
    inverse : Literal["exact", "dual", "rho"], default 'exact'
        exact is (R*R)^-1 R*, dual is R* (RR*)^-1, and rho is Radon's approximation.
    rcond : float, optional
        Drop singular values below this share of the largest. Default: by precision.

    References
    ----------
    Beylkin, G., 1987, Discrete Radon transform: IEEE Transactions on Acoustics, Speech, and Signal
    Processing.

    Examples
    --------
    >>> import numpy as np, rsfradon
    >>> t, x = 0.004 * np.arange(250), np.linspace(100, 2000, 40)
    >>> def event(tau, moveout):
    ...     phase = (np.pi * 25 * (t - tau - moveout * (x[:, None] / 2000) ** 2)) ** 2
    ...     return (1 - 2 * phase) * np.exp(-phase)
    >>> gather = event(0.3, 0) + event(0.5, 0.2)
    >>> stack = rsfradon.drt(gather)
    >>> bool(np.allclose(rsfradon.drt(stack, adj=False, nx=40), gather))
    True
    """

@overload
def drt(
    data: ArrayLike, dt: float | None = ..., *,
    t0: float | None = ..., progress: bool = ..., adj: bool | None = ...,
    inv: bool | None = ..., result: Literal["model", "fit", "noise", "signal"] | None = ...,
    pcut: ArrayLike | None = ..., tcut: ArrayLike | None = ..., mask: ArrayLike | None = ...,
    curve: Literal["linear", "parabolic", "abs", "foster"] | None = ...,
    parab: bool | None = ..., x0: float | None = ..., depth: float | None = ...,
    vel: float | None = ..., fmin: float | None = ..., fmax: float | None = ...,
    aa: bool | None = ..., np: int | None = ..., p0: float | None = ..., dp: float | None = ...,
    offset: ArrayLike | None = ..., nx: int | None = ..., ox: float | None = ...,
    dx: float | None = ..., weight: ArrayLike | None = ...,
    tfile: ArrayLike | Mapping[str, ArrayLike] | None = ...,
    key: str | Sequence[str] | None = ..., offkey: str | None = ..., format: int | None = ...,
    d1: float | None = ..., o1: float | None = ..., verb: bool | None = ...,
    memsize: int | None = ..., io: Literal["own", "rsf"] | None = ...,
    resume: bool | None = ..., eps: float | None = ..., sigma: float | None = ...,
    ks: float | None = ..., kmin: int | None = ..., kmax: int | None = ...,
    pad: int | None = ..., phase: ArrayLike | None = ..., amp: ArrayLike | None = ...,
    template: ArrayLike | None = ..., semblance: bool | None = ..., cond: bool | None = ...,
    inverse: Literal["exact", "dual", "rho"] | None = ..., rcond: float | None = ...,
) -> Any:
    ...

class Radon(LinearOperator):
    p: NDArray[Any]
    dims: tuple[int, ...]
    dimsd: tuple[int, ...]
    def __init__(
        self, nt: int, dt: float, offset: ArrayLike, *,
        t0: float | None = ...,
        curve: Literal["linear", "parabolic", "abs", "foster", "hyperbolic", "diffraction", "table"] | None = ...,
        parab: bool | None = ..., x0: float | None = ..., y0: float | None = ...,
        moveout: ArrayLike | Callable[[NDArray[Any]], ArrayLike] | None = ...,
        depth: float | None = ..., vel: float | None = ..., interoff: float | None = ...,
        fmin: float | None = ..., fmax: float | None = ..., aa: bool | None = ...,
        rho: bool | None = ..., interp: Literal["sinc", "linear"] | None = ...,
        np: int | None = ..., p0: float | None = ..., dp: float | None = ..., nv: int | None = ...,
        v0: float | None = ..., dv: float | None = ..., npy: int | None = ...,
        py0: float | None = ..., dpy: float | None = ..., na: int | None = ...,
        a0: float | None = ..., da: float | None = ..., tpad: ArrayLike | None = ...,
        yoffset: ArrayLike | None = ...,
    ) -> None:
        """The Radon operator, as a ``scipy.sparse.linalg.LinearOperator`` from panel to gather.

        It is d(t, x) = sum over p of m(t - p g(x), p), or its like for a time-variant curve. ``matvec``
        takes a flattened panel to a flattened gather, and ``rmatvec`` is its exact adjoint. Both compute
        in single precision. It is antialiased only with ``aa=True``.

        Parameters
        ----------
        nt : int
            The number of samples in a trace.
        dt : float
            The sample interval in seconds.
        offset : array_like
            The offset of each trace.
        t0 : float, optional
            The time of the first sample in seconds.
        curve : Literal["linear", "parabolic", "abs", "foster", "hyperbolic", "diffraction", "table"], optional
            Curve to stack along. Default: linear; for result="filled", the one that predicts best.
        parab : bool, optional
            The same as curve="parabolic".
        x0 : float, default 1.0
            Reference offset: p is the moveout in seconds at x0.
        y0 : float, optional
            Reference offset for py. Default: x0.
        moveout : array_like | Callable[[NDArray[Any]], array_like], optional
            For curve="table", g in t = tau + p g: one value a trace, or a table by offset or angle.
        depth : float, optional
            Focusing depth for curve="foster", in units of offset.
        vel : float, optional
            Velocity for curve="diffraction".
        interoff : float, default 0.0
            The offset at which tau is measured, as in suradon.
        fmin : float, default 0.0
            Lowest frequency in Hz.
        fmax : float, optional
            Highest frequency in Hz. Default: Nyquist.
        aa : bool, optional
            Antialias the operator. Default: only if inv=False is given.
        rho : bool, default False
            With inv=False or adj=False: the rho filter, as in sfslant.
        interp : Literal["sinc", "linear"], default 'sinc'
            Interpolation in time; linear needs aa=False.
        np : int, optional
            Number of p values. Default: to hold the events.
        p0 : float, optional
            First p. Default: to hold the events.
        dp : float, optional
            Step of p. Default: from the spread and the band.
        nv : int, optional
            Number of velocities, in place of the p axis.
        v0 : float, optional
            First velocity, in units of offset and time.
        dv : float, optional
            Step of velocity.
        npy : int, optional
            3-D: number of py values, on axis 3. Default: np.
        py0 : float, optional
            First py. Default: p0.
        dpy : float, optional
            Step of py. Default: dp.
        na : int, optional
            Number of apex positions, on axis 3.
        a0 : float, optional
            First apex position. Default: the least offset.
        da : float, optional
            Step of the apex. Default: to span the offsets.
        tpad : array_like, optional
            Seconds that tau reaches beyond the record, or before,after. Default: none on a given p
            axis, and otherwise enough for every curve.
        yoffset : array_like, optional
            3-D: the traces' y. Default: axes 2 and 3 are x and y.

        Attributes
        ----------
        p : ndarray
            The values of p.
        dims : tuple of int
            The shape of a panel, ([npy or na,] np, samples).
        dimsd : tuple of int
            The shape of a gather, (traces, samples).

        References
        ----------
        Cary, P. W., 1998, The simplest discrete Radon transform: SEG Expanded Abstracts.

        Guitton, A., Solutions to data and operator aliasing with the parabolic radon transform:
        Stanford Exploration Project report.

        Examples
        --------
        >>> import numpy as np, rsfradon
        >>> operator = rsfradon.Radon(100, 0.004, [0, 10, 20], np=5, p0=0, dp=4e-4, aa=False)
        >>> panel = np.zeros(operator.dims)
        >>> panel[2, 50] = 1
        >>> (operator @ panel.ravel()).reshape(operator.dimsd).argmax(axis=1)
        array([50, 52, 54])
        """
