"""Shortens a result that holds fractions, radicals or trigonometric functions.

Partial fractions are canonical but often long. Other ways to write the same terms are offered as
candidates, and the cheapest combination is kept.
"""

from collections.abc import Iterator, Mapping
from itertools import combinations, permutations

from .._kernels.poly import Poly
from .._kernels.reshape import collect
from ..jet.atoms import Monomial, times
from ..jet.powers import one_fraction, root_of, tidy
from ..jet.space import Space
from .combine import Candidate, Price, combine, support
from .field import cancel_constants, coefficients, combination, monomials
from .normal_form import Normaliser
from .zero import is_zero

MOST_TERMS = 400
MOST_CANDIDATES = 2500
MOST_PASSES = 8
REMAINDER_COST = 40


def shortened(
    parts: list[Poly], target: Poly, normaliser: Normaliser, earlier: Mapping[Candidate, Price] | None = None
) -> list[Poly]:
    """`parts` is F by axis, then the remainder, of the target. `earlier` are candidates worth keeping."""
    space = target.space

    def cost(candidate: Candidate) -> int:
        return REMAINDER_COST if candidate[0] == space.dimensions else (earlier or {}).get(candidate, Price()).cost

    for _ in range(MOST_PASSES):
        current = support(parts)
        if not 1 < len(current) <= MOST_TERMS:
            break
        pool = {candidate: Price(0, cost(candidate)) for candidate in current}
        others = [*_other_forms(parts, normaliser), *(earlier or ())]
        for candidate in others:
            if len(pool) < MOST_CANDIDATES:
                pool.setdefault(candidate, Price(1, cost(candidate)))
        better = combine(target, pool, normaliser).parts if len(pool) > len(current) else None
        if better is None or sum(map(cost, support(better))) >= sum(map(cost, current)):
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
    f = cancel_constants(f, if_shorter=True)
    if len(f) > MOST_TERMS:
        return f
    normaliser = Normaliser(space)
    normal = normaliser(f)
    if not normaliser.relations:
        return f
    zeros = [space.number(0)] * space.dimensions
    return min(f, shortened([*zeros, min(f, normal, key=len)], normal, normaliser)[-1], key=len)


def _other_forms(parts: list[Poly], normaliser: Normaliser) -> Iterator[Candidate]:
    space = parts[0].space
    relations = [sorted(monomials(relation), key=space.term_key) for relation in sorted(normaliser.relations, key=hash)]
    related = {atom for relation in relations for monomial in relation for atom, _ in monomial}
    moves = [(old, times(new, old, -1)) for relation in relations for old, new in permutations(relation[:12], 2) if old]
    for axis, part in enumerate(parts):
        free = [atom for atom in part.exponent_ranges() if atom not in related and space.varies(atom)]
        for cofactor, group in sorted(collect(part, free).items(), key=lambda item: space.term_key(item[0])):
            yield from ((axis, times(cofactor, monomial)) for monomial in _over_common_denominators(group))
    reached = sorted(support(parts), key=lambda candidate: (candidate[0], space.term_key(candidate[1])))
    seen = set(reached)
    for _ in range(2):
        reached = [(axis, new) for axis, monomial in reached for new in _moved(space, monomial, moves)]
        reached = [candidate for candidate in dict.fromkeys(reached) if candidate not in seen][:MOST_CANDIDATES // 4]
        seen.update(reached)
        yield from reached


def _moved(space: Space, monomial: Monomial, moves: list[tuple[Monomial, Monomial]]) -> Iterator[Monomial]:
    """Trades one term of a relation for another, as often as it goes."""
    for old, ratio in moves:
        current = monomial
        for _ in range(12):
            present = dict(current)
            if not all(0 < needed <= present.get(a, 0) or present.get(a, 0) <= needed < 0 for a, needed in old):
                break
            current = times(current, ratio)
            if all((root := root_of(space, atom)) is None or 0 < e < root[0] for atom, e in current):
                yield current


def _over_common_denominators(group: Poly) -> Iterator[Monomial]:
    """The terms that sums of the fractions have over one denominator, where those are few."""
    space = group.space
    terms = coefficients(group)
    below = {monomial: frozenset(atom for atom, e in monomial if e < 0) for monomial in terms}
    patterns = sorted({atoms for atoms in below.values() if atoms}, key=lambda atoms: sorted(map(space.key, atoms)))
    unions = [*patterns, *(a | b for a, b in combinations(patterns[:8], 2)), frozenset().union(*patterns)]
    for atoms in dict.fromkeys(unions):
        for least in (0, 1):
            chosen = [(m, c) for m, c in terms.items() if below[m] <= atoms and len(below[m]) >= least]
            if len(chosen) > 1 and any(map(space.is_bracket, atoms)):
                fraction = monomials(tidy(one_fraction(combination(space, chosen))))
                if len(fraction) <= 2 * len(chosen):
                    yield from sorted(fraction, key=space.term_key)
