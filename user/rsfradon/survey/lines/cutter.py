"""What a line asks of its input: the headers and the samples of one gather after another."""

from abc import ABC, abstractmethod
from collections.abc import Iterator, Sequence
from typing import NamedTuple

from numpy import ndarray

from ...base.errors import Message, RadonError
from ...base.limits import MOST_SAMPLES
from ...formats.dataset import Dataset
from ...formats.source import Keys
from ...formats.traces.header_table import Headers
from ...geometry import Axis


class Record(NamedTuple):
    """One gather as the input holds it, from its trace `start` up to `stop`.

    With adj=n, the `samples` are a panel's rows, and the `headers` are those of the traces to be
    made. `missing` marks samples that were not recorded. `auxiliary` holds the auxiliary traces
    that travel with a stored panel.
    """

    start: int
    stop: int
    headers: Headers
    samples: ndarray | None = None
    missing: ndarray | None = None
    auxiliary: ndarray | None = None


class Cutter(ABC):
    """A cutter divides one kind of input into records."""

    # Whether the headers of all gathers can be read ahead of their samples.
    can_scan = True
    # Whether the gathers are told apart by headers that the user has, and may have misnamed.
    is_list = False
    # Whether the gathers have any place, by which picks can be found for them.
    has_places = True
    # The headers that tell the gathers apart, and the one that holds the offsets.
    key_names: Sequence[str] = ("gather",)
    offkey = "offset"
    # Gathers are neighbours only if they agree in this header.
    row_name = "row"
    # The offsets, where they come from a file of their own and not from the headers.
    offset_file: Dataset | None = None
    # The recording delay that `time` stands for, or None if the headers' delays do not count.
    first_delay: float | None = None
    # Whether padding and auxiliary traces without a key belong to the gather beside them.
    joins_strays = True
    # Whether the coordinates give both offsets of a 3-D gather.
    has_spans = False

    def __init__(self, source: Dataset) -> None:
        self.source = source
        self.time = Axis(source.shape[0], source.number("o1", 0.0), source.number("d1"))
        if self.time.n > MOST_SAMPLES:
            raise RadonError(
                f"n1={self.time.n} in {source.name}: a trace may have {MOST_SAMPLES:,} samples"
            )
        if self.time.d <= 0:
            raise RadonError(
                Message(
                    "{d1}{:g} in {}: the sample interval must be positive; give {d1}",
                    self.time.d,
                    source.name,
                )
            )

    @abstractmethod
    def records(self, with_samples: bool) -> Iterator[Record]:
        """Yield the records from the first on. Those of a pipe must be read with their samples."""

    @abstractmethod
    def record(self, number: int, start: int, stop: int, with_samples: bool) -> Record:
        """Return a record again, from where it was found."""

    def to_remember(self, fold: int, count: int | None, has_delays: bool) -> Keys:
        """Return the keys that a panel needs to find its way back to these traces."""
        return {}
