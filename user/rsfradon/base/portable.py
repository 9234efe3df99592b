"""The calls of POSIX that the library can do without, each with what stands in for it."""

import ctypes
import os
import sys
from collections.abc import Callable
from contextlib import suppress
from typing import IO, Any

# The bytes of memory that a machine is taken to have, if it does not say.
_ASSUMED_MEMORY = 16 * 2**30


def at_fork(**hooks: Callable[[], Any]) -> None:
    """Register hooks as `os.register_at_fork` does. Where nothing forks, none are needed."""
    if hasattr(os, "register_at_fork"):
        os.register_at_fork(**hooks)


def wait_for_lock(file: IO[Any]) -> None:
    """Lock a file, unless the system or the file system has no locks. No fork inherits it."""
    with suppress(ImportError, OSError):
        import fcntl

        fcntl.lockf(file, fcntl.LOCK_EX)


def c_library() -> ctypes.CDLL:
    """Return the C library. Windows has no name for all that a process has loaded."""
    return ctypes.CDLL("ucrtbase" if sys.platform == "win32" else None)


def user_id() -> int | None:
    """Return the number of the user, or None where files have no such owner."""
    return os.geteuid() if hasattr(os, "geteuid") else None


def physical_memory() -> int:
    """Return the machine's bytes of memory."""
    if not hasattr(os, "sysconf"):
        return _ASSUMED_MEMORY
    return os.sysconf("SC_PHYS_PAGES") * os.sysconf("SC_PAGE_SIZE")


def address_space() -> int:
    """Return the bytes that a shell's `ulimit -v` allows."""
    with suppress(ImportError):
        import resource

        if (limit := resource.getrlimit(resource.RLIMIT_AS)[0]) > 0:
            return limit
    return sys.maxsize


def write_at(descriptor: int, data: memoryview, offset: int) -> int:
    """Write at an offset. Only forked processes need the file's position to stay as it is."""
    if hasattr(os, "pwrite"):
        return os.pwrite(descriptor, data, offset)
    os.lseek(descriptor, offset, os.SEEK_SET)
    return os.write(descriptor, data)
