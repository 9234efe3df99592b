"""The semblance and the path of the primaries, against the formulas of docs/methods.md."""

import numpy as np
import pytest

from rsfradon.conditioning.nmo import SeaFloor
from rsfradon.geometry import Gather
from rsfradon.velocity.primaries import Path, _steps, cost_of, evidence_of, hold_where_unseen
from rsfradon.velocity.semblance import Scanner
from support import DT, X, ricker

FLOOR = SeaFloor(time=1.0, velocity=1500.0, period=0.04, certainty=1.0)


def scanner_of(samples, x=X):
    return Scanner(Gather(samples.astype("f4"), DT, x), 1)


def reflection():
    return scanner_of(ricker(DT * np.arange(700) - np.hypot(2, X[:, None] / 2000)))


@pytest.mark.parametrize("chance", [0.5, 1.5])
def test_equal_traces_have_the_semblance_of_their_fold(chance):
    scanner = scanner_of(np.tile(np.sin(0.5 * np.arange(700)), (20, 1)), X / 1e4)
    t0 = np.arange(1, 2, 0.02)
    semblance = scanner.semblance(t0, np.full((len(t0), 1), 2000.0), chance)
    assert semblance[5:-5] == pytest.approx((20 - 1 - chance) / (20 + 8) / 1.03, rel=0.01)


def test_traces_fade_out_between_stretches_of_30_and_50_percent():
    scanner = reflection()
    curve = np.ones(1), np.full((1, 1), 1500.0)
    folds = [
        scanner.along_hyperbolas(scanner.signals[:count], *curve).fold.item()
        for count in range(len(X) + 1)
    ]
    stretches = np.hypot(1, X / 1500) - 1
    assert np.diff(folds) == pytest.approx(np.interp(stretches, [0.3, 0.5], [1, 0]), abs=1e-5)


def test_the_evidence_is_the_logarithm_of_the_root_of_the_semblance():
    assert evidence_of(np.array([0, 0.09])) == pytest.approx([0, np.log(3)])


def test_a_path_pays_for_the_climb_out_of_a_valley_on_its_fast_side():
    evidence, rise = np.array([[0, 2, 0.5, 1.5, 1, 0]]), np.array([[2, 1, 1, 0, 0, 0]])
    assert cost_of(evidence) == pytest.approx(1.45 * rise - 1.2 * evidence)


@pytest.mark.parametrize("certainty", [0.0, 0.5, 1.0])
def test_the_water_holds_no_evidence_as_far_as_the_floor_is_certain(certainty):
    t0, floor = np.arange(1, 129) * 0.02, FLOOR._replace(certainty=certainty)
    steps = _steps(reflection(), floor, t0, np.full((128, 3), 2000.0), np.full((128, 3), 0.09))
    assert steps.evidence[steps.times < 0.8] == pytest.approx((1 - certainty) * np.log(3))
    assert steps.evidence[steps.times > 1.1] == pytest.approx(np.log(3))


def test_a_cell_adds_one_period_at_the_far_trace():
    scanner, t0 = reflection(), np.arange(1, 129) * 0.02
    steps = _steps(scanner, None, t0, np.full((128, 3), 2000.0), np.zeros((128, 3)))
    fast, slow = (np.hypot(steps.times[-1], np.exp(k * steps.cell[-1])) for k in (-0.5, 0.5))
    assert slow - fast == pytest.approx(scanner.period, rel=0.02)


def test_an_unseen_path_holds_the_last_velocity_that_was_seen():
    t0 = np.linspace(1, 5, 600)
    velocities = 1500 + 300 * (t0 - 1)
    held = hold_where_unseen(Path(t0, velocities, 1.0 * (t0 < 2.5), t0, t0), FLOOR).velocities
    assert held[t0 < 2.5] == pytest.approx(velocities[t0 < 2.5])
    assert held[t0 > 3] == pytest.approx(2000, rel=0.02)


def test_a_peg_leg_has_the_rms_velocity_of_its_path():
    t0 = np.array([1.0, 2.0, 3.0])
    found = FLOOR.peg_leg_velocities(t0, np.array([1500, 2000, 2500]))
    assert found == pytest.approx([1500, 1500, np.sqrt((2 * 2000**2 + 1500**2) / 3)])
