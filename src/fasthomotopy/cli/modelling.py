"""The commands `reduce`, `balance`, `variation` and `weak`."""

from argparse import Namespace
from collections.abc import Sequence
from typing import Any

from ..api.balance import balance_law, on_solutions
from ..api.packed import Packed
from ..api.system import System
from ..api.weak_forms import first_variation, weak_form
from ..errors import InputError
from ..io.read import Several, variable_list
from ..io.text.roles import as_integrand
from .command import INPUT, TIME, Command, Flag, equation_flags
from .given import Given
from .inputs import load
from .output import as_json, listed, note, note_variables, variable_fields


def _equations(words: Sequence[str]) -> list[Several]:
    if not words:
        raise InputError("no equations were given")
    return [Several(load(word)) for word in words]


def _system(options: Namespace) -> tuple[Packed, tuple[Packed, ...], dict[str, Any]]:
    """The first input, the equations, and the keys that JSON starts with."""
    first = [options.density] if getattr(options, "density", None) else []
    words = first + options.inputs + options.equations
    equations = _equations(words[1:])
    names = options.independent, options.dependent, options.time
    system = System(equations, *names, [load(words[0])], options.complex, options.discrete)
    system.packed = True
    note_variables(system.space, timed=True)
    header = {**variable_fields(system.space, timed=True), "equations": system.answers(system.equations)}
    return system.answers(system.others)[0], system.answers(system.given), header


def run_reduce(options: Namespace) -> str:
    f, equations, header = _system(options)
    result = [on_solutions(f, equations, time=options.time)]
    return as_json({**header, "result": result}) if options.format == "json" else listed(result, options.format)


def run_balance(options: Namespace) -> str:
    density, equations, header = _system(options)
    law = balance_law(density, equations, time=options.time)
    if options.format == "json":
        return as_json({**header, "density": law.density, "flux": law.flux, "source": law.source})
    return law.to_text(options.format)


def _tested(options: Namespace, items: Sequence[Any], *more: str) -> tuple[Given, dict[str, Any]]:
    """The expressions, and the keys that JSON starts with."""
    test = variable_list(" ".join([*more, options.test or ""]))
    if not test:
        raise InputError("name the test functions, as in --test v")
    given = Given(items, options, options.independent)
    return given, {**variable_fields(given.space), "test": test}


def run_variation(options: Namespace) -> str:
    given, header = _tested(options, [as_integrand(load(options.input))], *options.names)
    names = {"dependent": options.dependent} | given.names
    found, boundary = first_variation(given.expressions[0], header["test"], given.independent, **names)
    shown, count = given.shown([*found, *boundary], header["test"]), len(found)
    if options.format == "json":
        return as_json({**header, "equations": shown[:count], "boundary": shown[count:]})
    note(f"the equation{'s' * (count > 1)}, then the boundary term along {', '.join(header['independent'])}")
    return listed(shown, options.format)


def run_weak(options: Namespace) -> str:
    given, header = _tested(options, _equations(options.inputs + options.equations))
    interior, boundary = weak_form(given.expressions, header["test"], given.independent, **given.names)
    shown = given.shown([interior, *boundary], header["test"])
    if options.format == "json":
        equations = given.expressions
        return as_json({**header, "equations": equations, "interior": shown[0], "boundary": shown[1:]})
    note(f"the interior term, then the boundary term along {', '.join(header['independent'])}")
    return listed(shown, options.format)


_TEST = Flag("--test", words=r"[^\W\d]\w*(?:[\s,]+[^\W\d]\w*)*", metavar="NAMES", help="the test functions")
COMMANDS = (
    Command("reduce", "an expression on solutions", run_reduce, [*equation_flags("the expression"), TIME]),
    Command(
        "balance",
        "the flux and the source of any density",
        run_balance,
        [*equation_flags("the density"), TIME, Flag("--density", metavar="INPUT", help="the same as naming it first")],
    ),
    Command(
        "variation",
        "the equations of a Lagrangian, and its boundary term",
        run_variation,
        [INPUT, Flag("names", nargs="*", metavar="TEST", help="the same as --test"), _TEST],
    ),
    Command("weak", "the weak form of equations", run_weak, [*equation_flags(), _TEST]),
)
