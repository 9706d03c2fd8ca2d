"""The commands `reduce`, `balance`, `variation` and `weak`."""

from argparse import Namespace
from collections.abc import Sequence
from typing import Any

from ..api.balance import balance_law, on_solutions
from ..api.packed import Packed
from ..api.problem import Problem
from ..api.system import System
from ..api.weak_forms import first_variation, weak_form
from ..errors import InputError
from ..io.read import Several, variable_list
from ..io.text.roles import as_integrand
from .command import INPUT, TIME, Command, Flag, equation_flags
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


def _tested(options: Namespace, items: Sequence[Any], *more: str) -> tuple[tuple[Packed, ...], dict[str, Any]]:
    """The expressions, and the keys that JSON starts with."""
    test = variable_list(" ".join([*more, options.test or ""]))
    if not test:
        raise InputError("name the test functions, as in --test v")
    problem = Problem(items, options.independent, options.dependent, options.complex, options.discrete)
    problem.packed = True
    note_variables(problem.space)
    return problem.answers(problem.polys), {**variable_fields(problem.space), "test": test}


def run_variation(options: Namespace) -> str:
    (L,), header = _tested(options, [as_integrand(load(options.input))], *options.names)
    equations, boundary = first_variation(L, header["test"], dependent=options.dependent)
    if options.format == "json":
        return as_json({**header, "equations": equations, "boundary": boundary})
    note(f"the equation{'s' * (len(equations) > 1)}, then the boundary term along {', '.join(L.independent)}")
    return listed([*equations, *boundary], options.format)


def run_weak(options: Namespace) -> str:
    equations, header = _tested(options, _equations(options.inputs + options.equations))
    interior, boundary = weak_form(equations, header["test"])
    if options.format == "json":
        return as_json({**header, "equations": equations, "interior": interior, "boundary": boundary})
    note(f"the interior term, then the boundary term along {', '.join(equations[0].independent)}")
    return listed([interior, *boundary], options.format)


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
