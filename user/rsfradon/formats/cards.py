"""Velocity picks as other programs write them: sunmo's lists, keywords, and cards."""

import re
from collections.abc import Mapping, Sequence

import numpy as np
from numpy import ndarray

from ..base.errors import RadonError
from ..options.lists import sunmo_table

# The columns of a table, by their titles.
Columns = Mapping[str, Sequence[float] | ndarray]
_LIST = re.compile(r"""\b(cdp|tnmo|vnmo)=["']?([^\s"'\\]+)""")
_FUNCTION = re.compile(r"^[ \t]*(HANDVEL|VFUNC)", re.MULTILINE | re.IGNORECASE)
_V2 = re.compile(r"^V2(.*\d.*)$", re.MULTILINE)
_KEYWORD = re.compile(r"\b(CDP|ILINE|XLINE|TIME|VEL)\s*=\s*([-+.\d][^\s,;]*)", re.IGNORECASE)
_CARD_WIDTH = 8


def picks_in(text: str, name: str) -> Columns | None:
    """Return the picks in this text as columns, or None if it is of none of these forms."""
    if "vnmo=" in text and _LIST.search(bare := re.sub(r"#.*", "", text)):
        lists = _LIST.findall(re.sub(r",\s*\\?\n\s*", ",", bare))
        return sunmo_table(*([v for k, v in lists if k == key] for key in ("cdp", "tnmo", "vnmo")))
    if _FUNCTION.search(text):
        return _functions(text, name)
    if keywords := _KEYWORD.findall(text):
        return _by_keyword(keywords, name)
    return _v2_cards(cards, name) if (cards := _V2.findall(text)) else None


def _functions(text: str, name: str) -> Columns:
    """Read cards that name a place, each followed by pairs of time and velocity."""
    places, functions = [], []
    for card in _FUNCTION.split(re.sub(r"(?m)^\s*[*#].*", "", text))[2::2]:
        head, _, body = card.partition("\n")
        places.append(_numbers(head, name))
        pairs = _numbers(re.sub(r"(?im)^\s*END.*", "", body), name)
        if not pairs or len(pairs) % 2 or len(places[-1]) != len(places[0]):
            raise RadonError(
                f"{name}: the function at{head.rstrip()} is not pairs of time and velocity"
            )
        functions.append(np.reshape(pairs, (-1, 2)))
    # Either may be followed by x and y.
    if not 1 <= len(places[0]) <= 4:
        raise RadonError(f"{name}: a card must name a cdp, or an inline and a crossline")
    titles = ["cdp"] if len(places[0]) % 2 else ["iline", "xline"]
    at = np.repeat(places, [len(one) for one in functions], axis=0).T
    times, velocities = np.concatenate(functions).T
    return dict(zip(titles, at, strict=False)) | {"time": times, "velocity": velocities}


def _by_keyword(keywords: list[tuple[str, str]], name: str) -> Columns | None:
    """Read CDP=, TIME= and VEL=. Each VEL= is a pick, at the last of the others."""
    last: dict[str, float] = {}
    picks: list[dict[str, float]] = []
    for keyword, value in keywords:
        last[keyword.lower()] = _numbers(value, name)[0]
        if keyword.lower() == "vel":
            if "time" not in last or (picks and last.keys() != picks[0].keys()):
                raise RadonError(f"{name}: VEL={value} lacks its TIME= or its place")
            picks.append(dict(last))
            del last["time"]
    return {title: [pick[title] for pick in picks] for title in picks[0]} if picks else None


def _fields(cards: list[str]) -> list[list[str]]:
    """Split cards at their spaces. Where columns touch, the fullest card shows where they end."""
    rows = [card.split() for card in cards]
    fullest = cards[int(np.argmax([len(row) for row in rows]))]
    ends = [word.end() for word in re.finditer(r"\S+", fullest)]
    starts = [0, *ends[:-1]]
    cut = ([card[a:b].strip() for a, b in zip(starts, ends, strict=True)] for card in cards)
    return [
        row if len(row) == len(ends) or len(card.rstrip()) != ends[-1] else [*filter(None, fields)]
        for card, row, fields in zip(cards, rows, cut, strict=True)
    ]


def _v2_cards(cards: list[str], name: str) -> Columns:
    """Read one pick a card: perhaps a line's name, a cdp, time and velocity, perhaps x and y."""
    rows = _fields(cards)
    width = len(rows[0])
    if not 3 <= width <= 6 or any(len(row) != width for row in rows):
        raise RadonError(
            f"{name}: each V2 card must hold line, cdp, time and velocity, in the same columns"
        )
    has_line = width % 2 == 0
    numbers = _numbers(" ".join(" ".join(row[has_line : has_line + 3]) for row in rows), name)
    place, times, velocities = np.reshape(numbers, (-1, 3)).T
    picks = {"time": times, "velocity": velocities}
    if not has_line or len({row[0] for row in rows}) == 1:
        return {"cdp": place} | picks
    if not all(row[0].isdecimal() for row in rows):
        raise RadonError(f"{name} holds the V2 cards of several named lines; keep only this line's")
    return {"iline": [float(row[0]) for row in rows], "xline": place} | picks


def _numbers(text: str, name: str) -> list[float]:
    """Return the numbers of some cards. Those that fill their columns touch each other."""
    try:
        return [float(word) for word in text.split()]
    except ValueError:
        lines = [line.rstrip() for line in text.split("\n")]
    fields = [line[i : i + _CARD_WIDTH] for line in lines for i in range(0, len(line), _CARD_WIDTH)]
    try:
        return [float(field) for field in fields if field.strip()]
    except ValueError as error:
        raise RadonError(f"{name}: {str(error).rpartition(': ')[2]} is not a number") from None
