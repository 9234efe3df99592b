"""SU, SEG-Y and RSF trace lists: gathers from headers."""

import struct
from pathlib import Path

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from hypothesis.extra.numpy import arrays

import rsfradon
from rsfradon.formats.registry import open_source
from rsfradon.formats.traces.samples import IBM, decoded, encoded
from support import (
    AXIS,
    DT,
    WORDS,
    error,
    header,
    read,
    read_segy,
    records,
    refusal,
    shell,
    survey,
    write,
    write_segy,
)

FOLDS = [1, 3, 20, 41, 20, 2]
JOB = f"{WORDS} aa=n pcut=0.04 result=signal"
TRACES, HEADERS = survey(FOLDS)
METHODS = {
    "sfradonaa": rsfradon.radonaa,
    "sfsteer": rsfradon.steer,
    "sfradonsparse": rsfradon.radonsparse,
}


def one_by_one(traces=TRACES, method=rsfradon.radonaa, **more):
    parts = (np.split(values, np.cumsum(FOLDS)[:-1]) for values in (traces, HEADERS["offset"]))
    given = AXIS | {"aa": False, "pcut": 0.04, "result": "signal"} | more
    return np.concatenate([method(d, DT, offset=x, **given) for d, x in zip(*parts, strict=True)])


def write_table(path, headers):
    table = np.zeros((len(headers["cdp"]), 91))
    table[:, 5], table[:, 11] = headers["cdp"], headers["offset"]
    write(path, table, "native_int", "i4")


def without_samples(path, kind):
    return np.fromfile(path, np.uint8).reshape(-1, kind.itemsize)[:, :240].tobytes()


@pytest.mark.parametrize(
    ("program", "order", "how"),
    [
        ("sfradonaa", "<", "{} < in.su > out.su"),
        ("sfsteer", ">", "cat in.su | {} | cat > out.su"),
        ("sfradonsparse", ">", "{} --input=in.su --output=out.su"),
        ("sfradonaa", "<", "cat in.su | {} --output=out.su"),
    ],
)
def test_su_keeps_its_headers_and_its_order(program, order, how):
    given = records(TRACES, HEADERS, order)
    given.tofile("in.su")
    assert not shell(how.format(f"{program} {JOB}")).stderr
    assert (
        error(np.fromfile("out.su", given.dtype)["data"], one_by_one(method=METHODS[program]))
        < 1e-4
    )
    assert without_samples("out.su", given.dtype) == without_samples("in.su", given.dtype)


@pytest.mark.parametrize(
    ("code", "endian", "texts"),
    [
        (1, "big", 0),
        (1, "little", 2),
        (5, "little", 0),
        (2, "big", 1),
        (3, "little", 0),
        (8, "big", 0),
    ],
)
def test_segy_changes_in_nothing_but_its_samples(code, endian, texts):
    write_segy("in.sgy", 50 * TRACES, HEADERS, code, endian, texts)
    shell(f"sfradonaa {JOB} --input=in.sgy --output=out.sgy; cat in.sgy | sfradonaa {JOB} > piped")
    (before, given), (after, kept) = (read_segy(name, endian) for name in ("in.sgy", "out.sgy"))
    assert error(after, one_by_one(before)) < 1e-5 and kept == given
    old, new = (Path(name).read_bytes()[: 3600 + 3200 * texts] for name in ("in.sgy", "out.sgy"))
    assert old[:3224] + old[3226:] == new[:3224] + new[3226:]
    assert int.from_bytes(new[3224:3226], endian) == (1 if code == 1 else 5)
    assert Path("piped").read_bytes() == Path("out.sgy").read_bytes()


def test_revision_2_may_have_more_headers_and_a_trailer():
    raw = np.frombuffer(records(TRACES, HEADERS, ">").tobytes(), np.uint8).reshape(len(TRACES), -1)
    head = bytearray(b" " * 3200 + bytes(400))
    for at, kind, value in [
        (3224, "H", 5),
        (3268, "I", 200),
        (3272, "d", 4e3),
        (3500, "B", 2),
        (3504, "h", -1),
        (3506, "I", 1),
        (3528, "i", 1),
    ]:
        struct.pack_into(">" + kind, head, at, value)
    head += b"C more".ljust(3200) + b"((SEG: EndText))".ljust(3200)
    body, trailer = np.insert(raw, [240] * 240, 7, axis=1), b"the end".ljust(3200)
    Path("in.sgy").write_bytes(head + body.tobytes() + trailer)
    shell(f"sfradonaa {JOB} --input=in.sgy --output=out.sgy")
    result = Path("out.sgy").read_bytes()
    assert result.startswith(head) and result.endswith(trailer)
    written = np.frombuffer(result[len(head) : -3200], np.uint8).reshape(body.shape)
    assert (written[:, :480] == body[:, :480]).all()
    assert error(written[:, 480:].view(">f4"), one_by_one()) < 1e-5


def test_dead_traces_take_no_part_and_delays_count():
    traces, dead = TRACES.copy(), np.arange(len(TRACES)) == 30
    traces[dead] = 1e6
    late = 1000 * (HEADERS["cdp"] == 10)
    given = records(traces, HEADERS | {"trid": 1 + dead, "delrt": late})
    given.tofile("in.su")
    shell(f"sfradonaa {JOB} tstart=1 < in.su > out.su")
    result = np.fromfile("out.su", given.dtype)["data"]
    expected = one_by_one(traces * ~dead[:, None], t0=1.0, tstart=1)
    assert (result[dead | (late == 0)] == traces[dead | (late == 0)]).all()
    assert error(result[~dead & (late > 0)], expected[~dead & (late > 0)]) < 1e-5


def test_an_rsf_list_takes_a_tfile_and_its_panels_come_back():
    write("in.rsf", TRACES, o2=0, d2=1)
    write_table("t.rsf", HEADERS)
    shell(f"sfradonaa {JOB} tfile=t.rsf zone=z.rsf < in.rsf > out.rsf")
    assert error(read("out.rsf"), one_by_one()) < 1e-5 and read("z.rsf").shape == (6, 31, 200)
    shell(
        f"sfradonsparse {WORDS} order=2 tfile=t.rsf < in.rsf > m.rsf; sfsteer adj=n < m.rsf > b.rsf"
    )
    assert read("m.rsf").shape == (6, 2, 31, 200) and header("m.rsf")["radon_format"] == "2"
    assert error(read("b.rsf"), TRACES) < 0.15
    result = rsfradon.radonaa(
        TRACES, DT, tfile=HEADERS, aa=False, pcut=0.04, result="signal", **AXIS
    )
    assert error(result, one_by_one()) < 1e-5


@pytest.mark.parametrize(
    "words", [WORDS, f"{WORDS} tpad=0.1,0.02", "parab=y x0=2000 np=3 p0=0 dp=0.06"]
)
def test_su_panels_are_the_librarys_and_bring_their_headers_back(words):
    given = records(TRACES, HEADERS | {"delrt": 200})
    given.tofile("in.su")
    shell(f"sfradonaa {words} aa=n < in.su | tee m.su | sfradonaa adj=n > a.su")
    shell("sfradonaa adj=n --input=m.su --output=b.su")
    assert without_samples("a.su", given.dtype) == without_samples("in.su", given.dtype)
    assert error(*(np.fromfile(name, given.dtype)["data"] for name in ("a.su", "b.su"))) < 1e-5
    axis = dict(word.split("=") for word in words.split()) | {"aa": False}
    panel = rsfradon.radonaa(TRACES[24:65], DT, offset=HEADERS["offset"][24:65], **axis)
    back = rsfradon.radonaa(panel, DT, adj=False, offset=HEADERS["offset"][24:65], **axis)
    assert error(np.fromfile("a.su", given.dtype)["data"][24:65], back) < 1e-5
    stored = np.fromfile("m.su", records(panel, {}).dtype)
    assert error(stored["data"][(stored["cdp"] == 10) & (stored["trid"] == 1)], panel) < 1e-5


def test_segy_panels_come_back_or_make_new_traces_and_sfdrt_needs_one_size():
    traces, headers = survey([20] * 3)
    write_segy("in.sgy", traces, headers)
    shell("sfdrt --input=in.sgy --output=m.sgy; sfdrt adj=n --input=m.sgy --output=b.sgy")
    back, kept = read_segy("b.sgy")
    assert error(back, traces) < 1e-4 and kept == read_segy("in.sgy")[1]
    shell(f"sfsteer {WORDS} < in.sgy | sfsteer adj=n nx=7 ox=0 dx=300 > new.sgy")
    assert [one[37] for one in read_segy("new.sgy")[1]] == list(range(0, 2100, 300)) * 3
    records(TRACES, HEADERS).tofile("in.su")
    assert "one size" in refusal("sfdrt < in.su > out.su")


def test_several_keys_and_another_offset_header():
    given = records(
        TRACES, {"cdp": HEADERS["cdp"] % 2, "fldr": HEADERS["cdp"] // 2, "sx": HEADERS["offset"]}
    )
    given.tofile("in.su")
    shell(f"sfradonaa {JOB} key=fldr,cdp offkey=sx < in.su > out.su")
    assert error(np.fromfile("out.su", given.dtype)["data"], one_by_one()) < 1e-5


@pytest.mark.parametrize("feed", ["{} --input=in.su", "cat in.su | {}"])
@pytest.mark.parametrize(
    ("spoil", "words", "cause"),
    [
        (lambda good: good.tobytes()[:-9], "", "truncated: it ends within trace 87"),
        (
            lambda good: good[:9].tobytes() + records(TRACES[:, :150], HEADERS).tobytes(),
            "",
            "trace 10 has ns=150",
        ),
        (lambda good: records(TRACES, HEADERS | {"offset": 0}).tobytes(), "", "offsets are zero"),
        (lambda good: good.tobytes() * 2, "", "cdp=7 comes back at trace 88"),
        (lambda good: good.tobytes(), "key=cpd", "did you mean cdp?"),
        (lambda good: good.tobytes(), "adj=n result=fit", "needs whole panels"),
        (lambda good: records(TRACES, HEADERS | {"delrt": np.arange(87)}).tobytes(), "", "delrt"),
    ],
)
def test_bad_trace_files_get_one_line_and_leave_no_result(feed, spoil, words, cause):
    spoilt = spoil(records(TRACES, HEADERS))
    Path("in.su").write_bytes(spoilt)
    assert cause in refusal(feed.format(f"sfradonaa {JOB} {words} --output=out.su"))
    assert not Path("out.su").exists() and Path("in.su").read_bytes() == spoilt


def test_the_input_and_a_windowed_panel_are_refused():
    records(TRACES, HEADERS).tofile("in.su")
    assert "input too" in refusal(f"sfradonaa {JOB} --input=in.su --output=./in.su")
    shell(
        f"sfradonaa {WORDS} aa=n < in.su > m.su; (head -c 41600 m.su; tail -c 32240 m.su) > cut.su"
    )
    assert "not a whole panel" in refusal("sfradonaa adj=n < cut.su > out.su")


@given(
    st.integers(1, 1100),
    st.integers(1, 4),
    st.sampled_from("<>"),
    st.sampled_from([250, 1000, 2056, 4000]),
)
def test_su_is_recognized_at_any_length_in_either_order(samples, count, order, interval):
    traces = np.random.default_rng(samples).standard_normal((count, samples)).astype("f4")
    records(traces, {"cdp": 1, "offset": 50, "dt": interval}, order).tofile("in.su")
    file = open_source("in.su")
    assert (file.traces(0, 9)[1] == traces).all() and file.number("d1") == interval / 1e6
    file.close()


@given(
    st.sampled_from(["in.su", "in.sgy"]),
    st.integers(0, 5000),
    st.binary(max_size=6),
    st.integers(0, 7000),
)
def test_any_damage_gives_traces_or_a_clear_error(name, at, patch, length):
    records(TRACES[:3], {}).tofile("in.su")
    write_segy("in.sgy", TRACES[:3], {})
    good = Path(name).read_bytes()
    Path(name).write_bytes((good[:at] + patch + good[at + len(patch) :])[: -length or None])
    try:
        file = open_source(name)
        try:
            headers, samples = file.traces(0, 9)
        finally:
            file.close()
    except rsfradon.RadonError as refused:
        assert name in str(refused) and "\n" not in str(refused)
    else:
        assert headers.count == len(samples)


@given(
    arrays("f4", (1, 9), elements=st.floats(-(2.0**100), 2.0**100, width=32, allow_subnormal=False))
)
def test_ibm_floats_round_to_the_nearest_and_come_back_exactly(values):
    once = decoded(encoded(values, IBM, ">"), IBM, ">")
    assert (abs(once - values) <= 2.0**-21 * abs(values)).all()
    assert (encoded(once, IBM, ">") == encoded(values, IBM, ">")).all()


def test_ibm_floats_need_not_be_normalized():
    raw = np.frombuffer(bytes.fromhex("c276a000 43010000 40000000"), np.uint8)[None]
    assert decoded(raw, IBM, ">").tolist() == [[-118.625, 16, 0]]
