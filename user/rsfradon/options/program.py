"""A program's parameters, and their values once they are resolved."""

from collections.abc import Mapping
from dataclasses import dataclass, field, fields, replace
from functools import cached_property
from importlib import import_module
from typing import Any, Generic, TypeVar

import numpy as np

from ..base.errors import Message, Name, RadonError
from . import common
from .fields import Parameter, declared
from .lists import with_lists_joined
from .values import convert, unknown

Own = TypeVar("Own", covariant=True)
Group = TypeVar("Group")
Values = Mapping[str, object]

_GROUPS = {
    "task": common.TaskOptions,
    "raw": common.RawLineOptions,
    "separation": common.SeparationOptions,
    "curve": common.CurveOptions,
    "panel": common.PanelOptions,
    "traces": common.TraceOptions,
    "line": common.LineOptions,
    "survey": common.SurveyOptions,
    "run": common.RunOptions,
}


@dataclass(frozen=True)
class Options(Generic[Own]):
    """These are the values of all of a program's parameters, in groups.

    Each value is as given, else as the input remembers it, else the default. `given` and `recalled`
    hold the names of the first two kinds, and `values` has those by name.
    """

    program: "Program"
    given: frozenset[str]
    recalled: frozenset[str]
    values: Values
    method: Own
    task: common.TaskOptions
    curve: common.CurveOptions
    panel: common.PanelOptions
    line: common.LineOptions
    survey: common.SurveyOptions
    raw: common.RawLineOptions
    separation: common.SeparationOptions
    traces: common.TraceOptions
    run: common.RunOptions

    @property
    def looks_ahead(self) -> bool:
        return self.program.looks_ahead({name: self.values[name] for name in self.given})

    def refuse_together(self, *names: str) -> None:
        both = [Name(name) for name in names if name in self.given]
        if len(both) > 1:
            raise RadonError(Message("{} and {} exclude each other; give one", *both))


@dataclass(frozen=True, eq=False)
class Program:
    """A program is a method under a name, with its manual.

    `method` is module.Class under methods/, and is imported late. `lacks` names
    the common parameters that the program does not take, and `changes` holds the fields in
    which others differ from their declaration.
    """

    name: str
    method: str
    summary: str = ""
    description: str = ""
    example: str = ""
    papers: tuple[str, ...] = ()
    antialiases_stacks: bool = False
    lacks: tuple[str, ...] = ()
    changes: Mapping[str, Mapping[str, Any]] = field(default_factory=dict)

    @property
    def method_class(self) -> Any:
        module, _, name = self.method.rpartition(".")
        return getattr(import_module(f"..methods.{module}", __package__), name)

    @cached_property
    def parameters(self) -> dict[str, Parameter]:
        groups = [*_GROUPS.values(), self.method_class.Options]
        return {
            one.name: replace(one, **self.changes.get(one.name, {}))
            for group in groups
            for one in declared(group)
            if one.name not in self.lacks
        }

    def checked(self, given: Values) -> dict[str, object]:
        """Return each value as its parameter's type. None stands for a value left out."""
        if strangers := given.keys() - self.parameters.keys():
            raise RadonError(unknown(min(strangers), self.parameters))
        given = with_lists_joined(given)
        values = {n: convert(self.parameters[n], v) for n, v in given.items() if v is not None}
        return {name: value for name, value in values.items() if value is not None}

    def group(self, group: type[Group], values: Values) -> Group:
        """Return one group of options, from checked values."""
        known = (self.parameters[p.name] for p in declared(group) if p.name in self.parameters)  # type: ignore[arg-type]
        return group(**{p.name: values.get(p.name, p.default) for p in known})

    def of_groups(self, *groups: Any) -> Options[Any]:
        """Return the options for some typed groups. What is not at its default counts as given."""
        given = {}
        for group in groups:
            for one in fields(group):
                value = getattr(group, one.name)
                if not (np.isscalar(value) and value == one.default):
                    given[one.name] = value
        return self.resolve(self.checked(given), {})

    def resolve(self, given: Values, remembered: Values) -> Options[Any]:
        """Return the options for checked values. What the program does not take is not recalled."""
        recalled = self.checked({k: v for k, v in remembered.items() if k in self.parameters})
        values = {**recalled, **given}
        groups: dict[str, Any] = _GROUPS | {"method": self.method_class.Options}
        resolved = {name: self.group(group, values) for name, group in groups.items()}
        return Options(self, frozenset(given), frozenset(recalled), values, **resolved)

    def looks_ahead(self, given: Values) -> bool:
        """Say whether the job takes its p axis from the events, and so reads its input twice."""
        task, panel = self.group(common.TaskOptions, given), self.group(common.PanelOptions, given)
        is_open = None in (panel.np, panel.p0, panel.dp) and not panel.by_velocity
        is_shown = task.result in ("model", "spectrum") or {"zone", "wout", "mask"} & given.keys()
        return bool(self.method_class.needs_units and task.inverts and is_open and is_shown)

    def defaults_for(self, given: Values) -> Values:
        """Return the defaults that depend on the job."""
        task, defaults = self.group(common.TaskOptions, given), dict[str, object]()
        if task.result == "spectrum":
            defaults |= self.method_class.for_spectra
        if task.inv is False and task.writes_panel and self.antialiases_stacks:
            # An inversion is not antialiased, since it cannot give back what is cut off.
            defaults["aa"] = True
        if isinstance(mute := given.get("mute"), str) and mute == "none":
            # Beside traces of zeros, any event would pass for an outlier.
            defaults["robust"] = False
        if "vnmo" in given:
            has_rule = {"pcut", "vcut", "mask"} & given.keys() or not task.inverts
            defaults |= {"curve": "parabolic"} | ({} if has_rule else {"pcut": "auto"})
        return defaults
