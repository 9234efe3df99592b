"""The unit of a gather's offsets, as its events tell it."""

from collections.abc import Sequence

import numpy as np

from ..geometry import Function, Gather
from .semblance import Scanner, intercepts

# Picks are tried at these multiples, since they may be a little off.
_NEARBY = np.exp(np.linspace(-0.12, 0.12, 25))
# The right unit stacks this many times better than any other.
_CLEARLY = 2.0
_FEWEST_TRACES = 6


def likeliest_factor(gather: Gather, picks: Function, factors: Sequence[float]) -> float | None:
    """Return the factor of the picks that makes the gather stack, if one clearly does."""
    if gather.live_traces.sum() < _FEWEST_TRACES:
        return None
    scanner = Scanner(gather, 1.0)
    t0 = intercepts(scanner.time, scanner.period / 2)
    # Whatever is flat, as a bias or the tail of a wavelet is, stacks at any high velocity.
    tried = np.outer(picks.at(t0), _NEARBY)
    contrasts = [np.ptp(scanner.semblance(t0, one * tried), axis=1).sum() for one in factors]
    second, best = np.argsort(contrasts)[-2:]
    return factors[best] if contrasts[best] > _CLEARLY * contrasts[second] else None
