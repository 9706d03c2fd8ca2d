from collections.abc import Mapping

from ...jet.space import Space
from ..terms.poly import Poly

def with_single_terms(
    f: Poly, space: Space, images: Mapping[int, Poly], consume: bool
) -> tuple[Poly, dict[int, Poly]]: ...
