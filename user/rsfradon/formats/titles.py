"""The titles by which the columns of a table are known, and the units that they name."""

import re
from collections.abc import Iterable

_TIME = r"t0?$|time|twt|tau|tnmo|tcut|depth|z$"
_CUT = r"p$|cut|moveout"
# For each quantity, how the first word of its title may start, the likeliest first.
_TITLES = {
    "cdp": ("cdp$|cmp$|cdpn|cmpn", "ep$|fldr$"),
    "iline": ("iline|inline|il$|inl$", "line$"),
    "xline": ("xline|crossline|xl$|crl$",),
    "time": (_TIME,),
    "velocity": ("vcut|vnmo|vrms|vstack|rms|nmo|stack", "vel|v$|vint|vav|int"),
    "tstart": ("tstart", "start|" + _TIME),
    "seafloor": ("seafloor|sea|floor|wb|water|[sg]wdep", _TIME),
    "pcut": ("pcut", _CUT),
    "plow": ("plow", _CUT),
    "mute": ("mute|tmute", _TIME),
    "offset": ("offset", "off|xmute|x$|dist|angle"),
    "moveout": ("moveout", "g$"),
}
# The quantities that say where a row's gather lies.
PLACES = "iline", "xline", "cdp"
METRES = {"m": 1.0, "km": 1000.0, "ft": 0.3048, "f": 0.3048, "feet": 0.3048, "kft": 304.8}


def title_of(quantity: str, titles: Iterable[str]) -> str | None:
    """Return the title of the column that holds this quantity, if there is one."""
    for pattern in _TITLES.get(quantity, (quantity,)):
        found = [title for title in titles if re.match(pattern, first_word(title))]
        if found:
            return min(found, key=lambda title: kind_of_velocity(title) != "rms")
    return None


def known_titles(titles: list[str]) -> set[str]:
    """Return the titles that name one of the quantities."""
    return {title for quantity in _TITLES if (title := title_of(quantity, titles))}


def first_word(title: str) -> str:
    # "In-line" and "X line" are one word each.
    title = re.sub(r"^\W*(in|cross|x)[-_ ]line", r"\1line", title.lower())
    return [*re.findall(r"[a-z0-9]+", title), ""][0]


def seconds_in(title: str) -> float | None:
    """Return the seconds in the unit of time that a title names, if it names one."""
    words = _words(re.sub(r"/\s*\w+", "", title))
    return 1e-3 if words & {"ms", "msec"} else 1.0 if words & {"s", "sec", "seconds"} else None


def length_in(title: str) -> str | None:
    """Return the unit of length in a velocity's title, such as ft in "Vrms (ft/s)"."""
    found = re.search(r"(?<![a-z])(k?m|k?ft|f|feet)\s*(?:/|_per_|_|p)\s*s", title.lower())
    return found[1] if found else None


def is_depth(title: str) -> bool:
    """Say whether a title names a depth, by its words or by its unit."""
    words = _words(title)
    named = words & {"depth", "z", "swdep", "gwdep", "waterdepth", *METRES} - {"f"}
    return bool(named) and seconds_in(title) is None


def unit_of_length(title: str) -> str | None:
    return next((unit for unit in METRES if unit in _words(title)), None)


def kind_of_velocity(title: str) -> str:
    """Return rms, unless the title says that these are interval or average velocities."""
    words = " ".join(_words(title))
    if re.search(r"\b(vint|int\b|intvel|interval|velint)", words):
        return "interval"
    return "average" if re.search(r"\b(vav|avg|average)", words) else "rms"


def _words(title: str) -> set[str]:
    return set(re.findall(r"[a-z]+", title.lower()))
