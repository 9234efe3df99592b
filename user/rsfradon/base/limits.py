"""The stated limits on the size of an input. docs/files.md lists them."""

# The samples of a trace, and the traces of a gather.
MOST_SAMPLES = 1_000_000
MOST_TRACES = 1_000_000
# In a 2-D list of traces, more than this under one key means that the key is wrong.
MOST_TRACES_UNDER_A_KEY = 100_000
MOST_GATHERS = 20_000_000
# The values on each of a panel's axes of p, py, velocity and apex.
MOST_CURVES = 100_000
# The lines of a text table.
MOST_ROWS = 5_000_000
