"""Shortens a result that holds fractions, radicals or trigonometric functions.

Partial fractions are canonical but often long. Trades of single terms (quick_gains.py) find most of what
can be gained, for next to nothing. The search here finds the cheapest combination of many other forms,
curls included, but costs more than the result did. So `trimmed` makes it only on a sign of gain.
"""

from collections.abc import Sequence
from contextlib import suppress

from ..._kernels.calculus.pool import Pool
from ..._kernels.relations.trades import neighbours
from ..._kernels.terms.poly import Poly
from ..._kernels.terms.reshape import meeting_terms
from ...errors import LimitError
from ...jet.rules import signed_atoms
from ...work import SECOND, Budget
from ..linear.field import field_atoms, monomials, shorter_constants
from ..zero.normal_form import Normaliser
from ..zero.zero_test import vanishes
from .cheap_combination import Candidate, Combiner, image_of, support
from .rewritten_terms import other_forms, over_common_denominators
from .term_savings import after_trades, is_plainly_nonzero, promises_gain

# Past this many terms the search takes seconds, and gains a few per cent.
MOST_TERMS = 400
# More candidates than this are far from the terms in use, and slow every exchange.
SHORTENING_CANDIDATES = 2500
# Each pass must gain, and few results gain more than twice.
SHORTENING_PASSES = 8
SHORTENING_WORK, SHORTENING_WORK_PER_TERM = SECOND // 10, SECOND // 400
# The work spent on exchanges in one pass, for each entry of the matrix. More found nothing shorter.
SHORTENING_EFFORT = 60


def shortened(parts: list[Poly], given: Poly, normaliser: Normaliser, earlier: Sequence[Poly] = ()) -> list[Poly]:
    """`parts` is F by axis, then a remainder. The result may use the atoms of `given`, and the `earlier` candidates."""
    # The parts are right after every pass, so running out of work costs only length.
    with _budget(sum(map(len, parts))), suppress(LimitError):
        parts = list(map(after_trades, parts))
        tried: set[Candidate] = set()
        for turn in range(SHORTENING_PASSES):
            if not 0 < sum(map(len, parts)) <= MOST_TERMS:
                break
            forms = list(map(other_forms, parts))
            new = set(support(forms)) - tried
            better = _cheapest(parts, given, normaliser, [forms, earlier]) if new or not turn else None
            if better is None or not vanishes(_value([a - b for a, b in zip(better, parts, strict=True)])):
                break
            parts, tried = better, tried | new
        parts = list(map(_with_short_coefficients, parts))
    return parts


def _budget(terms: int) -> Budget:
    """In proportion to what can be gained."""
    return Budget(SHORTENING_WORK + SHORTENING_WORK_PER_TERM * min(terms, MOST_TERMS))


def _value(parts: list[Poly]) -> Poly:
    return parts[0].space.sum(image_of(axis, part) for axis, part in enumerate(parts))


def _cheapest(
    parts: list[Poly], given: Poly, normaliser: Normaliser, offers: list[Sequence[Poly]]
) -> list[Poly] | None:
    """Among the offers and the neighbours of the terms in use, for as long as that gains. None if it never does."""
    target, groups = _value(parts), [parts, *offers]
    powers = signed_atoms(given, *(terms for group in groups for terms in group))
    has_flux = any(any(group[: given.space.dimensions]) for group in groups)
    combiner = Combiner(normaliser, powers, differentiated=has_flux)
    pool = combiner.pool(combiner.rules(target))
    current = list(map(combiner.at_random, parts))
    for axis, part in enumerate(current):
        pool.offer(axis, part)
    pool.admit()
    if not pool.solve():
        return None
    gained = sum(map(len, pool.solution())) < sum(map(len, current))
    for group in offers:
        for axis, terms in enumerate(group):
            pool.offer(axis, combiner.at_random(terms))
    relations = list(map(combiner.at_random, combiner.normal.relations))
    for turn in range(SHORTENING_PASSES):
        cost = pool.cost
        if not _offer_neighbours(pool, current, relations) and turn:
            break
        pool.prefer_solution()
        pool.admit(1)
        if not pool.solve(SHORTENING_EFFORT) or pool.cost > cost:
            break
        current = pool.solution()
        if pool.cost == cost:
            break
        gained = True
    return combiner.exact(current, target) if gained else None


def _offer_neighbours(pool: Pool, parts: list[Poly], relations: list[Poly]) -> bool:
    """The terms up to two kinds of trade away. False if none is new."""
    before = len(pool)
    for axis, part in enumerate(parts):
        near = part
        for _ in range(2):
            if near and len(pool) < SHORTENING_CANDIDATES:
                near = neighbours(near, part, relations).sample(SHORTENING_CANDIDATES - len(pool))
                pool.offer(axis, near)
    return len(pool) > before


def _with_short_coefficients(f: Poly) -> Poly:
    """To a pool, (1 + a)*u is one term. Here it counts as two."""
    while len(monomials(f)) < len(f) <= MOST_TERMS:
        forms = (f - chosen + fraction for chosen, fraction in over_common_denominators(f))
        shorter = next((form for form in forms if len(form) < len(f)), None)
        if shorter is None:
            break
        f = shorter
    return f


def simplified(f: Poly, *, thorough: bool = True) -> Poly:
    """f itself, or a shorter form of it; 0 if it vanishes."""
    if not f.space.compounds_in(f):
        return f
    f = after_trades(shorter_constants(f))
    if not is_plainly_nonzero(f) and vanishes(f):
        return f.space.number(0)
    return _searched(f) if thorough or promises_gain(f) else f


def trimmed(f: Poly) -> Poly:
    """As `simplified`, but the search is made only on a sign of gain."""
    return simplified(f, thorough=False)


def _searched(f: Poly) -> Poly:
    """Only the terms that a relation can bring together take part."""
    space = f.space
    normaliser = Normaliser(space)
    if len(f) > 1:
        with _budget(len(f)), suppress(LimitError):
            relations = normaliser.rewriting(signed_atoms(f)).relations
            related = {atom for atom, _ in signed_atoms(*relations)} | field_atoms(f)
            crowded = space.sum(meeting_terms(f, related)) if relations else space.number(0)
            if 0 < len(crowded) <= MOST_TERMS:
                start = min(crowded, normaliser(crowded), key=len)
                shorter = shortened([*[space.number(0)] * space.dimensions, start], crowded, normaliser)[-1]
                return min(f, f - crowded + shorter, key=len)
    return f
