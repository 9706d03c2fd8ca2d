from collections.abc import Sequence

from ..terms.poly import Poly
from .shards import Kernel

class ShortFlux(Kernel):
    def __init__(self, f: Poly, effort: int, known_flux: Sequence[Poly] = ()) -> None: ...
