"""A folder in which a test writes raw SU gathers and runs the installed programs on them."""

import os
import subprocess
import sys
from pathlib import Path
from typing import Any

import numpy as np

from rsfradon_synthetic.hyperbolas import DT, SPEEDS, TIMES, X

# What a job scores, and the least that is right.
Figures = tuple[float, float]
JOB = "sfradonsparse vnmo=v.txt result=signal"
# First byte, counted from 1, and type.
WORDS = dict(tracl=(1, "i4"), cdp=(21, "i4"), trid=(29, "i2"), offset=(37, "i4"), sx=(73, "i4"))
WORDS |= dict(gx=(81, "i4"), laga=(105, "i2"), mute=(113, "i2"), ns=(115, "u2"), dt=(117, "u2"))
WORDS |= dict(iline=(189, "i4"), xline=(193, "i4"))


def trace_type(nt: int) -> np.dtype:
    fields: Any = {name: ("<" + kind, at - 1) for name, (at, kind) in WORDS.items()}
    return np.dtype(fields | {"data": (("<f4", nt), 240)})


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


def or_refused(folder: Folder, figure: float, *causes: str) -> Any:
    """Return the figure, or 99 if the run was refused in words that name one of the causes."""
    return (
        99 if folder.status == 1 and any(one in folder.said.lower() for one in causes) else figure
    )
