"""The commands that take equations."""

import re
from argparse import BooleanOptionalAction, Namespace
from collections.abc import Sequence
from contextlib import suppress
from dataclasses import asdict
from fractions import Fraction
from typing import Any

from .._limits import check
from ..api import fluxes
from ..api import laws as searches
from ..api.arguments import effort_of, fraction
from ..api.data_file import is_data_file, parse_data_file
from ..api.law import Laws
from ..api.packed import Packed
from ..api.system import System
from ..errors import InputError, UnsuitableError
from ..io.read import Several, variable_list
from ..systems.scaling import Weights
from ..work import with_effort
from .command import ANYTHING, TIME, Command, Flag, equation_flags
from .inputs import load
from .law_output import law_fields, laws_as_text, weights_as_text
from .output import as_json, listed, note, note_variables, variable_fields
from .progress import showing_progress


def _ranks(text: str) -> list[Fraction]:
    ranks: list[Fraction] = []
    for word in variable_list(text):
        if span := re.fullmatch(r"(-?\d{1,20})(?:\.\.|-|:)(\d{1,20})", word):
            check("candidates", int(span[2]) - int(span[1]))
            ranks += map(Fraction, range(int(span[1]), int(span[2]) + 1))
        else:
            ranks.append(fraction(word, "a rank"))
    return ranks


def _weights(text: str) -> dict[str, str]:
    pairs = [word.partition("=") for word in variable_list(re.sub(r"\s*=\s*", "=", text))]
    if not all(name and value for name, _, value in pairs):
        raise InputError(f"--weights takes NAME=WEIGHT, such as u=1,y=1/2; got {text!r}")
    return {name: value for name, _, value in pairs}


def _settings(options: Namespace, texts: list[str]) -> dict[str, Any]:
    """A data file's settings, with the flags laid over them."""
    if not texts:
        raise InputError("no equations were given")
    settings: dict[str, Any] = {"equations": list(map(Several, texts))}
    if any(map(is_data_file, texts)):
        if len(texts) > 1:
            raise InputError("a data file holds a whole system, so it must be the only input")
        data = parse_data_file(texts[0], packed=True)
        note(data.name or "a data file")
        settings = data.arguments()
    names = "independent", "dependent", "complex", "discrete", "weighted", "explicit", "span"
    flags = {name: getattr(options, name, None) for name in names}
    weights, rank = getattr(options, "weights", None), getattr(options, "rank", None)
    flags["weights"] = weights and settings.get("weights", {}) | _weights(weights)
    if rank and getattr(options, "ansatz", None):
        raise InputError("--ansatz takes the place of --rank; pass one of them")
    if rank:
        settings |= {"rank": _ranks(rank), "ansatz": None}
    if getattr(options, "ansatz", None):
        settings["ansatz"] = [Several(load(text)) for text in options.ansatz]
    return settings | {name: value for name, value in flags.items() if value is not None}


def run_equation_command(options: Namespace) -> str:
    texts = list(map(load, options.inputs + options.equations))
    density = []
    if options.command == "flux":
        density = [load(options.density)] if options.density else [texts.pop(0)] if texts else []
    settings = _settings(options, texts)
    independent, dependent, complex, discrete = (
        settings.pop(name, None) for name in ("independent", "dependent", "complex", "discrete")
    )
    terms = density or settings.pop("ansatz", None) or ()
    steady = any(getattr(options, name, None) is not None for name in ("order", "degree", "depends_on", "multipliers"))
    given = settings.pop("equations"), independent, dependent, options.time, terms, complex, discrete
    system = System(*given, steady=steady)
    system.packed, options.time = True, system.space.signature.independent[-1]
    note_variables(system.space, timed=True)
    equations, others = system.answers(system.given), system.answers(system.others)
    header = {**variable_fields(system.space, timed=True), "equations": system.answers(system.equations)}
    if options.command == "flux":
        flux = fluxes.flux(others[0], equations, time=options.time)
        fields = {**header, "density": others[0], "flux": flux, "result": flux}
        return as_json(fields) if options.format == "json" else listed(flux, options.format)
    if options.command == "weights":
        weights = _scaling(equations, settings, options)
        _note_free(weights)
        fields = {**header, "weights": {name: str(weight) for name, weight in weights.items()}, "free": weights.free}
        return as_json(fields) if options.format == "json" else weights_as_text(weights, system.space, options.format)
    with showing_progress(), with_effort(effort_of(options.effort)):
        laws = _search(equations, settings | ({"ansatz": others} if others else {}), options)
    count = f"{len(laws) or 'no'} conservation law{'s' * (len(laws) != 1)}"
    classes = laws.searched.partition(" (read as")[0].replace("; ", ";\n  ")
    note(f"searched {classes}: {count}{', and there are no others of this kind' * (laws.complete and bool(laws))}")
    if options.page:
        return laws.to_text("latex")
    if options.format != "json":
        return laws_as_text(laws, options.format)
    account = {"searched": laws.searched, "stages": list(map(asdict, laws.stages)), "complete": laws.complete}
    return as_json({**header, **account, "laws": list(map(law_fields, laws))})


def _scaling(equations: Sequence[Packed], settings: dict[str, Any], options: Namespace) -> Weights:
    given = {name: settings[name] for name in ("weighted", "weights") if name in settings}
    return searches.scaling_weights(equations, time=options.time, **given)


def _note_free(weights: Weights) -> None:
    if weights.free:
        note(f"chosen freely: {', '.join(f'{name} = {weights[name]}' for name in weights.free)}; --weights sets others")


def _search(equations: Sequence[Packed], settings: dict[str, Any], options: Namespace) -> Laws[Packed]:
    """Each flag, or setting of a data file, belongs to one of the three public searches."""
    flags = {name: getattr(options, name) for name in ("order", "degree", "depends_on")}
    flags["ansatz"] = options.multipliers and list(map(load, options.multipliers))
    if flags := {name: value for name, value in flags.items() if value is not None}:
        if options.rank or options.ansatz:
            raise InputError(
                "the flags that search for multipliers, such as --order, do not go with --rank or --ansatz"
            )
        return searches.multiplier_laws(
            equations, time=options.time, explicit=settings.get("explicit", 0), branches=bool(options.branches), **flags
        )
    if settings:
        try:
            return _by_densities(equations, settings, options)
        except UnsuitableError as reason:
            if options.rank or options.ansatz:
                raise
            note(f"using multipliers: {str(reason).partition('; ')[0]}")
        if options.explicit:
            return searches.multiplier_laws(equations, time=options.time, order=2, explicit=options.explicit)
    laws = searches.find_laws(equations, time=options.time, effort=options.effort)
    if options.branches is False:
        laws[:] = [law for law in laws if not law.conditions]
    return laws


def _by_densities(equations: Sequence[Packed], settings: dict[str, Any], options: Namespace) -> Laws[Packed]:
    if "ansatz" in settings:
        settings = settings | {"rank": None}
    else:
        # The search gives the first of its reasons to refuse, which may not be this one.
        with suppress(UnsuitableError):
            weights = _scaling(equations, settings, options)
            note(f"weights: {', '.join(f'{name} = {weight}' for name, weight in weights.items())}")
            _note_free(weights)
    return searches.conservation_laws(equations, time=options.time, branches=options.branches is not False, **settings)


_SYSTEM = (*equation_flags(data_files=True), TIME)
_SCALING = (
    Flag("--weighted", words=r"\w+", metavar="NAMES", help="parameters that carry a weight"),
    Flag("--weights", words=r"\w+=-?[\d/.]+,?", metavar="NAME=W", help="fixed weights, such as u=1,y=1/2"),
)
_SEARCH = (
    Flag("--rank", words=r"[-\d/.,:]+", metavar="RANKS", help="ranks of the densities: 6, or 2,4,1/2, or 2..10"),
    Flag("--explicit", type=int, metavar="N", help="highest degree in the independent variables and time"),
    Flag("--ansatz", words=ANYTHING, metavar="TERMS", help="candidate terms, in place of --rank"),
    Flag("--branches", action=BooleanOptionalAction, help="laws at special parameter values"),
    Flag("--effort", type=float, default=1, metavar="N", help="multiplies every budget (default: 1)"),
    Flag("--order", type=int, metavar="N", help="search for multipliers of this order"),
    Flag("--degree", type=int, metavar="N", help="search for multipliers of this degree"),
    Flag(
        "--multipliers", words=ANYTHING, metavar="TERMS", help="search for multipliers made of these terms or vectors"
    ),
    Flag(
        "--depends-on",
        words=r"[^\W\d]\w*(?:[\s,]+[^\W\d]\w*)*",
        metavar="NAMES",
        help="search for multipliers that are any functions of these",
    ),
    Flag("--span", type=int, metavar="N", help="on a lattice, the greatest distance between two sites in a term"),
    Flag("--page", action="store_true", help="print LaTeX in aligned lines that fit a page"),
)
_DENSITY = Flag("--density", metavar="INPUT", help="the same as naming it first")
COMMANDS = (
    Command(
        "laws",
        "conservation laws of PDEs or lattices, or first integrals of ODEs",
        run_equation_command,
        [*_SYSTEM, *_SCALING, *_SEARCH],
    ),
    Command("weights", "the scaling symmetry of a PDE", run_equation_command, [*_SYSTEM, *_SCALING]),
    Command(
        "flux",
        "the flux of a given density",
        run_equation_command,
        [*equation_flags("the density", data_files=True), TIME, _DENSITY],
    ),
)
