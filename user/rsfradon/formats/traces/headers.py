"""The fields of a SEG-Y trace header, under the names that Madagascar and SU give them."""

import re
from itertools import accumulate
from typing import NamedTuple

from numpy import ndarray

from .samples import IBM, decoded

_BY_SIZE = (
    (4, "tracl tracr fldr tracf ep cdp cdpt"),
    (2, "trid nvs nhs duse"),
    (4, "offset gelev selev sdepth gdel sdel swdep gwdep"),
    (2, "scalel scalco"),
    (4, "sx sy gx gy"),
    (2, "counit wevel swevel sut gut sstat gstat tstat laga lagb delrt muts mute ns dt gain igc"),
    (2, "igi corr sfs sfe slen styp stas stae tatyp afilf afils nofilf nofils lcf hcf lcs hcs"),
    (2, "year day hour minute sec timbas trwf grnors grnofr grnlof gaps otrav"),
    (4, "cdpx cdpy iline xline shnum"),
    (2, "shsca tval"),
    (4, "tconst4"),
    (2, "tconst2 tunits device tscalar stype"),
    (4, "sendir"),
    (2, "unknown"),
    (4, "smeas4"),
    (2, "smeas2 smeasu"),
    (4, "unass1 unass2"),
)
SIZES = {name: size for size, names in _BY_SIZE for name in names.split()}
POSITIONS = dict(zip(SIZES, accumulate(SIZES.values(), initial=0), strict=False))
HEADER_BYTES = 240
# SU and SEG-Y agree on the meaning of this many bytes.
SHARED_BYTES = 180
# The time scalar covers these headers, which are bytes 95 to 114.
TIMES = [name for name, at in POSITIONS.items() if POSITIONS["sut"] <= at <= POSITIONS["mute"]]
# The field that scales each of these.
SCALARS = dict.fromkeys(("sx", "sy", "gx", "gy", "cdpx", "cdpy"), "scalco")
SCALARS |= dict.fromkeys(("gelev", "selev", "sdepth", "gdel", "sdel", "swdep", "gwdep"), "scalel")
# The values of trid: for a dead trace and a dummy; for time breaks, sweeps, signatures, a
# vibrator's sensors and tables; and for depth, in SEG-Y and in SU.
DEAD, AUXILIARY, DEPTH = (2, 3), (*range(4, 11), *range(18, 25)), (25, 130)
# The scalars that the standard allows for times, without their sign.
TIME_SCALARS = (1, 10, 100, 1000, 10000)
_BY_POSITION = re.compile(r"(\d+):(i2|i4|f4|ibm)")


class Word(NamedTuple):
    """The user can name a header word by its first byte, here counted from 0, and its type."""

    at: int
    kind: str

    @classmethod
    def named(cls, name: str) -> "Word | None":
        found = _BY_POSITION.fullmatch(name)
        return cls(int(found[1]) - 1, found[2]) if found else None

    @property
    def stop(self) -> int:
        return self.at + (2 if self.kind == "i2" else 4)

    def values(self, headers: ndarray, order: str) -> ndarray:
        """Return its value in each row of bytes."""
        raw = headers[:, self.at : self.stop]
        values = decoded(raw, IBM, order) if self.kind == "ibm" else raw.view(order + self.kind)
        return values[:, 0]


# SU's own headers: the step and the start of axis 1 where it is not time, and those of axis 2.
D1, F1, D2, F2 = (Word(at, "f4") for at in (180, 184, 188, 192))
