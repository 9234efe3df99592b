"""What a panel's header remembers, so that adj=n needs no parameters.

Each key is `radon_` and a parameter's name; docs/format.md lists them. Headers carry
their history, so every key is written every time, empty where it does not apply.
"""

import os
import re
import zlib
from collections.abc import Callable, Iterable, Mapping
from urllib.parse import quote, unquote

from ..base.errors import Message, Name, RadonError
from .dataset import Dataset
from .source import Keys, Source

FORMAT = 3
# Opens a side input, given the parameter's name and its value.
Opener = Callable[[str, object], Dataset]

_OF_FORMAT_2 = ("interoff", "t0", "tfile", "key", "rho", "moveout", "axis2", "axis3")
_OF_FORMAT_3 = ("d1", "o1", "delay", "vnmo", "velocity", "stretch", "half")
# Keys that a reader of format 1 may pass over.
_OPTIONAL = (
    *("offkey", "strays", "lead", "gathers", "first", "step", "shared"),
    *("yoffset", "y0", "ny", "oy", "dy"),
)
# Programs after which a file is no longer the panel that our keys describe.
_OTHER_TRANSFORMS = re.compile(
    r"^\S*\s+(sf\w*(?:radon|slant|veltran|vscan|taup)\w*)\s", re.MULTILINE
)
_CHECKED_SAMPLES = 2**18


class Remembered:
    """These are the keys of an input, if it is one of our panels."""

    def __init__(self, source: Dataset | None) -> None:
        self._source = source if source and source.number("radon_format", 0) else None
        if self._source and self._source.number("radon_format") > FORMAT:
            raise RadonError("the panel was written by a newer rsfradon; upgrade to read it")
        # The program that has made the keys void, if one has.
        self.voided_by = None
        if isinstance(self._source, Source):
            since = self._source.history.rpartition("radon_format=")[2]
            if found := _OTHER_TRANSFORMS.search(since):
                self._source, self.voided_by = None, found[1]

    def forget(self) -> None:
        self._source = None

    def text(self, name: str) -> str | None:
        return (self._source and self._source.string(f"radon_{name}")) or None

    def number(self, name: str, default: float | None = None) -> float:
        if self._source is None:
            if default is None:
                raise RadonError(f"the input has no radon_{name}=")
            return default
        return self._source.number(f"radon_{name}", default)

    def texts(self, names: Iterable[str]) -> dict[str, str]:
        return {name: text for name in names if (text := self.text(name))}

    def file(self, name: str, opener: Opener) -> Dataset | None:
        """Return the side file that made the panel, from where it was or the working folder."""
        if not (text := self.text(name)):
            return None
        path, _, checksum = text.partition("#")
        path = unquote(path, errors="surrogateescape")
        for place in (path, os.path.basename(path)):
            if os.path.exists(place):
                dataset = opener(name, place)
                if checksum in ("", _checksum(dataset)):
                    return dataset
        raise RadonError(
            Message(
                "the panel was made with {}, which is gone or changed; give {}", path, Name(name)
            )
        )


def panel_keys(values: Mapping[str, object]) -> Keys:
    """Return the keys, under the oldest format that has all that the panel needs."""
    values = dict.fromkeys(_OF_FORMAT_2 + _OF_FORMAT_3 + _OPTIONAL) | dict(values)
    is_2 = values["t0"] is not None or any(values[name] for name in _OF_FORMAT_2)
    is_3 = any(values[name] is not None for name in _OF_FORMAT_3)
    keys: Keys = {f"radon_{name}": value for name, value in values.items()}
    return {"radon_format": 3 if is_3 else 2 if is_2 else 1} | keys


def file_mark(dataset: Dataset | None) -> str | None:
    if dataset is None or dataset.path is None:
        return None
    if not os.path.isfile(dataset.path):
        return quote("a pipe")
    return f"{path_mark(dataset.path)}#{_checksum(dataset)}"


def path_mark(path: str) -> str:
    return quote(os.path.abspath(path), errors="surrogateescape")


def _checksum(dataset: Dataset) -> str:
    start = dataset.first_values(_CHECKED_SAMPLES).astype("<f8")
    return f"{zlib.crc32(start.tobytes()):08x}"
