"""Summation by parts."""

from collections.abc import Callable

from ..._kernels.poly import Poly


def sum_by_parts(f: Poly, by_parts: Callable[[Poly], tuple[list[Poly], Poly]]) -> tuple[list[Poly], Poly]:
    """F and a remainder with f = Div F + remainder. `by_parts` does the same for continuous variables."""
    raise NotImplementedError
