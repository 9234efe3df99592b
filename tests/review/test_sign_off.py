"""report=, stack=, vout=, qc= and the warnings: what a processor signs a line off by."""

import csv
from pathlib import Path

import numpy as np
import pytest
from matplotlib.image import imread

import rsfradon
from cases.folder import JOB, Folder, line, rows
from rsfradon.geometry import Function, Gather
from rsfradon.review.drawing import Example, display_gain
from rsfradon.review.record import Entry, Review
from rsfradon.review.summary import Summary
from rsfradon_synthetic.experiments import leakage
from rsfradon_synthetic.hyperbolas import SPEEDS, TIMES, X, db, raw_gather
from support import (
    DT,
    error,
    header,
    needs_mpi,
    needs_su,
    read,
    read_segy,
    records,
    refusal,
    shell,
    write,
    write_segy,
)

BAD, CDPS = (13, 19), np.arange(11, 23)
FIXED = "vnmo=v.txt refine=0 pcut=0.02 x0=2000 result=signal"


@pytest.fixture
def su_line():
    """A line of which two gathers are too slow for their picks, and lose their primaries."""
    factors = {13: 0.93, 19: 0.88}
    parts = [(X, *raw_gather(factor=factors.get(cdp, 1), seed=cdp)) for cdp in CDPS]
    data, _, words = line(parts, CDPS)
    Folder(".").write("in.su", data, **words)
    return data.astype("f4"), words


def table(name):
    return list(csv.DictReader(Path(name).read_text().splitlines()))


@pytest.mark.long
def test_runs_that_lose_primaries_warn_and_sound_ones_do_not():
    true, _, warns = leakage.measured([1]).T
    assert warns[true > 0.25].mean() >= 0.9 and warns[true < 0.02].mean() <= 0.05


@pytest.mark.parametrize("program", ["sfradonaa", "sfsteer", "sfradonsparse"])
def test_the_report_and_the_warnings_name_the_worst_gathers(program, su_line):
    said = shell(f"{program} {FIXED} report=r.csv < in.su > out.su").stderr.splitlines()
    report = table("r.csv")
    assert list(report[0]) == ["cdp", *Summary._fields, "warnings"]
    assert [int(row["cdp"]) for row in report] == list(CDPS)
    assert [int(row["cdp"]) for row in report if "of its primaries" in row["warnings"]] == list(BAD)
    sound = report[0]
    assert sound["fold"] == "39" and sound["warnings"] == "" and float(sound["leakage"]) < 0.1
    assert float(sound["seafloor"]) == pytest.approx(0.6, abs=0.01)
    assert 1 < float(sound["start"]) < 1.2 and 0.2 < float(sound["removed"]) < 0.6
    worst = max(report, key=lambda row: float(row["leakage"]))["cdp"]
    assert said[0].startswith(f"{program}: cdp 13: ")
    assert any(f"2 gathers had the leakage warning; the worst is cdp {worst}" in s for s in said)


def test_the_report_tells_of_moved_picks_and_of_trim():
    late = np.random.default_rng(0).integers(-2, 3, len(X))
    data = np.array([np.roll(trace, by) for trace, by in zip(raw_gather()[0], late, strict=True)])
    given = {"offset": X, "tnmo": TIMES, "vnmo": 1.04 * SPEEDS, "result": "signal"}
    row = rsfradon.steer(data, DT, report=True, **given)[1]
    assert -0.07 < row["velocity_change"] < -0.03 and 0.004 < row["trim"] < 0.012


SIDES = "report={0}.csv stack={0}.su vout={0}.txt"


def written(name):
    return [Path(f"{name}.{kind}").read_bytes() for kind in ("csv", "su", "txt")]


@pytest.mark.long
def test_side_outputs_change_nothing_and_do_not_depend_on_pipes_or_select(su_line):
    shell(f"sfsteer {FIXED} < in.su > plain.su")
    shell(f"sfsteer {FIXED} {SIDES.format('a')} qc=qc.png --input=in.su --output=out.su")
    shell(f"cat in.su | sfsteer {FIXED} {SIDES.format('b')} > piped.su")
    assert Path("out.su").read_bytes() == Path("plain.su").read_bytes()
    assert written("a") == written("b") and imread("qc.png").shape[0] > 2000
    shell(f"sfsteer {FIXED} select=13:19:6 {SIDES.format('c')} --input=in.su --output=out.su")
    assert table("c.csv") == [row for row in table("a.csv") if int(row["cdp"]) in BAD]
    assert list(Folder(".").read("c.su")["cdp"]) == [13] * 3 + [19] * 3
    piped = shell(f"sfsteer {FIXED} report=/dev/stdout --input=in.su --output=out.su").stdout
    assert piped == Path("a.csv").read_text() and not list(Path().glob("*.partial"))


@pytest.mark.long
def test_a_resumed_run_completes_them(su_line):
    job = f"sfsteer {FIXED} {SIDES} --input=in.su --output={{0}}-out.su"
    shell(job.format("a"))
    assert shell(f"ulimit -f 600; {job.format('b')}", check=False).returncode
    assert "resuming" in shell(f"{job.format('b')} resume=y").stderr
    assert written("a") == written("b")


@needs_mpi
@pytest.mark.long
def test_ranks_write_them_and_sum_up_together(su_line):
    job = f"sfsteer {FIXED} {SIDES} --input=in.su --output=out.su qc=qc.png"
    alone, shared = shell(job.format("a")), shell(f"mpiexec -n 2 {job.format('b')}")
    assert written("a") == written("b") and alone.stderr == shared.stderr


def test_stacks_open_as_segy(su_line):
    write_segy("in.sgy", *su_line)
    shell(f"sfsteer {FIXED} stack=s.sgy < in.sgy > out.sgy")
    traces, headers = read_segy("s.sgy")
    assert [(one[21], one[25], one[37]) for one in headers[3:6]] == [(12, k, 0) for k in (1, 2, 3)]
    assert traces[1, round(0.85 / DT)] == pytest.approx(0.5, abs=0.06)
    assert Path("s.sgy").read_bytes()[3212:3214] == b"\0\3"


def test_stacks_are_three_sections_in_rsf(su_line):
    write("in.rsf", su_line[0].reshape(12, 39, 600), d2=50, o3=101, d3=1)
    shell(f"cat in.rsf | sfsteer {FIXED} select=2:12:2 stack=s.rsf > out.rsf")
    shell(f"sfsteer {FIXED} select=12:22:2 stack=s.su < in.su > out.su")
    keys, stacks = header("s.rsf"), Folder(".").read("s.su")["data"].reshape(6, 3, 600)
    assert [float(keys[name]) for name in ("n2", "o2", "d2", "n3")] == [6, 102, 2, 3]
    assert error(read("s.rsf"), stacks.swapaxes(0, 1)) < 1e-4
    assert "rejected zone" in refusal("sfsteer stack=s.rsf < in.rsf > out.rsf")


def test_picks_are_thinned_to_within_their_tolerance():
    times = DT * np.arange(1000)
    dense = Function(times, 2000 + 500 * np.sin(times))
    thin = dense.thinned(0.003, 100)
    assert len(thin.knots) < 20 and abs(thin.at(times) / dense.values - 1).max() <= 0.003


@pytest.mark.parametrize("name", ["u.txt", "u.par"])
def test_written_picks_do_as_well_again(name):
    folder = Folder(".")
    data, wanted, words = line([(X, *raw_gather(factor=k)) for k in (1, 1.03)], [7, 9])
    first = db(folder.run(f"{JOB} vnmo=auto vout={name}", data, **words), wanted)
    assert db(folder.run(f"{JOB} vnmo={name} refine=0", data, **words), wanted) > first - 0.3


@needs_su
def test_sunmo_flattens_the_primaries_with_the_par_form():
    data, _, words = line([(X, *raw_gather(factor=k)) for k in (1, 1.03)], [7, 9])
    records(data, words).tofile("in.su")
    Path("v.txt").write_text(rows(TIMES, SPEEDS))
    shell(f"{JOB} vout=u.par < in.su > out.su; $CWPROOT/bin/sunmo par=u.par < out.su > flat.su")
    assert np.ptp(abs(Folder(".").read("flat.su")["data"][:, 470:505]).argmax(axis=1)) <= 1


def test_a_long_line_is_reviewed_in_bounded_memory_and_keeps_its_worst():
    halves, example = (Review(None), Review(None)), Example(Gather(X, DT, X), X, None)
    for number in range(9000):
        summary = Summary(39, 0, {1234: 0.9, 7001: 0.8}.get(number, 0.01), 0, 0, 0, 0, 0)
        halves[number // 4500].add(Entry(number, (number,), summary, X, None), example)
    review = halves[0]
    review.merge(halves[1])
    assert review.count == 9000 and 800 <= len(review.entries) <= 1600
    assert {1234, 7001} <= {entry.number for entry in review.entries}
    drawn = [(reason, one.entry.number) for reason, one in review.examples]
    assert drawn[:2] == [("worst", 1234), ("worst", 7001)] and drawn[2][0] == "typical"


@pytest.mark.long
def test_the_picture_of_a_resumed_run_covers_the_whole_line(su_line):
    job = f"sfsteer {FIXED} qc={{0}}.png --input=in.su --output={{0}}.su"
    shell(job.format("a"))
    assert shell(f"ulimit -f 600; {job.format('b')}", check=False).returncode
    assert "resuming" in shell(f"{job.format('b')} resume=y").stderr
    assert np.array_equal(imread("a.png"), imread("b.png"))


def test_the_display_gain_shows_late_events_like_early_ones():
    traces = np.random.default_rng(0).standard_normal((30, 1000)) / np.linspace(1, 7, 1000) ** 2
    shown = traces * display_gain(traces)
    assert shown[:, -200:].std() > shown[:, :200].std() / 2
