"""Runs a data file's assignments, rules, sums and tables. Everything else stays symbolic."""

import operator
from collections.abc import Iterator
from fractions import Fraction
from math import prod

from ..._limits import check
from ..tree import Ambiguity
from .parser import Form, Term, Text

_UNCHANGED = ("Expand", "ExpandAll", "Simplify", "FullSimplify", "Together", "Factor", "Evaluate", "Collect", "Cancel")
_COMPARISONS = {"<": operator.lt, ">": operator.gt, "<=": operator.le, ">=": operator.ge}
_COMPARISONS |= {"==": operator.eq, "===": operator.eq, "!=": operator.ne, "=!=": operator.ne}


def as_list(term: Term) -> tuple[Term, ...] | None:
    return term.arguments if isinstance(term, Form) and term.head == "List" else None


def _number(value: int | Fraction) -> int | Fraction:
    check("digits", 0.3 * max(value.numerator.bit_length(), value.denominator.bit_length()))
    return int(value) if value.denominator == 1 else value


class Interpreter:
    def __init__(self) -> None:
        self.values: dict[object, Term] = {}
        self.definitions: dict[tuple[object, int], tuple[list[str], Term]] = {}
        self.steps = 0

    def step(self) -> None:
        self.steps += 1
        check("terms", 2 * self.steps)

    def key(self, term: Term) -> object:
        """The term without its positions."""
        self.step()
        return (self.key(term.head), *map(self.key, term.arguments)) if isinstance(term, Form) else term

    def __call__(self, term: Term) -> Term:
        self.step()
        if isinstance(term, str):
            value = self.values.get(term, term)
            return term if value == term else self(value)
        if not isinstance(term, Form):
            return term
        match term.head, term.arguments:
            case "Set" | "SetDelayed", (target, value):
                return self.assign(target, self(value) if term.head == "Set" else value)
            case "Sum" | "Table" | "Product" | "Do", (_, _, *_):
                return self.iterate(term)
            case "If", (test, *cases) if (verdict := self(test)) in ("True", "False"):
                return self((*cases, "Null", "Null")[verdict == "False"])
            case "Clear" | "ClearAll", names:
                self.values = {key: value for key, value in self.values.items() if key not in names}
                return "Null"
        form = Form(self(term.head), tuple(map(self, term.arguments)), term.position)
        if (definition := self.definitions.get((self.key(form.head), len(form.arguments)))) is not None:
            return self(self.replace(definition[1], dict(zip(definition[0], form.arguments, strict=True))))
        if not any(isinstance(argument, Form) for argument in form.arguments) and self.key(form) in self.values:
            return self(self.values[self.key(form)])
        return self.built_in(form)

    def assign(self, target: Term, value: Term) -> Term:
        if isinstance(target, Form):
            patterns = [a.partition("_")[0] for a in target.arguments if isinstance(a, str) and "_" in a]
            names, values = as_list(target), as_list(value)
            if names and values and len(names) == len(values):
                return Form("List", tuple(map(self.assign, names, values)), target.position)
            if patterns and len(patterns) == len(target.arguments):
                self.definitions[self.key(target.head), len(patterns)] = list(patterns), value
                return "Null"
            target = Form(target.head, tuple(map(self, target.arguments)), target.position)
        self.values[self.key(target)] = value
        return value

    def replace(self, term: Term, rules: dict[object, Term]) -> Term:
        self.step()
        is_small = not isinstance(term, Form) or not any(isinstance(argument, Form) for argument in term.arguments)
        if is_small and self.key(term) in rules:
            return rules[self.key(term)]
        if not isinstance(term, Form):
            return term
        return Form(
            self.replace(term.head, rules), tuple(self.replace(a, rules) for a in term.arguments), term.position
        )

    def span(self, bounds: tuple[Term, ...], position: int) -> Iterator[Term]:
        if len(bounds) == 1 and (items := as_list(bounds[0])) is not None:
            return iter(items)
        numbers = [bound for bound in bounds if isinstance(bound, int | Fraction)]
        if not 1 <= len(numbers) == len(bounds) <= 3 or numbers[2:] == [0]:
            raise Ambiguity("the bounds of a Sum, Table or Range must be numbers", position)
        start, stop, step = [1, *numbers, 1] if len(numbers) == 1 else [*numbers, 1][:3]
        count = (stop - start) // step + 1
        check("candidates", count)
        return (_number(start + i * step) for i in range(count))

    def iterate(self, form: Form) -> Term:
        body, first, *others = form.arguments
        iterator = as_list(first)
        if not iterator or not isinstance(iterator[0], str):
            raise Ambiguity(f"{form.head} needs an iterator such as {{i, 1, 4}}", form.position)
        body = Form(form.head, (body, *others), form.position) if others else body
        values = self.span(tuple(map(self, iterator[1:])), form.position)
        items = tuple(self(self.replace(body, {iterator[0]: value})) for value in values)
        head = {"Sum": "Plus", "Product": "Times"}.get(str(form.head), "List")
        return self.built_in(Form(head, items, form.position))

    def built_in(self, form: Form) -> Term:
        head, arguments, position = form
        numbers = [argument for argument in arguments if isinstance(argument, int | Fraction)]
        lists = [items for items in map(as_list, arguments) if items is not None]
        match head, arguments:
            case "Plus" | "Times" | "Power", _ if lists:
                return self.threaded(form, range(len(arguments)))
            case "D", (first, *_) if as_list(first) is not None:
                return self.threaded(form, range(1))
            case "Plus" | "Times", _ if len(numbers) == len(arguments):
                return _number(sum(numbers) if head == "Plus" else prod(numbers))
            case "Power", (int() | Fraction() as base, int(exponent)) if base and abs(exponent) < 1000:
                return _number(Fraction(base) ** exponent)
            case str(sign), (int() | Fraction(), int() | Fraction()) if sign in _COMPARISONS:
                return str(_COMPARISONS[sign](*numbers))
            case str(name), (first, *_) if name in _UNCHANGED:
                return first
            case "CompoundExpression", (*_, last):
                return last
            case "ReplaceAll" | "ReplaceRepeated", (body, rules):
                return self.with_rules(body, rules, form)
            case "Range", _:
                return Form("List", tuple(self.span(arguments, position)), position)
            case "Join", _ if len(lists) == len(arguments):
                return Form("List", tuple(item for items in lists for item in items), position)
            case "Flatten", (first,):
                return Form("List", tuple(self.flattened(first)), position)
            case "Length", (_,) if lists:
                return len(lists[0])
            case "Part", (Form("List", items), int(index), *rest) if 0 < abs(index) <= len(items):
                item = items[index - (index > 0)]
                return self.built_in(Form("Part", (item, *rest), position)) if rest else item
            case "StringJoin", (Text(left), Text(right)):
                check("terms", len(left) + len(right))
                return Text(left + right)
        return form

    def threaded(self, form: Form, slots: range) -> Term:
        lists = {slot: items for slot in slots if (items := as_list(form.arguments[slot])) is not None}
        if len(set(map(len, lists.values()))) > 1:
            raise Ambiguity("lists of different lengths cannot be combined", form.position)
        rows = [dict(zip(lists, row, strict=True)) for row in zip(*lists.values(), strict=True)]
        forms = [tuple(row.get(slot, argument) for slot, argument in enumerate(form.arguments)) for row in rows]
        return Form("List", tuple(self.built_in(Form(form.head, a, form.position)) for a in forms), form.position)

    def flattened(self, term: Term) -> Iterator[Term]:
        self.step()
        items = as_list(term)
        yield from [term] if items is None else (leaf for item in items for leaf in self.flattened(item))

    def with_rules(self, body: Term, rules: Term, form: Form) -> Term:
        table: dict[object, Term] = {}
        for rule in self.flattened(rules):
            match rule:
                case Form("Rule", (str() | Form(str(), (int(),)) as old, new)) if "_" not in str(self.key(old)):
                    table.setdefault(self.key(old), new)
                case _:
                    raise Ambiguity("only rules for parameters, such as a -> 2, can follow /.", form.position)
        result = self(self.replace(body, table))
        while form.head == "ReplaceRepeated" and self.key(result) != self.key(body):
            body, result = result, self(self.replace(result, table))
        return result
