"""The shortest form of an operator, in which only the zero operator has no terms.

The tails are a sum of tensor products over the constants, so they cancel only if the vectors on one side are dependent.
"""

from collections.abc import Sequence

from ..algebra.linear.system import side_by_side, tagged_sum
from ..algebra.simplify.shorten import simplified, trimmed
from ..algebra.zero.zero_test import is_zero
from ..jet.powers import inverse, leading_sign, product
from ..linear_pde.elementary import constant_factor
from ..search.null_spaces import solutions
from .matrix import Matrix, Tail, times


def _independent_rights(tails: Sequence[Tail]) -> list[Tail]:
    """The same sum. Long vectors are written in the shorter ones."""
    kept = sorted((tail for tail in tails if all(map(any, tail))), key=lambda tail: -sum(map(len, tail[1])))
    if len(kept) < 2:
        return kept
    lefts, rights = dict(enumerate(left for left, _ in kept)), [right for _, right in kept]
    tag = rights[0][0].space.tag()
    tagged = side_by_side([tagged_sum(entries, tag) for entries in zip(*rights, strict=True)])
    for relation in solutions(tagged, len(kept), branches=False):
        (first, pivot), *others = relation.coefficients.items()
        left = times(lefts.pop(first), -inverse(pivot))
        for column, share in others:
            lefts[column] = [a + b for a, b in zip(lefts[column], times(left, share), strict=True)]
    return [(list(map(trimmed, left)), rights[column]) for column, left in lefts.items()]


def _mirrored(tails: Sequence[Tail]) -> list[Tail]:
    return [(right, left) for left, right in tails]


def normalised(operator: Matrix) -> Matrix:
    """With the fewest tails, their constant factors on the left."""
    short = operator.mapped(trimmed)
    tails = _mirrored(_independent_rights(_mirrored(_independent_rights(short.tails))))
    scaled = []
    for left, right in tails:
        if any(right):
            factor = constant_factor(right).scaled(leading_sign(next(filter(None, right))))
            scaled.append((times(left, factor), [trimmed(product(f, inverse(factor))) for f in right]))
    scaled.sort(key=lambda tail: sum(map(len, tail[1])))
    return Matrix(operator.space, short.local, scaled)


def shortest(operator: Matrix) -> Matrix:
    """For an answer."""
    return normalised(operator).mapped(simplified)


def is_null(operator: Matrix) -> bool:
    """True is a proof. Raises UnsupportedError if a coefficient cannot be told from zero."""
    if not all(map(is_zero, operator.coefficients())):
        return False
    tails = normalised(operator).tails
    return all(all(map(is_zero, left)) or all(map(is_zero, right)) for left, right in tails)
