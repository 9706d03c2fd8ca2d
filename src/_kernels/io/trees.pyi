from collections.abc import Callable, Iterable, Iterator
from typing import Any

from ...jet.atoms import Monomial, Number
from ..terms.atoms import AtomTable
from ..terms.poly import Poly

def read_sum(
    terms: Iterable[Any], product_type: type, classify: Callable[[Any], Number | tuple[int, int]], draft: AtomTable
) -> Poly: ...
def build_terms(
    f: Poly, number: Callable[[Number], Any], power: Callable[[int, int], Any], combine: Callable[..., Any]
) -> Iterator[Any]: ...
def likely_multiples(f: Poly, divisor: Poly, wanted: int) -> list[tuple[Monomial, list[tuple[Monomial, Number]]]]: ...
