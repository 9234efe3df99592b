"""Trace files, tables and outputs as processors have them."""

import os
import struct
from pathlib import Path

import numpy as np
import pytest

from cases.trace_files import BAD, DATA, JOB, NT, Folder, X, front, is_right, traces
from support import needs_madagascar, read, read_segy, refusal, shell

PANEL = "sfsteer parab=y x0=3000 np=41 p0=-0.1 dp=0.0125"


def test_a_failure_in_a_loop_leaves_no_hole():
    Path("ok").write_bytes(traces(order="<"))
    Path("bad").write_bytes(traces(BAD, "<"))
    shell(f"for f in ok bad ok; do {JOB} < $f; done > all; {JOB} < ok > one")
    assert Path("all").read_bytes() == 2 * Path("one").read_bytes()


def test_a_fifo_is_written_straight_into():
    Path("in").write_bytes(front() + traces())
    os.mkfifo("fifo")
    shell(f"cat fifo > got & {JOB} --input=in --output=fifo; wait; {JOB} --input=in --output=out")
    assert Path("fifo").is_fifo() and Path("got").read_bytes() == Path("out").read_bytes()


def test_side_outputs_survive_a_failure_and_are_written_through_links():
    Path("old.rsf").write_text("yesterday")
    Path("zone.rsf").symlink_to("old.rsf")
    folder = Folder(".")
    folder.run(front() + traces(BAD), "zone=zone.rsf")
    assert folder.status and Path("old.rsf").read_text() == "yesterday"
    folder.run(front() + traces(), "zone=zone.rsf")
    assert Path("zone.rsf").is_symlink() and read("old.rsf").shape == (41, NT)


def test_d1_overrules_a_wrong_header():
    assert is_right(Folder(".").run(front(dt=2000) + traces(dt=2000), "d1=0.004 tstart=0.4"))


@pytest.mark.parametrize(
    "table",
    [
        "velocity,time\n2000,0\n2500,1\n",
        "time_ms;velocity\n0;2000\n1000;2500\n",
        "velocity,time\nm/s,ms\n2000,0\n2500,1000\n",
        "cdp;time;velocity\n;[ms];\n1;0;2000\n1;1000;2500\n",
        "Line 7\ncdp time velocity\n    (ms) (m/s)\n--- ---- -----\n1 0 2000\n1 1000 2500\n",
        "velocity time\n======== ====\n2000 0\n2500 1\n",
        "Velocity picks\n--------------\n0 2000\n1 2500\n",
        "Time and velocity\ns m/s\n0 2000\n1 2500\n",
        "s,m/s\n0,2000\n1,2500\n",
        "#NAME of the line\n0 2000\n1 2500 #N/A below\n",
    ],
)
def test_columns_are_read_by_their_titles(table):
    Path("in").write_bytes(traces(order="<"))
    Path("titled").write_text(table)
    Path("plain").write_text("0 2000\n1 2500\n")
    shell("for v in plain titled; do sfsteer vnmo=$v result=signal < in > $v.su; done")
    assert Path("titled.su").read_bytes() == Path("plain.su").read_bytes()


def test_a_typo_in_the_first_row_is_no_title():
    Path("in").write_bytes(traces(order="<"))
    Path("picks").write_text("0 2O00\n1 2500\n2 2600\n")
    assert "2O00" in refusal("sfsteer vnmo=picks result=signal < in > out")


@pytest.mark.parametrize("error", ["#N/A", "#DIV/0!", '"#REF!"'])
def test_a_failed_formula_is_no_comment(error):
    Path("in").write_bytes(traces(order="<"))
    Path("picks").write_text(f"time,velocity\n0,2000\n{error},2500\n2,2600\n")
    assert "line 3: '#" in refusal("sfsteer vnmo=picks result=signal < in > out")


def test_seg2_is_named():
    Path("in").write_bytes(
        struct.pack("<HHHHBBBBBB", 0x3A55, 1, 96, 24, 1, 0, 0, 1, 10, 0) + bytes(4000)
    )
    assert "SEG-2" in refusal(f"{JOB} --input=in --output=out")


def test_too_many_traces_under_one_key_are_refused():
    one = traces(DATA[:1, :8], "<", ns=8)
    Path("in").write_bytes(one * 200_000)
    assert "key=" in refusal("sfradonaa --input=in --output=out")
    assert "key=" in refusal("sfradonaa < <(cat in) > out")


@pytest.mark.filterwarnings("ignore")
@pytest.mark.parametrize("kind", ["SEGY", "SU"])
def test_panels_open_in_obspy_and_segyio(kind):
    obspy = pytest.importorskip("obspy")
    Path("in").write_bytes(front() + traces() if kind == "SEGY" else traces(order="<"))
    shell(f"{PANEL} --input=in --output=panel")
    rows = np.array([trace.data for trace in obspy.read("panel", kind)])
    assert len(rows) >= 41 and abs(rows[8]).argmax() == 75
    assert kind == "SU" or np.array_equal(read_segy("panel")[0], rows)


@needs_madagascar
def test_panels_open_in_sfsegyread():
    Path("in").write_bytes(front() + traces())
    shell(f"{PANEL} --input=in --output=panel.sgy")
    shell("sfsegyread tape=panel.sgy tfile=t.rsf hfile=h bfile=b datapath=./ > panel.rsf")
    assert np.array_equal(read("panel.rsf"), read_segy("panel.sgy")[0])


def test_negative_offsets_are_no_cause_for_a_remark():
    folder = Folder(".")
    assert is_right(folder.run(front() + traces(offset=-X))) and not folder.said
