"""Integrals that are written with their sign, and actions: the integrand of one stands for it."""

from ...errors import UnsupportedError
from ..tree import Add, Ambiguity, Apply, Diff, Integral, Mul, Name, Node, names_in, walk
from .context import Context
from .cursor import Grammar
from .lexer import Token
from .operands import expression
from .signs import LIMITS, MEASURE, REGION

SIGNS = frozenset({"∫", "∑", REGION, LIMITS[0]})
# The variable of an integral over a region, or of a sum over a lattice. Only an action may have one.
_EVERYWHERE = "∫"
# Each variable of a multiple integral, with its limits as far as they are numbers or names.
_Region = frozenset[tuple[object, ...]]
_Limits = tuple[Node | None, Node | None] | None


def integral(parser: Grammar, sign: Token) -> Node:
    """After the first sign. The measure comes last, or at once."""
    if sign.kind == "∑":
        return Integral(expression(parser.term()), _EVERYWHERE, None, 0)
    limits = [_limits(parser, sign)]
    while parser.token.kind in SIGNS - {"∑"}:
        limits.append(_limits(parser, parser.advance()))
    variables = _measure(parser)
    body = expression(parser.term() if variables else 1 if parser.token.kind == MEASURE else parser.sum())
    if not (variables := variables or _measure(parser)):
        raise Ambiguity("this integral needs a measure, such as dx", sign.position)
    if None in limits or len(limits) != len(variables):
        return Integral(body, variables[0] if len(variables) == 1 else _EVERYWHERE, None, Name(_EVERYWHERE))
    for variable, (lower, upper) in zip(variables, filter(None, reversed(limits)), strict=True):
        body = Integral(body, variable, lower, Name(variable, sign.position) if upper is None else upper)
    return body


def _limits(parser: Grammar, sign: Token) -> _Limits:
    if sign.kind != LIMITS[0]:
        return None if sign.kind == REGION else (None, None)
    lower = None if parser.token.kind == "," else expression(parser.sum())
    parser.expect(",")
    upper = expression(parser.sum())
    parser.expect(LIMITS[1])
    return lower, upper


def _measure(parser: Grammar) -> list[str]:
    variables = []
    while parser.accept(MEASURE):
        variables.append(_EVERYWHERE if parser.accept(REGION) else parser.expect("name").text)
    return variables


def integrand(node: Node, context: Context) -> Node:
    """Of an action, or of a sum of constants times such integrals. Anything else stays as it is."""
    measures: set[_Region] = set()
    body = _unwrapped(node, context, frozenset(), measures)
    if body is None:
        return node
    if len(measures) > 1:
        raise UnsupportedError("the integrals of this action are over different regions; leave out boundary terms")
    variables = {str(variable) for variable, *_ in min(measures)}
    if _EVERYWHERE in variables or context.independent is not None:
        return body
    derivatives = [inner for inner in walk(body) if isinstance(inner, Diff)]
    if len(variables) == 1 and not context.holds(r"_\{?t|\\partial|∂"):
        # The measure says what a prime or a dot means.
        (variable,), is_dotted = variables, context.holds(r"\\d+ot")
        shorthand = {None, "t"} if variable in ("s", "tau", "lambda") else set() if is_dotted else {None}
        for inner in derivatives:
            inner.steps = [(Name(variable) if by in shorthand else by, count) for by, count in inner.steps]
    # A derivative of 0 changes no value, but shows that the r of u_r is a variable.
    shown = [x for x in sorted(variables) if x not in "xyzt" and context.holds(rf"_\{{?\\?{x}")]
    return Add([body, *(Diff(0, [(Name(x), 1)]) for x in shown)])


def _unwrapped(node: Node, context: Context, outer: _Region, measures: set[_Region]) -> Node | None:
    match node:
        case Integral(body, variable) if not _is_quadrature(node, context):
            found = set[_Region]()
            ends = (node.lower, None if getattr(node.upper, "name", "") == variable else node.upper)
            region = outer | {(variable, *(end if isinstance(end, int) else getattr(end, "name", "") for end in ends))}
            inner = _unwrapped(body, context, region, found)
            measures |= {region} if inner is None else found
            return node.body if inner is None else inner
        case Add(terms):
            bodies = [own for term in terms if (own := _unwrapped(term, context, outer, measures)) is not None]
            return Add(bodies) if len(bodies) == len(terms) else None
        case Mul(factors):
            varying = [factor for factor in factors if _varies(factor, context)]
            if len(varying) == 1 and (inner := _unwrapped(varying[0], context, outer, measures)) is not None:
                return Mul([inner if factor is varying[0] else factor for factor in factors])
    return None


def _varies(node: Node, context: Context) -> bool:
    if any(isinstance(inner, Diff | Apply | Integral) for inner in walk(node)):
        return True
    return any(name.partition("_")[0] in (*"uvwxyzt", *context.declared) for name in names_in(node))


def _is_quadrature(node: Integral, context: Context) -> bool:
    """Whether an unknown function is a limit, or the variable."""
    functions = {*(context.dependent or "uvw")}
    ends = [end for end in (node.lower, node.upper) if end is not None]
    if node.variable in functions or any(isinstance(n, Diff | Apply) for end in ends for n in walk(end)):
        return True
    names = set[str]().union(*map(names_in, ends)) - {node.variable}
    return not functions.isdisjoint(names) or (bool(names) and not _varies_with(node, functions))


def _varies_with(node: Integral, functions: set[str]) -> bool:
    inside = list(walk(node.body))
    stems = {name.partition("_")[0] for name in names_in(node.body)}
    has_jets = any(isinstance(n, Name) and n.name.endswith(node.variable) and "_" in n.name for n in inside)
    has_derivatives = any(isinstance(n, Diff) or (isinstance(n, Apply) and n.orders) for n in inside)
    return has_jets or has_derivatives or not functions.isdisjoint(stems)


def refuse_regions(nodes: list[Node]) -> None:
    for node in walk(Add(nodes)):
        if isinstance(node, Integral) and (node.variable == _EVERYWHERE or _EVERYWHERE in names_in(node.upper)):
            raise UnsupportedError(
                "an integral over a region, or a sum over a lattice, is not local; pass its summand or integrand"
            )
