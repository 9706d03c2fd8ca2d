from collections.abc import Sequence

from ...jet.atoms import Monomial
from ...jet.space import Space

def block_monomials(space: Space, degrees: Sequence[int], counts: Sequence[int], most: int) -> list[Monomial]: ...
def standard_in_one_dimension(space: Space, block: list[Monomial]) -> list[Monomial]: ...
