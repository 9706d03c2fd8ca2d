from ...jet.atoms import Monomial, Number
from ..terms.poly import Poly

def likely_multiples(f: Poly, divisor: Poly, wanted: int) -> list[tuple[Monomial, list[tuple[Monomial, Number]]]]: ...
