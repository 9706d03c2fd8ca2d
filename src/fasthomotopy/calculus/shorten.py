"""Shortens a result that holds fractions, radicals or trigonometric functions.

Partial fractions are canonical but often long, so the cheapest combination of other forms is kept.
"""

from collections.abc import Iterable

from .._kernels.poly import Poly
from .combine import Candidate, combine, cost, support
from .field import shorter_constants
from .normal_form import Normaliser
from .other_forms import other_forms
from .zero import is_zero

MOST_TERMS = 400
MOST_CANDIDATES = 2500
MOST_PASSES = 8


def shortened(parts: list[Poly], target: Poly, normaliser: Normaliser, earlier: Iterable[Candidate] = ()) -> list[Poly]:
    """`parts` is F by axis, then the remainder, of the target. `earlier` are candidates worth keeping."""
    space = target.space
    for _ in range(MOST_PASSES):
        current = support(parts)
        if not 0 < len(current) <= MOST_TERMS:
            break
        pool = dict.fromkeys(current, 0)
        others = [*other_forms(parts, normaliser), *earlier]
        for candidate in others:
            if len(pool) < MOST_CANDIDATES:
                pool.setdefault(candidate, 1)
        better = combine(target, pool, normaliser).parts if len(pool) > len(current) else None
        if better is None or sum(cost(space, c) for c in support(better)) >= sum(cost(space, c) for c in current):
            break
        parts = better
    return parts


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
