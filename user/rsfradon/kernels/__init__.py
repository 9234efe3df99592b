"""The compiled loops. Import these modules late: Numba costs a third of a second."""

# Width of the kernels' vectors. Here, so that callers can pad to it without Numba.
LANES = 16
