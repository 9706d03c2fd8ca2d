"""The search for a recursion operator: one with R_t = [F′, R], which therefore maps symmetries to symmetries."""

from collections.abc import Callable, Iterable, Iterator, Sequence
from functools import partial
from itertools import product

from .._kernels.terms.poly import Poly
from ..algebra.zero.zero_test import is_zero
from ..calculus.operators import Inexact
from ..errors import UnsupportedError
from ..jet.atoms import Monomial, times
from ..jet.differentiate import partial as derivative
from ..jet.differentiate import total_derivative
from ..jet.monomials import explicit_monomials
from ..jet.powers import inverse, tidy
from ..linear_pde.families import independent_positions
from ..operators.matrix import Matrix, Vector, dot
from ..operators.normal_form import shortest
from ..operators.writing import operator_text
from ..search.stages import STAGE_WORK, Report, Runner, in_words
from ..systems.ranking import jets_in, order_of
from ..work import current_effort
from .flow import Flow
from .formal import FormalSymmetry
from .operator_ansatz import OperatorAnsatz, Ranked, preserved
from .weighted_terms import UNIT, factor_degree

# The operators of the equations of rank two have ranks up to 6, and those of G2 up to 12.
RANKS = (1, 2, 3, 4, 6, 8, 10, 12)
# Candidates, for a first search that finds the common operators at once, and for a wide one.
NARROW, WIDE = 400, 4000
# The scalar equations of the classifications, up to order 5, have operators of order 6 at most. The formal symmetry
# is taken a little further, since some that have none pass the first conditions.
HIGHEST_FORMAL_ORDER, FORMAL_DEPTH = 6, 12
# An operator holds the squares of the equations' factors at least, so a search ends when it cannot afford those.
LEAST_USEFUL_DEGREE = 2
# With more, the allowance leaves no room for factors.
MOST_RIEMANN_INVARIANTS = 3


def _raises_order(operator: Matrix) -> bool:
    """Whether its powers rise in order for good, as they do if an eigenvalue of its symbol holds D."""
    space = operator.space
    mark = space.temporary()
    symbol = [[space.sum(f * space.atom(mark, k) for k, f in enumerate(e)) for e in row] for row in operator.local]
    power = symbol
    for _ in symbol:
        if not is_zero(derivative(space.sum(row[i] for i, row in enumerate(power)), mark)):
            return True
        power = [[dot(row, column) for column in zip(*symbol, strict=True)] for row in power]
    return False


class _Search:
    def __init__(self, flow: Flow) -> None:
        self.flow = flow
        self.found: Matrix | None = None
        # One that is no multiple of the identity, but does not raise the order.
        self.stationary: Matrix | None = None
        # Whether it is proved that there is none without t.
        self.is_excluded = False

    def consider(self, candidates: Sequence[Ranked[Matrix]]) -> bool:
        """Whether a combination of them is the answer."""
        flow = self.flow
        operators = preserved(flow, candidates, of_gradients=False)
        for _, operator in sorted(operators, key=lambda own: (own.item.order, own.rank)):
            if _raises_order(operator):
                real = min(filter(_raises_order, flow.real_parts(operator)), key=_length)
                if flow.preserves(short := shortest(real), of_gradients=False):
                    self.found = short
                    return True
            elif not self.stationary and order_of(*(short := shortest(operator)).polys()):
                self.stationary = short
        return False

    def tails(self, ansatz: OperatorAnsatz, rank: int) -> list[Ranked[Matrix]]:
        """The heaviest first."""
        lefts = ansatz.symmetries(rank + UNIT - min(self.flow.weights))
        rights = ansatz.cosymmetries(rank + UNIT - lefts[0].rank) if lefts else []
        pairs = [(a + b - UNIT, left, right) for a, left in lefts for b, right in rights if a + b - UNIT <= rank]
        return [Ranked(own, Matrix.of_tails([(left, right)])) for own, left, right in reversed(pairs)]

    def by_rank(self, generators: Sequence[Monomial], allowance: int, what: str, report: Report) -> None:
        ansatz = OperatorAnsatz(self.flow, generators, allowance)
        for rank in _ranks():
            candidates = [*ansatz.local(rank, of_gradients=False), *self.tails(ansatz, rank)]
            if self.consider(sorted(candidates, key=lambda candidate: -candidate.rank)):
                return
            report.words[:] = [f"{what} {ansatz}"]
            if generators and ansatz.degrees[rank] < LEAST_USEFUL_DEGREE:
                return

    def by_formal_symmetry(self, report: Report) -> None:
        flow, formal = self.flow, FormalSymmetry(self.flow)
        ansatz = OperatorAnsatz(flow, flow.terms.generators, NARROW)
        lefts = [*(own.item for own in ansatz.symmetries(UNIT)), flow.rates]
        known = [own.item for own in ansatz.cosymmetries(UNIT + flow.weights[0])]
        try:
            for order in range(1, HIGHEST_FORMAL_ORDER + 1):
                local, gradients = formal.ingredients(order)
                rights = [right for right in gradients if is_zero(flow.cosymmetry_defect(right)[0])]
                tails = [Matrix.of_tails([pair]) for pair in product(_basis(lefts), _basis([*known, *rights]))]
                if self.consider([Ranked(own.order, own) for own in (*local[::-1], *tails[::-1])]):
                    return
                report.words[:] = [f"the powers of the formal symmetry to order {order}"]
            while len(formal.series) < FORMAL_DEPTH:
                formal.extend()
        except Inexact:
            self.is_excluded = True
            place = min(formal.series) - 1
            report.words[:] = [
                f"the formal symmetry, which has no coefficient of D^{place}: so there is none without t"
            ]

    def of_first_order(self, report: Report) -> None:
        """For u_t = A(u) u_x, the coefficient of D divides by the slopes of the Riemann invariants (Teshukov, 1989)."""
        flow, space = self.flow, self.flow.space
        slopes = [space.jet(field, (1,)) for field in flow.fields]
        speeds = Matrix(space, [[entry[1:] for entry in row] for row in flow.linearised.local])
        vectors = [list(map(space.atom, slopes))]
        while len(vectors) < flow.size:
            vectors.append(speeds(vectors[-1]))
        # The product of those slopes, but for a factor.
        if is_zero(determinant := _determinant(vectors)):
            return
        below = inverse(determinant)
        above = [m for m in explicit_monomials(slopes, flow.size) if sum(e for _, e in m) >= flow.size - 1]
        room = NARROW * current_effort() / len(above) / flow.size**2
        factors, degree = flow.terms.factors(flow.generators, factor_degree(0), room)
        candidates = []
        for factor, monomial, i, j in product(reversed(factors), above, flow.fields, flow.fields):
            f = tidy(space.term(times(factor, monomial)) * below)
            is_leading = sum(e for _, e in monomial) < flow.size
            entry = [total_derivative(f, 0), f] if is_leading else [f]
            candidates.append(Ranked(int(is_leading), Matrix.single(flow.size, i, j, entry)))
        self.consider(sorted(candidates, key=lambda candidate: -candidate.rank))
        report.searched(
            f"operators of order 1 over the slopes of the Riemann invariants, with factors of degree {degree}"
        )


def _basis(vectors: Sequence[Vector]) -> list[Vector]:
    return [vectors[j] for j in independent_positions(vectors)]


def _determinant(rows: Sequence[Sequence[Poly]]) -> Poly:
    first, *others = rows
    if not others:
        return first[0]
    minors = [_determinant([[*row[:j], *row[j + 1 :]] for row in others]).scaled((-1) ** j) for j in range(len(first))]
    return dot(first, minors)


def _ranks() -> Iterable[int]:
    further = range(RANKS[-1] + 2, int(RANKS[-1] * current_effort() ** 0.5) + 1, 2)
    return [rank * UNIT for rank in (*RANKS, *further)]


def _length(operator: Matrix) -> int:
    return sum(map(len, operator.polys()))


def _stages(search: _Search) -> Iterator[tuple[str, Callable[[Report], None], float]]:
    """The quickest first, with their shares of a stage's work."""
    flow, order = search.flow, search.flow.linearised.order
    own, explicit = flow.terms.generators, [((atom, 1),) for atom in (0, flow.clock)]
    if not flow.space.leaves(*flow.rates).isdisjoint((0, flow.clock)):
        own = list(dict.fromkeys([*own, *explicit]))
    speeds = [f for row in flow.linearised.local for entry in row for f in entry[1:]]
    if order == 1 and flow.size <= MOST_RIEMANN_INVARIANTS and jets_in(*speeds):
        yield "operators of first-order systems", search.of_first_order, 1 / 2
    yield "operators by rank", partial(search.by_rank, own, NARROW if own else WIDE, "operators"), 1 / 2
    if order > 1 and flow.size == 1 and flow.clock not in flow.space.leaves(*flow.rates):
        yield "formal symmetry", search.by_formal_symmetry, 1
    if own and not search.is_excluded:
        yield "operators with more factors", partial(search.by_rank, own, WIDE, "more operators"), 1
    generators = list(dict.fromkeys([*flow.generators, *explicit]))
    yield "explicit variables", partial(search.by_rank, generators, 2 * NARROW, "operators in x and t"), 1 / 4


def recursion_operator(flow: Flow) -> Matrix:
    """Verified. Raises UnsupportedError, with what was searched, if none is found."""
    search, runner = _Search(flow), Runner()
    for name, stage, share in _stages(search):
        if runner.run(name, stage, share * STAGE_WORK) and search.found:
            break
    if search.found:
        return search.found
    message = f"no recursion operator was found. Searched: {in_words(runner.stages)}"
    if search.stationary:
        text = operator_text(search.stationary.mapped(flow.outside, flow.line)).replace("\n", "")
        message += f". This one maps symmetries to symmetries, but does not raise their order: {text[:600]}"
    raise UnsupportedError(message + ". `effort` widens the search" * (not runner.finished))
