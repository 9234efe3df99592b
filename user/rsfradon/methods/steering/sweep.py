"""Guitton's sweep from low to high frequency, for a plain curve."""

import numpy as np
from numpy import ndarray

from ...dsp.smoothing import smooth
from ...geometry import Geometry
from ...kernels import padded_to_lanes
from ...kernels.native.loading import call
from ...operators.quadrature import Quadrature, VirtualTraces
from ...operators.shift import ShiftOperator
from ...operators.spectral import phasor
from ...options.methods import SteerOptions

# Frequencies this far below the peak power hold nothing, and are passed over.
_EMPTY = 1e-7
# Weights are smoothed over this share of a resolution cell in p.
CELLS = 0.1
# The least share of the diagonal that the damping is estimated at.
_LEAST_DAMPING, _ROUNDING = 2e-5, 1e-6
# Each frequency takes its probe from another of so many places in one random sequence.
_PROBE_STARTS = 997
# The power of a wavelet rises with frequency up to this exponent. A steeper rise is a filter's.
_NATURAL_RISE = 4


class Sweep:
    """m = W L' (L W L' + eps)^-1 d from low to high frequency: Guitton's (23), or (24).

    It serves all patches in time of the given traces, up to the frequency `top`.
    """

    def __init__(
        self,
        geometry: Geometry,
        weights: ndarray,
        traces: ndarray,
        top: float,
        options: SteerOptions,
    ) -> None:
        # In order of offset, so that the order of the traces cannot change the result.
        self.traces = traces[np.argsort(geometry.g[traces], kind="stable")]
        self._g, self._weights = geometry.g[self.traces], weights[self.traces].astype(np.float64)
        p = geometry.p
        self._options, self._top, self._middle = options, top, p.o + p.d * (p.n - 1) / 2
        self._quadrature = Quadrature(self._g, self._weights, abs(self._middle - p.o))
        # Traces that are all alike make an eigenvalue of their number, and rounding grows with it.
        self._least_damping = max(_LEAST_DAMPING, _ROUNDING * len(traces))
        self._trace_power = np.mean(self._weights**2)
        self._probes = phasor(
            np.random.default_rng(0).random(max(len(traces), p.n) + _PROBE_STARTS), np.complex128
        )

    def solve(self, operator: ShiftOperator, data: ndarray) -> tuple[ndarray, ndarray]:
        """Return the panel of data that hold `traces` only, and W as (np, frequencies)."""
        spectrum, geometry = operator.spectrum, operator.geometry
        band = spectrum.up_to(self._top)
        spectra = operator.data_spectrum.lowest(band.size).analyse(data).T
        level = smooth((abs(spectra) ** 2).mean(axis=1, dtype=np.float64), spectrum.size / 100)
        filled = np.flatnonzero(level > _EMPTY * level.max())
        hertz = spectrum.hertz[filled]
        # About the middle of the p axis the curves are least steep, and need the fewest traces.
        given = spectra[filled] * phasor(np.outer(hertz, -self._middle * self._g), np.complex64)
        given = np.multiply(given, self._weights, dtype=np.complex128, order="C")
        widths = CELLS * geometry.p_width / np.maximum(hertz, 1e-30)
        falls = _noise_falls(level[filled], hertz)
        facts = np.column_stack([hertz, widths, level[filled], np.zeros(len(filled)), falls])
        counts = self._quadrature.counts(hertz)
        counts[operator.uncut(hertz) :] = len(self.traces)
        model, used = (np.empty((len(filled), geometry.p.n), kind) for kind in ("c8", "f4"))
        state = np.zeros(geometry.p.n), np.zeros(5)
        edges = [0, *(np.flatnonzero(np.diff(counts)) + 1), len(filled)] if len(filled) else []
        for part in map(slice, edges, edges[1:]):
            virtual = self._quadrature.traces(int(counts[part.start]))
            results = *state, model[part], used[part]
            self._sweep(operator, virtual, filled[part], given[part], facts[part], results)
        spectra, weights = (
            np.zeros((geometry.p.n, band.size), "c8"),
            np.zeros((spectrum.size, geometry.p.n), "f4"),
        )
        spectra[:, filled], weights[filled] = model.T, used
        return band.synthesise(spectra), weights.T

    def _sweep(
        self,
        operator: ShiftOperator,
        virtual: VirtualTraces,
        bins: ndarray,
        given: ndarray,
        facts: ndarray,
        results: tuple[ndarray, ...],
    ) -> None:
        """Run the kernel on frequencies that share their virtual traces. It writes to `results`."""
        p, hertz, options = operator.geometry.p, operator.spectrum.hertz[bins], self._options
        rows, limits = len(virtual.g), np.full((len(bins), len(virtual.g)), np.inf, np.float32)
        if virtual.projection is None:
            limits[:] = operator.limits(hertz)[:, self.traces]
        else:
            whole, columns = np.vecdot(given, given).real, np.ascontiguousarray(given.T).view("f8")
            given = np.ascontiguousarray((virtual.projection @ columns).view("c16").T)
            facts[:, 3] = np.maximum(whole - np.vecdot(given, given).real, 0)
        sizes = abs(p.values).astype(np.float32)
        # Without a cut-off L'L is Toeplitz and costs nothing to form, which can outweigh its size.
        is_whole = limits.min() >= sizes.max()
        size = p.n if is_whole and 1.3 * p.n**3 < rows**2 * (rows + 1.5 * p.n) else rows
        probes = self._probes, bins * 37 % _PROBE_STARTS, size
        traces = padded_to_lanes(np.stack([virtual.g, virtual.weights]))
        least = np.array([self._least_damping], np.float32 if options.eps is None else np.float64)
        matrix = traces, p.d, is_whole, padded_to_lanes(limits), sizes
        weighting = len(self.traces), self._trace_power, options.power, options.memory
        damping = -1.0 if options.eps is None else options.eps**2
        call(
            sweep_kernel(options),
            given,
            facts,
            *matrix,
            *probes,
            *weighting,
            damping,
            least,
            *results,
        )


def sweep_kernel(options: SteerOptions) -> str:
    """Return the kernel's name.

    A given damping may be too small for single precision, which is twice as fast.
    """
    return "steering.sweep_single" if options.eps is None else "steering.sweep_double"


def _noise_falls(power: ndarray, hertz: ndarray) -> ndarray:
    """Return the factor by which the noise's share of the power falls at each frequency.

    Where the data come up through a low-cut filter, the noise below it stays as weak as it was.
    """
    flattened = power / (hertz + 1e-30) ** _NATURAL_RISE
    return np.minimum(np.append(flattened[:1], flattened[:-1]) / flattened, 1)
