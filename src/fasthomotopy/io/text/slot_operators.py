"""Derivatives by the number of an argument: f^(1,0), Mathematica's Derivative[1, 0], and the D of Maple and Sage."""

import re

from ..._limits import check
from ..tree import Ambiguity, Apply, Name, Node
from ..vocabulary import COMPLEX_PARTS, FUNCTIONS, REFUSED
from .context import Context
from .cursor import CLOSERS, Grammar
from .functions import known_derivative
from .lexer import Token, number_value
from .operands import Items, Operand, expression

_SAGE_SLOT = r"\bD\[(?:[0-9]+\s*,\s*)*0\s*[,\]]"
# Only Maple gives the last of n arguments the number n.
_MAPLE_SLOT = "|".join(
    rf"\bD\[[0-9, ]*\b{n}\b[0-9, $]*\]\(\w+\)\([^(),]*(?:,[^(),]*){{{n - 1}}}\)" for n in range(1, 5)
)


def mathematica_slots(parser: Grammar, token: Token) -> Node:
    """After the name in Derivative[1, 0][u][x, t]."""
    lists = []
    for _ in range(3):
        if parser.token.kind != "[":
            raise parser.unexpected("'[', as in Derivative[1][u][x]")
        lists.append(parser.items())
    orders = tuple(order for order in lists[0] if isinstance(order, int) and order >= 0)
    function, arguments = lists[1][0], [expression(item) for item in lists[2]]
    if len(orders) == len(lists[0]) == len(arguments) and len(lists[1]) == 1:
        if isinstance(function, Name) and _is_known(function.name, parser) and function.name[0].isupper():
            return known_derivative(function.name, orders, arguments, token.position)
        if isinstance(function, Name):
            return Apply(function.name, arguments, orders, token.position)
        if isinstance(function, Apply) and not function.orders:
            indices = len(function.arguments)
            orders = (0,) * indices + orders
            return Apply(function.name, function.arguments + arguments, orders, token.position, indices=indices)
    raise Ambiguity("Derivative needs a function's name, and one order for each argument", token.position)


def raised_orders(parser: Grammar, name: Name) -> Node | None:
    """After the name in f^(0,1)(t, u) or f^{(0,1)}(t, u). A single order may be a power, so it is left alone."""
    braced = parser.peek().kind == "{"
    if [parser.peek(braced + ahead).kind for ahead in (1, 2, 3)] != ["(", "number", ","]:
        return None
    parser.move_to(parser.at + 1 + braced)
    orders = tuple(_count(item, parser) for item in parser.items())
    if braced:
        parser.expect("}")
    arguments = [expression(item) for item in parser.items()] if parser.token.kind in ("(", "[") else []
    if len(arguments) != len(orders):
        raise Ambiguity(f"{name.name}^(...) needs one argument for each order, as in f^(0,1)(x, u)", name.position)
    return Apply(name.name, arguments, orders, name.position)


def operator_d(parser: Grammar, token: Token) -> Node:
    """Maple's D(u)(x), (D@@2)(u)(x) and D[1, 2](u)(x, t), and Sage's D[0, 1](u)(x, t). The cursor is at the start."""
    repeats, slots, name = _operator_and_function(parser)
    if not parser.is_at("("):
        raise Ambiguity(f"the operator D needs the arguments of {name}, as in D({name})(x)", token.position)
    arguments = [expression(item) for item in parser.items()]
    if repeats and (slots or len(arguments) > 1):
        raise Ambiguity("D needs the number of an argument here, as in D[1](u)(x, t)", token.position)
    first = _first_slot(parser.context, slots, len(arguments), token) if slots else 0
    orders = tuple(repeats + slots.count(first + slot) for slot in range(len(arguments)))
    if sum(orders) != repeats + len(slots):
        raise Ambiguity(f"{name} has only {len(arguments)} argument(s)", token.position)
    if _is_known(name, parser) and name != "gamma":
        return known_derivative(name, orders, arguments, token.position)
    return Apply(name, arguments, orders, token.position)


def _is_known(name: str, parser: Grammar) -> bool:
    is_marked = name in parser.context.declared or parser.context.holds(rf"{re.escape(name)}[$`]")
    return (name in FUNCTIONS or name in REFUSED or name in COMPLEX_PARTS) and not is_marked


def _operator_and_function(parser: Grammar) -> tuple[int, list[int], str]:
    repeats, slots, opened = 0, list[int](), 0
    while parser.token.kind == "(" or (parser.token.text == "D" and parser.peek().kind in CLOSERS):
        if parser.kinds(5) == ["(", "name", "@@", "number", ")"] and parser.peek().text == "D":
            repeats += _count(number_value(parser.peek(3).text), parser)
            parser.move_to(parser.at + 5)
        elif parser.expect("name") and parser.token.kind == "[":
            for item in parser.items():
                slot, count = item.items if isinstance(item, Items) and item.opener == "repeat" else (item, 1)
                slots += [_count(slot, parser)] * _count(count, parser)
        else:
            repeats += 1
        parser.expect("(")
        opened += 1
    name = parser.expect("name").text
    for _ in range(opened):
        parser.expect(")")
    return repeats, slots, name


def _count(count: Operand, parser: Grammar) -> int:
    if not isinstance(count, int) or count < 0:
        raise Ambiguity("the order of a derivative must be a whole number", parser.token.position)
    check("order", count)
    return count


def _first_slot(context: Context, slots: list[int], arity: int, token: Token) -> int:
    """Sage counts the arguments from 0, and Maple from 1."""
    if context.holds(_SAGE_SLOT):
        return 0
    if arity in slots or context.holds(_MAPLE_SLOT):
        return 1
    cause = "D[k] counts arguments from 0 in Sage and from 1 in Maple, and nothing here tells which; use diff"
    raise Ambiguity(cause, token.position)


def is_operator_d(parser: Grammar) -> bool:
    """After a D. The diffusivity in D(u)(u_x + v_x) is not one."""
    if parser.kinds(2) == ["[", "number"]:
        ahead = 1
        while parser.peek(ahead).kind in ("number", ",", "repeat"):
            ahead += 1
        return (parser.peek(ahead).kind, parser.peek(ahead + 1).kind) == ("]", "(") and not parser.peek(ahead + 1).gap
    if parser.kinds(3) == ["(", "name", "("] and parser.peek().text == "D":
        closed = next((ahead for ahead in range(3, len(parser.tokens)) if parser.peek(ahead).kind == ")"), 0)
        return parser.peek(closed + 1).kind == ")"
    if parser.kinds(4) != ["(", "name", ")", "("] or parser.peek(3).gap:
        return False
    function, ahead, depth = parser.peek().text, 4, 1
    while depth and (token := parser.peek(ahead)).kind != "end":
        if token.kind in ("'", "∂", "∇", "subscript") or "_" in token.text or token.text in (function, "diff"):
            return False
        depth, ahead = depth + (token.kind == "(") - (token.kind == ")"), ahead + 1
    return True
