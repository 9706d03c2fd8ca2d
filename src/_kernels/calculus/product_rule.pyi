from collections.abc import Iterable

from ..relations.rewriting import Rules
from ..terms.poly import Poly

class Undoer:
    may_divide: bool
    def __init__(
        self,
        target: Poly,
        rules: Rules,
        tidy: Rules,
        powers: Iterable[tuple[int, int]],
        partial_fractions: bool,
    ) -> None: ...
    def stretch(self, form: Poly) -> None: ...
    def allow(self, atoms: Iterable[int]) -> None: ...
