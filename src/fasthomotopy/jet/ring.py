"""Packed polynomials to and from FLINT's, for gcd, factoring and Gröbner bases."""

from collections.abc import Iterable
from fractions import Fraction
from typing import Any

from .._kernels.terms.poly import Poly
from .atoms import Monomial, Number
from .space import Space

FlintPoly = Any


def to_fraction(value: Any) -> Number:
    return int(value.p) if value.q == 1 else Fraction(int(value.p), int(value.q))


def content(f: Poly) -> Fraction:
    """The positive number that leaves f with coprime integer coefficients."""
    return Fraction(f.content())


def exact_quotient(top: FlintPoly, bottom: FlintPoly) -> FlintPoly | None:
    """None if there is a remainder. Division with remainder would first build a quotient that may be vast."""
    from flint.utils.flint_exceptions import DomainError

    try:
        return top / bottom
    except DomainError:
        return None


class Ring:
    """Polynomials over the rationals in some atoms, which must occur to non-negative powers."""

    def __init__(self, space: Space, atoms: Iterable[int], order: str = "degrevlex") -> None:
        import flint  # a polynomial job never needs it

        self.space = space
        self.atoms = sorted(atoms, key=space.key)
        self.context = flint.fmpq_mpoly_ctx.get(("x", max(len(self.atoms), 1)), order)
        self.one = self.context.constant(1)
        self._rational = flint.fmpq
        self._positions = {atom: position for position, atom in enumerate(self.atoms)}

    def from_terms(self, terms: Iterable[tuple[Monomial, Number]]) -> FlintPoly:
        table = {}
        for monomial, coefficient in terms:
            exponents = [0] * self.context.nvars()
            for atom, exponent in monomial:
                exponents[self._positions[atom]] = exponent
            table[tuple(exponents)] = self._rational(coefficient.numerator, coefficient.denominator)
        return self.context.from_dict(table)

    def to_flint(self, f: Poly) -> FlintPoly:
        return self.from_terms(f.items())

    def to_poly(self, f: FlintPoly) -> Poly:
        terms = [
            ([(atom, int(e)) for atom, e in zip(self.atoms, exponents, strict=False) if e], to_fraction(coefficient))
            for exponents, coefficient in f.terms()
        ]
        return Poly(self.space, terms)
