"""A result as qc= draws it."""

from dataclasses import replace

import numpy as np
from numpy import ndarray

from ..base.numbers import TINY_DOUBLE
from ..dsp.spectra import frequencies
from ..gather.result import Result
from ..geometry import Geometry
from .drawing import Example, Picture, Scan


def example_of(result: Result, is_spectrum: bool) -> Example:
    """Return the corrected gather, with what was removed from it, or else what its fit leaves."""
    corrected, separation = result.problem.conditioned.corrected, result.separation
    if result.is_of_shot:
        # The solve has seen only the noise's band.
        corrected = result.gather
    if is_spectrum:
        picture = _spectrum_picture(result.spectrum, result.user_geometry)
    else:
        zone = separation.weights if separation else None
        picture = _panel_picture(result.solution.panel, zone, result.geometry)
    gather = replace(
        corrected, offsets=result.gather.offsets, headers={}, guide=None, neighbours=()
    )
    return Example(gather, result.corrected_noise * corrected.unmuted, picture, _scan(result))


def _scan(result: Result) -> Scan | None:
    path, search = result.problem.path, result.problem.settings.velocity
    if path is None or search is None:
        return None
    curves = {"Used": path.velocities}
    if search.has_picks:
        curves["Given"] = np.interp(path.t0, result.geometry.time.values, search.given.values)
    return Scan(path.t0, path.tried, path.semblance, curves)


def _panel_picture(panel: ndarray, zone: ndarray | None, solved: Geometry) -> Picture:
    """Return a panel (k, rows, ntau) as it is drawn.

    One that has a third axis is shown from above, by the energy of each curve over all tau.
    """
    zone = zone if zone is not None and zone.shape == panel.shape[1:] else None
    if not solved.third:
        values = panel[0].copy()
        return Picture("panel", values, zone, solved.p.values, solved.tau)
    power = np.sum(panel.astype(np.float64) ** 2, axis=0) + TINY_DOUBLE
    shape = solved.third.n, solved.p.n
    if zone is not None:
        zone = np.average(zone, axis=1, weights=power).reshape(shape).T
    amplitudes = np.sqrt(power.sum(axis=1)).reshape(shape).T
    return Picture("map", amplitudes, zone, solved.p.values, solved.third)


def _spectrum_picture(spectrum: ndarray, user_geometry: Geometry) -> Picture:
    """Return a dispersion image as it is drawn: within its band, and over all planes."""
    hertz = frequencies(user_geometry.time)
    count = int(min(user_geometry.fmax / hertz.d + 1, hertz.n))
    values = spectrum.reshape(-1, user_geometry.p.n, hertz.n).max(axis=0)[:, :count]
    return Picture("spectrum", values, None, user_geometry.p.values, replace(hertz, n=count))
