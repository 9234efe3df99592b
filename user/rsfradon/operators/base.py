"""What others may assume of an operator."""

from collections.abc import Callable
from typing import NamedTuple, Protocol

from numpy import ndarray

from ..dsp.spectra import Spectrum
from ..geometry import Geometry


class Pair(NamedTuple):
    """A linear map and its adjoint. Arrays are float32, gathers first; results are new."""

    forward: Callable[[ndarray], ndarray]
    adjoint: Callable[[ndarray], ndarray]


class RadonOperator(Protocol):
    """`gain`, on the bins of `spectrum`, is a zero-phase filter on the model's side."""

    geometry: Geometry
    spectrum: Spectrum

    def forward(self, model: ndarray, gain: ndarray | None = None) -> ndarray: ...

    def adjoint(self, data: ndarray, gain: ndarray | None = None) -> ndarray: ...
