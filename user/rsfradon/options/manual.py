"""The programs' manuals, in three forms, from the declarations."""

import textwrap

from .fields import Parameter
from .program import Program
from .programs import PROGRAMS

_FILE_OPTIONS = (
    "par= reads parameters from a file. datapath= and --out= place the binary.\n"
    "--input= and --output= name the files, for SEG-Y, mpiexec and resume=y.\n"
    "Input is RSF, SU or SEG-Y, and the result is of the same kind. --version says which release."
)
_DIRECTIONS = {"file": "Auxiliary input. ", "output": "Auxiliary output. "}


def default_text(parameter: Parameter) -> str:
    value = parameter.default
    if isinstance(value, bool):
        return "y" if value else "n"
    return f"{value:g}" if isinstance(value, float) else "" if value is None else str(value)


def explanation(parameter: Parameter) -> str:
    choices = (
        f"[{', '.join(parameter.choices)}] "
        if parameter.kind == "string" and parameter.choices
        else ""
    )
    return choices + parameter.help


def terminal_page(program: Program) -> str:
    rows = [
        textwrap.fill(
            explanation(parameter),
            79,
            initial_indent=f"  {parameter.name}={default_text(parameter)}".ljust(18),
            subsequent_indent=" " * 18,
        )
        for parameter in program.parameters.values()
    ]
    sections = {
        "NAME": f"{program.name}: {program.summary}",
        "SYNOPSIS": f"{program.name} < in.rsf [key=value ...] > out.rsf\n{program.description}",
        "PARAMETERS": "\n".join(row[2:] for row in "\n".join(rows).split("\n")),
        "FILES": _FILE_OPTIONS,
        "EXAMPLE": program.example,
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
            kind = {"output": "file", "number or file": "string", "floats or file": "string"}.get(
                p.kind, p.kind
            )
            # Madagascar's build reads a file's direction from these words, and fails without them.
            text = _DIRECTIONS.get(p.kind, "") + explanation(p)
            entry = f"rsf.doc.rsfpar({kind!r}, {default_text(p)!r}, '', {text!r})"
            lines.append(f"{name}.par({p.name!r}, {entry})")
        usage = " ".join(f"{p.name}={default_text(p)}" for p in program.parameters.values())
        comment = f"{program.description}\n{_FILE_OPTIONS}\n\nExample: {program.example}"
        lines.append(f"{name}.synopsis({f'{name} < in.rsf > out.rsf {usage}'!r}, {comment!r})")
        lines += [f"{name}.version('rsfradon')", f"rsf.doc.progs[{name!r}] = {name}"]
    return "\n".join(lines) + "\n"


def markdown_page() -> str:
    """Return the text of docs/parameters.md."""
    first, *others = (list(program.parameters.values()) for program in PROGRAMS.values())
    common = [p for p in first if all(p in parameters for parameters in others)]
    tables = {"All programs": common}
    tables |= {
        name: [p for p in one.parameters.values() if p not in common]
        for name, one in PROGRAMS.items()
    }
    page = "# Parameters\n\nMade from the declarations by `python -m rsfradon.options.manual`.\n"
    for title, parameters in tables.items():
        page += f"\n## {title}\n\n| parameter | type | meaning |\n| --- | --- | --- |\n"
        for p in parameters:
            meaning = explanation(p).replace("*", "\\*")
            page += f"| `{p.name}={default_text(p)}` | {p.kind} | {meaning} |\n"
    return page


if __name__ == "__main__":
    print(markdown_page(), end="")
