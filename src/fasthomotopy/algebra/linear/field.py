"""The field of coefficients: rational functions of the parameters and other transcendental constants."""

from collections.abc import Iterable

from ..._kernels.terms.poly import Poly
from ..._kernels.terms.reshape import collect
from ...jet.atoms import Bound, Bracket, Call, Monomial, as_atom
from ...jet.construct import call
from ...jet.powers import cleared, inverse, one_fraction, root_of, tidy
from ...jet.space import Space


def is_constant(space: Space, number: int) -> bool:
    """Whether an atom is free of the variables, bound ones included."""
    return not space.varies(number) and not any(isinstance(space.describe(n), Bound) for n in space.leaves_of(number))


def in_field(space: Space, number: int) -> bool:
    """Algebraic constants such as sqrt(2) obey identities, so they count as part of a monomial."""
    if space.varies(number):
        return False
    atom = space.describe(number)
    if isinstance(atom, Bracket):
        return all(in_field(space, inner) for inner in atom.body.exponent_ranges())
    if isinstance(atom, Call) and atom.name in ("cos", "cosh"):
        return False
    return is_constant(space, number) and not root_of(space, number)


def field_atoms(f: Poly) -> set[int]:
    return {atom for atom in f.exponent_ranges() if in_field(f.space, atom)}


def algebraic_constants(f: Poly) -> dict[int, Poly | None]:
    """The constants of f outside the field, and those that they are made of, each with any relation it obeys."""
    space = f.space
    found: dict[int, Poly | None] = {}
    pending = [atom for atom in space.compounds_in(f) if is_constant(space, atom) and not in_field(space, atom)]
    while pending:
        number = pending.pop()
        atom, root, relation = space.describe(number), root_of(space, number), None
        if number in found:
            continue
        # sign(a)**2 - 1 has factors, so the quotient by it would be no field.
        if root and root[1] != space.number(1):
            numerator, below = cleared(root[1])
            relation = space.atom(number, root[0]) * inverse(space.term(below)) - numerator
        elif isinstance(atom, Call) and atom.name in ("cos", "cosh"):
            sine = call(atom.name.replace("cos", "sin"), *atom.arguments)
            if as_atom(sine) in space.all_atoms(f):
                relation = circle(space, number, sine)
        found[number] = relation
        pending += (atom.body if isinstance(atom, Bracket) else relation or space.number(0)).exponent_ranges()
    return found


def circle(space: Space, cosine: int, sine: Poly) -> Poly:
    """cos**2 + sin**2 - 1, or cosh**2 - sinh**2 - 1."""
    sign = 1 if getattr(space.describe(cosine), "name", None) == "cos" else -1
    return space.atom(cosine, 2) + (sine * sine).scaled(sign) - space.number(1)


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
    if all(map(space.varies, filter(space.is_bracket, space.compounds_in(f)))):
        return f
    terms = collect(f, filter(space.varies, f.exponent_ranges())).items()
    return combination(space, [(m, c if len(c) == 1 else min(tidy(one_fraction(c)), c, key=len)) for m, c in terms])
