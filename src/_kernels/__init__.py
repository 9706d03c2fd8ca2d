"""Compiled kernels on packed terms. Private: use the functions of `fasthomotopy`."""
