"""Errors and warnings of the library's tasks, which name only the arguments that those have."""

import logging
import re
import threading
from collections.abc import Collection, Iterator
from contextlib import contextmanager

from ..base.errors import RadonError, log

# The argument that stands for each of these parameters of the programs.
_ARGUMENTS = {"vnmo": "velocity", "offset": "offsets", "d1": "dt", "o1": "t0", "tfile": "keys"}
_PHRASES = {
    r"np= p0= dp=|\bnp=(?!\d)|\bdp\b(?!=)": "p",
    r"(check its velocities|see) (with )?vout= and qc=": "see the result's velocity",
    r"\bvnmo=auto\b": 'velocity="auto"',
    r"try .*\bnp=\d.*": "give a wider p",
}
_PARAMETER = re.compile(r"\b([A-Za-z]\w*)=")


def in_own_words(text: str, arguments: Collection[str]) -> str:
    """Return a message without the clauses of advice that the caller cannot follow."""
    for pattern, phrase in _PHRASES.items():
        text = re.sub(pattern, phrase, text)
    text = _PARAMETER.sub(lambda found: _ARGUMENTS.get(found[1], found[1]) + "=", text)
    cause, *advice = text.split("; ")
    usable = [one for one in advice if set(_PARAMETER.findall(one)) <= set(arguments)]
    if "p" not in arguments:
        usable = [one for one in usable if not re.search(r"\bp\b", one)]
    return "; ".join([cause, *usable])


@contextmanager
def own_words(arguments: Collection[str]) -> Iterator[None]:
    """Reword what this thread logs and raises."""
    thread = threading.get_ident()

    def reworded(record: logging.LogRecord) -> bool:
        if record.thread == thread:
            record.msg, record.args = in_own_words(record.getMessage(), arguments), ()
        return True

    log.addFilter(reworded)
    try:
        yield
    except RadonError as error:
        raise RadonError(in_own_words(str(error), arguments)) from None
    finally:
        log.removeFilter(reworded)
