"""Shortens a result that holds fractions, radicals or trigonometric functions.

Partial fractions are canonical but often long, so the cheapest combination of other forms is kept.
That search costs several times what the result did. So a result that was not normalised is searched
only if it shows a sign of gain: a trade that saves a term, or related functions in like terms.
"""

from collections.abc import Sequence

from .._kernels.poly import Poly
from .._kernels.trades import meeting_terms, neighbours
from ..jet.powers import signed_atoms
from ..work import SECOND, Budget
from .cheap_combination import Candidate, Combiner, image_of
from .field import field_atoms, monomials, shorter_constants
from .normal_form import Normaliser
from .quick_gains import after_trades, promises_gain
from .rewritten_terms import other_forms, over_common_denominators
from .zero_test import vanishes

MOST_TERMS = 400
MOST_CANDIDATES = 2500
MOST_PASSES = 8
SHORTENING_WORK = SECOND
SHORTENING_EFFORT = 60


def shortened(parts: list[Poly], target: Poly, normaliser: Normaliser, earlier: Sequence[Poly] = ()) -> list[Poly]:
    """`parts` is F by axis, then the remainder, of the target. `earlier` sums candidates worth keeping, by axis."""
    # The parts are right after every pass, so running out of work costs only length.
    with Budget(SHORTENING_WORK):
        parts = list(map(after_trades, parts))
        tried: set[Candidate] | None = None
        for _ in range(MOST_PASSES):
            if not 0 < sum(map(len, parts)) <= MOST_TERMS:
                break
            forms = [other_forms(part) if part else part for part in parts]
            new = {(axis, m) for axis, form in enumerate(forms) for m, _ in form.items()}
            if tried is not None and new <= tried:
                break
            tried = new.union(tried or ())
            better = _cheapest(parts, target, normaliser, [forms, earlier])
            if better is None:
                break
            parts = better
        parts = list(map(_with_short_coefficients, parts))
    return parts


def _cheapest(
    parts: list[Poly], target: Poly, normaliser: Normaliser, offers: list[Sequence[Poly]]
) -> list[Poly] | None:
    """Among the offers and the neighbours of the terms in use, for as long as that gains. None if it never does."""
    offered = [terms for group in offers for terms in group]
    axes = target.space.dimensions
    has_flux = any(any(group[:axes]) for group in (parts, *offers))
    combiner = Combiner(normaliser, signed_atoms(target, *parts, *offered), differentiated=has_flux)
    relations = list(map(combiner.at_random, combiner.normal.relations))
    # The target as it was given may be far longer.
    target = target.space.sum(image_of(axis, part) for axis, part in enumerate(parts))
    pool = combiner.pool(combiner.rules(target))
    current = list(map(combiner.at_random, parts))
    for axis, part in enumerate(current):
        pool.offer(axis, part)
    pool.admit(0)
    if not pool.solve():
        return None
    first = cost = pool.cost
    gained = sum(map(len, pool.solution())) < sum(map(len, current))
    for group in offers:
        for axis, terms in enumerate(group):
            pool.offer(axis, combiner.at_random(terms))
    for turn in range(MOST_PASSES):
        before = len(pool)
        for axis, part in enumerate(current):
            near = part
            for _ in range(2):
                if near and len(pool) < MOST_CANDIDATES:
                    near = neighbours(near, part, relations).sample(MOST_CANDIDATES - len(pool))
                    pool.offer(axis, near)
        if turn and len(pool) == before:
            break
        pool.prefer_solution()
        pool.admit(1)
        if not pool.solve(SHORTENING_EFFORT) or pool.cost > cost:
            break
        current = pool.solution()
        if pool.cost == cost:
            break
        cost = pool.cost
    return combiner.exact(current, target) if gained or cost < first else None


def _with_short_coefficients(f: Poly) -> Poly:
    """To a pool, (1 + a)*u is one term. Here it counts as two."""
    while len(monomials(f)) < len(f) <= MOST_TERMS:
        forms = (f - chosen + fraction for chosen, fraction in over_common_denominators(f))
        shorter = next((form for form in forms if len(form) < len(f)), None)
        if shorter is None:
            break
        f = shorter
    return f


def simplified(f: Poly) -> Poly:
    """f itself, or a shorter form of it; 0 if it vanishes."""
    if not f.space.compounds_in(f):
        return f
    return f.space.number(0) if vanishes(f) else _searched(after_trades(shorter_constants(f)))


def trimmed(f: Poly) -> Poly:
    """As `simplified`, but the search is made only on a sign of gain."""
    if not f.space.compounds_in(f):
        return f
    f = after_trades(shorter_constants(f))
    if vanishes(f):
        return f.space.number(0)
    return _searched(f) if promises_gain(f) else f


def _searched(f: Poly) -> Poly:
    """Only the terms that a relation can bring together take part."""
    space = f.space
    normaliser = Normaliser(space)
    if len(f) > 1:
        with Budget(SHORTENING_WORK):
            relations = normaliser.rewriting(signed_atoms(f)).relations
            related = {atom for atom, _ in signed_atoms(*relations)} | field_atoms(f)
            crowded = space.sum(meeting_terms(f, related)) if relations else space.number(0)
            if 0 < len(crowded) <= MOST_TERMS:
                start = min(crowded, normaliser(crowded), key=len)
                shorter = shortened([*[space.number(0)] * space.dimensions, start], crowded, normaliser)[-1]
                return min(f, f - crowded + shorter, key=len)
    return f
