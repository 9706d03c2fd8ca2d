"""Inverts total derivatives and divergences.

The kernels finish polynomials, and take the bulk of anything large. What is left is brought to
normal form, inverted by undetermined coefficients, shortened, and checked by differentiating it.
"""

from typing import TYPE_CHECKING

from .._kernels.poly import Poly
from .._kernels.reshape import collect, partition
from ..algebra.field import shorter_constants
from ..algebra.normal_form import Normaliser, normal_form
from ..algebra.shorten import MOST_TERMS, shortened
from ..algebra.zero_test import is_zero, without_zeros
from ..antiderivatives.ansatz import Ansatz
from ..antiderivatives.quadratures import with_closed_forms
from ..errors import UnsupportedError
from ..io.writers.to_text import excerpt
from ..jet.powers import bracket_bodies, cleared, tidy
from .blocks import run_kernel
from .lattice.summation import sum_by_parts
from .operators import Inexact, divergence, require_exact

if TYPE_CHECKING:
    from concurrent.futures import Executor

# From this many non-polynomial terms on, the kernels go first, on the terms as they were given.
MANY_TERMS = 600
FULL_EFFORT, LEAST_USEFUL_EFFORT = 300, 10
LARGEST_AT_FULL_EFFORT = 20_000


def add(first: list[Poly], second: list[Poly]) -> list[Poly]:
    return [a + b for a, b in zip(first, second, strict=False)]


def effort(f: Poly) -> int:
    """How hard to shorten each block. In very large input the last per cent is not worth its time."""
    share = min(FULL_EFFORT, FULL_EFFORT * LARGEST_AT_FULL_EFFORT // max(len(f), 1))
    return share if share >= LEAST_USEFUL_EFFORT else 0


def by_kernels(f: Poly, executor: "Executor | None" = None) -> tuple[list[Poly], Poly]:
    """F and f - Div F, by exact steps that treat every atom as independent."""
    space = f.space
    if space.dimensions == 1:
        *flux, rest = run_kernel("by_parts", f, executor)
    elif not space.compounds_in(f) or space.opaque_in(f):
        *flux, rest = run_kernel("short_flux", f, executor, effort(f))
    else:
        # Blocks are graded by the parameters, which hides cancellation between their fractions.
        numerator, below = cleared_constants(normal_form(f))
        *flux, rest = (tidy(part * below) for part in run_kernel("short_flux", numerator, executor, effort(f)))
    return ([shorter_constants(part) for part in flux] if space.compounds else flux), rest


def cleared_constants(f: Poly) -> tuple[Poly, Poly]:
    """(numerator, 1/d), where d is the common denominator of f's brackets."""
    space = f.space
    groups = collect(f, bracket_bodies(space, f.exponent_ranges()))
    below = space.term(cleared(Poly(space, [(monomial, 1) for monomial in groups]))[1])
    above = space.term(tuple((atom, -exponent) for atom, exponent in below.items()[0][0]))
    return tidy(f * above), below


def bulk(f: Poly, normaliser: Normaliser, executor: "Executor | None" = None) -> tuple[list[Poly], Poly]:
    """F and f - Div F in normal form, with the polynomial part, and most of any large input, done."""
    space = f.space
    flux = [space.number(0)] * space.dimensions
    for attempt in range(2):
        opaque, plain = partition(f, space.opaque_in(f))
        if len(opaque) >= MANY_TERMS or not opaque:
            found, rest = by_kernels(f, executor)
            if attempt or not opaque or 4 * len(rest) < len(opaque):
                return found, without_zeros(rest, normaliser)
        elif attempt or len(plain) > MANY_TERMS:
            flux, rest = by_kernels(plain, executor)
            return flux, without_zeros(rest + opaque, normaliser)
        f = without_zeros(f, normaliser)
    return flux, f


def _inverted_or_left(f: Poly, executor: "Executor | None") -> tuple[list[Poly], Poly]:
    try:
        return invert(f, executor), f.space.number(0)
    except Inexact:
        return [f.space.number(0)] * f.space.dimensions, f


def invert(f: Poly, executor: "Executor | None" = None) -> list[Poly]:
    """A short F with Div F = f. Raises Inexact if there is none."""
    space = f.space
    if space.discrete_axes:
        flux, rest = sum_by_parts(f, lambda held: _inverted_or_left(held, executor))
        if rest:
            require_exact(rest)
            raise UnsupportedError(f"the expression is exact, but no sum was found for its terms {excerpt(rest)}")
        return flux
    if not space.compounds:
        flux, rest = by_kernels(f, executor)
        if not rest:
            return flux
        require_exact(rest)
    normaliser = Normaliser(space)
    flux, rest = bulk(f, normaliser, executor)
    if not rest and not normaliser.relations:
        return flux
    require_exact(rest)
    ansatz = Ansatz(rest, normaliser)
    zero = space.number(0)
    found = ansatz.solve([f]) if rest else [zero] * (space.dimensions + 1)
    if found is None:
        raise UnsupportedError(
            f"the expression is exact, but no antiderivative was found for its terms {excerpt(ansatz.unsolved())}"
            + "; a search ran out of time, which `fasthomotopy.limits.seconds` sets" * ansatz.ran_out_of_time
        )
    if sum(map(len, flux)) <= MOST_TERMS // 2:
        found, rest, flux = [*add(flux, found), zero], normaliser(rest + divergence(flux)), [zero] * space.dimensions
    found = shortened(found, rest, normaliser, ansatz.pool)[:-1]
    for answer in (with_closed_forms(found, f), found):
        if is_zero(divergence(answer) - rest):
            return add(flux, answer)
    raise UnsupportedError(f"the antiderivative found for {excerpt(rest)} failed its check")
