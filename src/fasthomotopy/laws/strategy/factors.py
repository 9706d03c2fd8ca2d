"""Classes of multipliers that are a polynomial times some special factor."""

from collections.abc import Sequence
from dataclasses import replace
from math import floor

from ..._kernels.terms.poly import Poly
from ...io.writers.to_text import excerpt
from ...jet.atoms import Arbitrary, Monomial, Quadrature, as_atom, as_number, times
from ...jet.construct import arbitrary, call, exponential, power
from ...jet.powers import inverse, product, tidy
from ...linear_pde.families import Family, free_names
from ...search.exponents import fitting_exponents, unknown_exponent
from ...search.independence import Kind
from ...search.ingredients import Ingredients
from ...search.members import FunctionSlot, varying_monomials
from ...search.screen import lifted
from ...search.stages import Report
from ...search.terms import TIER_LIMITS
from ...work import current_effort
from ..catalogue import Catalogue
from .tiers import CLASS_SIZE, LONGEST_LIST, ONLY_THE_SIMPLEST, screened, search_terms

# Candidates for each number of derivatives, shared among all the factors of one kind.
FACTOR_CLASS_SIZE = CLASS_SIZE * 3 // 4
# The Euler operator turns a double pole of a density into one of order four.
HIGHEST_POLE = 4
# A family's function is differentiated about as often as the equations' variables, and that is seldom more than this.
FUNCTION_DERIVATIVES = 3
# Exponents are found in exact arithmetic, so from few terms: to these degrees by derivatives, and about this many.
EXPONENT_DEGREES, EXPONENT_ALLOWANCE = (2, 2, 1, 1), 40


def explicit_functions(catalogue: Catalogue, ingredients: Ingredients, report: Report) -> None:
    """Families with a free function of one independent variable."""
    space, equations, axes = catalogue.space, catalogue.equations, catalogue.solved.axes
    for axis in reversed(axes):
        name = free_names(equations, 1)[0]
        function, *derivatives = (arbitrary(name, [space.atom(axis)], [k]) for k in range(FUNCTION_DERIVATIVES + 1))
        terms = ingredients.terms(prefactors=[m for f in (function, *derivatives) for m in varying_monomials(f)])
        if axis not in ingredients.leaves:
            terms = replace(terms, factors=[factor for factor in terms.factors if factor != ((axis, 1),)])
        found = screened(catalogue.condition, terms, FACTOR_CLASS_SIZE / len(axes))
        report.searched(f"{excerpt(function)} and its derivatives times polynomials {found.words}")
        # Without the function itself, a family is another's with f' for f.
        seen = [own for _, own in found.sightings if any(as_atom(function) in f.exponent_ranges() for f in own)]
        while seen:
            probes = [FunctionSlot(list(map(tidy, sighting)), function).probe() for sighting in seen]
            seen = [seen[position] for position in catalogue.independence.new(probes, Kind.FREE)]
            # A few show a pattern that may have no end.
            if seen and 2 * sum(bool(law.functions) for law in catalogue.laws) >= LONGEST_LIST * max(
                1, current_effort()
            ):
                report.left_out(ONLY_THE_SIMPLEST)
                break
            if seen and (multipliers := lifted(catalogue.condition, seen.pop(0))):
                catalogue.admit_family(Family(multipliers, (function,)))


def _times_polynomials(
    catalogue: Catalogue, ingredients: Ingredients, prefactors: Sequence[Monomial], name: str, report: Report
) -> None:
    terms = ingredients.terms(ingredients.functions, prefactors)
    search_terms(catalogue, terms, FACTOR_CLASS_SIZE / 2, f"{name} times polynomials", report)


def _with_poles(factor: Poly, base: Poly) -> list[Monomial]:
    (below,) = varying_monomials(inverse(base))
    return [times(monomial, below, k) for monomial in varying_monomials(factor) for k in range(HIGHEST_POLE + 1)]


def denominators(catalogue: Catalogue, ingredients: Ingredients, report: Report) -> None:
    for base in ingredients.divisors:
        terms = ingredients.terms(prefactors=_with_poles(catalogue.space.number(1), base))
        name = f"negative powers of {excerpt(base)} times polynomials"
        search_terms(catalogue, terms, FACTOR_CLASS_SIZE / len(ingredients.divisors), name, report)


def borrowed_factors(
    catalogue: Catalogue, ingredients: Ingredients, models: Sequence[Sequence[Poly]], report: Report
) -> None:
    """The non-polynomial factors of multipliers that are known, such as those that a family is made of."""
    space = catalogue.space
    own = {atom for monomial in ingredients.functions for atom, _ in monomial}
    known = set(space.all_atoms(*catalogue.equations))
    factors: dict[Monomial, None] = {}
    for monomial in (m for vector in models for f in vector for m in varying_monomials(f)):
        special = [(atom, e) for atom, e in monomial if e < 0 or space.is_compound(atom)]
        factors[
            tuple((a, e) for a, e in special if a in known or not isinstance(space.describe(a), Arbitrary | Quadrature))
        ] = None
    prefactors = [m for m in factors if ingredients.is_usable(m) and not own.issuperset(dict(m))]
    # A known multiplier of high order has many factors; the simplest come first.
    prefactors = prefactors[: LONGEST_LIST // 2]
    if prefactors:
        name = ", ".join(excerpt(space.term(monomial)) for monomial in prefactors)
        _times_polynomials(catalogue, ingredients, [(), *prefactors], name, report)


def _simple_monomials(ingredients: Ingredients) -> list[Monomial]:
    terms = ingredients.terms(ingredients.functions)
    degrees = terms.degrees(EXPONENT_ALLOWANCE / len(ingredients.variables), len(ingredients.equations))
    degrees += [1] * (len(ingredients.derivatives) <= 2 * len(TIER_LIMITS)) * len(EXPONENT_DEGREES)
    return list(terms.monomials(list(map(min, degrees, EXPONENT_DEGREES))))


def exponentials(catalogue: Catalogue, ingredients: Ingredients, report: Report) -> None:
    space, monomials = catalogue.space, _simple_monomials(ingredients)
    # A hodograph family holds such solutions without end.
    fields = [] if catalogue.independence.has_family_in_jets(Kind.CONSTRAINED) else ingredients.fields
    for leaf in [*reversed(catalogue.solved.axes), *fields]:
        z, factors = space.atom(leaf), []
        simple = [monomial for monomial in monomials if leaf not in dict(monomial)]
        for real, imaginary in fitting_exponents(
            catalogue.condition, exponential(space.atom(unknown_exponent(space)) * z), simple
        ):
            waves = [call(name, product(imaginary, z)) for name in ("cos", "sin")] if imaginary else [space.number(1)]
            factors += [product(exponential(product(real, z)), wave) for wave in waves]
        if factors:
            prefactors = [monomial for factor in factors for monomial in varying_monomials(factor)]
            _times_polynomials(catalogue, ingredients, prefactors, ", ".join(map(excerpt, factors)), report)


def powers(catalogue: Catalogue, ingredients: Ingredients, report: Report) -> None:
    space, monomials = catalogue.space, _simple_monomials(ingredients)
    for base in ingredients.divisors:
        simple = [monomial for monomial in monomials if as_atom(base) not in dict(monomial)]
        found = fitting_exponents(catalogue.condition, power(base, space.atom(unknown_exponent(space))), simple)
        # Exponents that differ by a whole number belong to one class.
        parts = [
            real - space.number(floor(dict(real.items()).get((), 0))) for real, imaginary in found if not imaginary
        ]
        for factor in dict.fromkeys(power(base, part) for part in parts if as_number(part) != 0):
            _times_polynomials(catalogue, ingredients, _with_poles(factor, base), excerpt(factor), report)
