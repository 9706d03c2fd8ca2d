"""Known functions that are written without brackets, with a base, or with primes: sin 2u, log[2](u), Abs'[u]."""

import re
from fractions import Fraction

from ..tree import Ambiguity, Constant, Firmness, Mul, Name, Node, Pow
from ..vocabulary import COMPLEX_PARTS, PREFIX_FUNCTIONS
from .calls import applied
from .cursor import CLOSERS, Grammar
from .derivatives import derivative_at
from .lexer import THIN_SPACE, Token, number_value
from .operands import Operand, expression

LOGARITHM = re.compile(r"log(?:_(\w+)|(2|10))|Log(2|10)").fullmatch
# In sin ωt and cos kx, these go on to the variable.
_FREQUENCIES = frozenset({"omega", "Omega", "omega_0", "k", "pi", "nu", "kappa", "lambda", "n", "m"})
_JET = re.compile(r".+_[0-9]?[xyzt]+").fullmatch


def logarithm(parser: Grammar, token: Token, base: str) -> Node:
    if not base.isdigit() and len(base) > 1:
        raise Ambiguity(f"cannot read {base[:20]} as the base of a logarithm", token.position)
    value = number_value(base) if base.isdigit() else Constant("E") if base == "e" else Name(base, token.position)
    return prefix_function(parser, token._replace(text="log"), value)


def known_derivative(name: str, orders: tuple[int, ...], arguments: list[Node], position: int) -> Node:
    if name in COMPLEX_PARTS:
        raise Ambiguity(f"{name} has no derivative; apply it to the derivative", position)
    slots = [f"#{slot}" for slot in range(len(arguments))]
    body = applied(name, [Name(slot, position, Firmness.QUOTED) for slot in slots], position, square=False)
    return derivative_at(body, slots, orders, arguments, position)


def prefix_function(parser: Grammar, token: Token, *further: Node) -> Node:
    """sin(u), sin u, sin 2u and sin^2 u."""
    if (primes := parser.primes_ahead()) and parser.peek(primes).kind in CLOSERS and not further:
        parser.skip(primes)
        return known_derivative(token.text, (primes,), [expression(parser.group())], token.position)
    exponent = 1 if not parser.accept("^") else parser.tight_power() if parser.token.kind != "-" else -1
    if not isinstance(exponent, int) or exponent < 1:
        cause = f"{token.text}^... may be a power or an inverse; write {token.text}(u)^n or the inverse's name"
        raise Ambiguity(cause, token.position)
    has_base = token.text == "log" and parser.token.kind == "[" and not further
    items = parser.items() if parser.token.kind in CLOSERS else [_bare_argument(parser, token)]
    if has_base and parser.is_at("(") and len(items) == 1 and isinstance(items[0], int | Fraction | Name):
        items = [*parser.items(), *items]  # Maple's log[b](u)
    node = applied(token.text, [*items, *further], token.position, square=False)
    return node if exponent == 1 else Pow(node, exponent)


def _bare_argument(parser: Grammar, function: Token) -> Operand:
    """It ends at a sign, a thin space, another function or a derivative."""
    factors = [expression(parser.factor())]
    if isinstance(factors[0], int | Fraction) and parser.token.kind == "name":
        factors.append(expression(parser.factor()))
    axes = parser.context.axes()
    while function.text in ("sin", "cos") and isinstance(last := factors[-1], Name) and last.name in _FREQUENCIES:
        phases = ("t", "pi") if parser.token.gap == THIN_SPACE else (*axes, "pi", "omega")
        if parser.token.text not in phases or parser.peek().kind in ("'", "("):
            break
        factors.append(expression(parser.factor()))
    token = parser.token
    is_derivative = token.kind in ("dot", "∂") or parser.kinds(3) == ["frac", "{", "∂"]
    is_derivative |= token.kind == "name" and (bool(_JET(token.text)) or parser.peek().kind == "'")
    ends = token.text in PREFIX_FUNCTIONS or token.gap == "\n" or (token.kind == "|" and parser.in_bars)
    # sin α\,t is more likely a wave than a product.
    ends |= token.gap == THIN_SPACE and (token.text not in axes or getattr(factors[-1], "name", "") in axes)
    if token.kind == "/" or (not (ends or is_derivative) and parser.starts_factor()):
        raise Ambiguity(f"where does the argument of {function.text} end? Put it in brackets", function.position)
    return Mul(factors) if len(factors) > 1 else factors[0]
