"""Gives a syntax tree its meaning in the nested form."""

import math
from collections.abc import Generator, Iterable, Mapping
from fractions import Fraction

from .._kernels.circuit.swell import Swell
from .._kernels.terms.poly import Poly
from .._limits import limits
from ..circuit.graph import CALL, LEAF, ONE, Circuit, OnlyExpanded
from ..circuit.nested import Nested
from ..jet.construct import arbitrary
from . import tree
from .evaluate import Evaluator
from .iterative_walk import Unwinding
from .names.usage import differentiated
from .tree import Node

Evaluation = Generator[Node, int, int]


def nested_values(groups: list[list[Node]], expanded: Evaluator, swell: Swell) -> list[list[Nested]]:
    """Raises OnlyExpanded for what only the expanded form can hold."""
    evaluate = _NestedEvaluator(expanded)
    circuit = evaluate.circuit
    circuit.allow_for(int(swell.operands))
    circuit.expanded_terms = swell.derivative_terms if swell.depth <= limits.nesting else math.inf
    known = evaluate.known
    for flat in swell.flats:
        known[flat] = circuit.polynomial(flat.draft, [known.get(leaf) or evaluate(leaf) for leaf in flat.leaves])
    return [[Nested(circuit, evaluate(node)) for node in group] for group in groups]


class _NestedEvaluator(Unwinding[Node, int]):
    """What the names and jets are is left to the expanded form."""

    def __init__(self, expanded: Evaluator) -> None:
        super().__init__()
        self.expanded, self.space = expanded, expanded.space
        self.circuit = Circuit(self.space)
        self.names: dict[tuple[str, int], int] = {}
        self.direction = ""

    def start(self, item: Node) -> int | Evaluation:
        if type(item) is tree.Flat:
            return self.flat(item)
        if type(item) is tree.Name:
            key = item.name, item.firmness
            if key not in self.names:
                self.names[key] = self.circuit.lifted(self.expanded(item))
            return self.names[key]
        if type(item) is int or type(item) is Fraction:
            return self.circuit.number(item)
        if type(item) is tree.Pow and type(item.exponent) is Fraction:
            return self.root(item.base, item.exponent)
        if _is_plain(item):
            self.expanded.direction = self.direction
            return self.circuit.lifted(self.expanded(item))
        return self.compound(item)

    def each(self, nodes: Iterable[Node]) -> Generator[Node, int, list[int]]:
        values, known = [], self.known
        for node in nodes:
            values.append(known[node] if node in known else (yield node))
        return values

    def flat(self, node: tree.Flat) -> Evaluation:
        return self.circuit.polynomial(node.draft, (yield from self.each(node.leaves)))

    def root(self, radicand: Node, exponent: Fraction) -> Evaluation:
        circuit, base = self.circuit, (yield radicand)
        if circuit.as_number(base) is None:
            return circuit.product([(base, exponent)])
        return circuit.power(base, circuit.number(exponent))

    def compound(self, node: Node) -> Evaluation:
        circuit, signature = self.circuit, self.space.signature
        match node:
            case tree.Add(terms):
                return circuit.add((yield from self.each(terms)))
            case tree.Mul(factors):
                return circuit.multiply(*(yield from self.each(factors)))
            case tree.Pow(base, exponent, maybe_exp):
                value = yield exponent
                if maybe_exp and "e" not in signature.dependent + signature.axes and circuit.as_number(value) is None:
                    return circuit.function("exp", [value])
                if isinstance(base, tree.Constant) and base.name == "E":
                    return circuit.function("exp", [value])
                return circuit.power((yield base), value)
            case tree.Function(name, arguments):
                return circuit.complex_function(name, (yield from self.each(arguments)))
            case tree.Apply(name, arguments, orders) if name.partition("_")[0] not in signature.dependent:
                return circuit.unknown_function(name, (yield from self.each(arguments)), orders)
            case tree.Diff():
                return (yield from self.derivative(node))
            case tree.Contraction(body, directions):
                outer, values = (self.known, self.direction), []
                for self.direction in directions:
                    self.known = {}
                    values.append((yield body))
                self.known, self.direction = outer
                return circuit.add(values)
            case tree.Subs(body, variables, at) if set(variables).isdisjoint(signature.axes):
                return (yield from self.at_values(body, dict(zip(variables, at, strict=True))))
        raise OnlyExpanded("an integral, or a dependent variable at other arguments, has no nested form")

    def at_values(self, body: Node, values: Mapping[str, Node]) -> Evaluation:
        """Such as the derivative of an unknown function at a large argument."""
        expanded, circuit = self.expanded, self.circuit
        nodes = yield from self.each(values.values())
        bound = {name: self.space.temporary() for name in values}
        outer = self.known, self.names, expanded.known, expanded.bound
        self.known, self.names, expanded.known, expanded.bound = {}, {}, {}, {**expanded.bound, **bound}
        inside = yield body
        self.known, self.names, expanded.known, expanded.bound = outer
        return circuit.substituted(dict(zip(bound.values(), nodes, strict=True)))(inside)

    def derivative(self, node: tree.Diff) -> Evaluation:
        circuit, expanded = self.circuit, self.expanded
        f = yield node.body
        values = [expanded(x) for x, _ in node.steps if x is not None and not isinstance(x, str)]
        is_bound = bool(expanded.bound)
        for by, count in expanded.differentiation.steps(
            self.outline(f), node, values, self.direction, is_bound=is_bound
        ):
            for _ in range(count):
                f = circuit.derivation({by: ONE})(f) if isinstance(by, int) else circuit.derivative(f, by)
        return f

    def outline(self, node: int) -> Poly:
        """A short expression in the same atoms, which is all that the checks of a derivative look at."""
        circuit, space = self.circuit, self.space
        if circuit.kind(node) == CALL and (head := circuit.function_of(node)).orders is not None:
            return arbitrary(head.name, [self._in_same_atoms(part) for part in circuit.children(node)], head.orders)
        return self._in_same_atoms(node) if circuit.atoms(node) else space.number(1)

    def _in_same_atoms(self, node: int) -> Poly:
        space, atoms = self.space, sorted(self.circuit.atoms(node))
        if self.circuit.kind(node) == LEAF:
            return space.atom(atoms[0])
        return space.term(tuple((a, 2) for a in atoms)) + space.term(tuple((a, 1) for a in atoms if space.varies(a)))


def _is_plain(node: Node) -> bool:
    """A constant, a jet in any spelling, or a function of names."""
    while isinstance(node, tree.Diff) and all(x != tree.EACH_DIRECTION for x, _ in node.steps):
        node = differentiated(node)
    if isinstance(node, tree.Apply):
        return all(isinstance(argument, tree.Name | int) for argument in node.arguments)
    return isinstance(node, tree.Name | tree.Constant | tree.Site | tree.Ready)
