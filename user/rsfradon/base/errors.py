"""Errors and warnings, which carry the names of their parameters as data.

The core knows a parameter by the name that the programs give it. Each front end has a `Spelling`
that turns a `Message` into text for its own users.
"""

import logging
from collections.abc import Collection, Iterator, Mapping
from contextlib import contextmanager
from dataclasses import dataclass, field
from string import Formatter
from typing import NamedTuple

log = logging.getLogger("rsfradon")


class RadonError(ValueError):
    """The input is bad. The message is one line that names the cause."""


class Name(NamedTuple):
    """A `parameter` that a message names, perhaps with a `value` that it could be given."""

    parameter: str
    value: str = ""


class Message:
    """A cause, followed by clauses of advice, all made of text and of `Name` objects.

    In the template, semicolons part the clauses. ``{vnmo}`` is the parameter vnmo=, and
    ``{vnmo:auto}`` is vnmo=auto. Each field without a name takes the next of the `values`, which
    may be a `Name`, another message, or anything that `format` takes. Values are never parsed, so
    what the user has typed stays as it is.
    """

    def __init__(self, template: str, *values: object) -> None:
        self.clauses: list[list[str | Name]] = []
        rest = iter(values)
        for clause in template.split("; "):
            self.clauses.append([])
            for text, name, form, _ in Formatter().parse(clause):
                value = "" if name is None else Name(name, form or "") if name else next(rest)
                if not isinstance(value, Message | Name):
                    value = format(value, form or "")
                first, *more = value.clauses if isinstance(value, Message) else [[value]]
                self.clauses[-1] += [text, *first]
                self.clauses += map(list, more)

    def __str__(self) -> str:
        return COMMAND_LINE.text(self)


Text = Message | str


@dataclass(frozen=True)
class Spelling:
    """How a front end writes parameters.

    `renamed` maps the programs' names to its own. Advice is left out if it names a parameter that
    is not among the `known` ones, where those are given.
    """

    is_python: bool = False
    renamed: Mapping[str, str] = field(default_factory=dict)
    known: Collection[str] | None = None

    def text(self, message: Text) -> str:
        if isinstance(message, str):
            return message
        cause, *advice = message.clauses
        usable = [clause for clause in advice if all(map(self._is_known, clause))]
        return "; ".join("".join(map(self.word, clause)) for clause in [cause, *usable])

    def word(self, part: str | Name) -> str:
        if isinstance(part, str):
            return part
        name, value = self.renamed.get(part.parameter, part.parameter), part.value
        if self.is_python and value[:1].isalpha():
            value = {"y": "True", "n": "False"}.get(value, f'"{value}"')
        return f"{name}={value}"

    @contextmanager
    def of_errors(self) -> Iterator[None]:
        """Raise this block's errors anew, as text in this spelling."""
        try:
            yield
        except RadonError as error:
            raise RadonError(self.text(error.args[0])) from None

    def _is_known(self, part: str | Name) -> bool:
        if isinstance(part, str) or self.known is None:
            return True
        return self.renamed.get(part.parameter, part.parameter) in self.known


COMMAND_LINE = Spelling()
PYTHON = Spelling(is_python=True, renamed={"d1": "dt", "o1": "t0"})
