"""What lies beyond a picked cut and yet belongs to the primaries. It is not removed.

Primaries are never quite flat, so they spread across the cut. Two tests tell that from multiples:
one in the panel, and one in the gather. Each gives weights, and the noise is scaled by both.
"""

import numpy as np
from numpy import ndarray

from ..base.numbers import TINY, Ramp
from ..conditioning.traces import Traces
from ..dsp.smoothing import between_blocks, block_sums, ramp, running_sum, traces_for
from ..dsp.spectra import quadrature
from ..geometry import Geometry

# The zone is weighted by 1 - (k E(-q) / E(q))^4, where q is the distance in p from the primaries.
_SPREAD = 2.2
# Half-length of the smoothing of E in time, in periods.
_PERIODS = 10
# Smoothing of E in p, as a share of q.
_WIDTH = 0.25
# Distance in cells beyond which primaries seldom spread.
_FAR_CELLS = 3
# Beyond the axis, E(-q) is this share of its least value out there.
_NOISE_SHARE = 0.5

# Half-length of the window of the tests in the gather, in periods.
_REACH_PERIODS = 12
# Half-width of that window, in traces.
_REACH_TRACES = 20
# Squared coherence of the noise n with the signal's stack, less that of chance, at which n is
# removed.
_COHERENT = Ramp(zero_at=0.3, one_at=0.08)
# Value of d'n / n'n at which n is removed. It is 1 if the data hold n, and 0 if the fit has made n
# up.
_PRESENT = Ramp(zero_at=0.5, one_at=0.9)
# Energy of n, over that of the fit's residual, at which n is removed. Any fit takes up some random
# noise.
_ABOVE_RESIDUAL = Ramp(zero_at=0.15, one_at=0.4)
# The coherence of chance is this multiple of the products of the energies in each period.
_CHANCE = 1.5


def primary_spread_weights(
    planes: ndarray, geometry: Geometry, period: float, primaries: ndarray, is_linear: bool
) -> ndarray:
    """Spare the part of the rejected zone into which the primaries spread.

    No multiple is faster than the primaries, so the energy on their fast side shows how far they
    spread, and how much random noise there is. The slow side must exceed it.

    Parameters
    ----------
    planes : ndarray, shape (planes, np, ntau)
        The panel of an NMO-corrected gather, with a plane for each basis function.
    geometry : Geometry
        The curves, the offsets and the axes.
    period : float
        The dominant period, in samples.
    primaries : ndarray, shape (ntau,)
        The p of the primaries.
    is_linear : bool
        Whether the method fits all random noise, even where the axis has no fast side to show it.

    Returns
    -------
    ndarray, shape (np, ntau)
        The share, from 0 to 1, of each sample that may be removed.
    """
    p, block = geometry.p, max(1, round(period))
    power = block_sums(np.einsum("kpt,kpt->pt", planes, planes), block).astype(np.float64)
    power = running_sum(power, _PERIODS, 1)
    times, steps = np.arange(power.shape[1]), np.arange(p.n)[:, None]
    # Velocities err to the slow side on purpose, so what is flat is never on the slow side.
    centre = (np.maximum(primaries[::block], 0) - p.o) / p.d
    noise_share = _NOISE_SHARE * is_linear
    bells = np.exp(-0.5 * (np.log((steps + 0.5) / (steps.T + 0.5)) / _WIDTH) ** 2)

    def side(sign: float) -> ndarray:
        """Return E at each whole number of steps from the primaries."""
        rows = centre + sign * steps
        is_on_axis = (rows >= 0) & (rows < p.n - 1)
        below = rows.clip(0, p.n - 2).astype(np.intp)
        first, second = power[below, times], power[below + 1, times]
        values = is_on_axis * (first + (rows - below) * (second - first))
        means = bells @ values / (bells @ is_on_axis + TINY)
        is_far = is_on_axis & (steps > _FAR_CELLS * period * geometry.time.d * geometry.p_width)
        noise = np.nan_to_num(means.min(axis=0, where=is_far, initial=np.inf), posinf=0)
        return np.where(is_on_axis, means, noise_share * noise)

    slow, fast = side(np.sign(p.d)), side(-np.sign(p.d))
    weights = 1 - np.minimum(_SPREAD * fast / (slow + TINY), 1) ** 4
    away = np.rint(abs(steps - centre)).astype(np.intp).clip(0, p.n - 1)
    return between_blocks(weights[away, times].astype(np.float32), block, planes.shape[2])


def noise_confidence(noise: ndarray, fit: ndarray, traces: Traces) -> ndarray:
    """Estimate how surely the predicted noise is multiples, and not a part of the primaries.

    A part of a primary holds the wavelets of the signal's stack, at some gain and phase on each
    trace. Over a dozen periods, multiples do not.

    Parameters
    ----------
    noise : ndarray, shape (nx, nt)
        The predicted noise.
    fit : ndarray, shape (nx, nt)
        What the whole panel predicts.
    traces : Traces
        The conditioned gather.

    Returns
    -------
    ndarray, shape (nx, nt)
        Weights from 0 to 1 for the noise.
    """
    order, block = traces.order, max(1, round(traces.period))
    weights, reach = traces.weights[order], traces_for(_REACH_TRACES, len(order))
    data, noise, fit = (one[order] * weights for one in (traces.data, noise, fit))
    stack = (data - noise).sum(axis=0) / (weights.sum(axis=0) + 1)
    pilot, turned, residual = weights * stack, weights * quadrature(stack), data - fit

    def by_block(first: ndarray, second: ndarray) -> ndarray:
        return block_sums(first * second, block).astype(np.float64)

    def down(values: ndarray) -> ndarray:
        return running_sum(values, _REACH_PERIODS, 1)

    def around(values: ndarray) -> ndarray:
        return running_sum(down(values), reach, 0) + TINY

    of_noise, of_pilot = by_block(noise, noise), by_block(pilot, pilot)
    # Differences in time keep what is left of swell out of this test.
    ours, theirs = (np.diff(one, prepend=one[:, :1]) for one in (noise, data))
    shares = ramp(around(by_block(ours, theirs)) / around(by_block(ours, ours)), *_PRESENT)
    shares *= ramp(around(of_noise) / around(by_block(residual, residual)), *_ABOVE_RESIDUAL)
    # In the coherence each period counts alike, or one loud event would decide.
    even = 1 / (running_sum((of_noise + of_pilot).sum(axis=0), 3, 0) + TINY)
    shared = sum(down(even * by_block(noise, one)) ** 2 for one in (pilot, turned))
    by_chance = _CHANCE * down(even**2 * of_noise * of_pilot)
    coherent = running_sum((shared - by_chance) / (down(even * of_pilot) + TINY), reach, 0)
    shares *= ramp(coherent / around(even * of_noise), *_COHERENT)
    result = np.ones(traces.data.shape, np.float32)
    result[order] = between_blocks(shares.astype(np.float32), block, data.shape[1])
    return result
