"""A slip in a table or in a file's name is read as meant, or refused."""

import numpy as np

from cases.folder import JOB, line, or_refused, rows
from rsfradon_synthetic.hyperbolas import SPEEDS, TIMES, X, db, raw_gather


def with_table(folder, text, *causes, job=JOB, name="v.txt", **words):
    data, wanted = raw_gather()
    assert (
        or_refused(folder, db(folder.run(job, data, {name: text}, **words), wanted), *causes) >= 26
    )


def test_untitled_feet(folder):
    with_table(folder, rows(TIMES, SPEEDS / 0.3048), "feet", "ft", "unit")


def test_offsets_in_feet(folder):
    text = "time velocity(m/s)\n" + rows(TIMES, SPEEDS)
    with_table(folder, text, "feet", "ft", "unit", offset=X / 0.3048)


def test_last_pick_cut_short(folder):
    with_table(folder, "0 1500\n0.6 1500\n2.2 2300\n2.38 239", "239")


def test_pick_clicked_twice(folder):
    with_table(folder, "0 1500\n0.6 1500\n0.6 1500\n3.0 2700\n")


def test_cards_with_a_constant_second_number(folder):
    picks = "0 {0} 600 {0} 3000 {1}\n".format
    text = f"HANDVEL 10 300\n{picks(1200, 2000)}HANDVEL 20 300\n{picks(1500, 2700)}"
    with_table(folder, text, job=f"{JOB} refine=0", cdp=20)


def test_picks_by_keyword(folder):
    picks = "".join(f"  TIME= {1e3 * t} VEL= {v}\n" for t, v in zip(TIMES, SPEEDS, strict=True))
    with_table(folder, "PKEYNAME=CDP\nSKEYNAME=TIME\nZKEYNAME=VEL\n CDP= 1.0\n" + picks)


def test_sea_floor_by_depth(folder):
    job = f"{JOB} seafloor=s.txt"
    with_table(folder, "cdp depth_m\n1 900\n2 900\n", "depth", job=job, name="s.txt")


def test_sea_floor_with_a_null(folder):
    job = f"{JOB} seafloor=s.txt"
    with_table(folder, "cdp time\n1 0.6\n2 0.6\n3 9999\n", "9999", job=job, name="s.txt")


def test_water_depth_in_a_header(folder):
    """450 m, as swdep holds it under scalel. This must work."""
    data, wanted = raw_gather()
    folder.write("in.su", data, offset=X)
    words = np.fromfile(folder.path / "in.su", "<i4").reshape(len(X), -1)
    words[:, 15], words.view("<i2")[:, 34] = 4500, -10
    words.tofile(folder.path / "in.su")
    folder.shell(f"{JOB} seafloor=swdep --input=in.su --output=out.su")
    assert not folder.status
    assert db(folder.read()["data"], wanted) >= 26


def test_output_over_the_parameters(folder):
    folder.run(
        "sfsteer par=p.txt result=signal vout=p.txt", raw_gather()[0], {"p.txt": "vnmo=v.txt\n"}
    )
    assert (folder.path / "p.txt").read_text() == "vnmo=v.txt\n"


def test_noise_named_like_a_scratch_file(folder):
    data, wanted = raw_gather()
    figure = db(folder.run(f"{JOB} noise=out.su.partial", data), wanted)
    assert or_refused(folder, figure * (folder.path / "out.su.partial").exists(), "partial") >= 26


def test_own_velocities_by_bytes(folder):
    data, wanted, words = line([(X, *raw_gather(factor=factor)) for factor in (1, 1.02)])
    words |= {"iline": words.pop("cdp"), "xline": 7}
    job = "sfradonsparse result=signal key=189:i4,193:i4"
    folder.run(f"{job} vnmo=auto vout=u.txt", data, **words)
    assert db(folder.run(f"{job} vnmo=u.txt refine=0", data, **words), wanted) >= 26
