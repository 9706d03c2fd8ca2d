"""Inverts total derivatives and divergences, by the cheapest route that finishes.

1. Polynomials go to the kernels, block by block.
2. Other terms have the product rule undone, on the atoms as given. What that leaves is mostly a polynomial.
3. Other terms that are left are brought to normal form, for a short search by undetermined coefficients.
4. Only now is exactness tested, since an answer proves it. The constructive route takes the rest.
5. A wide search follows if that fails, or needs an integral without a closed form.

The answer is shortened if it went through a normal form, or shows a sign of gain.
"""

from typing import TYPE_CHECKING

from .._kernels.terms.poly import Poly
from .._kernels.terms.reshape import collect, partition, polynomial_part
from ..algebra.linear.field import shorter_constants
from ..algebra.simplify.shorten import MOST_TERMS, shortened
from ..algebra.simplify.term_savings import after_trades, promises_gain
from ..algebra.zero.normal_form import Normaliser, normal_form, with_normal_denominators
from ..algebra.zero.zero_test import vanishes, without_zeros
from ..antiderivatives.ansatz import FluxAnsatz
from ..antiderivatives.one_variable.quadratures import with_closed_forms
from ..antiderivatives.product_rule import undone
from ..errors import InputError, UnsupportedError
from ..io.writers.to_text import excerpt
from ..jet.atoms import Quadrature
from ..jet.powers import bracket_bodies, cleared, tidy
from ..jet.root_sums import ROOT_SUM
from ..work import SECOND, last_resort
from .blocks import run_kernel
from .constructive import constructed, rational_flux
from .lattice.summation import sum_by_parts
from .operators import MOST_SWELLING_TERMS, Inexact, divergence, refuse_if_witnessed, require_exact

if TYPE_CHECKING:
    from concurrent.futures import Executor

# The work spent on shortening a polynomial block, for each entry of its matrix. Too little only wastes time.
FULL_EFFORT, LEAST_USEFUL_EFFORT = 300, 10
# Past this many terms, the effort falls so that its total stays the same.
LARGEST_AT_FULL_EFFORT = 20_000
# In one dimension, integration by parts takes off the terms of high order several times faster than the product
# rule does. It is often wasted, which for short input is not worth the risk.
BY_PARTS_FIRST_TERMS = 1000
# A short answer that is no shorter than its input came from cancelling terms, and may have a better form.
TEXTBOOK_TERMS = 8
# For the constructive route, whose answer may be far longer than its input.
CONSTRUCTION_WORK, CONSTRUCTION_WORK_PER_TERM = 2 * SECOND, SECOND // 50
# Past this order, a few terms that are not exact leave a huge remainder. The test of exactness is then far cheaper.
SWELLING_ORDER = 32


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
    if len(f) <= MOST_SWELLING_TERMS and max(map(space.order, f.exponent_ranges()), default=0) > SWELLING_ORDER:
        refuse_if_witnessed(f)
    flux, rest = _by_cheap_routes(f, executor)
    if not rest and not space.compounds:
        return flux
    normaliser = Normaliser(space)
    if not rest:
        flux = [part if (new := after_trades(part)) is part else _without_constant(new) for part in flux]
        return shortened([*flux, rest], f, normaliser)[:-1] if _is_worth_shortening(flux, f) else flux
    if not space.compounds:
        require_exact(rest)
    try:
        found, earlier = _by_dear_routes(rest, normaliser, executor)
    except InputError:
        found, earlier = invert(_undisguised(rest), executor), []
    if sum(map(len, flux + found)) <= MOST_TERMS:
        flux = shortened([*add(flux, found), space.number(0)], f, normaliser, earlier)[:-1]
    else:
        flux = add(flux, shortened([*found, space.number(0)], rest, normaliser, earlier))
    closed = with_closed_forms(flux, f)
    return closed if closed is not flux and vanishes(divergence(closed) - divergence(flux)) else flux


def _undisguised(f: Poly) -> Poly:
    """After a route has divided by zero, as by the discriminant of a square in disguise."""
    # This raises again if the zero is the input's own.
    normal_form(f)
    if (plainer := with_normal_denominators(f)) == f:
        raise UnsupportedError(f"an identity makes factors of {excerpt(f)} coincide; simplify its constants first")
    return plainer


def _is_worth_shortening(flux: list[Poly], f: Poly) -> bool:
    terms = sum(map(len, flux))
    if max(2, len(f)) <= terms <= TEXTBOOK_TERMS and f.space.opaque_in(f):
        return True
    return terms <= MOST_TERMS and any(map(promises_gain, flux))


def _without_constant(f: Poly) -> Poly:
    return partition(f, filter(f.space.varies, f.exponent_ranges()))[0]


def _by_cheap_routes(f: Poly, executor: "Executor | None") -> tuple[list[Poly], Poly]:
    """F and f - Div F, without a normal form."""
    space = f.space
    if not space.opaque_in(f):
        flux, f = by_kernels(f, executor)
        if not f or not polynomial_part(f)[1]:
            return flux, f
    else:
        flux = [space.number(0)] * space.dimensions
        if space.dimensions == 1 and len(f) > BY_PARTS_FIRST_TERMS:
            found, rest = by_kernels(f, executor)
            if 2 * len(rest) < len(f):
                flux, f = found, rest
    found, rest = undone(f)
    flux = add(flux, found)
    plain, others = polynomial_part(rest)
    # A few polynomial terms may belong to the others; many are worth taking out all the same.
    if plain and (not others or len(plain) > MOST_TERMS):
        found, left = by_kernels(plain, executor)
        return add(flux, found), left + others
    return flux, rest


def _by_dear_routes(f: Poly, normaliser: Normaliser, executor: "Executor | None") -> tuple[list[Poly], list[Poly]]:
    """F, and by axis the candidates that may give a shorter one."""
    ansatz = FluxAnsatz(f, normaliser)
    if not ansatz.near() and (built := _by_last_routes(ansatz)) is not None:
        return built, ansatz.candidates()
    found, left = by_kernels(ansatz.rest, executor)
    if left:
        # Only an identity between constants that the normal form does not know can make this exact.
        require_exact(left)
        if (built := constructed(without_zeros(left, normaliser))) is None:
            raise UnsupportedError(f"the expression is exact, but no antiderivative was found for {excerpt(left)}")
        found = add(found, built)
    return add(ansatz.flux, found), ansatz.candidates() if f.space.dimensions > 1 else []


def _by_last_routes(ansatz: FluxAnsatz) -> list[Poly] | None:
    """F from the constructive routes, or None if the wide search has finished the ansatz."""
    f = ansatz.given
    allowance = CONSTRUCTION_WORK + CONSTRUCTION_WORK_PER_TERM * len(f)
    with last_resort(allowance) as testing:
        require_exact(min(f, ansatz.rest, key=len))
    built = None
    with last_resort(allowance) as building:
        rest = without_zeros(ansatz.rest, ansatz.normaliser) if ansatz.is_normal else f
        if len(rest) >= len(f):
            built = constructed(f)
        elif (built := constructed(rest)) is not None:
            built = add(ansatz.flux, built)
    if built is not None and not _has_new_integrals(built, f):
        return built
    if ansatz.wide():
        return None
    if built is None:
        with building:
            built = rational_flux(f)
    if built is None:
        raise UnsupportedError(
            ("the expression may not be exact, and" if testing.ran_out else "the expression is exact, but")
            + f" no antiderivative was found for its terms {excerpt(ansatz.unsolved())}"
            + "; raising `fasthomotopy.limits.seconds` lets the search go on"
            * (ansatz.ran_out or testing.ran_out or building.ran_out)
        )
    return built


def _has_new_integrals(flux: list[Poly], f: Poly) -> bool:
    space = f.space
    atoms = map(space.describe, set(space.all_atoms(*flux)).difference(space.all_atoms(f)))
    return any(isinstance(atom, Quadrature) or getattr(atom, "name", None) == ROOT_SUM for atom in atoms)
