"""Candidates for an antiderivative: a monomial of f with one step of the product rule undone."""

from collections.abc import Iterator

from .._kernels.poly import Poly
from ..algebra.cheap_combination import Candidate
from ..algebra.field import monomials
from ..algebra.linear import tagged_sum, untagged
from ..algebra.normal_form import Normaliser
from ..jet.atoms import Call, Monomial, Power, times
from ..jet.differentiate import total_derivative
from ..jet.powers import root_of, tidy
from .new_factors import common_antecedents

# How far a candidate's exponents, and the sum of their sizes, may pass those of the target.
SPARE_EXPONENT = 2
SPARE_DEGREE = 4


class Undoer:
    def __init__(self, target: Poly, normaliser: Normaliser) -> None:
        self.target, self.normaliser, self.space = target, normaliser, target.space
        self.explicit = self.space.leaves(target)
        # For each compound atom allowed: the terms of its derivatives, with their axes.
        self.steps: dict[int, list[tuple[int, Monomial]]] = {}
        self.ranges: dict[int, tuple[int, int]] = {}
        self.degree = 0
        # Whether exp(x*y) may lead to exp(x*y)/y.
        self.may_divide = False
        self.order = max(map(self.space.order, self.explicit), default=0) - (self.space.dimensions == 1)

    def learn(self, form: Poly) -> Poly:
        """Allows the atoms and degrees of a form of the target, and the antecedents of those atoms."""
        self._stretch(form)
        atoms = self.space.opaque_in(form)
        further = self.space.sum(self._rule(atom, axis) for atom in atoms for axis in range(self.space.dimensions))
        return self.admit({*atoms, *common_antecedents(form), *self.space.opaque_in(further)}, further)

    def _stretch(self, form: Poly) -> None:
        for atom, (low, high) in form.exponent_ranges().items():
            lowest, highest = self.ranges.get(atom, (0, 0))
            self.ranges[atom] = min(low, lowest), max(high, highest)
        self.degree = max([self.degree, *(sum(abs(e) for _, e in monomial) for monomial in monomials(form))])

    def admit(self, atoms: set[int], further: Poly | None = None) -> Poly:
        """Lets candidates hold these atoms. Returns the target in the normal form that they bring about."""
        space = self.space
        atoms = {atom for atom in atoms - self.steps.keys() if space.varies(atom)}
        if not atoms:
            return self.target
        if further:
            atoms |= common_antecedents(further) - self.steps.keys()
        pairs = [(atom, axis) for atom in atoms for axis in range(space.dimensions)]
        rules = [self._rule(atom, axis) for atom, axis in pairs]
        tagged = self.normaliser(tagged_sum([self.target, *rules], space.tag()))
        target, *normal_rules = untagged(tagged, space.tag(), len(rules) + 1)
        for (atom, axis), rule, normal_rule in zip(pairs, rules, normal_rules, strict=True):
            self.steps.setdefault(atom, []).extend((axis, m) for m in {*monomials(rule), *monomials(normal_rule)})
        self._stretch(target)
        return target

    def _rule(self, atom: int, axis: int) -> Poly:
        return total_derivative(self.space.atom(atom, -1 if self.space.is_bracket(atom) else 1), axis)

    def candidates(self, row: Monomial) -> list[Candidate]:
        found = ((axis, proper) for axis, monomial in self._undone(row) for proper in self._tidied(monomial))
        return [candidate for candidate in found if self._within_bounds(candidate[1])]

    def _undone(self, row: Monomial) -> Iterator[Candidate]:
        space = self.space
        steps: list[Candidate]
        steps = [(axis, ((atom, -1), (lower, 1))) for atom, e in row if e > 0 for axis, lower in space.lowered(atom)]
        has_jets = any(space.is_jet(leaf) for atom, _ in row for leaf in space.leaves_of(atom))
        steps += [(axis, ((axis, 1),)) for axis in range(space.dimensions) if axis in self.explicit or not has_jets]
        # Partial fractions hide the numerator that a lower power of a denominator would need.
        repeated = [((atom, 1),) for atom, exponent in row if exponent < -1 and space.is_bracket(atom)]
        for axis, step in steps:
            yield from ((axis, times(times(row, step), factor)) for factor in ((), *repeated))
        present = dict(row)
        for atom, terms in self.steps.items():
            own = ((atom, -1 if space.is_bracket(atom) else 1),)
            for axis, term in terms:
                if all(self._divides(factor, present, atom) for factor in term):
                    yield axis, times(times(row, term, -1), own)

    def _divides(self, factor: tuple[int, int], present: dict[int, int], source: int) -> bool:
        """Whether a factor of an atom's derivative can be taken out of a row without making a new denominator."""
        number, needed = factor
        held = present.get(number, 0)
        if needed < 0:
            return held <= needed or (source in present and number != source) or not self.space.varies(number)
        if held >= needed or held < 0:
            return True
        if self.may_divide and number in self.space.leaves_of(source) - {source}:
            return any(self.space.is_compound(a) and number in self.space.leaves_of(a) for a in present)
        atom = self.space.describe(number)
        is_unit = isinstance(atom, Power) or (isinstance(atom, Call) and atom.name in ("exp", "I", "sign"))
        return is_unit and (source in present or not self.space.varies(number))

    def _tidied(self, monomial: Monomial) -> list[Monomial]:
        space = self.space
        if not any((space.is_bracket(atom) and e > 0) or root_of(space, atom) for atom, e in monomial):
            return [monomial]
        return monomials(tidy(space.term(monomial)))

    def _within_bounds(self, monomial: Monomial) -> bool:
        """Integration cannot raise degrees or orders much, so this keeps a hopeless search short."""
        for atom, exponent in monomial:
            lowest, highest = self.ranges.get(atom, (0, 0))
            if exponent < lowest - 1 or self.space.order(atom) > max(self.order, 0):
                return False
            if exponent > highest + SPARE_EXPONENT and self.space.is_compound(atom):
                return False
        return sum(abs(exponent) for _, exponent in monomial) <= self.degree + SPARE_DEGREE
