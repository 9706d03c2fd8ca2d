"""Inverts a non-polynomial divergence by undetermined coefficients.

Where the first candidates do not suffice, those of the new terms in their own derivatives are
added; then rarer functions, then quadratures and what SymPy's integrator suggests.
"""

from collections.abc import Iterable, Iterator, Sequence
from itertools import islice

from .._kernels.poly import Poly
from ..algebra.cheap_combination import Attempt, Candidate, combine
from ..algebra.field import coefficients, combination, monomials
from ..algebra.normal_form import Normaliser
from ..jet.atoms import Monomial
from ..jet.powers import one_fraction
from ..work import SECOND, Budget
from .new_factors import integrals_of_arbitrary, rare_antecedents
from .product_rule import Undoer
from .quadratures import antiderivative_candidates, quadrature_candidates, quadratures_up_to_arguments

MOST_CANDIDATES = 5000
MOST_ROUNDS = 400
# After this many candidates or rounds without success, rarer functions are let in.
PATIENCE = 1200
PATIENT_ROUNDS = 3
NEARBY_ROWS = 200
# A route gets `limits.seconds` once more for each this many terms.
TERMS_PER_TIME_LIMIT = 500


class Ansatz:
    """`pool` gives each candidate its tier: higher tiers are used only where lower ones do not suffice."""

    def __init__(self, target: Poly, normaliser: Normaliser) -> None:
        self.target, self.normaliser, self.space = target, normaliser, target.space
        self.undoer = Undoer(target, normaliser)
        self.pool: dict[Candidate, int] = {}
        self.children: dict[Monomial, list[Candidate]] = {}
        self.attempt = Attempt(None, monomials(target), {})
        self.ran_out_of_time = False
        self.learn(target)

    def solve(self, hints: Sequence[Poly] = ()) -> list[Poly] | None:
        """F by axis and a zero remainder, or None. `hints` are other forms of the target."""
        if self.widen(PATIENCE, PATIENT_ROUNDS):
            return self.attempt.parts
        unsolved = self.unsolved()
        hints = [form for form in (one_fraction(unsolved), *hints) if len(form) < PATIENCE // 4]
        self.undoer.may_divide = True
        self.restart()
        for form in (self.target, *hints):
            self.learn(form)
        self.admit(rare_antecedents(unsolved))
        if self.widen(MOST_CANDIDATES, MOST_ROUNDS):
            return self.attempt.parts
        # Few of those candidates can be of use, and they would slow what follows.
        unsolved = self.unsolved()
        # The term that needs a quadrature may show only after integration by parts, as in x*D(g(u)*u_x).
        nearby = Poly(self.space, [(row, 1) for row in islice(self.rows_brought_in(), NEARBY_ROWS)])
        self.pool = dict(list(self.pool.items())[:PATIENCE])
        self.offer([candidate for form in (unsolved, *hints) for candidate in quadrature_candidates(form)], 2)
        self.offer(quadrature_candidates(nearby), 3)
        self.admit_near(integrals_of_arbitrary(unsolved), nearby)
        if self.widen(0, 1):
            return self.attempt.parts
        suggested = antiderivative_candidates(self.unsolved())
        self.offer(suggested, 1)
        self.admit({atom for _, monomial in suggested for atom, _ in monomial if self.space.is_compound(atom)})
        if suggested and self.widen(len(self.pool) + PATIENCE, 2):
            return self.attempt.parts
        self.admit_near(integrals := quadratures_up_to_arguments(self.unsolved() + nearby), nearby)
        return self.attempt.parts if integrals and self.widen(0, 1) else None

    def with_remainder(self, forms: Iterable[Poly]) -> list[Poly]:
        """F and a short remainder, for a target that is not exact."""
        self.widen(PATIENCE, PATIENT_ROUNDS)
        last = self.space.dimensions
        self.offer([(last, monomial) for form in (self.target, *forms) for monomial in monomials(form)], 3)
        if len(self.pool) < 2 * PATIENCE:
            self.offer([(last, m) for column in self.attempt.columns.values() for m in monomials(column)], 4)
        parts = combine(self.target, self.pool, self.normaliser).parts
        return parts or [self.space.number(0)] * last + [self.target]

    def restart(self) -> None:
        """Forgets the candidates: a new function most often helps among the nearest ones."""
        self.pool, self.children = {}, {}
        self.attempt = Attempt(None, self.attempt.failed, {})

    def unsolved(self) -> Poly:
        """The terms that the last attempt could not match."""
        known = coefficients(self.target)
        return combination(self.space, [(m, known.get(m, self.space.number(1))) for m in self.attempt.failed])

    def offer(self, candidates: Iterable[Candidate], tier: int) -> None:
        for candidate in sorted(candidates, key=lambda candidate: (candidate[0], self.simplest_first(candidate[1]))):
            self.pool.setdefault(candidate, tier)

    def learn(self, form: Poly) -> None:
        known = len(self.undoer.steps)
        self.expand_again(known, self.undoer.learn(form), form)

    def admit(self, atoms: set[int]) -> None:
        self.expand_again(len(self.undoer.steps), self.undoer.admit(atoms))

    def admit_near(self, atoms: set[int], rows: Poly) -> None:
        if atoms:
            self.admit(atoms)
            self.expand(monomials(rows))

    def expand_again(self, atoms_known: int, *forms: Poly) -> None:
        if len(self.undoer.steps) > atoms_known:
            self.children.clear()
        self.expand([row for form in forms for row in monomials(form)])

    def widen(self, most_candidates: int, rounds: int) -> bool:
        with Budget(5 * SECOND * (1 + len(self.target) / TERMS_PER_TIME_LIMIT)):
            for turn in range(rounds):
                before = len(self.pool)
                self.expand(self.attempt.failed)
                self.follow_columns(most_candidates)
                if turn and len(self.pool) == before:
                    break
                self.attempt = combine(self.target, self.pool, self.normaliser)
                if self.attempt.parts:
                    return True
            return False
        self.ran_out_of_time = True
        self.restart()
        return False

    def follow_columns(self, most_candidates: int) -> None:
        for row in self.rows_brought_in():
            if len(self.pool) >= most_candidates:
                break
            self.expand([row])

    def rows_brought_in(self) -> Iterator[Monomial]:
        """The monomials that the candidates of the failed ones bring in, the nearest first."""
        seen = set(self.attempt.failed)
        rows = list(seen)
        while rows:
            candidates = {candidate for row in rows for candidate in self.children.get(row, ())}
            columns = filter(None, map(self.attempt.columns.get, candidates))
            rows = sorted({m for column in columns for m, _ in column.items()} - seen, key=self.simplest_first)
            seen.update(rows)
            yield from rows

    def simplest_first(self, monomial: Monomial) -> tuple[int, int]:
        return sum(abs(exponent) for _, exponent in monomial), hash(self.space.term(monomial))

    def expand(self, rows: Iterable[Monomial]) -> None:
        new = {row: self.undoer.candidates(row) for row in rows if row not in self.children}
        self.children.update(new)
        self.offer({candidate for candidates in new.values() for candidate in candidates}, 0)
