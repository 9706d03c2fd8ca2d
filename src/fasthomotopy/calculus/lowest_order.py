"""A remainder of low order and few terms, for an expression that is neither polynomial nor exact.

The jets of each order are lowered as long as all of them go. At the first order where some stay,
lowering may only lengthen the remainder, so its steps are then candidates for a sparse linear system.
"""

from .._kernels.poly import Poly
from ..algebra.cheap_combination import Candidate, combine, support
from ..algebra.field import monomials
from ..algebra.normal_form import Normaliser
from ..algebra.shorten import MOST_TERMS, simplified
from ..algebra.zero_test import vanishes
from ..antiderivatives.lowering import Lowering, Stage, rankings
from ..antiderivatives.one_variable.dependence import cancelled
from ..jet.differentiate import total_derivative
from ..work import SECOND, Budget
from .invert import add
from .operators import divergence

# For the steps that cannot lower the order, and for choosing among them. Running out costs only length.
TRIMMING_WORK = SECOND


def _order(f: Poly) -> int:
    return max(map(f.space.order, f.space.leaves(f)), default=0)


def lowest_order(f: Poly) -> tuple[list[Poly], Poly]:
    """F and f - Div F, checked."""
    space = f.space
    zeros = [space.number(0)] * space.dimensions
    flux, rest = _lowered(f)
    rest = simplified(cancelled(rest))
    with Budget(TRIMMING_WORK):
        more, shorter = _trimmed(rest)
        flux, rest = add(flux, more), shorter
    flux = [simplified(cancelled(part)) for part in flux]
    return (flux, rest) if vanishes(divergence(flux) + rest - f) else (zeros, f)


def _lowered(f: Poly) -> tuple[list[Poly], Poly]:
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


def _trimmed(f: Poly) -> tuple[list[Poly], Poly]:
    space = f.space
    last, order = space.dimensions, _order(f)
    stages: list[Stage] = list(Lowering(space).stages(f))
    options = [([space.number(0)] * last, f), *((s.flux, cancelled(s.pending + s.stuck)) for s in stages)]
    flux, rest = min(options, key=lambda option: (len(option[1]), _height(option[1])))
    steps = list(dict.fromkeys(candidate for stage in stages for candidate in support(stage.flux)))
    if steps and len(f) + len(steps) <= MOST_TERMS:
        images = [total_derivative(space.term(monomial), axis) for axis, monomial in steps]
        terms = [monomial for form in (f, rest, *images) for monomial in monomials(form)]
        pool: dict[Candidate, int] = dict.fromkeys(steps, 0)
        pool |= {(last, monomial): 1 for monomial in terms if _order(space.term(monomial)) <= order}
        parts = combine(f, pool, Normaliser(space)).parts
        if parts and len(parts[-1]) <= len(rest):
            *flux, rest = parts
    return flux, rest if rest is f else simplified(rest)


def _height(f: Poly) -> int:
    return sum(_order(f.space.term(monomial)) for monomial, _ in f.items())
