"""Joins the powers of one base again, which the kernels keep apart.

The kernels hold (u + v)**(3/2) as u*sqrt(u + v) + v*sqrt(u + v), and (1 - u**2)**(-3/2) as the atom sqrt(1 - u**2)
over the brackets (u - 1)**2 and (u + 1)**2. `Joiner.folded` undoes the first, in short sums only, and `Joiner.joined`
the second. A root of z*conjugate(z) becomes a power of the modulus of z.
"""

from collections.abc import Iterable
from dataclasses import dataclass
from fractions import Fraction

from ..._kernels.io.multiples import likely_multiples
from ..._kernels.terms.poly import Poly
from ..._kernels.terms.reshape import collect
from ...jet.atoms import Bracket, Call, Jet, Monomial, Number, Power, Symbol, as_atom, as_number, times
from ...jet.conjugation import conjugate
from ...jet.powers import divided, inverse, product, root_of
from ...jet.ring import content
from ...jet.space import Space, conjugated_name

# Folding divides polynomials, and a longer sum is not read term by term anyway.
MOST_FOLDED_TERMS = 200


@dataclass(frozen=True, slots=True)
class Modulus:
    of: Poly


# An atom, an expression, a modulus, or None for Euler's number.
Base = int | Poly | Modulus | None
Exponent = Number | Poly


class Joiner:
    """Remembers what it learns of each base, for the length of one answer."""

    def __init__(self, space: Space) -> None:
        self.space = space
        self._reciprocals: dict[Poly, tuple[Monomial, Number]] = {}
        self._moduli: dict[Poly, Poly | None] = {}

    def folded(self, f: Poly, powers: dict[int, Power]) -> Poly:
        """f with each sum that the base of one of its `powers` divides written as a product.

        Roots and brackets may get exponents that `tidy` would not leave.
        """
        if 1 < len(f) <= MOST_FOLDED_TERMS:
            sums = [number for number, atom in powers.items() if len(atom.base) > 1 and self.space.varies(number)]
            for number in sorted(sums, key=self.space.key) if len(sums) > 1 else sums:
                f = self._folded_around(f, number, powers[number].base)
        return f

    def _folded_around(self, f: Poly, power: int, base: Poly) -> Poly:
        space, changes = self.space, []
        for outer, terms in likely_multiples(f, base, power):
            part = Poly(space, terms)
            quotient, count = divided(part, base, MOST_FOLDED_TERMS)
            if count and (root := root_of(space, power)):
                changes.append((quotient * space.atom(power, root[0] * count) - part) * space.term(outer))
            elif count and (reciprocal := self.reciprocal(base, ()))[0]:
                whole = space.term(times((), reciprocal[0], -count), Fraction(reciprocal[1]) ** -count)
                changes.append((quotient * whole - part) * space.term(outer))
        return space.sum([f, *changes]) if changes else f

    def reciprocal(self, base: Poly, near: Iterable[int]) -> tuple[Monomial, Number]:
        """1/base as one term, or the term 1 if it is no single term. A bracket among `near` may save factoring."""
        found = self._reciprocals.get(base)
        if found is None:
            for number in near if len(base) > 1 else ():
                atom = self.space.describe(number)
                if isinstance(atom, Bracket) and len(atom.body) == len(base) and atom.body in (base, -base):
                    found = ((number, -1),), 1 if atom.body == base else -1
            if found is None:
                terms = inverse(base).items()
                found = terms[0] if len(terms) == 1 else ((), 1)
            self._reciprocals[base] = found
        return found

    def may_join(self, base: Poly, atoms: Iterable[int]) -> bool:
        """False only if no product of these atoms is a power of the base, other than the atom that it may be."""
        space = self.space
        if as_atom(base) is not None or as_number(base) is not None:
            return False
        inside = base.exponent_ranges()
        if len(base) == 1 or space.compounds_in(base) or min(inside.values())[0] < 0:
            return True
        bodies = [atom.body for atom in map(space.describe, atoms) if type(atom) is Bracket]
        return base not in bodies and any(body.exponent_ranges().keys() <= inside.keys() for body in bodies)

    def joined(self, monomial: Iterable[tuple[int, int]]) -> tuple[Number, list[tuple[Base, Exponent]]]:
        """A coefficient and the powers that a monomial is written as, in its order but with the joined ones last."""
        space = self.space
        left: dict[int, int] = {}
        exponents: dict[Poly | None, Poly] = {}
        for number, count in monomial:
            atom = space.describe(number)
            if isinstance(atom, Power) or (isinstance(atom, Call) and atom.name == "exp"):
                base, unit = (atom.base, atom.exponent) if isinstance(atom, Power) else (None, atom.arguments[0])
                exponents[base] = exponents[base] + unit.scaled(count) if base in exponents else unit.scaled(count)
            else:
                left[number] = count
        coefficient: Number = 1
        powers: dict[Base, Poly] = {}
        for base, exponent in exponents.items():
            below, scale = self.reciprocal(base, left) if base is not None and left else ((), 1)
            for sign in (-1, 1) if below else ():
                count = min([left.get(number, 0) // (-sign * k) for number, k in below])
                if count > 0:
                    for number, k in below:
                        left[number] += sign * count * k
                    coefficient *= scale**count if scale in (1, -1) else Fraction(scale) ** (sign * count)
                    exponent += space.number(sign * count)
            written, exponent = self._power(base, exponent)
            powers[written] = powers[written] + exponent if written in powers else exponent
        pairs: list[tuple[Base, Exponent]] = [(number, k) for number, k in left.items() if k]
        return coefficient, pairs + [(base, as_number(k) or k) for base, k in powers.items() if k]

    def _power(self, base: Poly | None, exponent: Poly) -> tuple[Base, Poly]:
        written: Base = base
        if base is not None:
            number = as_atom(base)
            atom = None if number is None else self.space.describe(number)
            if not isinstance(atom, Power | None) and not (isinstance(atom, Call) and atom.name == "exp"):
                written = number
            elif (z := self._modulus_squared(base)) is not None:
                written, exponent = Modulus(z), exponent.scaled(2)
            elif isinstance(atom, Power) and (z := self._modulus_squared(atom.base)) is not None:
                written, exponent = Modulus(z), product(exponent, atom.exponent.scaled(2))
        return written, exponent

    def _modulus_squared(self, base: Poly) -> Poly | None:
        """z, if the base is z*conjugate(z) and z holds no conjugate."""
        if not self.space.signature.complex:
            return None
        if base not in self._moduli:
            conjugates = [number for number in base.exponent_ranges() if self._holds_conjugate(number)]
            z = next(iter(collect(base, conjugates).values()))
            z = z.scaled(1 / content(z))
            self._moduli[base] = z if conjugates and product(z, conjugate(z)) == base else None
        return self._moduli[base]

    def _holds_conjugate(self, number: int) -> bool:
        leaves = map(self.space.describe, self.space.leaves_of(number))
        return any(isinstance(leaf, Jet | Symbol) and conjugated_name(leaf.name) for leaf in leaves)


def powers_among(space: Space, atoms: Iterable[int]) -> dict[int, Power]:
    return {number: atom for number in atoms if isinstance(atom := space.describe(number), Power)}
