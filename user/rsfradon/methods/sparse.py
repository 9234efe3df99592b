"""Sparse panels by reweighted least squares, tuned on withheld traces.

The early solves leave out every fifth trace. How well those are predicted tells whether
broad or sharp weights suit the gather. The later solves use all traces, and sharpen the
weights. The last two relax them, to add what the sparse model left. All but those two
run on as coarse a time axis as the band allows.
"""

from dataclasses import replace
from fractions import Fraction
from functools import partial
from types import MappingProxyType

import numpy as np
from numpy import ndarray

from ..dsp.spectra import resampled
from ..geometry import Axis, Geometry
from ..operators.choose import radon_operator
from ..operators.expanded import Basis, ExpandedOperator
from ..operators.shift import ShiftOperator
from ..operators.spectral import DenseOperator
from ..options.methods import SparseOptions
from ..solvers.cg import energy
from .base import Arrays, Method, Needs, refitted
from .dense import DenseProblem
from .priors import PRIORS, Style
from .traces import Traces
from .weighted_fit import WeightedFit

# For dense events that are not quite the curve, as on most field data.
BROAD = Style(periods=2.0, cells=1.0, around=0.0, relief=0.25, knee=0.0, damping=0.3)
# For events that are known well enough to be parted within a cell.
SHARP = Style(periods=0.4, cells=0.0, around=0.35, relief=0.42, knee=30.0, damping=4.0)
# For weak events, and amplitudes that change along an event.
RELAXED = replace(SHARP, periods=0.8, cells=0.35, around=0.0, relief=0.68, knee=300.0)
# A solve starts from the last model, less what lies under a share of the typical variance.
# The share falls, since early models hold aliases that no later solve would take out.
FORGET_FIRST, FORGET_FALL, FORGET_LAST = 3.0, 0.4, 0.04
STEPS, LAST_STEPS = 16, 28
# A gather is clean, and takes sharp weights untried, if so little of it is mispredicted.
CLEAN = 0.005
# The panel's spectrum is the data's power to this exponent: enough to keep noise from empty bands.
SHAPING = 0.175
# Share of the energy above the noise floor that a coarse time axis must hold.
KEPT_ENERGY = 0.995


class Sparse(Method[SparseOptions]):
    """m = W x, where x minimizes |T (L W x - d)|^2 + damping |x|^2, and W follows the last m.

    d is (nx, nt) and m (order, np, ntau), in the same units. T holds the data weights,
    which are zero on muted samples. See priors.py for W.
    """

    Options = SparseOptions
    for_spectra = MappingProxyType({"sparse": "p"})

    @property
    def basis(self) -> Basis:
        return Basis("legendre", self.options.order, self.options.xspan)

    def needs(self, geometry: Geometry) -> Needs:
        return Needs(copies=14.0, kernels=True)

    def invert_one(self, operator: ExpandedOperator, traces: Traces) -> Arrays:
        geometry = operator.geometry
        if not traces.data.any():
            return {"panel": np.zeros((operator.basis.count, geometry.rows, geometry.tau.n), "f4")}
        if (
            isinstance(radon := operator.radon, DenseOperator)
            and self.options.sparse == "p"
            and not self.options.prange
        ):
            return refitted(partial(self._by_frequency, radon, traces), operator, traces)
        return {"panel": SparseInversion(self.options, operator, traces).panel() * traces.peak}

    def _by_frequency(self, operator: DenseOperator, traces: Traces) -> Arrays:
        problem = DenseProblem(operator, *traces.without_outliers(), self.options.eps)
        power = {"auto": 1.5, "cauchy": 2.0, "l1": 1.0}[self.options.penalty]
        return {"panel": problem.reweighted(self.options.nouter, power)}


class SparseInversion:
    """The solves of one gather, scaled to peak at 1."""

    def __init__(self, options: SparseOptions, operator: ExpandedOperator, traces: Traces) -> None:
        self.options, self.basis, self.traces = options, operator.basis, traces
        self.fine, self.solves_left = operator.radon, options.nouter
        if options.sparse == "trace":
            # Weights that are the same at all times narrow half as fast.
            self.solves_left = 2 * options.nouter - 1
        # 0 for broad weights and 1 for sharp ones; the power of the error on withheld traces.
        self.focus, self.error = 1.0 if options.focus is None else options.focus, np.inf

    def panel(self) -> ndarray:
        """(order, np, ntau)."""
        last = (self.solves_left >= 2) + (self.solves_left >= 8)
        self._use_axis(
            Fraction(1)
            if self.options.spike or not last
            else _coarsening(self.traces, self.basis.count)
        )
        model = self._try_on_withheld_traces(min(5, (self.solves_left - last + 1) // 2))
        forget = FORGET_FIRST
        while self.solves_left > last:
            forget = max(forget * FORGET_FALL, FORGET_LAST)
            model = self._reweighted(model, self._relaxed(model, 0.0), self.focus, forget)
            if self.solves_left - last in (0, 1, 3):
                self._learn(model)
        model = self._to_fine_axis(model)
        for index in range(last):
            style = self._relaxed(model, (index + 1) / last)
            # Linear interpolation errs more on a coarse axis, so that model only guides.
            forget = FORGET_FIRST * (index == 0 and self.fine.geometry.linear)
            model = self._reweighted(model, style, self.focus, forget, LAST_STEPS)
        return self.fit.shaped(model)

    def _try_on_withheld_traces(self, most: int) -> ndarray:
        """Least squares, then broad weights, then sharp ones. Sets `error` and `focus`."""
        order, fit = self.traces.order, self.fit
        withheld = order[2:-1:5] if len(order) >= 6 and self.solves_left > 1 else order[:0]

        def judged(model: ndarray) -> tuple[ndarray, ndarray]:
            error, power = fit.residual(model)[withheld], CLEAN * fit.power / 2
            if len(withheld):
                # Noise is on every trace, but aliased events are mispredicted on some only.
                power = np.quantile(np.sum(error**2, axis=1) / fit.counts[withheld], 0.2)
            self.error = max(min(float(power), self.error), 1e-6 * fit.power)
            return model, error

        def tried(model: ndarray, focus: float) -> tuple[ndarray, ndarray]:
            return judged(self._reweighted(model, SHARP, focus, FORGET_FIRST, STEPS, withheld))

        self.solves_left -= 1
        limits = self._limits(fit.traces / 2, STEPS // 2)
        broad, broad_error = judged(fit.solve(None, None, *limits, withheld))
        broad_solves = most // 2 if self.options.nouter > 4 else 0
        for _ in range(broad_solves):
            broad, broad_error = tried(broad, 0.0)
            if self.error < CLEAN * fit.power:
                return broad
        sharp, sharp_error = broad, broad_error
        for _ in range(most - 1 - broad_solves):
            sharp, sharp_error = tried(sharp, 1.0)
        if self.options.focus is None and not self.options.spike and 0 < broad_solves < most - 1:
            self.focus = _focus(broad_error, sharp_error, self.error / fit.power)
        return broad + np.float32(self.focus) * (sharp - broad)

    def _reweighted(
        self,
        model: ndarray,
        sharp: Style,
        focus: float,
        forget: float,
        steps: int = STEPS,
        withheld: ndarray | None = None,
    ) -> ndarray:
        fit, options = self.fit, self.options
        self.solves_left -= 1
        noise = self.error
        if focus:
            # The fit takes up a part of the noise.
            noise = min(noise, 1.5 * fit.incoherent_power(fit.residual(model), self.traces.order))
        gained = model * fit.model_gain
        power = gained**2 if options.spike and options.sparse == "taup" else fit.prior.power(gained)
        parts = [(focus, self._style(sharp), noise), (1 - focus, self._style(BROAD), self.error)]
        variance, damping = fit.weighting(power, [part for part in parts if part[0]])
        if options.spike:
            # A spike that has gone astray would never move.
            forget = 1e3
        if forget := max(forget, (1 - focus) * FORGET_FIRST):
            typical = np.float32(forget * energy(variance) / variance.sum())
            model = fit.prior.weigh(model, variance / (variance + typical))
        in_full = options.spike or (self.solves_left < 2 and self.fine.geometry.in_frequency)
        return fit.solve(model, variance, *self._limits(damping, steps), withheld, in_full)

    def _relaxed(self, model: ndarray, share: float) -> Style:
        """This share of the way from sharp weights, and wider while events are left unfitted.

        What is left of them shows that they are not quite the curve. Noise widens nothing.
        """
        if self.options.spike or self.options.penalty != "auto" or self.options.sparse != "taup":
            return SHARP
        if self.options.eps is not None or self.fine.geometry.linear or self.options.nouter < 6:
            # Then a misfit comes from the damping, the interpolation or the haste.
            style = replace(SHARP.towards(RELAXED, share), periods=SHARP.periods, cells=0.0)
            return style if self.options.eps is None else replace(style, knee=0.0)
        fit, residual = self.fit, self.fit.residual(model)
        left = energy(residual) / fit.counts.sum() + 1e-30
        coherent = max(0.0, 1 - fit.incoherent_power(residual, self.traces.order) / left)
        misfitting = 0.7 * np.clip(1 + np.log10(2 * left / fit.power / CLEAN), 0, 1)
        wider = SHARP.towards(RELAXED, max(share, misfitting) * coherent)
        return replace(SHARP.towards(RELAXED, share), periods=wider.periods, cells=wider.cells)

    def _limits(self, damping: float, steps: int) -> tuple[float, int]:
        eps, options = self.options.eps, self.options
        # Nothing in the data holds a spike outside their band, so it is stopped early.
        steps = STEPS // 2 if options.spike else steps
        # Few solves, or weights that know no tau need more steps to converge.
        steps *= 2 if options.nouter < 6 or options.sparse != "taup" else 1
        return damping if eps is None else eps**2, self.options.niter or steps

    def _style(self, style: Style) -> Style:
        if self.options.spike and style is not BROAD:
            style = replace(style, periods=0.0, around=0.0, relief=0.0)
        if self.options.sparse == "p" and style is not BROAD:
            # One frequency tells little, so no event is to be held back for a weaker one.
            style = replace(style, relief=0.15)
        if self.options.sparse == "trace" and style is not BROAD:
            style = replace(style, around=0.0, relief=0.0)
        if self.options.penalty == "auto":
            return style
        return replace(style, around=0.0, relief={"cauchy": 0.0, "l1": 0.5}[self.options.penalty])

    def _learn(self, model: ndarray) -> None:
        if not self.traces.learns:
            return
        prediction = self.fit.predict(model) * self.traces.peak
        if self.decimation != 1:
            prediction = resampled(prediction, self.decimation, self.fine.geometry.time.n)
        had_outliers = self.traces.inliers is not None
        if self.traces.learn(prediction) or had_outliers:
            self.fit.aim_at(*self._samples())

    def _use_axis(self, decimation: Fraction) -> None:
        """Work at this multiple of the record's time step."""
        self.decimation, operator, options = decimation, self.fine, self.options
        geometry, step = operator.geometry, float(decimation)
        if decimation != 1:
            time, whole = geometry.time, decimation.numerator
            coarse = Axis(int((time.n - 1) / step) + 1, time.o, time.d * step)
            # A whole number of steps on both axes, so that tau keeps its origin.
            wide = replace(geometry, lead=-(-geometry.lead // whole) * whole)
            operator = radon_operator(wide.windowed(coarse))
        self._time = operator.geometry.time
        power = self.traces.spectrum
        hertz = np.linspace(0, 0.5 / geometry.time.d, len(power))
        shaping = np.interp(operator.spectrum.hertz, hertz, power) ** SHAPING
        shaping /= np.sqrt(np.mean(shaping**2))
        if decimation == 1 and isinstance(operator, ShiftOperator) and not options.spike:
            operator = operator.narrowed(slice(0, geometry.p.n), self.traces.top)
        expected = np.ones((geometry.rows, 1), np.float32)
        if bounds := options.prange:
            p = (
                geometry.row_slopes
                if geometry.crossline
                else np.resize(geometry.p.values, expected.shape)
            )
            slack = 1e-4 * abs(geometry.p.d)
            expected[(p < bounds[0] - slack) | (p > bounds[1] + slack)] = options.prior
        self.fit = WeightedFit(
            ExpandedOperator(operator, self.basis),
            *self._samples(),
            self.traces.period / step,
            None if options.spike else shaping[: operator.spectrum.size].astype(np.float32),
            expected,
            PRIORS[options.sparse],
        )

    def _samples(self) -> tuple[ndarray, ndarray]:
        """Data and weights on the present time axis."""
        traces = self.traces
        data, weights = traces.data / self.traces.peak, traces.weights
        if self.options.eps is None:
            weights /= weights.max() or 1
        if self.decimation == 1:
            return data, weights
        at = np.rint(np.arange(self._time.n) * float(self.decimation)).astype(int)
        if traces.inliers is not None:
            # Resampling would spread an outlier over its whole trace.
            data *= np.minimum(10 * traces.inliers, 1)
        return resampled(data, 1 / self.decimation, self._time.n), weights[:, at]

    def _to_fine_axis(self, model: ndarray) -> ndarray:
        decimation, coarse = self.decimation, self.fit
        if decimation == 1:
            return model
        self._use_axis(Fraction(1))
        geometry = self.fine.geometry
        skipped = int(coarse.operator.geometry.lead * decimation) - geometry.lead
        # The shaping filters differ by their scale alone.
        assert coarse.shaping is not None and self.fit.shaping is not None
        ratio = coarse.shaping.max() / self.fit.shaping.max()
        # White noise fills the wider band too; what broad weights miss is mostly signal.
        self.error *= float(decimation) ** self.focus
        return resampled(model, decimation, skipped + geometry.tau.n)[..., skipped:] * ratio


def _focus(broad_error: ndarray, sharp_error: ndarray, noise_share: float) -> float:
    """1 where sharp weights predict clearly better, or the gather is clean anyway."""
    gap = broad_error - sharp_error
    best_blend = float(np.vdot(broad_error, gap)) / (energy(gap) or 1.0)
    clean = np.log(4 * CLEAN / noise_share) / np.log(4)
    return float(np.clip(max((best_blend - 0.5) / 0.4, clean), 0, 1))


def _coarsening(traces: Traces, order: int) -> Fraction:
    """The longest time step that holds the signal, as a multiple of the record's, to a quarter."""
    power = traces.spectrum
    above_floor = np.cumsum(np.maximum(power - 1.5 * power.min(), 0))
    if above_floor[-1] < 0.3 * power.sum():
        return Fraction(1)
    # Polynomials are asked for to fit more closely.
    kept = KEPT_ENERGY if order == 1 else 0.9999
    # With linear interpolation the coarse solves are only a guide.
    kept = 0.97 if traces.geometry.linear else kept
    top = (1 + np.searchsorted(above_floor, kept * above_floor[-1])) / len(power)
    return Fraction(int(4 * max(1, min(0.9 / top, traces.samples.shape[1] / 100, 8))), 4)
