"""Chooses which first integrals to list, since any function of integrals is one again.

An integral is listed if it is functionally independent of those before it. The others of its degree are
listed too, unless they are polynomials in the rest: that keeps both components of the Runge-Lenz vector.
"""

import operator
from collections.abc import Iterable, Iterator, Sequence
from fractions import Fraction
from itertools import combinations_with_replacement
from typing import TYPE_CHECKING

from ..._kernels.terms.poly import Poly
from ...algebra.linear.field import coefficients, monomials
from ...algebra.parametric.exponents import primitive
from ...algebra.zero.balls import Point
from ...algebra.zero.zero_test import is_zero
from ...jet.atoms import parts, times
from ...jet.differentiate import partial
from ...jet.powers import product
from ...linear_pde.elementary import vanishing_combinations
from ...linear_pde.families import plainly_scaled
from ...systems.ranking import jets_in
from ...work import SECOND, Budget
from .flow import TIME, Flow

if TYPE_CHECKING:
    from flint import acb

# Products of the listed integrals are formed up to this number.
MOST_LISTED_PRODUCTS = 120
# The integrals are right at every step, so running out costs only length.
WORK_TO_SHORTEN_INTEGRALS = SECOND // 4


def complexity(f: Poly) -> tuple[bool, int, int]:
    """Time first, then the size of the terms and of what is inside their functions."""
    space = f.space
    inner = [part for atom in space.all_atoms(f) for part in parts(space.describe(atom))]
    terms = [term for g in (f, *inner) for term in g.items()]
    size = sum(4 + len(monomial) + sum(abs(e) for _, e in monomial) for monomial, _ in terms)
    return TIME in space.leaves(f), size, sum(c < 0 for _, c in terms)


class Selection:
    """`given` are integrals that count as known, but are not listed."""

    def __init__(self, flow: Flow, given: Iterable[Poly] = ()) -> None:
        self.flow = flow
        self.integrals: list[Poly] = []
        self._degrees: dict[Poly, int] = {}
        self._point = Point(flow.space, 0)
        self._gradients: list[list[acb]] = []
        self._given = list(filter(self._raises_rank, given))

    @property
    def rank(self) -> int:
        return len(self._gradients)

    def known(self) -> list[Poly]:
        return [*self._given, *self.integrals]

    def _raises_rank(self, f: Poly, *, is_verified: bool = False) -> bool:
        """If so its gradient is kept. A determinant that is not zero in ball arithmetic proves it."""
        import flint

        run = self._point.run
        held, zero = f.space.leaves(f), self._point.ball(0)
        rows = [*self._gradients, [self._point(partial(f, s)) if s in held else zero for s in self.flow.states]]
        matrix = flint.acb_mat(rows)
        determinant = run(run(operator.mul, matrix, matrix.transpose().conjugate()).det)
        if (
            determinant.contains(0)
            or not determinant.is_finite()
            or not (is_verified or is_zero(self.flow.derivative(f)))
        ):
            return False
        self._gradients = rows
        return True

    def take_as_given(self, f: Poly) -> bool:
        """Whether an integral that has been verified is new."""
        is_new = self._raises_rank(f, is_verified=True)
        self._given += [f] * is_new
        return is_new

    def offer(self, candidates: Iterable[Poly], degree: int | None = None, *, is_basis: bool = False) -> None:
        """Of a basis of all the integrals in a class, dependent ones are listed too. `degree` is that of the class."""
        start, dependent = len(self.integrals), []
        # The rate of a free variable, such as a control, is no constant, though the flow cannot differentiate it.
        for f in sorted((f for f in candidates if f and self.flow.rates.keys() >= set(jets_in(f))), key=complexity):
            if self.rank < len(self.flow.states) and self._raises_rank(f):
                self._add(f, degree)
            else:
                dependent.append(f)
        for f in dependent if is_basis and len(self.integrals) > start else ():
            if len(self.integrals) < 2 * self.rank and not self._is_polynomial(f, degree):
                self._add(f, degree)
        with Budget(WORK_TO_SHORTEN_INTEGRALS):
            for j in reversed(range(start, len(self.integrals))):
                self._shorten(j, degree)

    def _add(self, f: Poly, degree: int | None) -> None:
        self.integrals.append(f := plainly_scaled([f])[0])
        if degree:
            self._degrees[f] = degree

    def _products(self, degree: int, without: Poly | None = None) -> list[Poly]:
        found = [(self.flow.space.number(1), 0)]
        for f, own in self._degrees.items():
            # The list grows as it is read, which gives the higher powers.
            for other, used in found:
                if f != without and used + own <= degree and len(found) < MOST_LISTED_PRODUCTS:
                    found.append((product(other, f), used + own))
        return [f for f, _ in found]

    def _is_polynomial(self, f: Poly, degree: int | None) -> bool:
        factors = [self.flow.space.number(1), *self._given, *self.integrals]
        products = self._products(degree) if degree else []
        if not degree or self._given:
            products += [product(*pair) for pair in combinations_with_replacement(factors, 2)]
        return any(0 in vector for vector in vanishing_combinations([f, *products]))

    def _shorten(self, index: int, degree: int | None) -> None:
        f = self.integrals[index]
        others = (
            self._products(degree, f) if degree else [self.flow.space.number(1), *self._given, *self.integrals[:index]]
        )
        squares = {((velocity, 2),) for velocity in self.flow.velocities()}

        def cost(g: Poly) -> tuple[bool, tuple[bool, int, int]]:
            """An energy keeps the squares of all velocities, though the momentum's square could shorten it."""
            moving = [m for m in monomials(g) if any(((atom, 2),) in squares for atom, _ in m)]
            return set(moving) != squares, complexity(g)

        while cost(best := min(_with_a_term_cancelled(f, others), key=cost, default=f)) < cost(f):
            if degree:
                self._degrees[best] = self._degrees.pop(f)
            self.integrals[index] = f = best


def _with_a_term_cancelled(f: Poly, others: Sequence[Poly]) -> Iterator[Poly]:
    space, own = f.space, coefficients(f)
    has_parameters = any(monomial for c in own.values() for monomial, _ in c.items())
    for other in others:
        pairs = [(own[m], c) for m, c in coefficients(other).items() if m in own]
        ratios = {
            (times(m, n, -1), Fraction(a) / b): None for x, y in pairs for m, a in x.items() for n, b in y.items()
        }
        for ratio in ratios:
            if rest := f - product(other, space.term(*ratio)):
                yield plainly_scaled([rest])[0] if has_parameters else primitive(rest)
