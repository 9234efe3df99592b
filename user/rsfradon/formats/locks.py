"""Keep a second process from writing the same output."""

import errno
import fcntl
import os
from collections.abc import Iterator
from contextlib import contextmanager, suppress

from ..base.errors import RadonError
from .sinks import is_stream


def lock_name(path: str) -> str:
    return os.path.realpath(path) + ".lock"


@contextmanager
def claimed(path: str) -> Iterator[None]:
    """Hold a lock on an output.

    It is the kernel's, so it ends with the process, however that dies.
    """
    name = lock_name(path)
    if is_stream(path):
        yield
        return
    while (descriptor := _locked(name, path)) is None:
        pass
    try:
        yield
    finally:
        with suppress(OSError):
            os.unlink(name)
        os.close(descriptor)


def _locked(name: str, path: str) -> int | None:
    """Return the locked file, or None if its last holder removed it just now."""
    try:
        descriptor = os.open(name, os.O_RDWR | os.O_CREAT, 0o666)
    except OSError as error:
        raise RadonError(f"cannot write {path}: {error.strerror}") from None
    try:
        fcntl.flock(descriptor, fcntl.LOCK_EX | fcntl.LOCK_NB)
    except OSError as error:
        # Other errors mean that the file system has no locks.
        if error.errno in (errno.EAGAIN, errno.EACCES):
            os.close(descriptor)
            raise RadonError(
                f"another process is writing {path}; "
                "if both are tasks of one job, MPI did not join them"
            ) from None
    with suppress(FileNotFoundError):
        if os.path.samestat(os.stat(name), os.fstat(descriptor)):
            return descriptor
    os.close(descriptor)
    return None
