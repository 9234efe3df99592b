"""Runs of rsfradon on synthetic gathers, which the tests assert and the benchmarks tabulate."""
