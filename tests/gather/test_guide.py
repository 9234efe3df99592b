"""guide=: a model of the multiples helps where it is good, and costs nothing where it is not."""

import numpy as np
import pytest

import rsfradon
from cases.folder import JOB as RAW_JOB
from cases.folder import Folder
from cases.folder import line as raw_line
from rsfradon.gather.guide import _share_that_lowers
from rsfradon_synthetic import hyperbolas
from rsfradon_synthetic.experiments import guide as srme
from rsfradon_synthetic.hyperbolas import DT, X, db, hyperbola
from support import needs_mpi, noise

VELOCITY = np.interp(DT * np.arange(600), hyperbolas.TIMES, hyperbolas.SPEEDS)


def scene():
    """A raw gather with two multiples that are as fast as primaries, its primaries, and a guide."""
    data, wanted = hyperbolas.raw_gather()
    data = data + sum(
        size * hyperbola(X, time, np.interp(time, hyperbolas.TIMES, hyperbolas.SPEEDS))
        for time, size in ((1.48, 0.5), (1.75, -0.4))
    )
    # The guide is late, has another wavelet, and grows too strong with time.
    guide = np.roll(np.gradient(data - wanted, axis=1), 2, axis=1) * (1 + np.arange(600) / 300)
    return data, wanted, guide


def demultiple(data, guide=None, method=rsfradon.radonsparse, **more):
    return method(data, DT, offset=X, vnmo=VELOCITY, guide=guide, result="signal", **more)


@pytest.mark.parametrize("method", [rsfradon.radonaa, rsfradon.steer, rsfradon.radonsparse])
@pytest.mark.parametrize("gain", [1e-8, 1e8])
def test_a_guide_of_any_scale_removes_what_moveout_cannot(method, gain):
    data, wanted, guide = scene()
    signal = demultiple(data, gain * guide, method)
    assert db(signal, wanted) > db(demultiple(data, None, method), wanted) + 6
    assert db(signal[:, :280], wanted[:, :280]) > 40


@pytest.mark.parametrize("kind", ["noise", "zeros", "the data", "the primaries", "reversed"])
def test_a_useless_guide_costs_nothing_and_is_named(kind, caplog):
    data, wanted = hyperbolas.raw_gather()
    guides = {"noise": noise(*data.shape), "zeros": 0 * data, "the data": data}
    guides |= {"the primaries": wanted, "reversed": (data - wanted)[::-1]}
    assert db(demultiple(data, guides[kind]), wanted) > db(demultiple(data), wanted) - 0.5
    assert "guide" in caplog.text


def test_the_start_time_holds_for_the_guide_too():
    data, _, guide = scene()
    assert db(demultiple(data, guide, tstart=1.6)[:, :390], data[:, :390]) > 80


@pytest.mark.parametrize(
    "way",
    [
        "{} --input=in.su --output=out.su",
        "cat in.su | {} > out.su",
        pytest.param("mpiexec -n 2 {} --input=in.su --output=out.su", marks=needs_mpi),
    ],
)
def test_each_gather_gets_its_own_traces_of_the_guide(way):
    (data, wanted, guide), folder = scene(), Folder(".")
    parts = [(X[i:], (-1) ** i * data[i:], (-1) ** i * wanted[i:]) for i in range(3)]
    data, wanted, words = raw_line(parts)
    folder.write("guide.su", np.vstack([guide[i:] for i in range(3)]), **words)
    assert db(folder.run(way.format(f"{RAW_JOB} guide=guide.su"), data, **words), wanted) > 15


@pytest.mark.parametrize(
    ("part", "words", "cause"),
    [
        (np.s_[1:], {"offset": X[1:]}, "38 traces"),
        (np.s_[:, 1:], {}, "599 samples"),
        (np.s_[:], {"offset": X[::-1]}, "offset=2000"),
        (np.s_[:], {"cdp": 2}, "cdp=2"),
        (np.s_[:], {"dt": 2000}, "sampled at"),
    ],
)
def test_a_guide_with_other_traces_is_refused(part, words, cause):
    (data, _, guide), folder = scene(), Folder(".")
    folder.write("guide.su", guide[part], **{"offset": X} | words)
    folder.run(f"{RAW_JOB} guide=guide.su", data)
    assert folder.status and cause in folder.said


@pytest.mark.long
def test_srme_lifts_the_rugged_line():
    line, guide = srme.three_gathers("rugged", 0)
    assert srme.demultiple(line, guide)[0] > max(srme.demultiple(line, None)[0] + 6, 12)


def test_corrected_primaries_above_the_guides_first_event_stay():
    x, (data, wanted) = X[:20], hyperbolas.raw_gather(X[:20])
    job = {"offset": x, "parab": True, "x0": x[-1], "pcut": 0.02, "protect": False}
    signal = rsfradon.radonsparse(data, DT, guide=data - wanted, result="signal", **job)
    plain = rsfradon.radonsparse(data, DT, result="signal", **job)
    assert db(signal[:, :260], data[:, :260]) > db(plain[:, :260], data[:, :260]) + 6


def test_dead_traces_of_the_guide_keep_the_plain_result():
    data, wanted = hyperbolas.raw_gather()
    signal = demultiple(data, (data - wanted) * (X[:, None] < 1550))
    assert db(signal[-3:], wanted[-3:]) > db(demultiple(data)[-3:], wanted[-3:]) - 3


@pytest.mark.parametrize(("held", "share"), [(-1, 0), (0.3, 0.3), (2, 1)])
def test_a_step_is_taken_as_far_as_it_lowers_the_energy(held, share):
    step = noise(30, 300)
    assert _share_that_lowers(held * step, step, 10) == pytest.approx(share, abs=1e-3)
