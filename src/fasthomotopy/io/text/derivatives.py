"""Derivatives that are written before their operand: ∂, ∇, Δ, D_x and dots. Without one, they are operators."""

import re
from collections.abc import Sequence

from ..._limits import check
from ..subscripts import subscript_counts
from ..tree import EACH_DIRECTION, Ambiguity, Contraction, Diff, Firmness, Name, Node, Subs
from ..vocabulary import COORDINATES, STEPS
from .context import Context
from .cursor import Grammar
from .leibniz import is_variable_name
from .lexer import Token
from .operands import Operand, Vector, acting, expression, mapped

Steps = list[tuple[Node | str | None, int]]

_CARTESIAN = re.compile(r"[xyzXYZ](?:_?[0-9]+)?|xi|eta|zeta").fullmatch
_SUMMED_INDICES = frozenset({"i", "j", "k", "mu", "nu", "alpha", "beta"})
_JETS = r"(?<![A-Za-z])(?!D_|d_)[^\W\d_]+_\{?[0-9]?[xyzt]+\b|'|\\partial|∂"
_TIME_DERIVATIVES = r"\\d+ot|'|d\s*t\b|[\u0307\u0308ẋẍẏÿżṗ]"
_CONSTANT_DELTA = r"(?:Delta|Δ)(?:\^\{?2\}?)?\s*(?:[*/+,=;]|-|$|\}|\)\s*(?:$|[-+*/=,;]))"
_FIELDS = frozenset({"u", "v", "w", "phi", "varphi", "psi"})


def derivative(body: Operand, steps: Steps, position: int) -> Operand:
    return mapped(lambda node: Diff(node, list(steps), position), body)


def derivative_at(
    body: Node, names: Sequence[str], orders: Sequence[int], values: Sequence[Node], position: int
) -> Node:
    """Of a formula in these names, by each to its order."""
    steps: Steps = [(Name(name, position), order) for name, order in zip(names, orders, strict=True) if order]
    return Subs(Diff(body, steps, position), list(names), list(values))


def _order(parser: Grammar) -> int:
    if not parser.accept("^"):
        return 1
    position = parser.token.position
    order = -1 if parser.token.kind == "-" else parser.tight_power()
    if isinstance(order, int) and order < 0:
        raise Ambiguity("an inverse derivative is not local; give it a name, and add its equation", position)
    if not isinstance(order, int):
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


def starts_quotient(parser: Grammar) -> bool:
    """After \\frac: whether the numerator opens with a ∂ that has no subscript."""
    kinds = parser.kinds(7)
    after = kinds[2:] if kinds[2:3] != ["^"] else kinds[6:] if kinds[3:4] == ["{"] else kinds[4:]
    return kinds[:2] == ["{", "∂"] and after[:1] != ["subscript"]


def partial(parser: Grammar, sign: Token, *, in_fraction: bool = False) -> Operand:
    """After the first ∂ of ∂_x u, ∂²u/∂x∂y or \\frac{∂}{∂x} u."""
    order = _order(parser)
    if parser.token.kind == "subscript":
        steps = _steps(parser.advance().text, order * _order(parser), parser.context, sign.position)
        return derivative(parser.operand(sign), steps, sign.position)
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
    return derivative(parser.operand(sign) if body is None else body, steps, sign.position)


def macro_derivative(parser: Grammar, sign: Token) -> Operand:
    """After the physics package's \\dv or \\pdv: [2]{u}{x}, {u}{x}{y}, or {x} before an operand."""
    order = parser.group() if parser.token.kind == "[" else 1
    groups: list[Operand] = []
    while parser.token.kind == "{" and len(groups) < 3 and not (groups and parser.token.gap):
        groups.append(parser.group())
    variables = groups[1:] or groups
    steps: Steps = [(x, order) for x in variables if isinstance(x, Name) and isinstance(order, int) and order >= 0]
    if not steps or len(steps) < len(variables) or (len(steps) > 1 and order != 1):
        raise Ambiguity(f"cannot read \\{sign.text} with these arguments", sign.position)
    return derivative(groups[0] if groups[1:] else parser.operand(sign), steps, sign.position)


def dotted(context: Context, body: Operand, dot: Token) -> Operand:
    """Where t is a coordinate of a curve, a dot is a derivative by the curve's parameter."""
    time, independent = context.time or "t", context.independent or ()
    if time in (context.dependent or ()) or context.holds(rf"\\d+ot\s*{time}\b(?!_)"):
        if len(parameters := [x for x in independent if x != time]) != 1:
            raise Ambiguity(f"{time} has a dot, so it is not time; name the variable in `independent`", dot.position)
        (time,) = parameters
    elif (
        (others := {"tau", "s", "lambda"}.intersection(independent)) and context.time is None and "t" not in independent
    ):
        raise Ambiguity(f"a dot may be a derivative by t or by {min(others)}; use a subscript", dot.position)
    return derivative(body, [(time, dot.text.count("d"))], dot.position)


def space_variables(context: Context, sign: Token) -> tuple[str, ...]:
    directions = tuple(x for x in context.independent or () if x not in (context.time, "t"))
    name = "∇" if sign.kind == "∇" else "the Laplacian Δ" if sign.text == "Delta" else sign.text
    if not directions:
        raise Ambiguity(f"{name} needs the space variables; name them in `independent`", sign.position)
    if odd := [x for x in directions if not _CARTESIAN(x)]:
        cause = f"{name} is read in Cartesian coordinates, and {odd[0]} may not be one; write it out"
        raise Ambiguity(cause, sign.position)
    return directions


def gradient(body: Operand, directions: tuple[str, ...], position: int) -> Operand:
    return acting(lambda f: Vector(Diff(expression(f), [(EACH_DIRECTION, 1)], position), directions, position), body)


def divergence(body: Operand, directions: tuple[str, ...], position: int) -> Operand:
    def of(vector: Operand) -> Node:
        if not isinstance(vector, Vector):
            raise Ambiguity("∇· needs a vector that is made of gradients; write out the components", position)
        return Contraction(Diff(vector.component, [(EACH_DIRECTION, 1)], position), directions)

    return acting(of, body)


def laplacian(body: Operand, directions: tuple[str, ...], position: int, times: int = 1) -> Operand:
    def of(f: Node) -> Node:
        for _ in range(times):
            f = Contraction(Diff(f, [(EACH_DIRECTION, 2)], position), directions)
        return f

    check("nesting", times)
    if isinstance(body, Vector):
        raise Ambiguity("the Laplacian of a gradient is not read; write each component", position)
    return mapped(of, body)


def nabla(parser: Grammar, sign: Token) -> Operand:
    """After the ∇ of a gradient, a divergence or a power of the Laplacian."""
    position, directions = sign.position, space_variables(parser.context, sign)
    order = _order(parser)
    if parser.token.kind == "subscript" or parser.is_cross():
        raise Ambiguity("∇× and ∇ with a subscript are not read; write each component", position)
    if order == 1 and parser.accept("*"):
        return divergence(parser.factor(), directions, position)
    body = parser.operand(sign)
    body = laplacian(body, directions, position, order // 2) if order > 1 else body
    return gradient(body, directions, position) if order % 2 else body


def delta(parser: Grammar, sign: Token) -> Operand | None:
    """After a Δ: the name of a step such as Δt, or the Laplacian. None if it is a constant or a function."""
    context, following = parser.context, parser.token
    step, _, index = following.text.partition("_")
    if following.kind == "name" and "Delta" + step in STEPS and not _is_function(context, step):
        if index:
            raise Ambiguity(f"a step that varies is not read; give Δ{following.text} one name", sign.position)
        parser.advance()
        return Name("Delta" + step, sign.position, Firmness.WHOLE)
    if context.holds(_CONSTANT_DELTA.replace("|-|", "|-|\\)|") if not context.independent else _CONSTANT_DELTA):
        return None
    if context.has_stars and sign.firmness == Firmness.LOOSE and following.kind != "(":
        return None
    if parser.kinds(3) == ["(", "name", ")"] and parser.peek().text in ("x", "y", "z", "t"):
        return None
    is_field = following.kind != "name" or step in _FIELDS or step in (context.dependent or ())
    if not is_field and not context.independent:
        is_moving = context.holds(rf"\b{step}\s*_\{{?[xyzt]|(?:partial|∂)[^-+=]{{0,12}}\b{step}\b")
        if context.holds(_TIME_DERIVATIVES) or (context.holds(_JETS) and not is_moving):
            return None
    directions = space_variables(context, sign)
    if all(context.holds(rf"_\{{?{x}\s*{x}\}}?(?![a-z])") for x in directions):
        return None
    order = _order(parser)
    return laplacian(parser.operand(sign), directions, sign.position, order)


def _is_function(context: Context, name: str) -> bool:
    if context.dependent is not None:
        return name in context.dependent
    return context.holds(rf"\\d+ot\s*\\?{name}\b|\b{name}(?:'|_\{{?t)|d\s*{name}\s*(?:/|\}}\s*\{{)\s*d\s*t\s*\}}?\s*=")


def subscripted_d(parser: Grammar, token: Token) -> Operand | None:
    """After the name in D_x(u), D_x^2 u or (D_t + D_x) u; None if it is no operator."""
    context, subscript = parser.context, token.text[2:]
    is_direction = not subscript.strip("0123456789xyzt") and not subscript.isdigit()
    is_direction |= subscript in (*COORDINATES, *(context.independent or ()), "n")
    if not is_direction or token.text[0] in context.declared:
        return None
    start = parser.at
    order: Operand = 1
    if parser.accept("^"):
        order = -1 if parser.accept("-") and parser.tight_power() is not None else parser.tight_power()
    if not isinstance(order, int) or order < 0:
        if parser.starts_factor():
            raise Ambiguity("an inverse or a fractional power of a derivative is not local", token.position)
        parser.move_to(start)
        return None
    steps = _steps(subscript, order, context, token.position)
    if parser.token.kind in ("(", "{") or (parser.token.kind == "[" and not context.mathematica):
        return derivative(parser.group(), steps, token.position)
    if parser.token.text[:2] == token.text[:2] and parser.token.kind == "name":
        return derivative(parser.factor(), steps, token.position)
    is_name = context.holds(rf"(?<![\w\\]){token.text[0]}(?![\w(\[])")
    if (
        not is_name
        and not context.holds(_JETS)
        and (parser.starts_factor() or (parser.depth > 1 and not context.has_stars))
    ):
        return derivative(parser.operand(token), steps, token.position)
    if parser.starts_factor() and not is_name:
        if context.dependent is None or "_" not in parser.token.text:
            cause = f"{token.text} may be a derivative or a coefficient; write {token.text}(...), or rename it"
            raise Ambiguity(cause, token.position)
        context.doubts.append(f"{token.text} is read as a coefficient; write {token.text}(...) for a derivative")
    parser.move_to(start)
    return None
