"""SEG-Y and SU files built byte by byte, and a folder in which sfsteer runs on them."""

import struct
import subprocess
from pathlib import Path
from typing import Any

import numpy as np

from rsfradon_synthetic.gathers import ricker, score
from support import BIN

X, NT = np.arange(100.0, 3001, 100), 250
JOB = f"{BIN / 'sfsteer'} parab=y x0=3000 np=41 p0=-0.1 dp=0.0125 pcut=0.06 result=signal"
# First byte, counted from 1, and type.
WORDS = {
    "cdp": (21, "i"),
    "trid": (29, "h"),
    "offset": (37, "i"),
    "scalco": (71, "h"),
    "sx": (73, "i"),
}
WORDS |= {
    "gx": (81, "i"),
    "delrt": (109, "h"),
    "ns": (115, "H"),
    "dt": (117, "H"),
    "trwf": (169, "h"),
}
WORDS |= {"d1": (181, "f"), "xline": (193, "i"), "private": (213, "i"), "angle": (221, "f")}


def data_and_primaries(start: float = 0.0) -> tuple[np.ndarray, np.ndarray]:
    t = start + 0.004 * np.arange(NT)
    noise = 1e-4 * np.random.default_rng(0).standard_normal((len(X), NT))
    primaries = ricker(t - 0.3, 25) + 0.7 * ricker(t - 0.62, 25) + noise
    return primaries + ricker(t - 0.5 - 0.25 * (X[:, None] / 3000) ** 2, 25), primaries


DATA, PRIMARIES = data_and_primaries()


def traces(samples: np.ndarray = DATA, order: str = ">", form: str = "f4", **given: Any) -> bytes:
    usual: dict[str, Any] = {"cdp": 1, "trid": 1, "offset": X[: len(samples)], "ns": NT, "dt": 4000}
    words, stream = usual | given, b""
    for i, trace in enumerate(samples):
        header = bytearray(240)
        for name, values in words.items():
            (at, kind), value = WORDS[name], np.broadcast_to(values, len(samples))[i]
            struct.pack_into(order + kind, header, at - 1, value if kind == "f" else round(value))
        stream += bytes(header) + trace.astype(order + form).tobytes()
    return stream


def front(
    dt: int = 4000, form: int = 5, revision: int = 1, text: tuple[str, str] = ("C 1 TEST", "cp037")
) -> bytes:
    header = bytearray((text[0].ljust(80) * 40).encode(text[1]) + bytes(400))
    struct.pack_into(">H2xH2xH", header, 3216, dt, NT, form)
    header[3500] = revision
    return bytes(header)


class Folder:
    def __init__(self, path: str) -> None:
        self.path, self.said, self.status = Path(path), "", 0

    def shell(self, command: str, **files: bytes) -> None:
        for name, content in files.items():
            (self.path / name).write_bytes(content)
        done = subprocess.run(command, shell=True, cwd=self.path, capture_output=True, text=True)
        self.said, self.status = done.stderr, done.returncode

    def run(
        self, stream: bytes, words: str = "", order: str = ">", skip: int = 3600, **files: Any
    ) -> np.ndarray:
        self.shell(f"{JOB} {words} --input=in --output=out", **{"in": stream}, **files)
        if self.status:
            return np.zeros((1000, NT))
        body = (self.path / "out").read_bytes()[skip:]
        return np.frombuffer(body, order + "f4").reshape(-1, 60 + NT)[:, 60:]

    def size(self, name: str) -> int:
        return (self.path / name).stat().st_size if (self.path / name).exists() else 0


def is_right(signal: np.ndarray, wanted: np.ndarray = PRIMARIES) -> bool:
    return score(signal[: len(wanted)] * (1 + 1e-6), wanted) > 28


BAD = np.where(np.arange(NT) == 7, np.nan, DATA)
