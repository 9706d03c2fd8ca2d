from collections.abc import Callable, Iterator
from typing import Any

from ...jet.atoms import Monomial, Number
from ..terms.poly import Poly

def build_terms(
    f: Poly, number: Callable[[Number], Any], power: Callable[[int, int], Any], combine: Callable[..., Any]
) -> Iterator[Any]: ...
def likely_multiples(f: Poly, divisor: Poly, wanted: int) -> list[tuple[Monomial, list[tuple[Monomial, Number]]]]: ...
