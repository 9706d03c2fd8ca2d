from dataclasses import dataclass

from ..terms.poly import Poly

@dataclass(frozen=True)
class Symbol:
    name: str

@dataclass(frozen=True)
class Jet:
    name: str
    steps: tuple[tuple[str, int], ...]

@dataclass(frozen=True)
class Bound:
    depth: int

@dataclass(frozen=True)
class Call:
    name: str
    arguments: tuple[Poly, ...]

@dataclass(frozen=True)
class Arbitrary:
    name: str
    arguments: tuple[Poly, ...]
    orders: tuple[int, ...]

@dataclass(frozen=True)
class Bracket:
    body: Poly

@dataclass(frozen=True)
class Power:
    base: Poly
    exponent: Poly

@dataclass(frozen=True)
class Quadrature:
    integrand: Poly
    variable: int
    lower: Poly | None
    upper: Poly

def parts(atom: Symbol | Jet | Bound | Call | Arbitrary | Bracket | Power | Quadrature) -> tuple[Poly, ...]: ...
