"""The order in which first integrals are sought.

Integrals without time come first. A stage is left out once as many are known as there can be,
and each has its own budget of work.
"""

from collections.abc import Iterable, Iterator, Sequence
from contextlib import contextmanager, suppress
from functools import cached_property

from ..._kernels.terms.poly import Poly
from ...algebra.zero.zero_test import is_zero
from ...errors import FastHomotopyError, InputError
from ...jet.instantiate import functions_in
from ...jet.monomials import explicit_monomials
from ...jet.substitute import substitute
from ...linear_pde.families import Family
from ...linear_pde.parameter_values import Values, as_conditions, solved_for_parameters
from ...work import SECOND, Budget
from .darboux import Darboux, without_logarithms
from .flow import TIME, Flow
from .selection import Selection, complexity
from .separation import separated_integrals
from .special_values import linear_parameters, special_integrals
from .trial_terms import MOST_TRIAL_TERMS, TrialTerms, independent, integrals_among
from .unknown_coefficients import Outcome, with_unknown_coefficients

# The integrable Henon-Heiles systems and the Kovalevskaya top need degree 4, and Emden's equation 6.
HIGHEST_INTEGRAL_DEGREE = 6
# Coefficients that depend on time, and special values, cost far more for each term.
MOST_TIMED_TERMS, MOST_BRANCHING_TERMS, HIGHEST_BRANCHING_DEGREE = 130, 250, 4
# Each costs a whole search, and those that matter are met first.
MOST_PIVOTS_TRIED = 8
# An invariant is found by inverting others, as Kepler's equation is; past this complexity it tells nobody anything.
LARGEST_INVARIANT = 150
# A stage that succeeds on a classical system takes less; the whole stays within the ten seconds of `find_laws`.
WORK_PER_INTEGRAL_STAGE, WORK_FOR_ALL_INTEGRALS = SECOND // 2, 6 * SECOND
# The classical integrals of several bodies have multipliers linear in the jets. Other stages find those of one.
FEW_STATES, WORK_FOR_LINEAR_MULTIPLIERS = 6, 2 * SECOND
LINEAR_MULTIPLIERS = "those with multipliers linear in the jets"


class IntegralSearch:
    def __init__(self, flow: Flow) -> None:
        self.flow, self.space = flow, flow.space
        self.general = Selection(flow)
        self.special: list[tuple[Values, Poly]] = []
        self.families: list[Family] = []
        # Each with the time variable, if the search that divided by it had that.
        self.pivots: dict[Poly, Sequence[int]] = {}
        self.logarithms: list[Poly] = []
        # For each kind of integral the last stage that was finished; and the stages that ran out of work.
        self.done: dict[str, str] = {}
        self.given_up: dict[str, None] = {}

    @contextmanager
    def stage(self, kind: str, degree: int | None = None, work: int = WORK_PER_INTEGRAL_STAGE) -> Iterator[None]:
        """It is given up when its work runs out, or when it meets an expression that cannot be handled."""
        name = kind if degree is None else f"{kind} up to degree {degree}"
        self.given_up[name] = None
        with Budget(work), suppress(FastHomotopyError):
            yield
            del self.given_up[name]
            self.done[kind] = name

    def lacks(self, with_time: bool) -> bool:
        return self.general.rank < len(self.flow.states) - (not with_time)

    @cached_property
    def terms(self) -> TrialTerms:
        return TrialTerms(self.flow)

    def run(self, branches: bool, by_multipliers: Iterable[Poly]) -> None:
        """`by_multipliers` yields the integrals with linear multipliers, which need no search among all quadratics."""
        with Budget(WORK_FOR_ALL_INTEGRALS) as budget:
            self.polynomials()
            if self.given_up or len(self.flow.states) > FEW_STATES:
                with self.stage(LINEAR_MULTIPLIERS, work=WORK_FOR_LINEAR_MULTIPLIERS):
                    self.general.offer(by_multipliers)
            self._without_time()
            self._with_time()
            if branches and self.flow.parameters and self.lacks(with_time=True):
                self._at_special_values()
        if budget.ran_out:
            self.given_up["the later stages"] = None

    def _degrees(self, degrees: Iterable[int], most_terms: int) -> Iterator[int]:
        """They end when one is given up."""
        failures = len(self.given_up)
        return (d for d in degrees if len(self.given_up) == failures and self.terms.count(d) <= most_terms)

    def polynomials(self) -> None:
        for degree in self._degrees(range(1, HIGHEST_INTEGRAL_DEGREE + 1), MOST_TRIAL_TERMS):
            if self.lacks(with_time=False):
                with self.stage("polynomials in the states and the equations' functions", degree):
                    self.general.offer(
                        integrals_among(self.flow, self.terms.of_degree(degree)[:-1]), degree, is_basis=True
                    )

    def _without_time(self) -> None:
        # A linear system's integrals are plainer with exponentials of time than with logarithms and arctangents.
        if self.lacks(with_time=False) and not self.flow.is_linear():
            self._by_darboux()
        if self.lacks(with_time=False) and self.flow.velocities():
            with self.stage("quadratics in the velocities with any functions of the positions"):
                self.general.offer(self._in_velocities(self.flow, []).candidates, is_basis=True)

    def _by_darboux(self) -> None:
        with self.stage("functions of Darboux polynomials"):
            darboux = Darboux(self.flow)
            for degree in (0, 1, 2):
                if degree:
                    with Budget(WORK_PER_INTEGRAL_STAGE // 4):
                        darboux.search(degree)
                self.logarithms = darboux.functions()
                found = integrals_among(self.flow, independent(self.logarithms + self.terms.of_degree(2))[:-1])
                self.general.offer([*map(without_logarithms, found), *darboux.rational_integrals])
                if not self.lacks(with_time=False):
                    return
            self.general.offer(darboux.by_integrating_factor())

    def _in_velocities(self, flow: Flow, time: Sequence[int]) -> Outcome:
        velocities = self.flow.velocities()
        terms = list(map(self.space.term, explicit_monomials(velocities, 2)))[::-1]
        outcome = with_unknown_coefficients(flow, terms, [*time, *(s for s in flow.states if s not in velocities)])
        self.pivots |= dict.fromkeys(outcome.pivots, time)
        return outcome

    def _with_time(self) -> None:
        # With arbitrary functions, the coefficients of higher degrees obey only ODEs that cannot be solved.
        degrees = (2,) if functions_in(*self.flow.rates.values()) else (2, 4, HIGHEST_INTEGRAL_DEGREE)
        for degree in self._degrees(degrees, MOST_TIMED_TERMS):
            if self.lacks(with_time=True):
                with self.stage("polynomials with any functions of time", degree):
                    terms = independent(self.logarithms * (degree == 2) + self.terms.of_degree(degree))
                    self.general.offer(with_unknown_coefficients(self.flow, terms, [TIME]).candidates)
        count = len(self.flow.velocities())
        if self.lacks(with_time=True) and (count == 1 or (count and not self.flow.is_autonomous)):
            with self.stage("quadratics in the velocities with any functions of the positions and time"):
                self.general.offer(self._in_velocities(self.flow, [TIME]).candidates)
        for part in self.flow.closed_parts() if self.lacks(with_time=True) else ():
            with self.stage("the invariants of characteristics"):
                outcome = with_unknown_coefficients(self.flow, [self.space.number(1)], [TIME, *part])
                self.general.offer(f for f in outcome.candidates if complexity(f)[1] <= LARGEST_INVARIANT)
        if self.lacks(with_time=True):
            with self.stage("those that separating two variables gives"):
                found = map(without_logarithms, separated_integrals(self.flow))
                self.general.offer(f for f in found if complexity(f)[1] <= LARGEST_INVARIANT)
        for degree in self._degrees((1, 2), MOST_TIMED_TERMS):
            if not self.general.rank and not self.families and not self.flow.is_autonomous:
                with self.stage("families with constraints", degree):
                    self.families = with_unknown_coefficients(self.flow, self.terms.of_degree(degree), [TIME]).families

    def _at_special_values(self) -> None:
        zeros = [{parameter: self.space.number(0)} for parameter in linear_parameters(self.flow)]
        for degree in self._degrees(range(2, HIGHEST_BRANCHING_DEGREE + 1), MOST_BRANCHING_TERMS):
            found: list[tuple[Values, Poly]] = []
            with self.stage("special values of the parameters for polynomials times exp(k*t)", degree):
                terms = self.terms.of_degree(degree)
                for fixed in ({}, *zeros):
                    for growing in (False, True):
                        found += [(v | fixed, f) for v, f in special_integrals(self.flow.at(fixed), terms, growing)]
            self._offer_special(found)
        for pivot, time in list(self.pivots.items())[:MOST_PIVOTS_TRIED]:
            if (values := solved_for_parameters([pivot])) and all(values.values()) and (flow := self._at(values)):
                with self.stage("special values of the parameters for quadratics in the velocities"):
                    self._offer_special([(values, f) for f in self._in_velocities(flow, time).candidates])

    def _at(self, values: Values) -> Flow | None:
        """None where a denominator vanishes, or where nothing moves."""
        try:
            flow = self.flow.at(values)
        except InputError:
            return None
        return None if all(map(is_zero, flow.rates.values())) else flow

    def _offer_special(self, found: list[tuple[Values, Poly]]) -> None:
        for values, integral in sorted(found, key=lambda pair: (len(pair[0]), complexity(pair[1]))):
            if flow := self._at(values):
                selection = Selection(flow, self._known_at(values))
                selection.offer([integral])
                self.special += [(values, f) for f in selection.integrals]

    def _known_at(self, values: Values) -> Iterator[Poly]:
        for own, integral in [*(({}, f) for f in self.general.integrals), *self.special]:
            try:
                if all(is_zero(substitute(condition, values)) for condition in as_conditions(own)):
                    yield substitute(integral, values)
            except InputError:  # it has a pole at these values
                continue

    def description(self) -> str:
        text = "first integrals" + f" among {'; '.join(self.done.values())}" * bool(self.done)
        return text + f"; given up: {'; '.join(self.given_up)}" * bool(self.given_up)
