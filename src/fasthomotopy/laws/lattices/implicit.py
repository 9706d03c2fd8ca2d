"""The search that needs no hints, for an implicit scheme or a quad equation: polynomial multipliers on its stencil.

Which multipliers are polynomials depends on the equation's factor, so it is searched in each of its natural forms.
On a quad equation, one of those has the polynomials of its edges below the line (Adler, Bobenko and Suris).
"""

from collections.abc import Iterator, Sequence
from dataclasses import replace
from itertools import combinations, islice
from math import comb

from ..._kernels.terms.poly import Poly
from ...algebra.linear.field import monomials
from ...io.writers.to_text import excerpt
from ...jet.atoms import Monomial, times
from ...jet.construct import power
from ...jet.differentiate import partial
from ...jet.monomials import explicit_monomials
from ...jet.powers import cleared, inverse, one_fraction, product
from ...jet.ring import content
from ...linear_pde.elementary import irreducible_factors, quotient
from ...search.ansatz import Ansatz
from ...search.conditions import MultiplierCondition
from ...search.members import Vector
from ...search.null_spaces import has_parameters, is_decisive
from ...search.stages import SEARCH_WORK, STAGE_WORK, Runner
from ...systems.ranking import Ranking, is_buried, jet_parts, jets_in
from ...systems.sites import jets_around
from ...systems.spellings import essential
from ...work import current_effort
from ..catalogue import Catalogue
from ..law import Findings, Law
from ..special_values import Leads, SpecialValues
from .terms import MOST_LISTED_DENSITIES, usual_sign

# The terms of all candidates times their equations that a class may have. A fraction costs as much as ten.
MOST_SCHEME_TERMS, FRACTION_COST = 20_000, 10


def _edge_factors(f: Poly) -> list[Poly]:
    """For an equation that is affine in each of its four jets: the factors of its discriminants along the edges."""
    space, jets = f.space, jets_in(f)
    if len(jets) != 4 or any(is_buried(jet, f) or f.exponent_ranges()[jet][1] > 1 for jet in jets):
        return []
    sites = {jet: jet_parts(space, jet)[1] for jet in jets}
    edges = [
        (a, b)
        for a, b in combinations(jets, 2)
        if sum(abs(m - n) for m, n in zip(sites[a], sites[b], strict=True)) == 1
    ]
    discriminants = [partial(f, a) * partial(f, b) - f * partial(partial(f, a), b) for a, b in edges]
    return list(dict.fromkeys(g for h in discriminants if h and len(edges) == 4 for g in irreducible_factors(h)))


def _forms(equation: Poly, ranking: Ranking) -> list[Poly]:
    """With its own denominators, with none, solved for its oldest jet, and over its edges."""
    given = essential(equation, ranking)[0]
    above = over_edges = cleared(one_fraction(given))[0]
    oldest = min(jets_in(above), key=ranking)
    slope = partial(above, oldest)
    solved = above if oldest in slope.space.leaves(slope) else product(above, inverse(slope))
    for factor in _edge_factors(above):
        over_edges = product(over_edges, inverse(factor))
    return [given, above, solved if jets_in(slope) else above, over_edges]


def _natural_forms(catalogue: Catalogue) -> list[tuple[Poly, ...]]:
    """Of the whole system, each once."""
    found: list[tuple[Poly, ...]] = []
    for form in zip(*(_forms(f, catalogue.solved.ranking) for f in catalogue.equations), strict=True):
        if all(jets_in(*map(quotient, form, other)) for other in found):
            found.append(form)
    return found


def _classes(form: Sequence[Poly]) -> Iterator[tuple[str, Ansatz]]:
    """The smallest first, while they can be afforded. Each holds the alternating factors."""
    space, condition = form[0].space, MultiplierCondition(form)
    signs: list[Monomial] = [()]
    for axis in space.discrete_axes:
        signs += [times(m, monomials(power(space.number(-1), space.atom(axis)))[0]) for m in signs]
    explicit = [((axis, 1),) for axis in range(space.dimensions)]
    cost = sum(len(f) * (FRACTION_COST if space.opaque_in(f) else 1) for f in form) / current_effort()
    # The multiplier of an energy has the degree of the force.
    highest = max(2, *(sum(e for a, e in m if space.is_jet(a)) for f in form for m in monomials(cleared(f)[0])))
    highest += any(cleared(f)[1] for f in form)
    for margin, degree in [(0, 0), (0, 1), (1, 1), *((0, d) for d in range(2, highest + 1)), (1, 2)]:
        jets, factors = jets_around(form, margin), signs + explicit * (degree + margin < 3)
        size = comb(len(jets) + degree, degree) * cost
        # The plain polynomials alone may still fit.
        factors = factors if not degree or size * len(factors) <= MOST_SCHEME_TERMS else [()]
        if (not degree or size <= MOST_SCHEME_TERMS) and (not margin or space.dimensions > 1):
            words = f"degree {degree} on the stencil" + " and beside it" * margin
            terms = [times(m, factor) for m in explicit_monomials(jets, degree) for factor in factors]
            ansatz = Ansatz.of_monomials(condition, [(m, i) for m in terms for i in range(len(form))])
            yield words + " (times variables or alternating signs too)" * (len(factors) > 1), ansatz


def _as_given(catalogue: Catalogue, form: Sequence[Poly], vector: Sequence[Poly]) -> list[Poly]:
    return [product(q, quotient(f, given)) for q, f, given in zip(vector, form, catalogue.equations, strict=True)]


def _search_form(catalogue: Catalogue, form: Sequence[Poly]) -> Iterator[str]:
    for words, ansatz in _classes(form):
        catalogue.admit_new([_as_given(catalogue, form, vector) for vector in ansatz.general()])
        yield words


def _search_case(catalogue: Catalogue, _given: Sequence[Vector], _is_special: bool) -> Leads:
    for form in _natural_forms(catalogue):
        list(_search_form(catalogue, form))
    return Leads()


def _shape(equations: Sequence[Poly]) -> tuple[list[int], list[int]]:
    """Their jets, and the factors of each. Where those change, laws abound and say nothing."""
    factors = [irreducible_factors(cleared(one_fraction(f))[0]) for f in equations]
    return jets_in(*equations), [sum(len(jets_in(g)) > 1 for g in own) for own in factors]


def _upright(law: Law) -> Law:
    scale = usual_sign(law.density) / content(law.density) if law.density else 1
    density, *rest = (f.scaled(scale) for f in (law.density, *law.flux, *law.multipliers))
    return replace(law, density=density, flux=rest[: len(law.flux)], multipliers=rest[len(law.flux) :])


def implicit_findings(equations: Sequence[Poly]) -> Findings:
    runner, catalogue = Runner(SEARCH_WORK), Catalogue(equations, STAGE_WORK / 3)
    forms, special = (
        _natural_forms(catalogue),
        SpecialValues(catalogue, lambda case: _shape(case.equations) == _shape(equations)),
    )
    for form in forms:
        with runner.stage("polynomial multipliers", 2 * STAGE_WORK / 3) as report:
            done = []
            for words in _search_form(catalogue, form):
                done.append(words)
                report.words[:] = [
                    f"multipliers of {excerpt(form[0], 2)} to {' or '.join(done[-2:])}",
                    *report.words[len(done) > 1 :],
                ]
    with runner.stage("special values", 2 * STAGE_WORK / 3) as report:
        if has_parameters(equations):
            seen = [pair for _, ansatz in islice(_classes(forms[0]), 2) for pair in ansatz.special()]
            leads = Leads((), [(_as_given(catalogue, forms[0], vector), conditions) for vector, conditions in seen])
            special.follow(leads, _search_case, work=STAGE_WORK / 3, room=MOST_LISTED_DENSITIES / 5)
            report.searched("the same at the special values of the parameters that linear multipliers show")
    complete = runner.finished and catalogue.solved.is_complete and is_decisive(equations, True)
    return Findings(list(map(_upright, catalogue.laws + special.laws)), runner.stages, complete)
