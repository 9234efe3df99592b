"""The compiled loops. Import these modules late: Numba costs a third of a second."""
