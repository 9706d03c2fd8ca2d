"""The commands `symmetries` and `commutator`."""

from argparse import Namespace
from dataclasses import asdict
from typing import Any

from ..api.data_file import is_data_file, parse_data_file
from ..api.packed import Packed
from ..api.symmetries import commutator, find_symmetries, is_symmetry
from ..api.symmetry import Given, Symmetry, written_symmetries
from ..api.system import System
from ..errors import InputError, NotExactError
from ..io.read import Several
from .command import ANYTHING, TIME, Command, Flag, equation_flags
from .inputs import load, load_symmetry
from .output import as_json, note, note_variables, variable_fields
from .progress import showing_progress

_VARIABLES = "independent", "dependent", "complex", "discrete"


def _system(options: Namespace) -> System:
    """Of a data file, only the equations and their variables count."""
    texts = list(map(load, options.inputs + options.equations))
    if not texts:
        raise InputError("no equations were given")
    settings: dict[str, Any] = {"equations": list(map(Several, texts))}
    if any(map(is_data_file, texts)):
        if len(texts) > 1:
            raise InputError("a data file holds a whole system, so it must be the only input")
        settings = parse_data_file(texts[0], packed=True).arguments()
    independent, dependent, complex, discrete = (getattr(options, name) or settings.get(name) for name in _VARIABLES)
    system = System(settings["equations"], independent, dependent, options.time, (), complex, discrete)
    system.packed = True
    return system


def _fields(symmetry: Symmetry[Packed]) -> dict[str, Any]:
    keys = "characteristic", "infinitesimals", "conditions", "functions", "constraints"
    return {key: getattr(symmetry, key) for key in keys}


def run_symmetries(options: Namespace) -> str:
    system = _system(options)
    note_variables(system.space, timed=True)
    equations = system.answers(system.given)
    header = {**variable_fields(system.space, timed=True), "equations": system.answers(system.equations)}
    if options.check:
        if not is_symmetry(load_symmetry(options.check), equations, time=options.time):
            raise NotExactError("it is no symmetry: the linearised equations do not vanish on solutions")
        verdicts = {"json": as_json({**header, "result": True}), "mathematica": "True", "latex": r"\text{true}"}
        return verdicts.get(options.format, "true")
    with showing_progress():
        found = find_symmetries(
            equations, time=options.time, order=options.order, branches=options.branches, effort=options.effort
        )
    count = f"{len(found) or 'no'} symmetr{'y' if len(found) == 1 else 'ies'}"
    classes = found.searched.partition(" (read as")[0].replace("; ", ";\n  ")
    note(f"searched {classes}: {count}{', and there are no others of this kind' * (found.complete and bool(found))}")
    table = found.table() if options.table else None
    if options.format == "json":
        account = {"searched": found.searched, "stages": list(map(asdict, found.stages)), "complete": found.complete}
        grid = {} if table is None else {"table": {"positions": table.positions, "constants": table.constants}}
        return as_json({**header, **account, "symmetries": list(map(_fields, found)), **grid})
    listed = found.to_text(options.format)
    if not table:
        return listed
    both = {"text": "{}\n\n{}", "latex": "{}\n\\[\n{}\n\\]", "mathematica": "{{{},\n {}}}"}
    return both[options.format].format(listed, table.to_text(options.format))


def run_commutator(options: Namespace) -> str:
    first, second = (load_symmetry([text]) for text in (options.first, options.second))
    names = {name: getattr(options, name) for name in _VARIABLES}
    bracket = commutator(first, second, time=options.time, **names)
    given = Given(bracket)
    problem = bracket._problem(given.items)
    problem.packed = True
    note_variables(problem.space, timed=True)
    if options.format != "json":
        return bracket.to_text(options.format)
    (packed,) = written_symmetries(problem, [given.generator(problem, problem.groups)], ())
    return as_json({**variable_fields(problem.space, timed=True), "symmetries": [_fields(packed)]})


_SYMMETRY = "a characteristic, or infinitesimals such as x=t,u=1"
_SEARCH = (
    Flag("--order", type=int, default=0, metavar="N", help="generalised symmetries up to this order (default: point)"),
    Flag("--branches", action="store_true", help="also the symmetries at special values of the parameters"),
    Flag("--effort", type=float, default=1, metavar="N", help="multiplies every budget (default: 1)"),
    Flag("--table", action="store_true", help="also the table of commutators"),
    Flag("--check", words=ANYTHING, default=[], metavar="SYMMETRY", help=f"tests one instead: {_SYMMETRY}"),
)
COMMANDS = (
    Command(
        "symmetries",
        "point or generalised symmetries of ODEs, PDEs or lattices",
        run_symmetries,
        [*equation_flags(data_files=True), TIME, *_SEARCH],
    ),
    Command(
        "commutator",
        "the commutator of two symmetries",
        run_commutator,
        [Flag("first", metavar="FIRST", help=_SYMMETRY), Flag("second", metavar="SECOND", help="the same"), TIME],
    ),
)
