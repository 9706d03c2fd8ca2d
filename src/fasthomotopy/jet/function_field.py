"""Rational functions on FLINT, seen as fractions of polynomials in one atom over the field of all the others.

Every atom but a bracket is an indeterminate here, so relations such as sqrt(2)**2 = 2 are applied
only on the way back. A result is therefore right unless one of its denominators then vanishes.
"""

from collections.abc import Iterable
from typing import TYPE_CHECKING

from .._kernels.terms.poly import Poly
from .._kernels.terms.reshape import collect
from ..errors import InputError
from ..work import spend
from .atoms import Bracket
from .powers import inverse, tidy
from .ring import to_fraction
from .space import Space

if TYPE_CHECKING:
    from flint import fmpq_mpoly

# What is charged to the budgets: for one operation however small, and for each term that enters a gcd.
OPERATION_WORK = 100
GCD_WORK_PER_TERM = 30


class Quotient:
    """A fraction in lowest terms, with a monic denominator."""

    __slots__ = ("above", "below")

    def __init__(self, above: "fmpq_mpoly", below: "fmpq_mpoly | None" = None) -> None:
        if below is None:
            below = above.context().constant(1)
        elif not below.is_one():
            if below.is_zero():
                raise InputError("division by zero")
            spend(GCD_WORK_PER_TERM * (len(above) + len(below)))
            common = above.gcd(below) * below.leading_coefficient()
            above, below = above / common, below / common
        self.above: fmpq_mpoly = above
        self.below: fmpq_mpoly = below

    def __bool__(self) -> bool:
        return not self.above.is_zero()

    def __neg__(self) -> "Quotient":
        return self.scaled(-1)

    def __add__(self, other: "Quotient") -> "Quotient":
        if self.below == other.below:
            return Quotient(self.above + other.above, self.below)
        _spend_on_products(self, other)
        common = self.below.gcd(other.below)
        mine, theirs = self.below / common, other.below / common
        return Quotient(self.above * theirs + other.above * mine, self.below * theirs)

    def __sub__(self, other: "Quotient") -> "Quotient":
        return self + -other

    def __mul__(self, other: "Quotient") -> "Quotient":
        _spend_on_products(self, other)
        return Quotient(self.above * other.above, self.below * other.below)

    def __truediv__(self, other: "Quotient") -> "Quotient":
        _spend_on_products(self, other)
        return Quotient(self.above * other.below, self.below * other.above)

    def scaled(self, above: int, below: int = 1) -> "Quotient":
        result = Quotient(self.above * above / below)
        result.below = self.below
        return result

    def derivative(self) -> "Quotient":
        """By the field's variable."""
        if (change := self.below.derivative(0)).is_zero():
            return Quotient(self.above.derivative(0), self.below)
        return Quotient(self.above.derivative(0) * self.below - self.above * change, self.below**2)


def _spend_on_products(first: Quotient, second: Quotient) -> None:
    spend(OPERATION_WORK + (len(first.above) + len(first.below)) * (len(second.above) + len(second.below)) // 4)


def degree(p: "fmpq_mpoly") -> int:
    """In the field's variable; -1 for zero."""
    return int(p.degrees()[0])


def leading(p: "fmpq_mpoly") -> "fmpq_mpoly":
    """The coefficient of the variable's highest power."""
    return p // p.context().gen(0) ** degree(p)


def factors(p: "fmpq_mpoly") -> list[tuple["fmpq_mpoly", int]]:
    """The irreducible ones that hold the variable, with their multiplicities."""
    if degree(p) < 1:
        return []
    spend(GCD_WORK_PER_TERM * (len(p) + degree(p)) * degree(p))
    return [(factor, int(multiplicity)) for factor, multiplicity in p.factor()[1] if degree(factor) > 0]


def divide(f: Quotient, p: "fmpq_mpoly") -> tuple[Quotient, Quotient]:
    """The quotient and remainder of a polynomial in the variable."""
    steps = degree(f.above) - degree(p) + 1
    if steps <= 0:
        return Quotient(p * 0), f
    spend(OPERATION_WORK + GCD_WORK_PER_TERM * steps * len(p))
    # In lexicographic order, FLINT's division of this multiple is pseudo-division.
    scale = leading(p) ** steps
    whole, rest = divmod(f.above * scale, p)
    return Quotient(whole, f.below * scale), Quotient(rest, f.below * scale)


def euclid(a: Quotient, p: "fmpq_mpoly", most: int) -> tuple[Quotient, Quotient]:
    """(r, s) with r = s a modulo p, where r is Euclid's first remainder of degree `most` or less."""
    previous, current = Quotient(p), divide(a, p)[1]
    before, share = Quotient(p * 0), Quotient(p**0)
    while degree(current.above) > most:
        # Monic remainders keep their coefficients small.
        unit = Quotient(leading(current.above), current.below)
        current, share = current / unit, share / unit
        whole, rest = divide(previous, current.above)
        previous, current = current, rest
        before, share = share, before - whole * Quotient(previous.below) * share
    return current, share


def inverse_modulo(a: "fmpq_mpoly", p: "fmpq_mpoly") -> Quotient:
    remainder, share = euclid(Quotient(a), p, 0)
    return share / remainder


def modulo(f: Quotient, p: "fmpq_mpoly") -> Quotient:
    """The polynomial of lowest degree that equals f at the roots of p."""
    if degree(f.below) > 0:
        f = divide(Quotient(f.above), p)[1] * inverse_modulo(f.below, p)
    return divide(f, p)[1]


class FunctionField:
    """Converts the given expressions, and what is computed from them. `variable` is FLINT's first generator."""

    def __init__(self, space: Space, variable: int, polys: Iterable[Poly]) -> None:
        import flint  # a polynomial job never needs it

        self.space = space
        self._bodies: dict[int, Poly] = {}
        found, pending = set[int](), list(polys)
        while pending:
            for number in pending.pop().exponent_ranges().keys() - found:
                found.add(number)
                if isinstance(atom := space.describe(number), Bracket):
                    self._bodies[number] = atom.body
                    pending.append(atom.body)
        self.atoms = [variable, *sorted(found - self._bodies.keys() - {variable}, key=space.key)]
        self.context = flint.fmpq_mpoly_ctx.get(("x", len(self.atoms)), "lex")
        self.variable = self.context.gen(0)
        self._rational = flint.fmpq
        self._positions = {atom: position for position, atom in enumerate(self.atoms)}
        self._brackets: dict[int, Quotient] = {}
        self._inverses: dict[Poly, Poly] = {}

    def __call__(self, f: Poly) -> Quotient:
        ranges = f.exponent_ranges()
        brackets = {atom: ranges.pop(atom)[0] for atom in self._bodies if atom in ranges}
        shift = [0] * len(self.atoms)
        for atom, (lowest, _) in ranges.items():
            shift[self._positions[atom]] = -lowest
        below = self.context.term(1, tuple(shift))
        if not brackets:
            return Quotient(self._polynomial(f, shift), below)
        bodies = {atom: self._bracket(atom) for atom in brackets}
        above = self.context.constant(0)
        for monomial, part in collect(f, brackets).items():
            piece, exponents = self._polynomial(part, shift), dict(monomial)
            for atom, lowest in brackets.items():
                exponent = exponents.get(atom, 0)
                piece *= bodies[atom].above ** (exponent - lowest) * bodies[atom].below ** -exponent
            above += piece
        for atom, lowest in brackets.items():
            below *= bodies[atom].above ** -lowest
        return Quotient(above, below)

    def _bracket(self, atom: int) -> Quotient:
        if atom not in self._brackets:
            self._brackets[atom] = self(self._bodies[atom])
        return self._brackets[atom]

    def _polynomial(self, f: Poly, shift: list[int]) -> "fmpq_mpoly":
        table = {}
        for monomial, coefficient in f.items():
            exponents = shift.copy()
            for atom, exponent in monomial:
                exponents[self._positions[atom]] += exponent
            table[tuple(exponents)] = self._rational(coefficient.numerator, coefficient.denominator)
        return self.context.from_dict(table)

    def polynomial(self, p: "fmpq_mpoly") -> Poly:
        terms = [
            ([(atom, int(e)) for atom, e in zip(self.atoms, exponents, strict=True) if e], to_fraction(coefficient))
            for exponents, coefficient in p.terms()
        ]
        return tidy(Poly(self.space, terms))

    def expression(self, f: Quotient) -> Poly:
        out = self.polynomial(f.above)
        if f.below.is_one():
            return out
        scale, found = f.below.factor()
        for factor, multiplicity in found:
            body = self.polynomial(factor)
            if body not in self._inverses:
                self._inverses[body] = inverse(body)
            for _ in range(multiplicity):
                out *= self._inverses[body]
        return tidy(out).scaled(to_fraction(1 / scale))
