"""Lists the names in some trees, and how each is used."""

from collections import Counter
from dataclasses import dataclass, field

from ...jet.space import Signature
from ..tree import Apply, Constant, Diff, Function, Integral, Name, Node, Ready, Site, Subs, children, walk

Arguments = tuple[str, ...]


@dataclass(slots=True)
class Survey:
    # Each with the position where it first occurs.
    names: dict[str, int] = field(default_factory=dict)
    counts: Counter[str] = field(default_factory=Counter)
    differentiated_names: dict[str, int] = field(default_factory=dict)
    calls: list[Apply] = field(default_factory=list)
    differentiated_functions: set[str] = field(default_factory=set)
    # The functions applied to distinct names alone, with those names.
    applied: dict[str, Arguments] = field(default_factory=dict)
    # The variables in derivatives of anything but an unknown function; None stands for a prime.
    directions: list[str | None] = field(default_factory=list)
    # The variables in derivatives of unknown functions.
    slots: set[str] = field(default_factory=set)
    subscripts: list[str] = field(default_factory=list)
    signatures: list[Signature] = field(default_factory=list)
    # The names and functions under a conjugate, re or im; and those under a modulus.
    conjugated: set[str] = field(default_factory=set)
    in_modulus: set[str] = field(default_factory=set)
    imaginary_unit: bool = False

    def visit(self, node: Node, bound: frozenset[str] = frozenset()) -> None:
        if isinstance(node, Name):
            if node.name not in bound:
                self.names.setdefault(node.name, node.position)
                self.counts[node.name] += 1
            return
        if isinstance(node, Apply):
            self._visit_call(node, bound)
        elif isinstance(node, Diff):
            self._visit_derivative(node, bound)
        elif isinstance(node, Ready):
            self.signatures.append(node.poly.space.signature.renamed(node.names))
        elif isinstance(node, Function):
            self._visit_function(node)
        elif isinstance(node, Constant):
            self.imaginary_unit |= node.name == "I"
        inner = children(node)
        if isinstance(node, Subs | Integral):
            self.visit(inner[0], bound.union(node.variables if isinstance(node, Subs) else [node.variable]))
            inner = inner[1:]
        for child in inner:
            self.visit(child, bound)

    def _visit_function(self, node: Function) -> None:
        if node.name in ("conjugate", "re", "im", "Abs"):
            names = self.in_modulus if node.name == "Abs" else self.conjugated
            names.update([inner.name for inner in walk(node) if isinstance(inner, Name | Apply | Site)])
        self.imaginary_unit |= node.name == "sqrt" and node.arguments == [-1]

    def _visit_call(self, node: Apply, bound: frozenset[str]) -> None:
        self.calls.append(node)
        arguments = tuple(a.name for a in node.arguments if isinstance(a, Name) and a.name not in bound)
        if len(set(arguments)) == len(node.arguments):
            self.applied.setdefault(node.name, arguments)
        if any(node.orders):
            self.differentiated_functions.add(node.name)

    def _visit_derivative(self, node: Diff, bound: frozenset[str]) -> None:
        body = node.body
        while isinstance(body, Function) and body.name in ("conjugate", "re", "im"):
            (body,) = body.arguments
        if isinstance(body, Apply):
            self.differentiated_functions.add(body.name)
        elif isinstance(body, Name):
            self.differentiated_names.setdefault(body.name, body.position)
        for variable, _ in node.steps:
            if isinstance(variable, str):
                self.subscripts.append(variable)
            elif variable is None:
                self.directions.append(None)
            else:
                self.visit(variable, bound)
                if isinstance(variable, Name):
                    self.slots.add(variable.name)
                if (
                    isinstance(variable, Name)
                    and variable.name not in bound
                    and not (node.of_slot and isinstance(body, Apply))
                ):
                    self.directions.append(variable.name)
