"""The conserved densities among terms whose rates hold fractions.

Partial fractions of so many denominators are dear, and miss a zero if they are given up or a denominator holds a
parameter. So the terms are screened at random points modulo a prime, and each law is then solved for by itself.
"""

from collections.abc import Iterator, Sequence

from ..._kernels.linear.samples import Relations
from ..._kernels.terms.poly import Poly
from ...algebra.linear.system import tagged_sum, untagged
from ...algebra.modular.points import Points, field_for
from ...jet.powers import cleared
from ...jet.substitute import substitute
from ...search.columns import SPARE_POINTS
from ...search.null_spaces import solutions
from ...search.screen import WORK_PER_MONOMIAL
from ...search.stages import left_out
from ...systems.evolution import Evolution
from ...work import spend
from ..densities import obstruction


def _relations(evolution: Evolution, tagged: Poly, count: int) -> Iterator[dict[int, int]]:
    """The combinations that are divergences modulo a prime. Each ends with an expression that no other holds."""
    space = evolution.space
    # Time is a constant of this space, and a source is a variable that does not occur.
    moving = {evolution.clock: space.atom(space.jet_atom(evolution.sources[0], {}))}
    entries = [substitute(f, moving) for f in evolution.euler(tagged) if f] or [space.number(0)]
    columns = [untagged(f, space.tag(), count) for f in entries]
    points = Points.suiting(field_for(entries), space, space.all_atoms(*entries), count + SPARE_POINTS)
    relations = Relations(count + SPARE_POINTS)
    for own in zip(*columns, strict=True):
        spend(sum(map(len, own)) * (WORK_PER_MONOMIAL // 3 + count // 8))
        column = points.combination([(1, [points(f), points.noise(i)]) for i, f in enumerate(own) if f])
        if relation := relations.add(column):
            yield relation


def independent(evolution: Evolution, terms: Sequence[Poly]) -> list[int]:
    """The positions of those that no earlier ones span, modulo divergences."""
    spanned = set(map(max, _relations(evolution, tagged_sum(terms, evolution.space.tag()), len(terms))))
    return [j for j in range(len(terms)) if j not in spanned]


def screened_densities(evolution: Evolution, terms: Sequence[Poly]) -> Iterator[Poly]:
    """The terms come simplest first, and so do the densities."""
    tag, terms = evolution.space.tag(), [terms[j] for j in independent(evolution, terms)]
    for relation in _relations(evolution, evolution.time_derivative(tagged_sum(terms, tag)), len(terms)):
        tagged = tagged_sum([terms[j] for j in sorted(relation, reverse=True)], tag)
        conditions = obstruction(evolution, evolution.time_derivative(tagged))
        found = solutions(conditions, len(relation), branches=False)
        found = found or solutions(cleared(conditions)[0], len(relation), branches=False)
        if not found:
            left_out("left out: a density that was seen modulo a prime, and could not be confirmed")
        yield from (solution.combination(tagged) for solution in found[:1])
