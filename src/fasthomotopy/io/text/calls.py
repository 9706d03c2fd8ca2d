"""What name(arguments) means: a known function, a derivative, an integral or an unknown function."""

from dataclasses import dataclass

from ...errors import UnsupportedError
from ...jet.functions import ARITY
from ..tree import Add, Ambiguity, Apply, Diff, Function, Integral, Mul, Name, Node, Pow, Subs, negative
from ..vocabulary import COMPLEX_PARTS, FUNCTIONS, REFUSED


@dataclass(slots=True)
class Items:
    """A bracketed list, such as {x, 2}."""

    items: list["Node | Items"]
    position: int


def expression(item: Node | Items) -> Node:
    if isinstance(item, Items):
        raise Ambiguity("a list cannot stand in an expression", item.position)
    return item


def applied(name: str, items: list[Node | Items], position: int, *, square: bool) -> Node:
    if name in ("D", "diff", "Diff", "Derivative") and len(items) > 1:
        return Diff(expression(items[0]), _steps(items[1:], position), position, of_slot=name == "Derivative")
    if name in ("Integral", "Integrate", "integrate"):
        return _integral(items, position)
    if name == "Subs" and len(items) == 3:
        variables, values = (item.items if isinstance(item, Items) else [item] for item in items[1:])
        if len(variables) != len(values):
            raise Ambiguity("Subs needs one value for each variable", position)
        return Subs(expression(items[0]), [_name(v, position) for v in variables], list(map(expression, values)))
    arguments = list(map(expression, items))
    if name in REFUSED:
        raise UnsupportedError(f"{name}(...) is not a smooth function of real variables")
    if name in FUNCTIONS and not (square and name == "gamma"):
        return _function(name, arguments, position)
    match name, arguments:
        case _, [argument] if name in COMPLEX_PARTS:
            return Function(COMPLEX_PARTS[name], [argument])
        case "Eq" | "Equal", [left, right]:
            return Add([left, negative(right)])
        case "Power" | "pow" | "Pow", [base, exponent]:
            return Pow(base, exponent)
        case "Rational", [top, bottom]:
            return Mul([top, Pow(bottom, -1)])
        case "Subscript", [Name(base), Name(index) | int(index)]:
            return Name(f"{base}_{index}", position)
        case "Subscript", [Name(base), *indices] if indices:
            return Apply(base, indices, (), position, indices=len(indices))
        case "Derivative" | "diff" | "Diff", [body]:
            return Diff(body, [(None, 1)], position)
    return Apply(name, arguments, (), position, maybe_product=not square and len(arguments) == 1)


def _function(spelling: str, arguments: list[Node], position: int) -> Node:
    name = FUNCTIONS[spelling]
    if len(arguments) == 2 and spelling in ("ArcTan", "Log"):
        return Function("atan2" if spelling == "ArcTan" else "log", arguments[::-1])
    if len(arguments) != ARITY[name] and (name, len(arguments)) != ("log", 2):
        raise Ambiguity(f"{spelling} takes {ARITY[name]} argument(s), not {len(arguments)}", position)
    if spelling == "gamma" and isinstance(arguments[0], Add):
        raise Ambiguity("gamma(...) may be a product or the gamma function; write gamma*(...) or Gamma[...]", position)
    return Function(name, arguments)


def _name(item: Node | Items, position: int) -> str:
    if not isinstance(item, Name):
        raise Ambiguity("expected the name of a variable", position)
    return item.name


def _steps(items: list[Node | Items], position: int) -> list[tuple[Node | str | None, int]]:
    """From x, x or x, 2 or (x, 2)."""
    steps: list[tuple[Node | str | None, int]] = []
    for item in items:
        match item:
            case int(count) if steps and count >= 0:
                steps[-1] = steps[-1][0], count
            case Items([Name() | Apply() | Diff() as variable, int(count)]) if count >= 0:
                steps.append((variable, count))
            case Name() | Apply() | Diff():
                steps.append((item, 1))
            case _:
                raise Ambiguity("a derivative needs variables, each with a whole number as its order", position)
    return steps


def _integral(items: list[Node | Items], position: int) -> Node:
    limits = items[1].items if len(items) == 2 and isinstance(items[1], Items) else items[1:]
    if not 1 <= len(limits) <= 3:
        raise Ambiguity("write an integral as Integral(f, (s, lower, upper))", position)
    lower = expression(limits[1]) if len(limits) == 3 else None
    return Integral(expression(items[0]), _name(limits[0], position), lower, expression(limits[-1]))
