"""Substitution, within a space or into another one."""

from collections.abc import Callable, Mapping
from copy import copy

from .._kernels.jet.composition import with_single_terms
from .._kernels.terms.poly import Poly
from .._kernels.terms.reshape import collect
from .._limits import check
from .atoms import Arbitrary, Atom, Bound, Bracket, Call, Jet, Leaf, Power, Quadrature, Symbol
from .construct import arbitrary, call, constant, dependent_variable, power
from .powers import expanded_product, integer_power, product, tidy
from .space import Space, conjugate_name, conjugated_name


def compose(
    f: Poly, space: Space, images: Mapping[int, Poly], *, consume: bool = False, times: Poly | None = None
) -> Poly:
    """f with every atom replaced by its image in `space`. `consume` may destroy f.

    `times` multiplies the result before it is made tidy, and so before any bracket is multiplied out.
    """
    f, stand_ins = with_single_terms(f, space, images, consume)
    if times is not None:
        f *= times
    if not stand_ins:
        return tidy(f)
    powers: dict[tuple[int, int], Poly] = {}
    pieces, growth = [], 0
    for monomial, piece in collect(f, stand_ins).items():
        for factor in monomial:
            if factor not in powers:
                powers[factor] = integer_power(stand_ins[factor[0]], factor[1])
        pieces.append(expanded_product([piece, *(powers[factor] for factor in monomial)]))
        growth += len(pieces[-1]) - len(piece)
        check("terms", growth - 4 * len(f))
    return tidy(space.sum(pieces))


def rebuilt(atom: Atom, space: Space, convert: Callable[[Poly], Poly]) -> Poly:
    """A compound atom other than a quadrature, with `convert` applied to what is inside it."""
    match atom:
        case Call(name, arguments):
            return call(name, *map(convert, arguments)) if arguments else constant(space, name)
        case Arbitrary(name, arguments, orders):
            return arbitrary(name, list(map(convert, arguments)), orders)
        case Power(base, exponent):
            return power(convert(base), convert(exponent))
        case Bracket(body):
            return convert(body)
    raise TypeError(atom)


class Substitution:
    """Replaces leaves everywhere, inside other atoms too. Into another space, the rest go by name."""

    def __init__(
        self, source: Space, target: Space, images: Mapping[int, Poly], names: Mapping[str, str] | None = None
    ) -> None:
        self.source, self.target, self.names = source, target, names or {}
        self.given = images
        self.known = dict(images)

    def __call__(self, f: Poly) -> Poly:
        return compose(f, self.target, {atom: self.image(atom) for atom in f.exponent_ranges()})

    def image(self, number: int) -> Poly:
        if number not in self.known:
            self.known[number] = self._new_image(number)
        return self.known[number]

    def _new_image(self, number: int) -> Poly:
        atom = self.source.describe(number)
        if self.source is self.target and self.source.leaves_of(number).isdisjoint(self.given):
            return self.target.atom(number)
        if isinstance(atom, Leaf):
            return leaf_in(self.target, atom, self.names)
        return self.rebuilt(atom)

    def rebuilt(self, atom: Atom) -> Poly:
        """A compound atom, with the substitution made inside it."""
        if not isinstance(atom, Quadrature):
            return rebuilt(atom, self.target, self)
        variable = self.target.temporary()
        inner = copy(self)
        inner.given = {**self.given, atom.variable: self.target.atom(variable)}
        inner.known = dict(inner.given)
        return quadrature(
            inner(atom.integrand), variable, None if atom.lower is None else self(atom.lower), self(atom.upper)
        )


def leaf_in(space: Space, atom: Leaf, names: Mapping[str, str]) -> Poly:
    if isinstance(atom, Bound):
        return space.atom(space.intern(atom))
    original = conjugated_name(atom.name)
    name = conjugate_name(names[original]) if original and original in names else names.get(atom.name, atom.name)
    if isinstance(atom, Symbol) and (name not in space.signature.dependent or name in space.signature.arguments):
        return space.symbol(name)
    steps = atom.steps if isinstance(atom, Jet) else ()
    return dependent_variable(space, name, {names.get(axis, axis): count for axis, count in steps})


def substitute(f: Poly, images: Mapping[int, Poly]) -> Poly:
    return Substitution(f.space, f.space, images)(f)


def transplant(f: Poly, space: Space, names: Mapping[str, str] | None = None) -> Poly:
    """The same expression in another space, with some names changed."""
    return f if f.space is space else Substitution(f.space, space, {}, names)(f)


def quadrature(integrand: Poly, variable: int, lower: Poly | None, upper: Poly) -> Poly:
    """One atom for each term, with the factors free of the variable outside."""
    space = integrand.space
    if lower == upper:
        return space.number(0)
    inside = [atom for atom in integrand.exponent_ranges() if variable in space.leaves_of(atom)]
    pieces = []
    for monomial, factor in collect(integrand, inside).items():
        if not monomial:
            pieces.append(product(factor, upper if lower is None else upper - lower))
            continue
        body = space.term(monomial)
        nested = [atom for atom in map(space.describe, space.all_atoms(body)) if isinstance(atom, Quadrature)]
        depths = [bound.depth for atom in nested if isinstance(bound := space.describe(atom.variable), Bound)]
        bound_variable = space.intern(Bound(1 + max(depths, default=0)))
        body = substitute(body, {variable: space.atom(bound_variable)})
        pieces.append(product(factor, space.atom(space.intern(Quadrature(body, bound_variable, lower, upper)))))
    return space.sum(pieces)
