"""Files of velocities in the formats that processors have.

The two gathers of these files differ by 30%, which no refinement makes up.
"""

import numpy as np

from cases.folder import JOB, line, rows
from cases.velocity_files import FACTORS, PICKS, cards, sunmo_text, table
from rsfradon_synthetic.hyperbolas import SPEEDS, TIMES, X, db, raw_gather


def with_picks(folder, text, option="vnmo=picks", **words):
    parts = [(X, *raw_gather(factor=k)) for k in FACTORS.values()]
    data, wanted, headers = line(parts, list(FACTORS))
    job = f"sfradonsparse result=signal {option}"
    assert db(folder.run(job, data, {"picks": text}, **headers | words), wanted) >= 26


def test_plain_table(folder):
    with_picks(folder, table("", "{c} {s} {v:g}\n"))


def test_milliseconds_without_a_unit(folder):
    with_picks(folder, table("CDP\tTWT\tVEL\n", "{c}\t{ms:g}\t{v:g}\n"))


def test_cdp_on_the_first_row_only(folder):
    text = "".join(f"{c if t == 0 else '':>6} {t:6g} {v:6g}\n" for c, t, v in PICKS)
    with_picks(folder, "   CDP   TIME   VRMS\n" + text)


def test_sunmo_file(folder):
    with_picks(folder, sunmo_text())


def test_sunmo_file_as_par(folder):
    with_picks(folder, sunmo_text(" \\"), "par=picks")


def test_handvel_cards(folder):
    with_picks(folder, cards("HANDVEL"))


def test_vfunc_cards(folder):
    with_picks(folder, cards("VFUNC"))


def test_velocity_traces(folder):
    """They are sampled more coarsely than the data."""
    traces = np.array(
        [k * np.interp(0.02 * np.arange(151), TIMES, SPEEDS) for k in FACTORS.values()]
    )
    folder.write("v.su", traces, cdp=list(FACTORS), dt=20000)
    with_picks(folder, "", "vnmo=v.su")


def test_by_inline_and_crossline(folder):
    text = table("iline,xline,time,velocity\n", "{c},1,{s},{v:g}\n{c},9,{s},{v:g}\n")
    words = dict(iline=np.repeat(list(FACTORS), len(X)), xline=5)
    with_picks(folder, text, "vnmo=picks key=iline,xline", **words)


def test_interval_velocities(folder):
    """They are converted, or refused as what they are."""
    times = np.arange(0, 3, 0.05)
    squares = times * np.interp(times, TIMES, SPEEDS) ** 2
    text = "time Vint\n" + rows(times, np.sqrt(np.gradient(squares, times)))
    data, wanted = raw_gather()
    result = db(folder.run(JOB, data, {"v.txt": text}), wanted)
    assert (folder.status and "interval" in folder.said) or result >= 24
