"""python -m rsfradon PROGRAM key=value ...: any registered program, installed or not."""

import sys

from .cli.main import main

main(sys.argv.pop(1) if sys.argv[1:] else "rsfradon")
