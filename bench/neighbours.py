"""What neighbours= does to a gather whose neighbours differ from it: python bench/neighbours.py.

Each cell gives the middle gather of five in dB, alone and with two neighbours on each side.
"""

import logging

import rsfradon
from common import print_row
from rsfradon_synthetic.experiments.neighbours import CASES, scores

if __name__ == "__main__":
    logging.disable(logging.WARNING)
    methods = {"sfsteer": rsfradon.steer, "sfradonsparse": rsfradon.radonsparse}
    print_row("neighbours", *methods, header=True)
    for name, change in CASES.items():
        print_row(name, *("{:.1f}, {:.1f}".format(*scores(m, change)) for m in methods.values()))
