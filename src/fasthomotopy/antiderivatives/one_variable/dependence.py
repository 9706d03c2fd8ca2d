"""How an expression depends on one leaf."""

from collections.abc import Collection

from ..._kernels.terms.poly import Poly
from ..._kernels.terms.reshape import collect
from ...jet.atoms import Bracket, Monomial
from ...jet.powers import one_fraction, tidy

# Dividing x**n + 1 by x + 1 gives n terms, so sums with higher powers stay as they are.
HIGHEST_JOINED_POWER = 1000


def highest_power(f: Poly) -> int:
    return max((highest - lowest for lowest, highest in f.exponent_ranges().values()), default=0)


def atoms_with(f: Poly, leaves: Collection[int]) -> list[int]:
    """The factors of f's terms that hold any of the leaves."""
    return [atom for atom in f.exponent_ranges() if not f.space.leaves_of(atom).isdisjoint(leaves)]


def functions_of(f: Poly, leaf: int) -> set[int]:
    """The atoms that keep f from being rational in the leaf, in its denominators too."""
    found = set()
    for number in atoms_with(f, [leaf]):
        if isinstance(atom := f.space.describe(number), Bracket):
            found |= functions_of(atom.body, leaf)
        elif number != leaf:
            found.add(number)
    return found


def by_power(f: Poly, atom: int) -> dict[int, Poly]:
    """The coefficient of each power of an atom."""
    return {monomial[0][1] if monomial else 0: part for monomial, part in collect(f, [atom]).items()}


def polynomial_in(f: Poly, leaf: int) -> dict[int, Poly] | None:
    """The coefficients, unless the leaf is also in a denominator or a function."""
    if atoms_with(f, [leaf]) not in ([], [leaf]):
        return None
    powers = by_power(f, leaf)
    return powers if min(powers, default=0) >= 0 else None


def sharing_denominators(f: Poly, brackets: Collection[int]) -> list[Poly]:
    """f as a sum of groups, of which no two have one of these brackets in common."""
    space = f.space
    groups: list[tuple[set[int], Poly]] = []
    for monomial, part in collect(f, brackets).items():
        atoms, terms = {atom for atom, _ in monomial}, [part * space.term(monomial)]
        for group in [group for group in groups if not group[0].isdisjoint(atoms)]:
            groups.remove(group)
            atoms |= group[0]
            terms.append(group[1])
        groups.append((atoms, space.sum(terms)))
    return [terms for _, terms in groups]


def cancelled(f: Poly) -> Poly:
    """f with the terms that share a denominator brought over it, where that cancels a factor or is no longer."""
    space = f.space
    brackets = list(filter(space.is_bracket, space.compounds_in(f)))
    if not brackets or len(f) < 2:
        return f
    below = set(space.all_atoms(*map(space.atom, brackets)))
    pieces = []
    for cofactor, part in collect(f, f.exponent_ranges().keys() - below).items():
        for group in sharing_denominators(part, brackets):
            worth_it = len(group) > 1 and highest_power(group) <= HIGHEST_JOINED_POWER
            joined = tidy(one_fraction(group)) if worth_it else group
            better = len(joined) <= len(group) or space.leaves(joined) < space.leaves(group)
            pieces.append((joined if better else group) * space.term(cofactor))
    return tidy(space.sum(pieces))


def independent_parts(f: Poly, leaf: int) -> dict[Monomial, Poly]:
    """The coefficients of those factors that have nothing in common with f's functions of the leaf."""
    space = f.space
    entangled = {leaf}.union(*map(space.leaves_of, atoms_with(f, [leaf])))
    outside = [atom for atom in f.exponent_ranges() if (own := space.leaves_of(atom)) and own.isdisjoint(entangled)]
    return collect(f, outside)
