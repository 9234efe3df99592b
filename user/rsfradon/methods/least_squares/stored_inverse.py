"""The least-squares inverse of one geometry, for gathers that lack different traces."""

import threading
from collections import OrderedDict, deque
from collections.abc import Hashable
from dataclasses import replace

import numpy as np
from numpy import ndarray

from ...base.threads import parallel_map
from ...operators.bank import MatrixBank, frequency_blocks
from ...operators.shift import ShiftOperator
from ..base import Workload
from .normal_equations import FEW_TRACES, NormalEquations

# Gathers from which a stored inverse beats Levinson's recursion for each. Half as many beat
# Cholesky's factorization.
_WORTH_STORING = 64
# Share of a worker's memory that stored inverses may take.
_MEMORY_SHARE = 0.45
# Number of gathers for which they must leave room.
_ROOM_FOR_GATHERS = 5
# A geometry recurs if more than this number of a batch's gathers have it.
_RECURRING = 3
# Number of other geometries that are remembered, in case they return.
_REMEMBERED = 8


def serves_dead_traces(traces: int, slopes: int) -> bool:
    """Say whether G, which has a row and a column for each trace, is small enough to keep."""
    return traces < FEW_TRACES * slopes


def _stored_bytes(problem: NormalEquations) -> int:
    """Return the size of a stored inverse, with G if that may be needed."""
    operator, (nx, slopes) = problem.operator, problem.operator.shape
    columns = slopes + nx * serves_dead_traces(nx, slopes)
    return 8 * nx * columns * (operator.spectrum.size - problem.quick_stop)


class StoredInverse:
    """M = L' G with G = (L L' + damping)^-1. Each block of frequencies is built on first use.

    It serves the frequencies from the problem's `quick_stop` on. Leaving out the traces S is the
    same as filling them so that G d is zero on S, which is a small solve at each frequency. G is
    only built for a line that has dead traces.
    """

    def __init__(self, problem: NormalEquations) -> None:
        self._problem, (nx, slopes), start = problem, problem.operator.shape, problem.quick_stop
        self.nbytes = _stored_bytes(problem)
        self._bank = MatrixBank(
            lambda block: problem.inverses(self._bins(block)), (slopes, nx), True
        )
        self._blocks = frequency_blocks(problem.operator.spectrum.size - start, (slopes, nx))
        self._duals: ndarray | None = None
        self._known, self._lock = 0, threading.Lock()

    def apply(self, spectra: ndarray, dead: list[ndarray]) -> ndarray:
        """Apply the stored inverse.

        Parameters
        ----------
        spectra : ndarray of complex, shape (gathers, nx, nf)
            The gathers, from the frequency `quick_stop` on.
        dead : sequence of ndarray of int
            The indices of each gather's dead traces.

        Returns
        -------
        ndarray of complex, shape (gathers, np, nf)
            The spectra of the panels.
        """
        count = spectra.shape[2]
        if any(map(len, dead)):
            self._build_duals(count)
            parallel_map(lambda i: self._fill(spectra[i], dead[i]), range(len(spectra)))
        return self._bank.apply(spectra)

    def _bins(self, block: slice) -> slice:
        start = self._problem.quick_stop
        return slice(block.start + start, block.stop + start)

    def _fill(self, spectra: ndarray, dead: ndarray) -> None:
        if len(dead):
            assert self._duals is not None
            rows = self._duals[: spectra.shape[1], dead]
            missing = np.linalg.solve(
                rows[..., dead], rows @ np.ascontiguousarray(spectra.T)[..., None]
            )
            spectra[dead] = -missing[..., 0].T

    def _build_duals(self, count: int) -> None:
        with self._lock:
            if self._duals is None:
                nx = self._problem.operator.shape[0]
                self._duals = np.empty((self._blocks[-1].stop, nx, nx), np.complex64)
            wanted = [block for block in self._blocks if self._known <= block.start < count]
            parallel_map(self._build_both, wanted)
            self._known = max([self._known, *(block.stop for block in wanted)])

    def _build_both(self, block: slice) -> None:
        assert self._duals is not None
        inverse, dual = self._problem.inverses_and_duals(self._bins(block))
        self._bank.keep_block(block, inverse)
        self._duals[block] = dual


class InverseStore:
    """The store keeps the inverses that a line will use again, within the room that it reserved."""

    def __init__(self) -> None:
        self._inverses: OrderedDict[Hashable, StoredInverse] = OrderedDict()
        self._lock = threading.Lock()
        self._recent: deque[Hashable] = deque(maxlen=_REMEMBERED)
        self._gathers, self._is_uniform, self._room = 1, True, 0

    def __getstate__(self) -> tuple[int, bool, int]:
        """Return its plan alone. Another process stores its own inverses."""
        return self._gathers, self._is_uniform, self._room

    def __setstate__(self, plan: tuple[int, bool, int]) -> None:
        InverseStore.__init__(self)
        self._gathers, self._is_uniform, self._room = plan

    def reserve(self, workload: Workload) -> int:
        self._gathers, self._is_uniform, room = workload.gathers, workload.is_uniform, workload.room
        # One geometry tells which frequencies will be stored. Of several, any may be.
        fullest = replace(workload.geometry, offsets=workload.geometry.offsets[: workload.traces])
        operator = ShiftOperator(fullest, workload.uses_kernels and workload.is_uniform)
        size = _stored_bytes(NormalEquations(operator, np.ones(operator.shape[0]), 1.0, None)) or 1
        # A line whose noise lies between two steps of the damping needs two.
        spare = room - _ROOM_FOR_GATHERS * workload.gather_bytes
        count = min(max(2, _MEMORY_SHARE * room // size), spare // size)
        self._room = int(max(count, 0)) * size
        return self._room

    def inverse(
        self, problem: NormalEquations, bins: int, members: int, batch: int
    ) -> StoredInverse | None:
        """Return the stored inverse, if it pays where `members` of a batch share the problem."""
        if problem.quick_stop >= bins:
            return None
        operator = problem.operator
        toeplitz = operator.compiled and operator.uncut(operator.spectrum.hertz) >= bins
        recurs = members > _RECURRING or (batch == 1 and self._is_uniform)
        expected = self._gathers * members / batch
        needed = _WORTH_STORING if toeplitz else max(_RECURRING * members, _WORTH_STORING / 2)
        wanted = recurs and expected >= needed
        with self._lock:
            if problem.key in self._inverses:
                self._inverses.move_to_end(problem.key)
            elif wanted and self._made_room(_stored_bytes(problem)):
                self._inverses[problem.key] = StoredInverse(problem)
            if wanted:
                self._recent.append(problem.key)
            return self._inverses.get(problem.key)

    def _made_room(self, needed: int) -> bool:
        """Say whether there is room, once the inverses that have gone idle have given way."""
        while needed + sum(one.nbytes for one in self._inverses.values()) > self._room:
            if needed > self._room or next(iter(self._inverses)) in self._recent:
                return False
            self._inverses.popitem(last=False)
        return True
