"""The same gathers as an RSF cube, as SU and as SEG-Y: python bench/formats.py."""

import subprocess
import tempfile
from pathlib import Path

import numpy as np
import segyio

from common import AXIS, ROUNDS, ours, print_row, span, su_bytes, write
from growth import watch
from rsfradon_synthetic.workloads import DT, NT, field_like


def written(folder: Path, count: int) -> dict[str, list[str]]:
    """The words that name each kind of file."""
    gathers, offsets = zip(*field_like(count, True), strict=True)
    spec = segyio.spec()
    spec.format, spec.samples, spec.tracecount = 1, 1e3 * DT * np.arange(NT), np.size(offsets)
    with open(folder / "in.su", "wb") as su, segyio.create(folder / "in.sgy", spec) as segy:
        for cdp, (data, x) in enumerate(zip(gathers, offsets, strict=True)):
            su.write(su_bytes(data, x, cdp + 1))
            for at, trace in enumerate(data.copy(), cdp * len(x)):
                segy.header[at] = {segyio.su.cdp: cdp + 1, segyio.su.offset: int(x[at % len(x)])}
                segy.trace[at] = trace
    cube, table = write(folder / "in.rsf", gathers, d1=DT), write(folder / "x.rsf", offsets)
    return {
        "RSF": [f"--input={cube}", f"offset={table}", f"--output={folder}/out.rsf"],
        "SU": [f"--input={folder}/in.su", f"--output={folder}/out.su"],
        "SEG-Y, IBM": [f"--input={folder}/in.sgy", f"--output={folder}/out.sgy"],
    }


def main(folder: Path) -> None:
    command = [ours("sfradonaa"), *AXIS, "aa=n", "pcut=0.04", "result=signal"]
    print_row("format", "gathers", "time over the cube's", "peak MB", header=True)
    for count in (100, 400):
        kinds, quiet = written(folder, count), subprocess.DEVNULL
        figures = np.array(
            [
                [watch(subprocess.Popen(command + words, stdin=quiet)) for words in kinds.values()]
                for _ in range(ROUNDS)
            ]
        )
        for index, kind in enumerate(kinds):
            ratios = figures[:, index, 0] / figures[:, 0, 0]
            print_row(kind, count, span(ratios), f"{figures[:, index, 1].max():.0f}")


if __name__ == "__main__":
    with tempfile.TemporaryDirectory() as name:
        main(Path(name))
