"""follow=: start from the last gather's model, as far as that predicts this gather.

The last model has not seen this gather, so its error is a fair test. If it passes, one short solve
follows. If it fails, the gather is solved afresh. In between, both results are blended.
"""

from dataclasses import replace

import numpy as np
from numpy import ndarray

from ...base.numbers import TINY, Ramp
from ...dsp.smoothing import block_sums, ramp
from ...dsp.spectra import GUARD_SAMPLES, Spectrum, fast_length
from ...geometry import Geometry
from ...operators.expanded import ExpandedOperator
from ...operators.spectral import phasor
from ...options.methods import SparseOptions
from ...solvers.cg import energy
from ..base import FitTarget, Solution, WarmStart
from .grids import Grid
from .inversion import SparseInversion
from .weighted_fit import WeightedFit

# Energy that the last gather's model explains, over what a fresh fit explained of withheld traces,
# at which the short solve is trusted.
_EXPLAINED = Ramp(zero_at=0.92, one_at=0.95)
# Error of that model after alignment, over the fresh fit's error on those traces.
_ERROR_RATIO = Ramp(zero_at=6.0, one_at=4.0)
# Change that statics and outliers made in the last fresh solve, over its misfit. They differ from
# gather to gather, and only a fresh solve finds them.
_REVISED = Ramp(zero_at=1.0, one_at=0.3)
# An event's gain and phase are measured over half a cell in p and one period in tau, in blocks of
# 0.4 periods.
_EVENT_CELLS, _EVENT_PERIODS, _BLOCK_PERIODS = 0.5, 1.0, 0.4
# Events whose stack is under this share of the mean power are left as they are.
_TOO_WEAK = 1e-5

# The half-length of the Lanczos window that interpolates along p, in steps of p.
_LOBES = 4


def solve_from_last(
    last: WarmStart,
    options: SparseOptions,
    operator: ExpandedOperator,
    gather: FitTarget,
    subtracts: bool = False,
) -> Solution:
    """Return the gather's solution, with as little work as the `last` gather's model allows."""
    inversion = SparseInversion(options, operator, gather, subtracts)
    trust, model = _tested(last, inversion.fine)
    if not trust:
        return inversion.afresh()
    quick = inversion.starting_from(replace(last, model=model, geometry=operator.geometry))
    if trust == 1:
        return quick
    return _blend(SparseInversion(options, operator, gather, subtracts).afresh(), quick, trust)


def _tested(last: WarmStart, grid: Grid) -> tuple[float, ndarray]:
    """Return the trust that the last model earns, from 0 to 1, and that model aligned."""
    fit, trust = grid.fit, ramp(last.revised / (last.misfit + TINY), *_REVISED)
    top = fit.operator.spectrum.hertz[-1]
    model = regrid_panel(last.model, last.geometry, fit.operator.geometry, top) if trust else None
    if model is None:
        return 0.0, last.model
    trust *= ramp(explained_share(fit, model) / max(1 - last.withheld_error, TINY), *_EXPLAINED)
    if trust:
        model = align_events(fit, model)
        trust *= ramp(fit.misfit(model) / (last.withheld_error + TINY), *_ERROR_RATIO)
    return float(trust), model


def explained_share(fit: WeightedFit, model: ndarray) -> float:
    """Return the share of the data's energy that the model predicts, at its best gain.

    Parameters
    ----------
    fit : WeightedFit
        The fit of the gather.
    model : ndarray, shape (order, np, ntau)
        The model.

    Returns
    -------
    float
        The squared correlation of the weighted data with their prediction.
    """
    data, predicted = fit.data * fit.weights, fit.predict(model) * fit.weights
    shared = max(float(np.vdot(data, predicted)), 0)
    return shared**2 / (energy(data) * energy(predicted) + TINY)


def align_events(fit: WeightedFit, model: ndarray) -> ndarray:
    """Return the model with each event's gain and phase matched to the gather's.

    Dips move each event by a small part of a period, which is a turn of its phase. The stacks of
    the prediction and of the data are smeared alike, so their local ratio is the complex gain.

    Parameters
    ----------
    fit : WeightedFit
        The fit of the gather.
    model : ndarray, shape (order, np, ntau)
        The model.

    Returns
    -------
    ndarray, shape (order, np, ntau)
        The matched model.
    """
    prior = fit.prior
    ours, theirs = (fit.stack(one * fit.weights) for one in (fit.predict(model), fit.data))
    our_hilbert, their_hilbert = prior.hilbert(ours), prior.hilbert(theirs)
    # The gains are smooth, so they are measured in blocks.
    block, (panels, rows, count) = max(1, int(_BLOCK_PERIODS * prior.period)), model.shape

    def local(product: ndarray) -> ndarray:
        sums = block_sums(product.reshape(-1, count), block).reshape(panels, rows, -1)
        return prior.smoothed(sums, _EVENT_CELLS, _EVENT_PERIODS / block)

    power = local(ours * ours + our_hilbert * our_hilbert)
    floor = np.float32(_TOO_WEAK * power.mean())
    in_phase = local(ours * theirs + our_hilbert * their_hilbert) + floor
    in_quadrature = local(our_hilbert * theirs - ours * their_hilbert)
    real, imaginary = (
        np.repeat(part / (power + floor), block, axis=2)[..., :count]
        for part in (in_phase, in_quadrature)
    )
    return real * model + imaginary * prior.hilbert(model)


def _blend(fresh: Solution, followed: Solution, share: float) -> Solution:
    """Return the `fresh` solution, moved by this share towards the `followed` one."""
    first, second = fresh.warm_start, followed.warm_start
    assert first and second
    mixed = {
        name: (1 - share) * getattr(first, name) + share * getattr(second, name)
        for name in ("model", "sharp_share", "noise", "withheld_error", "misfit", "revised")
    }
    panel = (1 - share) * fresh.panel + share * followed.panel
    return Solution(panel, warm_start=replace(first, **mixed))


def regrid_panel(panel: ndarray, old: Geometry, new: Geometry, top: float) -> ndarray | None:
    """Move a panel to other axes of tau and p.

    Parameters
    ----------
    panel : ndarray, shape (basis, rows, ntau)
        The Radon model of the gather.
    old : Geometry
        The geometry of the panel.
    new : Geometry
        The geometry to move it to.
    top : float
        A frequency above which the panel may be left out.

    Returns
    -------
    ndarray or None
        The panel on the new axes, or None if it cannot be moved there.
    """
    if old.time != new.time:
        return None
    if old.is_plain and new.is_plain:
        return _interpolated(panel, old, new, top)
    is_same = (old.tau, old.p, old.third) == (new.tau, new.p, new.third)
    return panel if is_same else None


def _interpolated(panel: ndarray, old: Geometry, new: Geometry, top: float) -> ndarray:
    """Interpolate along p, with tau measured in mid-spread, where rows differ least."""
    middle = new.g_origin + (new.g.min() + new.g.max()) / 2
    size = fast_length(max(old.tau.n, new.tau.n) + abs(old.lead - new.lead) + GUARD_SAMPLES)
    before = Spectrum(old.tau.n, old.time.d, size, 0, size // 2, compiled=True).up_to(top)
    after = replace(before, nt=new.tau.n)

    def delays(one: Geometry) -> ndarray:
        seconds = one.tau.o + one.p.values * (middle - one.g_origin)
        return phasor(np.outer(seconds, before.hertz), np.complex64)

    steps = ((new.p.values[:, None] - old.p.values) / new.p.d).astype(np.float32)
    shares = np.sinc(steps) * np.sinc(steps / _LOBES) * (abs(steps) < _LOBES)
    centred = before.analyse(panel) * delays(old)
    moved = (shares @ centred.view(np.float32)).view(np.complex64)
    return after.synthesise(moved * delays(new).conj())
