"""Progress on stderr."""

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

        with tqdm(total=total, unit="gather", delay=_PATIENCE_SECONDS) as bar:
            for part in finished:
                yield part
                bar.update(part.stop - part.start)
        return
    for part in finished:
        yield part
        done += part.stop - part.start
        if verbose:
            log.info("%d of %d gathers done", done, total)
