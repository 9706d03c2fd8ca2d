"""Guesses which members of a family, and which trivial multipliers, a given multiplier may be made of.

A family is linear in its functions, so the terms of a member show which functions make it. A wrong guess costs
only time, since each guess does give a member.
"""

from collections import defaultdict
from collections.abc import Iterator, Sequence
from itertools import product as tuples

from .._kernels.terms.poly import Poly
from .._kernels.terms.reshape import collect
from ..antiderivatives.one_variable.closed_form import antiderivative
from ..jet.atoms import Arbitrary, Monomial, as_atom, times
from ..jet.construct import call
from ..jet.differentiate import partial
from ..jet.powers import expanded_product, integer_power, product, tidy
from ..jet.space import Space
from ..systems.cofactors import Operator

Vector = Sequence[Poly]
# Where an argument is a sum, terms show little, so all monomials in the arguments are tried, to this degree
# for one argument and to less for more.
MEMBER_DEGREE = 10
# Beside a function of the lone arguments the others share this degree, since there may be many such functions.
DEGREE_BESIDE_FACTOR = 6
# A power that no derivative in a family wipes out, and that is no special case of one.
PROBE_EXPONENT = 5


def varying_monomials(f: Poly) -> list[Monomial]:
    """Those of f's terms, without their constant factors."""
    return sorted(collect(f, filter(f.space.varies, f.exponent_ranges())), key=lambda m: hash(f.space.term(m)))


class FunctionSlot:
    """The part of a family that one of its functions makes."""

    def __init__(self, multipliers: Vector, function: Poly) -> None:
        self.space = space = function.space
        own = space.describe(next(iter(function.exponent_ranges())))
        assert isinstance(own, Arbitrary)
        self.arguments = own.arguments
        self.lone = [None if atom is None or space.is_compound(atom) else atom for atom in map(as_atom, own.arguments)]
        leaves = [leaf for leaf in self.lone if leaf is not None]
        self.leaves = leaves if len(leaves) == len(own.arguments) else None
        self.terms: list[tuple[int, tuple[int, ...], Poly]] = []
        self.size = len(multipliers)
        for index, f in enumerate(multipliers):
            described = {number: space.describe(number) for number in space.compounds_in(f)}
            orders = {n: a.orders for n, a in described.items() if isinstance(a, Arbitrary) and a.name == own.name}
            self.terms += [(index, orders[m[0][0]], part) for m, part in collect(f, orders).items() if m]

    def _member(self, derivatives: dict[tuple[int, ...], Poly]) -> list[Poly]:
        out = [self.space.number(0)] * self.size
        for index, orders, coefficient in self.terms:
            out[index] += product(coefficient, derivatives[orders])
        return out

    def at_powers(self, exponents: Sequence[int]) -> list[Poly]:
        """The member for a product of powers of the arguments."""
        return self._at_product(self.space.number(1), exponents)

    def _at_product(self, factor: Poly, exponents: Sequence[int]) -> list[Poly]:
        """For a function of the arguments that are lone variables, times powers of the others."""
        lone = zip(self.lone, exponents, strict=True)
        factor = expanded_product([factor, *(self.space.atom(leaf, n) for leaf, n in lone if leaf is not None and n)])
        derivatives = {}
        for orders in {orders for _, orders, _ in self.terms}:
            own, powers = factor, []
            for z, leaf, n, order in zip(self.arguments, self.lone, exponents, orders, strict=True):
                for i in range(order):
                    own = own.scaled(n - i) if leaf is None else partial(own, leaf)
                powers += [integer_power(z, n - order)] if leaf is None and own else []
            derivatives[orders] = expanded_product([own, *powers]) if own else own
        return self._member(derivatives)

    def probe(self) -> list[Poly]:
        """A member that stands for all: other families that hold it hold this one."""
        return self.at_powers([PROBE_EXPONENT if self.leaves or len(self.arguments) == 1 else 2] * len(self.arguments))

    def _members_in_sums(self, vectors: Sequence[Vector]) -> Iterator[list[Poly]]:
        """Monomials in the arguments; also times what the vectors hold of the lone ones, such as c(u) or 1/u."""
        space, count = self.space, len(self.arguments)
        degree = max(MEMBER_DEGREE - 2 * (count - 1), 2)
        choices = [exponents for exponents in tuples(range(degree + 1), repeat=count) if sum(exponents) <= degree]
        yield self.probe()
        yield from map(self.at_powers, choices)
        if count == 1 and len(self.arguments[0]) == 1:
            # f(u/v), f(v/u) and f(u**3/v**3) are one family, so the terms must show the power.
            yield from (self.at_powers([n]) for n in sorted(self._powers_shown(vectors) - {*range(degree + 1)}))
        factors: dict[Monomial, None] = {}
        for monomial in (m for vector in vectors for f in vector for m in varying_monomials(f)):
            own = [(atom, e) for atom, e in monomial if self._is_in_lone_arguments(atom)]
            if any(e < 0 or space.is_compound(atom) for atom, e in own):
                factors[tuple(own)] = None
        for exponents in choices:
            in_sums = sum(n for n, leaf in zip(exponents, self.lone, strict=True) if leaf is None)
            if sum(exponents) == in_sums <= DEGREE_BESIDE_FACTOR // self.lone.count(None):
                yield from (self._at_product(space.term(factor), exponents) for factor in factors)

    def _powers_shown(self, vectors: Sequence[Vector]) -> set[int]:
        """Those at which a lone argument that is a product gives a variable the exponent that it has in some term."""
        ((argument, _),) = self.arguments[0].items()
        seen = [{m for vector in vectors for m in varying_monomials(vector[index])} for index in range(self.size)]
        return {
            (dict(monomial).get(atom, 0) - dict(own).get(atom, 0)) // exponent + order
            for atom, exponent in argument
            for index, (order,), coefficient in self.terms
            for own in varying_monomials(coefficient)
            for monomial in seen[index]
        }

    def _is_in_lone_arguments(self, atom: int) -> bool:
        return all(leaf in self.lone for leaf in self.space.leaves_of(atom) if self.space.varies(leaf))

    def members_near(self, vectors: Sequence[Vector]) -> Iterator[list[Poly]]:
        if self.leaves is None:
            yield from self._members_in_sums(vectors)
            return
        space, leaves = self.space, self.leaves

        def split(monomial: Monomial) -> tuple[Monomial, Monomial]:
            inside = tuple(factor for factor in monomial if space.leaves_of(factor[0]).issubset(leaves))
            return inside, tuple(factor for factor in monomial if factor not in inside)

        seen: dict[tuple[int, Monomial], dict[Monomial, None]] = defaultdict(dict)
        for vector in vectors:
            for index, f in enumerate(vector):
                for inside, outside in map(split, varying_monomials(f)):
                    seen[index, outside][inside] = None
        functions: dict[Poly, None] = {}
        for index, orders, coefficient in self.terms:
            lift = tuple((leaf, order) for leaf, order in zip(leaves, orders, strict=True) if order)
            for own, outside in map(split, varying_monomials(coefficient)):
                for inside in seen[index, outside]:
                    derivative = times(inside, own, -1)
                    functions[guess := tidy(space.term(times(derivative, lift)))] = None
                    if any(space.is_compound(atom) for atom, _ in derivative):
                        functions[tidy(space.term(derivative))] = None
                    for leaf, order in lift:
                        if -order <= dict(derivative).get(leaf, 0) < 0:
                            functions[product(guess, call("log", space.atom(leaf)))] = None
        yield from (self._at_product(function, [0] * len(leaves)) for function in functions)


def _integrals(space: Space, monomial: Monomial, leaf: int) -> Iterator[Monomial]:
    yield times(monomial, ((leaf, 1),))
    if any(leaf in space.leaves_of(atom) and (space.is_compound(atom) or e == -1) for atom, e in monomial):
        yield from varying_monomials(antiderivative(space.term(monomial), leaf) or space.number(0))


def _raised_back(space: Space, monomial: Monomial, axis: int) -> Iterator[Monomial]:
    """Monomials whose derivative along an axis holds this one."""
    yield from _integrals(space, monomial, axis)
    for atom, exponent in monomial:
        for own_axis, below in space.lowered(atom) if exponent > 0 else ():
            if own_axis == axis:
                yield from _integrals(space, times(monomial, ((atom, -1),)), below)


def gauge_functions(identity: Operator, vectors: Sequence[Vector]) -> list[Poly]:
    """Monomials of a function that the identity's adjoint may send to one of the vectors.

    Where the identity has derivatives, a bare independent variable is left out. It makes a law such as that for one
    component of the magnetic flux, whose integral over a periodic domain is no boundary term.
    """
    found: dict[Monomial, None] = {}
    space = vectors[0][0].space
    for (index, counts), coefficient in identity.items():
        own = varying_monomials(coefficient)
        # The constant coefficients are enough, where there are some.
        if own != [()] and any(varying_monomials(other) == [()] for other in identity.values()):
            continue
        guesses = [times(m, own[0], -1) for vector in vectors for m in varying_monomials(vector[index])]
        for axis, count in enumerate(counts):
            for _ in range(count):
                guesses = [back for m in dict.fromkeys(guesses) for back in _raised_back(space, m, axis)]
        found.update(dict.fromkeys(guesses))
    bare = [((axis, 1),) for axis in range(space.dimensions) if any(any(counts) for _, counts in identity)]
    return [tidy(space.term(monomial)) for monomial in found if monomial not in bare]
