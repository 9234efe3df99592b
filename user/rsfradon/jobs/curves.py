"""The curve and the p axis of a job: from its settings, or chosen for it."""

import numpy as np
from numpy import ndarray

from ..errors import RadonError, log
from ..geometry import Axis, Curve, Geometry
from ..settings import Settings
from .remembered import Keys

CURVE_PARAMETERS = ("curve", "x0", "depth", "vel", "aa", "interp", "fmin", "fmax", "interoff")
_MOST_DEFAULT_SLOPES = 401


def curve_of(settings: Settings) -> Curve:
    name, parab = settings.curve or "linear", settings.parab
    if parab is not None and parab != (name == "parabolic"):
        if "curve" in settings.given:
            raise RadonError(f"parab={'ny'[parab]} contradicts curve={name}")
        name = "parabolic" if parab else "linear"
    needed = {"foster": "depth", "diffraction": "vel"}.get(name)
    if needed and getattr(settings, needed) is None:
        raise RadonError(f"curve={name} needs {needed}=")
    origin = getattr(settings, "interoff", 0.0)
    if origin and name == "diffraction":
        raise RadonError("curve=diffraction measures tau at the apex, and takes no interoff=")
    if origin == settings.x0 != 1:
        raise RadonError("interoff= equals x0=, where every curve would then have no moveout")
    return Curve(name, settings.x0, getattr(settings, needed) if needed else 0.0, origin)


def geometry_of(settings: Settings, time: Axis, p: Axis, offsets: ndarray) -> Geometry:
    linear = getattr(settings, "interp", "sinc") == "linear"
    if linear and settings.given.get("aa"):
        raise RadonError("interp=linear cannot antialias; use interp=sinc or aa=n")
    fmax = settings.fmax or np.inf
    if settings.fmin >= fmax:
        raise RadonError(f"fmin={settings.fmin:g} must be below fmax={fmax:g}")
    antialias = settings.aa and not linear
    return Geometry(time, p, curve_of(settings), offsets, antialias, settings.fmin, fmax, linear)


def curve_to_remember(settings: Settings, geometry: Geometry) -> Keys:
    values = {name: getattr(settings, name, None) for name in CURVE_PARAMETERS}
    return values | {"curve": geometry.curve.name, "aa": geometry.antialias}


def refuse_huge_shifts(geometry: Geometry) -> None:
    """Shifts of many record lengths come from a wrong unit, and would pad without end."""
    time = geometry.time
    if geometry.curve.name == "hyperbolic":
        p, x = geometry.p, abs(geometry.offsets).max()
        if abs(p.o + p.d * (p.n // 2)) * x > max(100 * (abs(time.o) + time.n * time.d), 100):
            raise RadonError("the hyperbolas miss the record; for them p is slowness, 1 / velocity")
    if not geometry.shift_span / time.d < max(20 * time.n, 20000):
        far = abs(geometry.offsets).max()
        raise RadonError(
            f"curves shift by {geometry.shift_span:.3g} s on a record of {time.n * time.d:g} s, "
            f"too much to pad in memory; if p is moveout in seconds, give x0={far:g}; "
            "for a distant spread, give an interoff= within it"
        )


def p_axis(
    settings: Settings, time: Axis, offsets: ndarray, traces: int, is_written: bool = True
) -> Axis:
    """As given. What is left out depends on the geometry and the band, never on the samples."""
    count, first, step = settings.np, settings.p0, settings.dp
    if None not in (count, first, step):
        return Axis(count, first, step)
    curve = curve_of(settings)
    top = min(settings.fmax or np.inf, 0.5 / time.d)
    low, high, fine = _p_range(curve, time, offsets, traces, top)
    span = high - low
    if first is not None:
        span = high - first if first < high else max(span, first)
    if count is None:
        count = round(span / abs(step or fine)) + 1
        count = count if step else min(max(count, 11), _MOST_DEFAULT_SLOPES) | 1
    step = step or span / max(count - 1, 1)
    if first is None:
        below_zero = round((count - 1) * low / (low - high))
        first = -below_zero * abs(step) if curve.family.invariant else low
        first -= min(step, 0) * (count - 1)
    more = "" if is_written else "; widened for each gather whose events need it"
    log.info("p axis chosen from the geometry: np=%d p0=%.9g dp=%.9g%s", count, first, step, more)
    return Axis(count, first, step)


def _p_range(
    curve: Curve, time: Axis, offsets: ndarray, traces: int, top: float
) -> tuple[float, float, float]:
    """Least p, greatest p, and the step that resolves the frequency `top`."""
    record = time.n * time.d
    if curve.name == "diffraction":
        reach = float(np.ptp(offsets)) or 1.0
        return offsets.min(), offsets.min() + reach, reach / max(traces - 1, 1)
    g = curve.g(offsets) if curve.family.invariant else curve.fold(offsets)
    aperture = float(np.ptp(g) or abs(g).max() or 1.0)
    fine = 1 / (2 * top * aperture)
    if curve.name == "hyperbolic":
        return 0.0, max(time.o + record, record) / (abs(g).max() or 1.0), fine
    # Up to where a quarter of the top frequency aliases, but within half the record.
    high = min(2 * max(traces - 1, 1) / top / aperture, record / 2 / (abs(g).max() or 1.0))
    return (-high if curve.name in ("linear", "abs") else -high / 4), high, fine


def p_axis_keys(geometry: Geometry, time_unit: str | None, offset_unit: str | None) -> Keys:
    curve, p, second = geometry.curve, geometry.p, time_unit or "s"
    label, unit = "Moveout", second
    if curve.name == "diffraction":
        label, unit = "Apex position", offset_unit or ""
    elif curve.name == "hyperbolic" or (curve.x0 == 1 and curve.name in ("linear", "abs")):
        label, unit = "Slowness", f"{second}/{offset_unit}" if offset_unit else ""
    elif curve.x0 == 1 and curve.name == "parabolic":
        label, unit = "Curvature", f"{second}/{offset_unit}^2" if offset_unit else ""
    return {"n2": p.n, "o2": p.o, "d2": p.d, "label2": label, "unit2": unit}
