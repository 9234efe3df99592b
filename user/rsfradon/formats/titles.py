"""The titles by which the columns of a table are known."""

import re
from collections.abc import Iterable

_TIME = r"t0?$|time|twt|tau|tnmo|tcut|depth|z$"
# For each quantity, how the first word of its title may start, the likeliest first.
_TITLES = {
    "cdp": ("cdp$|cmp$|cdpn|cmpn", "ep$|fldr$|xline$"),
    "time": (_TIME,),
    "velocity": ("vcut|vnmo", "vel|vrms|vstack|v$|rms|nmo|stack"),
    "tstart": ("tstart", "start|" + _TIME),
    "mute": ("mute|tmute", _TIME),
    "offset": ("offset", "off|xmute|x$|dist"),
}


def title_of(quantity: str, titles: Iterable[str]) -> str | None:
    """Return the title of the column that holds this quantity, if there is one."""
    for pattern in _TITLES.get(quantity, (quantity,)):
        for title in titles:
            if re.match(pattern, first_word(title)):
                return title
    return None


def known_titles(titles: list[str]) -> set[str]:
    """Return the titles that name one of the quantities."""
    return {title for quantity in _TITLES if (title := title_of(quantity, titles))}


def first_word(title: str) -> str:
    return [*re.findall(r"[a-z0-9]+", title.lower()), ""][0]


def says_milliseconds(title: str) -> bool:
    return bool(re.search(r"(?<![a-z])(ms|msec)(?![a-z])", title.lower())) and bool(
        title_of("tstart", [title]) or title_of("mute", [title])
    )
