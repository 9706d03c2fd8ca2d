from collections.abc import Callable

from ...jet.space import Space
from ..terms.poly import Poly

def chain_rule(space: Space, number: int, derive: Callable[[Poly], Poly]) -> Poly: ...
def supply_rule(space: Space, number: int, which: int) -> None: ...
