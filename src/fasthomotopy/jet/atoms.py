"""What an atom can be. An expression is a sum of rational multiples of products of atoms."""

from dataclasses import dataclass
from fractions import Fraction

from .._kernels.terms.poly import Poly

Number = int | Fraction
Monomial = tuple[tuple[int, int], ...]


@dataclass(frozen=True, slots=True)
class Symbol:
    """An independent variable or a parameter."""

    name: str


@dataclass(frozen=True, slots=True)
class Jet:
    """A derivative of a dependent variable; `steps` pairs each variable with its non-zero count."""

    name: str
    steps: tuple[tuple[str, int], ...]


@dataclass(frozen=True, slots=True)
class Bound:
    """The variable of a Quadrature, numbered by nesting depth; the numbers below 1 are temporaries."""

    depth: int


@dataclass(frozen=True, slots=True)
class Call:
    """A known function, or without arguments a known number such as pi."""

    name: str
    arguments: tuple[Poly, ...]


@dataclass(frozen=True, slots=True)
class Arbitrary:
    """An unknown function, differentiated orders[i] times in its i-th argument."""

    name: str
    arguments: tuple[Poly, ...]
    orders: tuple[int, ...]


@dataclass(frozen=True, slots=True)
class Bracket:
    """An irreducible sum. It occurs only to negative powers: positive ones are multiplied out."""

    body: Poly


@dataclass(frozen=True, slots=True)
class Power:
    """The principal value of base**exponent. The exponent is one term: 1/q, m/q, or a huge integer."""

    base: Poly
    exponent: Poly


@dataclass(frozen=True, slots=True)
class Quadrature:
    """An unevaluated integral; an indefinite one has no lower limit."""

    integrand: Poly
    variable: int
    lower: Poly | None
    upper: Poly


Leaf = Symbol | Jet | Bound
Atom = Leaf | Call | Arbitrary | Bracket | Power | Quadrature


def parts(atom: Atom) -> tuple[Poly, ...]:
    """The expressions directly inside an atom."""
    match atom:
        case Call() | Arbitrary():
            return atom.arguments
        case Bracket():
            return (atom.body,)
        case Power():
            return atom.base, atom.exponent
        case Quadrature():
            return (atom.integrand, atom.upper) + (() if atom.lower is None else (atom.lower,))
    return ()


def times(first: Monomial, second: Monomial, power: int = 1) -> Monomial:
    """first * second**power"""
    exponents = dict(first)
    for atom, exponent in second:
        exponents[atom] = exponents.get(atom, 0) + power * exponent
    return tuple(sorted(item for item in exponents.items() if item[1]))


def magnitude(value: Number) -> Number:
    return -value if value < 0 else value


def as_number(f: Poly) -> Number | None:
    if len(f) > 1:
        return None
    monomial, coefficient = f.items()[0] if f else ((), 0)
    return None if monomial else coefficient


def as_atom(f: Poly) -> int | None:
    if len(f) != 1:
        return None
    ((monomial, coefficient),) = f.items()
    return monomial[0][0] if coefficient == 1 and len(monomial) == 1 and monomial[0][1] == 1 else None
