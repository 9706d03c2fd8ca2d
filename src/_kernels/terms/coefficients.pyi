# Used by the other kernels only; it has no Python interface.
