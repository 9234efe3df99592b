"""Declare a parameter as a dataclass field, and read the declarations back."""

import dataclasses
from collections.abc import Collection
from dataclasses import dataclass
from functools import cache
from typing import Annotated, Any, Literal, get_args, get_origin

Floats = tuple[float, ...]
Interval = tuple[float, float]
# The name of a file; in the library an array, or for an output True.
File = Annotated[object, "file"]
Output = Annotated[object, "output"]
NumberOrFile = Annotated[object, "number or file"]
FloatsOrFile = Annotated[object, "floats or file"]

FloatsOrTable = Annotated[object, "floats or table"]
OWN_TOPIC = "The method"

_KINDS = {bool: "bool", int: "int", float: "float", str: "string", Floats: "floats"}


@dataclass(frozen=True)
class Parameter:
    """A parameter has a kind, a default and limits.

    A string takes one of `choices`; a parameter of another kind may take one too.
    """

    name: str
    kind: str
    help: str
    default: object = None
    choices: Collection[str] = ()
    least: float | None = None
    above: float | None = None
    most: float | None = None
    nonzero: bool = False
    is_interval: bool = False
    # The heading that it stands under in the manual.
    topic: str = ""
    # Whether leaving it out differs from giving its default, as its help explains.
    adapts: bool = False

    @property
    def documented_default(self) -> object:
        return None if self.adapts else self.default


def parameter(default: object, meaning: str, **limits: object) -> Any:
    """Return a field whose kind follows its annotation. `limits` are fields of Parameter.

    The `meaning` is the template of a `Message`, and must suit both the programs and the library.
    """
    return dataclasses.field(default=default, metadata={"help": meaning, **limits})


@cache
def declared(group: Any) -> tuple[Parameter, ...]:
    """Return a group's parameters. Its `topic` is theirs, unless they name another."""
    topic: dict[str, Any] = {"topic": getattr(group, "topic", OWN_TOPIC)}
    return tuple(
        Parameter(
            field.name, default=field.default, **topic | _typed(field.type) | {**field.metadata}
        )
        for field in dataclasses.fields(group)
    )


def _typed(annotation: Any) -> dict[str, Any]:
    if get_origin(annotation) is Annotated:
        return {"kind": get_args(annotation)[1]}
    if get_origin(annotation) is Literal:
        return {"kind": "string", "choices": get_args(annotation)}
    if annotation == Interval:
        return {"kind": "floats", "is_interval": True}
    if annotation in _KINDS:
        return {"kind": _KINDS[annotation]}
    # A union: its first member gives the kind, and a Literal among the rest adds words.
    found: dict[str, Any] = {}
    for member in get_args(annotation)[::-1]:
        found |= {} if member is type(None) else _typed(member)
    return found


class Shares(tuple[float, ...]):
    """These numbers were given in per cent, and are held as fractions."""
