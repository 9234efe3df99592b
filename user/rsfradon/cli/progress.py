"""Progress on stderr."""

import os
import sys
from collections.abc import Iterator

from ..base.errors import log
from ..survey.jobs.finished import GatherOutput

# A run that ends sooner shows no bar.
_PATIENCE_SECONDS = 2.0


def with_progress(
    gathers: Iterator[GatherOutput], total: int | None, verbose: bool
) -> Iterator[GatherOutput]:
    """Yield the gathers, and show progress. A pipe's `total` may be unknown."""
    if total != 1 and not verbose and sys.stderr.isatty():
        from tqdm import tqdm

        # Some terminals report no size, and tqdm would then draw nothing.
        size = {"ncols": os.get_terminal_size(2).columns or 80, "nrows": 24}
        gathers = tqdm(gathers, total=total, unit="gather", delay=_PATIENCE_SECONDS, **size)
    for count, done in enumerate(gathers, 1):
        yield done
        if verbose:
            log.info("%d%s gathers done", count, f" of {total}" if total else "")
