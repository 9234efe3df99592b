"""From a program's parameters and its input to a job that is ready to run."""

from collections.abc import Callable
from typing import Any

from ...base.errors import log
from ...formats.dataset import Dataset
from ...formats.remembered import Opener, Remembered
from ...options.common import TaskOptions
from ...options.program import Program, Values
from ..inputs import Inputs, per_time_unit
from .base import AnyJob


def make_job(
    program: Program,
    given: Values,
    source: Dataset,
    opener: Opener,
    once: Callable[[Callable[[], Any]], Any] = lambda work: work(),
) -> AnyJob:
    """Return the job. All that can be checked before a sample is read has then been checked."""
    remembered = Remembered(None if program.group(TaskOptions, given).adj else source)
    if remembered.voided_by and not {"curve", "parab"} & given.keys():
        log.warning(
            "%s has remade this panel, so its curve is not known, and is taken as linear",
            remembered.voided_by,
        )
    _override_sampling(source, given, remembered)
    remembered, recalled = program.job_class.recall(remembered, given)
    recalled = {**recalled, **remembered.texts(["key", "offkey", "stretch", "half"])}
    if given.get("result") == "spectrum":
        recalled = {**program.method_class.for_spectra, **recalled}
    if not program.group(TaskOptions, given).writes_panel:
        # Antialiasing keeps a panel clean, but leaves in the gather what it cuts off.
        recalled = {"aa": False, **recalled}
    if "vnmo" in given:
        recalled = {**_defaults_for_raw_gathers(given), **recalled}
    options = program.resolve(per_time_unit(given, source), recalled)
    job: AnyJob = program.job_class(Inputs(options, source, remembered, opener, once))
    return job


def _defaults_for_raw_gathers(given: Values) -> Values:
    has_rule = {"pcut", "vcut", "mask"} & given.keys() or given.get("inv") is False
    return {"curve": "parabolic"} | (
        {} if has_rule or not given.get("adj", True) else {"pcut": "auto"}
    )


def _override_sampling(source: Dataset, given: Values, remembered: Remembered) -> None:
    """Apply d1= and o1=. A panel in SEG-Y or SU remembers them, as its headers are the gather's."""
    values = {**remembered.texts(["d1", "o1"]), **given}
    source.override({name: values[name] for name in ("d1", "o1") if name in values})
