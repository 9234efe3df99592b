"""Offsets from the places of sources and receivers. A place is a complex number, x + iy."""

import numpy as np
from numpy import ndarray

COORDINATES = ("sx", "sy", "gx", "gy")
# The values of counit for seconds of arc and for degrees.
_ARC_SECONDS, _DEGREES = 2, 3
_METRES_PER_DEGREE = 111_195.0


def offsets_between(
    sources: ndarray, receivers: ndarray, units: ndarray, is_seismic: ndarray
) -> ndarray:
    """Return the distances. On a straight split spread, those on one side are negative."""
    spans = receivers - sources
    degrees = np.where(units == _ARC_SECONDS, 1 / 3600, 1.0)
    latitudes = sources.imag * degrees
    on_globe = spans.real * np.cos(np.radians(latitudes)) + 1j * spans.imag
    is_angle = np.isin(units, (_ARC_SECONDS, _DEGREES)) & (abs(latitudes) <= 90)
    spans = np.where(is_angle, on_globe * degrees * _METRES_PER_DEGREE, spans)
    # Squaring a span doubles its angle, so that both sides of a spread add up.
    squares = spans[is_seismic] ** 2
    is_straight = abs(squares.sum()) > 0.9 * abs(squares).sum()
    # Positive is towards the east or the north. The turn keeps both from being a borderline.
    direction = np.sqrt(squares.sum() * np.exp(-1.2j)) * np.exp(0.6j)
    is_behind = (spans * direction.conjugate()).real < 0
    is_split = is_behind[is_seismic].any() and not is_behind[is_seismic & (spans != 0)].all()
    return np.where(is_behind & is_straight & is_split, -abs(spans), abs(spans))
