"""Draw the pictures of the README and of the job pages: python docs/pictures.py.

The job pages show the figures of the examples. The README shows the result of its own flow, which
needs Madagascar, and pdftoppm from poppler.
"""

import re
import runpy
import subprocess
import sys
import tempfile
from pathlib import Path

import matplotlib.pyplot as plt
import numpy as np

from rsfradon_synthetic import basins

ROOT = Path(__file__).resolve().parents[1]
GALLERY = ROOT / "docs" / "gallery"


def draw_examples() -> None:
    """Draw the figure of each example that a job page shows."""
    pages = "".join(page.read_text() for page in ROOT.glob("docs/jobs/*.md"))
    plt.switch_backend("agg")
    for name in re.findall(r"gallery/(\w+)\.png", pages):
        runpy.run_path(str(ROOT / "examples" / f"{name}.py"))
        plt.savefig(GALLERY / f"{name}.png", dpi=72)
        plt.close("all")


def write_rsf(path: Path, samples: np.ndarray, axes: str) -> None:
    samples.astype(np.float32).tofile(f"{path}@")
    time = f"n1={samples.shape[-1]} d1={basins.DT} o1=0 label1=Time unit1=s"
    path.write_text(f"{time} {axes} data_format=native_float esize=4 in={path}@\n")


def draw_flow(folder: Path) -> None:
    """Run the README's SConstruct on a synthetic marine gather."""
    gather = basins.make("slope", 1)
    x, t = gather.offsets, basins.DT * np.arange(gather.raw.shape[1])
    gained = gather.raw * t ** (2 - gather.power)
    offsets = f"n2={len(x)} o2={x[0]} d2={x[1] - x[0]} label2=Offset unit2=m"
    write_rsf(folder / "cmps.rsf", 2 * gained / np.percentile(abs(gained), 96), offsets)
    write_rsf(folder / "velocity.rsf", gather.velocity, "")
    flow = re.findall(r"```py\n(.*?)```", (ROOT / "README.md").read_text(), re.DOTALL)[0]
    (folder / "SConstruct").write_text(flow)
    for command in (
        [sys.executable, "-m", "SCons", "-Q"],
        ["vpconvert", "format=pdf", "Fig/demultiple.vpl"],
        ["pdftoppm", "-png", "-gray", "-singlefile", "Fig/demultiple.pdf", str(GALLERY / "flow")],
    ):
        subprocess.run(command, cwd=folder, check=True)


if __name__ == "__main__":
    draw_examples()
    with tempfile.TemporaryDirectory() as name:
        draw_flow(Path(name))
