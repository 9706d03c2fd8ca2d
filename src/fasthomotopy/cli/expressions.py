"""The commands that take one expression."""

from argparse import Namespace

from ..api import operators
from ..api.packed import Packed, unwrapped
from ..errors import InputError
from .inputs import load
from .output import as_json, listed, note, note_variables


def run_expression_command(options: Namespace) -> str:
    variable = getattr(options, "variable", None)
    f = operators.pack(load(options.input), variable or options.independent, dependent=options.dependent)
    note_variables(unwrapped(f).poly.space)
    extra: dict[str, Packed] = {}
    match options.command:
        case "integrate":
            result = (operators.integrate(f),)
        case "invert":
            result = operators.invert_divergence(f)
        case "euler":
            result = operators.euler_operator(f)
        case "parts":
            result, extra["remainder"] = operators.integrate_by_parts(f)
            note(f"F along {', '.join(f.independent)}, then the remainder")
        case _:
            if len(f.independent) > 1:
                raise InputError(f"name the variable to differentiate by: one of {', '.join(f.independent)}")
            result = (operators.total_derivative(f, f.independent[0], options.n),)
    if options.format == "json":
        return as_json({"independent": f.independent, "dependent": f.dependent, "result": result, **extra})
    return listed([*result, *extra.values()], options.format)
