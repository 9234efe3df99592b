"""result=filled and adj=n: what was recorded stays, and new traces have true headers."""

from pathlib import Path

import numpy as np
import pytest
import segyio

import rsfradon
from cases.folder import Folder
from rsfradon_synthetic import hyperbolas
from rsfradon_synthetic.experiments import filling
from rsfradon_synthetic.hyperbolas import X, db
from support import (
    AXIS,
    DT,
    WORDS,
    decibels,
    events,
    header,
    needs_mpi,
    noise,
    read,
    read_segy,
    shell,
    write,
    write_segy,
)

GRID = 50.0 * np.arange(41)
PAIRS = [(0.2, 0), (0.3, 0.12), (0.55, 0.04)]
WHOLE = events(PAIRS, GRID).astype("f4") + 1e-4 * noise(41, 200)
NEW = "result=filled nx=41 ox=0 dx=50"


def thinned(seed):
    """The rows that a gather has: about half, and always the last."""
    return np.append(np.sort(np.random.default_rng(seed).permutation(40)[: 20 + seed]), 40)


def thin_segy(code=5):
    rows = np.hstack([thinned(seed) for seed in range(3)])
    cdp = np.repeat([5, 6, 7], [21, 22, 23])
    middle, half = 10_000 * cdp, 5 * GRID[rows]
    places = {"sx": middle - 0.6 * half, "gx": middle + 0.6 * half, "scalco": 0 * cdp - 10}
    places |= {"sy": 70_000 - 0.8 * half, "gy": 70_000 + 0.8 * half}
    write_segy("in.sgy", WHOLE[rows], {"cdp": cdp, "offset": GRID[rows]} | places, code)
    return rows + 41 * (cdp - 5)


def columns(headers, *names):
    return [np.array([one[getattr(segyio.su, name)] for one in headers]) for name in names]


def assert_true_places(headers):
    cdp, offset, sx, sy, gx, gy, tracl = columns(
        headers, *["cdp", "offset", "sx", "sy", "gx", "gy", "tracl"]
    )
    assert np.array_equal(cdp, np.repeat([5, 6, 7], 41))
    assert np.array_equal(offset, np.tile(GRID, 3))
    assert np.array_equal(tracl, np.arange(123) + 1)
    errors = sx + gx - 20_000 * cdp, sy + gy - 140_000, gx - sx - 6 * offset, gy - sy - 8 * offset
    assert abs(np.array(errors)).max() <= 2


@pytest.mark.parametrize(
    ("way", "code"),
    [
        ("{} --input=in.sgy --output=out.sgy", 1),
        ("cat in.sgy | {} | cat > out.sgy", 5),
        pytest.param("mpiexec -n 2 {} --input=in.sgy --output=out.sgy", 5, marks=needs_mpi),
    ],
)
@pytest.mark.parametrize(
    ("program", "least"), [("sfradonaa", 10), ("sfsteer", 20), ("sfradonsparse neighbours=1", 25)]
)
def test_a_segy_line_is_regularized(program, least, way, code):
    recorded = thin_segy(code)
    shell(way.format(f"{program} {WORDS} {NEW}"))
    samples, headers = read_segy("out.sgy")
    is_made = ~np.isin(np.arange(123), recorded)
    assert np.array_equal(samples[recorded], read_segy("in.sgy")[0])
    assert decibels(samples[is_made], np.tile(WHOLE, (3, 1))[is_made]) > least
    assert np.array_equal(columns(headers, "nvs")[0] == -1, is_made)
    assert_true_places(headers)


def test_regularizing_resumes():
    thin_segy()
    job = f"sfsteer {WORDS} {NEW} --input=in.sgy --output=out.sgy"
    shell(job)
    wanted = read_segy("out.sgy")
    assert shell(f"rm out.sgy; ulimit -f 90; {job}", check=False).returncode
    assert Path("out.sgy.partial").exists()
    shell(f"{job} resume=y")
    samples, headers = read_segy("out.sgy")
    assert headers == wanted[1] and np.allclose(samples, wanted[0], atol=1e-4)


def test_traces_from_a_panel_have_true_places():
    thin_segy()
    shell(f"sfsteer {WORDS} < in.sgy | sfsteer adj=n nx=41 ox=0 dx=50 > out.sgy")
    assert_true_places(read_segy("out.sgy")[1])


def test_each_panel_goes_back_to_its_own_set_of_offsets():
    thin_segy()
    write("x.rsf", sets := 100.0 * np.arange(4) + np.array([[0], [10], [20]]))
    shell(f"sfsteer {WORDS} < in.sgy | sfsteer adj=n offset=x.rsf > out.sgy")
    assert np.array_equal(columns(read_segy("out.sgy")[1], "offset")[0], sets.ravel())


def test_a_cube_and_an_array_get_the_new_offsets():
    write("in.rsf", WHOLE[2::2])
    shell(f"sfradonsparse {WORDS} {NEW} < in.rsf > out.rsf")
    job = AXIS | {"result": "filled", "nx": 41, "ox": 0, "dx": 50}
    assert [float(header("out.rsf")[key]) for key in ("n2", "o2", "d2")] == [41, 0, 50]
    for one in read("out.rsf"), rsfradon.radonsparse(WHOLE[2::2], DT, offset=GRID[2::2], **job):
        assert np.array_equal(one[2::2], WHOLE[2::2]) and decibels(one[1::2], WHOLE[1::2]) > 25


@pytest.mark.parametrize("gain", [0.1, 1000])
def test_wide_angles_are_filled_too(gain):
    data, is_dead = gain * hyperbolas.raw_gather()[0], np.isin(np.arange(len(X)), (30, 33, 36))
    job = "sfradonsparse vnmo=v.txt result=filled"
    filled = Folder(".").run(job, data * ~is_dead[:, None], trid=1 + is_dead)
    sea_floor = np.ix_(is_dead, np.arange(250, 370))
    assert db(filled[sea_floor], data[sea_floor]) > 12


def test_new_offsets_are_not_ignored_in_silence():
    write("in.rsf", WHOLE[2::2])
    said = shell(f"sfsteer {WORDS} result=fit nx=41 dx=50 < in.rsf > out.rsf", check=False).stderr
    assert "result=filled" in said


@pytest.mark.long
@pytest.mark.parametrize("name", filling.MISSING)
def test_filling_leads_linear_interpolation_on_the_streamer_line(name):
    case = filling.make(name, 0)
    assert all(np.subtract(filling.ours(case), filling.linear(case)) > 3)


def test_new_traces_are_muted_as_those_beside_them():
    tops = 60 + np.arange(41)
    is_live = np.arange(200) >= tops[:, None]
    filled = rsfradon.interpolate((WHOLE * is_live)[::2], DT, GRID[::2], new_offsets=GRID)
    assert np.array_equal(filled != 0, is_live)
