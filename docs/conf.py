"""The site: the README, the manual, the examples and the library's reference.

    sphinx-build -W -c docs . build/site

The sources are the whole clone, so that the pages' links hold both here and in a repository viewer.
"""

import shutil
from pathlib import Path

from sphinx.application import Sphinx

import rsfradon

project, release = "rsfradon", rsfradon.__version__
extensions = ["myst_parser", "sphinx.ext.autodoc", "numpydoc", "sphinx_gallery.gen_gallery"]
root_doc = "README"
include_patterns = ["README.md", "CHANGELOG.md", "CONTRIBUTING.md", "docs/**"]
myst_heading_anchors = 3
autodoc_typehints = "none"
numpydoc_show_class_members = False
default_role = "literal"
html_theme, html_title, html_show_copyright = "furo", "rsfradon", False
sphinx_gallery_conf = {
    "examples_dirs": "examples",
    "gallery_dirs": "docs/examples",
    "filename_pattern": r"\.py$",
    "within_subsection_order": "FileNameSortKey",
    "download_all_examples": False,
    "write_computation_times": False,
    "min_reported_time": 3600,
}

_SIDEBAR = {
    "Start": "getting-started examples/index",
    "Jobs": "jobs/demultiple jobs/shallow-water jobs/image-gathers jobs/sign-off jobs/ground-roll "
    "jobs/filling jobs/vsp jobs/panels",
    "Reference": "programs velocities files transforms parameters library reference madagascar "
    "migration surveys format",
    "Methods": "methods rules figures book",
    "Development": "architecture ../CHANGELOG ../CONTRIBUTING",
}


def _add_sidebar(_: Sphinx, page: str, source: list[str]) -> None:
    for caption, names in _SIDEBAR.items() if page == root_doc else ():
        entries = "".join(f"docs/{name}\n" for name in names.split())
        source[0] += f"\n```{{toctree}}\n:hidden:\n:caption: {caption}\n\n{entries}```\n"


def _add_index(app: Sphinx, error: Exception | None) -> None:
    if not error:
        shutil.copy(Path(app.outdir, f"{root_doc}.html"), Path(app.outdir, "index.html"))


def setup(app: Sphinx) -> None:
    app.connect("source-read", _add_sidebar)
    app.connect("build-finished", _add_index)
