"""How many gathers go through at once, within the memory budget."""

from dataclasses import dataclass

from ...base.errors import Message
from ...base.threads import thread_count
from ...dsp.spectra import Spectrum
from ...geometry import Geometry
from ...methods.base import Method, Needs, Workload
from ...operators.spectral import MOST_KEPT
from ..lines.line import Line
from ..memory import MB, WORKER_BYTES, Budget
from .plan import Plan

# The matrix entries that NumPy can build in the time that it takes to load the kernels.
_WORTH_LOADING = 1e8
# A streamer line repeats a few geometries in turn.
_MOST_OPERATORS = 8
# A worker holds a run's input and its result. From a pipe, two more runs wait for each worker.
_COPIES_OF_A_RUN, _COPIES_FROM_A_PIPE = 2, 6
_PLAIN_OPERATOR = Needs(copies=3.0, batch=16, passes=1)
_ADVICE = Message("use shorter traces; use a smaller {np}")


@dataclass(frozen=True)
class Batching:
    """Each of the `workers` takes up to this number of `gathers` at a time."""

    gathers: int
    workers: int = 1
    # The length of the runs in which each gather starts from the one before.
    run_length: int = 1
    # The number of operators that a worker has room to cache.
    operators: int = 1
    uses_kernels: bool = False
    # A small job is done sooner than the cores can be counted, or Numba imported.
    is_small: bool = False
    # A batch has `room` bytes. A gather takes `row_bytes` for each trace and its other `rows`.
    budget: Budget | None = None
    room: float = 1.0
    row_bytes: float = 0.0
    rows: int = 0

    def share(self, traces: int) -> float:
        """Return a gather's share of a batch. A pipe may bring a larger one than was planned."""
        needed = self.row_bytes * (traces + self.rows)
        if self.budget:
            self.budget.require(needed, _ADVICE)
        return needed / max(self.room, 1)


def plan_batches(
    line: Line,
    is_uniform: bool,
    widest: Geometry,
    panels: int,
    method: Method[object] | None,
    plan: Plan,
    made_traces: int,
) -> Batching:
    """Return the batches for gathers that each have this number of `panels`, and gain new traces.

    This also tells the method, if there is one, what room it has for itself.
    """
    options, budget = line.inputs.options, line.inputs.budget
    needs = method.needs(widest) if method else _PLAIN_OPERATOR
    run_length = plan.run_length if method and method.follows else 1
    # A fit, a separation and NMO each hold some more copies of a gather. A guide is matched in
    # double precision, and both it and filling solve a second gather.
    copies = plan.needs_fit + 1.5 * plan.separates + 4 * (options.raw.vnmo is not None)
    copies += 24 * ("guide" in options.given) + 8 * (options.task.result == "filled")
    nx, slopes = line.fold * (1 + 2 * options.raw.neighbours), widest.rows
    spectrum, count = Spectrum.padded(widest), line.likely_count
    row = 4 * spectrum.nfft * (needs.copies + copies)
    gather = row * (nx + made_traces + slopes * panels)
    tables = _table_bytes(widest, max(nx, made_traces), spectrum.size)
    advice = _ADVICE if line.cube else Message("check {key}; {}", _ADVICE)
    if "nx" in options.given and max(nx, made_traces) > slopes:
        advice = Message("use a smaller {nx}")
    budget.require(gather + tables, advice)
    # Gathers of one geometry share their matrices, about eight at a time.
    builds = max(count / 8 if is_uniform else count, 1) * needs.passes
    needs_kernels = needs.kernels or not widest.is_plain
    is_small = not needs_kernels and builds * nx * slopes * spectrum.size <= _WORTH_LOADING
    uses_kernels = needs_kernels or (not is_small and budget.affords_numba)
    free, cores = budget.for_arrays(uses_kernels, is_small), 1 if is_small else thread_count()
    # Workers are sent whole runs, which wait in memory with their results.
    waiting = _COPIES_FROM_A_PIPE if line.is_piped else _COPIES_OF_A_RUN
    least = gather + tables + WORKER_BYTES + (run_length - 1) * waiting * 4 * nx * widest.time.n
    workers = int(max(1, min(cores, -(-count // run_length), free // least)))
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
    rows = slopes * panels + made_traces
    return Batching(
        best, workers, run_length, operators, uses_kernels, is_small, budget, room, row, rows
    )


def _table_bytes(geometry: Geometry, traces: int, frequencies: int) -> int:
    """Return the bytes that one operator keeps."""
    apexes = geometry.apexes.n if geometry.apexes else 1
    phases = 20 * traces * frequencies * apexes
    moveouts = (40 if geometry.third else 80) * traces * geometry.rows
    matrices = min(8 * traces * geometry.rows * frequencies, MOST_KEPT) if geometry.is_dense else 0
    return phases + moveouts + matrices + 4 * MB
