"""Velocities as processors have them: in any format, a little wrong, or none."""

import logging
from functools import partial
from pathlib import Path

import numpy as np
import pytest
from matplotlib.image import imread

import rsfradon
from cases import controls, velocity_files
from cases.folder import JOB, Folder, rows
from cases.folder import line as raw_line
from cases.velocity_files import FACTORS, PICKS, listed, table
from rsfradon.formats.registry import side_file
from rsfradon.survey.tables.places import Places
from rsfradon.velocity.primaries import cost_of
from rsfradon_synthetic import hyperbolas
from rsfradon_synthetic.experiments import velocities
from rsfradon_synthetic.hyperbolas import SPEEDS, TIMES, X, db, raw_gather
from support import DT, error, needs_madagascar, noise, read, refusal, shell, write, write_segy

TIME = DT * np.arange(600)
TRUE = np.interp(TIME, TIMES, SPEEDS)
demultiple = partial(rsfradon.radonsparse, dt=DT, offset=X, result="signal")
CUBE = {"o2": 100, "d2": 50}

# The least of each of the three scores, in dB, for any picks.
FLOORS = {
    "deep": (40, 26.4, 46.5),
    "shallow": (28.5, 13.7, 40),
    "coarse": (35.2, 20.8, 48.5),
    "rough": (21, 10, 32),
    "fold30": (28, 17, 35.5),
}


@pytest.mark.parametrize("case", controls.PICKS, ids=lambda case: case.__name__)
def test_the_jobs_reach_their_floors(case):
    figure, floor = case(Folder("."))
    assert figure >= floor


@pytest.mark.long
@pytest.mark.parametrize("case", FLOORS)
def test_marine_gathers_reach_their_floors_whatever_the_picks(case):
    for picks in velocities.PICKS:
        means = np.mean([velocities.scores(case, picks, seed) for seed in range(3)], axis=0)
        assert all(means >= FLOORS[case]), picks


def used(text, words="", **headers):
    """The velocities that a run takes from this file at 1.8 s, for the two gathers of FACTORS."""
    folder = Folder(".")
    data, _, keys = raw_line([(X, *raw_gather(factor=k)) for k in FACTORS.values()], list(FACTORS))
    job = f"sfradonaa aa=n vnmo=picks refine=0 result=signal vout=v.rsf {words}"
    folder.run(job, data, {"picks": text}, **keys | headers)
    return folder.said if folder.status else read("v.rsf")[:, 450]


FORMS = {
    "V2": table("", "V2LINE7   {c:6} {ms:7.0f} {v:7.0f}\n"),
    "V2 with coordinates": table("", "V2 L7 {c} {ms:g} {v:g} 512000 6200000\n"),
    "cards with comments": "* picked in 1998\n" + velocity_files.cards("HANDVEL") + "END\n",
    "no titles, cdp once": "".join(f"{c if t == 0 else ''} {t} {v}\n" for c, t, v in PICKS),
    "cdp once in a spreadsheet": "cdp,time,vrms\n"
    + "".join(f"{c if t == 0 else ''},{t},{v}\n" for c, t, v in PICKS),
    "rms beside interval": table("cdp time Vint Vrms\n", "{c} {s} 4000 {v:g}\n"),
    "ft/s": "cdp,time,velocity (ft/s)\n" + "".join(f"{c},{t},{v / 0.3048}\n" for c, t, v in PICKS),
    "km/s": "cdp,time,velocity (km/s)\n" + "".join(f"{c},{t},{v / 1000}\n" for c, t, v in PICKS),
    "rows in any order": "cdp t v\n" + "".join(f"{c} {t} {v}\n" for c, t, v in PICKS[::-1]),
    "a shell's lines": "sunmo \\\n" + velocity_files.sunmo_text(" \\"),
}


@pytest.mark.parametrize("form", FORMS)
def test_picks_are_read_in_each_form(form):
    assert used(FORMS[form]) == pytest.approx([2100, 2730], rel=1e-4)


def test_one_function_of_sunmo_and_feet_with_feet():
    assert used(f"tnmo={listed(TIMES)}\nvnmo={listed(SPEEDS)}\n") == pytest.approx(2100)
    in_feet = used(FORMS["ft/s"], offset=np.tile(X, 2) / 0.3048)
    assert in_feet == pytest.approx(np.array([2100, 2730]) / 0.3048, rel=1e-4)


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        ("time,Interval velocity\n0,1500\n2,3000\n", "interval"),
        ("depth velocity\n0 1500\n4000 3000\n", "by depth"),
        ("time velocity\n0 1500\n60 3000\n", "time_s or time_ms"),
        ("sp time velocity\n1 0 1500\n1 2 2000\n9 0 1500\n9 2 2100\n", "several functions"),
        (table("iline,xline,time,velocity\n", "{c},1,{s},{v}\n{c},9,{s},{v}\n"), "no iline"),
        ("cdp=1,2\ntnmo=0,1\nvnmo=1500,2000\n", "a pair for each"),
        ("HANDVEL 100\n0 1500 600\n", "pairs"),
        ("V2A 1 0 1500\nV2B 1 0 1600\n", "several named lines"),
    ],
)
def test_what_is_ambiguous_is_refused_with_its_cause(text, cause):
    assert cause in used(text)


def test_lists_on_the_command_line_and_in_the_library():
    data = raw_gather()[0]
    write("in.rsf", data, **CUBE)
    lists = f"tnmo={listed(TIMES)} vnmo={listed(SPEEDS)}"
    shell(f"sfradonsparse {lists} result=signal < in.rsf > out.rsf")
    assert error(read("out.rsf"), demultiple(data, vnmo=SPEEDS, tnmo=TIMES)) < 1e-4
    both = demultiple([data] * 2, cdp=[0, 1], tnmo=[[0], TIMES], vnmo=[[1500], SPEEDS])
    assert error(both[1], read("out.rsf")) < 1e-4
    assert "tnmo=" in refusal("sfsteer vnmo=1500,2000 result=signal < in.rsf > out.rsf")
    assert "vout=" in refusal(f"sfsteer {lists} < in.rsf > panel.rsf")
    shell(f"sfsteer {lists} vout=v.rsf < in.rsf | sfsteer adj=n > back.rsf")
    assert db(read("back.rsf")[:, 400:], data[:, 400:]) > 15


def test_rsf_velocities_need_no_axis_and_may_hold_no_zero():
    write("in.rsf", [raw_gather()[0]] * 2, **CUBE)
    write("v.rsf", TRUE, d1=1)
    job = "sfsteer vnmo=v.rsf refine=0 result=signal < in.rsf > out.rsf"
    shell(f"{job} vout=used.rsf")
    assert error(read("used.rsf")[1], TRUE) < 1e-6
    write("v.rsf", [TRUE, TRUE * (TIME > 0.5)])
    assert "not above zero, for gather 2" in refusal(job)


def test_velocity_traces_in_segy_by_inline_and_crossline():
    places = {"iline": np.repeat([1, 5], 2), "xline": np.tile([10, 20], 2)}
    write_segy("v.sgy", np.outer([1.0, 1.1, 1.2, 1.3], TRUE).astype("f4"), places)
    headers = {"iline": np.full(len(X), 2), "xline": np.full(len(X), 15), "offset": X}
    write_segy("in.sgy", raw_gather()[0].astype("f4"), headers)
    job = "sfsteer vnmo=v.sgy refine=0 key=iline,xline result=signal vout=used.rsf"
    shell(f"{job} < in.sgy > out.sgy")
    assert error(read("used.rsf"), 1.1 * TRUE) < 1e-5


@pytest.mark.parametrize("kind", ["grid", "scattered", "one line"])
def test_places_interpolate_a_plane_and_hold_beyond_it(kind):
    grid = np.array([(i, j) for i in (0.0, 4, 10) for j in (0.0, 7, 10)])
    points = {"grid": grid, "scattered": np.delete(grid, [1, 4], 0), "one line": grid[[0, 8]]}[kind]
    places, values = Places(points), points @ [2, 3]
    for at, expected in [((3, 3), 15), ((10, 10), 50), ((40, 40), 50), ((-5, -5), 0)]:
        numbers, shares = places.shares(np.array(at, float))
        assert shares @ values[numbers] == pytest.approx(expected)


@pytest.mark.parametrize("mark", [" ", ",", ";", "\t"])
def test_a_long_table_is_read_whole(mark):
    rows = np.column_stack([np.arange(3000) // 3, np.arange(3000) % 3, 1500.5 + np.arange(3000)])
    np.savetxt("v.txt", rows, "%g", mark, header=mark.join(["cdp", "t", "v"]), comments="")
    file = side_file("vnmo", "v.txt")
    assert np.array_equal(file.column("v"), rows[:, 2]) and file.size == 9000
    file.close()


@pytest.mark.parametrize("factor", [0.9, 0.97, 1.03, 1.1])
def test_picks_that_are_off_are_refined_and_a_large_move_is_told(factor, caplog):
    data, wanted = raw_gather()
    signal, found = demultiple(data, vnmo=factor * TRUE, vout=True)
    assert db(signal, wanted) > 28 and abs(found / TRUE - 1)[200:540].max() < 0.03
    assert ("than vnmo=" in caplog.text) == (abs(factor - 1) > 0.05)


def test_refine_0_takes_the_picks_as_they_are():
    for more in ({"refine": 0}, {"x0": 2000, "pcut": 0.04, "refine": 0}):
        assert (
            error(demultiple(raw_gather()[0], vnmo=1.05 * TRUE, vout=True, **more)[1], 1.05 * TRUE)
            < 1e-6
        )
    found = demultiple(raw_gather()[0], vnmo=1.1 * TRUE, refine=0.02, vout=True)[1]
    assert (found / (1.1 * TRUE))[200:].min() > 0.975


@pytest.mark.parametrize("fold", [2, 39])
def test_where_the_data_show_nothing_the_picks_are_kept(fold):
    found = demultiple(noise(39, 600)[:fold], offset=X[:fold], vnmo=TRUE, vout=True)[1]
    assert abs(found / TRUE - 1).max() < 0.035


@pytest.mark.parametrize("unit", [1, 0.3048, 1000])
def test_velocities_are_found_in_any_unit(unit):
    data, wanted = raw_gather()
    assert db(demultiple(data, offset=X / unit, vnmo="auto"), wanted) > 24


def test_with_no_primaries_to_see_auto_errs_slow_and_says_so(caplog):
    floor = hyperbolas.hyperbola(X, 0.6, 1500) + 0.003 * noise(len(X), 600)
    with caplog.at_level(logging.WARNING):
        found = demultiple(floor, vnmo="auto", vout=True)[1]
    assert "slow side" in caplog.text and found[500] < TRUE[500]


@pytest.mark.parametrize("name", ["v.rsf", "v.txt", "v.csv"])
def test_the_velocities_that_are_written_can_be_given_again(name):
    folder = Folder(".")
    data, _, keys = raw_line([(X, *raw_gather(factor=k)) for k in (1, 1.03)], [7, 9])
    first = folder.run(f"{JOB} vnmo=auto vout={name} qc=qc.png", data, **keys).copy()
    assert db(folder.run(f"{JOB} vnmo={name} refine=0", data, **keys), first) > 30
    assert imread("qc.png").shape[1] > 1800 and Path(name).stat().st_size


@needs_madagascar
def test_sfnmo_takes_the_velocities_and_cdptype_means_the_same():
    staggered = [raw_gather(X + 25 * (i % 2)) for i in range(2)]
    write("in.rsf", [one[0] for one in staggered], CDPtype=2, d3=12.5, **CUBE)
    shell("sfradonsparse vnmo=auto vout=v.rsf result=signal < in.rsf > out.rsf")
    assert min(db(a, one[1]) for a, one in zip(read("out.rsf"), staggered, strict=True)) > 24
    Path("exact.txt").write_text(rows(TIMES, SPEEDS))
    shell("sfradonsparse vnmo=exact.txt refine=0 vout=v.rsf result=signal < in.rsf > out.rsf")
    shell("sfnmo half=n velocity=v.rsf datapath=./ < out.rsf > flat.rsf")
    peaks = abs(read("flat.rsf")[:, :, 325:350]).argmax(axis=2)
    assert np.ptp(peaks) <= 1


def test_a_path_prefers_a_weak_event_to_a_strong_one_that_is_slower():
    u = np.arange(60)
    slow, fast = (np.exp(-(((u - at) / 4) ** 2)) for at in (15, 40))
    assert cost_of((1.5 * slow + fast)[None]).argmin() == 40
    assert cost_of(1.5 * slow[None]).argmin() == 15
