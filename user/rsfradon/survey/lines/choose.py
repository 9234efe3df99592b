"""The kind of line that an input is."""

from ...base.errors import RadonError
from ...formats.source import Source
from ...options.common import SurveyOptions
from ..inputs import Inputs
from .base import Line
from .cube import Cube


def open_line(inputs: Inputs, panels: int = 1) -> Line:
    """Return the input as a line. With adj=n, `panels` is the length of a panel's axis 3."""
    source, options, remembered = inputs.source, inputs.options, inputs.remembered
    has_headers = isinstance(source, Source) and source.has_trace_headers
    if has_headers and options.survey.tfile is not None:
        raise RadonError(f"{source.name} has trace headers of its own, and takes no tfile=")
    table = inputs.given_file("tfile", options.survey.tfile)
    if not (has_headers or table or {"offset", "ox", "dx"} & options.given):
        table = remembered.file("tfile", inputs.opener)
    if not has_headers and table is None:
        for name in sorted({"key", "offkey"} & options.given):
            if getattr(options.survey, name) != getattr(SurveyOptions, name):
                raise RadonError(f"{name}= names a trace header; give the headers with tfile=")
        return Cube(inputs, panels)

    from ...formats.traces.trace_file import TraceFile
    from ...formats.traces.trace_list import HeaderTable
    from .stored_panels import StoredPanels
    from .trace_lists import Listed

    if table is not None:
        if options.task.adj:
            return Listed(inputs, HeaderTable(table, source))
        return Listed(inputs, HeaderTable(table, None), source.shape[0] * source.shape[1] * panels)
    assert isinstance(source, TraceFile)
    if options.task.adj:
        return Listed(inputs, source)
    if not remembered.text("nx"):
        raise RadonError(
            f"adj=n needs whole panels of these programs, and {source.name} starts with none"
        )
    return StoredPanels(inputs, source, source.shape[1] * panels)
