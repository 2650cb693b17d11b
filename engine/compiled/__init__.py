"""What the numba kernels share: compiling, vector lanes, random numbers and threads."""
