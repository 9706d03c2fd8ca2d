"""The basis that a person would choose: short generators, in the order translations, scalings, rotations, boosts."""

from collections.abc import Callable, Sequence
from itertools import permutations
from typing import Any

from .._kernels.terms.poly import Poly
from .._kernels.terms.reshape import collect
from ..algebra.linear.system import tagged_sum
from ..jet.atoms import Call, Monomial, as_number
from ..jet.powers import inverse, leading_sign, product
from ..jet.ring import content
from ..jet.space import Space
from ..linear_pde.elementary import constant_factor, quotient
from ..linear_pde.families import length
from .generator import Generator, coordinates

# The constant coefficient of each monomial in each component.
Terms = dict[tuple[int, Monomial], Poly]


def _basic_atoms(vector: Sequence[Poly]) -> list[int]:
    """Those that are no part of a coefficient. With complex fields I is one, so that real generators stay real."""
    space = vector[0].space
    atoms = {atom for f in vector for atom in f.exponent_ranges()}
    return [a for a in atoms if space.varies(a) or (space.signature.complex and space.describe(a) == Call("I", ()))]


def terms_of(vector: Sequence[Poly]) -> Terms:
    atoms = _basic_atoms(vector)
    return {(j, monomial): c for j, f in enumerate(vector) if f for monomial, c in collect(f, atoms).items()}


def _degree(space: Space, monomial: Monomial) -> int:
    return sum(abs(e) + (e < 0) + space.is_compound(atom) for atom, e in monomial if space.varies(atom))


def _without_factor(coefficients: Sequence[Poly]) -> list[Poly]:
    factor = constant_factor(coefficients)
    return [quotient(coefficient, factor) for coefficient in coefficients]


def scaled(vector: Sequence[Poly]) -> list[Poly]:
    """Without a real constant factor in common, and with the first term positive."""
    space, tag = vector[0].space, vector[0].space.tag()
    if {atom for f in vector for atom in f.exponent_ranges()} - set(_basic_atoms(vector)):
        terms = terms_of(vector)
        coefficients = list(terms.values())
        # A gcd does not see that a root divides its base.
        options = [_without_factor(coefficients), _without_factor([quotient(c, coefficients[0]) for c in coefficients])]
        pairs = list(zip(terms, min(options, key=lambda own: sum(map(len, own))), strict=True))
        vector = [space.sum(product(c, space.term(m)) for (j, m), c in pairs if j == k) for k in range(len(vector))]
    unit = leading_sign(next(filter(None, vector))) / content(tagged_sum(vector, tag))
    return [f.scaled(unit) for f in vector]


def scaled_family(vector: Sequence[Poly], functions: Sequence[Poly]) -> list[Poly]:
    """So that a function itself has the coefficient 1, in the first component where that is a number."""
    for function in functions:
        for f in vector:
            parts = collect(f, function.exponent_ranges())
            if factor := as_number(parts.get(function.items()[0][0], f.space.number(0))):
                return [product(g, inverse(f.space.number(factor))) for g in vector]
    return list(vector)


def plain_basis(vectors: Sequence[Sequence[Poly]]) -> list[list[Poly]]:
    """Of the span of independent vector fields. The echelon form finds the lowest degrees, then terms are saved."""
    if not vectors:
        return []
    space = vectors[0][0].space
    basis = [list(vector) for vector in vectors]
    terms = list(map(terms_of, basis))

    def by_highest_terms(own: Terms) -> list[Any]:
        return sorted(((_degree(space, m), space.term_key(m), -j) for j, m in own), reverse=True)

    def by_length(own: Terms) -> tuple[int, int, int]:
        degrees = [_degree(space, monomial) for _, monomial in own]
        return max(degrees), len(degrees), sum(map(len, own.values()))

    def lowered(i: int, j: int, cost: Callable[[Terms], Any]) -> bool:
        for column in [column for column in terms[i] if column in terms[j]]:
            mine, theirs = terms[i][column], terms[j][column]
            other = [product(f, theirs) - product(g, mine) for f, g in zip(basis[i], basis[j], strict=True)]
            if any(other) and cost(terms_of(other := scaled(other))) < cost(terms[i]):
                basis[i], terms[i] = other, terms_of(other)
                return True
        return False

    for cost in (by_highest_terms, by_length):
        while [pair for pair in permutations(range(len(basis)), 2) if lowered(*pair, cost)]:
            pass
    return sorted(map(scaled, basis), key=plainness)


def plainness(field: Sequence[Poly]) -> tuple[Any, ...]:
    """Sorts by kind, then by length, then by the variables that move."""
    space = field[0].space
    places = {atom: j for j, atom in enumerate(coordinates(space))}
    monomials = [(j, tuple(factor for factor in m if space.varies(factor[0]))) for j, m in terms_of(field)]
    moved = [j for j, f in enumerate(field) if f]
    # For an affine field, each variable that moves with one that its rate holds.
    links = {(j, places.get(m[0][0])) for j, m in monomials if m}
    if any(_degree(space, m) > 1 for _, m in monomials):
        kind = 5
    elif all(j == k for j, k in links):
        kind = int(bool(links))
    elif any(j < space.dimensions - 1 == k for j, k in links):
        kind = 3
    else:
        kind = 2 if all((k, j) in links for j, k in links) else 4
    return kind, length(field)[1] * (kind > 3), moved, [space.term_key(m) for _, m in monomials]


def is_superposition(field: Sequence[Poly]) -> bool:
    """Whether it only adds a function of the independent variables, as a linear equation allows."""
    space = field[0].space
    return not any(field[: space.dimensions]) and not any(map(space.is_jet, space.leaves(*field)))


def family_order(family: Generator) -> tuple[Any, ...]:
    field = family.infinitesimals or family.characteristic
    return is_superposition(field), length(field)[1], [j for j, f in enumerate(field) if f]
