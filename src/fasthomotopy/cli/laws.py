"""The commands that take equations."""

import re
import sys
from argparse import Namespace
from collections.abc import Iterable, Sequence
from fractions import Fraction
from typing import Any

from .._limits import check
from ..api.data_file import parse_data_file
from ..api.laws import flux_of, rank_search
from ..api.operators import whole
from ..api.system import System, fraction
from ..errors import InputError, UnsuitableError
from ..io.data_files.conservation_laws_md import is_data_file
from ..io.read import Several, variable_list
from ..laws import multipliers
from ..laws.candidates import WEIGHTLESS_DEGREE
from ..laws.law import Law
from ..laws.scaling import Weights
from ..laws.search import laws_from_ansatz
from .inputs import load
from .law_output import laws_as_text, weights_as_text
from .output import as_json, listed, note, note_variables

# (order, degree), richest first: the first one within the budget is searched.
_MULTIPLIER_SEARCHES = ((2, 2), (1, 2), (1, 1), (0, 2), (0, 1))
MOST_MULTIPLIER_TERMS = 2000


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
        note(data.name or "a ConservationLawsMD data file")
        settings = data.arguments()
    flags = {name: getattr(options, name, None) for name in ("independent", "dependent", "weighted", "explicit")}
    flags["weights"] = options.weights and settings.get("weights", {}) | _weights(options.weights)
    if options.rank and getattr(options, "ansatz", None):
        raise InputError("--ansatz takes the place of --rank; pass one of them")
    if options.rank:
        settings |= {"rank": _ranks(options.rank), "ansatz": None}
    if getattr(options, "ansatz", None):
        settings["ansatz"] = [Several(load(text)) for text in options.ansatz]
    return settings | {name: value for name, value in flags.items() if value is not None}


def run_equation_command(options: Namespace) -> str:
    texts = list(map(load, options.inputs + options.equations))
    density = []
    if options.command == "flux":
        density = [load(options.density)] if options.density else [texts.pop(0)] if texts else []
    settings = _settings(options, texts)
    others = density or settings.get("ansatz") or ()
    system = System(settings["equations"], settings.get("independent"), settings.get("dependent"), options.time, others)
    system.packed = True
    note_variables(system.space, timed=True)
    *independent, time = system.space.signature.independent
    header = {"independent": independent, "dependent": system.space.signature.dependent, "time": time}
    header["equations"] = system.answers(system.equations)
    if options.command == "flux":
        flux = flux_of(system)
        fields = {**header, "density": system.answer(system.others[0]), "flux": flux, "result": flux}
        return as_json(fields) if options.format == "json" else listed(flux, options.format)
    if options.command == "weights":
        weights = system.weights(settings.get("weighted"), settings.get("weights"))
        _note_free(weights)
        fields = {**header, "weights": {name: str(weight) for name, weight in weights.items()}, "free": weights.free}
        return as_json(fields) if options.format == "json" else weights_as_text(weights, system.space, options.format)
    found, searched = _search(system, settings, options)
    note(f"searched {searched}: {len(found) or 'no'} conservation law{'s' * (len(found) != 1)}")
    laws = system.laws(found)
    if options.format != "json":
        return laws_as_text(laws, options.format)
    keys = ("density", "flux", "conditions", "multipliers", "rank")
    return as_json({**header, "searched": searched, "laws": [{key: getattr(law, key) for key in keys} for law in laws]})


def _note_free(weights: Weights) -> None:
    if weights.free:
        note(f"chosen freely: {', '.join(f'{name} = {weights[name]}' for name in weights.free)}; --weights sets others")


def _progress(steps: Sequence[Any]) -> Iterable[Any]:
    if not sys.stderr.isatty():
        return steps
    from tqdm import tqdm

    return tqdm(steps, desc="ranks", unit="rank", leave=False, delay=0.3, mininterval=0, miniters=1)


def _search(system: System, settings: dict[str, Any], options: Namespace) -> tuple[list[Law], str]:
    explicit = whole(settings.get("explicit", 0), "explicit")
    if options.order is not None or options.degree is not None:
        if options.rank or options.ansatz:
            raise InputError("--order and --degree search for multipliers, so they do not go with --rank or --ansatz")
        order = whole(1 if options.order is None else options.order, "order")
        return _by_multipliers(
            system, order, whole(2 if options.degree is None else options.degree, "degree"), explicit
        )
    try:
        if system.others:
            found = laws_from_ansatz(system.equations, system.others, explicit, options.branches)
            return found, f"densities made of {len(system.others)} given term(s)"
        search = rank_search(system, settings.get("weighted"), settings.get("weights"), explicit, options.branches)
    except UnsuitableError as reason:
        if options.rank or options.ansatz:
            raise
        note(f"using multipliers: {str(reason).partition('; ')[0]}")
        return _by_multipliers(system, *_affordable_multipliers(system, explicit))
    weights = search.options.weights
    note(f"weights: {', '.join(f'{name} = {weight}' for name, weight in weights.items())}")
    _note_free(weights)
    if ranks := settings.get("rank"):
        found = search.at_ranks(ranks, None, _progress)
    else:
        found, ranks = search.lowest_ranks(None, _progress)
    bound = f", and {WEIGHTLESS_DEGREE} in what has no positive weight" * search.candidates.bounded
    return found, f"densities of rank {', '.join(map(str, ranks))}, to degree {explicit} in explicit variables{bound}"


def _affordable_multipliers(system: System, explicit: int) -> tuple[int, int, int]:
    choices = [(order, degree, explicit) for order, degree in _MULTIPLIER_SEARCHES]
    fitting = (c for c in choices if multipliers.candidate_count(system.equations, *c) <= MOST_MULTIPLIER_TERMS)
    return next(fitting, choices[-1])


def _by_multipliers(system: System, order: int, degree: int, explicit: int) -> tuple[list[Law], str]:
    searched = f"multipliers of order {order} and degree {degree}, to degree {explicit} in explicit variables"
    return multipliers.multiplier_laws(system.equations, order, degree, explicit), searched
