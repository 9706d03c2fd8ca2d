from ..terms.poly import Poly
from .shards import Kernel

class Peeling(Kernel):
    def __init__(self, equation: Poly, u: int, most_order: int) -> None: ...
