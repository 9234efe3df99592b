"""Named groups of a kernel's arguments. This module does not import Numba."""

from typing import NamedTuple

from numpy import ndarray


class SweepRows(NamedTuple):
    """The arrays of the steering sweep that have a row for each frequency."""

    # The weighted data, (frequencies, traces). Their type is the precision to work in.
    spectra: ndarray
    # Random numbers of size 1, one for each unknown, which estimate the resolution matrix's trace.
    probes: ndarray
    # The largest abs(p) that is not aliased on each trace.
    limits: ndarray
    hertz: ndarray
    # The smoothing of the weights, in steps of p.
    widths: ndarray
    # The data's smoothed power, and the energy that the virtual traces do not hold.
    levels: ndarray
    left_out: ndarray
    # The factor by which the noise's share of the power has fallen since the last frequency.
    noise_falls: ndarray
    # The results, (frequencies, np).
    model: ndarray
    weights: ndarray


class SweepTraces(NamedTuple):
    """The traces and the p axis of the steering sweep."""

    # The positions g and the weights of the virtual traces, (2, traces), padded to whole lanes.
    virtual: ndarray
    # The step of p, and abs(p) of each curve.
    dp: float
    sizes: ndarray
    # Whether antialiasing cuts nothing at these frequencies.
    is_whole: bool
    # The number of real traces, and their mean squared weight.
    fold: float
    mean_power: float


class SweepTuning(NamedTuple):
    """The parameters of the steering sweep."""

    # These are power= and memory=.
    power: float
    memory: float
    # eps^2, or a negative number for the default. It is raised to `safe_share` of the estimate.
    given_damping: float
    safe_share: float
    # The smallest default damping, as a share of the diagonal.
    least_damping: float
