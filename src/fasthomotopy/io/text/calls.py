"""What name(arguments) means: a known function, a derivative, an integral, a command or an unknown function."""

import re
from collections.abc import Sequence
from functools import reduce

from ...errors import UnsupportedError
from ...jet.functions import ARITY
from ..tree import (
    Add,
    Ambiguity,
    Apply,
    Diff,
    Function,
    Integral,
    Mul,
    Name,
    Node,
    Pow,
    RootSum,
    Subs,
    names_in,
    negative,
)
from ..vocabulary import COMPLEX_PARTS, FUNCTIONS, GROUPINGS, REARRANGEMENTS, REFUSED
from .operands import Items, Operand, expression, modulus

DERIVATIVES = frozenset({"diff", "Diff", "DIFF", "Derivative", "derivative", "differentiate"})
# With one argument these are functions: a diffusivity D(u), and the derivative df(u) of some f.
_SHORT_DERIVATIVES = frozenset({"D", "df", "DF"})
_INTEGRALS = frozenset({"Integral", "Integrate", "integrate", "integral", "int", "Int"})
# Mathematica and Maple name their own functions so: JacobiSN, UnitStep, OverDot.
_SYSTEM_NAME = re.compile(r"[A-Z][a-z]{2,}(?:[A-Z][A-Za-z0-9]*)|Hypergeometric\w+").fullmatch
_OPERATOR_NAME = re.compile(
    r"(?:.*_)?(?:grad(?:ient)?|div(?:ergence)?|lap(?:lace|lacian)?|curl|nabla|deriv(?:ative)?|partial|jacobian|hessian"
    r"|hilbert|i?fft|fourier|convolve|convolution|integ|antiderivative|mean|avg|ave|average|roll|delay|bracket"
    r"|commutator|transpose|cumsum|trapz|interp|lift|skew|d[0-9]?_d[a-z]+[0-9]?)(?:_.*|[0-9]d?|[xyzt]+)?|diff_?[xyzt]+"
).fullmatch


def applied(name: str, items: Sequence[Operand], position: int, *, square: bool) -> Node:
    if (operation := _operation(name, items, position)) is not None:
        return operation
    if FUNCTIONS.get(name) == "Abs" and len(items) == 1:
        return modulus(items[0])
    if FUNCTIONS.get(name) in ("Max", "Min", "minmod", "maxmod"):
        return _limiter(FUNCTIONS[name], _listed(items[0]) if len(items) == 1 else items, position)
    if name in REFUSED:
        raise UnsupportedError(f"{name} {REFUSED[name]}")
    arguments = [expression(item) for item in items]
    if name in FUNCTIONS and not (square and name == "gamma"):
        return _function(name, arguments, position)
    if (arithmetic := _arithmetic(name, arguments)) is not None:
        return arithmetic
    if name in REARRANGEMENTS or name in DERIVATIVES or name in ("Subs", "ReplaceAll", "RootSum", "Subscript"):
        raise Ambiguity(f"cannot read {name} with these arguments", position)
    if _SYSTEM_NAME(name) and (square or name.startswith(("Jacobi", "Elliptic", "Weierstrass", "Legendre"))):
        raise UnsupportedError(f"{name} is not among the known functions")
    if _OPERATOR_NAME(re.sub(r"(?<=[a-z])(?=[A-Z])", "_", name).lower()):
        raise UnsupportedError(f"{name} looks like an operator, and is not read; write it out, or rename a function")
    if (
        name == "O"
        and len(arguments) == 1
        and (isinstance(arguments[0], Pow) or getattr(arguments[0], "name", "") == "epsilon")
    ):
        raise UnsupportedError("O(...) stands for terms that are not given; leave it out")
    return Apply(name, arguments, (), position, maybe_product=not square and len(arguments) == 1)


def _operation(name: str, items: Sequence[Operand], position: int) -> Node | None:
    """Those that may take lists."""
    first, *rest = items
    if name in DERIVATIVES or (name in _SHORT_DERIVATIVES and rest and not _takes_values(name, items)):
        return Diff(expression(first), _steps(rest, position), position, of_slot=name == "Derivative")
    if name in ("Integral", "Integrate") and len(rest) > 1 and all(isinstance(item, Items) for item in rest):
        inner_first = rest if name == "Integral" else rest[::-1]
        return expression(reduce(lambda body, limits: _integral([body, limits], position), inner_first, first))
    if name == "Integrate" and len(rest) > 1:
        raise Ambiguity("each variable of a multiple integral needs its limits", position)
    if name in _INTEGRALS:
        return _integral(items, position)
    if name in GROUPINGS or (name in REARRANGEMENTS and not rest):
        return expression(first)
    match name, items:
        case "Subs", [body, old, new]:
            variables, values = _listed(old), _listed(new)
            if len(variables) != len(values):
                raise Ambiguity("Subs needs one value for each variable", position)
            return Subs(expression(body), [_name(v, position) for v in variables], [expression(v) for v in values])
        case "ReplaceAll", [body, Items([Name(variable), value], opener="->")]:
            return Subs(expression(body), [variable], [expression(value)])
        case "RootSum", _:
            return _root_sum(items)
        case "Laplacian", [body, axes]:
            return Add([Diff(expression(body), [(Name(_name(x, position)), 2)], position) for x in _listed(axes)])
        case "Div", [Items(vector), Items(axes)] if len(vector) == len(axes):
            pairs = zip(vector, axes, strict=True)
            return Add([Diff(expression(f), [(Name(_name(x, position)), 1)], position) for f, x in pairs])
    return None


def _takes_values(name: str, items: Sequence[Operand]) -> bool:
    """Whether this is rather a function, as in df(u, v)."""
    return name != "D" and any(isinstance(item, Name) and item.name[0] in "uvw" for item in items[1:])


def _listed(item: Operand) -> Sequence[Operand]:
    return item.items if isinstance(item, Items) else [item]


def _arithmetic(name: str, arguments: list[Node]) -> Node | None:
    match name, arguments:
        case _, [argument] if name in COMPLEX_PARTS:
            return Function(COMPLEX_PARTS[name], [argument])
        case "Eq" | "Equal" | "Subtract", [left, right]:
            return Add([left, negative(right)])
        case "Power" | "power" | "pow" | "Pow", [base, exponent]:
            return Pow(base, exponent)
        case "Rational" | "Divide", [top, bottom]:
            return Mul([top, Pow(bottom, -1)])
        case "Plus" | "Add", _:
            return Add(arguments)
        case "Times" | "Mul", _:
            return Mul(arguments)
        case "Minus", [argument]:
            return negative(argument)
        case "Integer" | "Rational", [int() as number]:
            return number
        case "factorial" | "Factorial", [argument]:
            return Function("gamma", [Add([argument, 1])])
        case "digamma", [argument]:
            return Function("polygamma", [0, argument])
        case "log1p", [argument]:
            return Function("log", [Add([argument, 1])])
        case "expm1", [argument]:
            return Add([Function("exp", [argument]), -1])
    return None


def _limiter(name: str, items: Sequence[Operand], position: int) -> Node:
    """minmod and maxmod give the least and the greatest modulus where all signs agree, and else 0."""
    if len(values := [expression(item) for item in items]) < 2:
        raise Ambiguity(f"{name.lower()} takes two or more arguments; one over all sites is not local", position)
    least, greatest = (reduce(lambda a, b: Function(kind, [a, b]), values) for kind in ("Min", "Max"))  # noqa: B023
    above, below = Function("Max", [least, 0]), Function("Min", [greatest, 0])
    if name == "maxmod":
        return Add([Mul([Function("sign", [above]), greatest]), Mul([-1, Function("sign", [below]), least])])
    return {"Min": least, "Max": greatest, "minmod": Add([above, below])}[name]


def _function(spelling: str, arguments: list[Node], position: int) -> Node:
    name = FUNCTIONS[spelling]
    if len(arguments) == 2 and spelling in ("ArcTan", "Log"):
        return Function("atan2" if spelling == "ArcTan" else "log", arguments[::-1])
    if len(arguments) == 2 and spelling == "arctan":
        return Function("atan2", arguments)
    if len(arguments) == 1 and spelling == "PolyGamma":
        return Function(name, [0, *arguments])
    if len(arguments) != ARITY[name] and (name, len(arguments)) != ("log", 2):
        raise Ambiguity(f"{spelling} takes {ARITY[name]} argument(s), not {len(arguments)}", position)
    return Function(name, arguments)


def _name(item: Operand, position: int) -> str:
    if not isinstance(item, Name):
        raise Ambiguity("expected the name of a variable", position)
    return item.name


def _steps(items: Sequence[Operand], position: int) -> list[tuple[Node | str | None, int]]:
    """From x, x or x, 2 or (x, 2) or [x, x]. Without a variable, the derivative is a prime."""
    if len(items) == 1 and isinstance(items[0], Items) and items[0].opener == "[":
        items = items[0].items
    steps: list[tuple[Node | str | None, int]] = []
    counted = False
    for item in items:
        match item:
            case int(count) if count >= 0 and not counted and (steps or len(items) == 1):
                steps[-1:] = [(steps[-1][0] if steps else None, count)]
            case Items([Name() | Apply() | Diff() as variable, int(count)]) if count >= 0:
                steps.append((variable, count))
            case Name() | Apply() | Diff():
                steps.append((item, 1))
            case _:
                raise Ambiguity("a derivative needs variables, each with a whole number as its order", position)
        counted = isinstance(item, int | Items)
    return steps or [(None, 1)]


def _integral(items: Sequence[Operand], position: int) -> Node:
    limits = items[1].items if len(items) == 2 and isinstance(items[1], Items) else items[1:]
    if not 1 <= len(limits) <= 3 or len(items) == 3:
        raise Ambiguity("write an integral as Integral(f, (s, lower, upper))", position)
    lower = expression(limits[1]) if len(limits) == 3 else None
    return Integral(expression(items[0]), _name(limits[0], position), lower, expression(limits[-1]))


def _root_sum(items: Sequence[Operand]) -> Node | None:
    """A Lambda or a Function arrives as the list of its variable and its body."""
    match items:
        case [Items([Name(first), p], opener="->"), Items([Name(second), summand], opener="->")]:
            return RootSum(expression(p), expression(summand), (first, second))
        case [p, Items([Name(second), summand], opener="->"), Name(first)]:
            return RootSum(expression(p), expression(summand), (first, second))
        case [p, Items([Name(root), summand], opener="->")]:
            names = names_in(expression(p))
            first = root if root in names or len(names) != 1 else min(names)
            return RootSum(expression(p), expression(summand), (first, root))
        case [p, Name(root), summand]:
            return RootSum(expression(p), expression(summand), (root, root))
    return None
