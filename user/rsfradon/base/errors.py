"""The one error that bad input raises, and the channel for remarks."""

import logging
import threading

log = logging.getLogger("rsfradon")


class RadonError(ValueError):
    """The input is bad. The message is one line that names the cause."""


class HeldRemarks:
    """This filter holds a thread's remarks, such as the chosen p axis, until the input is read.

    A run that fails at once then prints only its error.
    """

    def __init__(self) -> None:
        self._records: list[logging.LogRecord] = []
        self._thread = threading.get_ident()

    def __enter__(self) -> "HeldRemarks":
        log.addFilter(self)
        return self

    def __exit__(self, *_: object) -> None:
        log.removeFilter(self)

    def filter(self, record: logging.LogRecord) -> bool:
        if record.levelno > logging.WARNING or record.thread != self._thread:
            return True
        self._records.append(record)
        return False

    def release(self) -> None:
        while self._records:
            log.handle(self._records.pop(0))
