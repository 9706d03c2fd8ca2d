"""The commands `lagrangian` and `noether`."""

import re
from argparse import Namespace

from ..api.problem import Problem
from ..api.variational import lagrangian, noether_law
from ..errors import InputError
from ..io.read import Several
from .command import ANYTHING, INPUT, TIME, Command, Flag, equation_flags
from .inputs import load
from .law_output import law_fields, laws_as_text
from .output import as_json, listed, note_variables, variable_fields

# The start of an infinitesimal: x=..., x: ... or x -> ...
_MOVED = re.compile(r"(?:^|[,;\n])\s*(\\?\w+)\s*(?:=|:|->)")


def run_lagrangian(options: Namespace) -> str:
    texts = [Several(load(text)) for text in options.inputs + options.equations]
    if not texts:
        raise InputError("no equations were given")
    problem = Problem(texts, options.independent, options.dependent, options.complex, options.discrete)
    problem.packed = True
    note_variables(problem.space)
    equations = problem.answers(problem.polys)
    L = lagrangian(equations, dependent=options.dependent)
    if options.format == "json":
        return as_json({**variable_fields(problem.space), "equations": equations, "result": [L]})
    return listed([L], options.format)


def _symmetry(words: list[str]) -> str | dict[str, str]:
    text = ",".join(load(word).strip() for word in words)
    if not text:
        raise InputError("no symmetry was given: name its characteristic, or infinitesimals such as x=t t=x")
    first, *pairs = _MOVED.split(text)
    if not pairs:
        return text
    infinitesimals = dict(zip(pairs[::2], pairs[1::2], strict=True))
    if first.strip() or 2 * len(infinitesimals) < len(pairs):
        raise InputError("a symmetry is either a characteristic, or one infinitesimal NAME=VALUE for each variable")
    return infinitesimals


def run_noether(options: Namespace) -> str:
    problem = Problem(
        [load(options.input)],
        options.independent,
        options.dependent,
        options.complex,
        options.discrete,
        time=options.time,
    )
    problem.packed = True
    note_variables(problem.space, timed=True)
    (L,) = problem.answers(problem.polys)
    law = noether_law(L, _symmetry(options.entries + options.symmetry), time=options.time)
    if options.format == "json":
        return as_json(
            {**variable_fields(problem.space, timed=True), "equations": law.equations, "laws": [law_fields(law)]}
        )
    return laws_as_text([law], options.format)


_SYMMETRY = (
    Flag("entries", nargs="*", metavar="SYMMETRY", help="the characteristic, or infinitesimals such as x=t t=x"),
    Flag("--symmetry", words=ANYTHING, default=[], metavar="SYMMETRY", help="the same"),
)
COMMANDS = (
    Command("lagrangian", "a Lagrangian whose Euler operator is the equations", run_lagrangian, equation_flags()),
    Command("noether", "the conservation law of a symmetry of a Lagrangian", run_noether, [INPUT, *_SYMMETRY, TIME]),
)
