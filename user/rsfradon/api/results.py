"""What the library's functions return."""

from __future__ import annotations

from dataclasses import dataclass, field
from functools import cached_property
from typing import TYPE_CHECKING, Any

import numpy as np
from numpy.typing import ArrayLike, NDArray

from ..geometry.gather import RecordedGather
from . import plotting
from .functions import radonaa
from .held import as_one_array

if TYPE_CHECKING:
    from matplotlib.figure import Figure

    from .operator import Radon


@dataclass(frozen=True, eq=False, repr=False)
class Demultiple:
    """The result of `demultiple`. The signal and the noise add up to the input.

    Attributes
    ----------
    signal : ndarray, RecordedGather or list of RecordedGather
        The primaries, in the form of the input, and raw if that was.
    noise : ndarray, RecordedGather or list of RecordedGather
        What was removed, in the same form.
    velocity : ndarray or None
        The rms velocity that was used at each sample of each gather. It is None for gathers that
        were corrected already.
    times : ndarray, shape (samples,)
        The time of each sample in seconds.
    offsets : ndarray
        The offset of each trace of each gather.
    stacks : ndarray, shape (..., 3, samples)
        The mean stacks of each gather's input, of its signal and of its noise.
    report : structured ndarray
        A row for each gather, with the columns of the programs' ``report=``: its keys, ``fold``,
        ``removed``, ``leakage``, ``misfit``, ``seafloor``, ``start``, ``velocity_change``, ``trim``
        and ``warnings``. ``pandas.DataFrame(result.report)`` takes it as it is.
    cut : ndarray, shape (..., samples)
        The moveout in seconds at the farthest offset, after NMO, beyond which events were removed.
    panel : Panel, list of Panel or None
        With ``panel=True``, the panel of each gather after NMO, trim and balancing.
    """

    signal: Any = field(repr=False)
    noise: Any = field(repr=False)
    velocity: NDArray[np.float32] | None = field(repr=False)
    times: NDArray[np.float64] = field(repr=False)
    offsets: NDArray[Any] = field(repr=False)
    stacks: Any = None
    report: Any = None
    cut: Any = None
    panel: Any = None

    def __repr__(self) -> str:
        signal, rows = _samples(self.signal), self.report
        shape = f"{len(signal)} of varying fold" if signal.dtype == object else signal.shape
        if rows is None:
            return f"Demultiple(gathers: {shape})"
        return (
            f"Demultiple(gathers: {shape}, energy removed: {rows['removed'].mean():.0%}, "
            f"worst leakage: {rows['leakage'].max():.0%}, "
            f"with warnings: {np.count_nonzero(rows['warnings'])})"
        )

    def plot(self, gather: int = 0) -> Figure:
        """Draw one gather, its primaries and what was removed, side by side at one clip.

        Parameters
        ----------
        gather : int, optional
            The gather's number in a line, from 0.

        Returns
        -------
        matplotlib.figure.Figure
            A new figure of ``matplotlib.pyplot``.
        """
        signal, noise = (
            plotting.chosen(_samples(one), gather, 2) for one in (self.signal, self.noise)
        )
        sections = {"Input": signal + noise, "Primaries": signal, "Removed": noise}
        return plotting.side_by_side(sections, plotting.chosen(self.offsets, gather, 1), self.times)


@dataclass(frozen=True, eq=False)
class Panel:
    """A Radon panel with its axes, as `transform` returns it.

    To filter a gather, invert a changed copy: ``dataclasses.replace(panel, values=...).inverse()``.

    Attributes
    ----------
    values : ndarray, shape (len(p), len(tau))
        The amplitude of each curve. The panels of a line have its leading axes too.
    p : ndarray
        The slope or curvature of each row.
    tau : ndarray
        The intercept time of each column, in seconds.
    curve : str
        The curve that was stacked along.
    x0 : float
        The reference offset, at which `p` is the moveout in seconds.
    times : ndarray
        The times of the gather's samples.
    offsets : ndarray
        The offsets of the gather's traces.
    """

    values: NDArray[np.float32] = field(repr=False)
    p: NDArray[np.float64] = field(repr=False)
    tau: NDArray[np.float64] = field(repr=False)
    curve: str
    x0: float
    times: NDArray[np.float64] = field(repr=False)
    offsets: NDArray[np.float64] = field(repr=False)

    @cached_property
    def operator(self) -> Radon:
        """The operator that takes this panel to its gather, as a SciPy ``LinearOperator``."""
        from .operator import Radon

        dt, offsets = float(self.times[1] - self.times[0]), np.atleast_2d(self.offsets)[0]
        return Radon(len(self.times), dt, offsets, t0=self.times[0], np=len(self.p), **self._axes)

    @property
    def _axes(self) -> dict[str, Any]:
        pads = max(self.times[0] - self.tau[0], 0), max(self.tau[-1] - self.times[-1], 0)
        p = {"p0": self.p[0], "dp": self.p[1] - self.p[0]}
        return {"aa": False, "curve": self.curve, "x0": self.x0, "tpad": pads} | p

    def inverse(self, offsets: ArrayLike | None = None) -> NDArray[np.float32]:
        """Return the gather that the panel predicts.

        Parameters
        ----------
        offsets : array_like, optional
            The offsets of the traces to make. By default they are the gather's own.

        Returns
        -------
        ndarray, shape (traces, samples)
            The predicted traces, at `times`.
        """
        traces = self.offsets if offsets is None else np.asarray(offsets)
        keywords = {"adj": False, "offset": traces} | self._axes
        dt = float(self.times[1] - self.times[0])
        return np.asarray(radonaa(self.values, dt, t0=float(self.times[0]), **keywords))

    def plot(self, gather: int = 0) -> Figure:
        """Draw the panel, with p across and tau down.

        Parameters
        ----------
        gather : int, optional
            The gather's number in a line, from 0.

        Returns
        -------
        matplotlib.figure.Figure
            A new figure of ``matplotlib.pyplot``.
        """
        label = "p" if self.x0 == 1 else f"Moveout at offset {self.x0:g} (s)"
        sections = {
            f"{self.curve.capitalize()} Radon panel": plotting.chosen(self.values, gather, 2)
        }
        return plotting.side_by_side(
            sections, self.p, self.tau, (label, "Intercept time (s)"), 99.8
        )


def _samples(gathers: Any) -> NDArray[Any]:
    """Return the samples of recorded gathers as an array, and an array as it is."""
    if isinstance(gathers, RecordedGather):
        return gathers.samples
    return as_one_array([one.samples for one in gathers]) if isinstance(gathers, list) else gathers
