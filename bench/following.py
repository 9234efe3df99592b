"""follow= where the next gather is not like the last, in dB.

    python bench/following.py [word ...]

Each line has eight gathers, which make one run. The table gives the default's score less that of
follow=1: the mean over the line, and that of its worst gather.
"""

import logging
import sys

from common import print_row
from rsfradon_synthetic.experiments.following import CASES


def main(words: list[str]) -> None:
    logging.disable(logging.WARNING)
    print_row("case", "follow=1", "mean change", "worst gather", header=True)
    for name, make in CASES.items():
        if any(word in name for word in words or [""]):
            line = make()
            afresh = line.scores(follow=1)
            change = line.scores() - afresh
            print_row(name, f"{afresh.mean():.1f}", f"{change.mean():+.1f}", f"{change.min():+.1f}")


if __name__ == "__main__":
    main(sys.argv[1:])
