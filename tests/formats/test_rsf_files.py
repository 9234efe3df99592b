"""Headers, formats, and where outputs go."""

import io
import os
from pathlib import Path

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from rsfradon import RadonError, radonaa
from rsfradon.formats.registry import open_source
from rsfradon.formats.rsf.header import END, decode, encode, header_text, pairs, read_header
from support import (
    AXIS,
    DT,
    SHARED,
    WORDS,
    X,
    error,
    header,
    line,
    needs_shared,
    read,
    refusal,
    shell,
    small_gather,
    write,
)

STACK = f"sfradonaa {WORDS} inv=n"
KEYS = st.from_regex(r"[a-z][a-z0-9_]{0,6}", fullmatch=True)


def stacked(data):
    return radonaa(data, DT, offset=X, inv=False, **AXIS)


@given(
    st.dictionaries(KEYS, st.floats(allow_nan=False, allow_infinity=False) | st.text()), st.text()
)
def test_written_values_come_back_whatever_the_history(keys, history):
    found = dict(pairs(decode(encode(header_text(history, "sftest", keys)))))
    for key, value in keys.items():
        if isinstance(value, float):
            assert float(found[key]) == value
        else:
            assert found[key] == "".join(max(c, " ") for c in value.replace('"', "'"))


@given(st.text())
def test_text_cannot_smuggle_in_a_key(text):
    assert list(dict(pairs(header_text("", "sftest", {"label": text + '" n1=7\nn2=3'})))) == [
        "label"
    ]


@given(st.binary(max_size=200), st.binary(max_size=40), st.integers(1, 9))
def test_any_bytes_give_a_header_or_a_clear_error(text, samples, buffer):
    stream = io.BufferedReader(io.BytesIO(text.replace(b"\x04", b"") + END + samples), buffer)
    try:
        dict(pairs(read_header(stream, "it")))
    except RadonError as refused:
        assert str(refused).startswith("it is")
    else:
        assert stream.read() == samples


def test_the_last_value_wins_and_odd_values_are_kept():
    text = 'n1=3 n1=4\ntitle=v=1500 m/s, "near"\nlabel="a = b" open="x y\nn2=5'
    assert dict(pairs(text)) == {
        "n1": "4",
        "title": "v=1500",
        "label": "a = b",
        "open": '"x y',
        "n2": "5",
    }


@pytest.mark.parametrize("form", ["native", "xdr", "ascii"])
@pytest.mark.parametrize(
    ("kind", "dtype"), [("float", "f4"), ("double", "f8"), ("int", "i4"), ("short", "i2")]
)
def test_every_format_reads_in_any_order(form, kind, dtype):
    values = np.arange(-30, 30).reshape(3, 20)
    write("in.rsf", values, f"{form}_{kind}", (">" if form == "xdr" else "=") + dtype)
    file = open_source("in.rsf")
    assert [file.read(start, 5).tolist() for start in (40, 3, 8)] == [
        list(range(a, a + 5)) for a in (10, -27, -22)
    ]
    file.close()


@pytest.mark.parametrize("encoding", ["utf-8-sig", "utf-16"])
def test_typed_samples(encoding):
    Path("x.txt").write_bytes("1.5\r\n-2e3\r\n7".encode(encoding))
    Path("x.rsf").write_text("n1=3 data_format=ascii_float in=x.txt")
    file = open_source("x.rsf")
    assert file.read(0, 3).tolist() == [1.5, -2000, 7]
    file.close()


def test_long_text_comes_through_a_pipe():
    write("in.rsf", line(30), "ascii_float")
    shell(f"cat in.rsf | {STACK} | cat > out.rsf")
    assert error(read("out.rsf"), stacked(line(30))) < 1e-5


@pytest.mark.parametrize("encoding", ["utf-8", "utf-8-sig", "utf-16", "cp1252"])
def test_typed_headers_and_par_files(encoding):
    small_gather().tofile("my data.bin")
    typed = 'n1=200 d1=0.004\r\nn2=20 o2=100 d2=100 label2="Déport"\r\nin="my data.bin"\r\n'
    Path("in.rsf").write_bytes((typed + "data_format=native_float\r\n").encode(encoding))
    Path("run.par").write_bytes(f"{WORDS}\r\n# np=5\r\ninv=n # plain\r\n".encode(encoding))
    os.chmod("my data.bin", 0o444)
    shell("sfradonaa < in.rsf np=3 par=run.par > out.rsf")
    assert error(read("out.rsf"), stacked(small_gather())) < 1e-6
    assert (
        "Déport".encode("cp1252" if encoding == "cp1252" else "utf-8")
        in Path("out.rsf").read_bytes()
    )


@needs_shared
def test_madagascars_forms_give_one_result():
    here, words = os.getcwd(), "sfradonaa np=41 p0=-0.1 dp=0.005 x0=1250"
    for name in ("gather", "form-xdr", "form-ascii", "form-split", "form-piped"):
        shell(f"cd {SHARED}/reference; {words} < {name}.rsf > {here}/{name}.rsf")
        assert error(read(f"{name}.rsf"), read("gather.rsf")) < 1e-6
    write(
        "x.rsf",
        np.frombuffer((SHARED / "reference/form-offset-int-n2.rsf").read_bytes()[-96:], "i4"),
    )
    for name in ("x.rsf", SHARED / "reference/form-offset-int-n2.rsf"):
        shell(f"{words} < {SHARED}/reference/gather.rsf offset={name} > by-{Path(name).name}")
    assert error(read("by-form-offset-int-n2.rsf"), read("by-x.rsf")) == 0


@pytest.mark.parametrize(
    ("before", "words", "binary"),
    [
        ("", "", "./out.rsf@"),
        ("export DATAPATH=a/;", "", "a/out.rsf@"),
        ("export DATAPATH=a/; echo datapath=b/ > .datapath;", "", "b/out.rsf@"),
        ("printf 'datapath=b/\\n%s datapath=a/\\n' $(uname -n) > .datapath;", "", "a/out.rsf@"),
        ("echo datapath=b/ > .datapath;", "datapath=a", "a/out.rsf@"),
        ("", "--out=b/mine", "b/mine"),
        ("", "--out=stdout", "stdin"),
    ],
)
def test_the_binary_goes_where_madagascar_would_put_it(before, words, binary):
    write("in.rsf", small_gather())
    shell(f"mkdir a b; {before} {STACK} {words} < in.rsf > out.rsf")
    assert (
        header("out.rsf")["in"] == binary and error(read("out.rsf"), stacked(small_gather())) < 1e-6
    )


def test_headers_of_one_name_do_not_share_a_binary():
    write("in.rsf", small_gather())
    shell(f"mkdir a b; for d in a b; do {STACK} < in.rsf datapath=./ > $d/out.rsf; done")
    assert header("a/out.rsf")["in"] != header("b/out.rsf")["in"]


@pytest.mark.parametrize("feed", ["< moved.rsf", "sfradonaa < moved.rsf adj=n |"])
def test_an_inputs_binary_is_never_overwritten(feed):
    write("in.rsf", small_gather())
    shell(f"{STACK} < in.rsf > out.rsf; mv out.rsf moved.rsf")
    before = read("moved.rsf").copy()
    shell(f"{feed} sfradonaa np=3 p0=0 dp=1e-5 > out.rsf")
    assert "overwrite" in refusal("sfradonaa < moved.rsf adj=n --out=out.rsf@ > other.rsf")
    assert "input too" in refusal("sfradonaa --input=moved.rsf adj=n --output=moved.rsf")
    assert error(read("moved.rsf"), before) == 0


def test_axes_and_history_go_forward_and_come_back():
    names = {"label2": '"Offset"', "unit2": '"ft"', "label9": '"Survey"', "note": "kept"}
    write("in.rsf", line(4).reshape(2, 1, 1, 1, 1, 1, 2, 20, 200), d2=100.123456789, **names)
    shell(
        "sfradonaa < in.rsf np=9 p0=0 dp=1.23456789e-5 > panel.rsf; "
        "sfradonaa < panel.rsf adj=n > back.rsf"
    )
    panel, back = header("panel.rsf"), header("back.rsf")
    assert [panel[key] for key in ("d2", "label2", "unit2", "n9")] == [
        "1.23456789e-05",
        "Slowness",
        "s/ft",
        "2",
    ]
    assert [back[key] for key in ("n2", "d2", "label2", "unit2")] == [
        "20",
        "100.123456789",
        "Offset",
        "ft",
    ]
    assert back["note"] == "kept" and back["radon_format"] == "0"


@pytest.mark.parametrize(
    "command",
    [
        f"sfradonaa {WORDS} fmin=5 fmax=60",
        f"sfradonaa {WORDS} offset=x.rsf",
        "sfradonaa curve=foster depth=900 x0=2000 np=21 p0=0 dp=0.01",
        "sfradonaa curve=diffraction vel=5000 interp=linear niter=3",
        f"sfsteer {WORDS} xpatches=3",
        f"sfradonsparse {WORDS} order=2 nouter=3",
    ],
)
def test_adj_n_alone_goes_back_in_any_program(command):
    write("in.rsf", line(2), o3=7, label3='"CMP"')
    write("x.rsf", X + 9 * np.cos(X))
    shell(
        f"{command} < in.rsf > panel.rsf; sfradonaa adj=n < panel.rsf > back.rsf; "
        f"sed 's/radon_format=1/radon_format=0/' panel.rsf | "
        f"{command} adj=n nx=20 ox=100 dx=100 > fit.rsf"
    )
    assert error(read("back.rsf"), read("fit.rsf")) < 1e-5
    assert [header("back.rsf")[key] for key in ("n3", "o3", "label3")] == ["2", "7", "CMP"]


def test_offsets_may_come_through_a_pipe_but_must_then_be_given_again():
    write("in.rsf", small_gather())
    write("x.rsf", X)
    shell(f"{STACK} offset=<(cat x.rsf) < in.rsf > panel.rsf")
    assert error(read("panel.rsf"), stacked(small_gather())) < 1e-6
    assert "give offset=" in refusal("sfradonaa < panel.rsf adj=n > back.rsf")


def test_a_finer_dx_keeps_the_spread():
    write("in.rsf", small_gather())
    shell(
        f"sfsteer {WORDS} < in.rsf > p.rsf; sfsteer < p.rsf adj=n > a.rsf; "
        "sfsteer < p.rsf adj=n dx=50 > b.rsf"
    )
    assert error(read("b.rsf")[::2], read("a.rsf")) < 1e-5


def test_a_stored_panel_of_format_1_opens():
    """These keys are released. Add a test for a new format; never edit this one."""
    keys = {"format": 1, "program": "sfradonsparse", "kernel": "curve", "curve": "parabolic"}
    keys |= {"x0": 2000, "aa": "n", "interp": "sinc", "fmin": 0, "fmax": '""', "offset": '""'}
    keys |= {
        "nx": 2,
        "ox": 0,
        "dx": 2000,
        "panels": 2,
        "basis": "legendre",
        "xlow": 0,
        "xhigh": 2000,
    }
    panel = np.zeros((2, 1, 50))
    panel[:, 0, 10] = 1
    write(
        "panel.rsf", panel, o2=0.04, d2=1, **{f"radon_{key}": value for key, value in keys.items()}
    )
    shell("sfradonsparse < panel.rsf adj=n > out.rsf")
    expected = np.zeros((2, 50))
    expected[0, 10], expected[1, 20] = 1 - 3**0.5, 1 + 3**0.5
    assert error(read("out.rsf"), expected) < 1e-5
