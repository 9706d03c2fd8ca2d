"""The commands `lagrangian` and `noether`."""

from argparse import Namespace

from ..api.problem import Problem
from ..api.variational import lagrangian, noether_law
from ..errors import InputError
from ..io.read import Several
from ..io.text.roles import as_integrand
from .command import ANYTHING, INPUT, TIME, Command, Flag, equation_flags
from .given import Given
from .inputs import load, load_symmetry
from .law_output import law_fields, laws_as_text
from .output import as_json, listed, note_variables, variable_fields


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


def run_noether(options: Namespace) -> str:
    given = Given([as_integrand(load(options.input))], options, options.independent, time=options.time)
    symmetry = load_symmetry(options.entries + options.symmetry)
    law = noether_law(given.expressions[0], symmetry, given.independent, time=options.time, **given.names)
    if options.format != "json":
        return law.to_text(options.format) if law._is_nested else laws_as_text([law], options.format)
    fields = law_fields(law)
    fields |= {key: given.shown(fields[key]) for key in ("flux", "multipliers", "functions") if fields.get(key)}
    (fields["density"],) = given.shown([law.density])
    header = variable_fields(given.space, timed=True)
    return as_json({**header, "equations": given.shown(law.equations), "laws": [fields]})


_SYMMETRY = (
    Flag("entries", nargs="*", metavar="SYMMETRY", help="the characteristic, or infinitesimals such as x=t t=x"),
    Flag("--symmetry", words=ANYTHING, default=[], metavar="SYMMETRY", help="the same"),
)
COMMANDS = (
    Command("lagrangian", "a Lagrangian whose Euler operator is the equations", run_lagrangian, equation_flags()),
    Command("noether", "the conservation law of a symmetry of a Lagrangian", run_noether, [INPUT, *_SYMMETRY, TIME]),
)
