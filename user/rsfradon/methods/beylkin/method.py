"""Beylkin's transform as a method."""

from typing import NamedTuple

from ...base.errors import Message, RadonError
from ...options.methods import BeylkinOptions
from .transform import RCOND_FOR_MASKS, Inversion

# Singular values that rounding would swamp, in a panel of floats and of doubles.
_RCOND_FLOAT, _RCOND_DOUBLE = 1e-5, 1e-11


class Bytes(NamedTuple):
    """The bytes needed by each gather, by each thread, and by one set of kept matrices."""

    gather: int
    thread: int
    matrices: int


class Beylkin:
    """y(k) = R(k) x(k) at each frequency index k, and x = (R*R + eps^2)^-1 R* y.

    x is a gather, (traces, N), and y its panel, (slopes, N), both periodic in time and
    in double precision. R[j, l] = A exp(2 pi i phase(j, l) (k + ks) / N), phases in samples.
    """

    Options = BeylkinOptions
    needs_units = False

    def __init__(self, options: BeylkinOptions) -> None:
        self.options = options

    def inversion(self, has_curves: bool, is_masked: bool, is_double: bool) -> Inversion:
        options = self.options
        if options.inverse == "rho" and not has_curves:
            raise RadonError(
                Message("{inverse:rho} needs lines or curves, and at least two traces and slopes")
            )
        rcond = RCOND_FOR_MASKS if is_masked else _RCOND_DOUBLE if is_double else _RCOND_FLOAT
        rcond = rcond if options.rcond is None else options.rcond
        adapts = options.rcond is None and not options.eps and options.inverse != "rho"
        return Inversion(options.inverse, max(rcond, 1e-15), options.eps**2, adapts)

    def needs(self, slopes: int, traces: int, samples: int, frequencies: int) -> Bytes:
        entries, dual = slopes * traces, slopes**2 * (self.options.inverse == "dual")
        work = 128 * (entries + traces**2 + dual) + 2**24
        return Bytes(32 * samples * (slopes + traces), work, 16 * entries * frequencies)
