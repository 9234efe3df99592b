"""The object files on disk.

They are code that will be run. So only what this user or root owns, and no one else can write,
is ever read.
"""

import os
import stat
import zlib
from collections.abc import Iterator
from contextlib import ExitStack, contextmanager, suppress
from functools import cache, partial
from pathlib import Path

from ...base.portable import user_id, wait_for_lock
from .. import LANES
from .foreign import Compiled, llvm

_SOURCES = Path(__file__).parents[1]


def cached(name: str) -> Compiled | None:
    """Return a kernel if it is there. Its file has a checksum, so a damaged one is never run."""
    for folder in _folders():
        with suppress(OSError, ValueError), open(folder / _file_name(name), "rb") as file:
            if _is_trusted(folder.stat()) and _is_trusted(os.fstat(file.fileno())):
                checksum, rest = file.read().split(b"\n", 1)
                if int(checksum) == zlib.crc32(name.encode() + rest):
                    signature, code = rest.split(b"\n", 1)
                    return Compiled(signature.decode(), code)
    return None


def store(folder: Path, name: str, compiled: Compiled) -> None:
    body = b"%s\n%s" % (compiled.signature.encode(), compiled.code)
    path = folder / _file_name(name)
    with suppress(OSError):
        path.unlink(missing_ok=True)
        with open(path, "xb", opener=partial(os.open, mode=0o644)) as file:
            file.write(b"%d\n%s" % (zlib.crc32(name.encode() + body), body))


def can_be_cached() -> bool:
    """Say whether a folder can be written to, or was filled by someone who could."""

    def is_usable(folder: Path) -> bool:
        nearest = next(one for one in (folder, *folder.parents) if os.path.exists(one))
        return nearest.is_dir() and (os.access(nearest, os.W_OK) or any(folder.glob("*.kernel")))

    return any(is_usable(folder.absolute()) for folder in _folders())


@contextmanager
def alone_in_a_folder() -> Iterator[Path | None]:
    """Give the first folder that is ours to write. Other processes wait, and then find our work."""
    with ExitStack() as held:
        for folder in _folders():
            with suppress(OSError):
                folder.mkdir(0o755, parents=True, exist_ok=True)
                if _is_trusted(folder.stat()) and os.access(folder, os.W_OK):
                    lock = held.enter_context(open(folder / "kernels.lock", "a"))
                    break
        else:
            yield None
            return
        wait_for_lock(lock)
        yield folder


def _is_trusted(status: os.stat_result) -> bool:
    if (user := user_id()) is None:
        return True
    return status.st_uid in (0, user) and not status.st_mode & (stat.S_IWGRP | stat.S_IWOTH)


def _folders() -> list[Path]:
    users = Path(os.environ.get("XDG_CACHE_HOME") or os.path.expanduser("~/.cache"), "rsfradon")
    if given := os.environ.get("NUMBA_CACHE_DIR"):
        shared = [Path(given, "rsfradon"), Path(given, f"rsfradon-{user_id()}")]
        return [*shared, users] if os.path.isdir(given) else shared
    return [_SOURCES / "__pycache__", users]


def _file_name(name: str) -> str:
    return f"{name}-{_key()}.kernel"


@cache
def _key() -> str:
    """Return a digest of the sources and the processor, since a cluster may share a cache."""
    import llvmlite

    sources = b"".join(path.read_bytes() for path in sorted(_SOURCES.rglob("*.py")))
    asked = [os.environ.get(f"NUMBA_CPU_{part}") for part in ("NAME", "FEATURES")]
    host = [llvmlite.__version__, llvm().get_process_triple(), llvm().get_host_cpu_name(), asked]
    host += [object.__basicsize__, LANES]
    with suppress(RuntimeError):
        host.append(llvm().get_host_cpu_features().flatten())
    return f"{zlib.crc32(sources):08x}{zlib.crc32(repr(host).encode()):08x}"
