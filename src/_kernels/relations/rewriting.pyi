from collections.abc import Iterable

from ...jet.atoms import Monomial
from ...jet.space import Space
from ..terms.poly import Poly

class Rules:
    def __init__(
        self,
        space: Space,
        rules: Iterable[tuple[Monomial, Poly]] = (),
        weights: dict[tuple[int, int], int] | None = None,
    ) -> None: ...
    def __call__(self, f: Poly) -> Poly: ...
    def __len__(self) -> int: ...
    def items(self) -> list[tuple[Monomial, Poly]]: ...
    def key(self, monomial: Monomial) -> tuple[int, int]: ...
