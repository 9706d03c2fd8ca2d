"""Reads the data files of ConservationLawsMD.m, by Douglas Poole and Willy Hereman."""

import re
from collections import defaultdict
from dataclasses import dataclass
from fractions import Fraction

from .. import tree
from ..text.calls import Items, applied
from ..tree import Ambiguity, Node
from ..vocabulary import FUNCTIONS, NUMBERS
from .interpreter import Interpreter, as_list
from .parser import Form, Term, Text, statements

TIME = "t"
_UNSET = ("Null", "null", "None", "Automatic")


@dataclass
class Contents:
    name: str | None
    independent: list[str]
    dependent: list[str]
    equations: list[Node]
    weighted: list[str]
    # Linear forms in the weights that must vanish; the name "" carries the constant term.
    weight_rules: list[dict[str, Fraction]]
    ranks: list[Fraction] | None
    explicit: int | None
    density_terms: list[Node]


def is_data_file(text: str) -> bool:
    return bool(re.search(r"INPUT\s*=|\beq\[\d+\][^=\r\n]{0,20}=", text))


def read_contents(text: str) -> Contents:
    return _Reader(text).contents()


class _Reader:
    def __init__(self, text: str) -> None:
        self.text = text
        self.run = Interpreter()
        self.positions: dict[object, int] = {}
        for statement in statements(text):
            self.run(statement)
            if isinstance(statement, Form) and statement.arguments and isinstance(statement.arguments[0], str):
                self.positions[statement.arguments[0]] = statement.position
        self.independent = [name for name in self.names("independentVariableList") if name != TIME]
        self.indices: set[int] = set()

    def fault(self, setting: str, cause: str) -> Ambiguity:
        return Ambiguity(f"{setting}INPUT {cause}", self.positions.get(f"{setting}INPUT", len(self.text.rstrip())))

    def setting(self, name: str) -> list[Term]:
        """Its value as a list: empty if it is not set."""
        value = self.run(f"{name}INPUT")
        return [] if value in (f"{name}INPUT", *_UNSET) else list(self.run.flattened(value))

    def names(self, setting: str) -> list[str]:
        names = [_plain_name(term) for term in self.setting(setting)]
        if None in names:
            raise self.fault(setting, "must be a list of names")
        return list(filter(None, names))

    def numbers(self, setting: str) -> list[Fraction]:
        values = self.setting(setting)
        numbers = [Fraction(value) for value in values if isinstance(value, int | Fraction)]
        if len(numbers) < len(values):
            raise self.fault(setting, "must hold numbers, or be Null")
        return numbers

    def count(self, setting: str) -> int | None:
        numbers = self.numbers(setting)
        if len(numbers) > 1 or any(n < 0 or n.denominator > 1 for n in numbers):
            raise self.fault(setting, "must be one whole number, or Null")
        return int(numbers[0]) if numbers else None

    def contents(self) -> Contents:
        for needed in ("diffFunctionList", "independentVariableList"):
            if not self.setting(needed):
                raise self.fault(needed, "is missing or empty")
        equations = [self.node(term, 0) for term in self.setting("diffFunctionList")]
        count = self.count("numDependentVariables") or max(self.indices, default=0)
        if not self.indices or count != max(self.indices):
            cause = (
                f"is {count}, but the equations hold {', '.join(f'u[{i}]' for i in sorted(self.indices)) or 'no u[i]'}"
            )
            raise self.fault("numDependentVariables", cause)
        density = [self.node(term, 0) for term in self.setting("formRho")]
        if max(self.indices) > count:
            raise self.fault("formRho", f"holds u[{max(self.indices)}], which is not in the equations")
        title = self.setting("name")
        return Contents(
            name=title[0].value if title and isinstance(title[0], Text) else None,
            independent=self.independent,
            dependent=[f"u{i}" for i in sorted(self.indices)],
            equations=equations,
            weighted=self.names("weightedParameters"),
            weight_rules=list(map(self.weight_rule, self.setting("userWeightRules"))),
            ranks=self.numbers("rankRho") or None,
            explicit=self.count("explicitIndependentVariablesInDensities"),
            density_terms=density,
        )

    def weight_rule(self, rule: Term) -> dict[str, Fraction]:
        if not (isinstance(rule, Form) and rule.head in ("Rule", "==") and len(rule.arguments) == 2):
            raise self.fault("userWeightRules", "must be a list of rules such as weight[u[1]] -> 2")
        return self.linear_form(Form("Plus", (rule.arguments[0], Form("Times", (-1, rule.arguments[1]), 0)), 0))

    def linear_form(self, term: Term) -> dict[str, Fraction]:
        match term:
            case int() | Fraction():
                return {"": Fraction(term)}
            case Form("weight", (Form("Times", ("d", Form("Power", (str(below), -1)))),)) if below[0] == "d":
                return {below[1:]: Fraction(1)}
            case Form("weight", (subject,)) if name := _plain_name(subject):
                return {name: Fraction(1)}
            case Form("Plus", terms):
                total: dict[str, Fraction] = defaultdict(Fraction)
                for name, share in (item for part in terms for item in self.linear_form(part).items()):
                    total[name] += share
                return dict(total)
            case Form("Times", factors):
                *numbers, last = sorted(map(self.linear_form, factors), key=lambda form: set(form) != {""})
                for number in numbers:
                    last = {name: share * number[""] for name, share in last.items()} if set(number) == {""} else {}
                if last:
                    return last
        raise self.fault("userWeightRules", "must be linear in weight[u[i]], weight[d/dx] and weight[parameter]")

    def node(self, term: Term, position: int) -> Node:
        self.run.step()
        match term:
            case int() | Fraction():
                return term
            case str() if term in NUMBERS and term != "pi":
                return tree.Constant(NUMBERS[term])
            case str() if "_" not in term and term not in _UNSET:
                return tree.Name(term, position)
            case Form():
                return self.form(term)
        raise Ambiguity(f"{term} cannot stand in an equation", position)

    def form(self, form: Form) -> Node:
        head, arguments, position = form
        match head, arguments:
            case "Plus" | "Times", _:
                return (tree.Add if head == "Plus" else tree.Mul)([self.node(a, position) for a in arguments])
            case "==", (left, right):
                return tree.Add([self.node(left, position), tree.negative(self.node(right, position))])
            case "u" | "eq", _:
                cause = "must be written u[i][x, t]" if head == "u" else "is used but never defined"
                raise Ambiguity(
                    f"{head}[{', '.join(str(a) for a in arguments if isinstance(a, int))}] {cause}", position
                )
            case Form("u", (int(index),)), _:
                return self.variable(index, form, [0] * len(arguments))
            case Form(Form("Derivative", orders), (function,)), _ if len(orders) == len(arguments):
                counts = [order for order in orders if isinstance(order, int) and order >= 0]
                if len(counts) == len(orders) and (name := _plain_name(function)):
                    if isinstance(function, Form) and function.head == "u":
                        return self.variable(int(name[1:]), form, counts)
                    return tree.Apply(name, [self.node(a, position) for a in arguments], tuple(counts), position)
            case str(name), (int(),) if name not in FUNCTIONS:
                return tree.Name(str(_plain_name(form)), position)
            case _, (_, *_) if (name := _plain_name(head)) and _is_function_name(name):
                return applied(name, [self.item(argument, position) for argument in arguments], position, square=True)
        raise Ambiguity(f"cannot read {_plain_name(head) or 'this'}[...] in an equation", position)

    def item(self, term: Term, position: int) -> Node | Items:
        items = as_list(term)
        return self.node(term, position) if items is None else Items([self.item(t, position) for t in items], position)

    def variable(self, index: int, form: Form, counts: list[int]) -> Node:
        axes = [*self.independent, TIME]
        if index < 1 or len(form.arguments) != len(axes) or any(axis not in form.arguments for axis in axes):
            raise Ambiguity(f"expected u[i][{', '.join(axes)}], with i from 1", form.position)
        self.indices.add(index)
        name = tree.Name(f"u{index}", form.position)
        steps = [(tree.Name(str(axis)), count) for axis, count in zip(form.arguments, counts, strict=True) if count]
        return tree.Diff(name, list(steps), form.position) if steps else name


def _is_function_name(name: str) -> bool:
    """A capitalised word that is not known is one of Mathematica's own, and no arbitrary function."""
    known = name in FUNCTIONS or name in ("D", "Power", "Rational", "Subscript")
    return known or (name.isalnum() and (len(name.rstrip("0123456789")) < 3 or name[0].islower()))


def _plain_name(term: Term) -> str | None:
    """a for a, u1 for u[1] and u[1][x, t]."""
    match term:
        case str():
            return term
        case Form(str(name), (int(index),)):
            return f"{name}{index}" if index >= 0 else f"{name}m{-index}"
        case Form(Form("u", _) as head, _):
            return _plain_name(head)
    return None
