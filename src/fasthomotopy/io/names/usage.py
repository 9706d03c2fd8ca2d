"""Lists the names in some trees, and how each is used."""

from collections.abc import Iterable
from fractions import Fraction
from itertools import filterfalse

from ...jet.space import Signature
from .. import tree
from ..tree import Apply, Diff, Firmness, Function, Name, Node
from .declared import DEFAULT_AXES, Arguments

_COMPLEX_PARTS = ("conjugate", "re", "im")
_QUOTED = Firmness.QUOTED


def differentiated(node: Diff) -> Node:
    """What is under the derivative, and under any conjugate there."""
    body = node.body
    while isinstance(body, Function) and body.name in _COMPLEX_PARTS:
        (body,) = body.arguments
    return body


class Survey:
    def __init__(self, groups: Iterable[list[Node]]) -> None:
        # The names that are not bound, each as it first occurs.
        self.names: dict[str, Name] = {}
        self.repeated: set[str] = set()
        self.differentiated_names: set[str] = set()
        self.primed_names: set[str] = set()
        self.calls: list[Apply] = []
        self.differentiated_functions: set[str] = set()
        # The functions applied to distinct names alone, with those names.
        self.applied: dict[str, Arguments] = {}
        # The variables in derivatives of anything but an unknown function; None stands for a prime.
        self.directions: list[str | None] = []
        # The variables in all derivatives, and those in derivatives of a lone name.
        self.slots: set[str] = set()
        self.directions_of_names: set[str] = set()
        self.subscripts: list[str] = []
        self.packed: list[tree.Ready] = []
        self.signatures: list[Signature] = []
        # The names and functions under a conjugate, re or im; and those under a modulus.
        self.conjugated: set[str] = set()
        self.in_modulus: set[str] = set()
        self.imaginary_unit = False
        # Symbolic powers of a name or a call, which may be upper indices.
        self.raised: list[tree.Pow] = []
        self.integrals: list[tree.Integral] = []
        self.roots = [node for group in groups for node in group]
        scopes = [(self.roots, frozenset[str]())]
        while scopes:
            scopes += self._visit(*scopes.pop())
        self.quoted = {name for name, node in self.names.items() if node.firmness is _QUOTED}
        for packed in self.packed if self.names else ():
            # A constant k_x of a packed expression is one in the rest of the input too.
            constants = packed.poly.space.symbol_names().difference(packed.poly.space.signature.axes)
            self.quoted |= {name for name in constants if "_" in name and name in self.names}

    def _visit(self, nodes: list[Node], bound: frozenset[str]) -> list[tuple[list[Node], frozenset[str]]]:
        """Returns the parts in which more names are bound."""
        pending, seen, inner_scopes = nodes[::-1], set(), []
        while pending:
            node = pending.pop()
            if node in seen:
                continue
            seen.add(node)
            if type(node) is Name:
                if node.name not in bound and self.names.setdefault(node.name, node) is not node:
                    self.repeated.add(node.name)
                continue
            if type(node) is tree.Flat:
                pending += filterfalse(seen.__contains__, reversed(node.leaves))
                continue
            if type(node) is tree.Pow and type(node.exponent) in (int, Fraction):
                pending.append(node.base)
                continue
            inner = tree.children(node)
            if isinstance(node, (tree.Subs, tree.Integral, tree.RootSum)):
                binders = tree.binders(node)
                inner_scopes += [([part], bound.union(names)) for part, names in zip(inner, binders, strict=False)]
                inner = inner[len(binders) :]
            if isinstance(node, Diff):
                inner = inner + self._note_derivative(node, bound)
            elif not isinstance(node, (tree.Mul, tree.Add, int)):
                self._note(node, bound)
            pending += reversed(inner)
        return inner_scopes

    def _note(self, node: Node, bound: frozenset[str]) -> None:
        match node:
            case tree.Pow(base):
                if isinstance(base, Name | Apply):
                    self.raised.append(node)
            case Function(name, arguments):
                if name in _COMPLEX_PARTS:
                    self.conjugated |= tree.names_in(node)
                elif name in ("Abs", "squared modulus"):
                    self.in_modulus |= tree.names_in(node)
                self.imaginary_unit |= name == "sqrt" and arguments == [-1]
            case Apply():
                self.calls.append(node)
                own = tuple(a.name for a in node.arguments if isinstance(a, Name) and a.name not in bound)
                if len(set(own)) == len(node.arguments) and (not node.indices or set(own) <= set(DEFAULT_AXES)):
                    self.applied.setdefault(node.name, own)
                if any(node.orders):
                    self.differentiated_functions.add(node.name)
            case tree.Constant(name):
                self.imaginary_unit |= name == "I"
            case tree.Contraction(_, directions):
                self.directions += directions
            case tree.Integral():
                self.integrals.append(node)
            case tree.Ready(poly, names):
                self.packed.append(node)
                self.signatures.append(poly.space.signature.renamed(names))

    def _note_derivative(self, node: Diff, bound: frozenset[str]) -> list[Node]:
        """Returns its variables."""
        body = differentiated(node)
        if isinstance(body, Apply):
            self.differentiated_functions.add(body.name)
        name = body.name if isinstance(body, Name) and body.name not in bound else None
        if name:
            self.differentiated_names.add(name)
        for variable, _ in node.steps:
            if isinstance(variable, str):
                self.subscripts.append(variable)
            elif variable is None:
                self.directions.append(None)
                self.primed_names.update(filter(None, [name]))
            elif isinstance(variable, Name) and variable.name not in bound:
                self.slots.add(variable.name)
                if name not in (None, variable.name):
                    self.directions_of_names.add(variable.name)
                if not (node.of_slot and isinstance(body, Apply)):
                    self.directions.append(variable.name)
        return [variable for variable, _ in node.steps if variable is not None and not isinstance(variable, str)]

    def firmness(self, name: str) -> Firmness:
        return self.names[name].firmness if name in self.names else Firmness.LOOSE
