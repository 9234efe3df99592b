"""Whatever `write_gathers` accepts comes back, and a file holds what its name says."""

from dataclasses import replace
from pathlib import Path

import numpy as np
import pytest

import rsfradon
from rsfradon.api.origin import Origin
from rsfradon.formats.cards import picks_in
from support import DT, header, noise, read, read_segy, records, refusal, shell, write

X = 100.0 * np.arange(1, 13)
HEADERS = {"cdp": np.ones(12, int), "offset": X}
JOB = "sfradonaa parab=y x0=1200 pcut=0.05 result=signal"


def some_gathers(rng):
    """Return gathers of which each property is, by chance, one that trace headers cannot hold."""

    def pick(usual, *odd):
        return usual if rng.random() < 0.7 else odd[rng.integers(len(odd))]

    x = pick(X, X / 1000, X + 0.5, np.cumsum(rng.integers(1, 90, 12)).astype(float))
    keys = pick([5, 6, 7], [0, 1, 2], [3, 4, 9], [0.5, 0.75, 1.0])
    dt, t0 = pick(DT, 62.5e-6, 0.1), pick(0.0, 0.2, 0.0005)
    headers = pick({}, {"trid": np.where(rng.random(12) < 0.3, 2, 1)})
    origin = Origin(
        offset_unit=pick("m", "ft", "km"), time_axis=pick(("Time", "s"), ("Depth", "m"))
    )
    live = (headers.get("trid", np.ones(12)) == 1)[:, None]
    return [
        rsfradon.RecordedGather(
            live * rng.standard_normal((12, 40)).astype("f4"),
            *(dt, x, headers, t0, {"cdp": key}),
            origin=origin,
        )
        for key in keys
    ]


@pytest.mark.parametrize("name", ["a.rsf", "a.su", "a.sgy"])
def test_gathers_come_back_whole_or_are_refused(name):
    accepted = 0
    for seed in range(120):
        gathers = some_gathers(np.random.default_rng(seed))
        try:
            rsfradon.write_gathers(name, gathers)
        except rsfradon.RadonError as error:
            assert "trace header" in str(error)
            continue
        accepted += 1
        for given, back in zip(gathers, rsfradon.read_gathers(name), strict=True):
            assert np.array_equal(given.samples, back.samples)
            assert np.allclose(given.offsets, back.offsets, 1e-6)
            assert np.allclose([given.dt, given.t0], [back.dt, back.t0], 1e-6, 1e-9)
            assert np.allclose(list(given.key.values()), list(back.key.values()))
            assert np.all(given.headers.get("trid", 1) == back.headers.get("trid", 1))
            assert given.origin.time_axis == back.origin.time_axis
            # SU has no place for a unit.
            assert back.origin.offset_unit == (None if name == "a.su" else given.origin.offset_unit)
    assert 10 < accepted < 120


def test_new_segy_counts_its_traces_and_has_lengths_that_read_as_signed():
    gathers = [rsfradon.RecordedGather(noise(12, 40), DT, X)] * 2
    rsfradon.write_gathers("a.sgy", gathers)
    last = read_segy("a.sgy")[1][-1]
    assert (last[1], last[5], last[25]) == (24, 24, 12)
    assert Path("a.sgy").read_bytes()[3212:3214] == b"\0\x0c"
    with pytest.raises(rsfradon.RadonError, match="cannot hold"):
        rsfradon.write_gathers("a.sgy", replace(gathers[0], dt=0.04))


def test_a_staggered_cube_is_read_at_its_own_offsets():
    write("in.rsf", noise(48, 40).reshape(4, 12, 40), o2=100, d2=100, CDPtype=2)
    assert [one.offsets[0] for one in rsfradon.read_gathers("in.rsf")] == [100, 150, 100, 150]


def test_an_auxiliary_trace_follows_a_window():
    data = noise(12, 40).astype("f4")
    records(data, HEADERS | {"trid": [6] + [1] * 11}).tofile("in.su")
    one = next(rsfradon.read_gathers("in.su"))
    rsfradon.write_gathers("out.su", replace(one, samples=one.samples[:, 10:], t0=10 * DT))
    assert np.array_equal(np.fromfile("out.su", "f4")[60:90], data[0, 10:])


def test_a_renamed_file_keeps_its_samples():
    gather = rsfradon.RecordedGather(np.ones((12, 40)), DT, X)
    rsfradon.write_gathers("q.rsf", gather)
    Path("q.rsf").rename("old.rsf")
    rsfradon.write_gathers("q.rsf", replace(gather, samples=2 * gather.samples))
    assert [next(rsfradon.read_gathers(one)).samples.max() for one in ("old.rsf", "q.rsf")] == [
        1,
        2,
    ]


def test_a_side_output_takes_the_format_of_its_name():
    records(noise(12, 200).astype("f4"), HEADERS).tofile("in.su")
    shell(f"{JOB} noise=a.su < in.su > /dev/null && {JOB} noise=a.sgy < in.su > /dev/null")
    assert Path("a.sgy").stat().st_size == Path("a.su").stat().st_size + 3600
    su, segy = (next(rsfradon.read_gathers(name)) for name in ("a.su", "a.sgy"))
    assert np.array_equal(su.samples, segy.samples) and np.array_equal(segy.offsets, X)


def test_ieee_samples_under_the_code_for_ibm_are_refused_until_they_are_named():
    data = 300 * noise(12, 600).astype("f4")
    rsfradon.write_gathers("in.sgy", rsfradon.RecordedGather(data, DT, X))
    with Path("in.sgy").open("r+b") as file:
        file.seek(3224)
        file.write(b"\0\1")
    assert "format=5" in refusal(f"{JOB} < in.sgy > out.sgy")
    assert np.array_equal(next(rsfradon.read_gathers("in.sgy", format=5)).samples, data)


def test_gathers_that_share_a_key_are_refused_until_a_key_is_given():
    records(noise(48, 100).astype("f4"), {"cdp": 0, "offset": np.tile(X, 4)}).tofile("in.su")
    assert "key=" in refusal(f"{JOB} < in.su > out.su")
    shell(f"{JOB} key=cdp < in.su > out.su")


@pytest.mark.parametrize("how", ["< in.su sfradonaa", "cat in.su | sfradonaa"])
def test_outputs_that_are_named_rsf_are_rsf(how):
    headers = {"cdp": np.repeat([4, 5], 12), "offset": np.tile(X, 2)}
    records(noise(24, 200), headers).tofile("in.su")
    shell(f"{JOB} noise=n.su stack=s.su < in.su > out.su")
    shell(f"{JOB.replace('sfradonaa', how)} noise=n.rsf stack=s.rsf --output=out.rsf")
    for name, shape in {"n": (24, 200), "out": (24, 200), "s": (2, 3, 200)}.items():
        traces = np.fromfile(f"{name}.su", "f4").reshape(-1, 260)[:, 60:].reshape(shape)
        expected = traces.swapaxes(0, 1) if name == "s" else traces
        assert np.allclose(read(f"{name}.rsf"), expected, atol=1e-5)
    assert float(header("n.rsf")["d1"]) == DT
    assert "only be SU" in refusal("sfradonaa < in.su --output=panel.rsf")


def test_outputs_of_a_cube_may_be_segy_or_su():
    write("in.rsf", noise(2, 12, 200), o1=0.1, o3=7, d3=1)
    shell(f"{JOB} noise=n.rsf stack=s.rsf < in.rsf > out.rsf")
    shell(f"{JOB} noise=n.su stack=s.sgy --input=in.rsf --output=out.sgy")
    for name in ("n.su", "out.sgy"):
        last = list(rsfradon.read_gathers(name))[1]
        assert (last.key, last.t0, last.dt) == ({"cdp": 8}, 0.1, DT) and (last.offsets == X).all()
        assert np.array_equal(last.samples, read(Path(name).with_suffix(".rsf"))[1])
    assert np.array_equal(read_segy("s.sgy")[0][3:], read("s.rsf")[:, 1])
    shell(f"{JOB} result=filled nx=5 ox=100 dx=50 < in.rsf --output=new.su")
    assert list(next(rsfradon.read_gathers("new.su")).offsets) == [100, 150, 200, 250, 300]
    assert "whole numbers" in refusal(f"{JOB} o1=0.0005 < in.rsf --output=out.su")


def test_lists_for_sunmo_need_whole_cdps():
    write("in.rsf", noise(2, 12, 200), o3=0, d3=0.0125, CDPtype=1)
    assert ".txt" in refusal("sfradonaa vnmo=2000 vout=x.par result=signal < in.rsf > out.rsf")


def test_cards_may_have_coordinates_after_the_cdp():
    picks = picks_in("HANDVEL 101 5000.5 7000\n0 1500 2000 2400\n", "v.txt")
    assert {name: list(one) for name, one in picks.items()} == {
        "cdp": [101, 101],
        "time": [0, 2000],
        "velocity": [1500, 2400],
    }
