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
        A file of offsets, with one set for all gathers or one for each. Default: axis 2 of RSF, or
        the trace headers.
    result : Literal["model", "fit", "noise", "signal", "filled", "spectrum"], default 'model'
        What to write. model is the Radon panel, and fit is the gather that it predicts. noise is
        what the cut rejects, and signal is the input less that. filled is the input with its
        missing traces filled in. spectrum is the panel's amplitude by frequency.
    adj : bool, default True
        Go from gather to Radon panel. With adj=False, go from panel to gather.
    curve : Literal["linear", "parabolic", "abs", "foster", "hyperbolic", "diffraction", "table"], optional
        Curve to stack along. Default: linear; for result="filled", the one that predicts best.
    x0 : float, default 1.0
        The reference offset. With it, p is the moveout in seconds at that offset.
    np : int, optional
        The number of values of p in the panel. Default: enough to hold the events.
    p0 : float, optional
        The first value of p. Default: low enough to hold the events.
    dp : float, optional
        The step of p. Default: fine enough for the offsets and the frequencies of the data.
    pcut : array_like | Literal["auto"], optional
        Reject every p above this cut. Give one value, a list with tcut=, a table by time and cdp,
        or auto to let the program cut beside the primaries.
    vnmo : array_like | Literal["auto"], optional
        Rms velocities for raw gathers: a file of picks, a list with tnmo=, or auto to find them in
        marine data. The input and the output are then without NMO. The default curve becomes
        parabolic, and the default cut pcut="auto".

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
        Solve for the panel by inversion. With inv=False, apply only the stack, or with adj=False
        its exact adjoint. Default: invert from gather to panel, and not on the way back.
    tnmo : array_like, optional
        The times that go with a list of velocities in vnmo=, as for sunmo.
    cdp : array_like, optional
        The cdp of each pair of tnmo= and vnmo= lists, as for sunmo.
    refine : float, optional
        The fraction by which the velocities of vnmo= may change in order to flatten the primaries.
        0 takes them as given. Default: 0.12 when slow multiples are subtracted, and otherwise 0.
    vout : bool, optional
        The velocities that were used. A file named .txt or .csv is a table, one named .par holds
        sunmo's lists, and any other is RSF. If True, this is returned too.
    stretch : float, optional
        With vnmo=: the NMO stretch, t / t0 - 1, beyond which nothing is removed. Default: 0.3, but
        0.8 below the first multiple of the sea floor, and 0.6 for result="filled".
    half : bool, default False
        With vnmo=: the offsets are half-offsets, as they are by default for sfnmo.
    CDPtype : int, optional
        The number of adjacent gathers of an RSF cube over which the offsets interleave. Default:
        what sfnmo would take.
    neighbours : int, default 0
        The number of gathers on each side whose traces help to solve an aliased or noisy gather.
    follow : int, optional
        sfradonsparse saves time by starting each gather from the solution of the one before. This
        is the number of gathers after which it starts afresh. Default: 8, or 1 if a panel is
        written.
    plow : array_like, optional
        Also reject every p below this cut. Give one value, a list with tcut=, or a table.
    reject : Literal["slow", "fast"], default 'slow'
        Which side of the cuts is noise. fast rejects what lies inside them, such as common-mode
        noise or an air wave.
    vcut : array_like, optional
        Reject every event that is slower than this velocity. Give one value, a list with tcut=, or
        a file of velocities by time and cdp. With vnmo=, 90% means that fraction of the NMO
        velocities.
    tcut : array_like, optional
        The increasing intercept times that go with a list in pcut=, plow= or vcut=.
    mask : array_like, optional
        A file of weights in the shape of the panel or its spectrum, in place of a cut. A weight of
        1 rejects. It may hold one mask for all gathers or one for each.
    protect : bool, default True
        Keep events beyond the cut if their moveout on the live traces is too small to tell them
        from signal, as under a mute.
    tstart : array_like, optional
        Remove nothing above this time. Give one time, or a file with one for each gather or by cdp.
    seafloor : array_like, optional
        The two-way time of the sea floor: one time, a table by cdp, or a trace header that holds
        ms. The headers swdep and gwdep, and a column titled depth, hold its depth. tcut= then
        counts from the sea floor, and the removal starts just above its first multiple.
    guide : array_like, optional
        A file with a prediction of the multiples, such as one from SRME, for adaptive subtraction.
        It has the same traces as the input.
    noise : bool, optional
        The noise that was removed, in the same form as the result. If True, this is returned too.
    stack : bool, optional
        Three stacks of each gather: of the input, of the signal, and of what was removed. If True,
        this is returned too.
    zone : bool, optional
        The weights of the rejected part of the panel, in the form that mask= takes. If True, this
        is returned too.
    parab : bool, optional
        The same as curve="parabolic".
    y0 : float, optional
        In 3-D, the reference offset of the second slope py. Default: the same as x0=.
    moveout : array_like | Callable[[NDArray[Any]], array_like], optional
        For curve="table": a file with g in t = tau + p g, either one value for each trace or a
        table by offset or angle.
    depth : float, optional
        For curve="foster": the focusing depth, in the unit of the offsets.
    vel : float, optional
        For curve="diffraction": the velocity of the medium.
    interoff : float, default 0.0
        The offset at which the intercept time tau is measured, as in suradon.
    fmin : float, default 0.0
        Lowest frequency in Hz.
    fmax : float, optional
        Highest frequency in Hz. Default: Nyquist.
    aa : bool, optional
        Antialias the operator. Default: on for the plain stack, inv=False, and off for an
        inversion.
    rho : bool, default False
        Apply the rho filter to a plain stack or its adjoint, as sfslant does. It needs inv=False or
        adj=False.
    interp : Literal["sinc", "linear"], default 'sinc'
        How traces are interpolated in time. linear is quicker, and needs aa=False.
    nv : int, optional
        The number of velocities, for a panel that has a velocity axis in place of p.
    v0 : float, optional
        The first velocity of a velocity axis, in the units of offset and time.
    dv : float, optional
        The step of a velocity axis.
    npy : int, optional
        In 3-D, the number of values of the second slope py, on the panel's axis 3. Default: the
        same as np=.
    py0 : float, optional
        In 3-D, the first value of py. Default: the same as p0=.
    dpy : float, optional
        In 3-D, the step of py. Default: the same as dp=.
    na : int, optional
        The number of apex positions for curves with a shifted apex, on the panel's axis 3.
    a0 : float, optional
        The first apex position, as an offset. Default: the least offset.
    da : float, optional
        The step of the apex position. Default: such that the positions span the offsets.
    tpad : array_like, optional
        The time in seconds by which the panel extends beyond each end of the record, or two times,
        before and after. Default: none if you give the p axis, and otherwise enough for every
        curve.
    mute : array_like | Literal["auto", "zeros", "header", "none"], default 'auto'
        How muted samples are recognized. They pass through unchanged. auto finds mutes from the
        amplitudes, zeros takes exact zeros, and header takes each trace's mute time. A file gives
        mute times by trace or by offset. With none, every sample is data, even a trace of zeros.
    balance : bool, optional
        Correct the decay of amplitude with offset and time before the fit, and restore it
        afterwards. Default: on, unless a panel is written or you give robust=False.
    robust : bool, optional
        Give little weight to noise bursts, spikes and bad traces. By default they are sought in the
        data only, and with robust=True in the residual too. With robust=False the result is linear
        in the data.
    adapt : bool, default False
        Fit a gain and a small static for each trace.
    trim : float, optional
        The largest residual static, in seconds, that is taken out before the fit and put back after
        it. 0 turns this off. Default: one dominant period when noise is subtracted or traces are
        filled in, and otherwise 0.
    nx : int, optional
        The number of traces to make with adj=False or result="filled". Default: those of the
        original gather.
    ox : float, optional
        The first offset of the traces that adj=False or result="filled" makes. Default: that of the
        original gather.
    dx : float, optional
        The offset step of the traces that adj=False or result="filled" makes. Default: that of the
        original gather.
    yoffset : array_like, optional
        In 3-D, a file with the y offset of each trace. Default: axes 2 and 3 of the input are x and
        y.
    ny : int, optional
        In 3-D, the number of traces along y to make with adj=False.
    oy : float, optional
        In 3-D, the first y offset of the traces that adj=False makes.
    dy : float, optional
        In 3-D, the step in y of the traces that adj=False makes.
    weight : array_like, optional
        A file with a weight for each trace, with one set for all gathers or one for each.
    tfile : array_like | Mapping[str, array_like], optional
        The trace headers of an RSF input, as sfsegyread or sfsuread writes them. The input is then
        a list of traces.
    key : str | Sequence[str], default 'cdp'
        The trace header that tells the gathers apart: one name or several, or a byte and a type
        such as 189:i4.
    offkey : str, default 'offset'
        The trace header that holds the offsets: a name, a byte and a type such as 221:f4, or xy to
        compute them from the coordinates.
    select : str | Sequence[str], optional
        Process and write only some gathers, given as first:last:step by their key, or in an RSF
        cube by their number from 1. Give one range for each key. With one key, you may give a list
        of gathers and ranges.
    format : int, optional
        The SEG-Y code of the input's samples, in place of the header's: 1 is IBM, 5 IEEE.
    d1 : float, optional
        The sample interval, if that of the input is wrong or missing.
    o1 : float, optional
        The time of the first sample, if that of the input is wrong or missing.
    qc : str | PathLike[str], optional
        The name of a PNG or PDF file, in which to draw the worst gathers and the whole line for
        quality control.
    report : bool, optional
        A CSV table with a row for each gather, which holds its estimated loss of primaries, its
        warnings and more. If True, this is returned too.
    verb : bool, default False
        Report the progress, the misfit, and the traces that got little weight.
    memsize : int, optional
        The memory budget in MB. Default: RSFMEMSIZE, or 450 for each core and at least 900.
    eps : float, optional
        The damping of the inversion: eps^2 is added to the diagonal. Default: estimated from the
        noise.
    beta : float, optional
        A damping that grows with frequency: beta log(k + 1) is added to the diagonal at the
        frequency index k.
    niter : int, default 30
        The number of conjugate-gradient steps, for curves that are solved in the time domain.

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
        A file of offsets, with one set for all gathers or one for each. Default: axis 2 of RSF, or
        the trace headers.
    result : Literal["model", "fit", "noise", "signal", "filled", "spectrum"], default 'model'
        What to write. model is the Radon panel, and fit is the gather that it predicts. noise is
        what the cut rejects, and signal is the input less that. filled is the input with its
        missing traces filled in. spectrum is the panel's amplitude by frequency.
    adj : bool, default True
        Go from gather to Radon panel. With adj=False, go from panel to gather.
    curve : Literal["linear", "parabolic", "abs", "foster", "hyperbolic", "diffraction", "table"], optional
        Curve to stack along. Default: linear; for result="filled", the one that predicts best.
    x0 : float, default 1.0
        The reference offset. With it, p is the moveout in seconds at that offset.
    np : int, optional
        The number of values of p in the panel. Default: enough to hold the events.
    p0 : float, optional
        The first value of p. Default: low enough to hold the events.
    dp : float, optional
        The step of p. Default: fine enough for the offsets and the frequencies of the data.
    pcut : array_like | Literal["auto"], optional
        Reject every p above this cut. Give one value, a list with tcut=, a table by time and cdp,
        or auto to let the program cut beside the primaries.
    vnmo : array_like | Literal["auto"], optional
        Rms velocities for raw gathers: a file of picks, a list with tnmo=, or auto to find them in
        marine data. The input and the output are then without NMO. The default curve becomes
        parabolic, and the default cut pcut="auto".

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
        Solve for the panel by inversion. With inv=False, apply only the stack, or with adj=False
        its exact adjoint. Default: invert from gather to panel, and not on the way back.
    tnmo : array_like, optional
        The times that go with a list of velocities in vnmo=, as for sunmo.
    cdp : array_like, optional
        The cdp of each pair of tnmo= and vnmo= lists, as for sunmo.
    refine : float, optional
        The fraction by which the velocities of vnmo= may change in order to flatten the primaries.
        0 takes them as given. Default: 0.12 when slow multiples are subtracted, and otherwise 0.
    vout : bool, optional
        The velocities that were used. A file named .txt or .csv is a table, one named .par holds
        sunmo's lists, and any other is RSF. If True, this is returned too.
    stretch : float, optional
        With vnmo=: the NMO stretch, t / t0 - 1, beyond which nothing is removed. Default: 0.3, but
        0.8 below the first multiple of the sea floor, and 0.6 for result="filled".
    half : bool, default False
        With vnmo=: the offsets are half-offsets, as they are by default for sfnmo.
    CDPtype : int, optional
        The number of adjacent gathers of an RSF cube over which the offsets interleave. Default:
        what sfnmo would take.
    neighbours : int, default 0
        The number of gathers on each side whose traces help to solve an aliased or noisy gather.
    follow : int, optional
        sfradonsparse saves time by starting each gather from the solution of the one before. This
        is the number of gathers after which it starts afresh. Default: 8, or 1 if a panel is
        written.
    plow : array_like, optional
        Also reject every p below this cut. Give one value, a list with tcut=, or a table.
    reject : Literal["slow", "fast"], default 'slow'
        Which side of the cuts is noise. fast rejects what lies inside them, such as common-mode
        noise or an air wave.
    vcut : array_like, optional
        Reject every event that is slower than this velocity. Give one value, a list with tcut=, or
        a file of velocities by time and cdp. With vnmo=, 90% means that fraction of the NMO
        velocities.
    tcut : array_like, optional
        The increasing intercept times that go with a list in pcut=, plow= or vcut=.
    mask : array_like, optional
        A file of weights in the shape of the panel or its spectrum, in place of a cut. A weight of
        1 rejects. It may hold one mask for all gathers or one for each.
    protect : bool, default True
        Keep events beyond the cut if their moveout on the live traces is too small to tell them
        from signal, as under a mute.
    tstart : array_like, optional
        Remove nothing above this time. Give one time, or a file with one for each gather or by cdp.
    seafloor : array_like, optional
        The two-way time of the sea floor: one time, a table by cdp, or a trace header that holds
        ms. The headers swdep and gwdep, and a column titled depth, hold its depth. tcut= then
        counts from the sea floor, and the removal starts just above its first multiple.
    guide : array_like, optional
        A file with a prediction of the multiples, such as one from SRME, for adaptive subtraction.
        It has the same traces as the input.
    noise : bool, optional
        The noise that was removed, in the same form as the result. If True, this is returned too.
    stack : bool, optional
        Three stacks of each gather: of the input, of the signal, and of what was removed. If True,
        this is returned too.
    zone : bool, optional
        The weights of the rejected part of the panel, in the form that mask= takes. If True, this
        is returned too.
    parab : bool, optional
        The same as curve="parabolic".
    y0 : float, optional
        In 3-D, the reference offset of the second slope py. Default: the same as x0=.
    moveout : array_like | Callable[[NDArray[Any]], array_like], optional
        For curve="table": a file with g in t = tau + p g, either one value for each trace or a
        table by offset or angle.
    depth : float, optional
        For curve="foster": the focusing depth, in the unit of the offsets.
    vel : float, optional
        For curve="diffraction": the velocity of the medium.
    interoff : float, default 0.0
        The offset at which the intercept time tau is measured, as in suradon.
    fmin : float, default 0.0
        Lowest frequency in Hz.
    fmax : float, optional
        Highest frequency in Hz. Default: Nyquist.
    aa : bool, default False
        Antialias the operator.
    rho : bool, default False
        Apply the rho filter to a plain stack or its adjoint, as sfslant does. It needs inv=False or
        adj=False.
    interp : Literal["sinc", "linear"], default 'sinc'
        How traces are interpolated in time. linear is quicker, and needs aa=False.
    nv : int, optional
        The number of velocities, for a panel that has a velocity axis in place of p.
    v0 : float, optional
        The first velocity of a velocity axis, in the units of offset and time.
    dv : float, optional
        The step of a velocity axis.
    npy : int, optional
        In 3-D, the number of values of the second slope py, on the panel's axis 3. Default: the
        same as np=.
    py0 : float, optional
        In 3-D, the first value of py. Default: the same as p0=.
    dpy : float, optional
        In 3-D, the step of py. Default: the same as dp=.
    na : int, optional
        The number of apex positions for curves with a shifted apex, on the panel's axis 3.
    a0 : float, optional
        The first apex position, as an offset. Default: the least offset.
    da : float, optional
        The step of the apex position. Default: such that the positions span the offsets.
    tpad : array_like, optional
        The time in seconds by which the panel extends beyond each end of the record, or two times,
        before and after. Default: none if you give the p axis, and otherwise enough for every
        curve.
    mute : array_like | Literal["auto", "zeros", "header", "none"], default 'auto'
        How muted samples are recognized. They pass through unchanged. auto finds mutes from the
        amplitudes, zeros takes exact zeros, and header takes each trace's mute time. A file gives
        mute times by trace or by offset. With none, every sample is data, even a trace of zeros.
    balance : bool, optional
        Correct the decay of amplitude with offset and time before the fit, and restore it
        afterwards. Default: on, unless a panel is written or you give robust=False.
    robust : bool, default True
        Give little weight to noise bursts, spikes and bad traces.
    adapt : bool, optional
        Fit a gain and a small static for each trace. Default: only where that improves the
        prediction.
    trim : float, optional
        The largest residual static, in seconds, that is taken out before the fit and put back after
        it. 0 turns this off. Default: one dominant period when noise is subtracted or traces are
        filled in, and otherwise 0.
    nx : int, optional
        The number of traces to make with adj=False or result="filled". Default: those of the
        original gather.
    ox : float, optional
        The first offset of the traces that adj=False or result="filled" makes. Default: that of the
        original gather.
    dx : float, optional
        The offset step of the traces that adj=False or result="filled" makes. Default: that of the
        original gather.
    yoffset : array_like, optional
        In 3-D, a file with the y offset of each trace. Default: axes 2 and 3 of the input are x and
        y.
    ny : int, optional
        In 3-D, the number of traces along y to make with adj=False.
    oy : float, optional
        In 3-D, the first y offset of the traces that adj=False makes.
    dy : float, optional
        In 3-D, the step in y of the traces that adj=False makes.
    weight : array_like, optional
        A file with a weight for each trace, with one set for all gathers or one for each.
    tfile : array_like | Mapping[str, array_like], optional
        The trace headers of an RSF input, as sfsegyread or sfsuread writes them. The input is then
        a list of traces.
    key : str | Sequence[str], default 'cdp'
        The trace header that tells the gathers apart: one name or several, or a byte and a type
        such as 189:i4.
    offkey : str, default 'offset'
        The trace header that holds the offsets: a name, a byte and a type such as 221:f4, or xy to
        compute them from the coordinates.
    select : str | Sequence[str], optional
        Process and write only some gathers, given as first:last:step by their key, or in an RSF
        cube by their number from 1. Give one range for each key. With one key, you may give a list
        of gathers and ranges.
    format : int, optional
        The SEG-Y code of the input's samples, in place of the header's: 1 is IBM, 5 IEEE.
    d1 : float, optional
        The sample interval, if that of the input is wrong or missing.
    o1 : float, optional
        The time of the first sample, if that of the input is wrong or missing.
    qc : str | PathLike[str], optional
        The name of a PNG or PDF file, in which to draw the worst gathers and the whole line for
        quality control.
    report : bool, optional
        A CSV table with a row for each gather, which holds its estimated loss of primaries, its
        warnings and more. If True, this is returned too.
    verb : bool, default False
        Report the progress, the misfit, and the traces that got little weight.
    memsize : int, optional
        The memory budget in MB. Default: RSFMEMSIZE, or 450 for each core and at least 900.
    eps : float, optional
        The damping of the inversion: eps^2 is added to the diagonal. Default: estimated from the
        noise.
    sparse : Literal["taup", "p", "trace"], default 'taup'
        Where the panel is sparse. taup is in both tau and p, p is in p at each frequency, and trace
        is in p at all frequencies together.
    penalty : Literal["auto", "cauchy", "l1"], default 'auto'
        The penalty that makes the panel sparse. auto is Cauchy's within an event, and close to L1
        between events.
    niter : int, optional
        The number of conjugate-gradient steps in each solve. Default: from 8 to 72, depending on
        the solve.
    nouter : int, default 11
        The number of least-squares solves. Each one after the first is reweighted by the one
        before.
    focus : float, optional
        The fraction of sharp model weights in their blend with smooth ones. 1 suits events that
        follow the curve exactly, and 0 dense events. Default: chosen by cross-validation.
    spike : bool, default False
        Make the panel a set of spikes, which reach beyond the band from fmin= to fmax=, and not of
        wavelets.
    order : int, default 1
        The number of polynomials in offset, each with its own panel. 2 or 3 let the fit follow AVO.
    xspan : array_like, optional
        The offsets, as low,high, that the polynomials or patches span. Default: all offsets.
    prange : array_like, optional
        The range of p, as low,high, in which you expect the events.
    prior : float, default 0.1
        The weight of the values of p outside prange=.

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
        A file of offsets, with one set for all gathers or one for each. Default: axis 2 of RSF, or
        the trace headers.
    result : Literal["model", "fit", "noise", "signal", "filled", "spectrum"], default 'model'
        What to write. model is the Radon panel, and fit is the gather that it predicts. noise is
        what the cut rejects, and signal is the input less that. filled is the input with its
        missing traces filled in. spectrum is the panel's amplitude by frequency.
    adj : bool, default True
        Go from gather to Radon panel. With adj=False, go from panel to gather.
    curve : Literal["linear", "parabolic", "abs", "foster", "hyperbolic", "diffraction", "table"], optional
        Curve to stack along. Default: linear; for result="filled", the one that predicts best.
    x0 : float, default 1.0
        The reference offset. With it, p is the moveout in seconds at that offset.
    np : int, optional
        The number of values of p in the panel. Default: enough to hold the events.
    p0 : float, optional
        The first value of p. Default: low enough to hold the events.
    dp : float, optional
        The step of p. Default: fine enough for the offsets and the frequencies of the data.
    pcut : array_like | Literal["auto"], optional
        Reject every p above this cut. Give one value, a list with tcut=, a table by time and cdp,
        or auto to let the program cut beside the primaries.
    vnmo : array_like | Literal["auto"], optional
        Rms velocities for raw gathers: a file of picks, a list with tnmo=, or auto to find them in
        marine data. The input and the output are then without NMO. The default curve becomes
        parabolic, and the default cut pcut="auto".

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
        Solve for the panel by inversion. With inv=False, apply only the stack, or with adj=False
        its exact adjoint. Default: invert from gather to panel, and not on the way back.
    tnmo : array_like, optional
        The times that go with a list of velocities in vnmo=, as for sunmo.
    cdp : array_like, optional
        The cdp of each pair of tnmo= and vnmo= lists, as for sunmo.
    refine : float, optional
        The fraction by which the velocities of vnmo= may change in order to flatten the primaries.
        0 takes them as given. Default: 0.12 when slow multiples are subtracted, and otherwise 0.
    vout : bool, optional
        The velocities that were used. A file named .txt or .csv is a table, one named .par holds
        sunmo's lists, and any other is RSF. If True, this is returned too.
    stretch : float, optional
        With vnmo=: the NMO stretch, t / t0 - 1, beyond which nothing is removed. Default: 0.3, but
        0.8 below the first multiple of the sea floor, and 0.6 for result="filled".
    half : bool, default False
        With vnmo=: the offsets are half-offsets, as they are by default for sfnmo.
    CDPtype : int, optional
        The number of adjacent gathers of an RSF cube over which the offsets interleave. Default:
        what sfnmo would take.
    neighbours : int, default 0
        The number of gathers on each side whose traces help to solve an aliased or noisy gather.
    follow : int, optional
        sfradonsparse saves time by starting each gather from the solution of the one before. This
        is the number of gathers after which it starts afresh. Default: 8, or 1 if a panel is
        written.
    plow : array_like, optional
        Also reject every p below this cut. Give one value, a list with tcut=, or a table.
    reject : Literal["slow", "fast"], default 'slow'
        Which side of the cuts is noise. fast rejects what lies inside them, such as common-mode
        noise or an air wave.
    vcut : array_like, optional
        Reject every event that is slower than this velocity. Give one value, a list with tcut=, or
        a file of velocities by time and cdp. With vnmo=, 90% means that fraction of the NMO
        velocities.
    tcut : array_like, optional
        The increasing intercept times that go with a list in pcut=, plow= or vcut=.
    mask : array_like, optional
        A file of weights in the shape of the panel or its spectrum, in place of a cut. A weight of
        1 rejects. It may hold one mask for all gathers or one for each.
    protect : bool, default True
        Keep events beyond the cut if their moveout on the live traces is too small to tell them
        from signal, as under a mute.
    tstart : array_like, optional
        Remove nothing above this time. Give one time, or a file with one for each gather or by cdp.
    seafloor : array_like, optional
        The two-way time of the sea floor: one time, a table by cdp, or a trace header that holds
        ms. The headers swdep and gwdep, and a column titled depth, hold its depth. tcut= then
        counts from the sea floor, and the removal starts just above its first multiple.
    guide : array_like, optional
        A file with a prediction of the multiples, such as one from SRME, for adaptive subtraction.
        It has the same traces as the input.
    noise : bool, optional
        The noise that was removed, in the same form as the result. If True, this is returned too.
    stack : bool, optional
        Three stacks of each gather: of the input, of the signal, and of what was removed. If True,
        this is returned too.
    zone : bool, optional
        The weights of the rejected part of the panel, in the form that mask= takes. If True, this
        is returned too.
    parab : bool, optional
        The same as curve="parabolic".
    y0 : float, optional
        In 3-D, the reference offset of the second slope py. Default: the same as x0=.
    moveout : array_like | Callable[[NDArray[Any]], array_like], optional
        For curve="table": a file with g in t = tau + p g, either one value for each trace or a
        table by offset or angle.
    depth : float, optional
        For curve="foster": the focusing depth, in the unit of the offsets.
    vel : float, optional
        For curve="diffraction": the velocity of the medium.
    interoff : float, default 0.0
        The offset at which the intercept time tau is measured, as in suradon.
    fmin : float, default 0.0
        Lowest frequency in Hz.
    fmax : float, optional
        Highest frequency in Hz. Default: Nyquist.
    aa : bool, default False
        Antialias the operator.
    rho : bool, default False
        Apply the rho filter to a plain stack or its adjoint, as sfslant does. It needs inv=False or
        adj=False.
    interp : Literal["sinc", "linear"], default 'sinc'
        How traces are interpolated in time. linear is quicker, and needs aa=False.
    nv : int, optional
        The number of velocities, for a panel that has a velocity axis in place of p.
    v0 : float, optional
        The first velocity of a velocity axis, in the units of offset and time.
    dv : float, optional
        The step of a velocity axis.
    npy : int, optional
        In 3-D, the number of values of the second slope py, on the panel's axis 3. Default: the
        same as np=.
    py0 : float, optional
        In 3-D, the first value of py. Default: the same as p0=.
    dpy : float, optional
        In 3-D, the step of py. Default: the same as dp=.
    na : int, optional
        The number of apex positions for curves with a shifted apex, on the panel's axis 3.
    a0 : float, optional
        The first apex position, as an offset. Default: the least offset.
    da : float, optional
        The step of the apex position. Default: such that the positions span the offsets.
    tpad : array_like, optional
        The time in seconds by which the panel extends beyond each end of the record, or two times,
        before and after. Default: none if you give the p axis, and otherwise enough for every
        curve.
    mute : array_like | Literal["auto", "zeros", "header", "none"], default 'auto'
        How muted samples are recognized. They pass through unchanged. auto finds mutes from the
        amplitudes, zeros takes exact zeros, and header takes each trace's mute time. A file gives
        mute times by trace or by offset. With none, every sample is data, even a trace of zeros.
    balance : bool, optional
        Correct the decay of amplitude with offset and time before the fit, and restore it
        afterwards. Default: on, unless a panel is written or you give robust=False.
    robust : bool, default True
        Give little weight to noise bursts, spikes and bad traces.
    adapt : bool, optional
        Fit a gain and a small static for each trace. Default: only where that improves the
        prediction.
    trim : float, optional
        The largest residual static, in seconds, that is taken out before the fit and put back after
        it. 0 turns this off. Default: one dominant period when noise is subtracted or traces are
        filled in, and otherwise 0.
    nx : int, optional
        The number of traces to make with adj=False or result="filled". Default: those of the
        original gather.
    ox : float, optional
        The first offset of the traces that adj=False or result="filled" makes. Default: that of the
        original gather.
    dx : float, optional
        The offset step of the traces that adj=False or result="filled" makes. Default: that of the
        original gather.
    yoffset : array_like, optional
        In 3-D, a file with the y offset of each trace. Default: axes 2 and 3 of the input are x and
        y.
    ny : int, optional
        In 3-D, the number of traces along y to make with adj=False.
    oy : float, optional
        In 3-D, the first y offset of the traces that adj=False makes.
    dy : float, optional
        In 3-D, the step in y of the traces that adj=False makes.
    weight : array_like, optional
        A file with a weight for each trace, with one set for all gathers or one for each.
    tfile : array_like | Mapping[str, array_like], optional
        The trace headers of an RSF input, as sfsegyread or sfsuread writes them. The input is then
        a list of traces.
    key : str | Sequence[str], default 'cdp'
        The trace header that tells the gathers apart: one name or several, or a byte and a type
        such as 189:i4.
    offkey : str, default 'offset'
        The trace header that holds the offsets: a name, a byte and a type such as 221:f4, or xy to
        compute them from the coordinates.
    select : str | Sequence[str], optional
        Process and write only some gathers, given as first:last:step by their key, or in an RSF
        cube by their number from 1. Give one range for each key. With one key, you may give a list
        of gathers and ranges.
    format : int, optional
        The SEG-Y code of the input's samples, in place of the header's: 1 is IBM, 5 IEEE.
    d1 : float, optional
        The sample interval, if that of the input is wrong or missing.
    o1 : float, optional
        The time of the first sample, if that of the input is wrong or missing.
    qc : str | PathLike[str], optional
        The name of a PNG or PDF file, in which to draw the worst gathers and the whole line for
        quality control.
    report : bool, optional
        A CSV table with a row for each gather, which holds its estimated loss of primaries, its
        warnings and more. If True, this is returned too.
    verb : bool, default False
        Report the progress, the misfit, and the traces that got little weight.
    memsize : int, optional
        The memory budget in MB. Default: RSFMEMSIZE, or 450 for each core and at least 900.
    eps : float, optional
        The damping of the inversion: eps^2 is added to the diagonal. Default: estimated from the
        noise.
    power : float, default 1.8
        The exponent of the steering weights, which are abs(m)^power for the model m of the lower
        frequencies.
    memory : float, default 0.96
        The factor by which each lower frequency fades in the steering weights. 0 uses only the last
        frequency.
    tpatch : float, optional
        The length in seconds of the overlapping patches in time. Default: 38 dominant periods.
    xpatches : int, default 1
        The number of overlapping patches in offset, each with its own panel.
    xspan : array_like, optional
        The offsets, as low,high, that the polynomials or patches span. Default: all offsets.
    wout : bool, optional
        The steering weights, by frequency and p. If True, this is returned too.
    niter : int, default 20
        The number of conjugate-gradient steps, for curves that are solved in the time domain.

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
        A file of offsets, with one set for all gathers or one for each. Default: axis 2 of RSF, or
        the trace headers.
    result : Literal["model", "fit", "noise", "signal"], default 'model'
        What to write. model is the Radon panel, and fit is the gather that it predicts. noise is
        what the cut rejects, and signal is the input less that.
    adj : bool, default True
        Go from gather to Radon panel. With adj=False, go from panel to gather.
    curve : Literal["linear", "parabolic", "abs", "foster"], optional
        Curve to stack along. Default: linear; for result="filled", the one that predicts best.
    x0 : float, default 1.0
        The reference offset. With it, p is the moveout in seconds at that offset.
    np : int, optional
        The number of values of p in the panel. Default: enough to hold the events.
    p0 : float, optional
        The first value of p. Default: low enough to hold the events.
    dp : float, optional
        The step of p. Default: fine enough for the offsets and the frequencies of the data.
    pcut : array_like, optional
        Reject every p above this cut. Give one value, or a list with tcut=.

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
        Invert. With inv=False, apply the stack or its exact adjoint. Default: invert on the way
        back, with adj=False, and stack on the way there.
    tcut : array_like, optional
        The increasing intercept times that go with a list in pcut=, plow= or vcut=.
    mask : array_like, optional
        A file of weights in the shape of the panel or its spectrum, in place of a cut. A weight of
        1 rejects. It may hold one mask for all gathers or one for each.
    parab : bool, optional
        The same as curve="parabolic".
    depth : float, optional
        For curve="foster": the focusing depth, in the unit of the offsets.
    vel : float, optional
        For curve="diffraction": the velocity of the medium.
    fmin : float, default 0.0
        Lowest frequency in Hz.
    fmax : float, optional
        Highest frequency in Hz. Default: Nyquist.
    aa : bool, default False
        Antialias the operator.
    nx : int, optional
        The number of traces to make with adj=False or result="filled". Default: those of the
        original gather.
    ox : float, optional
        The first offset of the traces that adj=False or result="filled" makes. Default: that of the
        original gather.
    dx : float, optional
        The offset step of the traces that adj=False or result="filled" makes. Default: that of the
        original gather.
    weight : array_like, optional
        A file with a weight for each trace, with one set for all gathers or one for each.
    tfile : array_like | Mapping[str, array_like], optional
        The trace headers of an RSF input, as sfsegyread or sfsuread writes them. The input is then
        a list of traces.
    key : str | Sequence[str], default 'cdp'
        The trace header that tells the gathers apart: one name or several, or a byte and a type
        such as 189:i4.
    offkey : str, default 'offset'
        The trace header that holds the offsets: a name, a byte and a type such as 221:f4, or xy to
        compute them from the coordinates.
    format : int, optional
        The SEG-Y code of the input's samples, in place of the header's: 1 is IBM, 5 IEEE.
    d1 : float, optional
        The sample interval, if that of the input is wrong or missing.
    o1 : float, optional
        The time of the first sample, if that of the input is wrong or missing.
    verb : bool, default False
        Report the progress, the misfit, and the traces that got little weight.
    memsize : int, optional
        The memory budget in MB. Default: RSFMEMSIZE, or 450 for each core and at least 900.
    eps : float, default 0.0
        The damping of the inverse: eps^2 is added to the diagonal.
    sigma : float, optional
        The step of slope for lines in index units, in samples per trace.
    ks : float, optional
        Beylkin's shift of the spectrum, in frequency indices. Default: n1 for the default lines,
        and otherwise 0.
    kmin : int, optional
        The lowest frequency index that is transformed.
    kmax : int, optional
        The highest frequency index that is transformed.
    pad : int, default 0
        Zeros to append to each trace, for data that are not periodic.
    phase : array_like, optional
        A file of your own curves, in samples. Its axes are traces, slopes and perhaps frequencies.
    amp : array_like, optional
        A file of weights for the kernel. Its axes are traces, slopes, and perhaps frequencies and
        gathers.
    template : array_like, optional
        A file of Beylkin's matrices in the time domain. Its axes are traces, slopes, and lags from
        -M to M.
    semblance : bool, optional
        Weights from the local semblance, which are applied to the kernel if you ask for them. The
        inverse needs this file. If True, this is returned too.
    cond : bool, optional
        The kernel's condition number at each frequency. If True, this is returned too.
    inverse : Literal["exact", "dual", "rho"], default 'exact'
        Which inverse to use. exact is (R*R)^-1 R*, dual is R* (RR*)^-1, and rho is Radon's
        approximation.
    rcond : float, optional
        The inverse drops singular values below this fraction of the largest. Default: suited to the
        panel's precision and to its edits.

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
            The reference offset. With it, p is the moveout in seconds at that offset.
        y0 : float, optional
            In 3-D, the reference offset of the second slope py. Default: the same as x0=.
        moveout : array_like | Callable[[NDArray[Any]], array_like], optional
            For curve="table": a file with g in t = tau + p g, either one value for each trace or a
            table by offset or angle.
        depth : float, optional
            For curve="foster": the focusing depth, in the unit of the offsets.
        vel : float, optional
            For curve="diffraction": the velocity of the medium.
        interoff : float, default 0.0
            The offset at which the intercept time tau is measured, as in suradon.
        fmin : float, default 0.0
            Lowest frequency in Hz.
        fmax : float, optional
            Highest frequency in Hz. Default: Nyquist.
        aa : bool, optional
            Antialias the operator. Default: on for the plain stack, inv=False, and off for an
            inversion.
        rho : bool, default False
            Apply the rho filter to a plain stack or its adjoint, as sfslant does. It needs inv=False or
            adj=False.
        interp : Literal["sinc", "linear"], default 'sinc'
            How traces are interpolated in time. linear is quicker, and needs aa=False.
        np : int, optional
            The number of values of p in the panel. Default: enough to hold the events.
        p0 : float, optional
            The first value of p. Default: low enough to hold the events.
        dp : float, optional
            The step of p. Default: fine enough for the offsets and the frequencies of the data.
        nv : int, optional
            The number of velocities, for a panel that has a velocity axis in place of p.
        v0 : float, optional
            The first velocity of a velocity axis, in the units of offset and time.
        dv : float, optional
            The step of a velocity axis.
        npy : int, optional
            In 3-D, the number of values of the second slope py, on the panel's axis 3. Default: the
            same as np=.
        py0 : float, optional
            In 3-D, the first value of py. Default: the same as p0=.
        dpy : float, optional
            In 3-D, the step of py. Default: the same as dp=.
        na : int, optional
            The number of apex positions for curves with a shifted apex, on the panel's axis 3.
        a0 : float, optional
            The first apex position, as an offset. Default: the least offset.
        da : float, optional
            The step of the apex position. Default: such that the positions span the offsets.
        tpad : array_like, optional
            The time in seconds by which the panel extends beyond each end of the record, or two times,
            before and after. Default: none if you give the p axis, and otherwise enough for every
            curve.
        yoffset : array_like, optional
            In 3-D, a file with the y offset of each trace. Default: axes 2 and 3 of the input are x and
            y.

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
