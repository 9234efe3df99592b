"""Numbers that the documents quote, measured on the flows' files when the book is built."""

from collections.abc import Callable
from contextlib import closing
from pathlib import Path
from typing import Any

import numpy as np
from numpy import ndarray
from SCons.Script import Alias, Command, Default

from rsfradon.formats.registry import open_source

Measure = Callable[..., str]


def samples(path: str) -> ndarray:
    with closing(open_source(path)) as file:
        return file.read(0, file.size).astype("f8").reshape(-1, file.shape[0])


def decibels(result: ndarray, truth: ndarray) -> str:
    """Return the ratio of signal to error."""
    return lower(result - truth, truth)


def lower(less: ndarray, more: ndarray) -> str:
    return f"{10 * np.log10(np.sum(more**2) / np.sum(less**2)):.1f}~dB"


def error(result: ndarray, truth: ndarray) -> str:
    """Return the relative error in the 2-norm."""
    size = np.linalg.norm(result - truth) / np.linalg.norm(truth)
    if size > 0.01:
        return rf"{100 * size:.0f}\%"
    digit, power = f"{size:.0e}".split("e")
    return rf"${digit}\times10^{{{int(power)}}}$"


def share(part: ndarray, whole: ndarray) -> str:
    """Return the share of the energy that the part holds."""
    return rf"{100 * np.sum(part**2) / np.sum(whole**2):.1f}\%"


def share_within(values: ndarray, zone: ndarray) -> str:
    return share(values * (zone > 0), values)


def concentration(panel: ndarray) -> str:
    """Return the share of a panel's energy that its strongest 1% of samples hold."""
    return share_within(panel, abs(panel) > np.percentile(abs(panel), 99))


def quote(values: dict[str, tuple[Measure, str]]) -> None:
    r"""Write values.tex, from which \val{name} gives measure(*files)."""

    def write(target: Any, source: Any, env: Any) -> None:
        lines = (
            rf"\setval{{{name}}}{{{measure(*(samples(f'{one}.rsf') for one in files.split()))}}}"
            for name, (measure, files) in values.items()
        )
        Path(str(target[0])).write_text("%\n".join(lines) + "%\n")

    sources = sorted({f"{one}.rsf" for _, files in values.values() for one in files.split()})
    written = Command("values.tex", [*sources, "SConstruct", __file__], write)
    Alias("lock", written)
    Default(written)
