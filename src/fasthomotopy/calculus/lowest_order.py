"""A remainder of low order and few terms, for an expression that is neither polynomial nor exact.

The jets of each order are lowered as long as all of them go. At the first order where some stay,
lowering may only lengthen the remainder, so its steps are then candidates for a sparse linear system.
"""

from .._kernels.terms.poly import Poly
from ..algebra.linear.field import monomials
from ..algebra.simplify.cheap_combination import Candidate, combine, support
from ..algebra.simplify.shorten import MOST_TERMS, simplified
from ..algebra.zero.normal_form import Normaliser
from ..algebra.zero.zero_test import vanishes
from ..antiderivatives.lowering import Lowering, rankings
from ..antiderivatives.one_variable.dependence import cancelled
from ..jet.differentiate import total_derivative
from ..work import SECOND, Budget
from .invert import add, by_kernels
from .operators import divergence

# For the steps that cannot lower the order, and for choosing among them. Running out costs only length.
TRIMMING_WORK = SECOND

# A flux and its remainder.
Split = tuple[list[Poly], Poly]


def _order(f: Poly) -> int:
    return max(map(f.space.order, f.space.leaves(f)), default=0)


def lowest_order(f: Poly) -> Split:
    """F and f - Div F, checked."""
    space = f.space
    zeros = [space.number(0)] * space.dimensions
    # The kernels take the bulk of a long expression first.
    bulk, rest = min((zeros, f), by_kernels(f), key=lambda pair: len(pair[1])) if len(f) > MOST_TERMS else (zeros, f)
    flux, rest = _lowered(rest)
    flux, rest = add(bulk, flux), simplified(cancelled(rest))
    with Budget(TRIMMING_WORK):
        more, shorter = _trimmed(rest)
        flux, rest = add(flux, more), shorter
    if any(bulk):
        with Budget(TRIMMING_WORK):
            flux, rest = _recombined(f, support(flux), _order(rest), (flux, rest))
    flux = [simplified(cancelled(part)) for part in flux]
    return (flux, rest) if vanishes(divergence(flux) + rest - f) else (zeros, f)


def _lowered(f: Poly) -> Split:
    """Down to the first order whose jets cannot all be removed, under any ranking of the axes."""
    space = f.space
    flux = [space.number(0)] * space.dimensions
    while order := _order(f):
        for ranking in rankings(space):
            stage = Lowering(space, ranking).without_order(f, order)
            if stage is not None and _order(stage.pending) < order:
                flux, f = add(flux, stage.flux), stage.pending
                break
        else:
            break
    return flux, f


def _trimmed(f: Poly) -> Split:
    space = f.space
    stages = list(Lowering(space).stages(f))
    options = [([space.number(0)] * space.dimensions, f), *((s.flux, cancelled(s.pending + s.stuck)) for s in stages)]
    best = min(options, key=lambda option: (len(option[1]), _height(option[1])))
    steps = list(dict.fromkeys(candidate for stage in stages for candidate in support(stage.flux)))
    flux, rest = _recombined(f, steps, _order(f), best)
    return flux, rest if rest is f else simplified(rest)


def _recombined(f: Poly, steps: list[Candidate], order: int, best: Split) -> Split:
    """The coefficients for these terms of a flux that leave the fewest terms up to this order; or `best`."""
    if not steps:
        return best
    space = f.space
    images = [total_derivative(space.term(monomial), axis) for axis, monomial in steps]
    terms = dict.fromkeys(monomial for form in (f, best[1], *images) for monomial in monomials(form))
    pool = dict.fromkeys(steps, 0) | {(space.dimensions, m): 1 for m in terms if _order(space.term(m)) <= order}
    parts = combine(f, pool, Normaliser(space)).parts
    return (parts[:-1], parts[-1]) if parts and len(parts[-1]) <= len(best[1]) else best


def _height(f: Poly) -> int:
    return sum(_order(f.space.term(monomial)) for monomial, _ in f.items())
