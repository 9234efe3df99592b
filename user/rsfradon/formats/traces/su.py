"""Seismic Unix: SEG-Y's traces in IEEE floats of either byte order, with no file header."""

import numpy as np

from ...base.errors import RadonError
from .headers import D1, DEPTH, HEADER_BYTES, POSITIONS
from .layout import Layout
from .trace_file import TraceFile

_LENGTH = slice(POSITIONS["ns"], POSITIONS["ns"] + 2)
_ORDERS = "<>"
# The values of trid for traces whose samples are pairs.
_COMPLEX = range(110, 116)


def _samples(start: bytes, order: str) -> int:
    return int(np.frombuffer(start[_LENGTH], order + "u2")[0])


def repeats_its_length(start: bytes, order: str) -> bool:
    """Say whether a second header lies where the first says that it should."""
    second = start[HEADER_BYTES + 4 * _samples(start, order) :]
    return _samples(start, order) > 0 and second[_LENGTH] == start[_LENGTH]


class Su(TraceFile):
    @staticmethod
    def recognizes(start: bytes) -> bool:
        # A header is mostly zeros, which text and samples are not.
        is_header = (
            start[:HEADER_BYTES].count(0) > 30
            and b"\x0c\x0c\x04" not in start[:HEADER_BYTES].partition(b"\0")[0]
        )
        is_utf16 = start.startswith((b"\xff\xfe", b"\xfe\xff")) and start[2:20].count(0) == 9
        return len(start) >= _LENGTH.stop + 2 and is_header and any(start[_LENGTH]) and not is_utf16

    def read_layout(self) -> Layout:
        """Return the layout in the byte order that makes more sense of the first header."""
        start = self.look_ahead(HEADER_BYTES)
        longest = max(_samples(start, order) for order in _ORDERS)
        start = self.look_ahead(2 * HEADER_BYTES + 4 * longest)

        def implausibility(order: str) -> tuple[bool, float]:
            fits = repeats_its_length(start, order)
            fits |= len(start) == HEADER_BYTES + 4 * _samples(start, order)
            # Swapped, small numbers are large.
            ints = np.frombuffer(start[:28] + start[36:40], order + "i4")
            shorts = np.frombuffer(
                start[28:36] + start[_LENGTH.start : _LENGTH.stop + 2], order + "u2"
            )
            return not fits, float(np.log1p(abs(np.append(ints, shorts).astype(float))).sum())

        order = min(_ORDERS, key=implausibility)
        interval = int(np.frombuffer(start, order + "u2", 1, POSITIONS["dt"])[0])
        trid = np.frombuffer(start, order + "i2", 1, POSITIONS["trid"])[0]
        if trid in _COMPLEX:
            raise RadonError(
                f"{self.name} holds complex traces, trid={trid}; real samples are needed"
            )
        step = float(str(np.frombuffer(start.ljust(D1.stop, b"\0"), order + "f4", 1, D1.at)[0]))
        if (trid in DEPTH or not interval) and 1e-20 < step < 1e20:
            return Layout(order, _samples(start, order), step, is_depth=True, is_su=True)
        return Layout(order, _samples(start, order), interval / 1e6, is_su=True)
