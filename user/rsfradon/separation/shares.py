"""vcut=90%: a cut that is given as a share of the velocities which a gather is corrected with."""

from dataclasses import replace

import numpy as np

from ..base.numbers import TINY
from ..conditioning.nmo import Velocity
from ..geometry import Function, Geometry
from .zones import Cuts, Zone


def in_moveout(zone: Zone | None, velocity: Velocity | None, geometry: Geometry) -> Zone | None:
    """Return the zone with such a cut turned into one on p. Any other is left as it is.

    After NMO at v, an event of velocity s v lies at t^2 = t0^2 + (x / v)^2 (1 / s^2 - 1). Its p is
    that of the curve which meets it on the farthest trace within the stretch limit.
    """
    if not (zone and velocity and isinstance(rule := zone.rule, Cuts) and rule.are_shares):
        return zone
    assert rule.high is not None
    t0, v = np.maximum(geometry.time.values, geometry.time.d), velocity.values
    widest = v * t0 * np.sqrt((1 + velocity.stretch) ** 2 - 1)
    far = np.minimum(velocity.scale * geometry.distances.max(), widest)
    lags = np.sqrt(t0**2 + (far / v) ** 2 * (rule.high.at(t0) ** -2 - 1)) - t0
    cut = Function(geometry.time.values, lags / (geometry.curve.g(far / velocity.scale) + TINY))
    return replace(zone, rule=replace(rule, high=cut, by_velocity=False, are_shares=False))
