"""The input as a sequence of gathers."""

import math
from abc import ABC, abstractmethod
from collections.abc import Iterable, Iterator, Sequence

import numpy as np
from numpy import ndarray

from ...base.errors import RadonError
from ...formats.dataset import Dataset
from ...formats.source import Keys, Product, Source
from ...formats.titles import title_of
from ...geometry import Axis, Gather
from ..inputs import Inputs


class Line(ABC):
    """A line gives the gathers of an input in order, and describes results that go with them.

    Traces are those of the gathers, so with adj=n those that are to be made.
    """

    # Gathers, if that is known before the end; the most traces in one.
    count: int | None
    fold: int
    # The traces of all gathers, as far as they are known.
    traces = 0
    offsets_from_axis = False
    # The headers that tell the gathers of a list apart.
    key_names: Sequence[str] = ()
    # In 3-D: y of the fullest gather's traces and then its extremes, if the headers hold it.
    y_extent: ndarray | None = None
    # Whether all gathers have the same offsets.
    is_uniform: bool
    # The input's axes that make up one gather or panel.
    record_axes = 2
    # In a cube: the first axis that counts gathers, and in 3-D the axis of y, if it has one.
    gather_axis = 0
    y_axis: Axis | None = None
    offset_unit: str | None = None
    weights: Dataset | None
    # What to do about a gather that is too large.
    advice = "use a smaller np= or shorter traces"

    def __init__(self, source: Dataset) -> None:
        self.source = source
        self.time = Axis(source.shape[0], source.number("o1", 0.0), source.number("d1"))
        if self.time.d <= 0:
            raise RadonError(
                f"d1={self.time.d:g} in {source.name}: the sample interval, dt, must be positive; "
                "give d1="
            )

    @property
    def likely_count(self) -> int:
        """Return the number of gathers to plan for. A pipe of unknown length counts as long."""
        return self.count or 2**20

    @property
    def is_piped(self) -> bool:
        return isinstance(self.source, Source) and self.source.is_piped

    @property
    def end(self) -> float:
        """Return the time of the latest sample of any gather, as far as that is known."""
        return float(self.time.values[-1])

    @property
    @abstractmethod
    def extent(self) -> ndarray:
        """Return the fullest gather's offsets, then the line's least, greatest and nearest to 0."""

    @abstractmethod
    def gathers(self, numbers: Iterable[int] | None, dtype: type) -> Iterator[Gather]:
        """Yield these gathers in rising order, or all for None."""

    @abstractmethod
    def gather_product(self, time: Axis) -> Product:
        """Return the description of a result that has the gathers' traces."""

    @abstractmethod
    def product(self, shape: tuple[int, ...], keys: Keys) -> Product:
        """Return the description of a result that has one shape for all gathers."""

    @abstractmethod
    def to_remember(self) -> Keys:
        """Return the keys that a panel needs to find its way back to these traces."""

    @property
    def keys(self) -> ndarray | None:
        """Return the keys of all gathers, (gathers, keys), if they are known before the end."""
        return 1.0 + np.arange(self.count or 0)[:, None]

    @property
    def starts(self) -> ndarray:
        """Return each gather's first trace, and then the total. The `keys` must be known."""
        return self.fold * np.arange((self.count or 0) + 1)

    def regular_product(self, time: Axis, offsets: Axis) -> Product:
        """Return the description of a result whose gathers all have these offsets."""
        keys = {"n2": offsets.n, "o2": offsets.o, "d2": offsets.d, "label2": "Offset"}
        return self.product((offsets.n, time.n), keys)

    def stack_product(self, time: Axis, count: int) -> Product:
        """Return the description of a result that has so many stacks of each gather."""
        return self.product((count, time.n), {})

    def stack_headers(self, gather: Gather, count: int) -> ndarray | None:
        """Return the trace headers of a gather's stacks, if the output has any."""
        return None

    def name_of(self, gather: Gather) -> str:
        """Return how a message calls a gather."""
        pairs = zip(self.key_names or ["gather"], gather.key, strict=True)
        return " ".join(f"{name} {value:.12g}" for name, value in pairs)

    def filled_headers(
        self, gather: Gather, offsets: ndarray | None, sources: ndarray
    ) -> ndarray | None:
        """Return the trace headers of a filled gather, if the output has any.

        `sources` are the input's traces that are kept, with -1 for each that is made. Without new
        `offsets`, those take the places of the input's own.
        """
        return None

    @property
    def place_names(self) -> list[str]:
        """Return the titles under which a table tells its gathers apart."""
        return ["iline", "xline"] if self.source.shape[self.gather_axis] > 1 else ["cdp"]

    def place(self, gather: Gather, header: str) -> float:
        """Return where a gather lies, as a table's column of this title counts it."""
        number = self._axis_of(header)
        before = math.prod(self.source.shape[self.gather_axis - 1 : number - 1])
        axis = self.source.axis(number)
        return axis.o + axis.d * (gather.number // before % axis.n)

    def places(self, header: str) -> tuple[float, float]:
        """Return the least and the greatest `place`, as far as they are known."""
        values = self.source.axis(self._axis_of(header)).values
        return float(values.min()), float(values.max())

    def has_places(self, header: str) -> bool:
        """Say whether the gathers have a value of this header at all."""
        return self.places(header) != (0, 0)

    def length(self, gather: Gather, header: str) -> float:
        """Return the typical value of a trace header that holds a length, with its scalar."""
        raise RadonError(f"{header} is a trace header; give the headers with tfile=")

    def seconds(self, gather: Gather, header: str) -> float:
        """Return the typical value of a trace header that holds a time in ms."""
        raise RadonError(f"{header} is a trace header; give the headers with tfile=")

    def named_headers(self, gather: Gather) -> dict[str, ndarray]:
        """Return each of a gather's trace headers by its name, if it has any."""
        return {}

    def fullest_gather(self) -> Gather | None:
        """Return a full gather ahead of the run, if one can be read without using it up."""
        return None if self.is_piped else next(self.gathers([(self.count or 0) // 2], np.float32))

    def _axis_of(self, header: str) -> int:
        """Return the axis of a cube that counts this. Crosslines run fastest, unless labelled."""
        axes = self.gather_axis, self.gather_axis + 1
        for axis in axes:
            if title_of(header, [self.source.string(f"label{axis}") or ""]):
                return axis
        is_swapped = bool(title_of("iline", [self.source.string(f"label{axes[0]}") or ""]))
        return axes[header == ("xline" if is_swapped else "iline")]

    def adjoin(self, one: Gather, other: Gather) -> bool:
        """Say whether two gathers that follow each other in the input lie side by side."""
        length = self.source.shape[self.gather_axis - 1]
        return one.number // length == other.number // length

    def doubts(self) -> Iterator[str]:
        """Yield what suggests that the gathers are not the ones that the user means."""
        return iter(())

    def mute_times(self, gather: Gather) -> ndarray:
        """Return the trace headers muts and mute in seconds, as (2, traces)."""
        raise RadonError("mute=header needs trace headers; give tfile=, or a file of times")

    def weights_of(self, first: int, count: int) -> ndarray | None:
        """Return the weights of the gather that has so many traces from this one on."""
        if self.weights is None:
            return None
        weights = by_trace(self.weights, first, count)
        if weights.min() < 0:
            raise RadonError(f"{self.weights.name} holds a negative weight")
        return weights

    def checked(self, samples: ndarray, number: int, dtype: type) -> ndarray:
        with np.errstate(over="ignore"):
            samples = samples.astype(dtype, copy=False)
        if not np.isfinite(samples).all():
            trace, sample = np.unravel_index(np.isfinite(samples).argmin(), samples.shape)
            raise RadonError(
                f"NaN or Inf in {self.source.name}: gather {number + 1}, "
                f"trace {trace + 1}, sample {sample + 1} (counting from 1)"
            )
        return samples


def extremes(x: ndarray) -> ndarray:
    return np.array([x.min(), x.max(), x[abs(x).argmin()]])


def placed(offsets: ndarray, is_unplaced: ndarray) -> ndarray:
    """Return the offsets. Traces that have none get another's, which keeps the spread as it is."""
    return np.where(is_unplaced, offsets[is_unplaced.argmin()], offsets)


def by_trace(dataset: Dataset, first: int, count: int) -> ndarray:
    """Return a gather's values, from one set for all gathers or from a list for the whole line."""
    if dataset.size != count and first + count > dataset.size:
        raise RadonError(f"{dataset.name} holds {dataset.size} values, and there are more traces")
    return dataset.read_finite(0 if dataset.size == count else first, count)


def takes_y_from_headers(inputs: Inputs) -> bool:
    """Say whether the coordinates give both offsets of a 3-D gather."""
    options = inputs.options
    has_file = options.line.yoffset is not None or inputs.remembered.text("yoffset")
    return options.panel.is_3d and options.survey.offkey == "xy" and not has_file
