"""Mathematica's functions that take evaluated arguments and change nothing: arithmetic, tests and lists."""

import operator
from collections.abc import Iterator
from fractions import Fraction
from math import prod

from ..._limits import check
from ..tree import Ambiguity
from ..vocabulary import MATHEMATICA
from .terms import Form, Term, Text, as_list, is_label, same

# These change an expression's shape and not its value.
_RESHAPING = {"Expand", "ExpandAll", "Simplify", "FullSimplify", "Together", "Factor", "Evaluate", "Cancel", "Apart"}
_ORDERS = {"Less": operator.lt, "Greater": operator.gt, "LessEqual": operator.le, "GreaterEqual": operator.ge}
_OTHERS = "Plus Times Power Equal Unequal SameQ UnsameQ Not Collect Range Join Flatten Length Part StringJoin Rule D"
EVALUATED = frozenset({*_RESHAPING, *_ORDERS, *_OTHERS.split()})
_ELEMENTWISE = {"Plus", "Times", "Power", "Equal", "Rule", "RuleDelayed", "Differentiated", *MATHEMATICA.values()}
# A higher power of a number is left to the expression's reader, which checks its size first.
HIGHEST_FOLDED_POWER = 1000


def _number(value: int | Fraction) -> int | Fraction:
    check("digits", 0.3 * max(value.numerator.bit_length(), value.denominator.bit_length()))
    return int(value) if value.denominator == 1 else value


def span(bounds: tuple[Term, ...], position: int) -> Iterator[Term]:
    """The values of an iterator, or of Range."""
    numbers = [bound for bound in bounds if isinstance(bound, int | Fraction)]
    if not 1 <= len(numbers) == len(bounds) <= 3 or numbers[2:] == [0]:
        raise Ambiguity("the bounds of a Sum, Table or Range must be numbers", position)
    start, stop, step = [1, *numbers, 1] if len(numbers) == 1 else [*numbers, 1][:3]
    count = (stop - start) // step + 1
    check("candidates", count)
    return (_number(start + i * step) for i in range(count))


def flattened(term: Term) -> list[Term]:
    leaves, pending = [], [term]
    while pending:
        items = as_list(term := pending.pop())
        if items is None:
            leaves.append(term)
        else:
            pending += reversed(items)
    return leaves


def _may_hide_list(term: Term) -> bool:
    """Whether it holds a function that is not known here, and so might be a list to Mathematica."""
    if not isinstance(term, Form) or is_label(term):
        return False
    return term.head not in _ELEMENTWISE or any(map(_may_hide_list, term.arguments))


def built_in(form: Form) -> Term:
    """The value of a form whose head is in EVALUATED, or the form itself."""
    head, arguments, position = form.head, form.arguments, form.position
    numbers = [argument for argument in arguments if isinstance(argument, int | Fraction)]
    lists = [items for items in map(as_list, arguments) if items is not None]
    match head, arguments:
        case "Plus" | "Times" | "Power", _ if lists:
            return _threaded(form, range(len(arguments)))
        case "D", (first, *_) if as_list(first) is not None:
            return _threaded(form, range(1))
        case "D", _:
            # A head of its own marks a derivative that Mathematica would have taken by now.
            return Form("Differentiated", arguments, position)
        case "Plus" | "Times", _ if len(numbers) == len(arguments):
            return _number(sum(numbers) if head == "Plus" else prod(numbers))
        case "Power", (int() | Fraction() as base, int(exponent)) if base and abs(exponent) < HIGHEST_FOLDED_POWER:
            return _number(Fraction(base) ** exponent)
        case str(name), (int() | Fraction(), int() | Fraction()) if name in _ORDERS:
            return str(_ORDERS[name](*numbers))
        case "SameQ" | "UnsameQ", (left, right) if (verdict := same(left, right)) is not None:
            return str(verdict == (head == "SameQ"))
        case "Equal" | "Unequal", (left, right) if left == right or _are_constants(left, right):
            return str((left == right) == (head == "Equal"))
        case "Not", ("True" | "False" as truth,):
            return str(truth == "False")
        case str(name), (first,) if name in _RESHAPING:
            return first
        case "Collect", (first, _):
            return first
        case "Range", _:
            return Form("List", tuple(span(arguments, position)), position)
        case "Join", _ if len(lists) == len(arguments):
            return Form("List", tuple(item for items in lists for item in items), position)
        case "Flatten", (first,) if lists and not any(_may_hide_list(leaf) for leaf in flattened(first)):
            return Form("List", tuple(flattened(first)), position)
        case "Length", (_,) if lists:
            return len(lists[0])
        case "Part", (Form("List", items), int(index), *rest) if 0 < abs(index) <= len(items):
            item = items[index - (index > 0)]
            return built_in(Form("Part", (item, *rest), position)) if rest else item
        case "StringJoin", (Text(left), Text(right)):
            check("terms", len(left) + len(right))
            return Text(left + right)
    return form


def _are_constants(*terms: Term) -> bool:
    return all(isinstance(term, int | Fraction | Text) or term in ("True", "False") for term in terms)


def _threaded(form: Form, slots: range) -> Term:
    lists = {slot: items for slot in slots if (items := as_list(form.arguments[slot])) is not None}
    if len(set(map(len, lists.values()))) > 1:
        raise Ambiguity("lists of different lengths cannot be combined", form.position)
    rows = [dict(zip(lists, row, strict=True)) for row in zip(*lists.values(), strict=True)]
    forms = [tuple(row.get(slot, argument) for slot, argument in enumerate(form.arguments)) for row in rows]
    return Form("List", tuple([built_in(Form(form.head, a, form.position)) for a in forms]), form.position)
