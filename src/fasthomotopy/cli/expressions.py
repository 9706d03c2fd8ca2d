"""The commands that take one expression."""

from argparse import Namespace
from typing import Any

from ..api import inversion, operators
from ..api.packed import Packed, unwrapped
from ..errors import InputError
from ..io.text.roles import as_integrand
from .command import INPUT, Command, Flag, declared_names
from .given import Given
from .inputs import load
from .output import as_json, listed, note, note_variables, variable_fields


def run_expression_command(options: Namespace) -> str:
    variable = getattr(options, "variable", None)
    text = load(options.input)
    text = as_integrand(text) if options.command == "euler" else text
    independent = variable or options.independent
    if options.command == "parts":
        return _by_parts(operators.pack(text, independent, **declared_names(options)), options.format)
    given = Given([text], options, independent, differentiated=options.command in ("integrate", "invert"))
    (f,), axes = given.expressions, given.space.signature.independent
    result: tuple[Any, ...]
    match options.command:
        case "integrate":
            result = (inversion.integrate(f, axes[0] if given.names and len(axes) == 1 else None, **given.names),)
        case "invert":
            result = inversion.invert_divergence(f, given.independent, **given.names)
        case "euler":
            result = operators.euler_operator(f, given.independent, **given.names)
        case _:
            if len(axes) > 1:
                raise InputError(f"name the variable to differentiate by: one of {', '.join(axes)}")
            result = (operators.total_derivative(f, axes[0], options.n, **given.names),)
    if options.format == "json":
        return as_json({**variable_fields(given.space), "result": given.shown(result)})
    return listed(given.shown(result), options.format)


def _by_parts(f: Packed, style: str) -> str:
    note_variables(unwrapped(f).poly.space)
    flux, remainder = inversion.integrate_by_parts(f)
    note(f"F along {', '.join(f.independent)}, then the remainder")
    if style == "json":
        return as_json({**variable_fields(unwrapped(f).poly.space), "result": flux, "remainder": remainder})
    return listed([*flux, remainder], style)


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
