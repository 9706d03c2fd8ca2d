"""The values of parameters in exponents at which different terms of an expression become alike.

u**p * u_x and u**2 * u_x are independent for general p, and so give two equations; at p = 2 they give
one. Each term is read as a product of bases to exponents that are linear in the parameters, and each
pair of terms is asked when all their exponents agree.
"""

from collections import defaultdict
from collections.abc import Iterator, Sequence
from fractions import Fraction
from itertools import combinations
from typing import Any

from ..._kernels.terms.poly import Poly
from ..._kernels.terms.reshape import collect
from ...jet.atoms import Bracket, Call, Monomial, Power, Symbol, as_atom, as_number
from ...jet.powers import leading_sign
from ...jet.ring import content
from ...jet.space import Space
from ...work import spend
from ..linear.field import is_constant
from .conditions import at_conditions as at_conditions

# A base, with its exponent. The base of exp(k*z) is written as z, under the name "exp".
Factors = dict[tuple[str, Poly], Poly]
# A whole power of a sum is multiplied out, so its exponent cannot be read off: these are tried.
SUM_EXPONENT_SHIFTS = range(-3, 4)
# Comparing two terms, in Python.
WORK_PER_COMPARISON = 200


def _atom_factors(space: Space, number: int) -> Factors:
    one = space.number(1)
    match space.describe(number):
        case Power(base, exponent) if not any(map(space.varies, exponent.exponent_ranges())):
            if len(base) > 1:
                return {("sum", base): exponent}
            return {key: own * exponent for key, own in _factors(space, base.items()[0][0]).items()}
        case Call("exp", (argument,)):
            pieces = collect(argument, [atom for atom in argument.exponent_ranges() if not is_constant(space, atom)])
            return {("exp", space.term(monomial)): rate for monomial, rate in pieces.items()}
        case Call("Abs", (argument,)) if (inner := as_atom(argument)) is not None:
            return _atom_factors(space, inner)
        case Call("sign", _):
            return {}
        case Bracket(body):
            return {("sum", body): one}
    return {("atom", space.atom(number)): one}


def _factors(space: Space, monomial: Monomial) -> Factors:
    found: Factors = defaultdict(lambda: space.number(0))
    for atom, count in monomial:
        for key, exponent in _atom_factors(space, atom).items():
            found[key] += exponent.scaled(count)
    return found


def _is_linear_relation(f: Poly) -> bool:
    """Whether f = 0 can be solved for a parameter, without making one zero."""
    atoms = [as_atom(f.space.term(monomial)) for monomial, _ in f.items() if monomial]
    return len(f) > 1 and all(atom is not None and isinstance(f.space.describe(atom), Symbol) for atom in atoms)


def primitive(f: Poly) -> Poly:
    """With coprime integer coefficients, and the first one positive."""
    return f.scaled(leading_sign(f) / Fraction(content(f)))


def _meetings(keys: list[tuple[str, Poly]], first: tuple[Poly, ...], second: tuple[Poly, ...]) -> Iterator[list[Poly]]:
    gaps = [(kind, gap) for (kind, _), a, b in zip(keys, first, second, strict=True) if (gap := a - b)]
    if len(gaps) == 1 and gaps[0][0] == "sum":
        yield from ([gaps[0][1] + gaps[0][1].space.number(shift)] for shift in SUM_EXPONENT_SHIFTS)
    elif gaps:
        yield [gap for _, gap in gaps]


def meeting_conditions(space: Space, monomials: Sequence[Monomial], first: Monomial | None = None) -> list[Poly]:
    """Wherever some monomials cease to be independent, one of these vanishes. With `first`, only for that monomial."""
    atoms = {atom for monomial in monomials for atom, _ in monomial if space.is_compound(atom)}
    symbolic = {key for atom in atoms for key, e in _atom_factors(space, atom).items() if space.leaves(e)}
    if not symbolic:
        return []
    # A whole power of a sum is multiplied out, so it can make up for any difference in the sum's own atoms.
    in_sums = {("atom", space.atom(a)) for kind, base in symbolic if kind == "sum" for a in base.exponent_ranges()}
    factors = {monomial: _factors(space, monomial) for monomial in monomials}
    reach = max(sum(abs(e) for a, e in monomial if ("atom", space.atom(a)) in in_sums) for monomial in monomials)
    groups: dict[frozenset[Any], list[Monomial]] = defaultdict(list)
    for monomial, own in factors.items():
        groups[frozenset(item for item in own.items() if item[0] not in symbolic | in_sums)].append(monomial)
    found: dict[Poly, None] = {}
    for pair in (pair for group in groups.values() for pair in combinations(group, 2) if first in (None, *pair)):
        spend(WORK_PER_COMPARISON)
        gaps = [(key, gap) for key in symbolic if (gap := factors[pair[0]][key] - factors[pair[1]][key])]
        if options := [
            (key[0] == "sum", len(gap), hash(primitive(gap)), gap) for key, gap in gaps if space.leaves(gap)
        ]:
            is_sum, _, _, gap = min(options, key=lambda option: option[:3])
            if in_sums or len(options) == len(gaps):
                shifts = range(-reach, reach + 1) if is_sum or in_sums else [0]
                found |= {gap + space.number(shift): None for shift in shifts}
    return list(found)


def special_exponents(f: Poly) -> list[list[Poly]]:
    """Sets of linear conditions on the parameters, under each of which some terms of f meet."""
    space = f.space
    atoms = [atom for atom in f.exponent_ranges() if atom != space.tag() and not is_constant(space, atom)]
    of_atoms = {atom: _atom_factors(space, atom) for atom in sorted(atoms, key=space.key)}
    symbolic = {key: None for own in of_atoms.values() for key, power in own.items() if as_number(power) is None}
    if not symbolic:
        return []
    keys = list(symbolic)
    in_sums = {atom for kind, base in keys if kind == "sum" for atom in base.exponent_ranges()}
    involved = {atom for atom, own in of_atoms.items() if not own or not symbolic.keys().isdisjoint(own)} | in_sums
    groups = collect(f, set(atoms) - involved).values()
    found: dict[frozenset[Poly], list[Poly]] = {}
    compared: set[frozenset[tuple[Poly, ...]]] = set()
    for group in {frozenset(collect(part, involved)) for part in groups}:
        exponents = {tuple(own[key] for key in keys) for own in (_factors(space, monomial) for monomial in group)}
        for pair in filter(lambda pair: frozenset(pair) not in compared, combinations(exponents, 2)):
            spend(WORK_PER_COMPARISON)
            compared.add(frozenset(pair))
            for gaps in _meetings(keys, *pair):
                if all(map(_is_linear_relation, gaps)):
                    conditions = sorted(set(map(primitive, gaps)), key=hash)
                    found[frozenset(conditions)] = conditions
    return sorted(found.values(), key=lambda conditions: list(map(hash, conditions)))
