"""The sample formats of SEG-Y, by their codes."""

import numpy as np
from numpy import ndarray

IBM, IEEE = 1, 5
TYPES = {IBM: "u4", 2: "i4", 3: "i2", IEEE: "f4", 6: "f8", 7: "i3", 8: "i1", 9: "i8"}
TYPES |= {10: "u4", 11: "u2", 12: "u8", 15: "u3", 16: "u1"}


def sample_bytes(code: int) -> int:
    return int(TYPES[code][1])


def written_code(code: int) -> int:
    """Return the sample format of a result, which is never one of whole numbers."""
    return code if code in (IBM, IEEE, 6) else IEEE


def decoded(raw: ndarray, code: int, order: str) -> ndarray:
    """Return bytes (traces, bytes) as floats, in single precision where that loses nothing."""
    kind = TYPES[code]
    if kind[1] == "3":
        triples = raw.reshape(len(raw), -1, 3)[..., :: 1 if order == ">" else -1].astype(np.int32)
        values = triples[..., 0] << 16 | triples[..., 1] << 8 | triples[..., 2]
        return (values - (values >> 23 << 24) * (kind == "i3")).astype(np.float32)
    values = raw.view(order + kind)
    if code != IBM:
        return values.astype(np.result_type(kind, np.float32))
    # segyio's own conversion misreads numbers that are not normalized, which old recorders wrote.
    words = values.astype(np.uint32)
    with np.errstate(over="ignore"):
        return ((words & 0xFFFFFF) * _IBM_SCALES.take(words >> 24)).astype(np.float32)


def seem_ieee(raw: ndarray, order: str) -> bool:
    """Say whether these bytes, which are called IBM numbers, hold IEEE ones.

    The first hexadecimal digit of an IBM fraction is seldom 0, and ever rarer from 1 to 15. Read
    from IEEE numbers, it starts with a bit of the exponent, so it peaks at both 0 and 8.
    """
    words = np.ascontiguousarray(raw).view(order + "u4")
    counts = np.bincount((words[words << 1 != 0] >> 20 & 15).astype(np.intp), minlength=16)
    peaks, troughs = counts[[0, 8]], counts[[15, 7]]
    return bool((peaks > troughs + 3 * np.sqrt(peaks + troughs)).all())


def encoded(samples: ndarray, code: int, order: str) -> ndarray:
    if code != IBM:
        return samples.astype(order + TYPES[code]).view(np.uint8)
    bits = np.ascontiguousarray(samples, np.float32).view(np.uint32)
    top = bits >> 23
    shift, fraction = _IBM_SHIFTS.take(top), bits & 0x7FFFFF | 0x800000
    fraction += np.uint32(1) << shift >> 1
    fraction >>= shift
    fraction |= _IBM_EXPONENTS.take(top)
    return fraction.astype(order + "u4").view(np.uint8)


def _tables() -> tuple[ndarray, ndarray, ndarray]:
    """Return the tables that convert between IBM and IEEE numbers.

    The scale of an IBM number goes by its first byte. The shift and the first byte that make one
    go by the sign and the exponent of an IEEE number.
    """
    first, top = np.arange(256), np.arange(512)
    scales = np.where(first < 128, 1, -1) * 16.0 ** (first % 128 - 70)
    power, is_zero = top % 256 - 126, top % 256 == 0
    sixteens = -(-power // 4)
    shifts = np.where(is_zero, 31, 4 * sixteens - power)
    exponents = np.where(is_zero, 0, top // 256 << 31 | (sixteens + 64) << 24)
    return scales, shifts.astype(np.uint32), exponents.astype(np.uint32)


_IBM_SCALES, _IBM_SHIFTS, _IBM_EXPONENTS = _tables()
