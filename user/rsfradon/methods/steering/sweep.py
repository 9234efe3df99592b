"""Guitton's sweep from low to high frequency, for a plain curve. kernels/steering.py runs it."""

from itertools import pairwise
from typing import NamedTuple

import numpy as np
from numpy import ndarray

from ...base.numbers import TINY, TINY_DOUBLE
from ...dsp.smoothing import smooth
from ...geometry import Geometry
from ...kernels import padded_to_lanes
from ...kernels.arguments import SweepRows, SweepTraces, SweepTuning
from ...kernels.native.loading import call
from ...operators.quadrature import VirtualTraces, quadrature_for
from ...operators.shift import ShiftOperator
from ...operators.spectral import phasor
from ...options.methods import SteerOptions
from ...solvers.noise import LEAST_SAFE_DAMPING

# Weights are smoothed over this share of a resolution cell in p, or they would lock onto one p.
CELLS = 0.1
# The damping is at least this share of the diagonal for each trace. Traces that are all alike make
# an eigenvalue of their number, and rounding grows with that.
_ROUNDING = 1e-6
# Number of positions in one random sequence from which the frequencies take their probes. Different
# probes make their errors cancel.
_PROBE_STARTS = 997
# The data's power is smoothed over this share of the band, or its dips would pass for a filter's.
_LEVEL_SMOOTHING = 0.01
# The power of a wavelet rises with frequency up to this exponent. A steeper rise is a filter's.
_NATURAL_RISE = 4
# Stride between the probe positions. It is coprime with _PROBE_STARTS.
_PROBE_STRIDE = 37
# Measured cost of the factorization in (24), over that in (23).
_COST_BY_SLOPES = 1.3
# Measured cost of forming L W L', in the same unit.
_COST_OF_FORMING = 1.5


class Frequencies(NamedTuple):
    """Each of these has a row for each frequency, in rising order.

    `spectra` are the weighted data, and `levels` their smoothed power. The model weights are
    smoothed over `widths` steps of p. `noise_falls` is explained by the function of that name.
    The sweep fills in the `model` and its `weights`.
    """

    bins: ndarray
    hertz: ndarray
    spectra: ndarray
    levels: ndarray
    widths: ndarray
    noise_falls: ndarray
    model: ndarray
    weights: ndarray


class Memory(NamedTuple):
    """The frequencies so far hand on their abs(m)^2 by p, and their evidence of the noise."""

    history: ndarray
    evidence: ndarray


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
        subtracts: bool,
    ) -> None:
        # They go in order of offset, so that the order of the traces cannot change the result.
        self.traces = traces[np.argsort(geometry.g[traces], kind="stable")]
        self._g, self._weights = geometry.g[self.traces], weights[self.traces].astype(np.float64)
        p = geometry.p
        self._options, self._top, self._middle = options, top, p.o + p.d * (p.n - 1) / 2
        self._quadrature = quadrature_for(self._g, self._weights)
        self._precision = np.complex64 if options.eps is None else np.complex128
        turns = np.random.default_rng(0).random(max(len(traces), p.n) + _PROBE_STARTS)
        self._probes = phasor(turns, self._precision)
        self._mean_power = float(np.mean(self._weights**2))
        self._tuning = SweepTuning(
            power=float(options.power),
            memory=float(options.memory),
            given_damping=-1.0 if options.eps is None else float(options.eps**2),
            safe_share=LEAST_SAFE_DAMPING * subtracts,
            least_damping=_ROUNDING * len(self.traces),
        )

    def solve(self, operator: ShiftOperator, data: ndarray) -> tuple[ndarray, ndarray]:
        """Sweep through the frequencies of one patch.

        Parameters
        ----------
        operator : ShiftOperator
            The operator on the patch's time axis.
        data : ndarray, shape (traces, nt)
            The patch, with only the rows in `traces`.

        Returns
        -------
        tuple of ndarray
            The panel, (np, ntau), and the weights W, (np, bins up to `top`).
        """
        whole, slopes = self._frequencies(operator, data), operator.geometry.p.n
        counts = self._quadrature.counts(whole.hertz, abs(self._middle - operator.geometry.p.o))
        counts[operator.uncut(whole.hertz) :] = len(self.traces)
        # With far more traces than slopes, (24) costs less than it does to place virtual traces.
        counts[counts > 2 * slopes] = len(self.traces)
        memory = Memory(np.zeros(slopes), np.zeros(5))
        for start, stop in pairwise([0, *(np.flatnonzero(np.diff(counts)) + 1), len(counts)]):
            some = Frequencies._make(rows[start:stop] for rows in whole)
            self._run_kernel(operator, some, self._quadrature.traces(int(counts[start])), memory)
        panel = operator.spectrum.lowest(len(counts)).synthesise(whole.model.T)
        return panel, whole.weights.T

    def _frequencies(self, operator: ShiftOperator, data: ndarray) -> Frequencies:
        band, geometry = operator.data_spectrum.up_to(self._top), operator.geometry
        spectra, hertz = band.analyse(data).T, band.hertz
        power = (abs(spectra) ** 2).mean(axis=1, dtype=np.float64)
        levels = smooth(power, _LEVEL_SMOOTHING * operator.spectrum.size) + TINY_DOUBLE
        # About the middle of the p axis the curves are least steep, and need the fewest traces.
        spectra = spectra * phasor(np.outer(hertz, -self._middle * self._g), np.complex64)
        return Frequencies(
            band.bins - band.first,
            hertz,
            np.multiply(spectra, self._weights, dtype=np.complex128, order="C"),
            levels,
            widths=CELLS * geometry.p_width / np.maximum(hertz, TINY),
            noise_falls=noise_falls(levels, hertz),
            model=np.empty((band.size, geometry.p.n), np.complex64),
            weights=np.empty((band.size, geometry.p.n), np.float32),
        )

    def _run_kernel(
        self, operator: ShiftOperator, some: Frequencies, virtual: VirtualTraces, memory: Memory
    ) -> None:
        """Sweep through some frequencies that share their virtual traces."""
        p, options, count = operator.geometry.p, self._options, len(virtual.g)
        spectra, left_out = virtual.projected(some.spectra)
        # The largest abs(p) that is not aliased is `limits`, and that of each curve is `sizes`.
        sizes = abs(p.values).astype(np.float32)
        limits = operator.limits(some.hertz, self.traces[:count])
        is_whole = operator.uncut(some.hertz) == len(some.hertz)
        # Without a cut-off L'L is Toeplitz and costs nothing to form, which can outweigh its size.
        by_slopes, by_traces = _COST_BY_SLOPES * p.n**3, count**2 * (count + _COST_OF_FORMING * p.n)
        unknowns = p.n if is_whole and by_slopes < by_traces else count
        probed = some.bins[:, None] * _PROBE_STRIDE % _PROBE_STARTS + np.arange(unknowns)
        rows = SweepRows(
            spectra=spectra.astype(self._precision, order="C"),
            probes=self._probes[probed],
            limits=padded_to_lanes(limits),
            hertz=some.hertz.copy(),
            widths=some.widths,
            levels=some.levels,
            left_out=left_out,
            noise_falls=some.noise_falls,
            model=some.model,
            weights=some.weights,
        )
        traces = SweepTraces(
            virtual=padded_to_lanes(np.stack([virtual.g, virtual.weights])),
            dp=float(p.d),
            sizes=sizes,
            is_whole=is_whole,
            fold=float(len(self.traces)),
            mean_power=self._mean_power,
        )
        call(sweep_kernel(options), rows, traces, self._tuning, memory.history, memory.evidence)


def sweep_kernel(options: SteerOptions) -> str:
    """Return the kernel's name. A given damping may be too small for single precision."""
    return "steering.sweep_single" if options.eps is None else "steering.sweep_double"


def noise_falls(power: ndarray, hertz: ndarray) -> ndarray:
    """Return the factor by which the noise's share of the power falls at each frequency.

    Where the data come up through a low-cut filter, the noise below it stays as weak as it was.

    Parameters
    ----------
    power : ndarray, shape (nf,)
        The data's smoothed power.
    hertz : ndarray, shape (nf,)
        Frequencies, in cycles per unit of time.

    Returns
    -------
    ndarray, shape (nf,)
        The factor, which is at most 1.
    """
    flattened = power / (hertz + TINY) ** _NATURAL_RISE
    return np.minimum(np.append(flattened[:1], flattened[:-1]) / flattened, 1)
