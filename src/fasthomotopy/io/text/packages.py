"""The derivatives of PDE packages: Dedalus, py-pde, FEniCS, Devito, FreeFEM, COMSOL, Modelica, ModelingToolkit."""

import re

from ...errors import UnsupportedError
from ..tree import Ambiguity, Contraction, Name, Node
from ..vocabulary import COORDINATES
from .context import Context
from .cursor import Grammar
from .derivatives import derivative, divergence, gradient, laplacian, space_variables
from .lexer import Token
from .operands import Operand, Vector, expression, modulus, multiplied, raised

# dx, dxx, Dxy, ddt; d_dx, d2_dx2; and Devito's dx2 and dxdy.
_LETTERS = re.compile(r"(?:[dD]|dd(?=.$)|d[0-9]?_d)([xyzt]+|r+)([0-9]?)|((?:d[xyzt][0-9]?){2,})").fullmatch
_OTHER_DERIVATIVES = r"[^\W_d]_\{?[0-9]?[xyzt]+\b|'|\\partial|∂|\bdiff\("
_SITES = r"[(\[{]\s*[ijnm]\s*[-+]\s*[0-9]"
_VARIABLES = COORDINATES | set("sXYZT")
_GRADIENTS = frozenset({"grad", "gradient", "nabla_grad", "Gradient"})
_DIVERGENCES = frozenset({"div", "divergence", "nabla_div", "Divergence"})
_LAPLACIANS = frozenset({"lap", "laplace", "laplacian", "Laplace", "Laplacian"})
_VECTOR_CALLS = _GRADIENTS | _DIVERGENCES | _LAPLACIANS | {"gradient_squared", "dot", "inner", "DotProduct"}


def package_call(parser: Grammar, token: Token) -> Operand | None:
    """After a name that a round bracket follows, or after div or grad; None if it is no operator."""
    name, context = token.text, parser.context
    if name in _VECTOR_CALLS:
        return _vector_call(parser, token)
    if name == "Differential" and parser.kinds(4) == ["(", "name", ")", "("]:
        variable = expression(parser.group())
        return derivative(parser.group(), [(variable, 1)], token.position)
    if (
        name == "D"
        and context.holds(r"(?:^|[\n,;\[])\s*D\((?:D\()?\w+\)\)?\s*=")
        and not context.holds(_OTHER_DERIVATIVES)
    ):
        return derivative(parser.group(), [(context.time or "t", 1)], token.position)
    if name in ("d", "Differentiate") and context.holds(rf"\b{name}\([^=]*?,\s*[xyzt]\s*[=,)]"):
        return _with_variables(parser, token)
    if name == "der" and context.holds(r"(?:^|[\n,;])\s*der\(\w+\)\s*="):
        return derivative(parser.group(), [(context.time or "t", 1)], token.position)
    is_variable = name[1:] in (context.independent or ()) or (name[1:] in _VARIABLES and context.holds(r"\bd[xyzt]\("))
    if name[0] == "d" and is_variable and name[1:] not in "xyztr":
        return derivative(parser.group(), [(Name(name[1:], token.position), 1)], token.position)
    if not (steps := _steps(name)) or not _is_derivative(parser, token):
        return None
    body, *indices = parser.items()
    if indices:
        return along(context, body, indices, token)
    return derivative(body, list(steps), token.position)


def _steps(name: str) -> list[tuple[Node | str | None, int]]:
    found = _LETTERS(name)
    pairs = re.findall(r"([xyztr])([0-9]?)", found[3] or found[1] + found[2]) if found else []
    return [(Name(axis), int(count or 1)) for axis, count in pairs]


def _is_derivative(parser: Grammar, token: Token) -> bool:
    """A step dt may multiply a bracket, and Dx(u) may be a diffusivity."""
    name, context = token.text, parser.context
    if "_" in name:
        return True
    if name[0] == "d" and (context.holds(_SITES) or context.holds(rf"\b{name}\b(?!\()")):
        return False
    inside, closer, following = parser.peek(), parser.peek(2), parser.peek(3 + (parser.peek(3).kind == "*"))
    if closer.kind == ")" and inside.text in context.axes():
        is_coefficient = name[0] == "D" and not context.holds(r"Dt\(|D[xyz]+\(D")
        if is_coefficient or inside.text in (*name[1:], "t"):
            return False
    is_coefficient = closer.kind == ")" and following.kind == "name" and "_" in following.text
    if name[0] == "D" and is_coefficient:
        context.doubts.append(f"{name}(...) is read as an arbitrary function; write D_{name[1:]}(...) for a derivative")
        return False
    return "r" not in name or "r" in (context.independent or ()) or context.holds(r"[dD]t\(")


def _with_variables(parser: Grammar, token: Token) -> Operand | None:
    """d(u, x) and d(u, x=2). Beside other derivatives, the first is a function."""
    if parser.context.holds(_OTHER_DERIVATIVES) and token.text == "d":
        return None
    parser.expect("(")
    body, steps = parser.sum(), list[tuple[Node | str | None, int]]()
    while parser.accept(","):
        variable = parser.expect("name")
        count = parser.expect("number").text if parser.accept("=") else "1"
        if not count.isdigit() or len(count) > 4:
            raise Ambiguity("the order of a derivative must be a whole number", variable.position)
        steps.append((Name(variable.text, variable.position), int(count)))
    if not steps:
        raise Ambiguity(f"{token.text}(...) needs a variable", token.position)
    parser.expect(")")
    return derivative(body, steps, token.position)


def along(context: Context, body: Operand, indices: list[Operand], token: Token) -> Operand:
    """FEniCS numbers the space variables from 0: u.dx(0) and Dx(u, 1)."""
    axes = [x for x in context.independent or "xyz" if x not in (context.time, "t")]
    numbers = [index for index in indices if isinstance(index, int) and 0 <= index < len(axes)]
    if len(numbers) < len(indices) or token.text.lower() != "dx":
        raise Ambiguity(f"{token.text} takes numbers of the space variables {', '.join(axes)}, from 0", token.position)
    return derivative(body, [(Name(axes[number], token.position), 1) for number in numbers], token.position)


def attribute(context: Context, body: Operand, token: Token) -> Operand:
    """Devito's u.dt, u.dx2 and u.laplace."""
    if token.text == "laplace":
        return laplacian(body, space_variables(context, token), token.position)
    if token.text[0] != "d" or not (steps := _steps(token.text)):
        raise UnsupportedError(f"the attribute {token.text} is not read")
    return derivative(body, steps, token.position)


def _vector_call(parser: Grammar, token: Token) -> Operand:
    name, context, position = token.text, parser.context, token.position
    if not context.independent and (name not in ("dot", "inner") or not context.holds("grad")):
        raise UnsupportedError(f"{name} is a vector operator; name the space variables in `independent`")
    items = parser.items() if parser.token.kind == "(" else [parser.operand(token)]
    if len(items) != 1 + (name in ("dot", "inner", "DotProduct")):
        raise Ambiguity(f"cannot read {name} with these arguments", position)
    if len(items) == 2:
        if not all(isinstance(item, Vector) for item in items) and name != "inner":
            raise Ambiguity(f"{name} needs vectors that are made of gradients; write out the components", position)
        return multiplied(1, items)
    directions = space_variables(context, token)
    if name in _DIVERGENCES:
        return divergence(items[0], directions, position)
    if name in _LAPLACIANS:
        return laplacian(items[0], directions, position)
    vector = gradient(items[0], directions, position)
    return vector if name in _GRADIENTS else raised(modulus(vector), 2)


def component(vector: Vector, index: Operand, position: int) -> Node:
    """grad(u)[0]."""
    if not isinstance(index, int) or not 0 <= index < len(vector.directions):
        raise Ambiguity(f"the components are numbered from 0 to {len(vector.directions) - 1}", position)
    return Contraction(vector.component, vector.directions[index : index + 1])
