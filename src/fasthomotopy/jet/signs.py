"""What the form of an expression shows about its values: real, of one sign, an integer.

Each answer holds wherever the expression is defined. False only means that nothing is known.
"""

from enum import IntEnum
from fractions import Fraction
from math import prod

from .._kernels.terms.poly import Poly
from .._kernels.terms.reshape import collect, relabel, rewrite
from .atoms import (
    Arbitrary,
    Bracket,
    Call,
    Jet,
    Monomial,
    Number,
    Power,
    Quadrature,
    Symbol,
    as_number,
    magnitude,
    parts,
)
from .functions import BOUNDED_BY_ONE, CONSTANTS, KEEPS_SIGN, POSITIVE_ON_REALS, REAL_ON_POSITIVES, REAL_ON_REALS
from .powers import cleared, inverse, tidy
from .ring import Ring
from .space import Space, conjugate_name, conjugated_name

# Completing a square squares a coefficient, so it is tried only on sums this short.
MOST_TERMS_FOR_SQUARES = 60


class Range(IntEnum):
    """Each lies within the one before."""

    COMPLEX = 0
    REAL = 1
    NONNEGATIVE = 2
    POSITIVE = 3


def assumed(space: Space, number: int) -> tuple[str, ...]:
    """The caller's assumptions on a leaf or an unknown function. A discrete variable is an integer."""
    signature = space.signature
    match atom := space.describe(number):
        case Symbol(name):
            return signature.assumptions.get(name, ()) + ("integer",) * (name in signature.discrete)
        case Jet(name, steps) if signature.assumptions:
            is_shift = all(axis in signature.discrete for axis, _ in steps)
            return signature.assumptions.get(name if is_shift else signature.jet_name(atom), ())
        case Arbitrary(name, _, orders) if not any(orders):
            return signature.assumptions.get(name, ())
    return ()


def is_declared_complex(space: Space, number: int) -> bool:
    atom = space.describe(number)
    named = isinstance(atom, Symbol | Jet | Arbitrary) and (conjugated_name(atom.name) or atom.name)
    return named in space.signature.complex


def _partners(f: Poly) -> dict[int, int]:
    """The conjugate of each complex leaf that is a factor in f."""
    space, found = f.space, {}
    for number in f.exponent_ranges() if space.signature.complex else ():
        match space.describe(number):
            case Jet(name, steps) if is_declared_complex(space, number):
                found[number] = space.jet_atom(conjugate_name(name), dict(steps))
            case Symbol(name) if is_declared_complex(space, number):
                found[number] = space.intern(Symbol(conjugate_name(name)))
    return found


def is_integer(f: Poly) -> bool:
    ranges = f.exponent_ranges().items()
    whole_atoms = all(lowest == 0 and "integer" in assumed(f.space, atom) for atom, (lowest, _) in ranges)
    return whole_atoms and all(coefficient.denominator == 1 for _, coefficient in f.items())


def is_on_sites(f: Poly) -> bool:
    """Whether f varies with discrete variables alone, so that a single zero of it counts."""
    space = f.space
    varying = [space.describe(leaf) for leaf in space.leaves(f)] if space.signature.discrete else []
    return bool(varying) and all(isinstance(a, Symbol) and a.name in space.signature.discrete for a in varying)


def is_real(f: Poly) -> bool:
    return Ranges(f.space).is_real(f)


def is_positive(f: Poly) -> bool:
    return Ranges(f.space)(f) is Range.POSITIVE


def _signed_factor(space: Space, number: int) -> tuple[Poly, Poly] | None:
    """(w, c) for an atom that is sign(w)*c."""
    match space.describe(number):
        case Call("Abs" | "sign" as name, (w,)):
            return w, w if name == "Abs" else space.number(1)
        case Power(base, exponent) if as_number(exponent) == Fraction(1, 2) and cleared(base)[0] == base:
            ring = Ring(space, base.exponent_ranges())
            scale, factors = ring.to_flint(base).factor_squarefree()
            if scale > 0 and factors and not any(count % 2 for _, count in factors):
                w = ring.to_poly(prod((factor ** (count // 2) for factor, count in factors), start=ring.one))
                return (w, w) if w * w == base and is_real(w) else None
    return None


def split_at_a_sign(f: Poly) -> tuple[Poly, Poly, Poly] | None:
    """For the last factor Abs(w), sign(w) or sqrt(w**2) of f: w, then f where w is positive and where negative."""
    for number, (_, highest) in sorted(f.exponent_ranges().items(), reverse=True):
        if highest and (found := _signed_factor(f.space, number)):
            w, value = found
            above, below = (tidy(rewrite(f, [(((number, 1),), image)])) for image in (value, -value))
            return w, above, below
    return None


def vanishes_on_a_region(f: Poly) -> bool:
    """Whether some choice of the signs in f makes it 0, as for u + abs(u)."""
    return not f or bool((split := split_at_a_sign(f)) and any(map(vanishes_on_a_region, split[1:])))


class Ranges:
    """Finds the narrowest Range that it can, and keeps those of the atoms."""

    def __init__(self, space: Space) -> None:
        self.space = space
        self._atoms: dict[int, Range] = {}

    def __call__(self, f: Poly) -> Range:
        unknown = [atom for atom in f.exponent_ranges() if not self.of_atom(atom)]
        if not unknown:
            return self._of_real_sum(f)
        if any(lowest < 0 for atom, (lowest, _) in f.exponent_ranges().items() if atom in unknown):
            numerator, below = cleared(f)
            return min(self(numerator), self(inverse(self.space.term(below))))
        in_parts = self._in_real_parts(f)
        return self._of_real_sum(in_parts) if all(map(self.of_atom, in_parts.exponent_ranges())) else Range.COMPLEX

    def is_real(self, f: Poly) -> bool:
        return all(map(self.of_atom, f.exponent_ranges())) or bool(self(f))

    def mirrored(self, f: Poly) -> Poly | None:
        """The conjugate of f, if all its factors are real but for I and complex leaves."""
        space, partners = self.space, _partners(f)
        others = [atom for atom in f.exponent_ranges() if atom not in partners and not self.of_atom(atom)]
        if any(space.describe(atom) != Call("I", ()) for atom in others):
            return None
        swapped = relabel(f, space, {atom: ((partners.get(atom, atom), 1),) for atom in f.exponent_ranges()})
        return space.sum(space.term(m, -1 if m else 1) * part for m, part in collect(swapped, others).items())

    def _in_real_parts(self, f: Poly) -> Poly:
        """With p + I*q for each complex leaf, and p - I*q for its conjugate."""
        space, rules = self.space, []
        pairs = sorted({(min(pair), max(pair)) for pair in _partners(f).items()})
        for index, pair in enumerate(pairs):
            p, q = space.atom(space.stand_in(2 * index)), space.atom(space.stand_in(2 * index + 1))
            q *= space.atom(space.intern(Call("I", ())))
            rules += [(((leaf, 1),), image) for leaf, image in zip(pair, (p + q, p - q), strict=True)]
        return tidy(rewrite(f, [*rules])) if rules else f

    def _of_real_sum(self, f: Poly) -> Range:
        least: Number = 0
        found = Range.NONNEGATIVE
        for monomial, coefficient in f.items():
            if not monomial:
                least += coefficient
            elif coefficient > 0 and (own := self._of_monomial(monomial)) > Range.REAL:
                found = max(found, own)
            elif all(exponent > 0 and self.is_bounded(atom) for atom, exponent in monomial):
                least -= magnitude(coefficient)
            else:
                return self._by_completing_a_square(f)
        return Range.POSITIVE if least > 0 else found if least == 0 else Range.REAL

    def _by_completing_a_square(self, f: Poly) -> Range:
        """a*z**2 + b*z + c is at least c - b**2/(4*a), for a number a > 0."""
        for atom, exponents in sorted(f.exponent_ranges().items()) if len(f) <= MOST_TERMS_FOR_SQUARES else ():
            if exponents == (0, 2):
                by_power, zero = collect(f, [atom]), self.space.number(0)
                if (a := as_number(by_power[((atom, 2),)]) or 0) > 0:
                    b = by_power.get(((atom, 1),), zero)
                    return self._of_real_sum(by_power.get((), zero) - (b * b).scaled(1 / Fraction(4 * a)))
        return Range.REAL

    def _of_monomial(self, monomial: Monomial) -> Range:
        return min(max(self.of_atom(a), Range.REAL if exponent % 2 else Range.NONNEGATIVE) for a, exponent in monomial)

    def is_bounded(self, number: int) -> bool:
        return isinstance(atom := self.space.describe(number), Call) and atom.name in BOUNDED_BY_ONE

    def of_atom(self, number: int) -> Range:
        if number not in self._atoms:
            # From the inside out, so that deep nesting needs no deep stack.
            for atom in self.space.all_atoms(self.space.atom(number)):
                if atom not in self._atoms:
                    self._atoms[atom] = self._of_new_atom(atom)
        return self._atoms[number]

    def _of_new_atom(self, number: int) -> Range:
        match atom := self.space.describe(number):
            case Bracket(body):
                return self(body)
            case Power(base, exponent):
                own = self(base) if self.is_real(exponent) else Range.COMPLEX
                return own if own > Range.REAL or is_integer(exponent) else Range.COMPLEX
            case Call(name, arguments):
                return self._of_call(name, arguments)
            case Arbitrary() | Quadrature() if not all(map(self.is_real, parts(atom))):
                return Range.COMPLEX
        if is_declared_complex(self.space, number):
            return Range.COMPLEX
        known = assumed(self.space, number)
        return Range.POSITIVE if "positive" in known else Range.NONNEGATIVE if "nonnegative" in known else Range.REAL

    def _of_call(self, name: str, arguments: tuple[Poly, ...]) -> Range:
        if not arguments:
            return Range.POSITIVE if name in CONSTANTS and name != "I" else Range.COMPLEX
        if not all(map(self.is_real, arguments)):
            return Range.COMPLEX
        z, one = arguments[-1], self.space.number(1)
        if name in POSITIVE_ON_REALS:
            return Range.POSITIVE
        if name in ("Max", "Min"):
            return (max if name == "Max" else min)(map(self, arguments))
        if name in KEEPS_SIGN:
            return self(z)
        if name == "Abs" or (name in ("log", "acosh") and self(z - one) > Range.REAL):
            return Range.NONNEGATIVE
        if name in ("asin", "acos", "atanh"):
            return Range.REAL if self(tidy(one - z * z)) > Range.REAL else Range.COMPLEX
        real = name in REAL_ON_REALS or (name in ("besselj", "besseli") and is_integer(arguments[0]))
        return Range.REAL if real or (name in REAL_ON_POSITIVES and self(z) > Range.REAL) else Range.COMPLEX
