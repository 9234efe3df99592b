"""Trace headers as processors really have them, and outputs as shells really make them."""

import gzip

import numpy as np
import pytest

from cases.trace_files import (
    BAD,
    DATA,
    JOB,
    NT,
    Folder,
    X,
    data_and_primaries,
    front,
    is_right,
    traces,
)


@pytest.fixture
def folder():
    return Folder(".")


def test_appending_survives_a_failure(folder):
    folder.shell(
        f"{JOB} < ok >> all; {JOB} < bad >> all", ok=traces(order="<"), bad=traces(BAD, "<")
    )
    assert folder.size("all") == folder.size("ok")


def test_old_result_survives_a_failure(folder):
    folder.run(front() + traces(BAD), out=b"yesterday's result")
    assert folder.size("out") == 18


def test_output_is_a_link(folder):
    folder.shell("touch target; ln -s target out")
    folder.run(front() + traces())
    assert folder.size("target") == folder.size("in")


def test_sample_intervals_disagree(folder):
    assert (
        is_right(folder.run(front(dt=2000) + traces(), "tstart=0.4 fmax=70")) or "dt" in folder.said
    )


def test_integers_with_trace_weights(folder):
    """The output is of floats in true units."""
    powers = 10 + np.arange(len(X)) % 4
    stored = np.rint(DATA * 2.0 ** powers[:, None])
    assert is_right(folder.run(front(form=3) + traces(stored, form="i2", trwf=powers)))


def test_private_word_in_revision_0(folder):
    data, wanted = data_and_primaries(0.2)
    stream = front(revision=0) + traces(data, delrt=200, private=5000 + np.arange(len(X)))
    assert is_right(folder.run(stream, "tstart=0.4"), wanted)


def test_sweeps_in_the_gather(folder):
    sweeps = np.tile(5 * np.sin(0.6 * np.arange(NT)), (2, 1)).astype("f4")
    signal = folder.run(front() + traces(sweeps, trid=6, offset=0) + traces())
    assert np.array_equal(signal[:2], sweeps) and is_right(signal[2:])


def test_dead_padding_without_a_cdp(folder):
    padding = traces(np.zeros((2, NT)), cdp=0, trid=2, offset=0)
    assert is_right(folder.run(front() + traces() + padding + traces(cdp=2) + padding))


def test_two_gathers_under_one_cdp(folder):
    order = np.random.default_rng(1).permutation(len(X))
    parts = (
        traces(np.roll(DATA, 9 * k, 1)[order], offset=X[order], cdp=0, xline=k) for k in (0, 1)
    )
    folder.run(front() + b"".join(parts))
    assert "key=" in folder.said


def test_one_offset_for_all(folder):
    folder.run(front() + traces(offset=200))
    assert folder.status != 0 and "offkey=" in folder.said


def test_offsets_only_in_coordinates(folder):
    stream = front() + traces(offset=0, scalco=-10, sx=5e6 - 5 * X, gx=5e6 + 5 * X)
    assert is_right(folder.run(stream, "offkey=xy"))


def test_float_at_a_byte_position(folder):
    assert is_right(folder.run(front() + traces(offset=0, angle=X), "offkey=221:f4"))


def test_depth_gather_from_su(folder):
    stream = traces(order="<", trid=130, dt=0, d1=10.0)
    assert is_right(folder.run(stream, "p0=-250 dp=31.25 pcut=150", "<", 0))


def test_cyrillic_text_header(folder):
    text = ("C 1 Сейсморазведка, профиль пять, обработка данных после ввода поправок", "cp1251")
    assert is_right(folder.run(front(text=text) + traces()))


def test_compressed(folder):
    folder.run(gzip.compress(front() + traces()))
    assert "gzip" in folder.said or "zcat" in folder.said or not folder.status


def test_times_in_milliseconds(folder):
    assert is_right(folder.run(front() + traces(), "tstart=400")) or "tstart" in folder.said


def test_table_keyed_by_cdp(folder):
    stream = front() + traces(cdp=1001) + traces(cdp=1002)
    signal = folder.run(stream, "tstart=table", table=b"cdp,tstart\n1002,0.9\n1001,0.1\n")
    assert is_right(signal) and not is_right(signal[len(X) :])


def test_table_with_labels(folder):
    table = b"station,weight\n" + b"".join(b"S%d,1\n" % i for i in range(len(X)))
    assert is_right(folder.run(front() + traces(), "weight=table", table=table))
