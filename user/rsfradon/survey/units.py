"""Frequencies are given in Hz, and worked with in cycles per unit of the time axis."""

from ..base.errors import RadonError, log
from ..formats.dataset import Dataset
from ..options.program import Values

_SECONDS = {"ms": 1e-3, "msec": 1e-3, "us": 1e-6, "\u00b5s": 1e-6, "\u03bcs": 1e-6, "ns": 1e-9}


def seconds_per_unit(source: Dataset) -> float:
    return _SECONDS.get((source.string("unit1") or "").strip().lower(), 1.0)


def per_time_unit(given: Values, source: Dataset) -> Values:
    """Return the parameters with fmin= and fmax= in cycles per unit of the time axis."""
    scale = seconds_per_unit(source)
    band = {name: float(str(given[name])) for name in ("fmin", "fmax") if name in given}
    if scale == 1 or not band or (step := source.number("d1") * scale) <= 0:
        return given
    if band.get("fmax", 1 / step) < 1 / (step * source.shape[0]):
        unit = source.string("unit1")
        log.warning("fmax=%g Hz would leave no band, so it is taken per %s", band["fmax"], unit)
        return given
    if band.get("fmin", 0) > min(band.get("fmax", 0.5 / step), 0.5 / step):
        raise RadonError(
            f"fmin={band['fmin']:g} must be below fmax, and Nyquist is {0.5 / step:g} Hz"
        )
    return {**given, **{name: hertz * scale for name, hertz in band.items()}}
