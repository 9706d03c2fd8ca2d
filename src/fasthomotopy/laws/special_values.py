"""The laws that hold only at special values of the parameters.

The equations at each set of values get a catalogue and a search of their own. The catalogue starts out knowing every
law that holds there already, so it admits only what is new.
"""

import math
from collections import defaultdict
from collections.abc import Callable, Iterator, Sequence
from contextlib import suppress
from dataclasses import dataclass, replace

from .._kernels.terms.poly import Poly
from ..algebra.parametric.conditions import modulo
from ..algebra.zero.zero_test import is_zero
from ..errors import InputError, UnsupportedError
from ..jet.substitute import substitute
from ..linear_pde.parameter_values import solved_for_parameters
from ..search.cases import Case, Cases, joint_solutions
from ..search.independence import Kind
from ..search.members import Vector
from ..search.progress import current_watcher
from ..search.special_values import degenerates
from ..search.stages import left_out, reporting
from ..search.tasks import Task
from ..systems.ranking import active_axes
from ..work import current_effort
from .catalogue import Catalogue
from .currents import law_of, within
from .jumps import loses_a_jump
from .law import Law, without_poles


@dataclass(frozen=True)
class Leads:
    """What a search saw of special values: where it divided, and multipliers with the conditions that they need."""

    pivots: Sequence[Poly] = ()
    multipliers: Sequence[tuple[list[Poly], list[Poly]]] = ()


# Fills a catalogue, from some given vectors. It is told whether the values are known to be special, as a zero is; a
# mere pivot often is not. It must be a function of a module, to be sent to a worker.
Search = Callable[[Catalogue, Sequence[Vector], bool], Leads]


def _laws_at(
    equations: list[Poly],
    work: float,
    known: list[Law],
    seen: list[Vector],
    search: Search | None,
    given: list[Vector],
    is_pivot: bool,
    has_zero: bool,
) -> tuple[list[Law], Leads, list[str]]:
    laws: list[Law] = []
    leads = Leads()
    with reporting() as report, suppress(InputError):  # the equations may contradict each other here
        try:
            catalogue = Catalogue(equations, work, [f for vector in given for f in vector])
            laws = catalogue.laws
            for law in known:
                catalogue.record(law, Kind.EXPLICIT)
            catalogue.admit_new(seen)
            if search and (laws or is_pivot):
                leads = search(catalogue, given, bool(laws) or has_zero)
        except UnsupportedError as error:
            left_out(f"given up ({error})")
    return laws, leads, report.words


class SpecialValues:
    def __init__(self, general: Catalogue, is_wanted: Callable[[Case], bool] = lambda _: True) -> None:
        def is_proper(case: Case) -> bool:
            is_degenerate = not all(case.values.values()) and (
                degenerates(general.equations, case.values) or active_axes(case.equations) != general.solved.axes
            )
            return not is_degenerate and not loses_a_jump(general.equations, case.values) and is_wanted(case)

        self.general, self.cases = general, Cases(general.equations, is_proper)
        self.laws: list[Law] = []
        self._found: dict[Case, list[Law]] = {self.cases.general: general.laws}
        self._seen: dict[Case, list[Vector]] = defaultdict(list)

    def follow(
        self,
        leads: Leads,
        search: Search | None = None,
        given: Sequence[Vector] = (),
        work: float = math.inf,
        room: float = math.inf,
    ) -> None:
        """Once the work is done, or there are `room` laws, a case gets only the multipliers that were seen for it."""
        self._note(self.cases.general, leads)
        skipped: list[Case] = []
        ceiling = work * current_effort()
        for level in self.cases.levels():
            tasks = [self._task(case, search, given) if ceiling > 0 else None for case in level]
            for case, task in zip(level, tasks, strict=True):
                if ceiling <= 0 or len(self.laws) >= room:
                    skipped.append(case)
                    ceiling = 0
                    if task:
                        task.cancel()
                    task = self._task(case, None, ()) if self._seen[case] else None
                if task:
                    current_watcher().stage(f"the case {case}")
                    self._take(case, *task.result())
                    ceiling -= task.work
        if skipped:
            left_out(f"given up: the search where {skipped[0]}" + f", and {len(skipped) - 1} more" * (len(skipped) > 1))

    def _task(
        self, case: Case, search: Search | None, given: Sequence[Vector]
    ) -> Task[tuple[list[Law], Leads, list[str]]]:
        known = [law for wider, laws in self._found.items() if case.implies(wider) for law in laws]
        general = self.general
        arguments = list(_laws_in(case, known)), _vectors_in(case, self._seen[case]), search, _vectors_in(case, given)
        return Task(
            general.space,
            _laws_at,
            case.equations,
            general.work_per_current,
            *arguments,
            case.is_pivot,
            not all(case.values.values()),
        )

    def _take(self, case: Case, laws: list[Law], leads: Leads, words: list[str]) -> None:
        self._found[case] = laws
        self.laws += [replace(law, conditions=case.conditions) for law in laws]
        for own in words:
            left_out(f"if {case}, {own}")
        self._note(case, leads)

    def _note(self, parent: Case, leads: Leads) -> None:
        for multipliers, conditions in leads.multipliers:
            if (values := solved_for_parameters(conditions)) is None:
                # Where a search follows, a root is a case like any other, to which a pivot may lead too.
                roots = joint_solutions(parent.values, conditions) if leads.pivots else None
                for at_root in filter(None, map(self.cases.add, filter(None, roots or ()))):
                    self._seen[at_root].append(multipliers)
                if not roots:
                    self._admit_unsolved(multipliers, [*parent.conditions, *conditions])
                continue
            with suppress(InputError):  # the parent's values have a pole there
                values = {atom: substitute(f, values) for atom, f in parent.values.items()} | values
                if case := self.cases.add(values, () if parent.values else conditions):
                    self._seen[case].append(multipliers)
        self.cases.add_below(parent, leads.pivots)

    def _admit_unsolved(self, multipliers: list[Poly], conditions: list[Poly]) -> None:
        general = self.general
        with suppress(InputError):
            if not all(is_zero(modulo(general.solved.numerator(f), conditions)) for f in multipliers):
                if law := within(general.work_per_current, lambda: law_of(multipliers, general.equations, conditions)):
                    self.laws.append(law)
                else:
                    left_out("no current was found for a multiplier at special values")


def _vectors_in(case: Case, vectors: Sequence[Vector]) -> list[Vector]:
    found: list[Vector] = []
    for vector in vectors:
        with suppress(InputError):
            found.append(list(map(case.at, vector)))
    return found


def _laws_in(case: Case, laws: Sequence[Law]) -> Iterator[Law]:
    """One that divides by a parameter is first multiplied by it. One with another pole is found again, in its limit."""
    for law in laws:
        parts = [law.density, *law.multipliers]
        scale = without_poles(parts, case.values)
        for density, *multipliers in _vectors_in(case, [[f * scale for f in parts]]):
            with suppress(InputError):
                yield Law(density, [], multipliers, [], None, list(map(case.at, law.functions)), law.constraints)
