"""Growth of the hyperbolic stack beside Madagascar's butterfly: python bench/butterfly.py.

Gathers of n x n samples go to panels of n x n. The record, the spread and the band are
fixed, so that the butterfly keeps one setting. Whole processes, with its FFT left out.
"""

import os
import shutil
import sys
import tempfile
from pathlib import Path

import numpy as np

from common import difference, ours, peer, print_row, read, run, write

SECONDS, KILOMETRES, SLOWEST, PEAK, TOP = 4.0, 4.0, 0.6, 10.0, 28.0
SETTING = "fi=1 EL=0 N=64 EPSx1=9 EPSx2=9 EPSk1=9 EPSk2=9"


def hyperbolas(n: int) -> np.ndarray:
    t, x = SECONDS / n * np.arange(n), KILOMETRES / n * np.arange(n)[:, None]
    lags = (t - np.hypot(tau, p * x) for tau, p in ((0.8, 0.55), (1.5, 0.45), (2.2, 0.35)))
    return np.sum([(1 - 2 * a) * np.exp(-a) for a in ((np.pi * PEAK * s) ** 2 for s in lags)], 0)


def main(butterfly: str) -> None:
    shutil.copy(Path(os.environ["RSFROOT"], "include/bfio.bin"), ".")
    print_row("samples", "our seconds", "sfradon2's", "times faster", "difference", header=True)
    for n in (500, 1000, 2000):
        dt, across = SECONDS / n, {"o2": 0, "d2": KILOMETRES / n}
        source = write(Path("in.rsf").absolute(), [hyperbolas(n)], o1=0, d1=dt, **across)
        spectra = np.fft.rfft(hyperbolas(n))[:, : int(TOP * SECONDS)].astype("c8")
        spectrum = write(source.with_name("f.rsf"), [spectra.view("f4")], o1=0, **across)
        with spectrum.open("a") as file:
            file.write(
                f"n1={spectra.shape[1]} d1={1 / SECONDS} data_format=native_complex esize=8\n"
            )
        axis, mine, other = f"np={n} p0=0 dp={SLOWEST / n}", Path("a.rsf"), Path("b.rsf")
        words = f"curve=hyperbolic interp=linear aa=n inv=n {axis}".split()
        seconds = min(run([ours("sfradonaa"), *words], source, mine) for _ in range(2))
        words = f"{axis} ntau={n} tau0=0 dtau={dt} {SETTING}".split()
        theirs = run([butterfly, *words], spectrum, other)
        panel = 2 / n * np.fromfile(f"{other}@", "c8").real.reshape(n, n)
        # Later curves leave the record, and the butterfly wraps them around.
        error = difference(read(mine)[:, : 3 * n // 4], panel[:, : 3 * n // 4])
        print_row(
            f"{n}²", f"{seconds:.2f}", f"{theirs:.2f}", f"{theirs / seconds:.2g}", f"{error:.0e}"
        )


if __name__ == "__main__":
    with tempfile.TemporaryDirectory() as folder:
        os.chdir(folder)
        main(peer("sfradon2") or sys.exit("sfradon2 is not under RSFROOT"))
