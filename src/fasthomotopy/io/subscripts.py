"""Derivatives that are written as subscripts: u_xxy, u_2xy, u_{x_1 x_2}."""

from .._kernels.io.subscripts import jet_parts as jet_parts
from .._kernels.io.subscripts import subscript_counts as subscript_counts

Counts = dict[str, int]
Jet = tuple[str, Counts]
