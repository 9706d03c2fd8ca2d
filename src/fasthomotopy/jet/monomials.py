"""All monomials in some atoms, up to a degree."""

from collections.abc import Sequence
from itertools import combinations_with_replacement
from math import comb

from .._limits import check
from .atoms import Monomial


def explicit_monomials(variables: Sequence[int], degree: int) -> list[Monomial]:
    check("candidates", comb(len(variables) + degree, len(variables)))
    sizes = range(degree + 1 if variables else 1)
    choices = (c for size in sizes for c in combinations_with_replacement(sorted(variables), size))
    return [tuple((atom, choice.count(atom)) for atom in dict.fromkeys(choice)) for choice in choices]
