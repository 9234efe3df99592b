"""sunmo's way to give picks: cdp=, and a pair of tnmo= and vnmo= lists for each."""

from collections.abc import Mapping, Sequence

import numpy as np

from ..base.errors import Message, Name, RadonError
from .fields import Parameter
from .values import convert

# These may be given several times.
REPEATED = "tnmo", "vnmo"
# The title of their velocities, which sunmo interpolates between cdps as 1 / v^2.
SUNMO_VELOCITY = "vnmo of sunmo"


def with_lists_joined(given: Mapping[str, object]) -> Mapping[str, object]:
    """Return the parameters with a table as vnmo=, in place of the lists."""
    cdp, tnmo, vnmo = (given.get(name) for name in ("cdp", *REPEATED))
    if cdp is None and tnmo is None:
        return given
    if vnmo is None:
        raise RadonError(Message("{} goes with {vnmo}", Name("cdp" if tnmo is None else "tnmo")))
    table = sunmo_table([] if cdp is None else [cdp], _several(tnmo), _several(vnmo))
    return {**given, "vnmo": table, "cdp": None, "tnmo": None}


def sunmo_table(
    cdp: Sequence[object], tnmo: Sequence[object], vnmo: Sequence[object]
) -> dict[str, list[float]]:
    """Return the columns of a table. Each argument holds a list for each time that it was given."""
    places = [place for one in cdp for place in _numbers("cdp", one)]
    velocities = [_numbers("vnmo", one) for one in vnmo]
    times = [_numbers("tnmo", one) for one in tnmo] or [(0.0,)] * len(vnmo)
    if not len(times) == len(velocities) == (len(places) or 1):
        raise RadonError(
            Message(
                "{cdp} names {} places, and there are {} {tnmo} and {} {vnmo} lists; give a "
                "pair for each",
                len(places),
                len(tnmo),
                len(vnmo),
            )
        )
    for at, values in zip(times, velocities, strict=True):
        if len(at) != len(values):
            raise RadonError(
                Message("{vnmo} has {} values, so {tnmo} needs as many times", len(values))
            )
    table = {"time": np.hstack(times).tolist(), SUNMO_VELOCITY: np.hstack(velocities).tolist()}
    return ({"cdp": np.repeat(places, list(map(len, times))).tolist()} if places else {}) | table


def _several(value: object) -> list[object]:
    """Return the lists in a value, which may be one list or a list of them."""
    if value is None:
        return []
    is_list = isinstance(value, list | tuple | np.ndarray) and np.ndim(np.asarray(value, object))
    parts: list[object] = list(value) if is_list else []  # type: ignore[call-overload]
    is_nested = parts and (isinstance(parts[0], str) or np.ndim(np.asarray(parts[0])) > 0)
    return parts if is_nested else [value]


def _numbers(name: str, value: object) -> tuple[float, ...]:
    numbers = convert(Parameter(name, "floats", ""), value)
    assert isinstance(numbers, tuple)
    return numbers
