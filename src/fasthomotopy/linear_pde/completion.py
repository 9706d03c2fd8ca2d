"""Completes a linear system of partial differential equations to passive form, after Riquier and Janet.

Each equation is solved for its highest derivative. Two leaders with a common derivative give an
integrability condition, and so does a variable that occurs in an equation but not in its leader. When all
of those reduce to zero, the derivatives below no leader may be chosen freely at a point, and counting
them measures the space of solutions. Equations with short coefficients go first, since those
of the others swell, and pairs are skipped by Buchberger's chain criterion.
"""

import heapq
import math
from collections import Counter, defaultdict
from collections.abc import Iterable, Iterator, Sequence
from itertools import count
from typing import TYPE_CHECKING

from .._kernels.terms.poly import Poly
from ..work import spend
from .differential_field import DifferentialField, Row, TooShallow
from .forms import Derivative, Form, Partials
from .modular_rank import vanishing_derivatives

if TYPE_CHECKING:
    from flint import fmpz_mpoly

# How many derivatives of an arbitrary coefficient are generators at first; doubled whenever that is too few.
FIRST_GENERATOR_DEPTH = 4
# Common factors are removed from a row under reduction whenever it has grown by this factor.
GROWTH_BETWEEN_GCDS = 2
# Comparing two derivatives, in Python.
WORK_PER_LEADER_TEST = 12
# Coefficients of eight terms on average: the standard equations stay below that, and swell starts there.
HARDNESS_FOR_MODULAR_RANK = 4


class _Swelling(Exception):
    pass


class Rule:
    """An equation of the basis, with those of its derivatives that were needed so far."""

    def __init__(self, row: Row) -> None:
        self.row, self.leader = row, max(row)
        self.prolonged = {self.leader: row}
        self.alive = True


class Completion:
    """`rules` holds the passive system by function, and `divisors` what was taken not to vanish.

    If `may_pause`, it stops short of harder equations when one can be integrated at once: `is_passive` is then False.
    """

    def __init__(self, field: DifferentialField, may_pause: bool, may_sample: bool) -> None:
        self.field, self.may_sample, self.has_sampled = field, may_sample, False
        self.rules: dict[int, list[Rule]] = defaultdict(list)
        self.divisors: list[fmpz_mpoly] = []
        self._queue: list[tuple[tuple[int, int, int], int, Row | tuple[Rule, Rule]]] = []
        self._serial = count()
        for row in field.rows:
            self._push(field.reduced(row))
        self._longest = math.inf
        self.is_passive = self._work_off(may_pause)
        self._longest = math.inf
        for rule in self.basis() if self.is_passive else ():
            rule.row = self._normalised(self.normal_form(rule.row, rule.leader))
            rule.prolonged = {rule.leader: rule.row}

    def _work_off(self, may_pause: bool) -> bool:
        reached = 1
        while self._queue:
            if (hardness := self._queue[0][0][0]) > reached:
                if may_pause and any(len(r.row) == 1 and len(r.leader.directions()) < 2 for r in self.basis()):
                    return False
                reached = 1 if hardness >= HARDNESS_FOR_MODULAR_RANK and self._take_shortcut(hardness) else hardness
                continue
            priority, serial, task = heapq.heappop(self._queue)
            deferred = max(reached + 1, HARDNESS_FOR_MODULAR_RANK)
            # A reduction is put off when its coefficients outgrow even the next hardness.
            self._longest = 4 ** (deferred - 1)
            try:
                row = self.normal_form(self._condition(*task) if isinstance(task, tuple) else task)
            except _Swelling:
                heapq.heappush(self._queue, ((deferred, priority[1], priority[2]), serial, task))
                continue
            if row and _hardness(row := self._normalised(row)) <= hardness:
                self._insert(Rule(row))
            else:
                self._push(row)
        return True

    def _take_shortcut(self, hardness: int) -> bool:
        if not self.may_sample:
            return False
        # The longer the coefficients have grown, the more derivatives of the equations are worth looking at.
        rows = [rule.row for rule in self.basis()] + self._waiting()
        found = vanishing_derivatives(self.field, rows, hardness - HARDNESS_FOR_MODULAR_RANK)
        is_of_use = False
        for derivative in sorted(found):
            if not any(len(rule.row) == 1 and rule.leader.divides(derivative) for rule in self.basis()):
                # Unreduced: the other rules would make a long equation of it again.
                self._insert(Rule({derivative: self.field.one}))
                is_of_use = self.has_sampled = True
        return is_of_use

    def _waiting(self) -> list[Row]:
        return [task for _, _, task in self._queue if not isinstance(task, tuple)]

    def basis(self) -> list[Rule]:
        return sorted((rule for rules in self.rules.values() for rule in rules), key=lambda rule: rule.leader)

    def forms(self) -> list[Form]:
        return list(map(self.field.to_form, [rule.row for rule in self.basis()] + self._waiting()))

    def _push(self, row: Row) -> None:
        if row:
            self._schedule(row, max(row), row)

    def _schedule(self, task: Row | tuple[Rule, Rule], leader: Derivative, *rows: Row) -> None:
        priority = max(map(_hardness, rows)), leader.order, sum(map(_size, rows))
        heapq.heappush(self._queue, (priority, next(self._serial), task))

    def _normalised(self, row: Row) -> Row:
        row, common = self.field.primitive(row)
        self.divisors += [common, row[max(row)]]
        return self.field.rationalised(row)

    def _insert(self, rule: Rule) -> None:
        leader, rules = rule.leader, self.rules[rule.leader.number]
        for other in list(rules):
            if leader.divides(other.leader):
                other.alive = False
                rules.remove(other)
                self._push(other.row)
            elif len(rule.row) + len(other.row) > 2:
                self._schedule((rule, other), _common(leader, other.leader), rule.row, other.row)
        rules.append(rule)
        for variable in sorted(
            {v for derivative in rule.row for v in derivative.variables} | self.field.leaves(rule.row)
        ):
            if variable not in leader.variables and variable in self.field.variables:
                self._push(self.field.differentiated(rule.row, variable))

    def _condition(self, first: Rule, second: Rule) -> Row:
        if not (first.alive and second.alive):
            return {}
        common = _common(first.leader, second.leader)
        for third in self.rules[common.number]:
            spend(WORK_PER_LEADER_TEST)
            if third.leader.divides(common) and all(_common(third.leader, r.leader) != common for r in (first, second)):
                return {}
        return self.field.eliminated(self._prolonged(first, common), self._prolonged(second, common), common)

    def _prolonged(self, rule: Rule, derivative: Derivative) -> Row:
        if len(rule.row) == 1:
            return {derivative: self.field.one}
        if derivative not in rule.prolonged:
            variable = next(v for v in derivative.variables if derivative.order_in(v) > rule.leader.order_in(v))
            row = self.field.differentiated(self._prolonged(rule, derivative.along(variable, -1)), variable)
            rule.prolonged[derivative] = self.field.primitive(self.normal_form(row, derivative))[0]
        return rule.prolonged[derivative]

    def normal_form(self, row: Row, below: Derivative | None = None) -> Row:
        """Up to a factor; with `below`, only lower derivatives than that are reduced."""
        size = _size(row)
        while True:
            for derivative in sorted(row, reverse=True):
                if below is None or derivative < below:
                    rules = self.rules.get(derivative.number, ())
                    spend(WORK_PER_LEADER_TEST * (1 + len(rules)))
                    if usable := [rule for rule in rules if rule.leader.divides(derivative)]:
                        break
            else:
                return row
            below, rule = derivative, min(usable, key=lambda rule: len(rule.row))
            if len(rule.row) == 1:
                row = {d: entry for d, entry in row.items() if not rule.leader.divides(d) or d > below}
                continue
            row = self.field.eliminated(row, self._prolonged(rule, derivative), derivative)
            if _size(row) > self._longest * len(row) > 0:
                raise _Swelling
            if _size(row) > GROWTH_BETWEEN_GCDS * size:
                row, common = self.field.primitive(row)
                self.divisors.append(common)
                size = _size(row)

    def freedom(self, functions: Iterable[Derivative]) -> tuple[int, int]:
        """(k, n), if the solutions depend on n functions of k variables and on none of more."""
        cones: Counter[int] = Counter()
        for function in functions:
            cones.update(_cones([rule.leader.orders for rule in self.rules.get(function.number, ())], function.arity))
        return max(cones.items(), default=(0, 0))

    def pivots(self, longest: float) -> Iterator[Poly]:
        """The divisors that hold a parameter, up to a number of terms."""
        field = self.field
        held = [
            j for j, atom in enumerate(field.atoms) if not all(map(field.space.varies, field.space.leaves_of(atom)))
        ]
        for divisor in self.divisors if held else ():
            if len(divisor) <= longest and any(map(divisor.degrees().__getitem__, held)):
                yield field.to_poly(divisor)


def completed(forms: Sequence[Form], partials: Partials, may_pause: bool, may_sample: bool = True) -> Completion:
    depth = FIRST_GENERATOR_DEPTH
    while True:
        try:
            return Completion(DifferentialField(forms, partials, depth), may_pause, may_sample)
        except TooShallow:
            depth *= 2


def _size(row: Row) -> int:
    return sum(map(len, row.values()))


def _hardness(row: Row) -> int:
    """0 for one term, 1 for coefficients in constant ratios, and then more for each fourfold mean length."""
    if len(row) == 1:
        return 0
    spend(WORK_PER_LEADER_TEST * len(row))
    if _size(row) == len(row) and len({entry.monomial(0) for entry in row.values()}) == 1:
        return 1
    return 2 + (_size(row) // len(row)).bit_length() // 2


def _common(first: Derivative, second: Derivative) -> Derivative:
    return first.with_orders(tuple(map(max, first.orders, second.orders)))


def _cones(leaders: list[tuple[int, ...]], arity: int) -> Iterator[int]:
    """The dimensions of the disjoint cones that the derivatives below no leader fall into."""
    spend(WORK_PER_LEADER_TEST * (1 + len(leaders)))
    if not leaders:
        yield arity
    elif all(map(any, leaders)):
        highest = max(leader[0] for leader in leaders)
        for order in range(highest + 1):
            for dimension in _cones([leader[1:] for leader in leaders if leader[0] <= order], arity - 1):
                yield dimension + (order == highest)
