from ..terms.poly import Poly
from .shards import Kernel

class ByParts(Kernel):
    def __init__(self, f: Poly) -> None: ...
