"""Progress on stderr."""

import os
import sys
from collections.abc import Iterator

from ..base.errors import log
from ..survey.jobs.finished import Finished

# A run that ends sooner shows no bar.
_PATIENCE_SECONDS = 2.0


def with_progress(
    finished: Iterator[list[Finished]], total: int | None, verbose: bool
) -> Iterator[list[Finished]]:
    """Yield each batch of gathers, and show progress.

    A pipe's `total` may be unknown.
    """
    if total != 1 and not verbose and sys.stderr.isatty():
        from tqdm import tqdm

        # Some terminals report no size, and tqdm would then draw nothing.
        width = os.get_terminal_size(2).columns or 80
        with tqdm(
            total=total, unit="gather", delay=_PATIENCE_SECONDS, ncols=width, nrows=24
        ) as bar:
            for batch in finished:
                yield batch
                bar.update(len(batch))
        return
    done = 0
    for batch in finished:
        yield batch
        done += len(batch)
        if verbose:
            log.info("%d%s gathers done", done, f" of {total}" if total else "")
