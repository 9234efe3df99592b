"""What SEG-Y's revision 2 and SU allow, beyond the usual file."""

import struct
from pathlib import Path

import numpy as np
import pytest

from rsfradon.formats.traces.coordinates import spans_between
from support import WORDS, X, error, read_segy, records, refusal, shell, small_gather, write_segy

JOB = f"sfsteer {WORDS} pcut=0.05 result=signal"
RECORD = 240 + 4 * 200


def revision_2():
    """A file's header and its traces, with the samples that the job makes of them."""
    write_segy(
        "plain.sgy", small_gather(), {"cdp": 1 + 0 * X, "offset": X, "dt": 4000 + 0 * X}, code=5
    )
    shell(f"{JOB} < plain.sgy > wanted.sgy")
    whole = bytearray(Path("plain.sgy").read_bytes())
    whole[3500:3504] = b"\x02\x00\x00\x01"
    traces = np.frombuffer(whole, np.uint8, offset=3600).reshape(-1, RECORD).copy()
    return whole[:3600], traces, read_segy("wanted.sgy")[0]


def assert_is_read(head, traces, wanted, tail=b""):
    """All but the samples comes back as it was."""
    Path("in.sgy").write_bytes(head + traces.tobytes() + tail)
    shell(f"{JOB} --input=in.sgy --output=out.sgy")
    out = Path("out.sgy").read_bytes()
    assert out[: len(head)] == head and out[len(head) + traces.size :] == tail
    written = np.frombuffer(out, np.uint8, traces.size, len(head)).reshape(traces.shape)
    assert np.array_equal(written[:, :-800], traces[:, :-800])
    assert error(written[:, -800:].copy().view(">f4"), wanted) < 1e-5


def test_a_tape_label():
    head, traces, wanted = revision_2()
    assert_is_read(b"   1SY2.0RECORD".ljust(128) + head, traces, wanted)


def test_fewer_extra_headers_than_the_most():
    head, traces, wanted = revision_2()
    struct.pack_into(">I", head, 3506, 3)
    extra = np.zeros((len(traces), 240), np.uint8)
    extra[:, 157] = 1
    assert_is_read(head, np.hstack([traces[:, :240], extra, traces[:, 240:]]), wanted)


def test_a_trailer_that_nothing_counts():
    head, traces, wanted = revision_2()
    struct.pack_into(">i", head, 3528, -1)
    assert_is_read(head, traces, wanted, b"((Notes))".ljust(3200) + b"((SEG: EndText))".ljust(3200))


def test_a_stale_ns_under_the_fixed_length_flag():
    head, traces, wanted = revision_2()
    traces[5:, 114:116] = 3, 232
    assert_is_read(head, traces, wanted)


def test_complex_su_traces_are_refused():
    records(small_gather(), {"offset": X, "trid": 111}).tofile("in.su")
    assert "complex" in refusal(f"{JOB} < in.su > out.su")


@pytest.mark.parametrize(("metres", "length"), [(1, 926.6), (0.3048, 3040.1)])
@pytest.mark.parametrize(
    ("unit", "start", "end"), [(2, 215985, 216015), (3, 60, 60 + 1 / 120), (4, 595945, 600015)]
)
def test_half_a_minute_of_arc_is_a_length_in_the_files_unit(unit, start, end, metres, length):
    span = spans_between(np.array([1j * start]), np.array([1j * end]), np.array([unit]), metres)
    assert span == pytest.approx([1j * length], rel=1e-3)


def test_a_panel_shows_its_p_in_the_offset_header():
    (made := records(small_gather(), {"offset": X})).tofile("in.su")
    shell(f"sfsteer {WORDS} < in.su > panel.su")
    shown = np.fromfile("panel.su", made.dtype)["offset"][:31]
    assert np.array_equal(shown, -40 + 8 * np.arange(31))
