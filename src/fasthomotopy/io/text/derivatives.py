"""Derivatives that are written before their operand: ∂, ∇, D_x and dots."""

import re
from typing import TYPE_CHECKING

from ..._limits import check
from ..subscripts import subscript_counts
from ..tree import EACH_DIRECTION, Ambiguity, Contraction, Diff, Name, Node
from ..vocabulary import COORDINATES
from .context import Context
from .leibniz import is_variable_name
from .lexer import Token
from .operands import Operand, Vector, expression

if TYPE_CHECKING:
    from .parser import Parser

Steps = list[tuple[Node | str | None, int]]

_CARTESIAN = re.compile(r"[xyzXYZ](?:_?[0-9]+)?|xi|eta|zeta").fullmatch
_SUMMED_INDICES = frozenset({"i", "j", "k", "mu", "nu", "alpha", "beta"})


def _order(parser: "Parser") -> int:
    if not parser.accept("^"):
        return 1
    position = parser.token.position
    order = parser.tight_power()
    if not isinstance(order, int) or order < 0:
        raise Ambiguity("the order of a derivative must be a whole number", position)
    return order


def _steps(subscript: str, order: int, context: Context, position: int) -> Steps:
    """The subscript of an operator names a variable, whatever its letter."""
    counts = subscript_counts(subscript, (*(context.independent or ()), *"xyztr")) or {subscript: 1}
    if order > 1 and (written := sum(counts.values())) > 1:
        # ∂²_{xy} says its order twice.
        if written != order:
            raise Ambiguity("the order of this derivative differs from the number of its subscripts", position)
        order = 1
    if subscript in _SUMMED_INDICES and subscript not in context.declared:
        raise Ambiguity(f"{subscript} may be a variable or an index to sum over; write out the derivative", position)
    if subscript.strip("xyzt") and is_variable_name(subscript, context):
        return [(Name(subscript, position), order)]
    if subscript.strip("xyzt") and subscript.isalpha() and len(set(subscript)) == 1:
        return [(Name(subscript[0], position), order * len(subscript))]
    return [(subscript, order)]


def starts_quotient(parser: "Parser") -> bool:
    """After \\frac: whether the numerator opens with a ∂ that has no subscript."""
    kinds = parser.kinds(7)
    after = kinds[2:] if kinds[2:3] != ["^"] else kinds[6:] if kinds[3:4] == ["{"] else kinds[4:]
    return kinds[:2] == ["{", "∂"] and after[:1] != ["subscript"]


def partial(parser: "Parser", sign: Token, *, in_fraction: bool = False) -> Operand:
    """After the first ∂ of ∂_x u, ∂²u/∂x∂y or \\frac{∂}{∂x} u."""
    order = _order(parser)
    if parser.token.kind == "subscript":
        steps = _steps(parser.advance().text, order * _order(parser), parser.context, sign.position)
        return _derivative(parser.operand(sign), steps, sign)
    body = None if parser.token.kind in ("/", "}") else parser.term() if in_fraction else parser.factor()
    for kind in "}{" if in_fraction else "/":
        parser.expect(kind)
    bracketed = parser.kinds(2) == ["(", "∂"] and parser.accept("(")
    steps = []
    while not steps or (parser.token.kind == "∂" and sum(count for _, count in steps) < order):
        parser.expect("∂")
        variable = parser.expect("name")
        steps.append((Name(variable.text, variable.position), _order(parser)))
    if sum(count for _, count in steps) != order:
        raise Ambiguity("the orders above and below the line differ", sign.position)
    for kind in ")" * bracketed + "}" * in_fraction:
        parser.expect(kind)
    return _derivative(parser.operand(sign) if body is None else body, steps, sign)


def _derivative(body: Operand, steps: Steps, sign: Token) -> Operand:
    if isinstance(body, Vector):
        return body.like(Diff(body.component, steps, sign.position))
    return Diff(expression(body), steps, sign.position)


def dotted(context: Context, body: Node, dot: Token) -> Node:
    others = {"tau", "s", "lambda"}.intersection(context.independent or ())
    if others and context.time is None and "t" not in (context.independent or ()):
        raise Ambiguity(f"a dot may be a derivative by t or by {min(others)}; use a subscript", dot.position)
    return Diff(body, [(context.time or "t", dot.text.count("d"))], dot.position)


def nabla(parser: "Parser", sign: Token) -> Operand:
    """After the ∇ of a gradient, a divergence or a power of the Laplacian."""
    context, position = parser.context, sign.position
    directions = tuple(x for x in context.independent or () if x not in (context.time, "t"))
    if not directions:
        raise Ambiguity("∇ needs the space variables; name them in `independent`", position)
    if odd := [x for x in directions if not _CARTESIAN(x)]:
        raise Ambiguity(f"∇ is read in Cartesian coordinates, and {odd[0]} may not be one; write it out", position)
    order = _order(parser)
    if parser.token.kind == "subscript" or parser.is_cross():
        raise Ambiguity("∇× and ∇ with a subscript are not read; write each component", position)
    if order == 1 and parser.accept("*"):
        vector = parser.factor()
        if not isinstance(vector, Vector):
            raise Ambiguity("∇· needs a vector that is made of gradients; write out the components", position)
        return Contraction(Diff(vector.component, [(EACH_DIRECTION, 1)], position), directions)
    body = expression(parser.operand(sign))
    check("nesting", order)
    for _ in range(order // 2):
        body = Contraction(Diff(body, [(EACH_DIRECTION, 2)], position), directions)
    return Vector(Diff(body, [(EACH_DIRECTION, 1)], position), directions, position) if order % 2 else body


def subscripted_d(parser: "Parser", token: Token) -> Operand | None:
    """After the name in D_x(u) or D_x^2(u); None if it is no operator."""
    context, subscript = parser.context, token.text[2:]
    is_direction = not subscript.strip("0123456789xyzt") and not subscript.isdigit()
    is_direction |= subscript in (*COORDINATES, *(context.independent or ()), "n")
    if not is_direction or token.text[0] in context.declared:
        return None
    start = parser.at
    order = _order(parser) if parser.kinds(2) == ["^", "number"] or parser.kinds(4)[1::2] == ["{", "}"] else 1
    steps = _steps(subscript, order, context, token.position)
    if parser.token.kind in ("(", "{") or (parser.token.kind == "[" and not context.mathematica):
        return _derivative(parser.group(), steps, token)
    if parser.token.text[:2] == token.text[:2] and parser.token.kind == "name":
        return _derivative(parser.factor(), steps, token)
    if parser.starts_factor():
        cause = f"{token.text} may be a derivative or a coefficient; write {token.text}(...), or rename it"
        raise Ambiguity(cause, token.position)
    parser.move_to(start)
    return None
