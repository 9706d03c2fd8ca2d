from ..jet.atoms import Monomial, Number
from .poly import Poly

def cheap_combination(
    target: Poly, columns: list[tuple[Poly, int, int]], budget: int, effort: int
) -> tuple[dict[int, Number], list[Monomial]]: ...
