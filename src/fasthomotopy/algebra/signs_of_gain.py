"""Cheap signs that an expression has a shorter form. They look at it as it stands, without a normal form."""

from itertools import combinations

from .._kernels.poly import Poly
from .._kernels.trades import meeting_terms, traded
from ..jet.atoms import Call, Monomial, Number, times
from ..jet.construct import call
from ..jet.powers import bracket_bodies, note_bounds
from ..jet.space import Space
from .identities import substitutions
from .normal_form import plain_relation


def plain_relations(f: Poly) -> list[Poly]:
    """Those of f's brackets and cosines, and of its moduli with its signs."""
    space = f.space
    note_bounds(space)
    atoms = sorted(space.compounds_in(f), key=space.key)
    found = [relation for atom in atoms if (relation := plain_relation(space, atom, atoms))]
    for number in atoms:
        if isinstance(atom := space.describe(number), Call) and atom.name == "sign":
            found.append(call("Abs", *atom.arguments) - atom.arguments[0] * space.atom(number))
    return found


def shows_gain(f: Poly) -> bool:
    if len(f) < 2:
        return False
    if (relations := plain_relations(f)) and traded(f, relations) is not f:
        return True
    space = f.space
    groups = meeting_terms(f)
    atoms_met = {frozenset(group.exponent_ranges()) for group in groups}
    return any(len(atoms) > 1 and substitutions(space, atoms) for atoms in atoms_met) or any(
        _can_join(space, *pair) for group in groups if len(group) < 6 for pair in combinations(group.items(), 2)
    )


def _can_join(space: Space, first: tuple[Monomial, Number], second: tuple[Monomial, Number]) -> bool:
    """Whether two like terms may be one: logarithms, halves of an addition formula, or partial fractions."""
    ratio = times(first[0], second[0], -1)
    atoms = [space.describe(atom) for atom, _ in ratio]
    exponents = sorted(exponent for _, exponent in ratio)
    names = {atom.name if isinstance(atom, Call) else None for atom in atoms}
    same_size = abs(first[1]) == abs(second[1])
    if names == {"log"}:
        return same_size and exponents == [-1, 1]
    if names <= {"sin", "cos"}:
        if exponents in ([2], [-2]):
            return first[1] * (2 if exponents[0] < 0 else 1) == -second[1] * (2 if exponents[0] > 0 else 1)
        return same_size and exponents in ([-1, -1, 1, 1], [-2, 2])
    bodies = bracket_bodies(space, dict(ratio))
    if len(bodies) == 2 and exponents == [-1, 1]:
        return len(space.sum(bodies[atom].scaled((first if e > 0 else second)[1]) for atom, e in ratio)) == 1
    return False
