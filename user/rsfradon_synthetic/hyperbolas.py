"""A small raw CMP gather of seven primaries and four multiples, with its velocity picks."""

from typing import Any

import numpy as np

from .gathers import ricker, score

DT, X = 0.004, np.arange(100.0, 2001, 50)
TIMES, SPEEDS = np.array([0, 0.6, 3.0]), np.array([1500, 1500, 2700])
PRIMARIES = (0.6, 1), (0.85, 0.5), (1.05, -0.5), (1.35, 0.5), (1.6, -0.4), (1.95, 0.5), (2.15, 0.4)
MULTIPLES = (1.2, 1500, -0.8), (1.45, 1560, -0.5), (1.8, 1500, 0.7), (2.05, 1580, 0.5)


def hyperbola(x: Any, tau: float, speed: Any, nt: int = 600, peak: float = 25) -> Any:
    return ricker(DT * np.arange(nt) - np.hypot(tau, np.asarray(x)[:, None] / speed), peak)


def raw_gather(x: Any = X, factor: float = 1.0, seed: int = 0) -> tuple[Any, Any]:
    """Primaries in faint noise, at `factor` times the picks; and the same with multiples."""
    flat: Any = sum(a * hyperbola(x, t, factor * np.interp(t, TIMES, SPEEDS)) for t, a in PRIMARIES)
    flat = flat + 0.003 * np.random.default_rng(seed).standard_normal(flat.shape)
    return flat + sum(a * hyperbola(x, t, factor * v) for t, v, a in MULTIPLES), flat


def db(estimate: Any, wanted: Any) -> float:
    """Return the score in dB, which is capped at 120 for an exact estimate."""
    return score(estimate * (1 + 1e-6), wanted)
