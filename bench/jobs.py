"""Small jobs on raw SU files, as processors run them, each with its right outcome.

    python jobs.py [gathers | picks | controls ...]

runs the installed programs, and prints a figure beside the least that is right. Most figures are
in dB, and their floors are a little under what the job scores once it is mended by hand.
"""

import os
import subprocess
import sys
import tempfile
from pathlib import Path
from typing import Any

import numpy as np
from scipy.signal import butter, sosfiltfilt

from gathers import ricker, score

# What a job scores, and the least that is right.
Figures = tuple[float, float]
DT, X = 0.004, np.arange(100.0, 2001, 50)
TIMES, SPEEDS = np.array([0, 0.6, 3.0]), np.array([1500, 1500, 2700])
PRIMARIES = (0.6, 1), (0.85, 0.5), (1.05, -0.5), (1.35, 0.5), (1.6, -0.4), (1.95, 0.5), (2.15, 0.4)
MULTIPLES = (1.2, 1500, -0.8), (1.45, 1560, -0.5), (1.8, 1500, 0.7), (2.05, 1580, 0.5)
JOB = "sfradonsparse vnmo=v.txt result=signal"
# First byte, counted from 1, and type.
WORDS = dict(tracl=(1, "i4"), cdp=(21, "i4"), trid=(29, "i2"), offset=(37, "i4"), sx=(73, "i4"))
WORDS |= dict(gx=(81, "i4"), laga=(105, "i2"), mute=(113, "i2"), ns=(115, "u2"), dt=(117, "u2"))
WORDS |= dict(iline=(189, "i4"), xline=(193, "i4"))


def trace_type(nt: int) -> np.dtype:
    fields: Any = {name: ("<" + kind, at - 1) for name, (at, kind) in WORDS.items()}
    return np.dtype(fields | {"data": (("<f4", nt), 240)})


def hyperbola(x: Any, tau: float, speed: Any, nt: int = 600, peak: float = 25) -> Any:
    return ricker(DT * np.arange(nt) - np.hypot(tau, np.asarray(x)[:, None] / speed), peak)


def gather(x: Any = X, factor: float = 1.0, seed: int = 0) -> tuple[Any, Any]:
    """Primaries in faint noise, at `factor` times the picks; and the same with multiples."""
    flat: Any = sum(a * hyperbola(x, t, factor * np.interp(t, TIMES, SPEEDS)) for t, a in PRIMARIES)
    flat = flat + 0.003 * np.random.default_rng(seed).standard_normal(flat.shape)
    return flat + sum(a * hyperbola(x, t, factor * v) for t, v, a in MULTIPLES), flat


def line(parts: Any, keys: Any = None) -> tuple[Any, Any, dict[str, Any]]:
    """Data, primaries and headers of (offsets, data, primaries) triples, end to end."""
    x, data, wanted = (np.concatenate(one) for one in zip(*parts, strict=True))
    keys = np.arange(len(parts)) + 1 if keys is None else keys
    return data, wanted, dict(offset=x, cdp=np.repeat(keys, [len(p[0]) for p in parts]))


def rows(*columns: Any) -> str:
    return "".join(" ".join(f"{v:g}" for v in row) + "\n" for row in np.broadcast(*columns))


class Folder:
    def __init__(self, path: str | Path) -> None:
        self.path, self.said, self.status, self.nt = Path(path), "", 0, 600
        (self.path / "v.txt").write_text(rows(TIMES, SPEEDS))

    def write(self, name: str, data: np.ndarray, **words: Any) -> None:
        traces = np.zeros(len(data), trace_type(data.shape[1]))
        usual = dict(tracl=np.arange(len(data)) + 1, cdp=1, trid=1, ns=data.shape[1], dt=1e6 * DT)
        for word, values in (usual | words).items():
            traces[word] = np.rint(values)
        traces["data"] = data
        traces.tofile(self.path / name)

    def read(self, name: str = "out.su") -> Any:
        is_there = not self.status and (self.path / name).exists()
        kind = trace_type(self.nt)
        return np.fromfile(self.path / name, kind) if is_there else np.zeros(0, kind)

    def shell(self, command: str) -> None:
        how: dict[str, Any] = dict(shell=True, executable="bash", capture_output=True, text=True)
        how["env"] = os.environ | {"PATH": f"{Path(sys.executable).parent}:{os.environ['PATH']}"}
        done = subprocess.run(command, cwd=self.path, stdin=subprocess.DEVNULL, **how)
        lines = [one for one in done.stderr.splitlines() if "axis chosen" not in one]
        self.said, self.status = " ".join(lines), done.returncode

    def run(self, command: str, data: Any, files: Any = (), **words: Any) -> Any:
        """The samples of the result, or zeros if there are not as many as went in."""
        self.nt = data.shape[1]
        self.write("in.su", data, **{"offset": X} | words)
        for name, text in dict(files).items():
            (self.path / name).write_text(text)
        self.shell(command if "in.su" in command else f"{command} --input=in.su --output=out.su")
        return self.read()["data"] if len(self.read()) == len(data) else 0 * data


def db(estimate: Any, wanted: Any) -> float:
    return score(estimate * (1 + 1e-6), wanted)


# A gather's result is its own.


def pipe_equals_file(f: Folder) -> Figures:
    """The fold rolls on slowly, as at the start of any line."""
    folds = [fold for fold in range(1, 14) for _ in range(24)] + [len(X)]
    data, _, words = line([(X[:n], *(one[:n] for one in gather())) for n in folds])
    job = "sfradonaa vnmo=v.txt result=signal"
    piped = f.run(f"cat in.su | {job} > out.su", data, **words)
    return db(piped[-len(X) :], f.run(job, data, **words)[-len(X) :]), 80


def dead_trace_with_a_wild_offset(f: Folder) -> Figures:
    (data, wanted), is_live = gather(), np.arange(len(X)) != 5
    words = dict(offset=np.where(is_live, X, 60000), trid=np.where(is_live, 1, 2))
    return db(f.run(JOB, data * is_live[:, None], **words)[is_live], wanted[is_live]), 26


def dead_far_traces(f: Folder) -> Figures:
    x, t = 25.0 * np.arange(64), DT * np.arange(256)
    u, is_live = (x[:, None] / 675) ** 2, x[:, None] < 700
    wanted: Any = sum(
        a * ricker(t - tau + 0 * u, 40) for tau, a in ((0.2, 1), (0.45, -1), (0.7, 1))
    )
    wanted = (wanted + 0.01 * np.random.default_rng(0).standard_normal(wanted.shape)) * is_live
    data = wanted + ricker(t - 0.36 - 0.2 * u - 0.1 * u**2, 40) * is_live
    return db(f.run("sfradonsparse parab=y pcut=auto result=signal", data, offset=x), wanted), 24


def steep_shallow_multiple(f: Folder) -> Figures:
    x = 10.0 * np.arange(200)
    wanted = hyperbola(0 * x, 0.73, 1, 400) + np.random.default_rng(0).normal(0, 0.01, (200, 400))
    data = wanted + hyperbola(x, 0.42, 1700, 400) + hyperbola(x, 1.06, 2200, 400)
    return db(f.run("sfradonsparse parab=y pcut=auto result=signal", data, offset=x), wanted), 26


def ground_roll_with_no_axis(f: Folder, words: str = "") -> Figures:
    """A split spread, whose ground roll is 15% faster on one side."""
    x = np.rint(np.arange(-790, 800, 20) + np.random.default_rng(1).uniform(-7, 7, 80))
    hertz, path = np.fft.rfftfreq(1200, DT), abs(x)[:, None] / np.where(x > 0, 1, 1.15)[:, None]
    delay = path / (350 + 350 * np.exp(-hertz / 10)) + 0.05
    roll = (hertz / 11) ** 2 * np.exp(-((hertz / 11) ** 2) - 2j * np.pi * hertz * delay)
    roll = np.fft.irfft(roll)[:, :600] / np.sqrt(1 + path / 100)
    wanted: Any = sum(hyperbola(x, t, 2000 + 600 * t, peak=30) for t in np.arange(0.3, 2.2, 0.17))
    job = f"sfradonsparse vcut=1300 result=signal {words}"
    return db(f.run(job, wanted + 20 * roll / abs(roll).max(), offset=x), wanted), 3.5


def short_shot_with_gaps(f: Folder, words: str = "") -> Figures:
    x = 10.0 * np.arange(-120, 121)
    events = (0.2, 1250, 1), (0.27, 1300, -0.7), (0.46, 1600, 0.8), (0.6, 1700, 0.5)
    wanted: Any = sum(a * hyperbola(x, t, v, 256, 20) for t, v, a in events)
    wanted /= np.hypot(1, x[:, None] / 300)
    wanted += 1e-4 * np.random.default_rng(0).standard_normal(wanted.shape)
    is_gap = np.random.default_rng(1).random(len(x)) < 0.35
    fit = f.run(f"sfradonsparse result=fit {words}", wanted * ~is_gap[:, None], offset=x)
    return db(fit[is_gap], wanted[is_gap]), 20


def swell_below_the_band(f: Folder, level: float = 3) -> Figures:
    """Noise under 3 Hz on every trace. The score is of what lies above 8 Hz."""
    low, high = (butter(6, *one, fs=1 / DT, output="sos") for one in ((3, "low"), (8, "high")))
    swell = sosfiltfilt(low, np.random.default_rng(0).standard_normal((len(X), 3000)))[:, 1200:1800]
    data, wanted = gather()
    signal = f.run(JOB, data + level * swell / swell.std())
    return db(*(sosfiltfilt(high, one)[:, 50:550] for one in (signal, wanted))), 24


def neighbours_of_another_gain(f: Folder, gain: float = 30) -> Figures:
    offsets = [100 + 200.0 * np.arange(10) + 50 * (i % 4) for i in range(5)]
    parts = [
        (x, *(gain ** (i != 2) * one for one in gather(x, seed=i))) for i, x in enumerate(offsets)
    ]
    data, wanted, words = line(parts)
    return db(f.run(f"{JOB} neighbours=2", data, **words)[20:30], wanted[20:30]), 24


def last_gather_is_all_muted(f: Folder) -> Figures:
    data, _, words = line([(x, *gather(x)) for x in (X, X[-8:], X[-1:])])
    files = {"mute.txt": "offset time\n0 0\n1000 0.7\n2000 2.5\n"}
    return db(f.run(f"{JOB} mute=mute.txt", data, files, **words)[-1], data[-1]), 80


def raw_samples_above_the_mute(f: Folder) -> Figures:
    data, _ = gather()
    return db(f.run(f"{JOB} mute=header", data, mute=1300)[:, :324], data[:, :324]), 100


def cut_in_seconds_without_x0(f: Folder) -> Figures:
    """Right, or refused with the cause."""
    data, wanted = gather()
    result = db(f.run(f"{JOB} plow=-0.03 pcut=0.03", data), wanted)
    return 99 if f.status and "x0" in f.said else result, 20


def resuming_a_shortened_file(f: Folder) -> Figures:
    """The lost gathers are done again, or the run is refused."""
    data, _, words = line([(X[::2], *gather(X[::2]))] * 12)
    job = "sfsteer vnmo=v.txt result=signal --input=in.su --output=out.su"
    whole = f.run(job, data, **words).copy()
    f.shell(f"rm out.su; ulimit -f 450; {job}")
    os.truncate(f.path / "out.su.partial", 100_000)
    f.shell(f"{job} resume=y")
    return 99 if f.status else db(f.read()["data"], whole), 80


GATHERS = [
    pipe_equals_file,
    dead_trace_with_a_wild_offset,
    dead_far_traces,
    steep_shallow_multiple,
    ground_roll_with_no_axis,
    short_shot_with_gaps,
    swell_below_the_band,
    neighbours_of_another_gain,
    last_gather_is_all_muted,
    raw_samples_above_the_mute,
    cut_in_seconds_without_x0,
    resuming_a_shortened_file,
]

# Velocities. The two gathers of these files differ by 30%, which no refinement makes up.

FACTORS = {100: 1.0, 200: 1.3}
PICKS = [(c, t, k * v) for c, k in FACTORS.items() for t, v in zip(TIMES, SPEEDS, strict=True)]


def listed(values: Any) -> str:
    return ",".join(f"{v:g}" for v in values)


def with_picks(f: Folder, text: str, option: str = "vnmo=picks", **words: Any) -> Figures:
    parts = [(X, *gather(factor=k)) for k in FACTORS.values()]
    data, wanted, headers = line(parts, list(FACTORS))
    job = f"sfradonsparse result=signal {option}"
    return db(f.run(job, data, {"picks": text}, **headers | words), wanted), 26


def table(title: str, row: str) -> str:
    return title + "".join(row.format(c=c, s=t, ms=1000 * t, v=v) for c, t, v in PICKS)


def cards(name: str) -> str:
    pairs = [
        [f"{1000 * t:8.0f}{k * v:8.0f}" for t, v in zip(TIMES, SPEEDS, strict=True)]
        for k in FACTORS.values()
    ]
    return "".join(f"{name:8}{c:8}\n{''.join(p)}\n" for c, p in zip(FACTORS, pairs, strict=True))


def sunmo_text(end: str = "") -> str:
    lists = [
        f"tnmo={listed(TIMES)}{end}\nvnmo={listed(k * SPEEDS)}{end}\n" for k in FACTORS.values()
    ]
    return f"cdp={listed(FACTORS)}{end}\n" + "".join(lists)


def plain_table(f: Folder) -> Figures:
    return with_picks(f, table("", "{c} {s} {v:g}\n"))


def milliseconds_without_a_unit(f: Folder) -> Figures:
    return with_picks(f, table("CDP\tTWT\tVEL\n", "{c}\t{ms:g}\t{v:g}\n"))


def cdp_on_the_first_row_only(f: Folder) -> Figures:
    text = "".join(f"{c if t == 0 else '':>6} {t:6g} {v:6g}\n" for c, t, v in PICKS)
    return with_picks(f, "   CDP   TIME   VRMS\n" + text)


def sunmo_file(f: Folder) -> Figures:
    return with_picks(f, sunmo_text())


def sunmo_file_as_par(f: Folder) -> Figures:
    return with_picks(f, sunmo_text(" \\"), "par=picks")


def handvel_cards(f: Folder) -> Figures:
    return with_picks(f, cards("HANDVEL"))


def vfunc_cards(f: Folder) -> Figures:
    return with_picks(f, cards("VFUNC"))


def velocity_traces(f: Folder) -> Figures:
    """They are sampled more coarsely than the data."""
    traces = np.array(
        [k * np.interp(0.02 * np.arange(151), TIMES, SPEEDS) for k in FACTORS.values()]
    )
    f.write("v.su", traces, cdp=list(FACTORS), dt=20000)
    return with_picks(f, "", "vnmo=v.su")


def by_inline_and_crossline(f: Folder) -> Figures:
    text = table("iline,xline,time,velocity\n", "{c},1,{s},{v:g}\n{c},9,{s},{v:g}\n")
    words = dict(iline=np.repeat(list(FACTORS), len(X)), xline=5)
    return with_picks(f, text, "vnmo=picks key=iline,xline", **words)


def interval_velocities(f: Folder) -> Figures:
    """They are converted, or refused as what they are."""
    times = np.arange(0, 3, 0.05)
    squares = times * np.interp(times, TIMES, SPEEDS) ** 2
    text = "time Vint\n" + rows(times, np.sqrt(np.gradient(squares, times)))
    data, wanted = gather()
    result = db(f.run(JOB, data, {"v.txt": text}), wanted)
    return 99 if f.status and "interval" in f.said else result, 24


def steep_gradient_under_the_sea_floor(f: Folder) -> Figures:
    """There is no multiple, and the picks are exact."""
    x = np.arange(100.0, 3100, 50)
    data = hyperbola(x, 1, 1500, 900) + 0.5 * hyperbola(x, 2, 2600, 900)
    data += 0.01 * np.random.default_rng(0).standard_normal(data.shape)
    return db(f.run(JOB, data, {"v.txt": "1 1500\n2 2600\n"}, offset=x), data), 28


def picks_start_below_the_sea_floor(f: Folder) -> Figures:
    """The primaries above the first multiple stay."""
    data, wanted = gather()
    signal = f.run(JOB, data, {"v.txt": "1.35 1875\n3 2700\n"})
    return db(signal[:, :270], wanted[:, :270]), 25


def picks_far_too_fast(f: Folder) -> Figures:
    """The primaries above the first multiple stay, or the run is refused."""
    data, wanted = gather()
    signal = f.run(JOB, data, {"v.txt": rows(TIMES, 1.3 * SPEEDS)})
    return 99 if f.status and "vnmo" in f.said else db(signal[:, :270], wanted[:, :270]), 25


PICKED = [
    plain_table,
    milliseconds_without_a_unit,
    cdp_on_the_first_row_only,
    sunmo_file,
    sunmo_file_as_par,
    handvel_cards,
    vfunc_cards,
    velocity_traces,
    by_inline_and_crossline,
    interval_velocities,
    steep_gradient_under_the_sea_floor,
    picks_start_below_the_sea_floor,
    picks_far_too_fast,
]

# Controls.


def six_gathers() -> tuple[Any, Any, dict[str, Any]]:
    return line([(X, *gather(seed=i)) for i in range(6)], 10 + np.arange(6))


def some_gathers(f: Folder) -> Figures:
    data, wanted, words = six_gathers()
    f.run(f"{JOB} select=11:15:2", data, **words)
    is_chosen = words["cdp"] % 2 == 1
    is_right = np.array_equal(f.read()["cdp"], words["cdp"][is_chosen])
    return db(f.read()["data"], wanted[is_chosen]) if is_right else 0, 26


def noise_beside_the_signal(f: Folder) -> Figures:
    data, _, words = six_gathers()
    signal = f.run(f"{JOB} noise=noise.su", data, **words)
    return db(signal + f.read("noise.su")["data"], data) if len(f.read("noise.su")) else 0, 100


def cut_that_varies_along_the_line(f: Folder) -> Figures:
    """At the last cdp it lies beyond every multiple."""
    data, wanted, words = six_gathers()
    files = {"cut.csv": "cdp,time,p\n10,0,0.04\n12,0,0.04\n15,0,3\n"}
    signal, n = f.run(f"{JOB} x0=2000 pcut=cut.csv", data, files, **words), len(X)
    return min(db(signal[: 3 * n], wanted[: 3 * n]), db(signal[-n:], data[-n:])), 24


def sea_floor_from_a_header(f: Folder) -> Figures:
    """The second gather's is said to be so deep that the record holds no multiple."""
    data, wanted, words = line([(X, *gather())] * 2)
    signal, n = (
        f.run(f"{JOB} seafloor=laga", data, laga=np.repeat([600, 1400], len(X)), **words),
        len(X),
    )
    return min(db(signal[:n], wanted[:n]), db(signal[n:], data[n:])), 26


def dead_traces_filled(f: Folder) -> Figures:
    (data, _), is_dead = gather(), np.isin(np.arange(len(X)), (0, 1, 9, 20, 21, 33))
    job, kinds = "sfradonsparse vnmo=v.txt result=filled", np.where(is_dead, 2, 1)
    filled = f.run(job, data * ~is_dead[:, None], trid=kinds)
    is_right = np.array_equal(filled[~is_dead], data[~is_dead].astype("f4"))
    return db(filled[is_dead], data[is_dead]) if is_right and all(f.read()["trid"] == 1) else 0, 18


def regular_offsets(f: Folder) -> Figures:
    """New traces lie about their gather's midpoint. Those that were recorded stay as they are."""
    grid, (whole, _) = 25.0 * np.arange(81), gather(25.0 * np.arange(81))
    data, _, words = line([(X, whole[4::2], whole[4::2])] * 2)
    middle = 5000 + 100 * words["cdp"]
    places = dict(sx=middle - words["offset"] / 2, gx=middle + words["offset"] / 2)
    f.run("sfradonsparse vnmo=v.txt result=filled nx=81 ox=0 dx=25", data, **words | places)
    out = f.read()
    if not np.array_equal(out["offset"], np.tile(grid, 2)):
        return 0, 20
    errors = (
        out["gx"] - out["sx"] - out["offset"],
        (out["gx"] + out["sx"]) / 2 - 5000 - 100 * out["cdp"],
    )
    is_kept = np.array_equal(out["data"][4:81:2], whole[4::2].astype("f4"))
    is_right = is_kept and abs(np.array(errors)).max() <= 1 and all(np.diff(out["tracl"]) == 1)
    return db(out["data"][81:], whole) if is_right else 0, 20


CONTROLS = [
    some_gathers,
    noise_beside_the_signal,
    cut_that_varies_along_the_line,
    sea_floor_from_a_header,
    dead_traces_filled,
    regular_offsets,
]
GROUPS: dict[str, Any] = {"gathers": GATHERS, "picks": PICKED, "controls": CONTROLS}


def shortfalls(cases: Any) -> list[str]:
    short = []
    for case in cases:
        with tempfile.TemporaryDirectory() as path:
            figure, floor = case(folder := Folder(path))
        print(f"{case.__name__:36} {figure:6.1f} / {floor:<4} {folder.said[:80]}", flush=True)
        short += [] if figure >= floor else [case.__name__]
    return short


if __name__ == "__main__":
    sys.exit(1 if shortfalls([c for name in sys.argv[1:] or GROUPS for c in GROUPS[name]]) else 0)
