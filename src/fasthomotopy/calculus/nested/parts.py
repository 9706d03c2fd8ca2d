"""What the kernel `ballot` must know of the parts of a nested expression: which are equal, and their derivatives."""

from collections.abc import Iterator
from fractions import Fraction

from ...algebra.zero.series import SEARCH_WORK, Program
from ...circuit.graph import CALL, LEAF, ONE, POWER, PRODUCT, SUM, Circuit
from ...jet.functions import PARTNERS

_PARTNERS = PARTNERS | {"sign": "Abs"}


class Parts:
    def __init__(self, circuit: Circuit, node: int) -> None:
        self.circuit, self.space = circuit, circuit.space
        self.axes = [axis for axis in range(self.space.dimensions) if axis not in self.space.discrete_axes]
        self.jets = [atom for atom in circuit.atoms(node) if self.space.is_jet(atom)]
        # By leaf and axis, what the partial derivative is multiplied by, if the input has that.
        self._following: dict[int, dict[int, int]] = {axis: {axis: ONE} for axis in self.axes}
        for jet in self.jets:
            self._following.setdefault(jet, {})
            for axis, lower in self.space.lowered(jet):
                self._following.setdefault(lower, {})[axis] = circuit.leaf(jet)
        self.moving = [*self._following, *self.space.discrete_axes]
        self._partials = {leaf: circuit.derivation({leaf: ONE}) for leaf in self._following}
        self._sums: list[int] = []

    def identified(self, factors: list[int]) -> list[int]:
        """Whoever differentiated the input arranged its sums in their own way, so they are compared by value."""
        circuit = self.circuit
        same = {node: self._split(node) for node in factors if circuit.kind(node) == CALL}
        if sums := [node for node in factors if circuit.kind(node) == SUM]:
            sums = self._sums + sums
            residues = Program(circuit, [[(node, (), 1)] for node in sums]).residues()
            first, second = (residues.sample(SEARCH_WORK // 10) or [0] * len(sums) for _ in range(2))
            by_ratio: dict[int, int] = {}
            for node, above, below in zip(sums, first, second, strict=True):
                # Equal values at both points mean a constant, such as 1 + sqrt(2), which need not be rational.
                ratio = above * pow(below, -1, residues.prime) % residues.prime if 0 != above != below != 0 else -node
                same[node] = by_ratio.setdefault(ratio, node)
            self._sums = list(by_ratio.values())
        return [same[node] for node in factors]

    def _is_exponential(self, node: int) -> bool:
        head = self.circuit.function_of(node) if self.circuit.kind(node) == CALL else None
        return head is not None and head.orders is None and head.name in ("exp", POWER)

    def _split(self, node: int) -> int:
        """The libraries join exponentials. Here each term of an exponent is a part, to a formal power."""
        circuit = self.circuit
        if not self._is_exponential(node):
            return node
        *base, z = circuit.children(node)
        return circuit.product([(circuit.call(circuit.head(node), [*base, t]), c) for t, c in circuit.terms(z)])

    def expression(self, term: int) -> int:
        """A term without the formal powers."""
        circuit = self.circuit
        factors = circuit.operands(term) if circuit.kind(term) == PRODUCT else [(term, 1)]
        for index, (node, exponent) in enumerate(factors):
            if exponent.denominator > 1 and self._is_exponential(node):
                *base, z = circuit.children(node)
                factors[index] = circuit.applied(circuit.head(node), [*base, circuit.sum([(z, exponent)])]), 1
        return circuit.product(factors)

    def rates(self, part: int) -> tuple[dict[int, int], list[tuple[int, int | None, int]]]:
        circuit, following = self.circuit, self._following
        leaves = [atom for atom in circuit.atoms(part) if atom in following]
        counts, found = {}, list[tuple[int, int | None, int]]()
        for axis in self.axes:
            own = [leaf for leaf in leaves if leaf == axis or leaf >= self.space.dimensions]
            seen = [leaf for leaf in own if axis in following[leaf]]
            counts[axis] = len(own)
            # Only a curl can hide the derivative of a jet, and then other parts vote.
            if 2 * len(seen) < len(own):
                continue
            for leaf in seen:
                if slope := self._partials[leaf](part):
                    found.append((axis, leaf, circuit.product(((slope, 1), (following[leaf][axis], 1)))))
            if len(own) > 1 and (change := circuit.derivative(part, self.space.signature.independent[axis])):
                found.append((axis, None, change))
        return counts, found

    def integrals(self, node: int, exponent: float) -> Iterator[int]:
        """The functions that leave nothing of themselves in their derivatives but this power."""
        circuit = self.circuit
        if circuit.kind(node) == LEAF:
            yield from (circuit.leaf(lower) for _, lower in self.space.lowered(circuit.head(node)))
        elif circuit.kind(node) == CALL:
            head, arguments = circuit.function_of(node), circuit.children(node)
            for slot in [slot for slot, order in enumerate(head.orders or ()) if order]:
                orders = [order - (i == slot) for i, order in enumerate(head.orders or ())]
                yield circuit.unknown_function(head.name, arguments, orders)
            if head.orders is None and head.name in _PARTNERS:
                yield circuit.function(_PARTNERS[head.name], arguments)
        if exponent == -1:
            yield circuit.function("log", [node])
        if exponent in (-1, -0.5) and (found := self._one_plus_square(node)):
            names = ("atan", "atanh") if exponent == -1 else ("asinh", "asin")
            yield circuit.function(names[found[1]], [found[0]])

    def _one_plus_square(self, node: int) -> tuple[int, bool] | None:
        """z for a multiple of 1 ± z**2, and whether the sign is minus."""
        circuit = self.circuit
        terms = dict(circuit.terms(node))
        if len(terms) != 2 or ONE not in terms:
            return None
        constant = terms.pop(ONE)
        ((square, scale),) = terms.items()
        factors = circuit.operands(square) if circuit.kind(square) == PRODUCT else [(square, 1)]
        if any(exponent % 2 for _, exponent in factors):
            return None
        ratio = Fraction(scale) / constant
        size = circuit.power(circuit.number(abs(ratio)), circuit.number(Fraction(1, 2)))
        z = circuit.product([(size, 1), *((factor, exponent // 2) for factor, exponent in factors)])
        return None if circuit.as_number(size) is None else (z, ratio < 0)
