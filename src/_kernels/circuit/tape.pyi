from collections.abc import Callable, Sequence

from ...jet.atoms import Number
from .graph import Graph

class Tape:
    @property
    def variables(self) -> int: ...
    @property
    def width(self) -> int: ...
    def __init__(
        self,
        graph: Graph,
        outputs: Sequence[Sequence[tuple[int, int, Number]]],
        leaf_series: Callable[[int], tuple[bool, Sequence[tuple[int, int]]]],
        degrees: Sequence[int],
        splits: Sequence[Sequence[tuple[int, int]]],
    ) -> None: ...
    def __len__(self) -> int: ...
    def numbers(self) -> list[Number]: ...
