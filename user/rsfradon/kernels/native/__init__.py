"""How the kernels are compiled, cached and called. There is no geophysics in this folder."""
