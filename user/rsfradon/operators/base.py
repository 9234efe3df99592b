"""What others may ask of an operator."""

from abc import ABC, abstractmethod
from collections.abc import Callable
from typing import NamedTuple

from numpy import ndarray

from ..dsp.spectra import Spectrum
from ..geometry import Geometry

# A zero-phase filter has a value for each bin of an operator's spectrum, or one for all.
Gain = ndarray | float


class Pair(NamedTuple):
    """A pair is a linear map and its adjoint. Arrays are float32, and results are new."""

    forward: Callable[[ndarray], ndarray]
    adjoint: Callable[[ndarray], ndarray]


class RadonOperator(ABC):
    """The operator L takes models (gathers, rows, ntau) to data (gathers, nx, nt).

    `gain` filters the model. The other methods let a solver say what it needs, so that an operator
    can skip the rest if it knows how.
    """

    geometry: Geometry
    spectrum: Spectrum

    @abstractmethod
    def forward(self, model: ndarray, gain: Gain = 1.0) -> ndarray:
        """Apply L, which spreads each sample of a panel along its curve.

        Parameters
        ----------
        model : ndarray, shape (gathers, rows, ntau)
            The panels.
        gain : float or ndarray, shape (nf,)
            A zero-phase filter that is applied to the model.

        Returns
        -------
        ndarray, shape (gathers, nx, nt)
            The predicted gathers.
        """

    @abstractmethod
    def adjoint(self, data: ndarray, gain: Gain = 1.0) -> ndarray:
        """Apply L', which stacks a gather along each curve.

        Parameters
        ----------
        data : ndarray, shape (gathers, nx, nt)
            The gathers.
        gain : float or ndarray, shape (nf,)
            A zero-phase filter that is applied to the model.

        Returns
        -------
        ndarray, shape (gathers, rows, ntau)
            The stacks.
        """

    def up_to(self, top: float) -> "RadonOperator":
        """Return an operator for models that are empty above this frequency."""
        return self

    def confined(self, traces: ndarray, wanted: ndarray, reach: float) -> "RadonOperator":
        """Return an operator that may skip the traces and the samples that are not needed.

        Parameters
        ----------
        traces : ndarray of int
            The indices of the traces that are needed.
        wanted : ndarray of bool, shape (rows, ntau)
            The samples of the model that are needed.
        reach : float
            A margin around those, in samples.

        Returns
        -------
        RadonOperator
            An operator that equals this one on what is needed.
        """
        return self

    @property
    def support(self) -> ndarray | None:
        """Return the part (rows, ntau) of a model that the operator sees, or None for all."""
        return None
