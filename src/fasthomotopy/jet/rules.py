"""Rules that rewrite monomials, and the powers of atoms that they must cover."""

from .._kernels.jet.catalogue import signed_atoms as signed_atoms
from .._kernels.terms.poly import Poly
from .atoms import Monomial

Rule = tuple[Monomial, Poly]  # a head, and what it is rewritten to
SignedAtom = tuple[int, int]  # an atom, and the sign of its exponents
