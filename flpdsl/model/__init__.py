"""The IR and the results: frozen data and plain arithmetic on it. No I/O, no Lark, no Numba."""
