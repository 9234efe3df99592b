"""What an expert would do by hand before a Radon transform, and undo after it.

Each step is one file. It finds something in a gather, and can `apply` it and `restore` it.
`chain.py` runs them in order. Arrays are (traces, samples), and periods are in samples.
"""
