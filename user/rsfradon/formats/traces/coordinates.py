"""Offsets from the places of sources and receivers. A place is a complex number, x + iy."""

import numpy as np
from numpy import ndarray

COORDINATES = ("sx", "sy", "gx", "gy")
# The values of counit for seconds of arc, for degrees, and for degrees, minutes and seconds.
_ARC_SECONDS, _DEGREES, _DMS = 2, 3, 4
_METRES_PER_DEGREE = 111_195.0


def spans_between(sources: ndarray, receivers: ndarray, units: ndarray, metres: float) -> ndarray:
    """Return the vectors from sources to receivers. Angles become lengths in units of `metres`."""
    start, end = _in_degrees(sources, units), _in_degrees(receivers, units)
    east = ((end.real - start.real + 180) % 360 - 180) * np.cos(np.radians(start.imag))
    on_globe = (east + 1j * (end.imag - start.imag)) * _METRES_PER_DEGREE / metres
    is_angle = np.isin(units, (_ARC_SECONDS, _DEGREES, _DMS)) & (abs(start.imag) <= 90)
    return np.where(is_angle, on_globe, receivers - sources)


def _in_degrees(places: ndarray, units: ndarray) -> ndarray:
    def unpacked(values: ndarray) -> ndarray:
        """Return the degrees of numbers that read DDDMMSS.ss."""
        degrees, rest = np.divmod(abs(values), 10_000)
        minutes, seconds = np.divmod(rest, 100)
        return np.asarray(np.sign(values) * (degrees + minutes / 60 + seconds / 3600))

    plain = np.where(units == _ARC_SECONDS, places / 3600, places)
    return np.where(units == _DMS, unpacked(places.real) + 1j * unpacked(places.imag), plain)


def signed_offsets(spans: ndarray, is_seismic: ndarray) -> ndarray:
    """Return the spans' lengths. On a straight split spread, those on one side are negative."""
    # Squaring a span doubles its angle, so that both sides of a spread add up.
    squares = spans[is_seismic] ** 2
    is_straight = abs(squares.sum()) > 0.9 * abs(squares).sum()
    # Positive is towards the east or the north. The turn keeps both from being a borderline.
    direction = np.sqrt(squares.sum() * np.exp(-1.2j)) * np.exp(0.6j)
    is_behind = (spans * direction.conjugate()).real < 0
    is_split = is_behind[is_seismic].any() and not is_behind[is_seismic & (spans != 0)].all()
    return np.where(is_behind & is_straight & is_split, -abs(spans), abs(spans))
