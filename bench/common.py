"""Files, processes and peers for the benchmarks."""

import os
import subprocess
import sys
import time
from collections.abc import Iterable, Sequence
from pathlib import Path
from typing import Any

import numpy as np
from numpy import ndarray

from rsfradon.formats.registry import open_source
from rsfradon_synthetic.workloads import DT, OFFSETS, random_parabolas

SHARED = Path(__file__).resolve().parents[2] / "shared"
ROUNDS = 3
AXIS = ["parab=y", "x0=3075", "np=161", "p0=-0.2", "dp=0.005"]


def ours(name: str) -> str:
    return str(Path(sys.executable).with_name(name))


def peer(name: str) -> str | None:
    """A program of Madagascar or of Seismic Unix, if that is installed."""
    root = "CWPROOT" if name.startswith("su") else "RSFROOT"
    path = Path(os.environ.get(root, ""), "bin", name)
    return str(path) if root in os.environ and path.is_file() else None


def write(path: Path, records: Iterable[ndarray], **keys: object) -> Path:
    """An RSF file with one record, such as a gather, for each step of its last axis."""
    count, shape = 0, tuple[int, ...]()
    with open(f"{path}@", "wb") as file:
        for record in records:
            count, shape = count + 1, record.shape
            record.astype(np.float32).tofile(file)
    sizes = {f"n{i}": n for i, n in enumerate((*shape[::-1], count), 1)}
    words = " ".join(f"{key}={value}" for key, value in (sizes | keys).items())
    path.write_text(f'{words} data_format=native_float esize=4 in="{path}@"\n')
    return path


def read(path: Path, gathers: int = 1) -> ndarray:
    """The first gathers, as (traces, samples)."""
    file = open_source(str(path))
    values = file.read(0, gathers * file.shape[0] * file.shape[1]).reshape(-1, file.shape[0])
    file.close()
    return values


def start(
    command: Sequence[str], source: Path, target: Path, threads: int | None = None
) -> subprocess.Popen[bytes]:
    environment = os.environ | ({"OMP_NUM_THREADS": str(threads)} if threads else {})
    with source.open() as stdin, target.open("w") as stdout:
        words = [*command, f"--out={target}@"]
        return subprocess.Popen(words, stdin=stdin, stdout=stdout, env=environment)


def run(command: Sequence[str], source: Path, target: Path, threads: int | None = None) -> float:
    """Seconds for a whole process, file to file."""
    Path(f"{target}@").unlink(missing_ok=True)
    began = time.perf_counter()
    if start(command, source, target, threads).wait():
        sys.exit(f"failed: {' '.join(command)}")
    return time.perf_counter() - began


def line(path: Path, count: int) -> Path:
    """Eight sets of events in turn, each gather with more noise of its own."""
    kinds, random = (
        [random_parabolas(seed) for seed in range(min(count, 8))],
        np.random.default_rng(8),
    )
    gathers = (kinds[i % 8] + 0.05 * random.standard_normal(kinds[0].shape) for i in range(count))
    return write(path, gathers, d1=DT, o1=0, o2=OFFSETS[0], d2=25)


def agreement(result: ndarray, reference: ndarray, limit: float) -> str:
    error = difference(result, reference)
    if not error < limit:
        sys.exit(f"the results differ by {error:.2g}")
    return f"{error:.0e}"


def span(values: Iterable[float]) -> str:
    """The median, then the least and the greatest."""
    low, middle, high = (f"{float(f'{v:.3g}'):g}" for v in np.quantile(list(values), (0, 0.5, 1)))
    return f"{middle} ({low} to {high})"


def times_faster(own: Any, other: Any) -> str:
    """The ratio of the median times, then the least and the greatest of one round."""
    ratios = np.divide(other, own)
    return span([ratios.min(), np.median(other) / np.median(own), ratios.max()])


def difference(result: ndarray, reference: ndarray) -> float:
    return float(np.linalg.norm(result - reference) / np.linalg.norm(reference))


def print_row(*cells: object, header: bool = False) -> None:
    print("| " + " | ".join(map(str, cells)) + " |", flush=True)
    if header:
        print("|" + " --- |" * len(cells))


def su_bytes(data: ndarray, offsets: ndarray, cdp: int = 1, dt: float = DT) -> bytes:
    """One gather as native SU traces."""
    fields: Any = {"cdp": ("i4", 20), "offset": ("i4", 36), "ns": ("u2", 114), "dt": ("u2", 116)}
    traces = np.zeros(len(data), np.dtype(fields | {"data": (("f4", data.shape[1]), 240)}))
    traces["cdp"], traces["offset"], traces["data"] = cdp, np.rint(offsets), data
    traces["ns"], traces["dt"] = data.shape[1], round(dt * 1e6)
    return traces.tobytes()
