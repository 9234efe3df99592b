"""No file that a run writes, even a scratch file, may be another of this run or any other."""

import os
from collections.abc import Iterator, Mapping
from contextlib import contextmanager, suppress

from ...base.errors import Message, Name, RadonError
from ...formats.rsf.places import is_among
from ...formats.sinks import is_stream, sink_at
from ...formats.writer import Writer
from ..planning.products import MAIN
from .resuming import LEDGER

# The workers of a run that was killed hold its locks for a moment longer.
_PATIENCE_SECONDS = 1


def refuse_shared_names(
    writers: Mapping[str, Writer],
    paths: Mapping[str, str | None],
    picture: str | None,
    inputs: list[os.stat_result],
) -> None:
    """Refuse a clash among the files of the `writers`, the `picture` of qc=, and the `inputs`."""
    names = {owner: [n for one in w.sinks for n in one.names] for owner, w in writers.items()}
    for owner, path in paths.items():
        if path and not is_stream(path):
            names[owner] += [_lock_name(path), *([path + LEDGER] if owner == MAIN else [])]
    names |= {"qc": list(sink_at(picture).names)} if picture else {}
    standard = [] if paths[MAIN] else [os.fstat(1)]
    owners: dict[str, object] = {}
    for owner, name in ((owner, name) for owner, own in names.items() for name in own):
        who, real = "the result" if owner == MAIN else Name(owner), os.path.realpath(name)
        if is_among(name, inputs):
            raise RadonError(
                Message("{} is an input too, and {} would replace it; use another name", name, who)
            )
        if owner != MAIN and is_among(name, standard):
            raise RadonError(Message("{} has the same name as the result", who))
        if real != os.devnull and owners.setdefault(real, who) != who:
            raise RadonError(
                Message("{} and {} need the same name, {}; use another", owners[real], who, name)
            )


@contextmanager
def output_lock(path: str) -> Iterator[None]:
    """Hold a lock on an output, which ends with the process, however that dies."""
    from filelock import FileLock, Timeout

    if is_stream(path):
        yield
        return
    try:
        # The lock would make a folder that is missing.
        os.stat(os.path.dirname(name := _lock_name(path)))
        held = FileLock(name, _PATIENCE_SECONDS).acquire()
    except Timeout:
        raise RadonError(
            f"another process is writing {path}; "
            "if both are tasks of one job, MPI did not join them"
        ) from None
    except OSError as error:
        raise RadonError(f"cannot write {path}: {error.strerror}") from None
    with held:
        try:
            yield
        finally:
            with suppress(OSError):
                os.unlink(name)


def _lock_name(path: str) -> str:
    return os.path.realpath(path) + ".lock"
