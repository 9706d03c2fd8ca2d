"""Group classification by parameters: the search is run again wherever one of its pivots vanishes, and so on below.

Under each set of conditions, only what the wider cases do not give is listed.
"""

from collections import Counter
from collections.abc import Callable, Iterator, Sequence
from concurrent.futures import Executor
from contextlib import suppress
from dataclasses import dataclass, replace
from typing import Any

from .._kernels.terms.poly import Poly
from ..algebra.parametric.exponents import meeting_conditions, primitive
from ..algebra.zero.zero_test import is_zero
from ..calculus.blocks import spread
from ..errors import InputError
from ..io.writers.to_text import as_text
from ..jet import stored
from ..jet.conjugation import conjugate, imaginary_part, real_part
from ..jet.powers import cleared, tidy
from ..jet.space import Space
from ..jet.substitute import Substitution, substitute
from ..linear_pde.assumptions import degenerations, parameter_factors, parameters_in
from ..linear_pde.families import independent_positions
from ..linear_pde.parameter_values import Values, as_conditions, solutions_for_parameters
from ..search.progress import current_watcher
from ..search.stages import Report, Runner, in_words
from ..systems.ranking import order_of
from ..work import SECOND, current_effort, spend, spent, with_effort
from .basis import terms_of
from .generator import Found, Generator

# It must be a function of a module, or a partial one, so that it can be sent to a worker.
Search = Callable[[list[Poly]], Found]

# A case takes some hundredths of a second, and a family with three parameters has some hundreds.
CLASSIFICATION_WORK = 30 * SECOND


@dataclass
class Case:
    """`generators` are those that are new at these values, with the values put in."""

    values: Values
    conditions: list[Poly]
    equations: list[Poly]
    generators: Sequence[Generator] = ()

    def at(self, f: Poly) -> Poly:
        return Substitution(f.space, f.space, self.values)(f)

    def implies(self, other: "Case") -> bool:
        with suppress(InputError):
            return all(is_zero(self.at(condition)) for condition in other.conditions)
        return False

    def __str__(self) -> str:
        return " and ".join(f"{as_text(condition)} = 0" for condition in self.conditions)


class Classification:
    def __init__(self, equations: Sequence[Poly], search: Search, executor: Executor | None) -> None:
        self.equations, self.search, self.executor = list(equations), search, executor
        self.space = equations[0].space
        # Those that have been searched, the widest first; and those that wait.
        self.cases: list[Case] = []
        self.pending: list[Case] = []
        self.are_complete = True

    def found(self) -> Found:
        general, runner = self.search(self.equations), Runner()
        self.cases.append(Case({}, [], self.equations, general.generators))
        with runner.stage("special values of the parameters", CLASSIFICATION_WORK) as report:
            self._add_cases_below(self.cases[0], general, report)
            while self.pending:
                self._search_widest(report)
            if len(self.cases) > 1:
                report.searched(f"the same at {len(self.cases) - 1} special values of the parameters")
        generators = [replace(g, conditions=case.conditions) for case in self.cases for g in case.generators]
        return Found(
            generators, general.stages + runner.stages, general.complete and self.are_complete and runner.finished
        )

    def _search_widest(self, report: Report) -> None:
        fewest = min(len(case.values) for case in self.pending)
        widest = sorted((case for case in self.pending if len(case.values) == fewest), key=str)
        for case, found in zip(widest, self._searched(widest), strict=True):
            self.pending.remove(case)
            if found is not None:
                case.generators = self._new_among(found.generators, case)
                self.cases.append(case)
                if unfinished := [stage for stage in found.stages if not stage.finished]:
                    report.left_out(f"if {case}: {in_words(unfinished)}")
                self.are_complete &= found.complete
                self._add_cases_below(case, found, report)

    def _searched(self, cases: list[Case]) -> Iterator[Found | None]:
        if self.executor is None:
            for case in cases:
                current_watcher().stage(f"the case {case}")
                yield _unless_contradictory(self.search, case.equations)
            return
        jobs = [(self.search, stored.dump(*case.equations), current_effort()) for case in cases]
        for result, used in spread(self.executor, _run_stored, jobs):
            # Counted as if done here, so that the budget ends at the same case.
            spend(used)
            yield result and _loaded(result, self.space)

    def _add_cases_below(self, parent: Case, found: Found, report: Report) -> None:
        if found.doubt and (doubt := f"special values may be missed, since {found.doubt}") not in report.words:
            report.left_out(f"if {parent}, " * bool(parent.values) + doubt)
        pivots = list(dict.fromkeys(own for pivot in found.pivots for own in _for_real_values(pivot)))
        for conditions in found.cases:
            solutions = _joint_solutions(parent.values, conditions)
            pivots += [min(conditions, key=len)] * (solutions is None)
            for values in solutions or ():
                self._add_case(values)
        for pivot in pivots:
            solutions = solutions_for_parameters(parent.values, pivot)
            if solutions is None:
                report.left_out(f"not searched: {' and '.join(filter(None, [str(parent), f'{as_text(pivot)} = 0']))}")
            for values in solutions or ():
                self._add_case(values)
                # Solving for one parameter leaves out the places where its coefficient vanishes.
                below = [tidy(self.space.atom(atom)) for f in values.values() for atom, _ in cleared(f)[1]]
                pivots += {factor: None for f in below for factor in parameter_factors(f) if factor not in pivots}

    def _add_case(self, values: Values) -> None:
        """Unless it is known, or the equations have no meaning there or one of them is lost."""
        case = Case(values, as_conditions(values), [])
        peers = [other for other in (*self.cases, *self.pending) if len(other.values) == len(values)]
        if not any(other.conditions == case.conditions or case.implies(other) for other in peers):
            with suppress(InputError):
                case.equations = list(map(case.at, self.equations))
                if all(case.equations) and all(map(_holds_a_jet, case.equations)) and order_of(*case.equations):
                    self.pending.append(case)

    def _new_among(self, generators: Sequence[Generator], case: Case) -> list[Generator]:
        known = []
        for generator in (g for wider in self.cases if case.implies(wider) for g in wider.generators):
            # One with a pole at these values is found again, in its limit.
            with suppress(InputError):
                known.append(generator.mapped(case.at))
        new = []
        for shape in dict.fromkeys(map(_shape, generators)):
            alike, own = ([g for g in group if _shape(g) == shape] for group in (known, generators))
            positions = independent_positions([g.characteristic for g in (*alike, *own)])
            new += [own[j - len(alike)] for j in positions if j >= len(alike)]
        return new


def _for_real_values(pivot: Poly) -> list[Poly]:
    """One of these vanishes wherever the pivot does, if its parameters are real."""
    space = pivot.space
    if any(conjugate(space.atom(leaf)) != space.atom(leaf) for leaf in space.leaves(pivot)):
        return [pivot]
    if space.signature.complex and conjugate(pivot) != pivot:
        part = min(
            filter(None, (real_part(pivot), imaginary_part(pivot))), key=lambda f: (len(space.leaves(f)), len(f))
        )
        return [own for factor in parameter_factors(part) for own in _for_real_values(factor)]
    terms = space.sorted_items(pivot)
    if all(number > 0 and not any(exponent % 2 for _, exponent in monomial) for monomial, number in terms):
        # A sum of squares vanishes only if its plainest term does.
        return parameter_factors(space.term(terms[-1][0]))
    return [pivot]


def _joint_solutions(values: Values, conditions: Sequence[Poly]) -> list[Values] | None:
    """The values at which all conditions hold beside the given ones; None if one cannot be solved."""
    found = [values]
    for condition in conditions:
        found, earlier = [], found
        for own in earlier:
            left = cleared(substitute(condition, own))[0]
            options = [solutions_for_parameters(own, f) for f in parameter_factors(left)] if left else [[own]]
            if None in options:
                return None
            found += [more for option in options for more in option or ()]
    return found


def _holds_a_jet(f: Poly) -> bool:
    return any(map(f.space.is_jet, f.space.leaves(f)))


def _shape(generator: Generator) -> tuple[Any, ...]:
    """Single symmetries are all of one shape. Families can be compared if they are in the same functions."""
    return tuple(generator.functions), frozenset(primitive(cleared(f)[0]) for f in generator.constraints if f)


def _unless_contradictory(search: Search, equations: list[Poly]) -> Found | None:
    with suppress(InputError):
        return search(equations)
    return None


def _run_stored(search: Search, equations: tuple[Any, ...], effort: float) -> tuple[Any, int]:
    polys, before = stored.load(equations), spent()
    with with_effort(effort):
        found = _unless_contradictory(search, polys)
    if found is None:
        return None, spent() - before
    numbers: dict[Poly, int] = {polys[0]: 0}

    def numbered(group: Sequence[Poly] | None) -> list[int] | None:
        return None if group is None else [numbers.setdefault(f, len(numbers)) for f in group]

    layout = [list(map(numbered, (g.characteristic, g.infinitesimals, *g.provisos))) for g in found.generators]
    special, used = list(map(numbered, (found.pivots, *found.cases))), spent() - before
    return (stored.dump(*numbers), layout, special, replace(found, generators=[], pivots=(), cases=())), used


def _loaded(result: Any, space: Space) -> Found:
    data, layout, special, found = result
    polys = stored.load(data, space)
    groups: list[list[Any]] = [[None if own is None else [polys[j] for j in own] for own in row] for row in layout]
    pivots, *cases = [[polys[j] for j in group] for group in special]
    loaded: Found = replace(found, generators=[Generator(*row) for row in groups], pivots=pivots, cases=cases)
    return loaded


def degenerate_values(equations: Sequence[Poly], generators: Sequence[Generator]) -> Iterator[Poly]:
    """Pivots at which there are no more symmetries than in general, but those found cease to be a basis."""
    vectors = [generator.infinitesimals or generator.characteristic for generator in generators]
    yield from degenerations([*equations, *(f for vector in vectors for f in vector)])
    singles = [terms_of(v) for v, generator in zip(vectors, generators, strict=True) if not generator.functions]
    holders = Counter(column for terms in singles for column in terms)
    for terms in singles:
        # A term that no other symmetry has keeps this one independent of them, while its coefficient is not zero.
        own = [c for column, c in terms.items() if holders[column] == 1]
        for coefficient in [min(own, key=lambda c: (len(parameters_in(c)), len(c)))] if own else terms.values():
            yield from parameter_factors(cleared(coefficient)[0])
    space = equations[0].space
    for gap in meeting_conditions(space, list({monomial for _, monomial in holders})):
        yield from parameter_factors(cleared(gap)[0])


def classified(equations: Sequence[Poly], search: Search, executor: Executor | None) -> Found:
    """What the search finds in general, and then what more it finds at special values, under their conditions."""
    return Classification(equations, search, executor).found()
