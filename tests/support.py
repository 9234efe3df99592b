"""Gathers, files and processes for the tests. Nothing here uses the code under test."""

import os
import re
import subprocess
import sys
from pathlib import Path

import numpy as np
import pytest
import segyio

from rsfradon_synthetic import gathers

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
needs_su = pytest.mark.skipif(
    not Path(os.environ.get("CWPROOT", "/nowhere"), "bin", "suradon").exists(),
    reason="CWPROOT does not name an installation of Seismic Unix",
)
needs_mpi = pytest.mark.skipif(not (BIN / "mpiexec").exists(), reason="the mpich wheel is absent")


def ricker(t, peak=25.0):
    return gathers.ricker(t, peak)


def events(pairs, x=X, nt=200, power=2, wavelet=ricker):
    """Unit events at (tau, moveout at the far offset), or (tau, moveout, amplitude)."""
    t, g = DT * np.arange(nt), (x[:, None] / abs(x).max()) ** power
    return sum((e[2] if e[2:] else 1) * wavelet(t - e[0] - e[1] * g) for e in pairs)


def small_gather(seed=0, x=X):
    noise = 0.02 * np.random.default_rng(seed).standard_normal((len(x), 200))
    return (events([(0.2, 0), (0.3 + 0.01 * (seed % 9), 0.12), (0.55, 0)], x) + noise).astype("f4")


def line(count):
    return np.stack([small_gather(seed) for seed in range(count)])


def error(result, expected):
    result, expected = np.asarray(result) * 1.0, np.asarray(expected).astype(np.complex128)
    assert result.shape == expected.shape
    return np.linalg.norm(result - expected) / np.linalg.norm(expected)


def decibels(result, expected):
    return -20 * np.log10(error(result, expected))


def write(path, values, form="native_float", dtype="f4", **keys):
    """A packed RSF file, by default on the axes of `small_gather`."""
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
        packages = [*filter(None, [os.environ.get("PYTHONPATH")]), *packages]
        more = {"PYTHONPATH": os.pathsep.join(packages), "LD_LIBRARY_PATH": f"{root}/lib"} | more
    return os.environ | {"PATH": os.pathsep.join([*folders, os.environ["PATH"]])} | more


def shell(command, check=True, seconds=400, **variables):
    done = subprocess.run(
        ["timeout", str(seconds), "bash", "-o", "pipefail", "-c", command],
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


def survey(folds, seed=0):
    """Traces, and their cdp and offset headers, for gathers of these folds."""
    random = np.random.default_rng(seed)
    offsets = [np.rint(np.linspace(100, 2000, n) + random.uniform(-9, 9, n)) for n in folds]
    traces = np.concatenate(
        [small_gather(i, np.append(x, 2000))[:-1] for i, x in enumerate(offsets)]
    )
    return traces, {
        "cdp": np.repeat(7 + np.arange(len(folds)), folds),
        "offset": np.hstack(offsets),
    }


def records(traces, headers, order="<"):
    """SU traces. Bytes that no test names are filled too, to show if they are lost."""
    fields = {"fldr": ("i4", 8), "cdp": ("i4", 20), "trid": ("i2", 28), "offset": ("i4", 36)}
    fields |= {"sx": ("i4", 72), "delrt": ("i2", 108), "ns": ("u2", 114), "dt": ("u2", 116)}
    fields |= {"day": ("i2", 158), "last": ("i4", 236), "data": (f"({traces.shape[1]},)f4", 240)}
    kind = np.dtype(
        {name: (np.dtype(t).newbyteorder(order), at) for name, (t, at) in fields.items()}
    )
    made, count = np.zeros(len(traces), kind), np.arange(len(traces))
    usual = {"sx": 37 * count**2, "day": count % 365, "last": -count, "trid": 1, "dt": 4000}
    for name, values in (usual | {"ns": traces.shape[1], "data": traces} | headers).items():
        made[name] = values
    return made


def write_segy(path, traces, headers, code=1, endian="big", texts=0):
    spec = segyio.spec()
    spec.format, spec.endian, spec.ext_headers = code, endian, texts
    spec.samples, spec.tracecount = 4.0 * np.arange(traces.shape[1]), len(traces)
    with segyio.create(path, spec) as file:
        for i, trace in enumerate(traces):
            fields = {getattr(segyio.su, name): int(values[i]) for name, values in headers.items()}
            file.header[i] = {segyio.su.ns: len(trace), segyio.su.sx: 37 * i} | fields
            file.trace[i] = trace.astype(file.dtype)


def read_segy(path, endian="big"):
    with segyio.open(path, ignore_geometry=True, endian=endian) as file:
        return file.trace.raw[:], [dict(one) for one in file.header]


def noise(*shape, seed=0):
    return np.random.default_rng(seed).standard_normal(shape).astype("f4")
