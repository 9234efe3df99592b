"""Whatever `write_gathers` accepts comes back, and a file holds what its name says."""

from dataclasses import replace
from pathlib import Path

import numpy as np
import pytest

import rsfradon
from support import DT, noise, records, refusal, shell, write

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
    return [
        rsfradon.RecordedGather(
            rng.standard_normal((12, 40)).astype("f4"), dt, x, {}, t0, {"cdp": key}
        )
        for key in keys
    ]


@pytest.mark.parametrize("name", ["a.rsf", "a.su", "a.sgy"])
def test_gathers_come_back_whole_or_are_refused(name):
    accepted = 0
    for seed in range(60):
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
    assert 10 < accepted < 60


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
