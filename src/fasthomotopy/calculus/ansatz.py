"""Inverts a non-polynomial divergence by undetermined coefficients.

A candidate is a term of f with one step of the product rule undone. Where the candidates do not
suffice, those of the new terms in their own derivatives are added; then rarer functions, then
quadratures, and last what SymPy's integrator suggests.
"""

from collections.abc import Iterable, Iterator

from .._kernels.poly import Poly
from ..jet.atoms import Call, Monomial, Power, times
from ..jet.differentiate import total_derivative
from ..jet.powers import one_fraction, root_of, tidy
from .antecedents import common_antecedents, integrals_of_arbitrary, rare_antecedents
from .combine import Attempt, Candidate, Price, combine
from .field import coefficients, combination, monomials
from .linear import tagged_sum, untagged
from .normal_form import Normaliser
from .quadratures import antiderivative_candidates, quadrature_candidates

MOST_CANDIDATES = 6000
MOST_ROUNDS = 200
# After this many candidates or rounds without success, the next kind of function is let in.
PATIENCE = 1200
PATIENT_ROUNDS = 3
QUADRATURE = Price(2, 40)
REMAINDER = Price(3, 40)


class Ansatz:
    def __init__(self, target: Poly, normaliser: Normaliser) -> None:
        self.target, self.normaliser, self.space = target, normaliser, target.space
        self.explicit = self.space.leaves(target)
        self.pool: dict[Candidate, Price] = {}
        # For each compound atom: the terms of its derivatives, with their axes.
        self.steps: dict[int, list[tuple[int, Monomial]]] = {}
        self.children: dict[Monomial, list[Candidate]] = {}
        self.attempt = Attempt(None, monomials(target), {})

    def solve(self, hints: Iterable[Poly] = ()) -> list[Poly] | None:
        """F by axis and a zero remainder, or None. `hints` are other forms of the target."""
        self.learn(self.target)
        if self.widen(PATIENCE, PATIENT_ROUNDS):
            return self.attempt.parts
        unsolved = self.unsolved()
        self.admit(rare_antecedents(unsolved))
        for form in (one_fraction(unsolved), *hints):
            if len(form) < PATIENCE // 4:
                self.learn(form)
                self.expand(monomials(form))
        if self.widen(MOST_CANDIDATES, MOST_ROUNDS):
            return self.attempt.parts
        unsolved = self.unsolved()
        self.pool.update({c: QUADRATURE for c in quadrature_candidates(unsolved) if c not in self.pool})
        self.admit(integrals_of_arbitrary(unsolved))
        if self.widen(0, 1):
            return self.attempt.parts
        suggested = antiderivative_candidates(self.unsolved())
        self.pool.update({candidate: Price(1) for candidate in suggested if candidate not in self.pool})
        self.admit({atom for _, monomial in suggested for atom, _ in monomial if self.space.is_compound(atom)})
        return self.attempt.parts if suggested and self.widen(len(self.pool) + PATIENCE, 2) else None

    def with_remainder(self, forms: Iterable[Poly]) -> list[Poly]:
        """F and a short remainder, for a target that is not exact."""
        self.learn(self.target)
        self.widen(PATIENCE, PATIENT_ROUNDS)
        columns = [] if len(self.pool) > PATIENCE else self.attempt.columns.values()
        last = self.space.dimensions
        self.pool.update({(last, m): Price(4, REMAINDER.cost) for column in columns for m in monomials(column)})
        self.pool.update({(last, m): REMAINDER for form in (self.target, *forms) for m in monomials(form)})
        parts = combine(self.target, self.pool, self.normaliser).parts
        return parts or [self.space.number(0)] * last + [self.target]

    def unsolved(self) -> Poly:
        """The terms that the last attempt could not match."""
        known = coefficients(self.target)
        return combination(self.space, [(m, known.get(m, self.space.number(1))) for m in self.attempt.failed])

    def learn(self, f: Poly) -> None:
        self.admit({*self.space.opaque_in(f), *common_antecedents(f)})

    def admit(self, atoms: set[int]) -> None:
        """Lets candidates hold these atoms."""
        space = self.space
        atoms = {atom for atom in atoms - self.steps.keys() if space.varies(atom)}
        pairs = [(atom, axis) for atom in atoms for axis in range(space.dimensions)]
        if not pairs:
            return
        rules = [self.rule(atom, axis) for atom, axis in pairs]
        normal = untagged(self.normaliser(tagged_sum([self.target, *rules], space.tag())), space.tag(), len(rules) + 1)
        for (atom, axis), rule, normal_rule in zip(pairs, rules, normal[1:], strict=True):
            self.steps.setdefault(atom, []).extend((axis, m) for m in {*monomials(rule), *monomials(normal_rule)})
        self.children.clear()

    def rule(self, atom: int, axis: int) -> Poly:
        return total_derivative(self.space.atom(atom, -1 if self.space.is_bracket(atom) else 1), axis)

    def widen(self, most_candidates: int, rounds: int) -> bool:
        for turn in range(rounds):
            before = len(self.pool)
            self.expand(self.attempt.failed)
            if turn or self.attempt.columns:
                self.follow_columns(most_candidates)
            if turn and len(self.pool) == before:
                break
            self.attempt = combine(self.target, self.pool, self.normaliser)
            if self.attempt.parts:
                return True
            self.learn(self.unsolved())
        return False

    def follow_columns(self, most_candidates: int) -> None:
        """Expands the nearest monomials that the candidates of the failed ones bring in."""
        seen = set(self.attempt.failed)
        rows = list(seen)
        while rows:
            columns = [self.attempt.columns.get(candidate) for row in rows for candidate in self.children.get(row, ())]
            reached = {monomial for column in columns if column for monomial, _ in column.items()} - seen
            seen |= reached
            rows = sorted(reached, key=self.complexity)
            for row in rows:
                if len(self.pool) < most_candidates:
                    self.expand([row])

    def complexity(self, monomial: Monomial) -> tuple[int, int]:
        return sum(abs(exponent) for _, exponent in monomial), hash(self.space.term(monomial))

    def expand(self, rows: Iterable[Monomial]) -> None:
        for row in rows:
            if row not in self.children:
                self.children[row] = list(self.candidates(row))
                for candidate in self.children[row]:
                    self.pool.setdefault(candidate, Price())

    def candidates(self, row: Monomial) -> Iterator[Candidate]:
        space = self.space
        has_jets = False
        for atom, exponent in row:
            has_jets |= any(map(space.is_jet, space.leaves_of(atom)))
            if exponent > 0:
                for axis, lower in space.lowered(atom):
                    yield axis, times(row, ((atom, -1), (lower, 1)))
        for axis in range(space.dimensions):
            if axis in self.explicit or not has_jets:
                yield axis, times(row, ((axis, 1),))
        present = dict(row)
        for atom, steps in self.steps.items():
            own = ((atom, -1 if space.is_bracket(atom) else 1),)
            for axis, step in steps:
                if all(self.divides(factor, present, atom) for factor in step):
                    for monomial in self.proper_monomials(times(times(row, step, -1), own)):
                        yield axis, monomial

    def divides(self, factor: tuple[int, int], present: dict[int, int], source: int) -> bool:
        """Whether a factor of an atom's derivative can be taken out of a row without making a new denominator."""
        atom, needed = factor
        held = present.get(atom, 0)
        if needed < 0:
            return held <= needed or (source in present and atom != source) or not self.space.varies(atom)
        if held >= needed or held < 0:
            return True
        return self.is_unit(atom) and (source in present or not self.space.varies(atom))

    def is_unit(self, number: int) -> bool:
        atom = self.space.describe(number)
        return isinstance(atom, Power) or (isinstance(atom, Call) and atom.name in ("exp", "I", "sign"))

    def proper_monomials(self, monomial: Monomial) -> list[Monomial]:
        space = self.space
        if not any(space.is_bracket(atom) and e > 0 or root_of(space, atom) for atom, e in monomial):
            return [monomial]
        return monomials(tidy(space.term(monomial)))
