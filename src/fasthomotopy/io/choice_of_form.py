"""Chooses between the expanded and the nested form, by a bound on what expanding would give."""

from contextlib import suppress
from typing import Any

from .._kernels.circuit.swell import Swell
from .._limits import exceed, limits
from ..circuit.graph import OnlyExpanded
from ..work import SECOND, last_resort
from . import tree
from .evaluate import Evaluator
from .evaluate_nested import nested_values
from .tree import Node

# Input is small if it has up to so many terms when expanded, and its second derivatives so many. An answer of that size
# is more use expanded, where like terms have cancelled, than nested.
SMALL_TERMS, SMALL_DERIVATIVE_TERMS = 60, 600
# A derivative of small input is larger by about these factors.
DERIVATIVE_GROWTH, SECOND_DERIVATIVE_GROWTH = 7, 35
# A term that holds a few short denominators or roots has this many in its second derivatives, in either form.
FLAT_GROWTH = 8
# Sums of products of short sums, as over one denominator, are quickly expanded up to so many terms.
SHALLOW_LEVELS, SHALLOW_TERMS = 2, 2000
# The bound knows nothing of like terms. So even past this, an expansion gets some work, on long numbers perhaps.
HOPELESS_TERMS, HOPELESS_WORK = 1e60, SECOND // 8


def _is_cheap_to_expand(swell: Swell, differentiated: bool) -> bool:
    terms, derived = float(SMALL_TERMS), SMALL_DERIVATIVE_TERMS
    if differentiated:
        if swell.levels <= SHALLOW_LEVELS and swell.terms <= SHALLOW_TERMS:
            return True
        terms, derived = terms * DERIVATIVE_GROWTH, derived * SECOND_DERIVATIVE_GROWTH
    # Input that is written out already, with two operands or more to a term, gains nothing by staying as it is.
    terms = max(terms, swell.operands / 2, SHALLOW_TERMS * (swell.levels <= SHALLOW_LEVELS))
    return swell.terms <= terms and swell.derivative_terms <= max(derived, FLAT_GROWTH * swell.operands)


def in_cheaper_form(
    groups: list[list[Node]], evaluate: Evaluator, may_nest: bool, differentiated: bool
) -> list[list[Any]]:
    """Input that is `differentiated` already is to be integrated. A difference is no larger for that."""
    swell = Swell([node for group in groups for node in group], tree)
    is_derivative = differentiated and not evaluate.space.discrete_axes
    if may_nest and (swell.depth > limits.nesting or not _is_cheap_to_expand(swell, is_derivative)):
        with suppress(OnlyExpanded):
            return nested_values(groups, evaluate, swell)
    if swell.terms <= max(HOPELESS_TERMS, limits.terms):
        return [[evaluate(node) for node in group] for group in groups]
    with last_resort(HOPELESS_WORK):
        return [[evaluate(node) for node in group] for group in groups]
    exceed("terms")
