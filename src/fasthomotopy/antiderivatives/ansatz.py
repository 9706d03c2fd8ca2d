"""Inverts what the first route leaves, by undetermined coefficients in normal form.

The candidates come from undoing the product rule on the terms of f, and then on the new terms in the
candidates' own derivatives. Each stage lets in more functions: those of f, their common antecedents,
rarer ones. What a stage solves is kept, and the next works on the rest.
"""

from collections.abc import Iterable, Sequence
from contextlib import suppress

from .._kernels.calculus.pool import Pool
from .._kernels.calculus.product_rule import Undoer
from .._kernels.calculus.reduction import ByParts
from .._kernels.terms.poly import Poly
from .._kernels.terms.reshape import polynomial_part
from ..algebra.linear.field import coefficients, combination
from ..algebra.simplify.cheap_combination import Combiner, with_derivatives
from ..algebra.zero.normal_form import Normaliser
from ..errors import LimitError
from ..jet.differentiate import total_derivative
from ..jet.powers import one_fraction
from ..jet.rules import signed_atoms
from ..work import SECOND, last_resort
from .new_factors import common_antecedents, rare_antecedents
from .product_rule import undone

# The near search is tried before anything dearer, so it is short: most answers are found in its first round.
NEAR_ROUNDS, NEAR_CANDIDATES = 3, 1200
# The wide search is the last resort. x**n*exp(x) takes n rounds.
WIDE_ROUNDS, WIDE_CANDIDATES = 400, 5000
# Beyond either, for each term: its own candidates, and a round more.
ANSATZ_CANDIDATES_PER_TERM = 12
# An integral in one variable is one step of many, so its search must fail soon.
BRIEF_CANDIDATES = 150
# The work of one stage, and so much more for each term.
STAGE_WORK, STAGE_WORK_PER_TERM = SECOND // 2, SECOND // 2000
# A normal form that is this many times as long as the input, and this much more, is no help.
MOST_SWELLING, SPARE_SWELLING = 30, 3000
# Longer forms of the target give too many candidates to be of use.
LONGEST_HINT = 300


class FluxAnsatz:
    """Always f = Div flux + rest. A search succeeds when the rest is a polynomial."""

    def __init__(self, f: Poly, normaliser: Normaliser) -> None:
        self.space, self.normaliser, self.given = f.space, normaliser, f
        self.flux = [f.space.number(0)] * f.space.dimensions
        self.rest = f
        self.allowed: set[int] = set()
        self.pool: Pool | None = None
        self.stages = 0
        self.ran_out = self.is_normal = False

    def unsolved(self) -> Poly:
        return polynomial_part(self.rest)[1]

    def candidates(self) -> list[Poly]:
        """Those of the last stage, summed by axis."""
        return self.pool.offered()[:-1] if self.pool else []

    def near(self, spare: int = NEAR_CANDIDATES) -> bool:
        if self.stage((), 1, spare):
            return True
        return self.stage(self._antecedents(self.unsolved()), NEAR_ROUNDS, spare)

    def wide(self, rounds: int = WIDE_ROUNDS, spare: int = WIDE_CANDIDATES) -> bool:
        unsolved = self.unsolved()
        hints = [form for form in (one_fraction(unsolved), self.given) if len(form) < LONGEST_HINT]
        atoms = rare_antecedents(unsolved).union(*map(self._antecedents, hints))
        return self.stage(atoms, rounds, spare, hints)

    def _antecedents(self, form: Poly) -> set[int]:
        """Of the form's atoms, and of those in their derivatives."""
        powers = signed_atoms(form)
        further = Poly(self.space, [((power,), 1) for power in with_derivatives(self.space, powers) - powers])
        return common_antecedents(form) | common_antecedents(further) | set(self.space.opaque_in(form + further))

    def stage(self, atoms: Iterable[int], rounds: int, spare: int, hints: Sequence[Poly] = ()) -> bool:
        """Searches with these atoms allowed too. With `hints`, other forms of f, it may divide by jets."""
        if self.stages and not self.is_normal:
            return False  # even the normal form is out of reach
        self.stages += 1
        self.allowed.update(atoms)
        with last_resort(STAGE_WORK + STAGE_WORK_PER_TERM * len(self.given)), suppress(LimitError):
            self._search(rounds, spare, hints)
            return not self.unsolved()
        self.ran_out = True
        return not self.unsolved()

    def _search(self, rounds: int, spare: int, hints: Sequence[Poly]) -> None:
        space = self.space
        self.allowed.update(space.opaque_in(self.rest))
        own = {(atom, -1 if space.is_bracket(atom) else 1) for atom in self.allowed}
        combiner = Combiner(self.normaliser, signed_atoms(self.rest, *hints) | own)
        if len(normal := combiner.normal(self.rest)) > MOST_SWELLING * len(self.given) + SPARE_SWELLING:
            return
        self.rest, self.is_normal = normal, True
        if not (goal := combiner.at_random(self.unsolved())):
            return
        undoer = Undoer(goal, combiner.rules, combiner.tidy, combiner.powers, True)
        undoer.may_divide = bool(hints)
        undoer.allow(self.allowed.union(space.opaque_in(goal)))
        pool = self.pool = combiner.pool(goal, up_to_polynomials=True)
        for form in map(combiner.at_random, hints):
            undoer.stretch(form)
            pool.expand_form(undoer, form)
        most, solved_with = spare + ANSATZ_CANDIDATES_PER_TERM * len(goal), 0
        for turn in range(rounds):
            grew = pool.expand(undoer, most)
            pool.admit()
            is_last = not grew or turn == rounds - 1
            # In a long chain of rounds, solving after each would take quadratic time.
            if is_last or 4 * len(pool) > 5 * solved_with:
                solved_with = len(pool)
                if pool.solve() or is_last:
                    break
        self._keep(combiner, pool)

    def _keep(self, combiner: Combiner, pool: Pool) -> None:
        """Moves what the pool solved to the flux. The new rest is computed, not assumed, which checks the solver."""
        found = pool.solution()[:-1]
        if not any(found):
            return
        if combiner.has_field:
            failed = {monomial for monomial, _ in pool.unsolved().items()}
            solved = [term for term in coefficients(self.unsolved()).items() if term[0] not in failed]
            found = combiner.exact(found, combination(self.space, solved), up_to_polynomials=True) or []
        if found:
            images = [total_derivative(part, axis) for axis, part in enumerate(found)]
            rest = combiner.normal(self.rest - self.space.sum(images))
            self.flux, self.rest = [a + b for a, b in zip(self.flux, found, strict=True)], rest


def searched(f: Poly) -> Poly | None:
    """A closed form for the integral of a function of the one independent variable, if a brief search finds it."""
    (found,), rest = undone(f)
    if polynomial_part(rest)[1]:
        ansatz = FluxAnsatz(rest, Normaliser(f.space))
        if not (ansatz.near(BRIEF_CANDIDATES) or ansatz.wide(NEAR_ROUNDS, BRIEF_CANDIDATES)):
            return None
        found, rest = found + ansatz.flux[0], ansatz.rest
    return found + ByParts(rest)(rest)[0]
