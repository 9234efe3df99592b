"""The library takes a file to a file, in Python's own words."""

import inspect
import pickle
import re
import tracemalloc
from dataclasses import replace
from itertools import islice
from pathlib import Path

import numpy as np
import pytest

import rsfradon
from cases.folder import line, rows
from rsfradon import RadonError, demultiple, read_gathers, write_gathers
from rsfradon_synthetic.hyperbolas import SPEEDS, TIMES, X, db, raw_gather
from support import DT, decibels, error, noise, read_segy, records, shell, write, write_segy

PICKS = np.column_stack([TIMES, SPEEDS])
BY_CDP = {"cdp": np.repeat([1, 41], 3), "time": [*TIMES] * 2, "velocity": [*0.7 * SPEEDS, *SPEEDS]}


@pytest.fixture
def segy():
    """Three gathers of varying fold, with a dead trace and an auxiliary one that hold samples."""
    data, _, words = line(
        [(X[:n], *(one[:n] for one in raw_gather())) for n in (39, 30, 35)], [41, 42, 43]
    )
    words["trid"] = np.ones(len(data), int)
    words["trid"][[5, 50]] = 2, 6
    write_segy("in.sgy", data.astype("f4"), words)
    Path("v.txt").write_text(rows(TIMES, SPEEDS))


def test_three_lines_give_what_the_program_gives(segy):
    result = demultiple(read_gathers("in.sgy"), velocity="v.txt")
    write_gathers("ours.sgy", result.signal), write_gathers("our-noise.sgy", result.noise)
    shell("sfradonsparse vnmo=v.txt result=signal noise=noise.sgy < in.sgy > theirs.sgy")
    for ours, theirs in (("ours.sgy", "theirs.sgy"), ("our-noise.sgy", "noise.sgy")):
        assert error(read_segy(ours)[0], read_segy(theirs)[0]) < 1e-4
        assert read_segy(ours)[1] == read_segy("in.sgy")[1]
    assert Path("ours.sgy").read_bytes()[:3600] == Path("in.sgy").read_bytes()[:3600]
    assert list(result.report["cdp"]) == [41, 42, 43] and result.stacks.shape == (3, 3, 600)
    assert re.fullmatch(
        r"Demultiple\(gathers: 3 of varying fold, energy removed: \d\d%.*", repr(result)
    )


@pytest.mark.parametrize("name", ["a.sgy", "a.su", "a.rsf"])
def test_gathers_go_from_any_format_to_any_other(segy, name):
    given = pickle.loads(pickle.dumps(list(read_gathers("in.sgy"))))
    write_gathers(name, given)
    back = list(read_gathers(name, tfile="a-headers.rsf" if name == "a.rsf" else None))
    write_gathers("b.sgy", back)
    assert np.array_equal(read_segy("b.sgy")[0], read_segy("in.sgy")[0])
    assert all(
        np.array_equal(a.headers["sx"], b.headers["sx"]) for a, b in zip(given, back, strict=True)
    )
    if name == "a.sgy":
        assert Path(name).read_bytes() == Path("in.sgy").read_bytes()


def test_a_cube_stays_a_cube_and_changes_reach_the_headers():
    write("in.rsf", noise(3, 39, 50), d2=50, o3=7, d3=2)
    write_gathers("out.rsf", read_gathers("in.rsf"))
    assert [one.key for one in read_gathers("out.rsf")] == [{"cdp": c} for c in (7, 9, 11)]
    one = next(read_gathers("out.rsf"))
    write_gathers("a.su", replace(one, samples=one.samples[:, 10:], t0=0.04, offsets=2 * X))
    back = next(read_gathers("a.su"))
    assert (back.t0, back.key, back.samples.shape) == (0.04, {"cdp": 7}, (39, 40))
    assert np.array_equal(back.offsets, 2 * X)


def test_a_failed_write_loses_nothing(segy):
    given, before = list(read_gathers("in.sgy")), Path("in.sgy").read_bytes()
    with pytest.raises(RadonError, match="gather 2 differs"):
        write_gathers("in.sgy", [given[0], replace(given[1], dt=0.002)])
    assert Path("in.sgy").read_bytes() == before and not list(Path().glob("*.partial"))


def primaries(path):
    gathers = read_gathers(path)
    while part := list(islice(gathers, 8)):
        yield from demultiple(part, method="least_squares").signal


@pytest.mark.long
def test_a_long_line_goes_through_in_bounded_memory(monkeypatch):
    monkeypatch.setenv("OMP_NUM_THREADS", "1")
    peaks = []
    for count in (8, 48, 192):
        headers = {"cdp": np.repeat(np.arange(count), 10), "offset": np.tile(X[::4], count)}
        records(noise(10 * count, 300), headers).tofile("in.su")
        tracemalloc.start()
        write_gathers("out.su", primaries("in.su"))
        peaks.append(tracemalloc.get_traced_memory()[1])
        tracemalloc.stop()
    assert Path("out.su").stat().st_size == Path("in.su").stat().st_size
    assert peaks[2] - peaks[1] < Path("in.su").stat().st_size / 3


def test_picks_by_cdp_need_keys():
    data, wanted = raw_gather()
    assert db(demultiple(data, DT, X, BY_CDP, "steer", keys=[41]).signal, wanted) > 22
    with pytest.raises(RadonError, match="keys"):
        demultiple(data, DT, X, BY_CDP)


def test_the_result_holds_the_cut_and_on_request_the_panel():
    data = raw_gather()[0]
    result = demultiple(data, DT, X, PICKS, "steer", pcut=0.05, panel=True, seafloor=0.6, trim=0)
    assert result.cut == pytest.approx(np.full(600, 0.05)) and result.report["seafloor"] == 0.6
    assert result.panel.inverse().shape == data.shape
    assert demultiple(data, DT, X, PICKS, "steer").panel is None


def test_a_panel_gives_its_operator_on_an_axis_that_holds_its_events():
    data = raw_gather()[0]
    panel = rsfradon.transform(data, DT, X, method="steer", tpad=0.1)
    assert (
        error((panel.operator @ panel.values.ravel()).reshape(data.shape), panel.inverse()) < 1e-4
    )
    assert panel.p[-1] > 1 / 1600 and panel.p[0] > -panel.p[-1] / 4


def test_gathers_of_varying_fold_are_filled_and_guided(segy):
    given = list(read_gathers("in.sgy"))
    filled = rsfradon.interpolate(given, velocity=PICKS)
    assert (
        decibels(filled[0].samples[5], raw_gather()[0][5]) > 15
        and filled[0].headers["trid"][5] == 1
    )
    arrays, offsets = [one.samples for one in given], [one.offsets for one in given]
    assert np.array_equal(
        rsfradon.interpolate(arrays, DT, offsets, velocity=PICKS)[0], filled[0].samples
    )
    write_gathers("new.sgy", rsfradon.interpolate(given[2], new_offsets=[125, 175], method="steer"))
    assert list(next(read_gathers("new.sgy")).offsets) == [125, 175]
    write_gathers("guide.sgy", demultiple(given, velocity=PICKS, method="steer").noise)
    guided = demultiple(arrays, DT, offsets, PICKS, "steer", guide="guide.sgy")
    assert db(guided.signal[2], raw_gather()[1][:35]) > 20


def test_messages_name_only_what_the_caller_has(caplog):
    data, said = raw_gather()[0], []
    for wrong in ({"offsets": X[:5]}, {"dt": -1}, {"velocity": 2.5}, {"velocity": [1500, 2000]}):
        with pytest.raises(RadonError) as caught:
            demultiple(**{"gathers": data, "dt": DT, "offsets": X} | wrong)
        said.append(str(caught.value))
    demultiple(data, DT, X, PICKS * [1, 1.09], "steer")
    demultiple(raw_gather(factor=1.5)[0], DT, X, "auto", "steer")
    assert len(caplog.messages) == 2
    named = set(re.findall(r"(\w+)=", " ".join(said + caplog.messages)))
    assert "velocity" in named and named <= set(inspect.signature(demultiple).parameters)
    assert len(str(inspect.signature(demultiple))) < 900
