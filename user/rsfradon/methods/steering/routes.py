"""One patch is steered by the route that its operator allows."""

from abc import ABC, abstractmethod
from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np
from numpy import ndarray

from ...conditioning.traces import Traces
from ...dsp.smoothing import ramp
from ...geometry import Axis, Geometry
from ...operators.base import Pair, RadonOperator
from ...operators.shift import ShiftOperator
from ...options.methods import SteerOptions
from ...solvers.cg import conjugate_gradients
from ..dense import DenseProblem
from ..priors import Style, TauPrior
from .sweep import CELLS, Sweep

# Shares of the data's energy that the solves of `ByBands` take in.
_BANDS = 0.03, 0.1, 0.25, 0.5, 1.0
# Their default damping is this share of the diagonal.
_DAMPING = 1e-3
# A band's low-pass filter falls to zero at this multiple of its top.
_SKIRT = 1.5


@dataclass
class Route(ABC):
    """A route serves all patches in time of the traces whose `weights` are not zero."""

    operator: RadonOperator
    traces: Traces
    weights: ndarray
    options: SteerOptions
    hertz: ndarray
    subtracts: bool

    @property
    def top(self) -> float:
        """Return the frequency above which the panel is left empty."""
        return np.inf

    @abstractmethod
    def add_patch(self, panel: ndarray, data: ndarray, taper: ndarray | None) -> ndarray:
        """Solve one patch in time, and add its model to the panel.

        Parameters
        ----------
        panel : ndarray, shape (rows, ntau)
            The panel, which is added to in place.
        data : ndarray, shape (nx, nt)
            The gather.
        taper : ndarray, shape (nt,), or None
            The patch's taper, or None for the whole record.

        Returns
        -------
        ndarray, shape (rows, frequencies)
            The steering weights W at the frequencies `hertz`.
        """

    def _at_hertz(self, weights: ndarray, own: ndarray) -> ndarray:
        """Return weights that are given at their `own` frequencies, at `hertz`."""
        geometry, hertz = self.operator.geometry, self.hertz
        nearest = np.rint(np.interp(hertz, own, np.arange(len(own)))).astype(int)
        return weights[:, nearest] * ((hertz >= geometry.fmin) & (hertz <= geometry.fmax))


class ByFrequency(Route):
    """A plain curve is solved at each frequency in turn, by a kernel."""

    @property
    def top(self) -> float:
        cycles = self.traces.band.top_to_subtract if self.subtracts else self.traces.band.top
        return cycles / self.operator.geometry.time.d if self.options.eps is None else np.inf

    @cached_property
    def _sweep(self) -> Sweep:
        geometry, live = self.operator.geometry, np.flatnonzero(self.weights)
        return Sweep(geometry, self.weights, live, self.top, self.options, self.subtracts)

    def add_patch(self, panel: ndarray, data: ndarray, taper: ndarray | None) -> ndarray:
        """Solve the patch on its own short time axis.

        See `Route.add_patch`.
        """
        geometry = window = self.operator.geometry
        data = data[self._sweep.traces] * (1 if taper is None else taper)
        live, start = np.flatnonzero(data.any(axis=0)), 0
        if not len(live):
            return np.zeros((geometry.rows, len(self.hertz)))
        if taper is not None:
            start, stop = int(live[0]), int(live[-1]) + 1
            window, data = _window(geometry, start, stop), data[:, start:stop]
        operator = ShiftOperator(window)
        part, used = self._sweep.solve(operator, data)
        first = start + geometry.lead - window.lead
        panel[:, first : first + part.shape[1]] += part
        solved = operator.spectrum.hertz[: used.shape[1]]
        return self._at_hertz(used, solved) * (self.hertz <= solved[-1] + operator.spectrum.df / 2)


class ByMatrices(Route):
    """A velocity axis is solved at each frequency in turn, with dense matrices."""

    def add_patch(self, panel: ndarray, data: ndarray, taper: ndarray | None) -> ndarray:
        """Solve the patch with dense matrices.

        See `Route.add_patch`.
        """
        data = data if taper is None else data * taper
        problem = DenseProblem(
            self.operator.geometry, data, self.weights, self.options.eps, self.subtracts
        )
        part, used = problem.steered(self.options.power, self.options.memory)
        panel += part[0]
        return self._at_hertz(used, self.operator.spectrum.hertz)


class ByBands(Route):
    """Any other operator is steered from band to band, by conjugate gradients.

    Each solve takes in one more band, weighted by the envelope of the model before it.
    """

    def add_patch(self, panel: ndarray, data: ndarray, taper: ndarray | None) -> ndarray:
        """Solve the patch in ever wider bands.

        See `Route.add_patch`.
        """
        operator, options, geometry = self.operator, self.options, self.operator.geometry
        spectrum, weights = operator.spectrum.of_record(geometry), self.weights[:, None]
        weights = weights.astype(np.float32)
        data = weights * (data if taper is None else data * taper)
        prior = TauPrior(geometry, operator.spectrum, self.traces.period)
        style = Style(1, CELLS, 0, exponent=options.power / 2, noise_floor=0, damping=1)
        damping = _DAMPING * float(np.sum(weights**2)) if options.eps is None else options.eps**2

        def solved(roots: ndarray, given: ndarray) -> ndarray:
            pair = Pair(
                lambda x: weights * operator.forward(roots * x),
                lambda d: roots * operator.adjoint(weights * d),
            )
            return roots * conjugate_gradients(pair, given, damping, options.niter)

        roots = np.ones((1, geometry.rows, geometry.tau.n), np.float32)
        used, done = np.zeros((geometry.rows, len(self.hertz))), 0.0
        energy = np.cumsum(self.traces.band.power) / self.traces.band.power.sum()
        for share in _BANDS:
            top = min((1 + np.searchsorted(energy, share)) / len(energy), 1) / 2 / spectrum.dt
            low_pass = ramp(spectrum.hertz, _SKIRT * top, top).astype(np.float32)
            model = solved(roots, spectrum.filter(data, low_pass)[None])
            used[:, self.hertz >= done], done = (roots[0] ** 2).mean(axis=1, keepdims=True), top
            variance = prior.variance(prior.power(model), 1.0, style)
            roots = np.sqrt(variance / (variance.max() or 1.0))
        # What such sharp weights have left is fitted under milder ones.
        panel += (model + solved(np.sqrt(roots), data - weights * operator.forward(model)))[0]
        return used


def route_for(geometry: Geometry) -> type[ByFrequency | ByMatrices | ByBands]:
    return ByFrequency if geometry.is_plain else ByMatrices if geometry.is_dense else ByBands


def _window(geometry: Geometry, start: int, stop: int) -> Geometry:
    """Return the geometry of these samples, with the intercepts whose curves can meet them."""
    time = geometry.time
    early, late = (int(np.ceil(abs(shift) / time.d)) for shift in geometry.shift_range)
    return replace(
        geometry,
        time=Axis(stop - start, time.o + start * time.d, time.d),
        lead=min(late, start + geometry.lead),
        trail=min(early, time.n - stop + geometry.trail),
    )
