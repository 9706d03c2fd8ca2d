"""What all output formats share: walking atoms, and joining powers of one base again."""

from abc import ABC, abstractmethod
from fractions import Fraction
from functools import reduce
from operator import mul
from typing import Generic, TypeVar

from ..._kernels.poly import Poly
from ..._kernels.reshape import collect
from ...jet.atoms import (
    Arbitrary,
    Bound,
    Bracket,
    Call,
    Jet,
    Monomial,
    Number,
    Power,
    Quadrature,
    Symbol,
    as_atom,
    times,
)
from ...jet.powers import cleared, divided, inverse
from ...jet.space import Space
from ...jet.substitute import substitute

Out = TypeVar("Out")
MOST_FOLDED = 200


class Writer(ABC, Generic[Out]):
    def __init__(self, space: Space) -> None:
        self.space = space
        self.signature = space.signature
        self._written: dict[int, Out] = {}

    @abstractmethod
    def expression(self, f: Poly, *, nested: bool = False) -> Out: ...

    @abstractmethod
    def symbol(self, name: str) -> Out: ...

    @abstractmethod
    def jet(self, jet: Jet) -> Out: ...

    @abstractmethod
    def call(self, name: str, arguments: list[Out]) -> Out: ...

    @abstractmethod
    def arbitrary(self, atom: Arbitrary) -> Out: ...

    @abstractmethod
    def integral(self, integrand: Out, variable: Out, lower: Out | None, upper: Out) -> Out: ...

    def inner(self, f: Poly) -> Out:
        return self.expression(f, nested=True)

    def atom(self, number: int) -> Out:
        if number not in self._written:
            self._written[number] = self._new_atom(number)
        return self._written[number]

    def _new_atom(self, number: int) -> Out:
        match atom := self.space.describe(number):
            case Jet():
                return self.jet(atom)
            case Symbol(name):
                return self.symbol(name)
            case Bound(depth):
                return self.symbol(self.unused_name("s", depth - 1))
            case Call(name, arguments):
                return self.call(name, list(map(self.inner, arguments)))
            case Arbitrary():
                return self.arbitrary(atom)
            case Quadrature(integrand, variable, lower, upper):
                if lower is None and (end := as_atom(upper)) is not None and self._can_rename(atom, end):
                    integrand, variable = substitute(integrand, {variable: upper}), end
                start = None if lower is None else self.inner(lower)
                return self.integral(self.inner(integrand), self.atom(variable), start, self.inner(upper))
            case Bracket(body):
                return self.inner(body)
        raise TypeError("a Power is written by joined_powers")

    def _can_rename(self, atom: Quadrature, end: int) -> bool:
        return isinstance(self.space.describe(end), Symbol) and end not in self.space.leaves(atom.integrand)

    def simple_atom(self, f: Poly) -> int | None:
        """The atom that f is, unless it has to be written as a power."""
        number = as_atom(f)
        atom = None if number is None else self.space.describe(number)
        return None if isinstance(atom, Power) else number

    def names_slot(self, atom: Arbitrary, slot: int) -> bool:
        """Whether an argument is a lone variable that no other argument holds."""
        number = as_atom(atom.arguments[slot])
        others = [argument for i, argument in enumerate(atom.arguments) if i != slot]
        return number is not None and not self.space.is_compound(number) and number not in self.space.leaves(*others)

    def unused_name(self, stem: str, skip: int = 0) -> str:
        """The stem, numbered if the expression already has that name."""
        taken = self.space.names()
        count = 0
        while True:
            name = f"{stem}{count or ''}"
            if name not in taken and (skip := skip - 1) < 0:
                return name
            count += 1

    def folded(self, f: Poly) -> Poly:
        """Finds (u + v)**(3/2) in u*sqrt(u + v) + v*sqrt(u + v). The result has positive powers of brackets."""
        space = self.space
        compounds = sorted(space.opaque_in(f), key=space.key) if 1 < len(f) <= MOST_FOLDED else []
        for number in compounds:
            atom = space.describe(number)
            if not isinstance(atom, Power) or len(atom.base) < 2 or cleared(atom.base)[1]:
                continue
            reciprocal = inverse(atom.base)
            if len(reciprocal) > 1:
                continue
            ((monomial, scale),) = reciprocal.items()
            whole = space.term(times((), monomial, -1), 1 / Fraction(scale))
            pieces = []
            for outer, part in collect(f, f.exponent_ranges().keys() - atom.base.exponent_ranges().keys()).items():
                count = 0
                if dict(outer).get(number) and len(part) > 1 and not cleared(part)[1]:
                    part, count = divided(part, atom.base, MOST_FOLDED)
                pieces.append(reduce(mul, [whole] * count, part * space.term(outer)))
            f = space.sum(pieces)
        return f

    def core_atoms(self, f: Poly) -> set[int]:
        """The atoms that `joined_powers` must see together."""
        atoms = set(self.space.compounds_in(f))
        for atom in map(self.space.describe, list(atoms)):
            if isinstance(atom, Power):
                atoms.update(atom.base.exponent_ranges())
        return atoms

    def joined_powers(self, monomial: Monomial) -> tuple[Number, list[tuple[Poly | None, Poly]]]:
        """A coefficient and (base, exponent) pairs; the base None is Euler's number."""
        space = self.space
        left = dict(sorted(monomial, key=lambda factor: space.key(factor[0])))
        exponents: dict[Poly | None, Poly] = {}
        for number in list(left):
            atom = space.describe(number)
            if isinstance(atom, Power) or (isinstance(atom, Call) and atom.name == "exp"):
                base, unit = (atom.base, atom.exponent) if isinstance(atom, Power) else (None, atom.arguments[0])
                exponents[base] = exponents.get(base, space.number(0)) + unit.scaled(left.pop(number))
        coefficient: Number = 1
        for base in filter(None, exponents):
            reciprocal = inverse(base)
            below, scale = reciprocal.items()[0] if len(reciprocal) == 1 else ((), 1)
            for sign in (-1, 1):
                factors = times((), below, -sign)
                count = max(0, min((left.get(atom, 0) // exponent for atom, exponent in factors), default=0))
                for number, exponent in factors if count else ():
                    left[number] -= count * exponent
                coefficient *= Fraction(scale) ** (sign * count)
                exponents[base] += space.number(sign * count)
        pairs = [(space.atom(atom), space.number(exponent)) for atom, exponent in left.items() if exponent]
        return coefficient, [*pairs, *exponents.items()]

    def common_denominator(self, f: Poly) -> tuple[Poly, Monomial] | None:
        """f as a sum times a monomial in brackets, if every term has the same ones."""
        brackets = list(filter(self.space.is_bracket, self.space.compounds_in(f)))
        if len(f) < 2 or not brackets or len(groups := collect(f, brackets)) > 1:
            return None
        ((monomial, numerator),) = groups.items()
        return numerator, monomial
