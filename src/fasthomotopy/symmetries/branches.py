"""Group classification by parameters: the search is run again wherever one of its pivots vanishes, and so on below.

Under each set of conditions, only what the wider cases do not give is listed.
"""

from collections import Counter
from collections.abc import Callable, Iterator, Sequence
from concurrent.futures import Executor
from contextlib import suppress
from dataclasses import replace
from typing import Any

from .._kernels.terms.poly import Poly
from ..algebra.parametric.exponents import meeting_conditions, primitive
from ..errors import InputError
from ..io.writers.to_text import as_text
from ..jet.powers import cleared
from ..linear_pde.assumptions import degenerations, parameter_factors, parameters_in
from ..linear_pde.families import independent_positions
from ..search.cases import Case, Cases
from ..search.progress import current_watcher
from ..search.stages import Report, Runner, in_words
from ..search.tasks import in_order, workers
from ..systems.ranking import order_of
from ..work import SECOND
from .basis import terms_of
from .generator import Found, Generator

# It must be a function of a module, or a partial one, so that it can be sent to a worker.
Search = Callable[[list[Poly]], Found]

# A case takes some hundredths of a second, and a family with three parameters has some hundreds.
CLASSIFICATION_WORK = 30 * SECOND


class Classification:
    def __init__(self, equations: Sequence[Poly], search: Search) -> None:
        self.search, self.space = search, equations[0].space
        self.cases = Cases(equations, lambda case: bool(order_of(*case.equations)))
        # For each case that has been searched, the widest first, what is new there, with the values put in.
        self.new: dict[Case, Sequence[Generator]] = {}
        self.are_complete = True

    def found(self) -> Found:
        general, runner = self.search(self.cases.general.equations), Runner()
        self.new[self.cases.general] = general.generators
        with runner.stage("special values of the parameters", CLASSIFICATION_WORK) as report:
            self._add_cases_below(self.cases.general, general, report)
            for level in self.cases.levels():
                self._search(level, report)
            if len(self.new) > 1:
                report.searched(f"the same in {len(self.new) - 1} special case(s) of the parameters")
        generators = [
            replace(generator, conditions=sorted(case.conditions, key=as_text))
            for case, own in self.new.items()
            for generator in own
        ]
        complete = general.complete and self.are_complete and runner.finished
        return Found(generators, general.stages + runner.stages, complete)

    def _search(self, level: list[Case], report: Report) -> None:
        results = in_order(self.space, _unless_contradictory, [(self.search, case.equations) for case in level])
        for case in level:
            current_watcher().stage(f"the case {case}")
            if (found := next(results)) is not None:
                self.new[case] = self._new_among(found.generators, case)
                if unfinished := [stage for stage in found.stages if not stage.finished]:
                    report.left_out(f"if {case}: {in_words(unfinished)}")
                self.are_complete &= found.complete
                self._add_cases_below(case, found, report)

    def _add_cases_below(self, parent: Case, found: Found, report: Report) -> None:
        if found.doubt and (doubt := f"special values may be missed, since {found.doubt}") not in report.words:
            report.left_out(f"if {parent}, " * bool(parent.values) + doubt)
        self.cases.add_below(parent, found.pivots, found.cases)

    def _new_among(self, generators: Sequence[Generator], case: Case) -> list[Generator]:
        known = []
        for generator in (g for wider, own in self.new.items() if case.implies(wider) for g in own):
            # One with a pole at these values is found again, in its limit.
            with suppress(InputError):
                known.append(generator.mapped(case.at))
        new = []
        for shape in dict.fromkeys(map(_shape, generators)):
            alike, own = ([g for g in group if _shape(g) == shape] for group in (known, generators))
            positions = independent_positions([g.characteristic for g in (*alike, *own)])
            new += [own[j - len(alike)] for j in positions if j >= len(alike)]
        return new


def _shape(generator: Generator) -> tuple[Any, ...]:
    """Single symmetries are all of one shape. Families can be compared if they are in the same functions."""
    return tuple(generator.functions), frozenset(primitive(cleared(f)[0]) for f in generator.constraints if f)


def _unless_contradictory(search: Search, equations: list[Poly]) -> Found | None:
    with suppress(InputError):
        return search(equations)
    return None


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
    with workers(executor):
        return Classification(equations, search).found()
