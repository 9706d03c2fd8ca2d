"""The solutions of a linear determining system: in general, and at special values of the parameters."""

from collections.abc import Sequence

from .._kernels.terms.poly import Poly
from ..algebra.parametric.conditions import functions_among, inner_parameters, is_parameter
from ..algebra.parametric.solved import SolvedConditions
from ..algebra.zero.independence import are_independent
from ..algebra.zero.normal_form import has_a_basis
from ..jet.powers import inverse, leading_sign, tidy
from ..jet.ring import content
from .special_values import Solution, SpecialValueSearch, null_vectors

__all__ = ["Solution", "has_parameters", "is_decisive", "solutions"]


def solutions(
    obstruction: Poly, columns: int, *, branches: bool, candidates: Poly | None = None, vital: Sequence[Poly] = ()
) -> list[Solution]:
    """The combinations of a tagged sum's expressions that vanish, normalised; the general ones first.

    `candidates` is a tagged sum too. A combination that makes it vanish at a special value is trivial there.
    Parameters are set to zero only if `vital` is given: the equations or rates, which must not degenerate.
    """
    if branches:
        found = SpecialValueSearch(obstruction, columns, candidates, vital).run()
    else:
        found = null_vectors(obstruction, columns, False)
    solved = {key: SolvedConditions(key) for key in {tuple(own.conditions) for own in found} if key}
    return [
        Solution(_normalised(where.in_free_parameters(own.coefficients)), where.conditions)
        if (where := solved.get(tuple(own.conditions)))
        else Solution(_normalised(own.coefficients), [])
        for own in found
    ]


def _normalised(entries: dict[int, Poly]) -> dict[int, Poly]:
    """The first coefficient becomes 1, unless that would put a sum in a denominator."""
    lead = entries[min(entries)]
    if len(lead) > 1:
        lead = lead.space.number(content(lead) * leading_sign(lead))
    scale = inverse(lead)
    return {column: tidy(entries[column] * scale) for column in sorted(entries)}


def has_parameters(polys: Sequence[Poly]) -> bool:
    space = polys[0].space
    return any(is_parameter(space, leaf) for leaf in space.leaves(*polys))


def is_decisive(polys: Sequence[Poly], branches: bool) -> bool:
    """Whether `solutions` is sure to miss nothing in a system made from these expressions.

    The normal form must know every identity between their functions, and no parameter may lie inside one.
    """
    space = polys[0].space
    atoms = space.all_atoms(*polys)
    if branches and inner_parameters(space, functions_among(space, atoms)):
        return False
    return are_independent(space, atoms) and has_a_basis(*polys)
