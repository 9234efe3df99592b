"""The time axes that a sparse inversion works on: the record's, and a coarser one for speed."""

from dataclasses import replace
from fractions import Fraction
from functools import cached_property

import numpy as np
from numpy import ndarray

from ...base.numbers import Ramp
from ...conditioning.traces import Traces
from ...dsp.smoothing import ramp
from ...dsp.spectra import resampled
from ...geometry import Axis, Geometry
from ...operators.choose import radon_operator
from ...operators.expanded import ExpandedOperator
from ...options.methods import SparseOptions
from ..priors import PRIORS, SpikePrior
from .weighted_fit import WeightedFit

# The panel's spectrum is the data's power to this exponent: enough to keep noise from empty bands.
_SHAPING = 0.175
# It fades out between the band's top and this multiple of it, so that no bin comes in at once.
_FADED_BY = 1.1
# Share of the energy above the noise floor that a coarse axis must hold.
_KEPT = 0.995
# The same with order=2 or 3, which users choose for a closer fit.
_KEPT_FOR_POLYNOMIALS = 0.9999
# The same with linear interpolation, where the coarse solves are only a guide.
_KEPT_FOR_LINEAR = 0.97
# Signal is the power above this multiple of the spectrum's least, which is the noise floor.
_ABOVE_FLOOR = 1.5
# Share of the energy above the noise floor at which the whole band is kept, since the floor may
# then be a broadband signal.
_LITTLE_SIGNAL = Ramp(zero_at=0.06, one_at=0.02)
# The signal's top lies at this share of the coarse Nyquist frequency, which leaves room for the
# filters.
_TOP_OVER_NYQUIST = 0.9
# Minimum number of samples on a coarse axis.
_FEWEST_SAMPLES = 100
# Largest step of a coarse axis, in samples of the record.
_LONGEST_STEP = 8
# Steps are multiples of one over this, which keeps the FFTs of the resampling short.
_STEP_PARTS = 4
# A p within this share of a step of `prange` is inside it.
_ROUNDING = 1e-4


class Grid:
    """A grid holds a gather's `fit` on a time axis whose step is `step` times the record's.

    The panel fades out above the frequency `top`, in cycles per sample of the record, if that is
    given.
    """

    def __init__(
        self,
        options: SparseOptions,
        operator: ExpandedOperator,
        traces: Traces,
        step: Fraction = Fraction(1),
        top: float | None = None,
    ) -> None:
        self.options, self.step, self._traces, self._top = options, step, traces, top
        self.operator = operator if step == 1 else _on_coarser_axis(operator, step)

    @cached_property
    def fit(self) -> WeightedFit:
        """Return the fit on this grid. A mild filter with the data's spectrum shapes its panel."""
        options, operator, band = self.options, self.operator, self._traces.band
        geometry, record_step = operator.geometry, operator.geometry.time.d / self.step
        power = np.interp(operator.spectrum.hertz * record_step, band.cycles, band.power)
        shaping = power**_SHAPING
        shaping /= np.sqrt(np.mean(shaping**2))
        if self._top is not None and not options.spike:
            top = self._top / record_step
            shaping *= ramp(operator.spectrum.hertz, _FADED_BY * top, top)
            operator = operator.up_to(_FADED_BY * top)
        is_spiky = options.spike and options.sparse == "taup"
        return WeightedFit(
            operator,
            *self._samples(self._traces),
            band.period / self.step,
            1.0 if options.spike else shaping[: operator.spectrum.size].astype(np.float32),
            _expected(options, geometry),
            SpikePrior if is_spiky else PRIORS[options.sparse],
        )

    def aim_at(self, traces: Traces) -> None:
        """Fit these traces from now on."""
        self._traces = traces
        if "fit" in vars(self):
            self.fit.aim_at(*self._samples(traces))

    def predict_record(self, model: ndarray) -> ndarray:
        """Return the model's gather on the record's time axis.

        Parameters
        ----------
        model : ndarray, shape (order, np, ntau)
            The model.

        Returns
        -------
        ndarray, shape (nx, nt)
            The predicted gather.
        """
        return resampled(self.fit.predict(model), self.step, self._traces.data.shape[1])

    def model_from(self, coarse: "Grid", model: ndarray) -> ndarray:
        """Return a model of the coarse grid on this one.

        Parameters
        ----------
        coarse : Grid
            The grid on which the model lies.
        model : ndarray, shape (order, np, ntau)
            The model.

        Returns
        -------
        ndarray, shape (order, np, ntau)
            The model on this grid.
        """
        # The shaping filters differ by their scale alone.
        ratio = np.max(coarse.fit.shaping) / np.max(self.fit.shaping)
        geometry = self.operator.geometry
        skipped = int(coarse.operator.geometry.lead * coarse.step) - geometry.lead
        return resampled(model, coarse.step, skipped + geometry.tau.n)[..., skipped:] * ratio

    def _samples(self, traces: Traces) -> tuple[ndarray, ndarray]:
        """Return the data and their weights on this grid."""
        count, weights = self.operator.geometry.time.n, traces.weights
        if self.options.eps is None:
            weights /= weights.max() or 1
        nearest = np.rint(np.arange(count) * float(self.step)).astype(int)
        return resampled(traces.data, 1 / self.step, count), weights[:, nearest]


def coarse_grid(fine: Grid, traces: Traces) -> Grid:
    """Return the coarsest grid that holds the signal, which may be the `fine` one."""
    operator, geometry = fine.operator, fine.operator.geometry
    if geometry.linear:
        kept = _KEPT_FOR_LINEAR
    else:
        kept = _KEPT if operator.basis.count == 1 else _KEPT_FOR_POLYNOMIALS
    step = _longest_step(traces.band.power, kept, geometry.time.n)
    return fine if step == 1 else Grid(fine.options, operator, traces, step)


def _on_coarser_axis(operator: ExpandedOperator, step: Fraction) -> ExpandedOperator:
    geometry, time, whole = operator.geometry, operator.geometry.time, step.numerator
    coarse = Axis(int((time.n - 1) / step) + 1, time.o, time.d * float(step))
    # A whole number of steps on both axes, so that tau keeps its origin.
    wide = replace(geometry, lead=-(-geometry.lead // whole) * whole)
    return ExpandedOperator(radon_operator(wide.windowed(coarse)), operator.basis)


def _longest_step(power: ndarray, kept: float, samples: int) -> Fraction:
    """Return a multiple of the record's time step, to a quarter, that keeps this much signal."""
    above_floor = np.cumsum(np.maximum(power - _ABOVE_FLOOR * power.min(), 0))
    top = (1 + np.searchsorted(above_floor, kept * above_floor[-1])) / len(power)
    top += (1 - top) * float(ramp(above_floor[-1] / power.sum(), *_LITTLE_SIGNAL))
    step = max(1, min(_TOP_OVER_NYQUIST / top, samples / _FEWEST_SAMPLES, _LONGEST_STEP))
    return Fraction(int(_STEP_PARTS * step), _STEP_PARTS)


def _expected(options: SparseOptions, geometry: Geometry) -> ndarray:
    """Return Liu's weights, (rows, 1): `prior` outside `prange`, and 1 within it."""
    expected = np.ones((geometry.rows, 1), np.float32)
    if bounds := options.prange:
        values = np.resize(geometry.p.values, expected.shape)
        p, slack = (
            geometry.row_slopes if geometry.crossline else values,
            _ROUNDING * abs(geometry.p.d),
        )
        expected[(p < bounds[0] - slack) | (p > bounds[1] + slack)] = options.prior
    return expected
