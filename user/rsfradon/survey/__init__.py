"""Many gathers: splitting, tables, batches, workers, ranks and resuming. No geophysics.

Its folders import only those before them: lines, tables, planning, jobs, running.
"""
