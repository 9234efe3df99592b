# Made by python -m rsfradon.api.signatures from the declarations in options/.
from collections.abc import Callable, Mapping, Sequence
from os import PathLike
from typing import Any, Literal, overload

from numpy.typing import ArrayLike, NDArray
from scipy.sparse.linalg import LinearOperator

from .base.errors import RadonError as RadonError

__all__ = ["Radon", "RadonError", "drt", "radonaa", "radonsparse", "steer"]
__version__: str

@overload
def radonaa(
    data: ArrayLike, dt: float | None = ..., *,
    t0: float | None = ..., adj: bool | None = ..., inv: bool | None = ...,
    result: Literal["model", "fit", "noise", "signal", "filled", "spectrum"] | None = ...,
    vnmo: ArrayLike | Literal["auto"] | None = ..., tnmo: ArrayLike | None = ...,
    cdp: ArrayLike | None = ..., refine: float | None = ..., stretch: float | None = ...,
    half: bool | None = ..., neighbours: int | None = ..., follow: int | None = ...,
    pcut: ArrayLike | Literal["auto"] | None = ..., plow: ArrayLike | None = ...,
    reject: Literal["slow", "fast"] | None = ..., vcut: ArrayLike | None = ...,
    tcut: ArrayLike | None = ..., mask: ArrayLike | None = ..., protect: bool | None = ...,
    tstart: ArrayLike | None = ..., seafloor: ArrayLike | None = ...,
    guide: ArrayLike | None = ...,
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
    mute: ArrayLike | Literal["auto", "zeros", "header"] | None = ...,
    balance: bool | None = ..., robust: bool | None = ..., adapt: bool | None = ...,
    offset: ArrayLike | None = ..., nx: int | None = ..., ox: float | None = ...,
    dx: float | None = ..., yoffset: ArrayLike | None = ..., ny: int | None = ...,
    oy: float | None = ..., dy: float | None = ..., weight: ArrayLike | None = ...,
    tfile: ArrayLike | Mapping[str, ArrayLike] | None = ...,
    key: str | Sequence[str] | None = ..., offkey: str | None = ...,
    select: str | Sequence[str] | None = ..., d1: float | None = ..., o1: float | None = ...,
    qc: str | PathLike[str] | None = ..., verb: bool | None = ..., memsize: int | None = ...,
    io: Literal["own", "rsf"] | None = ..., resume: bool | None = ..., eps: float | None = ...,
    beta: float | None = ..., niter: int | None = ...,
) -> NDArray[Any]:
    """Antialiased Radon transform: forward, adjoint and damped least squares. The program sfradonaa.

    `data` is (..., traces, samples), sampled every `dt` seconds from `t0`; leading axes count
    gathers, and masked samples are missing. A panel is (..., np, samples). Offsets are `offset=`,
    or `ox=` and `dx=`. An array remembers nothing, so `adj=False` needs the curve, the axes and
    the offsets again. An m8r.File gives an m8r.File. Where a keyword below speaks of a file, give
    an array; where it speaks of writing, give True, and that array follows the result in a tuple.

    Parameters
    ----------
    adj : bool, default True
        y: gather to Radon panel. n: panel to gather.
    inv : bool
        y: invert. n: the plain operator or its exact adjoint. Default: as adj.
    result : Literal["model", "fit", "noise", "signal", "filled", "spectrum"], default 'model'
        The panel, the gather it predicts, the part that the rejected zone predicts, the input minus that part, the input with its missing traces filled in, or the panel's amplitude by frequency.
    vnmo : ArrayLike | Literal["auto"]
        Rms velocities: a file of picks, a list with tnmo, or auto to find them. The input and the output are then raw; curve defaults to parabolic, and pcut to auto.
    tnmo : ArrayLike
        The times of a vnmo list, as for sunmo.
    cdp : ArrayLike
        The cdps of several pairs of tnmo and vnmo lists, as for sunmo.
    refine : float
        The share by which velocities may move to flatten the primaries; 0 takes them as given. Default: 0.12 with pcut=auto, if no panel is written.
    vout : bool
        Write the velocities that were used: as a table if named .txt or .csv, or as RSF.
    stretch : float
        With vnmo: the removal fades out where t / t0 - 1 passes this. Default: 0.3; 0.6 for result=filled; with pcut=auto, 0.8 below the sea floor's first multiple.
    half : bool, default False
        With vnmo: axis 2 or offset= holds half-offsets.
    neighbours : int, default 0
        Gathers on each side that help an aliased or noisy gather.
    follow : int
        The length of the runs of gathers in which sfradonsparse starts each from the one before; 1 solves each afresh. Default: 8, or 1 if a panel is written.
    pcut : ArrayLike | Literal["auto"]
        Reject p > pcut: a list with tcut, or a table by time and place. auto follows the primaries.
    plow : ArrayLike
        Also reject p < plow: a list with tcut, or a table.
    reject : Literal["slow", "fast"], default 'slow'
        fast rejects the other side of the cuts, such as common-mode noise.
    vcut : ArrayLike
        Reject what is slower: a list with tcut, or a file of velocities by time and place.
    tcut : ArrayLike
        Increasing intercept times of the pcut, plow or vcut values.
    mask : ArrayLike
        Weights shaped like one panel or spectrum, or all; 1 rejects.
    protect : bool, default True
        With a cut: keep moveout that the live traces cannot resolve.
    tstart : ArrayLike
        Nothing is removed above this time: one, or a file with one per gather or by place.
    seafloor : ArrayLike
        The sea floor's two-way time: one, a table by place, or a header that holds ms. tcut then counts from it, and tstart defaults to just above its first multiple.
    guide : ArrayLike
        A rough model of the noise from elsewhere, such as SRME, with the input's traces.
    noise : bool
        Also write what was removed, in the output's format.
    zone : bool
        Write the rejected zone that was used, as mask= takes it.
    curve : Literal["linear", "parabolic", "abs", "foster", "hyperbolic", "diffraction", "table"]
        Curve to stack along. Default: linear.
    parab : bool
        y: the same as curve=parabolic.
    x0 : float, default 1.0
        Reference offset: p is the moveout in seconds at x0.
    y0 : float
        Reference offset for py. Default: x0.
    moveout : ArrayLike | Callable[[NDArray[Any]], ArrayLike]
        For curve=table, g in t = tau + p g: one value a trace, or a table by offset or angle.
    depth : float
        Focusing depth for curve=foster, in units of offset.
    vel : float
        Velocity for curve=diffraction.
    interoff : float, default 0.0
        The offset at which tau is measured, as in suradon.
    fmin : float, default 0.0
        Lowest frequency in Hz.
    fmax : float
        Highest frequency in Hz. Default: Nyquist.
    aa : bool, default True
        Antialias the operator. If no panel is written: n.
    rho : bool, default False
        With inv=n or adj=n: the rho filter, as in sfslant.
    interp : Literal["sinc", "linear"], default 'sinc'
        Interpolation in time; linear needs aa=n.
    np : int
        Number of p values. Default: from the geometry and the band.
    p0 : float
        First p. Default: from the geometry and the band.
    dp : float
        Step of p. Default: from the geometry and the band.
    nv : int
        Number of velocities, in place of the p axis.
    v0 : float
        First velocity, in units of offset and time.
    dv : float
        Step of velocity.
    npy : int
        3-D: number of py values, on axis 3. Default: np.
    py0 : float
        First py. Default: p0.
    dpy : float
        Step of py. Default: dp.
    na : int
        Number of apex positions, on axis 3.
    a0 : float
        First apex position. Default: the least offset.
    da : float
        Step of the apex. Default: to span the offsets.
    tpad : ArrayLike
        Seconds that tau reaches beyond the record, or before,after.
    mute : ArrayLike | Literal["auto", "zeros", "header"], default 'auto'
        What passes untouched: auto finds mutes by amplitude, zeros takes exact zeros, header each trace's mute time; or a file of times, by trace or by offset.
    balance : bool
        Even out decay with offset and time. Default: as robust, if no panel is written.
    robust : bool, default False
        Give bursts, spikes and bad traces little weight. If no panel is written, those that stand out of the gather get little weight unless this is given.
    adapt : bool, default False
        Allow each trace a gain and a small static.
    offset : ArrayLike
        Offsets: one set, or one set per gather. Default: axis 2.
    nx : int
        Number of traces for adj=n or result=filled. Default: as the panel remembers.
    ox : float
        Their first offset. Default: as the panel remembers.
    dx : float
        Their step. Default: as the panel remembers.
    yoffset : ArrayLike
        3-D: the traces' y. Default: axes 2 and 3 are x and y.
    ny : int
        3-D: as nx, for y.
    oy : float
        3-D: as ox, for y.
    dy : float
        3-D: as dx, for y.
    weight : ArrayLike
        Weight of each trace: one set, or one set per gather.
    tfile : ArrayLike | Mapping[str, ArrayLike]
        The trace headers of sfsegyread or sfsuread. Axis 2 is then a list of traces.
    key : str | Sequence[str], default 'cdp'
        A gather ends where this header changes: names, or bytes such as 189:i4.
    offkey : str, default 'offset'
        The offsets' header: a name, bytes such as 221:f4, or xy for the coordinates.
    select : str | Sequence[str]
        Do and write only the gathers first:last:step, by their key, or by their number from 1 in a cube. One range for each key.
    d1 : float
        Step of axis 1, in place of the file's.
    o1 : float
        Start of axis 1, in place of the file's.
    qc : str | PathLike[str]
        The name of a PNG or PDF to draw, to judge the run by.
    verb : bool, default False
        Report progress, misfit and distrusted traces on stderr.
    memsize : int
        Memory budget in MB. Default: RSFMEMSIZE, or 450 a core and 900 at least.
    io : Literal["own", "rsf"], default 'own'
        rsf: read and write through Madagascar's rsf.api.
    resume : bool, default False
        With --output=: do only what a failed run left unfinished.
    eps : float
        Damping: eps^2 joins the diagonal. Default: from the noise.
    beta : float
        Add beta log(k + 1) to the diagonal at frequency index k.
    niter : int, default 30
        Conjugate-gradient steps for time-domain operators.
    """

@overload
def radonaa(
    data: ArrayLike, dt: float | None = ..., *,
    t0: float | None = ..., adj: bool | None = ..., inv: bool | None = ...,
    result: Literal["model", "fit", "noise", "signal", "filled", "spectrum"] | None = ...,
    vnmo: ArrayLike | Literal["auto"] | None = ..., tnmo: ArrayLike | None = ...,
    cdp: ArrayLike | None = ..., refine: float | None = ..., vout: bool | None = ...,
    stretch: float | None = ..., half: bool | None = ..., neighbours: int | None = ...,
    follow: int | None = ..., pcut: ArrayLike | Literal["auto"] | None = ...,
    plow: ArrayLike | None = ..., reject: Literal["slow", "fast"] | None = ...,
    vcut: ArrayLike | None = ..., tcut: ArrayLike | None = ..., mask: ArrayLike | None = ...,
    protect: bool | None = ..., tstart: ArrayLike | None = ...,
    seafloor: ArrayLike | None = ..., guide: ArrayLike | None = ..., noise: bool | None = ...,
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
    mute: ArrayLike | Literal["auto", "zeros", "header"] | None = ...,
    balance: bool | None = ..., robust: bool | None = ..., adapt: bool | None = ...,
    offset: ArrayLike | None = ..., nx: int | None = ..., ox: float | None = ...,
    dx: float | None = ..., yoffset: ArrayLike | None = ..., ny: int | None = ...,
    oy: float | None = ..., dy: float | None = ..., weight: ArrayLike | None = ...,
    tfile: ArrayLike | Mapping[str, ArrayLike] | None = ...,
    key: str | Sequence[str] | None = ..., offkey: str | None = ...,
    select: str | Sequence[str] | None = ..., d1: float | None = ..., o1: float | None = ...,
    qc: str | PathLike[str] | None = ..., verb: bool | None = ..., memsize: int | None = ...,
    io: Literal["own", "rsf"] | None = ..., resume: bool | None = ..., eps: float | None = ...,
    beta: float | None = ..., niter: int | None = ...,
) -> Any:
    ...

@overload
def radonsparse(
    data: ArrayLike, dt: float | None = ..., *,
    t0: float | None = ..., adj: bool | None = ..., inv: bool | None = ...,
    result: Literal["model", "fit", "noise", "signal", "filled", "spectrum"] | None = ...,
    vnmo: ArrayLike | Literal["auto"] | None = ..., tnmo: ArrayLike | None = ...,
    cdp: ArrayLike | None = ..., refine: float | None = ..., stretch: float | None = ...,
    half: bool | None = ..., neighbours: int | None = ..., follow: int | None = ...,
    pcut: ArrayLike | Literal["auto"] | None = ..., plow: ArrayLike | None = ...,
    reject: Literal["slow", "fast"] | None = ..., vcut: ArrayLike | None = ...,
    tcut: ArrayLike | None = ..., mask: ArrayLike | None = ..., protect: bool | None = ...,
    tstart: ArrayLike | None = ..., seafloor: ArrayLike | None = ...,
    guide: ArrayLike | None = ...,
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
    mute: ArrayLike | Literal["auto", "zeros", "header"] | None = ...,
    balance: bool | None = ..., robust: bool | None = ..., adapt: bool | None = ...,
    offset: ArrayLike | None = ..., nx: int | None = ..., ox: float | None = ...,
    dx: float | None = ..., yoffset: ArrayLike | None = ..., ny: int | None = ...,
    oy: float | None = ..., dy: float | None = ..., weight: ArrayLike | None = ...,
    tfile: ArrayLike | Mapping[str, ArrayLike] | None = ...,
    key: str | Sequence[str] | None = ..., offkey: str | None = ...,
    select: str | Sequence[str] | None = ..., d1: float | None = ..., o1: float | None = ...,
    qc: str | PathLike[str] | None = ..., verb: bool | None = ..., memsize: int | None = ...,
    io: Literal["own", "rsf"] | None = ..., resume: bool | None = ..., eps: float | None = ...,
    sparse: Literal["taup", "p", "trace"] | None = ...,
    penalty: Literal["auto", "cauchy", "l1"] | None = ..., niter: int | None = ...,
    nouter: int | None = ..., focus: float | None = ..., spike: bool | None = ...,
    order: int | None = ..., xspan: ArrayLike | None = ..., prange: ArrayLike | None = ...,
    prior: float | None = ...,
) -> NDArray[Any]:
    """Sparse high-resolution Radon transform, by reweighted least squares. The program sfradonsparse.

    `data` is (..., traces, samples), sampled every `dt` seconds from `t0`; leading axes count
    gathers, and masked samples are missing. A panel is (..., np, samples). Offsets are `offset=`,
    or `ox=` and `dx=`. An array remembers nothing, so `adj=False` needs the curve, the axes and
    the offsets again. An m8r.File gives an m8r.File. Where a keyword below speaks of a file, give
    an array; where it speaks of writing, give True, and that array follows the result in a tuple.

    Parameters
    ----------
    adj : bool, default True
        y: gather to Radon panel. n: panel to gather.
    inv : bool
        y: invert. n: the plain operator or its exact adjoint. Default: as adj.
    result : Literal["model", "fit", "noise", "signal", "filled", "spectrum"], default 'model'
        The panel, the gather it predicts, the part that the rejected zone predicts, the input minus that part, the input with its missing traces filled in, or the panel's amplitude by frequency.
    vnmo : ArrayLike | Literal["auto"]
        Rms velocities: a file of picks, a list with tnmo, or auto to find them. The input and the output are then raw; curve defaults to parabolic, and pcut to auto.
    tnmo : ArrayLike
        The times of a vnmo list, as for sunmo.
    cdp : ArrayLike
        The cdps of several pairs of tnmo and vnmo lists, as for sunmo.
    refine : float
        The share by which velocities may move to flatten the primaries; 0 takes them as given. Default: 0.12 with pcut=auto, if no panel is written.
    vout : bool
        Write the velocities that were used: as a table if named .txt or .csv, or as RSF.
    stretch : float
        With vnmo: the removal fades out where t / t0 - 1 passes this. Default: 0.3; 0.6 for result=filled; with pcut=auto, 0.8 below the sea floor's first multiple.
    half : bool, default False
        With vnmo: axis 2 or offset= holds half-offsets.
    neighbours : int, default 0
        Gathers on each side that help an aliased or noisy gather.
    follow : int
        The length of the runs of gathers in which sfradonsparse starts each from the one before; 1 solves each afresh. Default: 8, or 1 if a panel is written.
    pcut : ArrayLike | Literal["auto"]
        Reject p > pcut: a list with tcut, or a table by time and place. auto follows the primaries.
    plow : ArrayLike
        Also reject p < plow: a list with tcut, or a table.
    reject : Literal["slow", "fast"], default 'slow'
        fast rejects the other side of the cuts, such as common-mode noise.
    vcut : ArrayLike
        Reject what is slower: a list with tcut, or a file of velocities by time and place.
    tcut : ArrayLike
        Increasing intercept times of the pcut, plow or vcut values.
    mask : ArrayLike
        Weights shaped like one panel or spectrum, or all; 1 rejects.
    protect : bool, default True
        With a cut: keep moveout that the live traces cannot resolve.
    tstart : ArrayLike
        Nothing is removed above this time: one, or a file with one per gather or by place.
    seafloor : ArrayLike
        The sea floor's two-way time: one, a table by place, or a header that holds ms. tcut then counts from it, and tstart defaults to just above its first multiple.
    guide : ArrayLike
        A rough model of the noise from elsewhere, such as SRME, with the input's traces.
    noise : bool
        Also write what was removed, in the output's format.
    zone : bool
        Write the rejected zone that was used, as mask= takes it.
    curve : Literal["linear", "parabolic", "abs", "foster", "hyperbolic", "diffraction", "table"]
        Curve to stack along. Default: linear.
    parab : bool
        y: the same as curve=parabolic.
    x0 : float, default 1.0
        Reference offset: p is the moveout in seconds at x0.
    y0 : float
        Reference offset for py. Default: x0.
    moveout : ArrayLike | Callable[[NDArray[Any]], ArrayLike]
        For curve=table, g in t = tau + p g: one value a trace, or a table by offset or angle.
    depth : float
        Focusing depth for curve=foster, in units of offset.
    vel : float
        Velocity for curve=diffraction.
    interoff : float, default 0.0
        The offset at which tau is measured, as in suradon.
    fmin : float, default 0.0
        Lowest frequency in Hz.
    fmax : float
        Highest frequency in Hz. Default: Nyquist.
    aa : bool, default False
        Antialias the operator.
    rho : bool, default False
        With inv=n or adj=n: the rho filter, as in sfslant.
    interp : Literal["sinc", "linear"], default 'sinc'
        Interpolation in time; linear needs aa=n.
    np : int
        Number of p values. Default: from the geometry and the band.
    p0 : float
        First p. Default: from the geometry and the band.
    dp : float
        Step of p. Default: from the geometry and the band.
    nv : int
        Number of velocities, in place of the p axis.
    v0 : float
        First velocity, in units of offset and time.
    dv : float
        Step of velocity.
    npy : int
        3-D: number of py values, on axis 3. Default: np.
    py0 : float
        First py. Default: p0.
    dpy : float
        Step of py. Default: dp.
    na : int
        Number of apex positions, on axis 3.
    a0 : float
        First apex position. Default: the least offset.
    da : float
        Step of the apex. Default: to span the offsets.
    tpad : ArrayLike
        Seconds that tau reaches beyond the record, or before,after.
    mute : ArrayLike | Literal["auto", "zeros", "header"], default 'auto'
        What passes untouched: auto finds mutes by amplitude, zeros takes exact zeros, header each trace's mute time; or a file of times, by trace or by offset.
    balance : bool
        Even out decay with offset and time. Default: as robust, if no panel is written.
    robust : bool, default True
        Give bursts, spikes and bad traces little weight.
    adapt : bool
        Allow each trace a gain and a small static. Default: where that predicts better.
    offset : ArrayLike
        Offsets: one set, or one set per gather. Default: axis 2.
    nx : int
        Number of traces for adj=n or result=filled. Default: as the panel remembers.
    ox : float
        Their first offset. Default: as the panel remembers.
    dx : float
        Their step. Default: as the panel remembers.
    yoffset : ArrayLike
        3-D: the traces' y. Default: axes 2 and 3 are x and y.
    ny : int
        3-D: as nx, for y.
    oy : float
        3-D: as ox, for y.
    dy : float
        3-D: as dx, for y.
    weight : ArrayLike
        Weight of each trace: one set, or one set per gather.
    tfile : ArrayLike | Mapping[str, ArrayLike]
        The trace headers of sfsegyread or sfsuread. Axis 2 is then a list of traces.
    key : str | Sequence[str], default 'cdp'
        A gather ends where this header changes: names, or bytes such as 189:i4.
    offkey : str, default 'offset'
        The offsets' header: a name, bytes such as 221:f4, or xy for the coordinates.
    select : str | Sequence[str]
        Do and write only the gathers first:last:step, by their key, or by their number from 1 in a cube. One range for each key.
    d1 : float
        Step of axis 1, in place of the file's.
    o1 : float
        Start of axis 1, in place of the file's.
    qc : str | PathLike[str]
        The name of a PNG or PDF to draw, to judge the run by.
    verb : bool, default False
        Report progress, misfit and distrusted traces on stderr.
    memsize : int
        Memory budget in MB. Default: RSFMEMSIZE, or 450 a core and 900 at least.
    io : Literal["own", "rsf"], default 'own'
        rsf: read and write through Madagascar's rsf.api.
    resume : bool, default False
        With --output=: do only what a failed run left unfinished.
    eps : float
        Damping: eps^2 joins the diagonal. Default: from the noise.
    sparse : Literal["taup", "p", "trace"], default 'taup'
        Sparse in tau and p, in p at each frequency, or in p at all frequencies together.
    penalty : Literal["auto", "cauchy", "l1"], default 'auto'
        auto is Cauchy within an event and near L1 between events, then relaxes.
    niter : int
        Conjugate-gradient steps per solve. Default: 8 to 72.
    nouter : int, default 11
        Solves; each but the first is reweighted.
    focus : float
        The share of sharp model weights in their blend with smooth ones, which suit dense events. Default: from the data.
    spike : bool, default False
        y: spikes, beyond the band fmin..fmax. n: wavelets.
    order : int, default 1
        Polynomials in offset; 2 or 3 keep AVO.
    xspan : ArrayLike
        Offsets low,high that the extra panels span. Default: all.
    prange : ArrayLike
        The range low,high of p where events are expected.
    prior : float, default 0.1
        Weight of p outside prange.
    """

@overload
def radonsparse(
    data: ArrayLike, dt: float | None = ..., *,
    t0: float | None = ..., adj: bool | None = ..., inv: bool | None = ...,
    result: Literal["model", "fit", "noise", "signal", "filled", "spectrum"] | None = ...,
    vnmo: ArrayLike | Literal["auto"] | None = ..., tnmo: ArrayLike | None = ...,
    cdp: ArrayLike | None = ..., refine: float | None = ..., vout: bool | None = ...,
    stretch: float | None = ..., half: bool | None = ..., neighbours: int | None = ...,
    follow: int | None = ..., pcut: ArrayLike | Literal["auto"] | None = ...,
    plow: ArrayLike | None = ..., reject: Literal["slow", "fast"] | None = ...,
    vcut: ArrayLike | None = ..., tcut: ArrayLike | None = ..., mask: ArrayLike | None = ...,
    protect: bool | None = ..., tstart: ArrayLike | None = ...,
    seafloor: ArrayLike | None = ..., guide: ArrayLike | None = ..., noise: bool | None = ...,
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
    mute: ArrayLike | Literal["auto", "zeros", "header"] | None = ...,
    balance: bool | None = ..., robust: bool | None = ..., adapt: bool | None = ...,
    offset: ArrayLike | None = ..., nx: int | None = ..., ox: float | None = ...,
    dx: float | None = ..., yoffset: ArrayLike | None = ..., ny: int | None = ...,
    oy: float | None = ..., dy: float | None = ..., weight: ArrayLike | None = ...,
    tfile: ArrayLike | Mapping[str, ArrayLike] | None = ...,
    key: str | Sequence[str] | None = ..., offkey: str | None = ...,
    select: str | Sequence[str] | None = ..., d1: float | None = ..., o1: float | None = ...,
    qc: str | PathLike[str] | None = ..., verb: bool | None = ..., memsize: int | None = ...,
    io: Literal["own", "rsf"] | None = ..., resume: bool | None = ..., eps: float | None = ...,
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
    t0: float | None = ..., adj: bool | None = ..., inv: bool | None = ...,
    result: Literal["model", "fit", "noise", "signal", "filled", "spectrum"] | None = ...,
    vnmo: ArrayLike | Literal["auto"] | None = ..., tnmo: ArrayLike | None = ...,
    cdp: ArrayLike | None = ..., refine: float | None = ..., stretch: float | None = ...,
    half: bool | None = ..., neighbours: int | None = ..., follow: int | None = ...,
    pcut: ArrayLike | Literal["auto"] | None = ..., plow: ArrayLike | None = ...,
    reject: Literal["slow", "fast"] | None = ..., vcut: ArrayLike | None = ...,
    tcut: ArrayLike | None = ..., mask: ArrayLike | None = ..., protect: bool | None = ...,
    tstart: ArrayLike | None = ..., seafloor: ArrayLike | None = ...,
    guide: ArrayLike | None = ...,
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
    mute: ArrayLike | Literal["auto", "zeros", "header"] | None = ...,
    balance: bool | None = ..., robust: bool | None = ..., adapt: bool | None = ...,
    offset: ArrayLike | None = ..., nx: int | None = ..., ox: float | None = ...,
    dx: float | None = ..., yoffset: ArrayLike | None = ..., ny: int | None = ...,
    oy: float | None = ..., dy: float | None = ..., weight: ArrayLike | None = ...,
    tfile: ArrayLike | Mapping[str, ArrayLike] | None = ...,
    key: str | Sequence[str] | None = ..., offkey: str | None = ...,
    select: str | Sequence[str] | None = ..., d1: float | None = ..., o1: float | None = ...,
    qc: str | PathLike[str] | None = ..., verb: bool | None = ..., memsize: int | None = ...,
    io: Literal["own", "rsf"] | None = ..., resume: bool | None = ..., eps: float | None = ...,
    power: float | None = ..., memory: float | None = ..., tpatch: float | None = ...,
    xpatches: int | None = ..., xspan: ArrayLike | None = ..., niter: int | None = ...,
) -> NDArray[Any]:
    """De-aliased high-resolution Radon transform, steered from low to high frequency. The program sfsteer.

    `data` is (..., traces, samples), sampled every `dt` seconds from `t0`; leading axes count
    gathers, and masked samples are missing. A panel is (..., np, samples). Offsets are `offset=`,
    or `ox=` and `dx=`. An array remembers nothing, so `adj=False` needs the curve, the axes and
    the offsets again. An m8r.File gives an m8r.File. Where a keyword below speaks of a file, give
    an array; where it speaks of writing, give True, and that array follows the result in a tuple.

    Parameters
    ----------
    adj : bool, default True
        y: gather to Radon panel. n: panel to gather.
    inv : bool
        y: invert. n: the plain operator or its exact adjoint. Default: as adj.
    result : Literal["model", "fit", "noise", "signal", "filled", "spectrum"], default 'model'
        The panel, the gather it predicts, the part that the rejected zone predicts, the input minus that part, the input with its missing traces filled in, or the panel's amplitude by frequency.
    vnmo : ArrayLike | Literal["auto"]
        Rms velocities: a file of picks, a list with tnmo, or auto to find them. The input and the output are then raw; curve defaults to parabolic, and pcut to auto.
    tnmo : ArrayLike
        The times of a vnmo list, as for sunmo.
    cdp : ArrayLike
        The cdps of several pairs of tnmo and vnmo lists, as for sunmo.
    refine : float
        The share by which velocities may move to flatten the primaries; 0 takes them as given. Default: 0.12 with pcut=auto, if no panel is written.
    vout : bool
        Write the velocities that were used: as a table if named .txt or .csv, or as RSF.
    stretch : float
        With vnmo: the removal fades out where t / t0 - 1 passes this. Default: 0.3; 0.6 for result=filled; with pcut=auto, 0.8 below the sea floor's first multiple.
    half : bool, default False
        With vnmo: axis 2 or offset= holds half-offsets.
    neighbours : int, default 0
        Gathers on each side that help an aliased or noisy gather.
    follow : int
        The length of the runs of gathers in which sfradonsparse starts each from the one before; 1 solves each afresh. Default: 8, or 1 if a panel is written.
    pcut : ArrayLike | Literal["auto"]
        Reject p > pcut: a list with tcut, or a table by time and place. auto follows the primaries.
    plow : ArrayLike
        Also reject p < plow: a list with tcut, or a table.
    reject : Literal["slow", "fast"], default 'slow'
        fast rejects the other side of the cuts, such as common-mode noise.
    vcut : ArrayLike
        Reject what is slower: a list with tcut, or a file of velocities by time and place.
    tcut : ArrayLike
        Increasing intercept times of the pcut, plow or vcut values.
    mask : ArrayLike
        Weights shaped like one panel or spectrum, or all; 1 rejects.
    protect : bool, default True
        With a cut: keep moveout that the live traces cannot resolve.
    tstart : ArrayLike
        Nothing is removed above this time: one, or a file with one per gather or by place.
    seafloor : ArrayLike
        The sea floor's two-way time: one, a table by place, or a header that holds ms. tcut then counts from it, and tstart defaults to just above its first multiple.
    guide : ArrayLike
        A rough model of the noise from elsewhere, such as SRME, with the input's traces.
    noise : bool
        Also write what was removed, in the output's format.
    zone : bool
        Write the rejected zone that was used, as mask= takes it.
    curve : Literal["linear", "parabolic", "abs", "foster", "hyperbolic", "diffraction", "table"]
        Curve to stack along. Default: linear.
    parab : bool
        y: the same as curve=parabolic.
    x0 : float, default 1.0
        Reference offset: p is the moveout in seconds at x0.
    y0 : float
        Reference offset for py. Default: x0.
    moveout : ArrayLike | Callable[[NDArray[Any]], ArrayLike]
        For curve=table, g in t = tau + p g: one value a trace, or a table by offset or angle.
    depth : float
        Focusing depth for curve=foster, in units of offset.
    vel : float
        Velocity for curve=diffraction.
    interoff : float, default 0.0
        The offset at which tau is measured, as in suradon.
    fmin : float, default 0.0
        Lowest frequency in Hz.
    fmax : float
        Highest frequency in Hz. Default: Nyquist.
    aa : bool, default False
        Antialias the operator.
    rho : bool, default False
        With inv=n or adj=n: the rho filter, as in sfslant.
    interp : Literal["sinc", "linear"], default 'sinc'
        Interpolation in time; linear needs aa=n.
    np : int
        Number of p values. Default: from the geometry and the band.
    p0 : float
        First p. Default: from the geometry and the band.
    dp : float
        Step of p. Default: from the geometry and the band.
    nv : int
        Number of velocities, in place of the p axis.
    v0 : float
        First velocity, in units of offset and time.
    dv : float
        Step of velocity.
    npy : int
        3-D: number of py values, on axis 3. Default: np.
    py0 : float
        First py. Default: p0.
    dpy : float
        Step of py. Default: dp.
    na : int
        Number of apex positions, on axis 3.
    a0 : float
        First apex position. Default: the least offset.
    da : float
        Step of the apex. Default: to span the offsets.
    tpad : ArrayLike
        Seconds that tau reaches beyond the record, or before,after.
    mute : ArrayLike | Literal["auto", "zeros", "header"], default 'auto'
        What passes untouched: auto finds mutes by amplitude, zeros takes exact zeros, header each trace's mute time; or a file of times, by trace or by offset.
    balance : bool
        Even out decay with offset and time. Default: as robust, if no panel is written.
    robust : bool, default True
        Give bursts, spikes and bad traces little weight.
    adapt : bool
        Allow each trace a gain and a small static. Default: where that predicts better.
    offset : ArrayLike
        Offsets: one set, or one set per gather. Default: axis 2.
    nx : int
        Number of traces for adj=n or result=filled. Default: as the panel remembers.
    ox : float
        Their first offset. Default: as the panel remembers.
    dx : float
        Their step. Default: as the panel remembers.
    yoffset : ArrayLike
        3-D: the traces' y. Default: axes 2 and 3 are x and y.
    ny : int
        3-D: as nx, for y.
    oy : float
        3-D: as ox, for y.
    dy : float
        3-D: as dx, for y.
    weight : ArrayLike
        Weight of each trace: one set, or one set per gather.
    tfile : ArrayLike | Mapping[str, ArrayLike]
        The trace headers of sfsegyread or sfsuread. Axis 2 is then a list of traces.
    key : str | Sequence[str], default 'cdp'
        A gather ends where this header changes: names, or bytes such as 189:i4.
    offkey : str, default 'offset'
        The offsets' header: a name, bytes such as 221:f4, or xy for the coordinates.
    select : str | Sequence[str]
        Do and write only the gathers first:last:step, by their key, or by their number from 1 in a cube. One range for each key.
    d1 : float
        Step of axis 1, in place of the file's.
    o1 : float
        Start of axis 1, in place of the file's.
    qc : str | PathLike[str]
        The name of a PNG or PDF to draw, to judge the run by.
    verb : bool, default False
        Report progress, misfit and distrusted traces on stderr.
    memsize : int
        Memory budget in MB. Default: RSFMEMSIZE, or 450 a core and 900 at least.
    io : Literal["own", "rsf"], default 'own'
        rsf: read and write through Madagascar's rsf.api.
    resume : bool, default False
        With --output=: do only what a failed run left unfinished.
    eps : float
        Damping: eps^2 joins the diagonal. Default: from the noise.
    power : float, default 1.8
        The weights are abs(m)^power.
    memory : float, default 0.96
        Share of earlier frequencies in abs(m).
    tpatch : float
        Length in seconds of overlapping patches in time. Default: 38 periods.
    xpatches : int, default 1
        Number of overlapping patches in offset.
    xspan : ArrayLike
        Offsets low,high that the extra panels span. Default: all.
    wout : bool
        Write the weights, by frequency and p.
    niter : int, default 20
        Conjugate-gradient steps for time-domain operators.
    """

@overload
def steer(
    data: ArrayLike, dt: float | None = ..., *,
    t0: float | None = ..., adj: bool | None = ..., inv: bool | None = ...,
    result: Literal["model", "fit", "noise", "signal", "filled", "spectrum"] | None = ...,
    vnmo: ArrayLike | Literal["auto"] | None = ..., tnmo: ArrayLike | None = ...,
    cdp: ArrayLike | None = ..., refine: float | None = ..., vout: bool | None = ...,
    stretch: float | None = ..., half: bool | None = ..., neighbours: int | None = ...,
    follow: int | None = ..., pcut: ArrayLike | Literal["auto"] | None = ...,
    plow: ArrayLike | None = ..., reject: Literal["slow", "fast"] | None = ...,
    vcut: ArrayLike | None = ..., tcut: ArrayLike | None = ..., mask: ArrayLike | None = ...,
    protect: bool | None = ..., tstart: ArrayLike | None = ...,
    seafloor: ArrayLike | None = ..., guide: ArrayLike | None = ..., noise: bool | None = ...,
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
    mute: ArrayLike | Literal["auto", "zeros", "header"] | None = ...,
    balance: bool | None = ..., robust: bool | None = ..., adapt: bool | None = ...,
    offset: ArrayLike | None = ..., nx: int | None = ..., ox: float | None = ...,
    dx: float | None = ..., yoffset: ArrayLike | None = ..., ny: int | None = ...,
    oy: float | None = ..., dy: float | None = ..., weight: ArrayLike | None = ...,
    tfile: ArrayLike | Mapping[str, ArrayLike] | None = ...,
    key: str | Sequence[str] | None = ..., offkey: str | None = ...,
    select: str | Sequence[str] | None = ..., d1: float | None = ..., o1: float | None = ...,
    qc: str | PathLike[str] | None = ..., verb: bool | None = ..., memsize: int | None = ...,
    io: Literal["own", "rsf"] | None = ..., resume: bool | None = ..., eps: float | None = ...,
    power: float | None = ..., memory: float | None = ..., tpatch: float | None = ...,
    xpatches: int | None = ..., xspan: ArrayLike | None = ..., wout: bool | None = ...,
    niter: int | None = ...,
) -> Any:
    ...

@overload
def drt(
    data: ArrayLike, dt: float | None = ..., *,
    t0: float | None = ..., adj: bool | None = ..., inv: bool | None = ...,
    result: Literal["model", "fit", "noise", "signal"] | None = ...,
    pcut: ArrayLike | None = ..., tcut: ArrayLike | None = ..., mask: ArrayLike | None = ...,
    curve: Literal["linear", "parabolic", "abs", "foster"] | None = ...,
    parab: bool | None = ..., x0: float | None = ..., depth: float | None = ...,
    vel: float | None = ..., fmin: float | None = ..., fmax: float | None = ...,
    aa: bool | None = ..., np: int | None = ..., p0: float | None = ..., dp: float | None = ...,
    offset: ArrayLike | None = ..., nx: int | None = ..., ox: float | None = ...,
    dx: float | None = ..., weight: ArrayLike | None = ...,
    tfile: ArrayLike | Mapping[str, ArrayLike] | None = ...,
    key: str | Sequence[str] | None = ..., offkey: str | None = ..., d1: float | None = ...,
    o1: float | None = ..., verb: bool | None = ..., memsize: int | None = ...,
    io: Literal["own", "rsf"] | None = ..., resume: bool | None = ..., eps: float | None = ...,
    sigma: float | None = ..., ks: float | None = ..., kmin: int | None = ...,
    kmax: int | None = ..., pad: int | None = ..., phase: ArrayLike | None = ...,
    amp: ArrayLike | None = ..., template: ArrayLike | None = ...,
    inverse: Literal["exact", "dual", "rho"] | None = ..., rcond: float | None = ...,
) -> NDArray[Any]:
    """Beylkin's discrete Radon transform and its exact inverse. The program sfdrt.

    `data` is (..., traces, samples), sampled every `dt` seconds from `t0`; leading axes count
    gathers, and masked samples are missing. A panel is (..., np, samples). Offsets are `offset=`,
    or `ox=` and `dx=`. An array remembers nothing, so `adj=False` needs the curve, the axes and
    the offsets again. An m8r.File gives an m8r.File. Where a keyword below speaks of a file, give
    an array; where it speaks of writing, give True, and that array follows the result in a tuple.

    Parameters
    ----------
    adj : bool, default True
        y: gather to Radon panel. n: panel to gather.
    inv : bool
        y: invert. n: the stack or its exact adjoint. Default: not adj.
    result : Literal["model", "fit", "noise", "signal"], default 'model'
        The panel, its gather, that gather's rejected part, or the input less that.
    pcut : ArrayLike
        Reject p > pcut. With tcut, one value for each time.
    tcut : ArrayLike
        Increasing intercept times of the pcut, plow or vcut values.
    mask : ArrayLike
        Weights shaped like one panel or spectrum, or all; 1 rejects.
    curve : Literal["linear", "parabolic", "abs", "foster"]
        Curve to stack along. Default: linear.
    parab : bool
        y: the same as curve=parabolic.
    x0 : float, default 1.0
        Reference offset: p is the moveout in seconds at x0.
    depth : float
        Focusing depth for curve=foster, in units of offset.
    vel : float
        Velocity for curve=diffraction.
    fmin : float, default 0.0
        Lowest frequency in Hz.
    fmax : float
        Highest frequency in Hz. Default: Nyquist.
    aa : bool, default False
        Antialias the operator.
    np : int
        Number of p values. Default: from the geometry and the band.
    p0 : float
        First p. Default: from the geometry and the band.
    dp : float
        Step of p. Default: from the geometry and the band.
    offset : ArrayLike
        Offsets: one set, or one set per gather. Default: axis 2.
    nx : int
        Number of traces for adj=n or result=filled. Default: as the panel remembers.
    ox : float
        Their first offset. Default: as the panel remembers.
    dx : float
        Their step. Default: as the panel remembers.
    weight : ArrayLike
        Weight of each trace: one set, or one set per gather.
    tfile : ArrayLike | Mapping[str, ArrayLike]
        The trace headers of sfsegyread or sfsuread. Axis 2 is then a list of traces.
    key : str | Sequence[str], default 'cdp'
        A gather ends where this header changes: names, or bytes such as 189:i4.
    offkey : str, default 'offset'
        The offsets' header: a name, bytes such as 221:f4, or xy for the coordinates.
    d1 : float
        Step of axis 1, in place of the file's.
    o1 : float
        Start of axis 1, in place of the file's.
    verb : bool, default False
        Report progress, misfit and distrusted traces on stderr.
    memsize : int
        Memory budget in MB. Default: RSFMEMSIZE, or 450 a core and 900 at least.
    io : Literal["own", "rsf"], default 'own'
        rsf: read and write through Madagascar's rsf.api.
    resume : bool, default False
        With --output=: do only what a failed run left unfinished.
    eps : float, default 0.0
        Damping of the inverse: eps^2 joins the diagonal.
    sigma : float
        Step of slope, in samples per trace.
    ks : float
        Shift of the spectrum. Default: 0, but n1 for default lines.
    kmin : int
        Lowest frequency index.
    kmax : int
        Highest frequency index.
    pad : int, default 0
        Zeros to append to each trace, for data that are not periodic.
    phase : ArrayLike
        Curves in samples: traces x slopes [x frequencies].
    amp : ArrayLike
        Weights: traces x slopes [x frequencies [x gathers]].
    template : ArrayLike
        Time-domain matrices: traces x slopes x lags -M..M.
    semblance : bool
        Weight by local semblance, and write the weights here.
    cond : bool
        Write the kernel's condition number at each frequency.
    inverse : Literal["exact", "dual", "rho"], default 'exact'
        exact is (R*R)^-1 R*, dual is R* (RR*)^-1, and rho is Radon's approximation.
    rcond : float
        Drop singular values below this share of the largest. Default: by precision.
    """

@overload
def drt(
    data: ArrayLike, dt: float | None = ..., *,
    t0: float | None = ..., adj: bool | None = ..., inv: bool | None = ...,
    result: Literal["model", "fit", "noise", "signal"] | None = ...,
    pcut: ArrayLike | None = ..., tcut: ArrayLike | None = ..., mask: ArrayLike | None = ...,
    curve: Literal["linear", "parabolic", "abs", "foster"] | None = ...,
    parab: bool | None = ..., x0: float | None = ..., depth: float | None = ...,
    vel: float | None = ..., fmin: float | None = ..., fmax: float | None = ...,
    aa: bool | None = ..., np: int | None = ..., p0: float | None = ..., dp: float | None = ...,
    offset: ArrayLike | None = ..., nx: int | None = ..., ox: float | None = ...,
    dx: float | None = ..., weight: ArrayLike | None = ...,
    tfile: ArrayLike | Mapping[str, ArrayLike] | None = ...,
    key: str | Sequence[str] | None = ..., offkey: str | None = ..., d1: float | None = ...,
    o1: float | None = ..., verb: bool | None = ..., memsize: int | None = ...,
    io: Literal["own", "rsf"] | None = ..., resume: bool | None = ..., eps: float | None = ...,
    sigma: float | None = ..., ks: float | None = ..., kmin: int | None = ...,
    kmax: int | None = ..., pad: int | None = ..., phase: ArrayLike | None = ...,
    amp: ArrayLike | None = ..., template: ArrayLike | None = ..., semblance: bool | None = ...,
    cond: bool | None = ..., inverse: Literal["exact", "dual", "rho"] | None = ...,
    rcond: float | None = ...,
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
        """Parameters
    ----------
    curve : Literal["linear", "parabolic", "abs", "foster", "hyperbolic", "diffraction", "table"]
        Curve to stack along. Default: linear.
    parab : bool
        y: the same as curve=parabolic.
    x0 : float, default 1.0
        Reference offset: p is the moveout in seconds at x0.
    y0 : float
        Reference offset for py. Default: x0.
    moveout : ArrayLike | Callable[[NDArray[Any]], ArrayLike]
        For curve=table, g in t = tau + p g: one value a trace, or a table by offset or angle.
    depth : float
        Focusing depth for curve=foster, in units of offset.
    vel : float
        Velocity for curve=diffraction.
    interoff : float, default 0.0
        The offset at which tau is measured, as in suradon.
    fmin : float, default 0.0
        Lowest frequency in Hz.
    fmax : float
        Highest frequency in Hz. Default: Nyquist.
    aa : bool, default True
        Antialias the operator. If no panel is written: n.
    rho : bool, default False
        With inv=n or adj=n: the rho filter, as in sfslant.
    interp : Literal["sinc", "linear"], default 'sinc'
        Interpolation in time; linear needs aa=n.
    np : int
        Number of p values. Default: from the geometry and the band.
    p0 : float
        First p. Default: from the geometry and the band.
    dp : float
        Step of p. Default: from the geometry and the band.
    nv : int
        Number of velocities, in place of the p axis.
    v0 : float
        First velocity, in units of offset and time.
    dv : float
        Step of velocity.
    npy : int
        3-D: number of py values, on axis 3. Default: np.
    py0 : float
        First py. Default: p0.
    dpy : float
        Step of py. Default: dp.
    na : int
        Number of apex positions, on axis 3.
    a0 : float
        First apex position. Default: the least offset.
    da : float
        Step of the apex. Default: to span the offsets.
    tpad : ArrayLike
        Seconds that tau reaches beyond the record, or before,after.
    yoffset : ArrayLike
        3-D: the traces' y. Default: axes 2 and 3 are x and y.
        """
