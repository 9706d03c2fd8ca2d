"""Shortens a result that holds fractions, radicals or trigonometric functions.

Partial fractions are canonical but often long, so the cheapest combination of other forms is kept.
"""

from collections.abc import Iterable

from .._kernels.poly import Poly
from ..work import SECOND, Budget
from .cheap_combination import Candidate, combine, cost, support
from .field import monomials, shorter_constants
from .normal_form import Normaliser
from .rewritten_terms import other_forms, over_common_denominators
from .zero_test import is_zero

MOST_TERMS = 400
MOST_CANDIDATES = 2500
MOST_PASSES = 8


def shortened(parts: list[Poly], target: Poly, normaliser: Normaliser, earlier: Iterable[Candidate] = ()) -> list[Poly]:
    """`parts` is F by axis, then the remainder, of the target. `earlier` are candidates worth keeping."""
    space = target.space
    # The parts are right after every pass, so running out of time costs only length.
    with Budget(5 * SECOND):
        for _ in range(MOST_PASSES):
            current = support(parts)
            if not 0 < len(current) <= MOST_TERMS:
                break
            pool = dict.fromkeys(current, 0)
            others = [*other_forms(parts, normaliser), *earlier]
            for candidate in others:
                if len(pool) < MOST_CANDIDATES:
                    pool.setdefault(candidate, 1)
            better = combine(target, pool, normaliser).parts if len(pool) > 1 else None
            if better is None or sum(cost(space, c) for c in support(better)) >= sum(cost(space, c) for c in current):
                break
            parts = better
        parts = [_with_short_coefficients(part, normaliser) for part in parts]
    return parts


def _with_short_coefficients(f: Poly, normaliser: Normaliser) -> Poly:
    """To `combine`, (1 + a)*u is one term. Here it counts as two."""
    while len(monomials(f)) < len(f) <= MOST_TERMS:
        forms = (f - chosen + fraction for chosen, fraction in over_common_denominators(f, normaliser))
        shorter = next((form for form in forms if len(form) < len(f)), None)
        if shorter is None:
            break
        f = shorter
    return f


def simplified(f: Poly) -> Poly:
    """f itself, or a shorter form of it; 0 if it vanishes."""
    space = f.space
    if not space.compounds_in(f):
        return f
    if is_zero(f):
        return space.number(0)
    f = shorter_constants(f)
    if len(f) > MOST_TERMS:
        return f
    normaliser = Normaliser(space)
    normal = normaliser(f)
    if not normaliser.relations:
        return f
    zeros = [space.number(0)] * space.dimensions
    return min(f, shortened([*zeros, min(f, normal, key=len)], normal, normaliser)[-1], key=len)
