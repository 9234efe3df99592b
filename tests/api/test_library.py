"""The public API, the demo and the manual."""

from pathlib import Path

import numpy as np
import pytest
from scipy.sparse.linalg import LinearOperator, lsqr

import rsfradon
from rsfradon.api.signatures import stub
from rsfradon.options.manual import markdown_page
from support import AXIS, DT, ROOT, X, decibels, error, events, line, shell, small_gather, write


def test_the_public_api():
    released = {"Radon", "RadonError", "drt", "radonaa", "radonsparse", "steer"}
    tasks = {"read_gathers", "write_gathers", "demultiple", "transform", "interpolate"}
    assert set(dir(rsfradon)) == released | tasks | {"RecordedGather", "Demultiple", "Panel"}
    assert all(callable(getattr(rsfradon, name)) for name in dir(rsfradon))


def test_the_operator_is_the_programs_and_serves_scipy():
    operator, data = rsfradon.Radon(200, DT, X, aa=True, **AXIS), small_gather()
    stack = rsfradon.radonaa(data, DT, ox=100, dx=100, inv=False, **AXIS)
    assert isinstance(operator, LinearOperator)
    assert error((operator.H @ data.ravel()).reshape(operator.dims), stack) < 1e-5
    assert error((operator.H @ line(2).reshape(2, -1).T)[:, 0], stack.ravel()) < 1e-5
    assert decibels(operator @ lsqr(operator, data.ravel(), iter_lim=30)[0], data.ravel()) > 15


def test_the_operator_serves_pylops():
    pylops = pytest.importorskip("pylops")
    radon, data = rsfradon.Radon(200, DT, X, aa=False, **AXIS), events([(0.4, 0.08)]).ravel()
    operator = pylops.aslinearoperator(radon)
    assert pylops.utils.dottest(operator, rtol=1e-3, atol=1e-3)
    panel = pylops.optimization.sparsity.fista(operator, data, niter=60, eps=1.0)[0]
    assert np.unravel_index(panel.argmax(), radon.dims) == (15, 100)


@pytest.mark.parametrize("words", ["", "in.rsf", "in.rsf offset=x.rsf order=2 pcut=0.05"])
def test_the_demo_draws_a_picture(words):
    write("in.rsf", line(2))
    write("x.rsf", -X)
    shell(f"rsfradon-demo {words}")
    assert Path("demo.png").read_bytes().startswith(b"\x89PNG")


def test_the_manual_and_the_type_stub_are_up_to_date():
    assert Path(rsfradon.__file__).with_suffix(".pyi").read_text() == stub()
    assert (ROOT / "docs/parameters.md").read_text() == markdown_page()


def test_the_book_target_says_that_madagascar_is_missing():
    done = shell(
        f"cp -r {ROOT}/SConstruct .; ln -s {ROOT}/book .; scons -Q book", check=False, PYTHONPATH=""
    )
    assert done.returncode and "Madagascar was not found" in done.stderr
