"""All that a job starts from."""

from collections.abc import Callable
from dataclasses import dataclass, field
from functools import cached_property
from typing import Any

from numpy import ndarray

from ..formats.dataset import Dataset
from ..formats.remembered import Opener, Remembered
from ..options.program import Options
from .memory import Budget


@dataclass(frozen=True)
class Inputs:
    options: Options[object]
    source: Dataset
    remembered: Remembered
    opener: Opener
    # Does work on one rank, and gives its result to all.
    once: Callable[[Callable[[], Any]], Any] = field(default=lambda work: work())
    # nx, ox and dx for a panel that needs no true offsets to go back.
    fallback_axis: tuple[int | None, float | None, float | None] = (None, None, None)
    # The library can fill in any offsets, and can be handed each gather's cut and its panel.
    new_offsets: ndarray | None = None
    extras: tuple[str, ...] = ()

    @cached_property
    def budget(self) -> Budget:
        return Budget(self.options.run.memsize)

    @cached_property
    def weights(self) -> Dataset | None:
        """Return the traces' weights.

        Only sfdrt's panels remember them, since there they are part of the kernel.
        """
        return self.file("weight", self.options.line.weight)

    def given_file(self, parameter: str, value: object) -> Dataset | None:
        return None if value is None else self.opener(parameter, value)

    def file(self, parameter: str, value: object) -> Dataset | None:
        """Return a side file as it is given, or else as the panel remembers it."""
        return self.given_file(parameter, value) or self.remembered.file(parameter, self.opener)
