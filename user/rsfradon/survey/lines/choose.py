"""Open an input as a line, with the cutter that suits it."""

from ...base.errors import Message, Name, RadonError
from ...formats.traces.trace_file import TraceFile
from ...formats.traces.trace_list import TraceList
from ...options.common import SurveyOptions
from ..inputs import Inputs
from .cube import CubeCutter
from .cutter import Cutter
from .line import Line
from .list_checks import refuse_unusable_offsets
from .lists import ListCutter
from .stored_panels import PanelDecoder


def open_line(inputs: Inputs) -> Line:
    line, source = Line(inputs, cutter := _cutter(inputs)), inputs.source
    if isinstance(cutter, ListCutter) and inputs.options.task.adj:
        refuse_unusable_offsets(line, cutter)
    elif type(cutter) is ListCutter and source.size != cutter.panel_size * (line.count or 0):
        raise RadonError(
            Message(
                "the input holds {} panels, and its tfile {} gathers; "
                "give the {tfile} of just these",
                source.size // cutter.panel_size,
                line.count,
            )
        )
    return line


def _cutter(inputs: Inputs) -> Cutter:
    source, options, planes = inputs.source, inputs.options, inputs.panel_planes
    if isinstance(source, TraceFile):
        source.take_format(options.survey.format)
        if options.survey.tfile is not None:
            raise RadonError(
                Message("{} has trace headers of its own, and takes no {tfile}", source.name)
            )
        if options.task.adj:
            return ListCutter(inputs, source)
        return PanelDecoder(inputs, source, source.shape[1] * planes)
    has_new_offsets = {"offset", "ox", "dx"} & options.given and "tfile" not in options.given
    if not has_new_offsets and (table := inputs.file("tfile")):
        if options.task.adj:
            return ListCutter(inputs, TraceList(table, source))
        return ListCutter(
            inputs, TraceList(table, None), source.shape[0] * source.shape[1] * planes
        )
    for name in sorted({"key", "offkey"} & options.given):
        if getattr(options.survey, name) != getattr(SurveyOptions, name):
            raise RadonError(
                Message("{} names a trace header; give the headers with {tfile}", Name(name))
            )
    return CubeCutter(inputs)
