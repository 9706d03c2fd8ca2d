"""An evaluated Mathematica expression as a syntax tree, with u[1] named u1."""

import re
from collections.abc import Sequence
from fractions import Fraction

from .. import tree
from ..text.calls import applied
from ..text.operands import Items
from ..tree import Ambiguity, Node
from ..vocabulary import FUNCTIONS, NUMBERS
from ..writers.mathematica import is_reserved
from .interpreter import Interpreter
from .terms import Form, Term, Text, as_list, root
from .vocabulary import KNOWN_FUNCTIONS, NOT_PARAMETERS

TIME = "t"


def plain_name(term: Term) -> str | None:
    """a for a, u1 for u[1] and u[1][x, t], a_1 for Subscript[a, 1]."""
    match term:
        case str():
            return term
        case Form(str(name), (int(index),)) if not is_reserved(name):
            return f"{name}{index}" if index >= 0 else f"{name}m{-index}"
        case Form("Subscript", (str(name), int(index))) if index >= 0:
            return f"{name}_{index}"
        case Form(Form() as head, _) if root(head) == "u":
            return plain_name(head)
    return None


class Translator:
    """For u[i][x, t] in the given variables; on a lattice, for u[i][n][t]."""

    def __init__(self, run: Interpreter, independent: Sequence[str], *, lattice: bool = False) -> None:
        self.run, self.independent, self.lattice = run, list(independent), lattice
        # The i of each u[i] that was met.
        self.indices: set[int] = set()
        self._meanings: dict[str, Term] = {}

    def name(self, term: Term, position: int) -> str | None:
        name = plain_name(term)
        if name is not None and self._meanings.setdefault(name, term) != term:
            raise Ambiguity(f"two different things would both be named {name}; rename one", position)
        return name

    def node(self, term: Term, position: int) -> Node:
        self.run.step()
        match term:
            case int() | Fraction():
                return term
            case str() if term in NUMBERS and term != "pi":
                return tree.Constant(NUMBERS[term])
            case str() if not re.search("[_#`]", term) and term not in NOT_PARAMETERS and term != "null":
                return tree.Name(str(self.name(term, position)), position)
            case Form():
                return self._form(term)
        shown = f'"{term.value}"' if isinstance(term, Text) else str(term).replace("#", "$")
        raise Ambiguity(f"{shown} cannot stand in an equation", position)

    def _nodes(self, terms: Sequence[Term], position: int) -> list[Node]:
        return [self.node(term, position) for term in terms]

    def _form(self, form: Form) -> Node:
        arguments, position = form.arguments, form.position
        head, orders = form.head, [0] * len(arguments)
        match head:
            case Form(Form("Derivative", given), (function,)) if len(given) == len(arguments):
                counts = [order for order in given if isinstance(order, int) and order >= 0]
                if len(counts) == len(given) and (root(function) == "u" or root(function) not in self.run.definitions):
                    head, orders = function, counts
        match head, arguments:
            case "Plus" | "Times", _ if head is form.head:
                return (tree.Add if head == "Plus" else tree.Mul)(self._nodes(arguments, position))
            case "Equal", (left, right) if head is form.head:
                return tree.Add([self.node(left, position), tree.negative(self.node(right, position))])
            case str(name), (_, *_) if head is form.head and (name in KNOWN_FUNCTIONS or name == "Power"):
                items = [self._item(argument, position, name == "Differentiated") for argument in arguments]
                return applied("D" if name == "Differentiated" else name, items, position, square=True)
            case _ if root(head) == "u":
                return self._variable(head, form, orders)
            case _ if root(head) == "eq":
                raise Ambiguity(f"{_shown(form)} is used but never defined", position)
            case _ if head is form.head and (parameter := self.name(form, position)):
                return tree.Name(parameter, position)
            case _, (_, *_) if (unknown := plain_name(head)) and not is_reserved(unknown) and "#" not in unknown:
                if unknown in FUNCTIONS:
                    cause = f"{unknown}[...] is an unknown function to Mathematica, whose own begin with a capital"
                    raise Ambiguity(cause, position)
                return tree.Apply(str(self.name(head, position)), self._nodes(arguments, position), tuple(orders))
        raise Ambiguity(f"cannot read {root(head)}[...] in an equation", position)

    def _item(self, term: Term, position: int, may_be_list: bool) -> Node | Items:
        items = as_list(term) if may_be_list else None
        return self.node(term, position) if items is None else Items([*self._nodes(items, position)], position)

    def _variable(self, head: Term, form: Form, orders: list[int]) -> Node:
        position, axes = form.position, [*self.independent, TIME]
        match head, form.arguments:
            case Form(Form("u", (int(index),)) as field, sites), (str(time),) if self.lattice and time == TIME:
                if index > 0 and len(sites) == len(self.independent):
                    self.indices.add(index)
                    at = self._nodes([*sites, TIME], position)
                    return tree.Apply(str(self.name(field, position)), at, (*[0] * len(sites), *orders), position)
            case Form("u", (int(index),)), given if not self.lattice:
                if index > 0 and len(given) == len(axes) and all(axis in given for axis in axes):
                    self.indices.add(index)
                    return self._jet(head, given, orders, position)
        expected = f"u[i][{', '.join(self.independent)}][t]" if self.lattice else f"u[i][{', '.join(axes)}]"
        cause = f"{_shown(form)} must be written {expected}" if head == "u" else f"expected {expected}, with i from 1"
        raise Ambiguity(cause, position)

    def _jet(self, field: Term, given: tuple[Term, ...], orders: list[int], position: int) -> Node:
        name = tree.Name(str(self.name(field, position)), position)
        if self._meanings.setdefault(f"{name.name}[]", Form("List", given)) != Form("List", given):
            raise Ambiguity(f"{_shown(field)} has its arguments in two different orders", position)
        steps = [(tree.Name(str(axis)), count) for axis, count in zip(given, orders, strict=True) if count]
        return tree.Diff(name, list(steps), position) if steps else name


def _shown(term: Term) -> str:
    """eq[2], of eq[2][x, t]."""
    while isinstance(term, Form) and isinstance(term.head, Form):
        term = term.head
    indices = [str(a) for a in term.arguments if isinstance(a, int)] if isinstance(term, Form) else []
    return f"{root(term)}[{', '.join(indices)}]"
