"""The first variation along test functions."""

from collections.abc import Mapping

from ..._kernels.terms.poly import Poly
from ...algebra.zero.zero_test import is_zero
from ...calculus.operators import divergence
from ...errors import UnsupportedError
from ...io.writers.to_text import excerpt
from ...jet.powers import product
from ..variation import first_variation


def checked_variation(L: Poly, tests: Mapping[int, int]) -> tuple[list[Poly], list[Poly]]:
    """The Euler operator and the boundary term, given the family of each varied family's test function."""
    space = L.space
    directions = {family: space.atom(space.jet(test, (0,) * space.dimensions)) for family, test in tests.items()}
    change, equations, boundary = first_variation(L, directions)
    if not is_zero(change - space.sum(map(product, equations, directions.values())) - divergence(boundary)):
        raise UnsupportedError(f"the first variation of {excerpt(L)} failed its check")
    return equations, boundary
