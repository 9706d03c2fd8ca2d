from collections.abc import Callable
from typing import Any

from ...io.tree import Node
from ..terms.atoms import AtomTable
from ..terms.poly import Poly

def held_address(item: object) -> int: ...

class ObjectWalk:
    def __init__(
        self,
        reader: Any,
        library: Any,
        flat: Callable[[Poly, list[Node]], Node],
        draft: AtomTable,
        by_field: bool,
        heaviest_compared: float,
        deepest: int,
        longest_exponent: int,
        compare: Callable[[Any, Any, int], bool] | None,
    ) -> None: ...
    def __call__(self, item: Any) -> Node: ...
