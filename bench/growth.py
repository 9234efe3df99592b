"""Peak memory and time as the line, the gather and the budget change: python bench/growth.py."""

import tempfile
from pathlib import Path

import numpy as np

from common import AXIS, DT, gather, line, ours, peer, print_row, run, write


def main(folder: Path) -> None:
    sources = {count: line(folder / f"{count}.rsf", count) for count in (4, 40, 200, 2000)}
    out, base = folder / "out.rsf", None
    if program := peer("sfradon"):
        base = run([program, *AXIS, "spk=n"], sources[4], out).megabytes
    print_row("command", "input", "seconds", "peak MB", "times sfradon's MB", header=True)

    def report(words: str, source: Path, what: str, axis: list[str] = AXIS) -> None:
        name, *more = words.split()
        usage = run([ours(name), *axis, *more], source, out)
        ratio = f"{usage.megabytes / base:.0f}" if base and axis is AXIS else ""
        print_row(f"`{words}`", what, f"{usage.seconds:.1f}", f"{usage.megabytes:.0f}", ratio)

    for words, counts in {
        "sfradonaa": (200, 2000),
        "sfradonaa result=signal pcut=0.04": (200,),
        "sfradonaa memsize=500": (200,),
        "sfradonaa memsize=300 aa=n": (200,),
        "sfradonaa memsize=100 aa=n": (40,),
        "sfsteer": (4, 40),
        "sfradonsparse": (4, 40),
        "sfradonsparse memsize=250": (4,),
    }.items():
        for count in counts:
            report(words, sources[count], f"{count} gathers")
    for words in ("sfdrt", "sfdrt memsize=300"):
        report(words, sources[200], "200 gathers", [])
    big = write(
        folder / "big.rsf", [gather(0, 100 + 5.0 * np.arange(1000), 6000)], d1=DT, o2=100, d2=5
    )
    for words in ("sfradonaa", "sfradonaa aa=n", "sfsteer", "sfradonsparse", "sfdrt"):
        report(
            words,
            big,
            "1000 x 6000, np=500",
            ["parab=y", "x0=5095", "np=500", "p0=-0.2", "dp=0.002"],
        )


if __name__ == "__main__":
    with tempfile.TemporaryDirectory() as name:
        main(Path(name))
