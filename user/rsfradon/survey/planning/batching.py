"""How many gathers go through at once, within the memory budget."""

from dataclasses import dataclass

from ...base.threads import thread_count
from ...dsp.spectra import Spectrum
from ...geometry import Geometry
from ...kernels.native.cache import can_be_cached
from ...methods.base import Method, Needs, Workload
from ...operators.spectral import MOST_KEPT
from ..lines.base import Line
from ..memory import MB, WORKER_BYTES, Budget

# Matrix entries that NumPy can build in the time it takes to load the kernels, or compile them.
_WORTH_LOADING, _WORTH_COMPILING = 2e7, 2e9
# A streamer line repeats a few geometries in turn.
_MOST_OPERATORS = 8
# A worker holds a run's input and its result. From a pipe, two more runs wait for each worker.
_COPIES_OF_A_RUN, _COPIES_FROM_A_PIPE = 2, 6
_PLAIN_OPERATOR = Needs(copies=3.0, batch=16, passes=1)


@dataclass(frozen=True)
class Batching:
    """The number of `workers`, the `gathers` in each one's batch, and its `room` in bytes.

    A gather takes `bytes_per_row` for each trace and each of its panels' `rows`. A worker has
    room to cache this number of `operators`.
    """

    workers: int
    gathers: int
    operators: int
    uses_kernels: bool
    budget: Budget
    room: float
    bytes_per_row: float
    rows: int

    def share(self, traces: int) -> float:
        """Return a gather's share of one batch's room.

        A pipe may bring a larger one than was planned for.
        """
        needed = self.bytes_per_row * (traces + self.rows)
        self.budget.require(needed, "use a smaller np= or shorter traces")
        return needed / max(self.room, 1)


def plan_batches(
    budget: Budget,
    line: Line,
    is_uniform: bool,
    widest: Geometry,
    panels: int,
    method: Method[object] | None,
    extra_copies: float,
    members: int,
    run_length: int,
) -> Batching:
    """Return the batches for gathers that are each solved with so many `members` in all.

    This also tells the method, if there is one, what room it has for itself.
    """
    needs = method.needs(widest) if method else _PLAIN_OPERATOR
    nx, slopes, spectrum = line.fold * members, widest.rows, Spectrum.padded(widest)
    row = 4 * spectrum.nfft * (needs.copies + extra_copies)
    gather = row * (nx + slopes * panels)
    tables, count = _table_bytes(widest, nx, spectrum.size), line.likely_count
    budget.require(gather + tables, line.advice)
    # Gathers of one geometry share their matrices, about eight at a time.
    builds = max(count / 8 if is_uniform else count, 1) * needs.passes
    is_long = _pays_for_kernels(builds * nx * slopes * spectrum.size) and budget.affords_numba
    uses_kernels = needs.kernels or not widest.is_plain or is_long
    free = budget.for_arrays(uses_kernels)
    # Workers are sent whole runs, which wait in memory with their results.
    copies = _COPIES_FROM_A_PIPE if line.is_piped else _COPIES_OF_A_RUN
    waiting = (run_length - 1) * copies * 4 * nx * widest.time.n
    least = gather + tables + waiting + WORKER_BYTES
    workers = int(max(1, min(thread_count(), -(-count // run_length), free // least)))
    room = free / workers - (WORKER_BYTES if workers > 1 else 0)
    operators = int(max(1, min(2 if is_uniform else _MOST_OPERATORS, room / 4 // tables)))
    room -= operators * tables
    share = -(-count // workers)
    if method:
        room -= method.reserve(Workload(share, is_uniform, nx, widest, room, gather, uses_kernels))
    # Even batches end together.
    best = -(-share // -(-share // needs.batch))
    if run_length > 1:
        best = run_length if workers > 1 else 1
    return Batching(workers, best, operators, uses_kernels, budget, room, row, slopes * panels)


def _table_bytes(geometry: Geometry, traces: int, frequencies: int) -> int:
    """Return the bytes that one operator keeps."""
    apexes = geometry.apexes.n if geometry.apexes else 1
    phases = 20 * traces * frequencies * apexes
    moveouts = (40 if geometry.third else 80) * traces * geometry.rows
    matrices = min(8 * traces * geometry.rows * frequencies, MOST_KEPT) if geometry.is_dense else 0
    return phases + moveouts + matrices + 4 * MB


def _pays_for_kernels(entries: float) -> bool:
    """Say whether NumPy would take longer to build so many matrix entries than kernels to start."""
    return entries > _WORTH_COMPILING or (entries > _WORTH_LOADING and can_be_cached())
