"""What a name begins: a variable, an indexed one, a call, or a function without brackets."""

import re
from fractions import Fraction
from typing import TYPE_CHECKING

from ..subscripts import jet_parts
from ..tree import Add, Ambiguity, Apply, Constant, Diff, Firmness, Function, Mul, Name, Node, Pow, walk
from ..vocabulary import FUNCTION_LETTERS, FUNCTIONS, PREFIX_FUNCTIONS
from . import derivatives, slot_operators
from .calls import applied
from .context import Context
from .cursor import CLOSERS
from .lexer import Token, number_value
from .operands import Items, Operand, expression

if TYPE_CHECKING:
    from .parser import Parser

_LOGARITHM = re.compile(r"log(?:_(\w+)|(2|10))").fullmatch
_BARE_OPERATORS = frozenset({"div", "grad", "curl", "rot", "del", "laplacian", "Laplacian", "sum", "int", "conj", "Im"})
_EXPONENTS = frozenset("ijklmnp")
_LETTER_OPERATOR = re.compile(r"D[xyzt]+").fullmatch


def name_of(context: Context, token: Token) -> Name:
    return Name(
        token.text, token.position, max(token.firmness, Firmness.WHOLE) if context.mathematica else token.firmness
    )


def quoted(parser: "Parser", token: Token) -> Name:
    """A string may only be an index of Subscript."""
    if parser.tokens[parser.at - 2].kind != "," or not parser.context.holds(r"Subscript\["):
        raise Ambiguity("unexpected character '\"'", token.position)
    return Name(token.text, token.position, Firmness.QUOTED)


def check_juxtaposed(context: Context, before: Operand) -> None:
    """For a factor that the next one follows without a sign: div u is no product."""
    before = before.base if isinstance(before, Pow) else before
    if not isinstance(before, Name) or before.name in context.declared or before.firmness >= Firmness.OBJECT:
        return
    if (name := before.name) == "Delta":
        context.doubts.append(
            "Delta is read as a constant factor, not as the Laplacian or a step; "
            "write \\nabla^2 u for the one, one name such as dt for the other, or Delta*u for the product"
        )
    elif name in _BARE_OPERATORS or (name in FUNCTIONS and name.islower() and len(name) > 2 and name != "gamma"):
        raise Ambiguity(f"{name} is no factor; write {name}(...) with brackets, or {name}*...", before.position)


def _is_own(context: Context, token: Token) -> bool:
    """Whether the name is the user's, even if a function or a command has it too."""
    typeset_gamma = token.text == "gamma" and token.firmness > Firmness.LOOSE
    return token.text in context.declared or token.firmness >= Firmness.OBJECT or typeset_gamma


def after_name(parser: "Parser", token: Token) -> Operand:
    own = _is_own(parser.context, token)
    if not own and (operation := _operation(parser, token)) is not None:
        return operation
    name = name_of(parser.context, token)
    if parser.token.kind == "star" and parser.peek().kind in ("subscript", "index", "(", "[") and not parser.peek().gap:
        parser.advance()  # u^*_1 and u^*(n) are the conjugates of u_1 and u(n)
        subscript = f"_{parser.advance().text}" if parser.token.kind == "subscript" else ""
        return Function("conjugate", [expression(after_name(parser, token._replace(text=token.text + subscript)))])
    if parser.token.kind == "index":
        indices = parser.indices()
        return _indexed(parser, Apply(name.name, indices, (), token.position, indices=len(indices)))
    if name.name == "Subscript" and parser.token.kind == "[" and not own:
        head = _subscripted(parser.items(), token)
        return _indexed(parser, head) if isinstance(head, Apply) else _call(parser, head, own=True)
    numbered = parser.is_at("[") and parser.peek().text.isdigit() and parser.peek(2).kind == "]"
    if numbered and (own or name.name not in FUNCTIONS):
        name.name += parser.peek().text  # u[1] is u1
        parser.group()
    return _call(parser, name, own=own)


def _operation(parser: "Parser", token: Token) -> Operand | None:
    name = token.text
    if name in PREFIX_FUNCTIONS:
        return _prefix_function(parser, token)
    if name == "nabla":
        raise Ambiguity("write the operator nabla as \\nabla or ∇", token.position)
    if (base := _LOGARITHM(name)) and (name[-1].isdigit() or parser.starts_factor()):
        return _prefix_function(parser, token._replace(text="log"), _base(base[1] or base[2], token))
    if name == "Derivative" and parser.token.kind == "[":
        return slot_operators.mathematica_slots(parser, token)
    if name == "D" and slot_operators.is_operator_d(parser):
        parser.move_to(parser.at - 1)
        return slot_operators.operator_d(parser, token)
    if name.startswith(("D_", "d_")):
        return derivatives.subscripted_d(parser, token)
    if _LETTER_OPERATOR(name) and parser.is_at("("):
        raise Ambiguity(f"{name}(...) may be a derivative or a function; write D_{name[1:]}(...)", token.position)
    if name == "S" and parser.kinds(4) == ["(", "number", ")", "/"] and parser.peek(4).kind == "number":
        return parser.group()  # SymPy's S(1)/2
    if name in ("Lambda", "Function") and parser.token.kind in "([" and parser.context.holds("RootSum"):
        return Items(parser.items(), token.position, "->")
    return None


def _base(subscript: str, token: Token) -> Node:
    """Of a logarithm."""
    if subscript.isdigit():
        return number_value(subscript)
    if len(subscript) > 1:
        raise Ambiguity(f"cannot read {subscript[:20]} as the base of a logarithm", token.position)
    return Constant("E") if subscript == "e" else Name(subscript, token.position)


def _subscripted(items: list[Operand], token: Token) -> Name | Apply:
    """Subscript[u, 1] is u_1, and Subscript[u, n + 1] a site."""
    base, *indices = map(expression, items)
    if not isinstance(base, Name) or not indices:
        raise Ambiguity("Subscript needs a name and an index", token.position)
    parts = [index.name if isinstance(index, Name) else index for index in indices]
    if not all(isinstance(part, str) or (isinstance(part, int) and 0 <= part < 10**100) for part in parts):
        return Apply(base.name, indices, (), token.position, indices=len(indices))
    firmness = max(item.firmness for item in (base, *indices) if isinstance(item, Name))
    return Name("_".join(map(str, [base.name, *parts])), token.position, max(firmness, Firmness.WHOLE))


def _call(parser: "Parser", name: Name, *, own: bool) -> Node:
    """The name, with the primes and arguments that follow it."""
    if parser.token.kind == "^" and (derivative := slot_operators.raised_orders(parser, name)):
        return derivative
    context, primes = parser.context, parser.primes_ahead()
    opener = parser.peek(primes)
    may_have_gap = (name.name in FUNCTIONS and name.name != "gamma" and not own) or (
        opener.kind == "[" and context.mathematica
    )
    if opener.kind not in ("(", "[") or (opener.gap and not may_have_gap) or name.position in context.products:
        return name
    if opener.kind == "(" and context.mathematica and (own or name.name == "gamma" or name.name not in FUNCTIONS):
        if name.name in FUNCTION_LETTERS:
            cause = f"{name.name}(...) is a product in Mathematica; write {name.name}*(...) or {name.name}[...]"
            raise Ambiguity(cause, name.position)
        return name
    parser.move_to(parser.at + primes)
    items, square = parser.items(), opener.kind == "["
    if own:
        arguments = [expression(item) for item in items]
        node: Node = Apply(name.name, arguments, (), name.position, maybe_product=not square and len(items) == 1)
    else:
        node = applied(name.name, items, name.position, square=square)
    if not square:
        _judge_bracket(context, name, node)
    if isinstance(node, Apply) and name.firmness < Firmness.QUOTED and not primes:
        _read_slots(node, context)
    if not primes:
        return _indexed(parser, node) if square and isinstance(node, Apply) else node
    if not isinstance(node, Apply) or len(node.arguments) != 1:
        raise Ambiguity("a prime needs an unknown function of one argument", name.position)
    return Apply(node.name, node.arguments, (primes,), name.position)


def _read_slots(call: Apply, context: Context) -> None:
    """f_xt(x, t) is the derivative of f by the arguments of those names."""
    slots = [argument.name if isinstance(argument, Name) else "" for argument in call.arguments]
    jet = jet_parts(call.name, list(filter(None, slots)), context.declared)
    if jet and jet[0] not in slots and all(slots.count(axis) == 1 for axis in jet[1]):
        call.name, call.orders, call.maybe_product = jet[0], tuple(jet[1].get(slot, 0) for slot in slots), False


def _judge_bracket(context: Context, name: Name, node: Node) -> None:
    """gamma and Re are functions, and also coefficients that often stand before a sum."""
    if name.name == "Delta":
        check_juxtaposed(context, name)
    if name.name == "gamma" and isinstance(node, Function) and getattr(node.arguments[0], "name", "") in [*"xyzt"]:
        context.doubts.append("gamma(...) is read as the gamma function; write Gamma[...] for that, or rename it")
    if name.name not in ("gamma", "Re") or not isinstance(node, Function) or not isinstance(node.arguments[0], Add):
        return
    terms, function = node.arguments[0].terms, "the gamma function" if name.name == "gamma" else "the real part"
    if context.holds(r"polygamma" if name.name == "gamma" else r"conj|\\bar|overline|\^\{?\*|\||\b(?:I|i|Im)\b"):
        return
    has_number = any(isinstance(term, int | Fraction) for term in terms)
    jets = any(isinstance(n, Diff) or (isinstance(n, Name) and "_" in n.name) for term in terms for n in walk(term))
    advice = f"write {name.name}*(...) for the product, or {name.name.title()}[...] for the function"
    if (jets and not has_number) or context.holds(rf"(?<![A-Za-z]){name.name}(?![\w(])"):
        raise Ambiguity(f"{name.name}(...) may be a product or {function}; {advice}", name.position)
    if not context.has_stars and context.holds("[=_']"):
        context.doubts.append(f"{name.name}(...) is read as {function}; {advice}")


def _indexed(parser: "Parser", node: Apply) -> Node:
    """u_{n+1} or u[n + 1], with the further arguments of u_{n+1}(t) and u[n + 1]'[t]."""
    primes = parser.primes_ahead()
    opener, first, closer = (parser.peek(primes + ahead) for ahead in range(3))
    of_time = node.indices and opener.kind == "(" and first.text in ("t", parser.context.time) and closer.kind == ")"
    if opener.gap or not (of_time or (opener.kind == "[" and first.kind == "name" and closer.kind in (",", "]"))):
        return node
    parser.move_to(parser.at + primes)
    further = [expression(item) for item in parser.items()]
    if primes and len(further) > 1:
        raise Ambiguity("a prime needs an unknown function of one argument", node.position)
    orders = (0,) * len(node.arguments) + (primes,) if primes else ()
    return Apply(node.name, node.arguments + further, orders, node.position, indices=len(node.arguments))


def leave_subscript(parser: "Parser", base: Name) -> Name | None:
    """The exponent n of u^n_x and u^n_{j+1}, where the subscript is the base's, as in LaTeX."""
    token, caret = parser.token, parser.tokens[parser.at - 1]
    letter, _, subscript = token.text.partition("_")
    if token.kind != "name" or caret.text != "^" or "_" in base.name or base.name == "e" or letter not in _EXPONENTS:
        return None
    is_variable = letter in (parser.context.dependent or ()) or (subscript and token.text in parser.context.declared)
    if is_variable or subscript.strip("ijklmnxyzt"):
        return None
    if subscript:
        parser.token = parser.tokens[parser.at] = token._replace(kind="subscript", text=subscript)
    elif parser.peek().kind == "index":
        parser.advance()
    else:
        return None
    return Name(letter, token.position)


def after_power(parser: "Parser", base: Name, exponent: Node) -> Node:
    """The base of u^2_x, with its subscript. Refuses f^2(u) and u^(4)(x), which look like products."""
    if parser.token.kind == "subscript":
        return Name(f"{base.name}_{parser.advance().text}", base.position, max(base.firmness, Firmness.TYPESET))
    if parser.token.kind == "index":
        indices = parser.indices()
        return Apply(base.name, indices, (), base.position, indices=len(indices))
    if isinstance(exponent, int) and (parser.is_at("(") or parser.is_at("[")):
        inside, closer, following = parser.peek(), parser.peek(2), parser.peek(3)
        lone = inside.kind == "name" and "_" not in inside.text and closer.kind in (")", "]")
        lone &= following.kind not in ("^", "'", "subscript")
        if lone or (
            parser.context.holds(rf"(?<!\w){re.escape(base.name)}\((?:[ijnm]|[xyzt]\))") and inside.text in "ijnm"
        ):
            cause = f"{base.name}^{str(exponent)[:9]}(...) may be a product, a power, an inverse or a derivative"
            raise Ambiguity(f"{cause}; write * before the bracket, or the power after it", base.position)
        if exponent > 0 and [token.kind for token in parser.tokens[parser.at - 3 : parser.at]] == ["(", "number", ")"]:
            advice = "write * between them, or primes for a derivative"
            parser.context.doubts.append(f"{base.name}^(n)(...) is read as a power times a bracket; {advice}")
    return base


def _prefix_function(parser: "Parser", token: Token, *further: Node) -> Node:
    """sin(u), sin u, sin 2u and sin^2 u."""
    exponent = 1 if not parser.accept("^") else parser.tight_power() if parser.token.kind != "-" else -1
    if not isinstance(exponent, int) or exponent < 1:
        cause = f"{token.text}^... may be a power or an inverse; write {token.text}(u)^n or the inverse's name"
        raise Ambiguity(cause, token.position)
    if parser.token.kind in CLOSERS:
        items = parser.items()
    else:
        factors = [expression(parser.factor())]
        if isinstance(factors[0], int | Fraction) and parser.token.kind == "name":
            factors.append(expression(parser.factor()))
        closes_bars = parser.token.kind == "|" and parser.in_bars
        another_function = parser.token.text in PREFIX_FUNCTIONS or parser.token.gap == "\n" or closes_bars
        if parser.token.kind == "/" or (not another_function and parser.starts_factor()):
            raise Ambiguity(f"where does the argument of {token.text} end? Put it in brackets", token.position)
        items = [Mul(factors) if len(factors) > 1 else factors[0]]
    node = applied(token.text, [*items, *further], token.position, square=False)
    return node if exponent == 1 else Pow(node, exponent)
