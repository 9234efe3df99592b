"""Jobs with hard picks, a sea floor from a header, or traces to fill in.

Each job returns its score in dB and the least score that is right.
"""

import numpy as np

from cases.folder import JOB, Figures, Folder, line, rows
from rsfradon_synthetic.hyperbolas import SPEEDS, TIMES, X, db, hyperbola, raw_gather


def steep_gradient_under_the_sea_floor(folder: Folder) -> Figures:
    """There is no multiple, and the picks are exact."""
    x = np.arange(100.0, 3100, 50)
    data = hyperbola(x, 1, 1500, 900) + 0.5 * hyperbola(x, 2, 2600, 900)
    data += 0.01 * np.random.default_rng(0).standard_normal(data.shape)
    return db(folder.run(JOB, data, {"v.txt": "1 1500\n2 2600\n"}, offset=x), data), 28


def picks_start_below_the_sea_floor(folder: Folder) -> Figures:
    """The primaries above the first multiple stay."""
    data, wanted = raw_gather()
    signal = folder.run(JOB, data, {"v.txt": "1.35 1875\n3 2700\n"})
    return db(signal[:, :270], wanted[:, :270]), 25


def picks_far_too_fast(folder: Folder) -> Figures:
    """The primaries above the first multiple stay, or the run is refused."""
    data, wanted = raw_gather()
    signal = folder.run(JOB, data, {"v.txt": rows(TIMES, 1.3 * SPEEDS)})
    return 99 if folder.status and "vnmo" in folder.said else db(
        signal[:, :270], wanted[:, :270]
    ), 25


def sea_floor_from_a_header(folder: Folder) -> Figures:
    """The second gather's is said to be so deep that the record holds no multiple."""
    data, wanted, words = line([(X, *raw_gather())] * 2)
    signal, n = (
        folder.run(f"{JOB} seafloor=laga", data, laga=np.repeat([600, 1400], len(X)), **words),
        len(X),
    )
    return min(db(signal[:n], wanted[:n]), db(signal[n:], data[n:])), 26


def dead_traces_filled(folder: Folder) -> Figures:
    (data, _), is_dead = raw_gather(), np.isin(np.arange(len(X)), (0, 1, 9, 20, 21, 33))
    job, kinds = "sfradonsparse vnmo=v.txt result=filled", np.where(is_dead, 2, 1)
    filled = folder.run(job, data * ~is_dead[:, None], trid=kinds)
    is_right = np.array_equal(filled[~is_dead], data[~is_dead].astype("f4"))
    return db(filled[is_dead], data[is_dead]) if is_right and all(
        folder.read()["trid"] == 1
    ) else 0, 18


def regular_offsets(folder: Folder) -> Figures:
    """New traces lie about their gather's midpoint. Those that were recorded stay as they are."""
    grid, (whole, _) = 25.0 * np.arange(81), raw_gather(25.0 * np.arange(81))
    data, _, words = line([(X, whole[4::2], whole[4::2])] * 2)
    middle = 5000 + 100 * words["cdp"]
    places = dict(sx=middle - words["offset"] / 2, gx=middle + words["offset"] / 2)
    folder.run("sfradonsparse vnmo=v.txt result=filled nx=81 ox=0 dx=25", data, **words | places)
    out = folder.read()
    if not np.array_equal(out["offset"], np.tile(grid, 2)):
        return 0, 20
    errors = (
        out["gx"] - out["sx"] - out["offset"],
        (out["gx"] + out["sx"]) / 2 - 5000 - 100 * out["cdp"],
    )
    is_kept = np.array_equal(out["data"][4:81:2], whole[4::2].astype("f4"))
    is_right = is_kept and abs(np.array(errors)).max() <= 1 and all(np.diff(out["tracl"]) == 1)
    return db(out["data"][81:], whole) if is_right else 0, 20


PICKS = [
    steep_gradient_under_the_sea_floor,
    picks_start_below_the_sea_floor,
    picks_far_too_fast,
]


CONTROLS = [
    sea_floor_from_a_header,
    dead_traces_filled,
    regular_offsets,
]
