from ..terms.poly import Poly

PRIME: int

def value_at(f: Poly, axis: int | None = None) -> int: ...
