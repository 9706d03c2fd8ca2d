from collections.abc import Iterable

from ...jet.atoms import Monomial
from ...jet.space import Space
from ..terms.poly import Poly

def groebner_rules(
    space: Space, generators: Iterable[Poly], units: Iterable[int], weights: dict[tuple[int, int], int]
) -> list[tuple[Monomial, Poly]] | None: ...
