"""Rules that rewrite monomials, and the powers of atoms that they must cover."""

from .._kernels.terms.poly import Poly
from .atoms import Monomial

Rule = tuple[Monomial, Poly]  # a head, and what it is rewritten to
SignedAtom = tuple[int, int]  # an atom, and the sign of its exponents


def signed_atoms(*polys: Poly) -> set[SignedAtom]:
    found = set()
    for f in polys:
        for atom, (lowest, highest) in f.exponent_ranges().items():
            if lowest:
                found.add((atom, -1))
            if highest:
                found.add((atom, 1))
    return found
