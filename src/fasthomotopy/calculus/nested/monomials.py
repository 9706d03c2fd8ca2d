"""Terms as products of parts, where parts that differ only by a numerical factor are the same.

Whoever differentiated the input arranged its sums in their own way, so parts are compared by their values.
"""

from collections.abc import Iterable

from ...algebra.zero.nested import SEARCH_WORK, Program
from ...circuit.graph import CALL, ONE, POWER, PRODUCT, SUM, Circuit
from ...jet.atoms import Number

# A part; or (base, term), for a base to the power of a term. The base None is e.
Factor = int | tuple[int | None, int]
Monomial = dict[Factor, Number]
Key = frozenset[tuple[Factor, Number]]


def times(first: Monomial, second: Monomial, power: int = 1) -> Monomial:
    out = dict(first)
    for factor, exponent in second.items():
        if total := out.get(factor, 0) + power * exponent:
            out[factor] = total
        else:
            del out[factor]
    return out


def key_of(monomial: Monomial) -> Key:
    return frozenset(monomial.items())


class Monomials:
    def __init__(self, circuit: Circuit) -> None:
        self.circuit = circuit
        self._raw: dict[int, Monomial] = {}
        # For each sum, the first one met that is a multiple of it.
        self._first: dict[int, int] = {}

    def of(self, nodes: Iterable[int]) -> list[Monomial]:
        """Without their coefficients."""
        raw = [self._factors(node) for node in nodes]
        first, kind = self._first, self.circuit.kind
        new = {f for m in raw for f in m if f not in first and isinstance(f, int) and kind(f) == SUM}
        if new:
            self._identify(sorted(new))
        out = []
        for monomial in raw:
            merged: Monomial = {}
            for factor, exponent in monomial.items():
                # The root of a negative multiple is no multiple of the root.
                own = first.get(factor, factor) if isinstance(factor, int) and type(exponent) is int else factor
                merged[own] = merged.get(own, 0) + exponent
            out.append(merged if all(merged.values()) else {f: n for f, n in merged.items() if n})
        return out

    def _factors(self, node: int) -> Monomial:
        if node not in self._raw:
            circuit, found = self.circuit, dict[Factor, Number]()
            pending: list[tuple[int, Number]] = [(node, 1)]
            while pending:
                part, exponent = pending.pop()
                kind, is_whole = circuit.kind(part), type(exponent) is int
                if kind == PRODUCT and is_whole:
                    pending += [(inner, exponent * count) for inner, count in circuit.operands(part)]
                elif kind == SUM and is_whole and len(inner := circuit.children(part)) == 1:
                    pending.append((inner[0], exponent))
                elif kind == CALL and is_whole and (head := circuit.function_of(part)).name in ("exp", POWER):
                    *base, z = circuit.children(part)
                    pairs = circuit.terms(z) if head.orders is None else []
                    found = times(found, {(base[0] if base else None, t): exponent * c for t, c in pairs} or {part: exponent})
                else:
                    found[part] = found.get(part, 0) + exponent
            self._raw[node] = found
        return self._raw[node]

    def _identify(self, new: list[int]) -> None:
        sums = [*dict.fromkeys(self._first.values()), *new]
        residues = Program(self.circuit, [[(node, (), 1)] for node in sums]).residues()
        rows = [residues.sample(SEARCH_WORK // 10) for _ in range(2)]
        by_ratio: dict[int, int] = {}
        for index, node in enumerate(sums):
            above, below = (row[index] if row else 0 for row in rows)
            # Equal values at both points mean a constant, such as 1 + sqrt(2), which need not be rational.
            ratio = above * pow(below, -1, residues.prime) % residues.prime if above and below and above != below else -node
            self._first.setdefault(node, by_ratio.setdefault(ratio, node))

    def part(self, factor: Factor, exponent: Number = 1) -> tuple[int, Number]:
        """A power of a factor, as an operand of a product."""
        if isinstance(factor, int):
            return factor, exponent
        circuit, (base, term) = self.circuit, factor
        z = circuit.sum([(term, exponent)])
        return circuit.function("exp", [z]) if base is None else circuit.power(base, z), 1

    def node(self, monomial: Monomial) -> int:
        return self.circuit.product([self.part(*item) for item in monomial.items()]) if monomial else ONE
