"""key=value words and par files, as Madagascar takes them."""

import re
from collections.abc import Iterator
from itertools import takewhile
from pathlib import Path
from typing import NamedTuple

from ..base.errors import RadonError, log
from ..formats.rsf.header import decode, unquoted, words
from ..options.lists import REPEATED
from ..options.program import Program
from ..options.translations import translation
from ..options.values import unknown

# Every Madagascar program takes these.
_OPTIONS = ("datapath", "out", "--out", "--input", "--output", "--dryrun")
# sfdottest, sfconjgrad and others hand their own parameters on to the program they run.
_OF_OTHERS = ("mod", "mod0", "dat", "mwt", "known", "niter", "tmpdatapath", "--readwrite")
_DEEPEST = 16


class Parsed(NamedTuple):
    """These are the checked parameters, the words about files, and the par= files."""

    given: dict[str, object]
    words: dict[str, str]
    files: list[str]


def parse(program: Program, arguments: list[str]) -> Parsed:
    """Return what the arguments say.

    The last value of each wins, but with cdp= there is a tnmo= and a vnmo= for each cdp.
    """
    pairs = list(_pairs(arguments, "", 0))
    files = [value for key, value in pairs if key == "par"]
    pairs = [pair for pair in pairs if pair[0] != "par"]
    options = {key: value for key, value in pairs if key in _OPTIONS}
    values: dict[str, object] = {key: value for key, value in pairs if key not in _OPTIONS}
    if "cdp" in values:
        values |= {
            name: [v for key, v in pairs if key == name] for name in REPEATED if name in values
        }
    declared = list(program.parameters)
    for key in [key for key in values if key not in declared]:
        if advice := translation(key, "and is ignored"):
            log.warning("%s", advice)
        elif key not in _OF_OTHERS:
            log.warning("%s; ignored", unknown(key, [*declared, *_OPTIONS]))
        del values[key]
    return Parsed(program.checked(values), options, files)


def _pairs(arguments: list[str], where: str, depth: int) -> Iterator[tuple[str, str]]:
    for word in arguments:
        key, equals, value = word.partition("=")
        if word == "-":
            continue
        if not (equals and key):
            hint = "; the input comes on stdin" if word.endswith(".rsf") else ", with no spaces"
            raise RadonError(f"'{word}'{where} is not key=value{hint}")
        yield key, unquoted(value)
        if key == "par" and depth == _DEEPEST:
            raise RadonError(f"par={value} includes itself")
        if key == "par":
            yield from _pairs(_par_words(unquoted(value)), f" in {value}", depth + 1)


def _par_words(path: str) -> list[str]:
    try:
        # A shell's continued lines are one, and so is a list that is broken after a comma.
        text = re.sub(r",[ \t]*\\\n\s*", ",", decode(Path(path).read_bytes()))
        lines = re.sub(r"\\[ \t]*$", "", text, flags=re.MULTILINE).split("\n")
    except OSError as error:
        raise RadonError(f"cannot open par={path}: {error.strerror}") from None
    found = []
    for line in lines:
        said = list(takewhile(lambda word: not word.startswith("#"), words(line)))
        # Madagascar passes over prose; a line with = in it was meant as a parameter.
        found += said if any("=" in word for word in said) else []
    if not found:
        log.warning("par=%s holds no parameters", path)
    return found
