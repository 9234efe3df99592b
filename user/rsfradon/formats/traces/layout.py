"""How the traces of a SEG-Y or SU file are laid out."""

from dataclasses import dataclass

from numpy import ndarray

from ...base.errors import RadonError
from ..titles import METRES
from .headers import HEADER_BYTES, POSITIONS, SIZES, Word
from .samples import IEEE, sample_bytes, written_code

_UNITS = {METRES[name]: name for name in ("m", "ft")}


@dataclass(frozen=True)
class Layout:
    """A layout says how to cut a file into traces and read their samples.

    `order` is < or >, and `code` SEG-Y's for the samples. Places are in bytes.
    """

    order: str
    samples: int
    interval: float
    code: int = IEEE
    header: int = HEADER_BYTES
    start: int = 0
    is_depth: bool = False
    is_su: bool = False
    # Whether bytes 215-216 scale the times, as they do from revision 1 of SEG-Y.
    has_time_scalar: bool = False
    offset_unit: str | None = None
    names = SIZES

    @property
    def record(self) -> int:
        return self.header + self.samples * sample_bytes(self.code)

    @property
    def holds_integers(self) -> bool:
        return written_code(self.code) != self.code

    def field(self, headers: ndarray, name: str) -> ndarray:
        """Return a header word of these traces as a view, which can be written to."""
        at, size = POSITIONS[name], SIZES[name]
        kind = "u" if name in ("ns", "dt") else "i"
        return headers[:, at : at + size].view(f"{self.order}{kind}{size}")[:, 0]

    def word(self, headers: ndarray, word: Word) -> ndarray:
        return word.values(headers, self.order)


def new_layout(
    is_su: bool, samples: int, interval: float, offset_unit: str | None, is_depth: bool = False
) -> Layout:
    """Return the layout of a new file, or refuse gathers that its headers cannot describe."""
    # Revision 1 of SEG-Y has signed lengths, and Madagascar reads them so.
    most = 2**16 if is_su else 2**15
    if is_depth:
        raise RadonError("a new trace header cannot hold a depth axis; write RSF")
    if samples >= most or not fits_a_header(interval, most):
        raise RadonError(f"a trace header cannot hold dt={interval:g} and {samples} samples")
    unit = (offset_unit or "").lower()
    if unit and METRES.get(unit) not in _UNITS:
        raise RadonError(f"a trace header holds offsets in m or ft, and these are in {offset_unit}")
    unit_held = _UNITS[METRES[unit]] if unit else None
    return Layout("<" if is_su else ">", samples, interval, is_su=is_su, offset_unit=unit_held)


def fits_a_header(interval: float, most: int = 2**15) -> bool:
    """Say whether a sample interval is a whole number of microseconds, and under `most`."""
    whole = round(1e6 * interval)
    return 1 <= whole < most and abs(whole / (1e6 * interval) - 1) < 1e-6
