"""Where the samples of an output go."""

import os
import zlib
from collections.abc import Iterable, Mapping
from pathlib import Path
from typing import NamedTuple

from ...base.errors import RadonError
from .header import decode, pairs, words


class OutputRules(NamedTuple):
    """Outputs are placed by the `program` and its `words` on files, and never over its `inputs`."""

    program: str
    words: Mapping[str, str]
    inputs: list[os.stat_result]


def is_among(path: str | int, files: Iterable[os.stat_result]) -> bool:
    try:
        status = os.stat(path)
    except OSError:
        return False
    return any(os.path.samestat(status, file) for file in files)


def stdout_path() -> str | None:
    """Return the file that standard output is redirected to, if it can be found."""
    status = [os.fstat(1)]
    if is_among(linked := os.path.realpath("/dev/stdout"), status) and linked[:5] != "/dev/":
        return linked
    return next((entry.name for entry in os.scandir() if is_among(entry.path, status)), None)


def given_binary(words: Mapping[str, str]) -> str | None:
    return words.get("out") or words.get("--out")


def datapath(options: Mapping[str, str]) -> str | None:
    """Return the binaries' folder, from datapath=, ./.datapath, DATAPATH or ~/.datapath in turn."""
    return (
        options.get("datapath")
        or _from_file(Path(".datapath"))
        or os.environ.get("DATAPATH")
        or _from_file(Path(os.path.expanduser("~/.datapath")))
    )


def _from_file(path: Path) -> str | None:
    """Return the folder in a line `datapath=...`, or `host datapath=...` for one machine."""
    if not path.is_file():
        return None
    by_host = {}
    for line in decode(path.read_bytes()).splitlines():
        if folder := dict(pairs(line)).get("datapath"):
            first = words(line)[0]
            by_host["" if "=" in first else first] = folder
    if not by_host:
        raise RadonError(f"{path} has no datapath=")
    return by_host.get(os.uname().nodename) or by_host.get("")


def binary_path(header: str | None, prefix: str | None, inputs: list[os.stat_result]) -> str:
    """Return the binary's path: the header's name and @, unless that could be another file's."""
    if header is None:
        return os.path.abspath(f"{prefix or ''}rsfradon-{os.urandom(6).hex()}@")
    folder, name = os.path.split(os.path.abspath(header))
    here = os.path.realpath(folder) == os.getcwd()
    if prefix is None:
        prefix = "./" if here else folder + os.sep
    elif not prefix.endswith(os.sep) and os.path.isdir(prefix):
        prefix += os.sep
    if not here and os.path.realpath(prefix) != os.path.realpath(folder):
        # Headers of one name in several folders may share the datapath.
        name += f"-{zlib.crc32(os.fsencode(folder)):08x}"
    path = prefix + name if here else os.path.abspath(prefix + name)
    while is_among(path + "@", inputs):
        path += "_"
    return path + "@"
