"""The programs' manuals, in three forms, from the declarations."""

import textwrap
from collections.abc import Iterable
from itertools import groupby

from ..base.errors import Message
from .fields import OWN_TOPIC, Parameter
from .program import Program
from .programs import DRT, PROGRAMS, RADONSPARSE

_FILE_OPTIONS = (
    "par= reads parameters from a file. datapath= and --out= place the binary.\n"
    "--input= and --output= name the files, for SEG-Y, mpiexec and resume=y.\n"
    "Input is RSF, SU or SEG-Y, and so is the result. --version prints the release."
)
_MARKDOWN_HEAD = """# Parameters

The first tables hold for all four programs, except that `sfdrt` lacks the parameters marked \u2020.
The last four hold each program's own, and those whose default or meaning differs in it.

This page is made from the declarations by `python -m rsfradon.options.manual`.
"""
_USUAL = "result", "vnmo", "parab", "x0", "pcut", "vcut", "offset", "select", "qc", "report", "adj"
_DIRECTIONS = {"file": "Auxiliary input. ", "output": "Auxiliary output. "}


def default_text(parameter: Parameter) -> str:
    value = parameter.documented_default
    if isinstance(value, bool):
        return "y" if value else "n"
    return f"{value:g}" if isinstance(value, float) else "" if value is None else str(value)


def explanation(parameter: Parameter) -> str:
    choices = (
        f"[{', '.join(parameter.choices)}] "
        if parameter.kind == "string" and parameter.choices
        else ""
    )
    return "Output: " * (parameter.kind == "output") + choices + str(Message(parameter.help))


def _by_topic(parameters: Iterable[Parameter]) -> dict[str, list[Parameter]]:
    rest = {one.name: one for one in parameters}
    topics = {"The usual parameters": [rest.pop(name) for name in _USUAL if name in rest]}
    return topics | {topic: list(some) for topic, some in groupby(rest.values(), lambda p: p.topic)}


def _terminal_row(parameter: Parameter) -> str:
    name = f"{parameter.name}={default_text(parameter)}".ljust(16)
    return textwrap.fill(
        explanation(parameter), 77, initial_indent=name, subsequent_indent=" " * 16
    )


def terminal_page(program: Program) -> str:
    topics = _by_topic(program.parameters.values())
    sections = {
        "NAME": f"{program.name}: {program.summary}",
        "EXAMPLE": program.example,
        "SYNOPSIS": f"{program.name} < in.rsf [key=value ...] > out.rsf\n{program.description}",
        **{topic.upper(): "\n".join(map(_terminal_row, some)) for topic, some in topics.items()},
        "FILES": _FILE_OPTIONS,
    }
    return "\n".join(
        f"{title}\n{textwrap.indent(body, '  ')}\n" for title, body in sections.items()
    )


def sfdoc_module() -> str:
    """Return Python that enters the programs in Madagascar's self-documentation."""
    lines = ["import rsf.doc"]
    for name, program in PROGRAMS.items():
        source = f"user/rsfradon/programs/M{name[2:]}.py"
        lines.append(f"{name} = rsf.doc.rsfprog({name!r}, {source!r}, {program.summary!r})")
        for p in program.parameters.values():
            kind = "file" if p.kind == "output" else "string" if " or " in p.kind else p.kind
            # Madagascar's build reads a file's direction from these words, and fails without them.
            text = _DIRECTIONS.get(p.kind, "") + explanation(p)
            text = text.replace("input", "data") if p.kind == "output" else text
            entry = f"rsf.doc.rsfpar({kind!r}, {default_text(p)!r}, '', {text!r})"
            lines.append(f"{name}.par({p.name!r}, {entry})")
        usage = " ".join(f"{p.name}={default_text(p)}" for p in program.parameters.values())
        comment = f"{program.description}\n{_FILE_OPTIONS}\n\nExample: {program.example}"
        lines.append(f"{name}.synopsis({f'{name} < in.rsf > out.rsf {usage}'!r}, {comment!r})")
        lines += [f"{name}.version('rsfradon')", f"rsf.doc.progs[{name!r}] = {name}"]
    return "\n".join(lines) + "\n"


def markdown_page() -> str:
    """Return the text of docs/parameters.md."""
    common = [one for one in RADONSPARSE.parameters.values() if one.topic != OWN_TOPIC]
    shared = {one.name: one for one in common}
    tables = _by_topic(common) | {
        name: [one for one in program.parameters.values() if one != shared.get(one.name)]
        for name, program in PROGRAMS.items()
    }
    page = _MARKDOWN_HEAD
    for title, parameters in tables.items():
        page += f"\n## {title}\n\n| parameter | type | meaning |\n| --- | --- | --- |\n"
        for p in parameters:
            meaning, mark = explanation(p).replace("*", "\\*"), " \u2020" * (p.name in DRT.lacks)
            page += f"| `{p.name}={default_text(p)}`{mark} | {p.kind} | {meaning} |\n"
    return page


if __name__ == "__main__":
    print(markdown_page(), end="")
