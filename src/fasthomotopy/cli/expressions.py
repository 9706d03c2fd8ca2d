"""The commands that take one expression."""

from argparse import Namespace

from ..api import inversion, operators
from ..api.packed import Packed, unwrapped
from ..errors import InputError
from ..io.text.roles import as_integrand
from .command import INPUT, Command, Flag, declared_names
from .inputs import load
from .output import as_json, listed, note, note_variables, variable_fields


def run_expression_command(options: Namespace) -> str:
    variable = getattr(options, "variable", None)
    text = load(options.input)
    text = as_integrand(text) if options.command == "euler" else text
    f = operators.pack(text, variable or options.independent, **declared_names(options))
    note_variables(unwrapped(f).poly.space)
    result: tuple[Packed, ...]
    extra: dict[str, Packed] = {}
    match options.command:
        case "integrate":
            result = (inversion.integrate(f),)
        case "invert":
            result = inversion.invert_divergence(f)
        case "euler":
            result = operators.euler_operator(f)
        case "parts":
            result, extra["remainder"] = inversion.integrate_by_parts(f)
            note(f"F along {', '.join(f.independent)}, then the remainder")
        case _:
            if len(f.independent) > 1:
                raise InputError(f"name the variable to differentiate by: one of {', '.join(f.independent)}")
            result = (operators.total_derivative(f, f.independent[0], options.n),)
    if options.format == "json":
        return as_json({**variable_fields(unwrapped(f).poly.space), "result": result, **extra})
    return listed([*result, *extra.values()], options.format)


_ALONG_ONE = (
    INPUT,
    Flag("variable", nargs="?", help="the variable (default: the only one)"),
    Flag("-x", "--x", dest="independent", action="append", metavar="NAME", help="the same"),
)
_TIMES = Flag("-n", "--n", type=int, default=1, help="how many times (default: 1)")
COMMANDS = (
    Command("integrate", "F with D_x F = f", run_expression_command, _ALONG_ONE),
    Command("invert", "a short F with Div F = f", run_expression_command, [INPUT]),
    Command("parts", "F and a remainder with f = Div F + remainder", run_expression_command, [INPUT]),
    Command("euler", "the Euler operator of f", run_expression_command, [INPUT]),
    Command("diff", "a total derivative of f", run_expression_command, [*_ALONG_ONE, _TIMES]),
)
