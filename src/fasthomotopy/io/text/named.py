"""What a name begins: a variable, an indexed one, a call, or an operator."""

from fractions import Fraction

from ..subscripts import jet_parts
from ..tree import Add, Ambiguity, Apply, Diff, Firmness, Function, Name, Node, Pow, walk
from ..vocabulary import FUNCTION_LETTERS, FUNCTIONS, PREFIX_FUNCTIONS
from . import derivatives, functions, packages, slot_operators
from .calls import applied
from .context import Context
from .cursor import Grammar
from .lexer import Token
from .operands import Items, Operand, expression
from .signs import ARGUMENTS

_BARE_OPERATORS = frozenset({"div", "grad", "curl", "rot", "del", "laplacian", "Laplacian", "sum", "int", "conj", "Im"})


def name_of(context: Context, token: Token) -> Name:
    return Name(
        token.text, token.position, max(token.firmness, Firmness.WHOLE) if context.mathematica else token.firmness
    )


def quoted(parser: Grammar, token: Token) -> Name:
    """A string may only be an argument of Subscript."""
    if parser.tokens[parser.at - 2].kind not in (",", "[") or not parser.context.holds(r"Subscript\["):
        raise Ambiguity("unexpected character '\"'", token.position)
    return Name(token.text, token.position, Firmness.QUOTED)


def check_juxtaposed(context: Context, before: Operand) -> None:
    """For a factor that the next one follows without a sign: div u is no product."""
    before = before.base if isinstance(before, Pow) else before
    if not isinstance(before, Name) or before.name in context.declared or before.firmness >= Firmness.OBJECT:
        return
    if (name := before.name) == "Delta":
        context.doubts.append(
            "Delta is read as a constant factor; write \\nabla^2 u for the Laplacian, or Delta*u for the product"
        )
    elif name in _BARE_OPERATORS or (name in FUNCTIONS and name.islower() and len(name) > 2 and name != "gamma"):
        raise Ambiguity(f"{name} is no factor; write {name}(...) with brackets, or {name}*...", before.position)


def _is_own(context: Context, token: Token) -> bool:
    """Whether the name is the user's, even if a function or a command has it too."""
    typeset_gamma = token.text == "gamma" and token.firmness > Firmness.LOOSE
    return token.text in context.declared or token.firmness >= Firmness.OBJECT or typeset_gamma


def after_name(parser: Grammar, token: Token) -> Operand:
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
        return indexed(parser, Apply(name.name, indices, (), token.position, indices=len(indices)))
    if name.name == "Subscript" and parser.token.kind == "[" and not own:
        head = _subscripted(parser.items(), token)
        return indexed(parser, head) if isinstance(head, Apply) else call(parser, head, own=True)
    numbered = parser.is_at("[") and parser.peek().text.isdigit() and parser.peek(2).kind == "]"
    if numbered and name.name in FUNCTION_LETTERS and parser.peek(3).kind not in ("[", "'"):
        numbered = not parser.context.holds(rf"\b{name.name}(?:'*\[(?![0-9]+\])|\]\[)")  # f[0] beside f[u]
    if numbered and (own or name.name not in FUNCTIONS):
        name.name += parser.peek().text  # u[1] is u1
        parser.group()
    return call(parser, name, own=own)


def _operation(parser: Grammar, token: Token) -> Operand | None:
    name = token.text
    if name in PREFIX_FUNCTIONS:
        return functions.prefix_function(parser, token)
    if name == "nabla":
        raise Ambiguity("write the operator nabla as \\nabla or ∇", token.position)
    if (base := functions.LOGARITHM(name)) and (name[-1].isdigit() or parser.starts_factor()):
        return functions.logarithm(parser, token, base[1] or base[2] or base[3])
    if name == "D" and parser.context.holds(r"\bD\s*\^\s*[({]?-1[)}]?\s*(?:\\left)?\(") and parser.token.kind == "^":
        raise Ambiguity("an inverse derivative is not local; write 1/D*(...) for a constant", token.position)
    if name == "Delta":
        return derivatives.delta(parser, token)
    if name.startswith("Delta_") and name[6:].strip("xyzt") in ("", "perp", "h") and parser.starts_factor():
        raise Ambiguity("a Δ with a subscript may be a Laplacian or a difference; write it out", token.position)
    is_prefix = name in ("div", "grad") and parser.context.independent and parser.token.kind in ("name", "∇", "(")
    if (parser.is_at("(") or is_prefix) and (operation := packages.package_call(parser, token)) is not None:
        return operation
    if name == "Derivative" and parser.token.kind == "[":
        return slot_operators.mathematica_slots(parser, token)
    if name == "D" and slot_operators.is_operator_d(parser):
        parser.move_to(parser.at - 1)
        return slot_operators.operator_d(parser, token)
    if name.startswith(("D_", "d_")):
        return derivatives.subscripted_d(parser, token)
    if name == "S" and parser.kinds(4) == ["(", "number", ")", "/"] and parser.peek(4).kind == "number":
        return parser.group()  # SymPy's S(1)/2
    if name in ("Lambda", "Function") and parser.token.kind in "([" and parser.context.holds("RootSum"):
        return Items(parser.items(), token.position, "->")
    return None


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


def call(parser: Grammar, name: Name, *, own: bool) -> Node:
    """The name, with the primes and arguments that follow it."""
    if parser.token.kind == "^" and (derivative := slot_operators.raised_orders(parser, name)):
        return derivative
    context, primes = parser.context, parser.primes_ahead()
    opener = parser.peek(primes)
    if opener.kind not in ("(", "[") or name.position in context.products:
        return name
    is_known = name.name in FUNCTIONS and not own
    if opener.gap and not ((is_known and name.name != "gamma") or _bridges_gap(parser, name, primes)):
        return name
    if opener.kind == "(" and context.mathematica and (own or name.name == "gamma" or name.name not in FUNCTIONS):
        if name.name in FUNCTION_LETTERS:
            cause = f"{name.name}(...) is a product in Mathematica; write {name.name}*(...) or {name.name}[...]"
            raise Ambiguity(cause, name.position)
        return name
    parser.move_to(parser.at + primes)
    items, square, is_sure = parser.items(), opener.kind == "[", opener.text == ARGUMENTS[0]
    if is_known and primes and name.name != "gamma" and len(items) == 1:
        return functions.known_derivative(name.name, (primes,), list(map(expression, items[:1])), name.position)
    if own or (primes and name.name == "gamma"):
        arguments = [expression(item) for item in items]
        node: Node = Apply(name.name, arguments, (), name.position, maybe_product=not square and len(items) == 1)
    else:
        node = applied(name.name, items, name.position, square=square)
    if is_sure and isinstance(node, Apply):
        node.maybe_product = False
    elif not square:
        _judge_bracket(context, name, node)
    if isinstance(node, Apply) and name.firmness < Firmness.QUOTED and not primes:
        _read_slots(node, context)
    if not primes:
        return indexed(parser, node) if square and isinstance(node, Apply) else node
    if not isinstance(node, Apply) or len(node.arguments) != 1:
        raise Ambiguity("a prime needs an unknown function of one argument", name.position)
    return Apply(node.name, node.arguments, (primes,), name.position)


def _bridges_gap(parser: Grammar, name: Name, primes: int) -> bool:
    """Whether a bracket after a space holds arguments, as in f (u) and u (x, t). Few bracket one name as a factor."""
    context, opener, names = parser.context, parser.peek(primes), parser.lone_names(primes)
    if opener.kind == "[" or context.mathematica:
        return opener.kind == "[" and context.mathematica
    if not names or opener.gap == "\n" or "_" in names[0] or name.name in context.axes() and name.name in "tz":
        return False
    stem = name.name.partition("_")[0].rstrip("0123456789")
    is_raised = parser.peek(primes + 3).kind == "^" and stem not in "uvw"
    is_of_axis = names[0] in ("x", "t") and not (context.has_stars or is_raised)
    if len(names) > 1 or stem in FUNCTION_LETTERS or is_of_axis or primes:
        return True
    if parser.peek(primes + 3).kind not in ("'", "subscript"):
        advice = f"write {name.name}*{names[0]}, or {name.name}({names[0]}) for a function"
        context.doubts.append(f"{name.name} ({names[0]}) is read as a product; {advice}")
    return False


def _read_slots(node: Apply, context: Context) -> None:
    """f_xt(x, t) is the derivative of f by the arguments of those names."""
    slots = [argument.name if isinstance(argument, Name) else "" for argument in node.arguments]
    jet = jet_parts(node.name, list(filter(None, slots)), context.declared)
    if jet and jet[0] not in slots and all(slots.count(axis) == 1 for axis in jet[1]):
        node.name, node.orders, node.maybe_product = jet[0], tuple(jet[1].get(slot, 0) for slot in slots), False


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


def indexed(parser: Grammar, node: Apply) -> Node:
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
