"""The search for Hamiltonian structures (Olver, Applications of Lie Groups to Differential Equations, chapter 7).

A flow preserves its Hamiltonian operators, and conserves their Hamiltonians. Both conditions are linear. What is left,
F = P δH and the Jacobi identity, is solved among the few operators and gradients that they leave.
"""

from collections.abc import Iterator, Sequence
from contextlib import suppress
from dataclasses import dataclass
from functools import partial, reduce
from itertools import combinations_with_replacement

from .._kernels.terms.poly import Poly
from .._kernels.terms.reshape import collect
from ..algebra.linear.system import tagged_sum
from ..algebra.simplify.shorten import simplified
from ..algebra.zero.zero_test import is_zero
from ..calculus.operators import Inexact, euler_by_family
from ..errors import UnsupportedError
from ..jet.conjugation import real_part
from ..jet.powers import cleared, inverse, leading_sign, product
from ..jet.substitute import transplant
from ..linear_pde.elementary import constant_factor
from ..linear_pde.families import independent_positions
from ..operators.frechet import frechet
from ..operators.jacobi import Trivector, is_hamiltonian
from ..operators.matrix import Matrix, Vector, derivatives, dot
from ..operators.normal_form import normalised, shortest
from ..search.null_spaces import Solution, solutions
from ..search.stages import STAGE_WORK, Report, Runner, Stage, left_out
from ..variational.lagrangian import lagrangian
from ..work import current_effort
from .flow import Flow
from .operator_ansatz import OperatorAnsatz, Ranked, preserved
from .real_basis import real_vectors
from .weighted_terms import UNIT

ALLOWANCE, LOCAL_WORK, TAIL_WORK = 2500, STAGE_WORK, STAGE_WORK // 2
# More symmetries than this, of low rank, are members of a family. Tails are made of the simplest.
MOST_TAIL_VECTORS = 12
# The Jacobi identity is quadratic in the shares of so many operators that F = P δH leaves open.
MOST_OPEN_SHARES = 6


@dataclass(frozen=True)
class Structure:
    operator: Matrix
    hamiltonian: Poly


def _flattened(operator: Matrix, order: int) -> list[Poly]:
    """Its first coefficients as a series in D: where those are independent, so are the operators."""
    zero = operator.space.number(0)
    found = [f for row in operator.local for entry in row for f in (*entry, *[zero] * (order + 1 - len(entry)))]
    for i, row in enumerate(operator.local):
        for j in range(len(row)):
            series = [[product(left[i], f) for f in derivatives(right[j], 2)] for left, right in operator.tails]
            found += [operator.space.sum(own[k] for own in series) for k in range(3)]
    return found


def _independent(operators: Sequence[Matrix]) -> list[int]:
    order = max((operator.order for operator in operators), default=0)
    return independent_positions([_flattened(operator, order) for operator in operators]) if operators else []


def _leading_constant(operator: Matrix) -> Poly:
    """The real constant factor of its first coefficient of highest order."""
    tops = [entry[-1] for row in operator.local for entry in row if entry and len(entry) > operator.order]
    first = next(filter(None, tops or operator.tails[0][0]))
    return constant_factor([first]).scaled(leading_sign(first))


def _combination(operators: Sequence[Matrix], shares: dict[int, Poly]) -> Matrix:
    return reduce(Matrix.__add__, [operators[j].scaled(share) for j, share in shares.items()])


def _shares(solution: Solution) -> dict[int, Poly]:
    """Of the other columns, numbered from 0, when the first has the share 1."""
    scale = inverse(solution.coefficients[0])
    return {j - 1: product(share, scale) for j, share in solution.coefficients.items() if j}


class _Search:
    def __init__(self, flow: Flow) -> None:
        self.flow, self.found = flow, list[Structure]()

    def _gradients(self, ansatz: OperatorAnsatz, rank: int) -> list[Ranked[Vector]]:
        """Of the conserved densities; the lightest first."""
        flow, known = self.flow, ansatz.cosymmetries(rank)[::-1]
        if not known:
            return []
        tagged = [tagged_sum(entries, flow.space.tag()) for entries in zip(*(own.item for own in known), strict=True)]
        derivative = frechet(tagged, flow.fields)
        found = flow.solve((derivative - derivative.adjoint()).coefficients(), len(known))[::-1]
        vectors = real_vectors([list(map(own.combination, tagged)) for own in found])
        return [Ranked(known[min(own.coefficients)].rank, vector) for own, vector in zip(found, vectors, strict=True)]

    def _reaching(self, images: Sequence[Vector | None]) -> tuple[dict[int, Poly], list[dict[int, Poly]]] | None:
        """The shares of the images that add up to the flow, the earliest that serve; and those that add up to zero."""
        flow, usable = self.flow, [(j, image) for j, image in enumerate(images) if image is not None][::-1]
        columns = [[-f for f in flow.rates], *(image for _, image in usable)]
        found = flow.solve([tagged_sum(row, flow.space.tag()) for row in zip(*columns, strict=True)], len(columns))
        if not found or 0 not in found[0].coefficients:
            return None
        idle = [{usable[j - 1][0]: share for j, share in own.coefficients.items()} for own in reversed(found[1:])]
        return {usable[j][0]: share for j, share in _shares(found[0]).items()}, idle

    def _corrected(self, operator: Matrix, idle: Sequence[Matrix]) -> Matrix | None:
        """Plus the idle operators that the Jacobi identity asks for. A product of two shares counts as an unknown."""
        space, names = self.flow.space, [f"#share {j}" for j in range(len(idle))]
        general = operator + _combination(idle, dict(enumerate(map(space.symbol, names))))
        trivector = Trivector(normalised(general), self.flow.fields)
        there = trivector.space
        atoms = [min(there.symbol(name).exponent_ranges()) for name in names]
        parts = collect(cleared(trivector.normal_form())[0], atoms)
        first = [parts.pop(monomial, there.number(0)) for monomial in [(), *(((atom, 1),) for atom in atoms)]]
        columns = [first[0], *parts.values(), *trivector.derivatives(), *first[:0:-1]]
        found = solutions(tagged_sum(columns, there.tag()), len(columns), branches=False)
        if not found or 0 not in found[0].coefficients:
            return None
        shares = {len(columns) - 2 - j: transplant(f, space) for j, f in _shares(found[0]).items()}
        shares = {j: share for j, share in shares.items() if j < len(idle)}
        return operator + _combination(idle, shares) if shares else None

    def _needs_a_constant(self, operator: Matrix, images: Sequence[Vector | None]) -> bool:
        """Whether its images reach the flow with the help of its left vectors, which alone do not."""
        lefts = [left for left, _ in operator.tails]
        if self._reaching(lefts) or not self._reaching([*images, *lefts]):
            return False
        return is_hamiltonian(operator, self.flow.fields)

    def _proposals(
        self, operators: Sequence[Matrix], gradients: Sequence[Vector]
    ) -> Iterator[tuple[Matrix, Vector, list[Matrix]]]:
        """Operators and gradients that give the flow, with the operators that may be added."""
        images = [[_image(operator, gradient) for gradient in gradients] for operator in operators]
        for operator, row in zip(operators, images, strict=True):
            if reached := self._reaching(row):
                shares, vectors = list(reached[0].values()), [gradients[j] for j in reached[0]]
                yield operator, [dot(shares, entries) for entries in zip(*vectors, strict=True)], []
            elif operator.tails and self._needs_a_constant(operator, row):
                left_out("a Hamiltonian operator gives the equations only if its D^-1 adds a constant")
        for gradient, column in zip(gradients, zip(*images, strict=True), strict=False):
            if reached := self._reaching(column):
                operator = _combination(operators, reached[0])
                idle = [_combination(operators, shares) for shares in reached[1][:MOST_OPEN_SHARES]]
                yield operator, gradient, idle
                yield from ((operator + other, gradient, []) for other in idle if not other.tails)

    def _admit(self, operator: Matrix, gradient: Vector, idle: Sequence[Matrix], report: Report) -> None:
        flow = self.flow
        if not is_hamiltonian(operator, flow.fields):
            corrected = self._corrected(operator, idle) if idle else None
            if corrected is None or not is_hamiltonian(corrected, flow.fields):
                return
            operator = corrected
        if len(_independent([*(own.operator for own in self.found), operator])) <= len(self.found):
            return
        scale = _leading_constant(operator := shortest(operator))
        operator = shortest(operator.scaled(inverse(scale)))
        try:
            density = lagrangian([simplified(product(f, scale)) for f in gradient], flow.space.signature.dependent)
        except UnsupportedError:
            density = None
        if density is not None:
            density = simplified(real_part(density) if flow.space.signature.complex else density)
            image = _image(operator, euler_by_family(density)[: flow.size])
            if image is not None and all(map(is_zero, map(Poly.__sub__, image, flow.rates))):
                self.found.append(Structure(operator, density))
                return
        report.left_out("an operator was found, but not its Hamiltonian")

    def _tail_vectors(self, ansatz: OperatorAnsatz, rank: int, report: Report) -> list[Ranked[Vector]]:
        """The symmetries that have a partner within the rank."""
        found = ansatz.symmetries(rank + UNIT + max(self.flow.weights))
        found = [own for own in found if own.rank + found[0].rank - UNIT <= rank]
        if len(found) > (most := int(MOST_TAIL_VECTORS * current_effort())):
            report.left_out(f"tails are made of the {most} simplest of {len(found)} symmetries")
        return found[:most]

    def run(self, with_tails: bool, report: Report) -> None:
        flow = self.flow
        ansatz = OperatorAnsatz(flow, flow.generators, ALLOWANCE)
        weights, period = flow.weights, flow.terms.time_weight
        # The ranks of an operator and its gradient add up to that of D_t, and the lightest term is a constant.
        lightest = -2 * max(weights) - UNIT * with_tails
        gradients = self._gradients(ansatz, period - lightest)
        rank = period - min((gradient.rank for gradient in gradients), default=0)
        candidates = ansatz.local(rank, of_gradients=True) if gradients else []
        if with_tails and gradients:
            pairs = combinations_with_replacement(self._tail_vectors(ansatz, rank, report), 2)
            tails = [(a + b - UNIT, [(p, q), (q, p)][: 1 + (p is not q)]) for (a, p), (b, q) in pairs]
            tails.sort(key=lambda own: -own[0])
            candidates = [Ranked(own, Matrix.of_tails(both)) for own, both in tails if own <= rank] + candidates
        complex = sorted(preserved(flow, candidates, of_gradients=True), key=lambda own: own.rank)
        operators = [normalised(part) for _, operator in complex for part in flow.real_parts(operator)]
        if flow.space.signature.complex:
            operators = [operators[j] for j in _independent(operators)]
        for operator, gradient, idle in self._proposals(operators, [gradient.item for gradient in gradients]):
            if idle or bool(normalised(operator).tails) == with_tails:
                self._admit(operator, gradient, idle, report)
        kind = "operators with tails" if with_tails else "local operators"
        report.searched(f"{kind} {ansatz}" if gradients else f"{kind}, but no density is conserved")

    def run_unconserved(self, report: Report) -> None:
        """Where the equations hold t, so may the Hamiltonian, which is then not conserved."""
        flow = self.flow
        ansatz, period = OperatorAnsatz(flow, flow.generators, ALLOWANCE), flow.terms.time_weight
        for rank, found in preserved(
            flow, ansatz.local(period - min(flow.weights), of_gradients=True), of_gradients=True
        ):
            for operator in flow.real_parts(found):
                if gradient := ansatz.gradient_for(operator, period - rank):
                    self._admit(operator, gradient, [], report)
        report.searched("the same local operators, with Hamiltonians that depend on time")


def _image(operator: Matrix, gradient: Vector) -> Vector | None:
    """None if it is not local."""
    with suppress(Inexact, UnsupportedError):
        return operator(gradient)
    return None


def hamiltonian_structures(flow: Flow) -> tuple[list[Structure], list[Stage]]:
    """Verified, with independent operators; the local ones first."""
    if not any(flow.rates):
        raise UnsupportedError("nothing moves, so any Hamiltonian operator serves, with the Hamiltonian 0")
    search, runner = _Search(flow), Runner()
    runner.run("local operators", partial(search.run, False), LOCAL_WORK)
    if flow.clock in flow.space.leaves(*flow.rates):
        runner.run("Hamiltonians that depend on time", search.run_unconserved, LOCAL_WORK)
    runner.run("operators with tails", partial(search.run, True), TAIL_WORK)
    return sorted(search.found, key=lambda own: (bool(own.operator.tails), own.operator.order)), runner.stages
