"""How the traces of a SEG-Y or SU file are laid out."""

from dataclasses import dataclass

from numpy import ndarray

from .headers import HEADER_BYTES, POSITIONS, SIZES, Word
from .samples import IEEE, sample_bytes, written_code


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
