"""How many gathers go through at once, within the memory budget."""

from typing import Any, NamedTuple

from ..base.threads import most_in_flight, thread_count
from ..dsp.spectra import Spectrum
from ..geometry import Geometry
from ..methods.base import Method, Needs, Workload
from .line import Line
from .memory import MB, Budget

# Matrix entries that NumPy can build in the time it takes to import Numba.
_WORTH_KERNELS = 1.5e8
_PLAIN_OPERATOR = Needs(copies=3.0, batch=16, passes=1)


class Batching(NamedTuple):
    gathers: int
    uses_kernels: bool


def plan_batches(
    budget: Budget,
    line: Line,
    widest: Geometry,
    panels: int,
    method: Method[Any] | None,
    extra_copies: float,
) -> Batching:
    """Also tells the method, if there is one, what room it has for itself."""
    needs = method.needs(widest) if method else _PLAIN_OPERATOR
    nx, slopes, spectrum = line.fold, widest.p.n, Spectrum.padded(widest)
    gather = 4 * spectrum.nfft * (nx + slopes * panels) * (needs.copies + extra_copies)
    tables = 20 * nx * spectrum.size + 80 * nx * slopes + 4 * MB
    budget.require(gather + tables, "use a smaller np= or shorter traces")
    count = line.count or 2**20
    builds = max(count / 8 if line.is_uniform else count, 1) * needs.passes
    is_long = builds * nx * slopes * spectrum.size > _WORTH_KERNELS and budget.affords_numba
    uses_kernels = needs.kernels or not widest.in_frequency or is_long
    room: float = budget.for_arrays(uses_kernels) - thread_count() * tables
    if method:
        room -= method.reserve(Workload(count, line.is_uniform, nx, widest, room, gather))
    most = room // (gather * most_in_flight())
    return Batching(int(max(1, min(needs.batch or thread_count(), most))), uses_kernels)
