"""Slips of unit, title and name are read as meant, or refused."""

import sys
from pathlib import Path

import numpy as np
import pytest

import rsfradon
from cases.folder import JOB, Folder, line, rows
from rsfradon.base.threads import thread_count
from rsfradon.formats.cards import picks_in
from rsfradon_synthetic.hyperbolas import SPEEDS, TIMES, X, db, raw_gather
from support import (
    DT,
    WORDS,
    error,
    needs_madagascar,
    read,
    records,
    refusal,
    shell,
    write,
    write_segy,
)
from support import line as small_line

TRUE = np.interp(DT * np.arange(600), TIMES, SPEEDS)
STEER = JOB.replace("sfradonsparse", "sfsteer")
FOOT = 0.3048


@pytest.mark.parametrize(("offsets", "speeds"), [(1, 1 / FOOT), (1 / FOOT, 1), (1e-3, 1)])
def test_the_events_tell_the_unit_even_in_a_pipe(offsets, speeds):
    data, wanted = raw_gather()
    write("in.rsf", [data, data], o2=100 * offsets, d2=50 * offsets)
    Path("v.txt").write_text(rows(TIMES, 1.04 * speeds * SPEEDS))
    assert "fits the events only as" in shell(f"cat in.rsf | {STEER} > out.rsf").stderr
    assert db(read("out.rsf")[1], wanted) > 20
    assert "offsets' unit" in refusal("sfsteer vnmo=v.txt < in.rsf > panel.rsf")


def test_velocity_traces_bring_their_unit():
    data, wanted = raw_gather()
    write_segy("in.sgy", data.astype("f4"), {"offset": X})
    write_segy("v.sgy", (TRUE / FOOT)[None].astype("f4"), {"cdp": [1]})
    for name, unit in (("in.sgy", 1), ("v.sgy", 2)):
        with open(name, "r+b") as file:
            file.seek(3255), file.write(bytes([unit]))
    assert not shell(f"{STEER} vnmo=v.sgy < in.sgy > out.sgy").stderr
    assert db(next(rsfradon.read_gathers("out.sgy")).samples, wanted) > 20


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        ("0 150\n0.6 1500\n2 2200\n3 2700\n", "150 in row 1"),
        ("0 1500\n0.6 1500\n2 22000\n3 2700\n", "22000 in row 3"),
        ("0 1500\n0.6 1500\n2 2200\n3 9999\n", "9999 in row 4"),
        ("0 1500\n0.6 1500\n2 2200\n9999 2700\n", "9999 in row 4"),
        ("0 1500\n0.6 1500\n0.6 1900\n3 2700\n", "two different picks"),
    ],
)
def test_one_bad_pick_is_named(text, cause):
    (folder := Folder(".")).run(STEER, raw_gather()[0], {"v.txt": text})
    assert folder.status == 1 and cause in folder.said


def floors(text="", words="seafloor=s.txt", **headers):
    """The sea floors that a run takes for the cdps 11 and 12, or its refusal."""
    data, _, keys = line([(X, *raw_gather())] * 2, [11, 12])
    job = f"sfradonaa parab=y x0=2000 pcut=0.1 result=signal report=r.csv {words}"
    (folder := Folder(".")).run(job, data, {"s.txt": text}, **keys | headers)
    return (
        folder.said
        if folder.status
        else np.genfromtxt("r.csv", delimiter=",", names=True, usecols=range(8))["seafloor"]
    )


@pytest.mark.parametrize(
    "text",
    [
        "cdp depth\n11 447\n12 521.5\n",
        "cdp,water depth (ft)\n11,1466.5\n12,1711\n",
        "11 0.6\n12 0.7\n",
        "10 500\n14 900\n",
    ],
)
def test_the_sea_floor_is_read_as_files_hold_it(text):
    assert floors(text) == pytest.approx([0.6, 0.7], abs=1e-3)


def test_a_sea_floor_that_cannot_be_is_refused():
    assert "9999 in row 2" in floors("cdp time_ms\n11 600\n12 9999\n13 600\n")
    assert "-999 in row 1" in floors("cdp depth\n11 -999\n12 450\n13 450\n")
    assert "past the record's end" in floors(words="seafloor=laga", laga=9999)


def test_v2_cards_may_touch():
    cards = [("L7", 101, 0, 4900), ("L7", 101, 10000, 12000), ("L7", 10001, 800, 5100)]
    picks = picks_in("".join("V2{:<3}{:5}{:5}{:5}\n".format(*one) for one in cards), "cards")
    assert np.array_equal(np.column_stack([*picks.values()]), [one[1:] for one in cards])


def test_the_lists_of_sunmo_are_interpolated_as_it_does():
    given = {"offset": X, "result": "signal", "refine": 0, "vout": True}
    lists = {"cdp": [0, 2], "tnmo": [[0], [0]], "vnmo": [[1500], [2500]]}
    used = rsfradon.radonaa(np.zeros((3, 39, 600)), DT, **given | lists)[1]
    assert used[:, 300] == pytest.approx([1500, 1819, 2500], abs=0.5)


@pytest.mark.parametrize("job", ["key=tracl,cdp vout=u.txt", "select=2:6:2 vout=u.rsf"])
@pytest.mark.parametrize("source", ["--input=in.su", "< <(cat in.su)"])
def test_written_velocities_are_read_again_under_the_same_keys(job, source):
    data, _, words = line([(X, *raw_gather(factor=1 + 0.01 * i)) for i in range(6)])
    Folder(".").write("in.su", data, **words, tracl=(words["cdp"] - 1) // 3)
    keys, name = job.split(" vout=")
    shell(f"{JOB} {job} {source} --output=a.su; {JOB} {keys} vnmo={name} refine=0 {source} > b.su")
    assert db(*(Folder(".").read(one)["data"] for one in ("a.su", "b.su"))) > 27


@pytest.mark.parametrize(("keys", "words"), [({"d3": 12.5}, ""), ({"d3": 1}, "CDPtype=2")])
def test_cdptype_is_inferred_or_given(keys, words):
    staggered = [raw_gather(X + 25 * i) for i in range(2)]
    write("in.rsf", [one[0] for one in staggered], d2=50, **keys)
    write("x.rsf", [X, X + 25])
    Folder(".")
    shell(f"{STEER} {words} < in.rsf > a.rsf; {STEER} offset=x.rsf < in.rsf > b.rsf")
    assert error(read("a.rsf"), read("b.rsf")) < 1e-5


@pytest.mark.parametrize(
    "words",
    [
        "--input=in.su --output=out.su noise=out.su.progress",
        "--input=in.su --output=out.su report=out.su.lock",
        "--input=out.su.lock --output=out.su",
        "--input=in.su --output=out.su zone=z.rsf noise=z.rsf@",
        "--input=in.su --output=out.su report=r.csv stack=r.csv.parts.partial",
        "--input=in.su --output=p.txt par=p.txt",
    ],
)
def test_no_name_of_a_run_is_another_of_its_files(words):
    Folder(".").write("in.su", raw_gather()[0], offset=X)
    Path("out.su.lock").write_bytes(Path("in.su").read_bytes())
    Path("p.txt").write_text("refine=0\n")
    before = {path: path.read_bytes() for path in Path().iterdir()}
    assert "name" in refusal(f"{STEER} {words}")
    assert {path: path.read_bytes() for path in Path().iterdir()} == before


@needs_madagascar
@pytest.mark.parametrize("words", ["select=2:3", "noise=n.rsf", "report=r.csv"])
def test_what_needs_the_whole_line_is_refused_for_a_part(words):
    write("in.rsf", small_line(4))
    job = f"steer {WORDS} pcut=0.05 result=signal {words}"
    assert "whole line" in shell(f"sfomp sf{job} split=3 < in.rsf > out.rsf", check=False).stderr
    Path("SConstruct").write_text(
        "from rsf.proj import *\n"
        f"Flow('a', 'in', '{Path(sys.executable).parent}/sf{job}', split=[3, 4])\nEnd()"
    )
    assert "whole line" in shell(f"{sys.executable} -m SCons -j2 a.rsf", check=False).stderr


def test_new_traces_have_true_headers_or_are_refused():
    write_segy("in.sgy", raw_gather()[0].astype("f4"), {"offset": X})
    job = "sfradonaa parab=y result=filled < in.sgy > out.sgy"
    shell(f"{job} nx=7 ox=100 dx=100")
    head = Path("out.sgy").read_bytes()
    assert head[3212:3214] == head[3226:3228] == b"\0\7"
    assert "cannot hold" in refusal(f"{job} nx=2 ox=100 dx=3e9")


def test_ranks_keep_the_cores_that_slurm_gives_each(monkeypatch):
    monkeypatch.setattr("rsfradon.base.threads._usable_cores", lambda: 16)
    assert thread_count(sharers=2) == 8
    monkeypatch.setenv("SLURM_CPUS_PER_TASK", "4")
    assert thread_count(sharers=4) == 4


def test_one_trace_too_many_is_refused():
    records(np.ones((100_001, 4)), {"cdp": 1, "offset": np.arange(100_001)}).tofile("in.su")
    assert "over 100,000" in refusal("sfradonaa < in.su > out.su")


@pytest.mark.parametrize("files", ["guide=<(cat g.su) < in.su", "guide=g.su < <(cat in.su)"])
def test_a_piped_guide_that_is_too_long_is_refused(files):
    data, wanted, words = line([(X, *raw_gather())] * 2)
    Folder(".").write("g.su", data - wanted, **words)
    Folder(".").write("in.su", data[:39], offset=X)
    assert "more traces" in refusal(f"{STEER} {files} > out.su")
