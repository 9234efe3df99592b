"""The curve of a job, from its options, and what a panel remembers of it."""

import numpy as np
from numpy import ndarray

from ...base.errors import Message, Name, RadonError
from ...formats.source import Keys
from ...geometry import FAMILIES, Axis, Curve, Geometry
from ...options.common import CurveOptions
from ...options.program import Options

CURVE_PARAMETERS = (
    *("curve", "x0", "depth", "vel", "aa", "interp"),
    *("fmin", "fmax", "interoff", "y0", "rho"),
)


def _default_curve(options: Options[object]) -> str:
    """Return linear, or abs for a dispersion image, whose waves leave the source on either side."""
    panel, task = options.panel, options.task
    is_image = task.adj and (task.result == "spectrum" or options.separation.mask is not None)
    velocities = [(panel.v0 or 0) + (panel.dv or 0) * i for i in (0, (panel.nv or 1) - 1)]
    return "abs" if is_image and min(velocities) > 0 else "linear"


def curve_of(options: Options[object]) -> Curve:
    """Return the curve that is asked for, or refuse parameters that contradict each other."""
    given = options.curve
    name, parab = given.curve or _default_curve(options), given.parab
    if parab is not None and parab != (name == "parabolic"):
        if "curve" in options.given:
            raise RadonError(Message("{parab}{} contradicts {curve}{}", "ny"[parab], name))
        name = "parabolic" if parab else "linear"
    needed = FAMILIES[name].scale_parameter
    scale = {None: 0.0, "depth": given.depth, "vel": given.vel}[needed]
    if scale is None:
        raise RadonError(Message("{curve}{} needs {}", name, Name(needed or "")))
    if name == "table":
        return Curve(name)
    if given.interoff and name == "diffraction":
        raise RadonError(
            Message("{curve:diffraction} measures tau at the apex, and takes no {interoff}")
        )
    if given.interoff == given.x0 != 1:
        raise RadonError(
            Message("{interoff} equals {x0}, where every curve would then have no moveout")
        )
    return Curve(name, given.x0, scale, given.interoff)


def geometry_of(options: Options[object], time: Axis, p: Axis, offsets: ndarray) -> Geometry:
    given = options.curve
    linear, fmax = given.interp == "linear", given.fmax or np.inf
    if linear and given.aa and "aa" in options.given:
        raise RadonError(Message("{interp:linear} cannot antialias; use {interp:sinc} or {aa:n}"))
    if given.fmin >= fmax:
        raise RadonError(Message("{fmin}{:g} must be below {fmax}{:g}", given.fmin, fmax))
    antialias = given.aa and not linear
    return Geometry(time, p, curve_of(options), offsets, antialias, given.fmin, fmax, linear)


def curve_to_remember(options: CurveOptions, geometry: Geometry) -> Keys:
    values = {name: getattr(options, name) for name in CURVE_PARAMETERS}
    values["axis2"] = "velocity" if geometry.by_velocity else None
    values["axis3"] = "py" if geometry.crossline else "apex" if geometry.apexes else None
    return values | {"curve": geometry.curve.name, "aa": geometry.antialias}
