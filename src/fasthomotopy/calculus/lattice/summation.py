"""Summation by parts, and the order of the routes to the sum of an exact difference.

1. The terms as given are shifted to their standard place. This finishes every polynomial.
2. Continuous variables are integrated by parts at fixed sites.
3. What is left is tried in partial fractions, and with logarithms of products split.
4. An exact rest is summed from its gradient in one dimension, and by shifted terms in several.
"""

from collections.abc import Callable, Iterator

from ..._kernels.terms.poly import Poly
from ..._kernels.terms.reshape import partition
from ...algebra.simplify.shorten import simplified
from ...algebra.zero.normal_form import normal_form
from ...algebra.zero.zero_test import is_zero
from ...errors import InputError, warn
from ...jet.atoms import Call
from ...jet.construct import call
from ...jet.differentiate import total_derivative
from ...jet.powers import cleared, factored, tidy
from ...jet.substitute import compose, substitute, transplant
from .euler import lattice_euler
from .gradient import sum_from_gradient
from .ordinary_sums import ordinary_sum
from .shifted_terms import flux_of_shifted_terms
from .sites import at_fixed_sites
from .standard_place import in_standard_place

Parts = tuple[list[Poly], Poly]
ByParts = Callable[[Poly], Parts]
# Up to this many terms, the search for a short flux sees all of f; beyond, only what fails to cancel along a line.
WHOLE_DIFFERENCE_TERMS = 300


def sum_by_parts(f: Poly, by_parts: ByParts) -> Parts:
    """F and a remainder with f = Div F + remainder. `by_parts` does the same for continuous variables."""
    space = f.space
    flux = [space.number(0)] * space.dimensions
    if space.dimensions > 1 and len(f) > WHOLE_DIFFERENCE_TERMS:
        for axis in space.discrete_axes:
            flux[axis], f = in_standard_place(f, axis, to_origin=False)
    found, rest = _by_first_route(f, by_parts)
    if space.compounds:
        found = [_without_constant(_in_short_form(part)) for part in found]
    if space.dimensions > 1 and sum(map(len, found)) > 1:
        shorter = flux_of_shifted_terms(f - rest, found)
        found = min(found, shorter or found, key=lambda vector: sum(map(len, vector)))
    return _added(flux, found), rest


def _added(first: list[Poly], second: list[Poly]) -> list[Poly]:
    return [a + b for a, b in zip(first, second, strict=True)]


def _by_first_route(f: Poly, by_parts: ByParts) -> Parts:
    space = f.space
    as_given = _term_by_term(f, by_parts)
    if not as_given[1] or not space.opaque_in(f):
        return as_given
    exact = all(map(is_zero, lattice_euler(as_given[1])))
    attempts = [as_given]
    for flux, rest in _other_routes(f, by_parts, exact):
        if not rest:
            return flux, rest
        attempts.append((flux, rest))
    return min(attempts, key=lambda parts: len(parts[1]))


def _other_routes(f: Poly, by_parts: ByParts, exact: bool) -> Iterator[Parts]:
    space = f.space
    normal = normal_form(f)
    yield _term_by_term(normal, by_parts)
    if not exact:
        return
    if space.dimensions == 1:
        antidifference = sum_from_gradient(f, by_parts)
        flux, rest = _term_by_term(_without_jets(f - total_derivative(antidifference, 0)), by_parts)
        yield _added([antidifference], flux), rest
    else:
        flux, rest = _term_by_term(normal, by_parts)
        if found := flux_of_shifted_terms(f, flux, [normal, rest]):
            yield found, space.number(0)
    if (split := _with_split_logarithms(f)) != f and not (parts := _by_first_route(split, by_parts))[1]:
        warn("logarithms of products were split: where a factor is negative, the sum is right only modulo 2πi")
        yield parts


def _term_by_term(f: Poly, by_parts: ByParts) -> Parts:
    space = f.space
    flux = [space.number(0)] * space.dimensions
    for axis in space.discrete_axes:
        flux[axis], f = in_standard_place(f, axis)
    continuous = [axis for axis in range(space.dimensions) if axis not in space.discrete_axes]
    if continuous and f:
        found, f = by_parts(at_fixed_sites(f))
        f = transplant(f, space)
        for axis, part in zip(continuous, found, strict=True):
            flux[axis] = transplant(part, space)
    with_jets, ordinary = partition(f, [a for a in f.exponent_ranges() if any(map(space.is_jet, space.leaves_of(a)))])
    # Along a variable that a term lacks, its sum is longest.
    for axis in sorted(space.discrete_axes, key=lambda axis: axis not in space.leaves(ordinary)):
        found_sum, ordinary = ordinary_sum(ordinary, axis)
        flux[axis] += found_sum
    return flux, simplified(with_jets + ordinary)


def _in_short_form(f: Poly) -> Poly:
    """Telescoping a sum over one denominator leaves fractions that cancel."""
    space = f.space
    if len(f) > WHOLE_DIFFERENCE_TERMS or not any(map(space.is_bracket, space.compounds_in(f))):
        return f
    return min(simplified(f), simplified(normal_form(f)), key=len)


def _without_constant(f: Poly) -> Poly:
    return partition(f, filter(f.space.varies, f.exponent_ranges()))[0]


def _without_jets(f: Poly) -> Poly:
    """For an f that does not vary with its jets, a form without them, if their values can be chosen."""
    space = f.space
    f = simplified(f)
    jets = sorted(filter(space.is_jet, space.leaves(f)), key=space.key)
    try:
        value = substitute(f, {jet: space.number(2 + i * i) for i, jet in enumerate(jets)})
    except InputError:
        return f
    return value if is_zero(f - value) else f


def _with_split_logarithms(f: Poly) -> Poly:
    space = f.space
    images = {atom: space.atom(atom) for atom in f.exponent_ranges()}
    for number in space.opaque_in(f):
        if isinstance(atom := space.describe(number), Call) and atom.name == "log":
            numerator, below = cleared(atom.arguments[0])
            scale, above = factored(numerator)
            logarithms = [call("log", tidy(space.atom(a))).scaled(e) for a, e in (*above, *below)]
            if scale > 0:
                images[number] = space.sum([call("log", space.number(scale)), *logarithms])
    return compose(f, space, images)
