"""Joins the powers of one base again, which the kernels keep apart.

The kernels hold (1 - u**2)**(-3/2) as the atom sqrt(1 - u**2) over the brackets (u - 1)**2 and (u + 1)**2, and
(u + v)**(3/2) as u*sqrt(u + v) + v*sqrt(u + v). `Joiner.folded` undoes the second, term by term for short sums only,
and `Joiner.joined` the first. The root of z*conjugate(z) becomes a power of the modulus of z.
"""

from dataclasses import dataclass
from fractions import Fraction

from ..._kernels.poly import Poly
from ..._kernels.reshape import collect
from ...jet.atoms import Call, Jet, Monomial, Number, Power, Symbol, as_atom, as_number, times
from ...jet.conjugation import conjugate
from ...jet.powers import divided, inverse, product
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

    def reciprocal(self, base: Poly) -> tuple[Monomial, Number]:
        """1/base as one term, or the term 1 if it is no single term."""
        if base not in self._reciprocals:
            terms = inverse(base).items()
            self._reciprocals[base] = terms[0] if len(terms) == 1 else ((), 1)
        return self._reciprocals[base]

    def folded(self, f: Poly) -> Poly:
        """f with each sum that a root's base divides written as a product. Brackets may get positive powers."""
        space = self.space
        if not 1 < len(f) <= MOST_FOLDED_TERMS or not space.compounds:
            return f
        atoms = {number: space.describe(number) for number in space.compounds_in(f)}
        bases = {n: atom.base for n, atom in atoms.items() if isinstance(atom, Power) and len(atom.base) > 1}
        for number in sorted(filter(space.varies, bases), key=space.key):
            f = self._folded_around(f, number, bases[number])
        return f

    def _folded_around(self, f: Poly, root: int, base: Poly) -> Poly:
        space, inside = self.space, base.exponent_ranges()
        if any(lowest < 0 for lowest, _ in inside.values()):
            return f
        changes = []
        for outer, part in collect(f, f.exponent_ranges().keys() - inside.keys()).items():
            if len(part) < 2 or root not in dict(outer) or not _may_divide(inside, part):
                continue
            quotient, count = divided(part, base, MOST_FOLDED_TERMS)
            below, scale = self.reciprocal(base) if count else ((), 1)
            if below:
                whole = space.term(times((), below, -count), Fraction(scale) ** -count)
                changes.append((quotient * whole - part) * space.term(outer))
        return space.sum([f, *changes]) if changes else f

    def joined(self, monomial: Monomial) -> tuple[Number, list[tuple[Base, Exponent]]]:
        """A coefficient and the powers that a monomial is written as."""
        space = self.space
        left = dict(sorted(monomial, key=lambda factor: space.key(factor[0])))
        exponents: dict[Poly | None, Poly] = {}
        for number in list(left):
            atom = space.describe(number)
            if isinstance(atom, Power) or (isinstance(atom, Call) and atom.name == "exp"):
                base, unit = (atom.base, atom.exponent) if isinstance(atom, Power) else (None, atom.arguments[0])
                share = unit.scaled(left.pop(number))
                exponents[base] = exponents[base] + share if base in exponents else share
        coefficient: Number = 1
        powers: list[tuple[Base, Exponent]] = []
        for base, exponent in exponents.items():
            below, scale = self.reciprocal(base) if base is not None and left else ((), 1)
            for sign in (-1, 1) if below else ():
                count = min(left.get(number, 0) // (-sign * k) for number, k in below)
                if count > 0:
                    for number, k in below:
                        left[number] += sign * count * k
                    coefficient *= scale if scale == 1 else Fraction(scale) ** (sign * count)
                    exponent += space.number(sign * count)
            powers.append(self._power(base, exponent))
        return coefficient, [*((number, k) for number, k in left.items() if k), *powers]

    def _power(self, base: Poly | None, exponent: Poly) -> tuple[Base, Exponent]:
        written: Base = base
        if base is not None:
            number = as_atom(base)
            atom = None if number is None else self.space.describe(number)
            if not isinstance(atom, Power | None) and not (isinstance(atom, Call) and atom.name == "exp"):
                written = number
            elif (z := self.modulus_squared(base)) is not None:
                written, exponent = Modulus(z), exponent.scaled(2)
            elif isinstance(atom, Power) and (z := self.modulus_squared(atom.base)) is not None:
                written, exponent = Modulus(z), product(exponent, atom.exponent.scaled(2))
        value = as_number(exponent)
        return written, exponent if value is None else value

    def modulus_squared(self, base: Poly) -> Poly | None:
        """z, if the base is z*conjugate(z) and z holds no conjugate."""
        space = self.space
        if not space.signature.complex:
            return None
        if base not in self._moduli:
            conjugates = [number for number in base.exponent_ranges() if self._holds_conjugate(number)]
            candidates = [z.scaled(1 / content(z)) for z in collect(base, conjugates).values()] if conjugates else []
            self._moduli[base] = next((z for z in candidates[:1] if product(z, conjugate(z)) == base), None)
        return self._moduli[base]

    def _holds_conjugate(self, number: int) -> bool:
        leaves = map(self.space.describe, self.space.leaves_of(number))
        return any(isinstance(leaf, Jet | Symbol) and conjugated_name(leaf.name) for leaf in leaves)


def _may_divide(inside: dict[int, tuple[int, int]], part: Poly) -> bool:
    """Whether `part` is a polynomial whose degrees reach those of the divisor."""
    ranges = part.exponent_ranges()
    return all(n in ranges and ranges[n][0] == 0 and ranges[n][1] >= highest for n, (_, highest) in inside.items())
