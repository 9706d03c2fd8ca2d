"""Closed forms of one-variable integrals: by the rules, and else by a short search. SymPy is not used."""

from collections import defaultdict

from ..._kernels.terms.poly import Poly
from ..._kernels.terms.reshape import collect
from ...algebra.zero.zero_test import vanishes
from ...jet.differentiate import partial
from ...work import SECOND, Budget
from ..ansatz import searched
from .dependence import HIGHEST_JOINED_POWER, atoms_with, functions_of, highest_power, independent_parts
from .line import on_a_line
from .rules import by_rules

# A change of variable can turn a few terms into a rational function of enormous degree.
CLOSED_FORM_WORK, CLOSED_FORM_WORK_PER_TERM = SECOND, SECOND // 1000
# A rational integral is sure to succeed, so it is given up only when its answer would be of no use.
RATIONAL_WORK = 15 * SECOND


def antiderivative(f: Poly, leaf: int) -> Poly | None:
    """F with ∂F/∂leaf = f, checked, or None. The leaf is a jet, a variable, a parameter or a temporary."""
    found, rest = closed_part(f, leaf)
    return None if rest or not vanishes(partial(found, leaf) - f) else found


def closed_part(f: Poly, leaf: int) -> tuple[Poly, Poly]:
    """The integral of the terms that have a closed form, and the other terms. The caller checks the result."""
    space = f.space
    work = CLOSED_FORM_WORK if functions_of(f, leaf) else RATIONAL_WORK
    with Budget(work + CLOSED_FORM_WORK_PER_TERM * len(f)):
        if (whole := by_rules(f, leaf)) is not None:
            return whole, space.number(0)
        found, rest = [], []
        for cofactor, part in independent_parts(f, leaf).items():
            integral, left = _in_pieces(part, leaf)
            found.append(integral * space.term(cofactor))
            rest.append(left * space.term(cofactor))
        return space.sum(found), space.sum(rest)
    return space.number(0), f


def by_functions(f: Poly, leaf: int) -> list[Poly]:
    """f as a sum of groups of terms with the same functions of the leaf."""
    space = f.space
    groups: dict[frozenset[int], list[Poly]] = defaultdict(list)
    for core, part in collect(f, atoms_with(f, [leaf])).items():
        groups[frozenset(functions_of(space.term(core), leaf))].append(part * space.term(core))
    return sorted(map(space.sum, groups.values()), key=hash)


def _in_pieces(f: Poly, leaf: int) -> tuple[Poly, Poly]:
    space = f.space
    zero = space.number(0)
    if (whole := by_rules(f, leaf)) is not None:
        return whole, zero
    groups = by_functions(f, leaf)
    integrals = [by_rules(group, leaf) for group in groups] if len(groups) > 1 else [None]
    found = space.sum(filter(None, integrals))
    failed = [group for group, integral in zip(groups, integrals, strict=True) if integral is None]
    # The terms of one product's derivative have different functions, so the whole comes first.
    if (whole := _by_search(f, leaf)) is not None:
        return whole, zero
    if 1 < len(failed) < len(groups) and (whole := _by_search(space.sum(failed), leaf)) is not None:
        return found + whole, zero
    rest = zero
    for group in failed:
        integral = _by_search(group, leaf) if len(groups) > 1 else None
        found, rest = (found, rest + group) if integral is None else (found + integral, rest)
    return found, rest


def _by_search(f: Poly, leaf: int) -> Poly | None:
    if highest_power(f) > HIGHEST_JOINED_POWER:
        return None
    plain, back = on_a_line(f, leaf)
    found = searched(plain)
    return None if found is None else back(found)
