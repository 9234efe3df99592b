"""Gathers, files and processes for the tests. Nothing here uses the code under test."""

import os
import re
import subprocess
import sys
from pathlib import Path

import numpy as np
import pytest

ROOT = Path(__file__).resolve().parents[1]
SHARED = ROOT.parent / "shared"
BIN = Path(sys.executable).parent
PROGRAMS = ("sfradonaa", "sfsteer", "sfradonsparse", "sfdrt")
DT = 0.004
X = np.linspace(100.0, 2000.0, 20)
AXIS = {"parab": True, "x0": 2000, "np": 31, "p0": -0.04, "dp": 0.008}
WORDS = "parab=y x0=2000 np=31 p0=-0.04 dp=0.008"

needs_shared = pytest.mark.skipif(not SHARED.is_dir(), reason="../shared is absent")
needs_madagascar = pytest.mark.skipif(
    not Path(os.environ.get("RSFROOT", "/nowhere"), "bin", "sfspike").exists(),
    reason="RSFROOT does not name a Madagascar installation",
)


def ricker(t, peak=25.0):
    phase = (np.pi * peak * t) ** 2
    return (1 - 2 * phase) * np.exp(-phase)


def events(pairs, x=X, nt=200, power=2, wavelet=ricker):
    """Unit events at (tau, moveout at the far offset), or (tau, moveout, amplitude)."""
    t, g = DT * np.arange(nt), (x[:, None] / abs(x).max()) ** power
    return sum((e[2] if e[2:] else 1) * wavelet(t - e[0] - e[1] * g) for e in pairs)


def gather(seed=0, x=X):
    noise = 0.02 * np.random.default_rng(seed).standard_normal((len(x), 200))
    return (events([(0.2, 0), (0.3 + 0.01 * (seed % 9), 0.12), (0.55, 0)], x) + noise).astype("f4")


def line(count):
    return np.stack([gather(seed) for seed in range(count)])


def error(result, expected):
    result, expected = np.asarray(result) * 1.0, np.asarray(expected).astype(np.complex128)
    assert result.shape == expected.shape
    return np.linalg.norm(result - expected) / np.linalg.norm(expected)


def decibels(result, expected):
    return -20 * np.log10(error(result, expected))


def write(path, values, form="native_float", dtype="f4", **keys):
    """A packed RSF file, by default on the axes of `gather`."""
    values = np.asarray(values)
    sizes = {f"n{i}": n for i, n in enumerate(values.shape[::-1], 1)}
    keys = sizes | {"d1": DT, "o1": 0, "o2": 100, "d2": 100, "data_format": form} | keys
    text = " ".join(f"{key}={value}" for key, value in keys.items()) + ' in="stdin"\n\f\f\x04'
    body = " ".join(map(repr, values.ravel().tolist())).encode()
    body = body if form.startswith("ascii") else values.astype(dtype).tobytes()
    Path(path).write_bytes(text.encode() + body)


def header(path):
    text = Path(path).read_bytes().partition(b"\f\f\x04")[0].decode(errors="replace")
    return {key: value.strip('"') for key, value in re.findall(r'(\w+)=("[^"\n]*"|\S*)', text)}


def read(path):
    keys = header(path)
    packed = Path(path).read_bytes().partition(b"\f\f\x04")[2]
    samples = packed if keys["in"] == "stdin" else Path(keys["in"]).read_bytes()
    shape = [int(keys.get(f"n{i}", 1)) for i in range(9, 0, -1)]
    return np.frombuffer(samples, "f4").reshape(shape).squeeze()


def environment(**more):
    folders, root = [str(BIN)], os.environ.get("RSFROOT")
    if root:
        folders.append(f"{root}/bin")
        packages = [str(path.parent) for path in Path(root).glob("lib*/python*/*-packages/rsf")]
        more = {"PYTHONPATH": os.pathsep.join(packages), "LD_LIBRARY_PATH": f"{root}/lib"} | more
    return os.environ | {"PATH": os.pathsep.join([*folders, os.environ["PATH"]])} | more


def shell(command, check=True, **variables):
    done = subprocess.run(
        ["timeout", "400", "bash", "-o", "pipefail", "-c", command],
        stdin=subprocess.DEVNULL,
        capture_output=True,
        text=True,
        errors="replace",
        env=environment(**variables),
    )
    assert not check or done.returncode == 0, done.stdout[-2000:] + done.stderr
    return done


def refusal(command, **variables):
    """The one line of a command that must fail."""
    done = shell(command, check=False, **variables)
    assert done.returncode != 0
    (message,) = done.stderr.splitlines()
    assert message.startswith(PROGRAMS) and "internal error" not in message
    return message
