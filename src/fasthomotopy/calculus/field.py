"""The field of coefficients: rational functions of the parameters and other transcendental constants."""

from collections.abc import Iterable

from .._kernels.poly import Poly
from .._kernels.reshape import collect
from ..jet.atoms import Bound, Bracket, Call, Monomial
from ..jet.powers import one_fraction, root_of, tidy
from ..jet.space import Space


def in_field(space: Space, number: int) -> bool:
    """Algebraic constants such as sqrt(2) obey identities, so they count as part of a monomial."""
    atom = space.describe(number)
    if isinstance(atom, Bracket):
        return all(in_field(space, inner) for inner in atom.body.exponent_ranges())
    if isinstance(atom, Bound) or (isinstance(atom, Call) and atom.name in ("cos", "cosh")):
        return False
    return not space.varies(number) and not root_of(space, number)


def field_atoms(f: Poly) -> set[int]:
    return {atom for atom in f.exponent_ranges() if in_field(f.space, atom)}


def constant_roots(f: Poly) -> dict[int, Poly]:
    """The algebraic constants of f whose powers are polynomials in the field, each with that relation."""
    space = f.space
    relations = {}
    for number in space.compounds_in(f):
        if not space.varies(number) and (root := root_of(space, number)) and root[1] != space.number(1):
            degree, base = root
            if all(in_field(space, atom) and low == 0 for atom, (low, _) in base.exponent_ranges().items()):
                relations[number] = space.atom(number, degree) - base
    return relations


def coefficients(f: Poly) -> dict[Monomial, Poly]:
    """f's monomials, each with its coefficient in the field."""
    return collect(f, f.exponent_ranges().keys() - field_atoms(f))


def monomials(f: Poly) -> list[Monomial]:
    return list(coefficients(f))


def combination(space: Space, terms: Iterable[tuple[Monomial, Poly]]) -> Poly:
    return space.sum(space.term(monomial) * coefficient for monomial, coefficient in terms)


def cancel_constants(f: Poly) -> Poly:
    """Writes each coefficient in the field as one reduced fraction."""
    space = f.space
    if not any(space.is_bracket(atom) and in_field(space, atom) for atom in space.compounds_in(f)):
        return f
    return combination(space, [(m, c if len(c) == 1 else one_fraction(c)) for m, c in coefficients(f).items()])


def shorter_constants(f: Poly) -> Poly:
    """Joins the constant factors of each term into one fraction, where that is no longer."""
    space = f.space
    if not any(space.is_bracket(atom) and not space.varies(atom) for atom in space.compounds_in(f)):
        return f
    terms = collect(f, filter(space.varies, f.exponent_ranges())).items()
    return combination(space, [(m, c if len(c) == 1 else min(tidy(one_fraction(c)), c, key=len)) for m, c in terms])
