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
    def forward(self, model: ndarray, gain: Gain = 1.0) -> ndarray: ...

    @abstractmethod
    def adjoint(self, data: ndarray, gain: Gain = 1.0) -> ndarray: ...

    def up_to(self, top: float) -> "RadonOperator":
        """Return an operator for models that are empty above this frequency."""
        return self

    def confined(self, traces: ndarray, wanted: ndarray, reach: float) -> "RadonOperator":
        """Return an operator that need only serve these traces, and a part of the model.

        That part lies within `reach` samples of `wanted`, which is (rows, ntau).
        """
        return self

    @property
    def support(self) -> ndarray | None:
        """Return the part (rows, ntau) of a model that the operator sees, or None for all."""
        return None
