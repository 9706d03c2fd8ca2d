from collections.abc import Callable, Iterator
from typing import Any

from ...jet.atoms import Number
from ...jet.space import Space
from ..terms.poly import Poly

class Builder:
    def __init__(self, space: Space, library: Any, written: dict[int, Any], symbols: dict[str, Any] | None) -> None: ...
    def terms(
        self,
        f: Poly,
        number: Callable[[Number], Any] | None,
        power: Callable[[int, int], Any],
        combine: Callable[..., Any],
    ) -> Iterator[Any]: ...
