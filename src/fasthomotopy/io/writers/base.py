"""What all output formats share: the walk over atoms, each of which is written once."""

from abc import ABC, abstractmethod
from typing import Generic, TypeVar

from ..._kernels.terms.poly import Poly
from ..._kernels.terms.reshape import collect
from ...jet.atoms import (
    Arbitrary,
    Atom,
    Bound,
    Bracket,
    Call,
    Jet,
    Monomial,
    Quadrature,
    Symbol,
    as_atom,
    parts,
    times,
)
from ...jet.conjugation import conjugate
from ...jet.root_sums import root_atom
from ...jet.space import Space, conjugated_name
from ...jet.substitute import substitute
from .joining import Joiner, powers_among

Out = TypeVar("Out")
# Below this many levels, what is left is written from the inside out. Recursion here passes through C, whose depth
# `sys.setrecursionlimit` does not govern from Python 3.12 on.
DEEPEST_WRITER_RECURSION = 12


class Writer(ABC, Generic[Out]):
    def __init__(self, space: Space) -> None:
        self.space = space
        self.signature = space.signature
        self.joiner = Joiner(space)
        self._written: dict[int, Out] = {}
        self._inner: dict[Poly, Out] = {}
        self._depth = 0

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

    @abstractmethod
    def root_sum(self, polynomial: Out, root: Out, summand: Out) -> Out: ...

    @abstractmethod
    def conjugate(self, written: Out) -> Out: ...

    def conjugate_jet(self, jet: Jet) -> Out:
        return self.conjugate(self.jet(jet))

    def inner(self, f: Poly) -> Out:
        """An argument, a base or an exponent."""
        written = self._inner.get(f)
        if written is None:
            self._depth += 1
            if self._depth == DEEPEST_WRITER_RECURSION:
                for number in self.space.all_atoms(f):
                    for part in parts(self.space.describe(number)):
                        self.inner(part)
            written = self._inner[f] = self.expression(f, nested=True)
            self._depth -= 1
        return written

    def standing_for(self, written: Out) -> Poly:
        """An argument that is written thus, for a part that has no expanded form."""
        stand_in = self.space.atom(self.space.stand_in(0), len(self._inner) + 2)
        self._inner[stand_in] = written
        return stand_in

    def atom(self, number: int) -> Out:
        written = self._written.get(number)
        if written is None:
            atom = self.space.describe(number)
            is_plain = not (self.signature.complex or self.signature.offsets)
            written = self.jet(atom) if type(atom) is Jet and is_plain else self._new_atom(atom)
            self._written[number] = written
        return written

    def _new_atom(self, atom: Atom) -> Out:
        match atom:
            case Bracket(body):
                return self.inner(body)
            case Call("root"):
                return self.symbol(self.unused_name("r"))
            case Call("RootSum", (polynomial, summand)):
                return self.root_sum(self.inner(polynomial), self.atom(root_atom(self.space)), self.inner(summand))
            case Call(name, arguments):
                return self.call(name, list(map(self.inner, arguments)))
            case Jet(name, steps):
                original = conjugated_name(name)
                written = self.signature.as_written(Jet(original or name, steps))
                return self.conjugate_jet(written) if original else self.jet(written)
            case Symbol(name):
                original = conjugated_name(name)
                return self.conjugate(self.symbol(original)) if original else self.symbol(name)
            case Bound(depth):
                return self.symbol(self.unused_name("s", depth - 1))
            case Arbitrary(name, arguments, orders):
                if original := conjugated_name(name):
                    unconjugated = tuple(map(conjugate, arguments))
                    return self.conjugate(self.arbitrary(Arbitrary(original, unconjugated, orders)))
                return self.arbitrary(atom)
            case Quadrature(integrand, variable, lower, upper):
                if lower is None and (end := as_atom(upper)) is not None and self._can_rename(atom, end):
                    integrand, variable = substitute(integrand, {variable: upper}), end
                start = None if lower is None else self.inner(lower)
                return self.integral(self.inner(integrand), self.atom(variable), start, self.inner(upper))
        raise TypeError("a Power is written with the other powers of its base")

    def _can_rename(self, atom: Quadrature, end: int) -> bool:
        return isinstance(self.space.describe(end), Symbol) and end not in self.space.leaves(atom.integrand)

    def names_slot(self, atom: Arbitrary, slot: int) -> bool:
        """Whether an argument is a lone variable that no other argument holds."""
        number = as_atom(atom.arguments[slot])
        others = [argument for i, argument in enumerate(atom.arguments) if i != slot]
        return number is not None and not self.space.is_compound(number) and number not in self.space.leaves(*others)

    def sites(self, jet: Jet) -> dict[str, int]:
        """The shift along each discrete variable of a jet, in the order of its arguments."""
        signature, counts = self.signature, dict(jet.steps)
        axes = signature.arguments.get(jet.name, signature.axes)
        return {axis: counts.get(axis, 0) for axis in axes if axis in signature.discrete}

    def derivative_steps(self, jet: Jet) -> list[tuple[str, int]]:
        return [step for step in jet.steps if step[0] not in self.signature.discrete]

    def unused_name(self, stem: str, skip: int = 0) -> str:
        """The stem, numbered if the expression already has that name."""
        taken = self.space.names()
        count = 0
        while True:
            name = f"{stem}{count or ''}"
            if name not in taken and (skip := skip - 1) < 0:
                return name
            count += 1

    def common_denominator(self, f: Poly) -> tuple[Poly, Monomial] | None:
        """f as a sum times a monomial in brackets, if every term has the same ones. Shared roots go with them."""
        brackets = list(filter(self.space.is_bracket, self.space.compounds_in(f))) if len(f) > 1 else []
        if not brackets or len(groups := collect(f, brackets)) > 1:
            return None
        ((monomial, numerator),) = groups.items()
        for number in powers_among(self.space, numerator.exponent_ranges()):
            if len(groups := collect(numerator, [number])) == 1:
                ((root, numerator),) = groups.items()
                monomial = times(monomial, root)
        return numerator, monomial
