"""rsfradon-compile: compile every kernel for this processor, so that no later run has to."""

import sys
from typing import NoReturn

from ..base.errors import RadonError
from .main import guarded


def main() -> NoReturn:
    sys.exit(guarded("rsfradon-compile", _compile_all))


def _compile_all() -> None:
    from ..base.threads import thread_count
    from ..base.workers import forked_map
    from ..kernels import KERNELS
    from ..kernels.native.loading import load

    if sys.argv[1:]:
        raise RadonError("takes no arguments; NUMBA_CACHE_DIR may name the folder for the kernels")
    if not all(list(forked_map(load, KERNELS, min(thread_count(), 4)))):
        raise RadonError("the kernels were not kept; set NUMBA_CACHE_DIR to a folder of your own")
    print(f"{len(KERNELS)} kernels are ready")
