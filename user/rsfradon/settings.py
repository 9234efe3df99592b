"""Checked values of a program's parameters."""

import math
from collections.abc import Iterable, Mapping
from typing import Any

from .errors import RadonError
from .parameters import Parameter, Program

_BOOLEANS = dict.fromkeys(("y", "yes", "1", "true"), True)
_BOOLEANS |= dict.fromkeys(("n", "no", "0", "false"), False)
_LARGEST = 1e30


class Settings:
    """Values as attributes: as given, else as the input remembers, else the default."""

    def __init__(self, program: Program, given: Mapping[str, Any]) -> None:
        self.program = program
        self.declared = {parameter.name: parameter for parameter in program.parameters}
        for name in given.keys() - self.declared.keys():
            raise RadonError(unknown(name, self.declared))
        self.given = {
            name: convert(self.declared[name], value)
            for name, value in given.items()
            if value is not None
        }
        self.remembered: dict[str, Any] = {}

    def __getattr__(self, name: str) -> Any:
        if name not in self.declared:
            raise AttributeError(name)
        return self.given.get(name, self.remembered.get(name, self.declared[name].default))

    def refuse_together(self, *names: str) -> None:
        both = [f"{name}=" for name in names if name in self.given]
        if len(both) > 1:
            raise RadonError(f"{both[0]} and {both[1]} exclude each other; give one")

    def interval(self, name: str) -> tuple[float, float] | None:
        values = getattr(self, name)
        if values is not None and (len(values) != 2 or values[0] > values[1]):
            raise RadonError(f"{name}= takes two values, low,high")
        return values


def unknown(name: str, known: Iterable[str]) -> str:
    import difflib

    nearest = difflib.get_close_matches(name.lower(), known, 1, 0.5)
    return f"unknown parameter {name}=" + (f" (did you mean {nearest[0]}=?)" if nearest else "")


def convert(parameter: Parameter, value: Any) -> Any:
    """Text or a Python value as the parameter's type. Files pass through."""
    name, kind = parameter.name, parameter.kind
    if kind == "number or file":
        try:
            float(value if isinstance(value, str) or not _is_list(value) else "")
        except (TypeError, ValueError):
            kind = "file"
    if kind == "floats" and isinstance(value, str) and value in parameter.choices:
        return value
    if kind in ("file", "output"):
        if isinstance(value, str) and not value:
            raise RadonError(f"{name}= needs the name of a file")
        return value
    if kind == "bool":
        if str(value).lower() not in _BOOLEANS:
            raise RadonError(f"{name}={value}: expected y or n")
        return _BOOLEANS[str(value).lower()]
    if kind == "string":
        if value not in parameter.choices:
            raise RadonError(f"{name}={value}: expected one of {', '.join(parameter.choices)}")
        return value
    if kind != "floats":
        return _number(parameter, value)
    if isinstance(value, str):
        value = value.split(",")
    return tuple(_number(parameter, item) for item in (value if _is_list(value) else [value]))


def _is_list(value: Any) -> bool:
    return isinstance(value, Iterable) and getattr(value, "ndim", 1) > 0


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
        fault = f"must be at most {most:g}"
    elif parameter.nonzero and abs(number) < 1 / _LARGEST:
        fault = "must not be zero"
    else:
        return int(number) if whole else number
    raise RadonError(f"{parameter.name}={value}: {fault}")
