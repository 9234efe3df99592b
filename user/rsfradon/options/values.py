"""Text or a Python value as a parameter's type, checked against its limits."""

import math
import re
from collections.abc import Callable, Iterable
from dataclasses import replace
from typing import Any, TypeGuard

from ..base.errors import Message, Name, RadonError
from .fields import Parameter, Shares
from .translations import translation

_BOOLEANS = dict.fromkeys(("y", "yes", "1", "true"), True)
_BOOLEANS |= dict.fromkeys(("n", "no", "0", "false"), False)
_LARGEST = 1e30


def convert(parameter: Parameter, value: object) -> object:
    """Return a value as its parameter's type, within its limits. Files pass through."""
    if isinstance(value, str) and value in parameter.choices:
        return value
    if parameter.name == "vcut" and isinstance(value, str) and value.endswith("%"):
        per_cent = _numbers(replace(parameter, most=100), value.replace("%", ""))
        return Shares(one / 100 for one in per_cent)
    return value if isinstance(value, Shares) else _CONVERSIONS[parameter.kind](parameter, value)


def unknown(name: str, known: Iterable[str]) -> Message:
    return translation(name, "and is unknown here") or Message(
        "unknown parameter {}{}", Name(name), hint(name, known, "=")
    )


def hint(name: str, known: Iterable[str], suffix: str = "") -> str:
    import difflib

    nearest = difflib.get_close_matches(name.lower(), known, 1, 0.5)
    return f" (did you mean {nearest[0]}{suffix}?)" if nearest else ""


def _file(parameter: Parameter, value: object) -> object:
    if isinstance(value, str) and not value:
        raise RadonError(Message("{} needs the name of a file", Name(parameter.name)))
    return None if value is False else value


def _boolean(parameter: Parameter, value: object) -> bool:
    if str(value).lower() not in _BOOLEANS:
        raise RadonError(Message("{}{}: expected y or n", Name(parameter.name), value))
    return _BOOLEANS[str(value).lower()]


def _string(parameter: Parameter, value: object) -> str:
    if parameter.choices:
        raise RadonError(
            Message(
                "{}{}: expected one of {}",
                Name(parameter.name),
                value,
                ", ".join(parameter.choices),
            )
        )
    return ",".join(map(str, value)) if isinstance(value, list | tuple) else str(value)


def _numbers(parameter: Parameter, value: object) -> tuple[float, ...]:
    if isinstance(value, str):
        value = [one for item in value.split(",") for one in _repeated(item)]
    numbers = tuple(_number(parameter, item) for item in (value if _is_list(value) else [value]))
    if parameter.is_interval and (len(numbers) != 2 or numbers[0] > numbers[1]):
        raise RadonError(Message("{} takes two values, low,high", Name(parameter.name)))
    return numbers


def _number_or_file(parameter: Parameter, value: object) -> object:
    if not _is_file(value):
        return _number(parameter, value)
    # A tuple would later pass for numbers that were typed.
    return _file(parameter, list(value) if isinstance(value, tuple) else value)


def _numbers_or_file(parameter: Parameter, value: object) -> object:
    first = _repeated(value.split(",")[0])[0] if isinstance(value, str) else value
    return _number_or_file(parameter, value) if _is_file(first) else _numbers(parameter, value)


def _numbers_or_table(parameter: Parameter, value: Any) -> object:
    """Return a list as numbers, whatever its type. A table is a file, columns, or rows."""
    if isinstance(value, str):
        return _numbers_or_file(parameter, value)
    has_columns = hasattr(value, "keys") or getattr(getattr(value, "dtype", None), "names", None)
    is_table = has_columns or (any(map(_is_list, value)) if _is_list(value) else _is_file(value))
    return value if is_table else _numbers(parameter, value)


def _repeated(item: str) -> list[str]:
    """Return the numbers of one word. Madagascar writes three of a number as 3*0.5 or 3x0.5."""
    found = re.fullmatch(r"\s*([1-9]\d{0,4})[x*](.+)", item)
    return [found[2]] * int(found[1]) if found else [item]


def _is_list(value: object) -> TypeGuard[Iterable[object]]:
    return isinstance(value, Iterable) and getattr(value, "ndim", 1) > 0


def _is_file(value: Any) -> bool:
    try:
        float(value if isinstance(value, str) or not _is_list(value) else "")
    except (TypeError, ValueError):
        return True
    return False


def _number(parameter: Parameter, value: Any) -> float:
    try:
        number = math.nan if "_" in str(value) else float(value)
    except (TypeError, ValueError):
        number = math.nan
    whole = parameter.kind == "int"
    least, above, most = parameter.least, parameter.above, parameter.most
    if not math.isfinite(number) or (whole and not number.is_integer()):
        fault = "expected a whole number" if whole else "expected a number"
    elif abs(number) > (2**31 if whole else _LARGEST):
        fault = "too large"
    elif least is not None and number < least:
        fault = f"must be at least {least:g}"
    elif above is not None and number <= above:
        fault = f"must be above {above:g}"
    elif most is not None and number > most:
        fault = f"must be at most {most:,.12g}"
    elif parameter.nonzero and abs(number) < 1 / _LARGEST:
        fault = "must not be zero"
    else:
        return int(number) if whole else number
    raise RadonError(Message("{}{}: {}", Name(parameter.name), value, fault))


_CONVERSIONS: dict[str, Callable[[Parameter, object], object]] = {
    "bool": _boolean,
    "int": _number,
    "float": _number,
    "floats": _numbers,
    "string": _string,
    "file": _file,
    "output": _file,
    "number or file": _number_or_file,
    "floats or file": _numbers_or_file,
    "floats or table": _numbers_or_table,
}
