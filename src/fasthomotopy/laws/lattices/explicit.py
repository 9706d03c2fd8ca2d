"""The search that needs no hints, for a lattice or a scheme that is solved for its newest jets.

No scaling symmetry is needed: the candidates are products of a few letters on a few neighbouring
sites, and the linear system falls apart by whatever grading it has. Each stage adds candidates to
those before it and solves for all of them, so the laws stay independent; one that runs out of work
leaves the earlier answer.
"""

from collections import defaultdict
from collections.abc import Callable, Sequence
from contextlib import suppress

from ..._kernels.terms.poly import Poly
from ...algebra.linear.system import tagged_sum
from ...algebra.parametric.conditions import is_parameter
from ...errors import InputError
from ...jet.differentiate import partial
from ...jet.powers import root_of
from ...jet.substitute import substitute
from ...linear_pde.parameter_values import solved_for_parameters
from ...search.null_spaces import has_parameters, is_decisive
from ...search.special_values import AT_SPECIAL_VALUES
from ...search.stages import SEARCH_WORK, STAGE_WORK, Report, Runner, left_out
from ...search.suggested import varying_parts
from ...systems.evolution import Evolution
from ...systems.ranking import jet_parts, jets_in
from ...work import current_effort
from ..densities import Density, completed_law, conserved_densities, without_trivial
from ..law import Findings, Law
from .fractions import independent, screened_densities
from .one_site import one_site_terms
from .terms import (
    LATTICE_FUNCTIONS,
    MOST_LISTED_DENSITIES,
    SIMPLEST_LATTICE_TERMS,
    LatticeTerms,
    TermsOfOneKind,
    usual_sign,
)


class _LatticeSearch:
    def __init__(self, evolution: Evolution) -> None:
        self.evolution, self.space, self.source = evolution, evolution.space, LatticeTerms(evolution)
        self.runner, self.prunes = Runner(SEARCH_WORK), evolution.is_stepwise and self.source.degree > 2
        self.kinds: list[TermsOfOneKind] = []
        self.general: list[Law] = []
        self.special: list[Law] = []
        self._completed: dict[tuple[Poly, ...], Law] = {}

    def _laws(self, kinds: list[TermsOfOneKind], branches: bool) -> list[Law]:
        evolution, space = self.evolution, self.space
        monomials = dict.fromkeys(monomial for kind in kinds for monomial in kind.monomials)
        terms = list(map(space.term, sorted(monomials, key=self.source.complexity)))
        cases: dict[tuple[Poly, ...], list[Poly]] = defaultdict(list)
        for found, conditions in self._conserved(terms, branches):
            below = [(a, -low) for a, (low, _) in found.exponent_ranges().items() if low < 0 and is_parameter(space, a)]
            if found and bool(conditions) == branches:
                cases[tuple(conditions)].append((found * space.term(tuple(below))).scaled(usual_sign(found)))
        laws: list[Law] = []
        most = int(MOST_LISTED_DENSITIES * current_effort() / (5 if branches else 1))
        for case, densities in sorted(cases.items(), key=lambda item: len(item[0])):
            densities = self._new_at(case, densities, [*self.general, *laws]) if case else densities
            if len(densities) > most:
                left_out("left out: all but the simplest laws, where they abound")
            for density in sorted(densities, key=self._simplicity)[:most]:
                if (key := (density, *case)) not in self._completed:
                    self._completed[key] = completed_law(evolution, density, list(case), None)
                laws.append(self._completed[key])
        return laws

    def _conserved(self, terms: list[Poly], branches: bool) -> list[Density]:
        """The terms come simplest first. The most intricate lead, so that each law is reduced by the simpler ones."""
        evolution, space = self.evolution, self.space

        def has_fraction(f: Poly) -> bool:
            slopes = [partial(f, jet) for jet in jets_in(f)] if space.opaque_in(f) else []
            return any(space.is_bracket(atom) for g in slopes for atom in space.opaque_in(g))

        # Points at which the roots of all sites exist are too rare.
        may_screen = not branches and not any(
            root_of(space, a) for a in space.all_atoms(*self.source.rates) if jets_in(space.atom(a))
        )
        is_rational = may_screen and any(map(has_fraction, self.source.rates))
        fractions = {term for term in terms if is_rational or (may_screen and has_fraction(term))}
        plain = [term for term in terms if term not in fractions]
        plain = [plain[i] for i in reversed(without_trivial(evolution, plain))]
        found = conserved_densities(evolution, tagged_sum(plain, space.tag()), len(plain), branches) if plain else []
        if not fractions:
            return found
        # Under polynomial rates, the rate of a logarithm is of low degree, and so is what joins it in a law.
        most = int((LATTICE_FUNCTIONS if is_rational else 4 * SIMPLEST_LATTICE_TERMS) * current_effort())
        polynomials = [term for term in terms if not space.opaque_in(term)]
        polynomials.sort(
            key=lambda term: sum(high for a, (_, high) in term.exponent_ranges().items() if space.is_jet(a))
        )
        if is_rational and len(polynomials) > most:
            left_out(f"left out: all but the simplest {most} polynomials")
        beyond = set(polynomials[most:])
        densities = [f for f, _ in found] + list(screened_densities(evolution, [f for f in terms if f not in beyond]))
        densities.sort(key=self._simplicity)
        return [(densities[j], []) for j in independent(evolution, densities)] if densities else []

    def _new_at(self, case: Sequence[Poly], densities: list[Poly], known: list[Law]) -> list[Poly]:
        """None where the sites come apart. Elsewhere log(a + u) may become another candidate, and seem new."""
        space, there = self.space, []
        if (values := solved_for_parameters(case)) is None:
            return densities
        with suppress(InputError):
            neighbours = [
                any(jet_parts(space, jet)[1][axis] for jet in jets_in(*own) for axis in space.discrete_axes)
                for own in (self.source.rates, [substitute(f, values) for f in self.source.rates])
            ]
            if neighbours == [True, False]:
                return []
        if not space.compounds_in(space.sum(densities)):
            return densities
        for law in known:
            with suppress(InputError):  # it has a pole there
                if not any(substitute(condition, values) for condition in law.conditions):
                    there.append(substitute(law.density, values))
        kept = independent(self.evolution, [*there, *(substitute(f, values) for f in densities)])
        return [f for position, f in enumerate(densities, len(there)) if position in kept]

    def _simplicity(self, density: Poly) -> tuple[object, ...]:
        return max(self.source.complexity(monomial) for monomial, _ in density.items()), len(density)

    def add(self, name: str, make: Callable[[], TermsOfOneKind]) -> None:
        with self.runner.stage(name, 2 * STAGE_WORK / 3) as report:
            if (kind := make()).monomials:
                if not set(kind.monomials) <= {monomial for known in self.kinds for monomial in known.monomials}:
                    self.general = self._laws([*self.kinds, kind], False)
                self.kinds.append(self._pruned(kind) if self.prunes else kind)
            report.words[:0] = filter(None, [kind.words])

    def _pruned(self, kind: TermsOfOneKind) -> TermsOfOneKind:
        """A step raises the degree of a term, so later stages keep only the quadratics and those of some law."""
        used = {monomial for law in self.general for monomial in varying_parts(law.density)}
        return TermsOfOneKind(kind.words, [m for m in kind.monomials if m in used or self.source.complexity(m)[1] < 3])

    def simplest(self, count: int) -> list[TermsOfOneKind]:
        return [TermsOfOneKind(kind.words, kind.monomials[:count]) for kind in self.kinds]

    def at_special_values(self, report: Report, kinds: list[TermsOfOneKind], words: str) -> None:
        self.special = self._laws(kinds, True)
        report.searched(words + AT_SPECIAL_VALUES)


def explicit_findings(evolution: Evolution) -> Findings:
    search = _LatticeSearch(evolution)
    source, space, runner = search.source, search.space, search.runner
    if evolution.is_stepwise:
        # The next stage may well be given up. After a step a function has other arguments, and cancels with nothing.
        search.add("quadratics", lambda: source.polynomials(2))
    if not evolution.is_stepwise or (source.degree > 2 and source.is_rational):
        search.add("polynomials", lambda: source.polynomials(source.degree))
    if not evolution.is_stepwise or source.is_rational:
        search.add("functions", source.functions)
    if not evolution.is_stepwise:
        search.add("logarithms", source.logarithms)
    search.add("functions of one site", lambda: one_site_terms(evolution))
    simplest = [monomial for kind in search.simplest(SIMPLEST_LATTICE_TERMS) for monomial in kind.monomials]
    search.add("coefficients", lambda: source.with_coefficients(simplest))
    search.add("explicit variables", lambda: source.with_explicit_factors(simplest))
    kept = "the quadratics among these" if search.prunes else "all these"
    attempts = (search.kinds, kept), (search.simplest(SIMPLEST_LATTICE_TERMS // 3), "the simplest of these")
    for kinds, words in attempts if has_parameters(source.rates) and search.kinds else ():
        with runner.stage("special values", 2 * STAGE_WORK / 3) as report:
            search.at_special_values(report, kinds, words)
            break
    terms = [space.term(monomial) for kind in search.kinds for monomial in kind.monomials]
    complete = runner.finished and is_decisive([*source.rates, *terms], True)
    return Findings(search.general + search.special, runner.stages, complete)
