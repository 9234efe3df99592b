"""All that is decided once for a line."""

from collections.abc import Callable
from dataclasses import dataclass
from typing import Any

import numpy as np

from ...formats.writer import Product
from ...geometry import Gather
from ...review.record import Review
from ..lines.selection import Selection
from ..planning.batching import Batching
from .finished import GatherOutput


@dataclass(frozen=True)
class LineSettings:
    """The `products` of the gathers in the `selection`, and how they are made.

    `locate` does all the reading that a gather needs, and `transform` all the arithmetic, for a
    batch of what `locate` returns.
    """

    selection: Selection
    products: dict[str, Product]
    batching: Batching
    transform: Callable[[list[Any]], list[GatherOutput]]
    locate: Callable[[Gather], Any] = lambda gather: gather
    # The `Settings` that all gathers share, for the programs that invert a Radon operator.
    common: Any = None
    # Whether `transform` can be pickled.
    is_portable: bool = False
    dtype: type = np.float32
    # This refuses what only the end of the line can show to be wrong.
    check_end: Callable[[], None] = lambda: None
    # What qc= keeps of the gathers as they go by.
    review: Review | None = None
