"""The commands `recursion`, `hamiltonian` and `operator`."""

from argparse import Namespace
from dataclasses import asdict
from typing import Any

from ..api.operator_calls import is_hamiltonian, operator
from ..api.operator_class import Operator
from ..api.packed import Packed
from ..api.structures import hamiltonian_structures, recursion_operator
from ..api.system import System
from ..errors import InputError
from ..io.read import Several
from .command import ANYTHING, INPUT, TIME, Command, Flag, declared_names, equation_flags
from .inputs import load
from .output import as_json, listed, note, note_variables, variable_fields
from .progress import showing_progress


def _equations(options: Namespace) -> tuple[tuple[Packed, ...], dict[str, Any]]:
    """And the fields that JSON starts with."""
    texts = [Several(load(text)) for text in options.inputs + options.equations]
    if not texts:
        raise InputError("no equations were given")
    system = System(texts, options.independent, options.dependent, options.time, (), options.complex, options.discrete)
    system.packed = True
    note_variables(system.space, timed=True)
    header = {**variable_fields(system.space, timed=True), "equations": system.answers(system.equations)}
    return system.answers(system.given), header


def _images(given: Operator[Any], options: Namespace) -> list[tuple[Packed, ...]]:
    """Of the vector in --apply, under the first powers of the operator."""
    if options.times < 1 or (options.times > 1 and not options.apply):
        raise InputError("--times takes a positive number, and goes with --apply")
    packed = given._with_packed_answers()
    images = [packed(", ".join(map(load, options.apply)))] if options.apply else []
    while 0 < len(images) < options.times:
        images.append(packed(images[-1]))
    return images


def _printed(given: Operator[Any], header: dict[str, Any], options: Namespace) -> str:
    images = _images(given, options)
    if options.format == "json":
        return as_json({**header, "operator": given._json_fields(), **({"result": images} if images else {})})
    return "\n".join(listed(image, options.format) for image in images) or given.to_text(options.format)


def run_recursion(options: Namespace) -> str:
    equations, header = _equations(options)
    with showing_progress():
        found = recursion_operator(equations, time=options.time, effort=options.effort)
    return _printed(found, header, options)


def run_hamiltonian(options: Namespace) -> str:
    equations, header = _equations(options)
    with showing_progress():
        found = hamiltonian_structures(equations, time=options.time, effort=options.effort)
    note(f"searched {found.searched}: {len(found) or 'no'} Hamiltonian structure{'s' * (len(found) != 1)}")
    if options.format != "json":
        return found.to_text(options.format)
    structures = [{"operator": own.operator._json_fields(), "hamiltonian": own.hamiltonian} for own in found]
    account = {"searched": found.searched, "stages": list(map(asdict, found.stages))}
    return as_json({**header, **account, "structures": structures})


def run_operator(options: Namespace) -> str:
    given = operator(load(options.input), options.independent, **declared_names(options))
    note_variables(given._matrix.space)
    header = variable_fields(given._matrix.space)
    given = given.adjoint() if options.adjoint else given
    if not options.is_hamiltonian:
        return _printed(given, header, options)
    verdict = is_hamiltonian(given)
    if options.format == "json":
        return as_json({**header, "operator": given._json_fields(), "result": verdict})
    return rf"\text{{{verdict}}}" if options.format == "latex" else str(verdict)


_EFFORT = Flag("--effort", type=float, default=1, metavar="N", help="multiplies every budget (default: 1)")
_APPLY = (
    Flag("--apply", words=ANYTHING, default=[], metavar="VECTOR", help="print the operator's image of this instead"),
    Flag("--times", type=int, default=1, metavar="N", help="and the image of that, N images in all"),
)
_TESTS = (
    Flag("--adjoint", action="store_true", help="take the adjoint first"),
    Flag("--is-hamiltonian", action="store_true", help="print whether it is skew and meets the Jacobi identity"),
)
_SEARCH = (*equation_flags(), TIME, _EFFORT)
COMMANDS = (
    Command("recursion", "a recursion operator of evolution equations", run_recursion, [*_SEARCH, *_APPLY]),
    Command(
        "hamiltonian", "Hamiltonian operators of evolution equations, with their densities", run_hamiltonian, _SEARCH
    ),
    Command(
        "operator",
        "a differential operator: multiplied out, applied or tested",
        run_operator,
        [INPUT, *_APPLY, *_TESTS],
    ),
)
