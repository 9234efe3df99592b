"""The job for a program."""

from ..dataset import Dataset
from ..settings import Settings
from .base import Job
from .remembered import Opener


def plan(settings: Settings, source: Dataset, opener: Opener) -> Job:
    """Check everything that can be checked before a sample is read."""
    if settings.program.name == "sfdrt":
        from .drt import DrtJob

        return DrtJob(settings, source, opener)
    from .radon import RadonJob

    return RadonJob(settings, source, opener)
