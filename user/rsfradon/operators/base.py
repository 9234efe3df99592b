"""What others may ask of an operator."""

from abc import ABC, abstractmethod
from collections.abc import Callable
from typing import NamedTuple

import numpy as np
from numpy import ndarray

from ..dsp.spectra import Spectrum
from ..geometry import Geometry


class Pair(NamedTuple):
    """A linear map and its adjoint. Arrays are float32, and results are new."""

    forward: Callable[[ndarray], ndarray]
    adjoint: Callable[[ndarray], ndarray]


class RadonOperator(ABC):
    """The operator L takes models (gathers, rows, ntau) to data (gathers, nx, nt).

    `gain`, on the bins of `spectrum`, is a zero-phase filter on the model's side. The other
    methods let a solver say what it needs, so that an operator can skip the rest if it knows how.
    """

    geometry: Geometry
    spectrum: Spectrum

    @abstractmethod
    def forward(self, model: ndarray, gain: ndarray | None = None) -> ndarray: ...

    @abstractmethod
    def adjoint(self, data: ndarray, gain: ndarray | None = None) -> ndarray: ...

    def weighted(self, on_model: ndarray, on_data: ndarray, gain: ndarray | None) -> Pair:
        """Return L between two sets of weights, for one model (1, rows, ntau) and data (nx, nt)."""
        return Pair(
            lambda model: on_data * self.forward(on_model * model, gain)[0],
            lambda data: on_model * self.adjoint((on_data * data)[None], gain),
        )

    def up_to(self, top: float) -> "RadonOperator":
        """Return an operator for models that are empty above this frequency."""
        return self

    def confined(
        self, traces: ndarray, wanted: ndarray, reach: float
    ) -> tuple["RadonOperator", slice]:
        """Return an operator that serves these traces, and the rows of a model that it takes.

        The model is empty except within `reach` samples of `wanted`, which is (rows, ntau).
        """
        return self, slice(0, self.geometry.rows)

    @property
    def support(self) -> ndarray | None:
        """The part (rows, ntau) of a model that it sees, or None for all."""
        return None


def occupied_rows(wanted: ndarray) -> slice:
    """Return the rows from the first to the last that is wanted, in steps of eight."""
    some = np.flatnonzero(wanted.any(axis=1))
    first, last = (int(some[0]), int(some[-1])) if len(some) else (0, 0)
    return slice(first // 8 * 8, min(last // 8 * 8 + 8, len(wanted)))
