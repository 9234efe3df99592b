"""What comes of one gather."""

from collections.abc import Sequence
from dataclasses import dataclass, field

import numpy as np
from numpy import ndarray

from ..base.errors import RadonError
from ..dsp.zeros import unmuted
from ..formats.pictures import Example
from ..geometry import Gather
from ..options.common import TaskOptions
from .remarks.diagnosis import Remark


@dataclass
class Outcome:
    """An outcome holds one gather's results, as far as they are wanted, and the remarks on it.

    `out` is the main result. Side results have the names of their parameters.
    """

    gather: Gather
    panel: ndarray | None = None
    fit: ndarray | None = None
    noise: ndarray | None = None
    spectrum: ndarray | None = None
    out: ndarray | None = None
    zone: ndarray | None = None
    wout: ndarray | None = None
    cond: ndarray | None = None
    semblance: ndarray | None = None
    remarks: list[Remark] = field(default_factory=list)
    distrusted: Sequence[int] = ()
    misfit: float | None = None
    example: Example | None = None

    def product(self, name: str) -> ndarray:
        values: ndarray = getattr(self, name)
        return values

    def complete(self, task: TaskOptions, measures_misfit: bool) -> None:
        """Make the main result, and drop what is no longer needed."""
        data = self.gather.samples
        if task.adj and self.fit is not None and measures_misfit:
            exact = data.astype(np.float64)
            error = (exact - self.fit) * unmuted(data)
            self.misfit = float(np.linalg.norm(error) / (np.linalg.norm(exact) or 1))
        if task.adj and self.noise is not None:
            self.noise *= unmuted(data)
        is_fit = task.result == "fit" or (task.result == "model" and not task.adj)
        if task.result == "signal":
            out = data - self.product("noise")
        elif task.result == "model":
            out = self.product("panel" if task.adj else "fit")
        else:
            out = self.product(task.result)
        if not np.isfinite(out).all():
            raise RadonError("the result overflows; scale the input or the weights down")
        # Traces that took no part get their samples back, but a fit fills the dead ones.
        if (aside := self.gather.aside) and (is_fit or task.result == "signal"):
            back = ~(aside.dead & is_fit)
            out[aside.traces[back]] = aside.samples[back, : out.shape[1]]
        self.out, self.panel, self.fit, self.noise, self.spectrum = out, None, None, None, None
