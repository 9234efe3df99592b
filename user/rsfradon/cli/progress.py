"""Progress on stderr."""

import logging
import os
import sys
from collections.abc import Iterator

from ..errors import log

# A run that ends sooner shows no bar.
_PATIENCE_SECONDS = 2.0


def with_progress(
    finished: Iterator[slice], batches: list[slice], verbose: bool
) -> Iterator[slice]:
    total, done = sum(part.stop - part.start for part in batches), 0
    if len(batches) > 1 and not verbose and sys.stderr.isatty():
        from tqdm import tqdm

        # Some terminals report no size, and tqdm would then draw nothing.
        width = os.get_terminal_size(2).columns or 80
        with tqdm(
            total=total, unit="gather", delay=_PATIENCE_SECONDS, ncols=width, nrows=24
        ) as bar:
            for part in finished:
                yield part
                bar.update(part.stop - part.start)
        return
    for part in finished:
        yield part
        done += part.stop - part.start
        if verbose:
            log.info("%d of %d gathers done", done, total)


class HeldRemarks:
    """Keeps remarks such as the chosen p axis until the input has proved readable.

    A run that fails at once then prints only its error.
    """

    def __init__(self) -> None:
        self._records: list[logging.LogRecord] = []
        log.addFilter(self)

    def filter(self, record: logging.LogRecord) -> bool:
        if record.levelno == logging.INFO:
            self._records.append(record)
        return record.levelno != logging.INFO

    def stop_holding(self) -> None:
        log.removeFilter(self)

    def release(self) -> None:
        while self._records:
            log.handle(self._records.pop(0))
