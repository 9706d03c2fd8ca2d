"""The order in which first integrals are sought.

Integrals without time come first. A stage is left out once as many are known as there can be. Each special value of
the parameters that the stages show, and zero, gets the same stages again.
"""

from collections.abc import Callable, Iterable, Iterator, Sequence
from contextlib import suppress
from functools import cached_property
from math import comb

from ..._kernels.terms.poly import Poly
from ...algebra.zero.zero_test import is_zero
from ...errors import InputError
from ...jet.instantiate import functions_in
from ...jet.monomials import explicit_monomials
from ...jet.powers import cleared
from ...jet.substitute import substitute
from ...linear_pde.families import Family
from ...linear_pde.parameter_values import Values, as_conditions, solved_for_parameters
from ...search.special_values import degenerates
from ...search.stages import STAGE_WORK, Report, Runner
from ...systems.ranking import jets_in
from ...work import Budget, current_effort
from .cofactors import Screen, products_of_factors
from .darboux import Darboux, without_logarithms
from .flow import TIME, Flow, Map
from .invariant_span import count_of_products, invariant_span
from .modes import modal_integrals
from .selection import Selection, complexity
from .separation import separated_integrals
from .special_values import special_integrals, special_measures
from .trial_terms import TrialTerms, independent, integrals_among
from .unknown_coefficients import with_unknown_coefficients

# A stage that succeeds on a classical system takes under half of this.
WORK_PER_STAGE = STAGE_WORK // 3
# The trial terms that a stage can afford: with numbers for coefficients, and with functions or special values.
MOST_TRIAL_TERMS, MOST_DEAR_TERMS = 2500, 250
# With few states those would allow any degree, and the lists would fill with products.
HIGHEST_INTEGRAL_DEGREE = 6
# An invariant is found by inverting others, as Kepler's equation is; past this complexity it tells nobody anything.
LARGEST_INVARIANT = 150

Step = Callable[[Report], object]


class IntegralSearch:
    def __init__(self, flow: Flow, runner: Runner, given: Iterable[Poly] = ()) -> None:
        self.flow, self.space, self.runner = flow, flow.space, runner
        self.general = Selection(flow, given)
        self.special: list[tuple[Values, Poly]] = []
        self.families: list[Family] = []
        self.pivots: dict[Poly, None] = {}
        self.logarithms: list[Poly] = []

    def lacks(self, with_time: bool) -> bool:
        """The orbits of a flow are curves, so one of its integrals needs time. Those of a map may be finite."""
        return self.general.rank < len(self.flow.states) - (not with_time and not isinstance(self.flow, Map))

    def _stage(self, name: str, step: Step, *, with_time: bool = False) -> None:
        if self.lacks(with_time):
            self.runner.run(name, step, WORK_PER_STAGE)

    @cached_property
    def terms(self) -> TrialTerms:
        return TrialTerms(self.flow)

    def _degrees(self, report: Report, words: str, degrees: Iterable[int], most: int, timed: bool) -> Iterator[int]:
        """Those that are needed and can be afforded. The report names the last that was finished."""
        for degree in degrees:
            if self.lacks(timed) and self.terms.count(degree) <= most * current_effort():
                yield degree
                report.words[:] = [f"{words} up to degree {degree}"]

    def run(self, by_multipliers: Callable[[], Iterable[Poly]] | None = None) -> None:
        """`by_multipliers` yields the integrals with linear multipliers, which need no search among all quadratics."""
        flow, velocities = self.flow, self.flow.velocities()
        if isinstance(flow, Map):
            self._stage("polynomial invariants", self._polynomial_invariants)
            self._stage("modes", self._modes)
            self._stage("rational invariants", self._rational_invariants)
            self._stage("products of factors", self._products)
            return
        self._stage("polynomial integrals", self.polynomials)
        if by_multipliers and (
            not self.runner.finished or self.terms.count(HIGHEST_INTEGRAL_DEGREE) > MOST_TRIAL_TERMS
        ):
            self._stage("linear multipliers", lambda report: self._take(report, by_multipliers()), with_time=True)
        # A linear system's integrals are plainer with exponentials of time than with logarithms and arctangents.
        if not flow.is_linear():
            self._stage("Darboux polynomials", self._by_darboux)
        if velocities:
            self._stage("quadratics in the velocities", lambda report: self._in_velocities(report, []))
        self._stage("modes", self._modes, with_time=True)
        self._stage("functions of time", self._with_functions_of_time, with_time=True)
        if len(velocities) == 1 or (velocities and not flow.is_autonomous):
            self._stage("velocities and time", lambda report: self._in_velocities(report, [TIME]), with_time=True)
        self._stage("characteristics", self._by_characteristics, with_time=True)
        self._stage("separation", self._by_separation, with_time=True)
        if flow.is_linear() or not (self.general.rank or flow.is_autonomous):
            self._stage("families", self._families, with_time=True)

    def polynomials(self, report: Report) -> None:
        words = "first integrals among polynomials in the states and the equations' functions"
        for degree in self._degrees(report, words, range(1, HIGHEST_INTEGRAL_DEGREE + 1), MOST_TRIAL_TERMS, False):
            self.general.offer(integrals_among(self.flow, self.terms.of_degree(degree)[:-1]), degree, is_basis=True)

    def _take(self, report: Report, integrals: Iterable[Poly]) -> None:
        self.general.offer(integrals)
        report.searched("multipliers that are linear in the jets")

    @cached_property
    def screen(self) -> Screen:
        return Screen(self.flow, self.general)

    def _take_each(self, find: Callable[[Poly], Iterator[Poly]], cofactors: Iterable[Poly]) -> None:
        for integral in (f for cofactor in cofactors if self.lacks(with_time=True) for f in find(cofactor)):
            self.general.offer([integral])

    def _polynomial_invariants(self, report: Report) -> None:
        self._take_each(self.screen.quotients, [self.space.number(1)])
        report.searched(f"invariants among polynomials up to degree {self.screen.degree}")

    def _rational_invariants(self, report: Report) -> None:
        self._take_each(self.screen.quotients, cofactors := self.screen.cofactors())
        constants = [f for f in cofactors if not any(map(self.space.varies, self.space.leaves(f)))]
        self._take_each(self.screen.with_time, [self.space.number(1), *constants])
        report.searched("quotients of those that a step multiplies by the Jacobian or its square, and factors in time")

    def _products(self, report: Report) -> None:
        self.general.offer(products_of_factors(self.flow))
        report.searched("products of powers of the map's factors")

    def _modes(self, report: Report) -> None:
        if self.flow.is_linear() and self.flow.is_autonomous:
            self.general.offer(modal_integrals(self.flow))
            report.searched("the modes with rational eigenvalues")

    def _by_darboux(self, report: Report) -> None:
        darboux = Darboux(self.flow)
        for degree in (0, 1, 2):
            if degree:
                with Budget(WORK_PER_STAGE // 8) as budget:
                    darboux.search(degree)
                if budget.ran_out:
                    report.left_out(f"given up: Darboux polynomials of degree {degree}")
            self.logarithms = darboux.functions()
            lowest = self.terms.of_degree(2 if self.terms.count(2) <= MOST_DEAR_TERMS else 1)
            found = integrals_among(self.flow, independent(self.logarithms + lowest)[:-1])
            self.general.offer([*map(without_logarithms, found), *darboux.rational_integrals])
            if not self.lacks(with_time=False):
                break
        else:
            self.general.offer(darboux.by_integrating_factor())
        report.searched("functions of Darboux polynomials")

    def _in_velocities(self, report: Report, time: Sequence[int]) -> None:
        velocities = self.flow.velocities()
        positions = [state for state in self.flow.states if state not in velocities]
        if comb(len(velocities) + 2, 2) * len(positions) <= MOST_DEAR_TERMS * current_effort():
            terms = list(map(self.space.term, explicit_monomials(velocities, 2)))[::-1]
            outcome = with_unknown_coefficients(self.flow, terms, [*time, *positions])
            self.pivots |= dict.fromkeys(outcome.pivots)
            self.general.offer(outcome.candidates, is_basis=not time)
            report.searched(
                "quadratics in the velocities with any functions of the positions" + " and time" * len(time)
            )

    def _with_functions_of_time(self, report: Report) -> None:
        # With arbitrary functions, the coefficients of higher degrees obey only ODEs that cannot be solved.
        degrees = [2] if functions_in(*self.flow.rates.values()) else [2, 4, HIGHEST_INTEGRAL_DEGREE]
        if self.terms.count(2) > MOST_DEAR_TERMS // 2 or (self.flow.is_linear() and len(self.flow.states) > 2):
            degrees = [1]
        found: list[Poly] = []
        for degree in self._degrees(
            report, "polynomials with any functions of time", degrees, MOST_DEAR_TERMS // 2, True
        ):
            terms = independent(self.logarithms * (degree == 2) + self.terms.of_degree(degree))
            terms, most = invariant_span(self.flow, terms)
            if most > count_of_products(self.flow, [*self.general.known(), *found], degree):
                self.general.offer(found := with_unknown_coefficients(self.flow, terms, [TIME]).candidates)

    def _offer_if_readable(self, report: Report, integrals: Iterable[Poly]) -> None:
        for f in sorted(integrals, key=complexity):
            if complexity(f)[1] <= LARGEST_INVARIANT:
                self.general.offer([f])
            elif Selection(self.flow, [*self.general.known(), f]).rank > self.general.rank:
                report.left_out("left out: an integral that is too intricate to read")

    def _by_characteristics(self, report: Report) -> None:
        for part in self.flow.closed_parts():
            if self.lacks(with_time=True) and len(part) ** 2 <= MOST_DEAR_TERMS:
                outcome = with_unknown_coefficients(self.flow, [self.space.number(1)], [TIME, *part])
                self._offer_if_readable(report, outcome.candidates)
        report.searched("the invariants of characteristics")

    def _by_separation(self, report: Report) -> None:
        self._offer_if_readable(report, map(without_logarithms, separated_integrals(self.flow)))
        report.searched("those that separating two variables gives")

    def _families(self, report: Report) -> None:
        for degree in self._degrees(report, "families with constraints", (1, 2), MOST_DEAR_TERMS // 2, True):
            if not self.families:
                self.families = with_unknown_coefficients(self.flow, self.terms.of_degree(degree), [TIME]).families

    def is_complete(self) -> bool:
        """Every integral of a linear system is a function of the linear ones, which a family holds."""
        return not self.lacks(with_time=True) or (
            self.flow.is_linear() and bool(self.families) and self.runner.finished
        )

    def search_special_values(self) -> None:
        flow, is_map = self.flow, isinstance(self.flow, Map)
        # If the orbits are known, a zero or a periodic map brings only a clock.
        is_integrable = flow.is_autonomous and self.general.rank >= max(1, len(flow.states) - 1)
        if not flow.parameters or self.is_complete() or (is_map and is_integrable):
            return
        found: list[tuple[Values, Poly]] = []
        cases = list(filter(None, (solved_for_parameters([pivot]) for pivot in self.pivots)))
        with self.runner.stage("special values", 2 * WORK_PER_STAGE) as report:
            words = "special values of the parameters for polynomials times an exponential of time"
            jacobian = self.screen.jacobian if is_map else self.space.number(1)
            for degree in self._degrees(report, words, range(2, HIGHEST_INTEGRAL_DEGREE - 1), MOST_DEAR_TERMS, True):
                if jets_in(jacobian) and any(cleared(f)[1] for f in flow.rates.values()):
                    cases += special_measures(flow, self.terms.of_degree(degree), jacobian)
                    if degree > 2:
                        continue
                found += special_integrals(flow, self.terms.of_degree(degree))
        cases += [values for values, _ in found] + [{parameter: self.space.number(0)} for parameter in flow.parameters]
        cases = [values for values in cases if all(values.values()) or not is_integrable]
        found = [pair for pair in found if pair[0] in cases]
        searches: list[tuple[Values, IntegralSearch]] = []
        with self.runner.stage("searches at special values", WORK_PER_STAGE) as report:
            for values in sorted({frozenset(v.items()): v for v in cases}.values(), key=len):
                if there := self._at(values):
                    searches.append((values, search := IntegralSearch(there, Runner(), self._known_at(values, found))))
                    if search.lacks(with_time=False):
                        search.run()
                    if not search.runner.finished:
                        report.left_out("given up: some stages at special values")
            if searches:
                report.searched("all these classes again at each such value, and at zero")
        found += [(values, f) for values, search in searches for f in search.general.integrals]
        for values, integral in sorted(found, key=lambda pair: (len(pair[0]), complexity(pair[1]))):
            if there := self._at(values):
                selection = Selection(there, self._known_at(values, self.special))
                selection.offer([integral])
                self.special += [(values, f) for f in selection.integrals]

    def _at(self, values: Values) -> Flow | None:
        """None where a denominator vanishes, where nothing moves, or at zeros that make the system degenerate."""
        try:
            flow = self.flow.at(values)
        except InputError:
            return None
        is_idle = all(map(is_zero, flow.changes()))
        return None if is_idle or (not all(values.values()) and degenerates(self.flow.changes(), values)) else flow

    def _known_at(self, values: Values, special: Iterable[tuple[Values, Poly]]) -> Iterator[Poly]:
        for own, integral in [*(({}, f) for f in self.general.known()), *special]:
            # One with a pole at these values is found there again, in its limit.
            with suppress(InputError):
                if all(is_zero(substitute(condition, values)) for condition in as_conditions(own)):
                    yield substitute(integral, values)
