"""A system solved for its leading jets, to reduce expressions on its solutions.

The leaders and their derivatives are the principal jets. The others are parametric: a solution can give them any
values at a point. Where two leaders have a common derivative, the two ways to reach it give a further equation, such
as the pressure equation of an incompressible flow, or an identity, such as that for D_t div B (Riquier's method).
An equation that is not linear in its leader divides the others, as in Ritt's characteristic sets. The coefficient of
each leader is taken not to vanish.
"""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from itertools import combinations, combinations_with_replacement

from .._kernels.terms.poly import Poly
from .._kernels.terms.reshape import collect, rewrite
from ..algebra.zero.normal_form import normal_form
from ..algebra.zero.zero_test import is_zero
from ..calculus.standard_monomials import Counts
from ..errors import InputError, UnsupportedError
from ..io.writers.to_text import excerpt
from ..jet.atoms import Arbitrary, Monomial
from ..jet.differentiate import prolonged, total_derivative
from ..jet.powers import cleared, inverse, one_fraction, product
from ..jet.shifts import shift
from ..jet.substitute import substitute
from ..work import SECOND, Budget, current_effort, note_kept
from .ranking import Ranking, active_axes, best_ranking, is_buried, jet_parts, jets_in, order_of
from .sites import extent, shifted, steps_ahead

# Completion need not end soon for a non-linear system. It may cost as much as a stage of a search, and no less at
# a low effort, since every stage rests on it.
COMPLETION_WORK = 2 * SECOND


@dataclass(frozen=True)
class _Relation:
    """A polynomial that vanishes on solutions, with the highest power of its leader and that power's coefficient."""

    polynomial: Poly
    head: Monomial
    initial: Poly


class SolvedForm:
    def __init__(self, equations: Sequence[Poly], ranking: Ranking | None = None) -> None:
        self.equations = list(equations)
        self.space = space = equations[0].space
        self.ranking = ranking or best_ranking([cleared(equation)[0] for equation in equations])
        self.axes = active_axes(equations)
        self.families = sorted({jet_parts(space, jet)[0] for jet in jets_in(*equations)} - self.ranking.given)
        self.rules: dict[int, Poly] = {}
        # Equations that are polynomial, but not linear, in their leaders, the highest first; and those not even that.
        self.powers: list[tuple[Monomial, Poly]] = []
        self.unsolved: list[Poly] = []
        # The consequences that hold no leader. They are zero unless they bind parameters or given functions.
        self.identities: list[Poly] = []
        # The coefficients of leaders that were taken not to vanish.
        self.initials: list[Poly] = []
        self._relations: dict[int, _Relation] = {}
        self._values: dict[int, Poly | None] = {}
        self._pending: list[Poly] = []
        budget = Budget(COMPLETION_WORK / min(1, current_effort()))
        # In mechanics the accelerations go first, which leaves a constraint to give its force and nothing else.
        for equation in sorted(equations, key=order_of, reverse=space.dimensions == 1 and not space.discrete_axes):
            self._add(equation)
            with budget:
                self._add_pending()
        with budget:
            self._complete()
        # If not, reduction is still right, but further consequences may bind the jets that it calls parametric.
        self.is_complete = not budget.ran_out

    def _add_pending(self) -> None:
        while self._pending:
            self._pending.sort(key=lambda f: (order_of(f), len(f)))
            self._add(self._pending.pop(0))

    def _complete(self) -> None:
        done: set[tuple[_Relation, _Relation]] = set()
        while overlap := min(self._overlaps(done), key=lambda own: sum(own[2]), default=None):
            first, second, common = overlap
            done.add((self._relations[first], self._relations[second]))
            self._add(self._prolonged(first, common) - self._prolonged(second, common))
            self._add_pending()

    def _overlaps(self, done: set[tuple[_Relation, _Relation]]) -> Iterator[tuple[int, int, Counts]]:
        parts = {leader: jet_parts(self.space, leader) for leader in self.rules}
        for (first, (family, counts)), (second, (other, other_counts)) in combinations(parts.items(), 2):
            if family == other and (self._relations[first], self._relations[second]) not in done:
                yield first, second, tuple(map(max, counts, other_counts))

    def _prolonged(self, leader: int, counts: Counts) -> Poly:
        steps = zip(self.space.signature.independent, counts, jet_parts(self.space, leader)[1], strict=True)
        return prolonged(self.rules[leader], {name: wanted - own for name, wanted, own in steps})

    def _add(self, given: Poly) -> None:
        space, equation = self.space, self.numerator(given)
        leader = self.ranking.leader(equation)
        if leader is None or is_zero(self._without_given(equation)):
            self._refuse_contradiction(equation)
            self.identities.append(equation)
            return
        if is_buried(leader, equation):
            self.unsolved.append(equation)
        else:
            head, initial = max(collect(equation, [leader]).items(), key=lambda item: item[0])
            monic = product(equation, inverse(initial))
            if given not in self.equations:
                # Repeated division swells the coefficients, unless their common factor goes.
                equation = cleared(monic := one_fraction(monic))[0]
            value = self._as_written(given, equation, leader)
            value = normal_form(space.term(head) - monic) if value is None else value
            self._enter(leader, _Relation(equation, head, initial), value)
        if leader not in self.rules:
            # The derivatives of an equation are always linear in their leaders.
            self._pending += [total_derivative(equation, axis) for axis in self.axes if axis not in space.discrete_axes]

    def _as_written(self, given: Poly, equation: Poly, leader: int) -> Poly | None:
        """The leader's value in the caller's own fractions and functions, if no other equation bears on it."""
        jets = jets_in(given)
        if self.powers or jets != jets_in(equation) or not all(map(self.is_parametric, jets)):
            return None
        parts = collect(given, [leader])
        if is_buried(leader, given) or parts.keys() - {()} != {((leader, 1),)}:
            return None
        value = -product(parts.get((), self.space.number(0)), inverse(slope := parts[((leader, 1),)]))
        return min(value, one_fraction(value), key=len) if len(slope) > 1 else value

    def _enter(self, leader: int, relation: _Relation, value: Poly) -> None:
        """Relations that the new one reduces, or whose leaders it takes away, are added again."""
        if leader in self._relations:
            self._pending.append(self._withdraw(leader))
        self._relations[leader] = relation
        self.initials.append(relation.initial)
        if is_rule := relation.head[0][1] == 1:
            self.rules[leader] = value
        else:
            self.powers = sorted([*self.powers, (relation.head, value)], key=lambda p: self.ranking(p[0][0][0]))[::-1]
        self._values.clear()

        def is_touched(jet: int) -> bool:
            return self._reaches(leader, jet) if is_rule else jet == leader

        touched = [f for f in self.unsolved if is_rule and any(map(is_touched, jets_in(f)))] * bool(
            self.space.discrete_axes
        )
        # No derivative stands in for these on a lattice.
        self.unsolved, self._pending = [f for f in self.unsolved if f not in touched], self._pending + touched
        # The lowest first, since a value that divides by zero must be gone before it is used.
        for other in sorted(self._relations.keys() - {leader}, key=self.ranking):
            own = self._relations[other]
            if any(map(is_touched, jets_in(own.initial))) and is_zero(self.numerator(own.initial)):
                # What was reduced by it was multiplied by zero.
                self._pending += self.equations
                self._withdraw(other)
            elif is_rule and any(map(is_touched, [other] if other in self.rules else jets_in(own.polynomial))):
                self._pending.append(self._withdraw(other))

    def _withdraw(self, leader: int) -> Poly:
        self.rules.pop(leader, None)
        self.powers = [power for power in self.powers if power[0][0][0] != leader]
        self._values.clear()
        return self._relations.pop(leader).polynomial

    def _refuse_contradiction(self, f: Poly) -> None:
        """One in parameters or in arbitrary functions may yet hold."""
        space = self.space
        is_open = any(isinstance(space.describe(atom), Arbitrary) for atom in space.all_atoms(f))
        if self.ranking.given or is_open or any(leaf >= space.dimensions for leaf in space.leaves(f)) or is_zero(f):
            return
        divisors = dict.fromkeys(excerpt(own.initial) for own in self._relations.values() if jets_in(own.initial))
        proviso = f" on which {' and '.join(divisors)} {'are' if len(divisors) > 1 else 'is'} not zero" * bool(divisors)
        raise InputError(
            f"the equations contradict each other: they imply {excerpt(f)} = 0, so they have no solution{proviso}"
        )

    def _without_given(self, f: Poly) -> Poly:
        given = [jet for jet in jets_in(f) if jet_parts(self.space, jet)[0] in self.ranking.given]
        return substitute(f, dict.fromkeys(given, self.space.number(0))) if given else f

    def _reaches(self, leader: int, jet: int) -> bool:
        """Whether the jet is a derivative or a shift of the leader, by which it can be removed for good."""
        space = self.space
        (own_family, own), (family, counts) = jet_parts(space, leader), jet_parts(space, jet)
        behind = {axis for axis, (a, b) in enumerate(zip(own, counts, strict=True)) if a > b} if counts else set()
        if own_family != family or not behind.issubset(space.discrete_axes):
            return False
        if (time := self.ranking.axis) in behind and extent([space.atom(leader), self.rules[leader]], time).start < own[
            time
        ]:
            return False  # A step back in time would bring in still older values.
        return not behind or not self._recurs(leader, behind)

    def _recurs(self, leader: int, behind: set[int]) -> bool:
        """Whether its value leads back to its family with no count lower, so that shifting backwards would not end."""
        space = self.space
        falling = {self.ranking.axis, *(a for a in range(space.dimensions) if a not in space.discrete_axes)} - behind
        leaders = [leader]
        for rule in leaders:
            level, held = jet_parts(space, rule)[1], (jet_parts(space, jet) for jet in jets_in(self.rules[rule]))
            families = {family for family, counts in held if all(counts[axis] >= level[axis] for axis in falling)}
            if jet_parts(space, leader)[0] in families:
                return True
            leaders += [
                other for other in self.rules if jet_parts(space, other)[0] in families and other not in leaders
            ]
        return False

    def leader_of(self, jet: int) -> int | None:
        """The leader that a principal jet comes from."""
        return next((leader for leader in self.rules if self._reaches(leader, jet)), None)

    def is_parametric(self, jet: int) -> bool:
        return self.leader_of(jet) is None

    def jets(self, order: int) -> list[int]:
        """Up to an order, the lowest first. On a lattice, a step either way counts as 1."""
        space = self.space
        moves = [(axis, 1) for axis in self.axes] + [(axis, -1) for axis in self.axes if axis in space.discrete_axes]
        steps = [choice for size in range(order + 1) for choice in combinations_with_replacement(moves, size)]
        counts = dict.fromkeys(
            tuple(choice.count((axis, 1)) - choice.count((axis, -1)) for axis in range(space.dimensions))
            for choice in steps
        )
        return [space.jet(family, own) for own in counts for family in self.families]

    def parametric_jets(self, order: int) -> list[int]:
        return list(filter(self.is_parametric, self.jets(order)))

    def _value(self, jet: int) -> Poly | None:
        if jet not in self._values:
            self._values[jet] = None if (leader := self.leader_of(jet)) is None else self._new_value(leader, jet)
            note_kept(len(self._values[jet] or ()))
        return self._values[jet]

    def _new_value(self, leader: int, jet: int) -> Poly:
        for axis, below in self.space.lowered(jet):
            if self._reaches(leader, below):
                return self.reduced(total_derivative(self.reduced(self.space.atom(below)), axis))
        return self.reduced(self._prolonged(leader, jet_parts(self.space, jet)[1]))

    def reduced(self, f: Poly) -> Poly:
        """f on solutions, in the parametric jets."""
        images = {jet: value for jet in jets_in(f) if (value := self._value(jet)) is not None}
        return substitute(f, images) if images else f

    def numerator(self, f: Poly) -> Poly:
        """f on solutions, times a factor that clears its denominators. It is zero if f vanishes there."""
        f = cleared(self.reduced(f))[0]
        for power in self.powers:
            f = cleared(rewrite(f, [power]))[0]
        while self.space.discrete_axes and (shifted_power := next(self._shifted_powers(f), None)):
            f = cleared(self.reduced(rewrite(f, [shifted_power])))[0]
        return normal_form(f)

    def _steps_to(self, leader: int, jet: int) -> dict[str, int] | None:
        """The forward shift that takes the one to the other."""
        signature = self.space.signature
        (own_family, own), (family, counts) = jet_parts(self.space, leader), jet_parts(self.space, jet)
        steps = {name: n - m for name, n, m in zip(signature.independent, counts, own, strict=True) if n != m}
        return (
            steps if family == own_family and all(n > 0 and x in signature.discrete for x, n in steps.items()) else None
        )

    def _shifted_powers(self, f: Poly) -> Iterator[tuple[Monomial, Poly]]:
        """Those that apply to f, the highest first. Unlike a derivative, a shift is no nearer to linear."""
        ranges = f.exponent_ranges() if self.powers else {}
        for jet in sorted(filter(self.space.is_jet, ranges), key=self.ranking, reverse=True):
            for ((leader, degree),), value in self.powers:
                if ranges[jet][1] >= degree and (steps := self._steps_to(leader, jet)) is not None:
                    yield ((jet, degree),), shift(value, steps)

    def ahead(self, polys: Sequence[Poly]) -> list[Poly]:
        """Shifted alike, to where `reduced` leaves nothing of those that vanish on solutions."""
        axes = self.space.discrete_axes
        return shifted(polys, steps_ahead(polys, self.equations, axes)) if axes else list(polys)

    def require_decided(self, f: Poly) -> None:
        """Raises unless `numerator` can tell whether f vanishes on solutions."""
        for equation in self.unsolved:
            held, leader = jets_in(self.reduced(f)), max(jets_in(equation), key=self.ranking)
            copies = [shift(equation, steps) for jet in held if (steps := self._steps_to(leader, jet)) is not None]
            if any(set(jets_in(copy)) <= set(held) for copy in copies):
                raise UnsupportedError(f"cannot solve {excerpt(equation)} = 0 for one of its highest derivatives")

    def vanishes(self, f: Poly) -> bool:
        (f,) = self.ahead([f])
        if is_zero(self.numerator(f)):
            return True
        self.require_decided(f)
        return False
