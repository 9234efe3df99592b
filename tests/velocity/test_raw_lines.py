"""vnmo= and neighbours=: a raw line and its velocities in, primaries out."""

from pathlib import Path

import numpy as np
import pytest

import rsfradon
from rsfradon_synthetic import earth, marine_line
from rsfradon_synthetic.experiments import raw_gathers
from support import (
    DT,
    decibels,
    error,
    needs_madagascar,
    needs_mpi,
    noise,
    read,
    read_segy,
    records,
    refusal,
    ricker,
    shell,
    write,
    write_segy,
)

X, TIME = np.arange(100.0, 2401, 100), DT * np.arange(600)
METHODS = [rsfradon.radonaa, rsfradon.steer, rsfradon.radonsparse]


def raw(velocity=2500.0, x=X):
    """A gather, and its primaries."""

    def event(t0, speed):
        return ricker(TIME - np.hypot(t0, x[:, None] / speed), 20)

    primaries = sum(event(t0, velocity) for t0 in (0.5, 1.2, 1.6)) + 0.002 * noise(len(x), 600)
    multiples = event(1.4, 0.75 * velocity) - event(1.7, 0.72 * velocity)
    return (primaries + multiples).astype("f4"), primaries


@pytest.mark.parametrize(("method", "floor"), [*zip(METHODS, (9, 20, 25), strict=True)])
def test_raw_gathers_need_only_their_velocities(method, floor):
    data, primaries = raw()
    signal = method(data, DT, offset=X, vnmo=2500, result="signal")
    assert decibels(signal, primaries) > floor
    assert error(signal + method(data, DT, offset=X, vnmo=2500, result="noise"), data) < 1e-6


@pytest.mark.parametrize("stretch", [0.03, 0.3])
def test_the_data_beyond_the_stretch_limit_stay_as_they_are(stretch):
    data, _ = raw()
    signal = rsfradon.steer(data, DT, offset=X, vnmo=2500, stretch=stretch, result="signal")
    limit = X[:, None] / 2500 / np.sqrt(1 - (1 + stretch) ** -2)
    assert np.array_equal(signal[limit - 3 * DT > TIME], data[limit - 3 * DT > TIME])
    assert not np.array_equal(signal, data)


def test_half_offsets_and_panels_and_fits():
    data, _ = raw()
    write("in.rsf", data)
    write("half.rsf", data, o2=50, d2=50)
    shell("sfsteer vnmo=2500 result=signal < in.rsf > a.rsf")
    shell("sfsteer vnmo=2500 half=y result=signal < half.rsf > b.rsf")
    assert error(read("b.rsf"), read("a.rsf")) < 1e-3
    shell("sfsteer vnmo=2500 < in.rsf > panel.rsf; sfsteer adj=n < panel.rsf > back.rsf")
    assert decibels(read("back.rsf")[:, 330:], data[:, 330:]) > 18
    assert decibels(rsfradon.steer(data, DT, offset=X, vnmo=2500, result="fit"), data) > 20


def test_picks_by_cdp_are_interpolated_along_the_line():
    data, primaries = np.concatenate([raw(v) for v in (2300, 2500, 2700)], axis=1)
    write_segy(
        "in.sgy", data.astype("f4"), {"cdp": np.repeat([10, 11, 12], 24), "offset": np.tile(X, 3)}
    )
    Path("v.txt").write_text("cdp time velocity\n10 0 2300\n10 2 2300\n12 0 2700\n12 2 2700\n")
    shell("sfradonsparse --input=in.sgy --output=out.sgy vnmo=v.txt result=signal")
    assert decibels(read_segy("out.sgy")[0], primaries) > 22


@needs_madagascar
def test_velocities_come_as_sfnmo_takes_them():
    data, primaries = np.stack([raw(v) for v in (2300, 2700)], axis=1)
    write("in.rsf", data)
    shell("sfmath n1=600 d1=0.004 n2=2 o2=2300 d2=400 output=x2 datapath=./ > v.rsf")
    shell("sfradonsparse vnmo=v.rsf result=signal < in.rsf > out.rsf")
    assert decibels(read("out.rsf"), primaries) > 22


def test_velocities_in_another_unit_are_refused():
    write("in.rsf", raw()[0])
    assert "m/s with m" in refusal("sfsteer vnmo=2.5 result=signal < in.rsf > out.rsf")


def test_a_chosen_axis_is_told_in_seconds():
    write("in.rsf", raw()[0])
    said = shell("sfsteer vnmo=2500 result=signal verb=y < in.rsf > out.rsf").stderr
    assert "s at the far offset" in said and "e-0" not in said


@pytest.mark.long
def test_raw_marine_gathers_do_as_well_as_corrected_ones_or_are_told_apart(caplog):
    gather = earth.make("deep", 2)
    score, kept = raw_gathers.figures(gather, True, vnmo=gather.velocity, **raw_gathers.PARABOLAS)
    assert score > raw_gathers.figures(gather, False, **raw_gathers.PARABOLAS)[0] - 1.5
    assert kept > 40 and not caplog.text
    raw_gathers.figures(gather, True, **raw_gathers.PARABOLAS)
    assert ["seem uncorrected" in text for text in caplog.messages] == [True]


@pytest.mark.long
def test_neighbours_help_a_line_of_low_fold_and_so_does_the_chosen_axis():
    line = marine_line.make("fold15").part(np.s_[40:60])
    given = {"x0": marine_line.FAR, "pcut": marine_line.PCUT, **marine_line.P_AXIS}

    def scores(**more):
        common = {"offset": line.offsets, "parab": True, "result": "signal"}
        return np.array(
            marine_line.scores(rsfradon.radonsparse(line.data, DT, **common, **more), line)
        )

    plain = scores(**given)
    assert (scores(neighbours=4, **given) > plain + np.array([2, 0, 0])).all()
    assert scores(pcut="auto")[0] > plain[0] - 0.5


@pytest.mark.long
def test_diffracted_multiples_are_mostly_removed():
    line = marine_line.make("rugged").part(np.s_[3::9])
    given = {"offset": line.offsets, "parab": True, "pcut": "auto", "result": "signal"}
    assert marine_line.scores(rsfradon.radonsparse(line.data, DT, **given), line)[0] > 5.3


def noisy_line(cdps):
    offsets = [X[i % 2 :: 2] for i in range(len(cdps))]
    data = np.concatenate(
        [raw(x=x)[0] + 0.1 * noise(12, 600, seed=i) for i, x in enumerate(offsets)]
    )
    return records(data, {"cdp": np.repeat(cdps, 12), "offset": np.hstack(offsets)})


JOB = "sfsteer vnmo=2500 x0=2400 np=61 p0=-0.1 dp=0.01 pcut=0.05 result=signal"


def test_a_gap_in_the_numbering_ends_a_neighbourhood():
    line = noisy_line([1, 2, 3, 4, 20, 21, 22, 23])
    for name, part in {"whole": line, "first": line[:48], "second": line[48:]}.items():
        part.tofile(f"{name}.su")
        shell(f"{JOB} neighbours=2 --input={name}.su --output={name}")
    shell(f"{JOB} --input=whole.su --output=alone")
    whole, first, second, alone = (
        np.fromfile(name, line.dtype)["data"] for name in ("whole", "first", "second", "alone")
    )
    assert error(whole, np.concatenate([first, second])) < 1e-4 < error(whole, alone)


@needs_mpi
@pytest.mark.long
def test_pipes_ranks_and_resuming_see_the_same_neighbours():
    noisy_line(np.arange(1, 25)).tofile("in.su")
    command = f"{JOB} neighbours=2"
    shell(f"cat in.su | OMP_NUM_THREADS=1 {command} > serial")
    shell(f"{command} --input=in.su --output=workers")
    shell(f"mpiexec -n 3 {command} --input=in.su --output=ranks")
    refusal(f"ulimit -f 400; {command} --input=in.su --output=resumed")
    assert "are left" in shell(f"{command} --input=in.su --output=resumed resume=y").stderr
    assert len({Path(name).read_bytes() for name in ("serial", "workers", "ranks", "resumed")}) == 1
