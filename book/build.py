"""Build every figure and PDF of the book: python book/build.py [key=value ...] [--gallery].

docs/book.md lists the keys. Binaries and locked figures stay under book/.build.
"""

import os
import shutil
import subprocess
import sys
from importlib.util import find_spec
from pathlib import Path

BOOK = Path(__file__).resolve().parent
GALLERY = BOOK.parent / "docs" / "gallery"
PAPERS = ("cary", "guitton", "geoconvention", "beylkin", "liu", "tutorial", "transforms")
SHOWN = (
    "cary/parabolas/Fig/panels",
    "guitton/curvatures/Fig/steered",
    "guitton/field/Fig/patches",
    "geoconvention/field/Fig/separated",
    "beylkin/vsp/Fig/removed",
    "liu/tunnel/Fig/extracted",
    "tutorial/line/Fig/gathers",
    "transforms/examples/Fig/cone",
)


def missing(gallery: bool) -> str | None:
    if not find_spec("rsf") or not find_spec("rsf.proj"):
        return "Madagascar was not found: install it (ahay.org) and source its env.sh"
    if not find_spec("SCons") or not find_spec("rsfradon"):
        return "this Python needs scons and rsfradon: pip install scons ."
    for tool in ("pdflatex", "epstopdf", *["pdftoppm"] * gallery):
        if not shutil.which(tool):
            return f"{tool} was not found: install TeX Live, and poppler for the gallery"
    if subprocess.run(["kpsewhich", "geophysics.cls"], capture_output=True).returncode:
        return "geophysics.cls was not found: put SEGTeX's texmf in TEXMFHOME"
    return None


def scons(folder: Path, *words: str) -> None:
    work = BOOK / ".build"
    (work / "data").mkdir(parents=True, exist_ok=True)
    places = {"DATAPATH": f"{work}/data/", "RSFFIGS": f"{work}/figs", "RSFBOOK": f"{work}/html"}
    places["LINE_CACHE"] = os.environ.get("LINE_CACHE", str(work))
    command = [sys.executable, "-m", "SCons", "-Q", *words]
    print(f"== {folder.relative_to(BOOK)}", flush=True)
    if subprocess.call(command, cwd=folder, env=os.environ | places, stdin=subprocess.DEVNULL):
        sys.exit(f"book: {folder.relative_to(BOOK)} failed")


def main(arguments: list[str]) -> None:
    gallery = "--gallery" in arguments
    keys = dict(word.split("=", 1) for word in arguments if "=" in word)
    keys |= {key: os.path.abspath(keys[key]) for key in ("gather", "offset") if key in keys}
    if reason := missing(gallery):
        sys.exit(f"book: {reason}")
    if gallery and "gather" not in keys:
        sys.exit("book: the gallery shows field data, and needs gather=; see docs/book.md")
    for paper in PAPERS:
        for project in sorted((BOOK / paper).glob("*/SConstruct")):
            scons(project.parent, "-j2", "lock", *(f"{key}={value}" for key, value in keys.items()))
        scons(BOOK / paper, "pdf")
    for figure in SHOWN if gallery else ():
        GALLERY.mkdir(exist_ok=True)
        name = GALLERY / f"{figure.partition('/')[0]}-{Path(figure).name}"
        options = ["-png", "-thinlinemode", "shape", "-singlefile", "-scale-to", "1000"]
        subprocess.run(["pdftoppm", *options, f"{BOOK / figure}.pdf", name], check=True)
    print("Built", *(f"book/{paper}/paper.pdf" for paper in PAPERS))
    if "gather" not in keys:
        print("The dense gathers are synthetic. docs/book.md says how to get a real one.")


if __name__ == "__main__":
    main(sys.argv[1:])
