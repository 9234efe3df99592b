"""The library in someone else's process, editor and type checker."""

import inspect
import pickle
import pydoc
import sys
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path

import joblib
import numpy as np
import pytest
from threadpoolctl import threadpool_info, threadpool_limits

import rsfradon
from support import AXIS, DT, X, decibels, error, events, line, shell, small_gather

METHODS = [rsfradon.radonaa, rsfradon.steer, rsfradon.radonsparse]


@pytest.mark.parametrize("method", METHODS)
@pytest.mark.parametrize("filler", [-999.25, np.nan])
@pytest.mark.parametrize("where", [np.s_[7], np.s_[4:16:3, 40:70]])
def test_masked_samples_are_missing(method, filler, where):
    whole, given = events([(0.2, 0), (0.45, 0.12)]), {"offset": X, "aa": False, **AXIS}
    mask = np.zeros(whole.shape, bool)
    mask[where] = True
    data = np.ma.masked_array(np.where(mask, filler, whole), mask)
    assert decibels(method(data, DT, result="fit", **given)[mask], whole[mask]) > 15
    signal = method(data, DT, result="signal", pcut=0.04, **given)
    assert (signal.mask == mask).all() and decibels(signal[~mask], events([(0.2, 0)])[~mask]) > 14


def test_calls_from_several_threads_leave_blas_as_it_was():
    def call(count):
        return rsfradon.radonaa(line(count), DT, offset=X, **AXIS)

    with threadpool_limits(3, "blas"), ThreadPoolExecutor(4) as pool:
        before = [library["num_threads"] for library in threadpool_info()]
        results = list(pool.map(call, [1, 9, 2, 20] * 4))
        assert [library["num_threads"] for library in threadpool_info()][: len(before)] == before
    assert all(error(panels[0], call(1)[0]) < 1e-5 for panels in results)


@pytest.mark.parametrize(
    "curve", [{"parab": True, "x0": 3000, "dp": 0.01}, {"curve": "hyperbolic"}]
)
def test_a_used_operator_goes_to_joblibs_workers(curve):
    axis = {"np": 21, "p0": 0, "dp": 1e-5} | curve
    operator, data = rsfradon.Radon(1500, DT, 25.0 * np.arange(120), **axis), np.ones(180000, "f4")
    expected = operator.rmatvec(data)
    (result,) = joblib.Parallel(2, max_nbytes=100)([joblib.delayed(operator.rmatvec)(data)])
    assert error(result, expected) == 0


def test_functions_can_be_sent_to_other_processes_and_take_read_only_arrays():
    given = {"offset": X.copy(), "weight": np.ones(20), "mask": np.ones((31, 200), "f4")}
    for values in given.values():
        values.flags.writeable = False
    for method in METHODS:
        assert pickle.loads(pickle.dumps(method)) is method
        assert (
            error(
                method(small_gather(), DT, result="noise", aa=False, **given, **AXIS),
                small_gather(),
            )
            < 0.2
        )


def test_help_lists_the_keywords_with_their_meaning():
    assert inspect.signature(rsfradon.radonaa).parameters["aa"].default is None
    assert "nouter" in inspect.signature(rsfradon.radonsparse).parameters
    assert "fmax" in inspect.signature(rsfradon.Radon).parameters
    assert "The number of least-squares solves" in pydoc.render_doc(rsfradon.radonsparse)
    assert "Highest frequency in Hz" in pydoc.render_doc(rsfradon.Radon)


@pytest.mark.long
def test_a_users_type_checker_knows_the_keywords():
    Path("use.py").write_text(
        "import numpy, rsfradon\n"
        "data = numpy.zeros((9, 9))\n"
        "rsfradon.radonsparse(data, 0.004, nouter=3, pcut='auto', offset=[1.0]).sum()\n"
        "panel, weights = rsfradon.steer(data, 0.004, wout=True)\n"
        "rsfradon.radonsparse(data, 0.004, nouter='many')\n"
        "rsfradon.Radon(9, 0.004, [1.0], curve='round')\n"
    )
    folder = Path(rsfradon.__file__).parent
    search = "" if "site-packages" in folder.parts else str(folder.parent)
    report = shell(f"{sys.executable} -m mypy use.py", check=False, MYPYPATH=search).stdout
    faults = {text.split(":")[1] for text in report.splitlines() if text.startswith("use.py")}
    assert faults == {"5", "6"} and (folder / "py.typed").exists()
