"""follow=: each gather starts from the last, whoever solves it, and only where that helps."""

from pathlib import Path

import numpy as np
import pytest

import rsfradon
from rsfradon.methods.sparse.inversion import SparseInversion
from rsfradon_synthetic.experiments import following
from support import AXIS, DT, WORDS, X, error, events, needs_mpi, noise, read, records, shell, write

JOB = f"sfradonsparse {WORDS} pcut=0.05 result=signal follow=4"
GIVEN = AXIS | {"offset": X, "pcut": 0.05, "result": "signal"}


def gentle_line(count):
    pairs = [(0.2, 0), (0.33, 0.12), (0.5, 0), (0.55, 0.15)]
    gathers = [events([(t + 2e-4 * i, p) for t, p in pairs]) for i in range(count)]
    return (gathers + 0.05 * noise(count, 20, 200)).astype("f4")


@pytest.fixture
def fresh_solves(monkeypatch):
    """A list that grows by one with each solve from nothing."""
    calls, afresh = [], SparseInversion.afresh
    monkeypatch.setenv("OMP_NUM_THREADS", "1")
    monkeypatch.setattr(SparseInversion, "afresh", lambda self: calls.append(1) or afresh(self))
    return calls


@pytest.mark.parametrize(
    ("more", "count"),
    [({}, 2), ({"follow": 4}, 3), ({"follow": 1}, 10), ({"result": "model"}, 10), ({"eps": 1}, 10)],
    ids=str,
)
def test_only_the_first_gather_of_a_run_is_solved_afresh(more, count, fresh_solves):
    rsfradon.radonsparse(gentle_line(10), DT, **GIVEN | more)
    assert len(fresh_solves) == count


@pytest.mark.parametrize("gain", [1e-3, 1e3])
def test_a_change_of_gain_is_followed(gain, fresh_solves):
    gains = np.array([1, 1, gain, gain], "f4")[:, None, None]
    scaled = rsfradon.radonsparse(gentle_line(4) * gains, DT, **GIVEN)
    assert len(fresh_solves) == 1
    assert error(scaled / gains, rsfradon.radonsparse(gentle_line(4), DT, **GIVEN)) < 1e-3


@pytest.mark.parametrize("stranger", ["other events", "noise", "zeros", "reversed"])
def test_a_gather_that_the_last_does_not_predict_gets_its_fresh_result(stranger):
    data = gentle_line(4)
    kinds = {"other events": np.roll(data[2], 17, axis=1), "noise": noise(20, 200, seed=5)}
    data[2] = (kinds | {"zeros": 0 * data[2], "reversed": -data[2]})[stranger]
    followed, afresh = (rsfradon.radonsparse(data, DT, follow=n, **GIVEN) for n in (8, 1))
    assert error(followed[2:], afresh[2:]) < 1e-5 < error(followed[1], afresh[1])


@pytest.mark.long
def test_workers_pipes_memory_and_select_change_nothing():
    data = gentle_line(11)
    records(
        data.reshape(-1, 200), {"cdp": np.repeat(5 + np.arange(11), 20), "offset": np.tile(X, 11)}
    ).tofile("in.su")

    def result(command, **variables):
        shell(f"{command} > out.su", **variables)
        return np.array([one.samples for one in rsfradon.read_gathers("out.su")])

    whole = result(f"{JOB} < in.su", OMP_NUM_THREADS="1")
    assert error(whole, rsfradon.radonsparse(data, DT, follow=4, **GIVEN)) < 1e-4
    for command in (f"{JOB} < in.su", f"cat in.su | {JOB}", f"{JOB} memsize=20 < in.su"):
        assert error(result(command), whole) < 1e-4
    for command in (f"{JOB} select=7:14:3 < in.su", f"cat in.su | {JOB} select=7:14:3"):
        assert error(result(command), whole[2:10:3]) < 1e-4


@needs_mpi
@pytest.mark.long
def test_ranks_that_start_within_a_run_change_nothing():
    write("in.rsf", gentle_line(7))
    shell(f"{JOB} < in.rsf > whole.rsf; mpiexec -n 3 {JOB} --input=in.rsf --output=out.rsf")
    assert error(read("out.rsf"), read("whole.rsf")) < 1e-4


def test_resuming_within_a_run_changes_nothing():
    write("in.rsf", gentle_line(8))
    command = f"{JOB} --input=in.rsf --output=out.rsf"
    # The limit on a file's size stops the run in its seventh gather.
    assert shell(f"ulimit -f 100; {command}", check=False, OMP_NUM_THREADS="1").returncode
    assert "2 of 8" in shell(f"{command} resume=y; {JOB} < in.rsf > whole.rsf").stderr
    assert error(read("out.rsf"), read("whole.rsf")) < 1e-4 and not [*Path().glob("*.progress")]


@pytest.mark.long
def test_where_the_line_changes_the_score_stays():
    """One test, since the cases share the modelling."""
    for name, make in following.CASES.items():
        line = make()
        assert line.scores().mean() > line.scores(follow=1).mean() - 0.3, name
