"""rsfradon-compile: compile every kernel for this processor, so that no later run has to."""

import sys
from typing import NoReturn

from ..base.errors import RadonError
from .main import guarded


def main() -> NoReturn:
    def work() -> None:
        from ..kernels import KERNELS
        from ..kernels.native import cache, loading

        if sys.argv[1:]:
            raise RadonError(
                "takes no arguments; NUMBA_CACHE_DIR may name the folder for the kernels"
            )
        loading.load(KERNELS, may_fork=True)
        if not all(map(cache.cached, KERNELS)):
            raise RadonError(
                "the kernels were not kept; set NUMBA_CACHE_DIR to a folder of your own"
            )
        print(f"{len(KERNELS)} kernels are ready")

    sys.exit(guarded("rsfradon-compile", work))
