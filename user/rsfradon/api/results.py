"""What the library's functions return."""

from collections.abc import Mapping
from dataclasses import dataclass, field
from typing import TYPE_CHECKING, Any

import numpy as np
from numpy.typing import ArrayLike, NDArray

from ..options.programs import RADONAA
from . import plotting
from .arrays import run_on_arrays

if TYPE_CHECKING:
    from matplotlib.figure import Figure


@dataclass(frozen=True, eq=False)
class RecordedGather:
    """One gather of a file, as `read_gathers` gives it.

    Attributes
    ----------
    samples : ndarray, shape (traces, samples)
        The traces. Those that their headers call dead or auxiliary hold zeros.
    dt : float
        The sample interval in seconds.
    offsets : ndarray, shape (traces,)
        The offset of each trace, in the file's unit.
    headers : mapping of str to ndarray
        Each trace header by its name in Seismic Unix, such as ``"cdp"`` or ``"sx"``. It is empty
        for an RSF cube.
    t0 : float
        The time of the first sample in seconds. Pass it on as `t0`.
    """

    samples: NDArray[np.float32] = field(repr=False)
    dt: float
    offsets: NDArray[np.float64] = field(repr=False)
    headers: Mapping[str, NDArray[Any]] = field(repr=False)
    t0: float


@dataclass(frozen=True, eq=False)
class Demultiple:
    """The result of `demultiple`. The signal and the noise add up to the input.

    Attributes
    ----------
    signal : ndarray
        The primaries, shaped like the input, and raw if that was.
    noise : ndarray
        What was removed, shaped like the input.
    velocity : ndarray or None
        The rms velocity that was used at each sample of each gather. It is None for gathers that
        were corrected already.
    times : ndarray, shape (samples,)
        The time of each sample in seconds.
    offsets : ndarray
        The offset of each trace of each gather.
    """

    signal: NDArray[Any] = field(repr=False)
    noise: NDArray[Any] = field(repr=False)
    velocity: NDArray[np.float32] | None = field(repr=False)
    times: NDArray[np.float64] = field(repr=False)
    offsets: NDArray[Any] = field(repr=False)

    def plot(self, gather: int = 0) -> "Figure":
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
        signal, noise = (plotting.chosen(one, gather, 2) for one in (self.signal, self.noise))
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
        keywords = {
            "adj": False,
            "aa": False,
            "curve": self.curve,
            "x0": self.x0,
            "p0": self.p[0],
            "dp": self.p[1] - self.p[0],
            "offset": self.offsets if offsets is None else np.asarray(offsets),
            "tpad": (max(self.times[0] - self.tau[0], 0), max(self.tau[-1] - self.times[-1], 0)),
        }
        dt, given = float(self.times[1] - self.times[0]), RADONAA.checked(keywords)
        return np.asarray(run_on_arrays(RADONAA, self.values, dt, float(self.times[0]), given))

    def plot(self, gather: int = 0) -> "Figure":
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
