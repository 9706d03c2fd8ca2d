"""What follows the power of a name and still belongs to the name: the subscript of u^2_x, the argument of u^2(x)."""

import re

from ..tree import Ambiguity, Apply, Diff, Firmness, Name, Node
from ..vocabulary import FUNCTION_LETTERS
from .cursor import Grammar
from .named import call, indexed
from .signs import ARGUMENTS

_EXPONENTS = frozenset("ijklmnp")
_NUMERALS = {"iv": 4, "IV": 4}


def raised_order(parser: Grammar, base: Name) -> Node | None:
    """At the exponent of y^{(4)} or y^{iv}, which is an order if y also has primes."""
    size = 5 if parser.kinds(5) == ["{", "(", "number", ")", "}"] else 3 if parser.kinds(3)[::2] == ["{", "}"] else 0
    digits = parser.peek(size // 2).text
    order = int(digits) if size == 5 and digits.isdigit() and len(digits) < 4 else _NUMERALS.get(digits, 0) * bool(size)
    if order < 3 or not parser.context.holds(rf"\b{re.escape(base.name)}\s*(?:'|\^\{{?\\prime)"):
        if digits in _NUMERALS and size:
            raise Ambiguity(f"^{{{digits}}} may be a power or a derivative; write primes", parser.token.position)
        return None
    parser.move_to(parser.at + size)
    if parser.kinds(3) == ["(", "name", ")"] and not parser.token.gap:
        return Apply(base.name, [Name(parser.peek().text, parser.skip(3).position)], (order,), base.position)
    return Diff(base, [(None, order)], base.position)


def letter_exponent(parser: Grammar, base: Name) -> Name | None:
    """The n of u^n_x, u^n_{j+1} and u^n(x), where the rest is the base's, as in LaTeX."""
    token, caret = parser.token, parser.tokens[parser.at - 1]
    letter, _, subscript = token.text.partition("_")
    if token.kind != "name" or caret.text != "^" or base.name == "e":
        return None
    if parser.context.is_latex and len(token.text) == 1 and parser.peek().kind == "(":
        return Name(parser.advance().text, token.position)
    if (
        parser.context.is_latex
        and subscript
        and not subscript.strip("xyzt")
        and "_" not in base.name
        and letter not in _EXPONENTS
    ):
        parser.context.doubts.append(f"the upper {letter} of {base.name} is read as a power, and not as a label")
        parser.token = parser.tokens[parser.at] = token._replace(kind="subscript", text=subscript)
        return Name(letter, token.position)
    is_variable = letter in (parser.context.dependent or ()) or (subscript and token.text in parser.context.declared)
    if "_" in base.name or letter not in _EXPONENTS or is_variable or subscript.strip("ijklmnxyzt"):
        return None
    if subscript:
        parser.token = parser.tokens[parser.at] = token._replace(kind="subscript", text=subscript)
    elif parser.peek().kind == "index":
        parser.advance()
    else:
        return None
    return Name(letter, token.position)


def after_power(parser: Grammar, base: Name, exponent: Node) -> Node:
    """The base with its subscript and arguments. Refuses c^2(u) and u^(4)(x), unless the text settles them."""
    context, is_bracketed = parser.context, parser.tokens[parser.at - 1].kind == ")"
    if parser.token.kind == "subscript":
        base = Name(f"{base.name}_{parser.advance().text}", base.position, max(base.firmness, Firmness.TYPESET))
    elif parser.token.kind == "index":
        indices = parser.indices()
        return indexed(parser, Apply(base.name, indices, (), base.position, indices=len(indices)))
    if not (parser.is_at("(") or parser.is_at("[")) or base.name == "e":
        return base
    names, stem = parser.lone_names(), re.escape(base.name)
    is_called = context.holds(rf"(?<![\w]){stem}'*(?:\\left)?[({ARGUMENTS[0]}]")
    is_sure = parser.token.text == ARGUMENTS[0] or len(names) > 1
    if not is_sure and names and parser.peek(3).kind not in ("^", "'", "subscript"):
        is_sure = names[0] in context.axes() or (
            isinstance(exponent, int) and (is_called or base.name in FUNCTION_LETTERS)
        )
    if is_sure and not is_bracketed and not (isinstance(exponent, int) and exponent < 0):
        return call(parser, base, own=True)
    if not isinstance(exponent, int):
        return base
    lone = len(names) == 1 and "_" not in names[0] and parser.peek(3).kind not in ("^", "'", "subscript")
    if lone and not (is_sure or is_bracketed) and context.holds(rf"(?<![\w\\]){stem}(?![\w(\[^'])"):
        context.doubts.append(f"{base.name}^{exponent}(...) is read as a product; write * before the bracket")
    elif lone or (context.holds(rf"(?<!\w){stem}\((?:[ijnm]|[xyzt]\))") and parser.peek().text in "ijnm"):
        cause = f"{base.name}^{str(exponent)[:9]}(...) may be a product, a power, an inverse or a derivative"
        raise Ambiguity(f"{cause}; write * before the bracket, or the power after it", base.position)
    elif exponent > 0 and is_bracketed and parser.tokens[parser.at - 3].kind == "(":
        advice = "write * between them, or primes for a derivative"
        context.doubts.append(f"{base.name}^(n)(...) is read as a power times a bracket; {advice}")
    return base
