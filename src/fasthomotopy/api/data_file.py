"""ConservationLawsMD data files, in the terms of the public interface."""

import os
import re
from dataclasses import dataclass
from fractions import Fraction
from pathlib import Path
from typing import Any

from .._kernels.poly import Poly
from .._kernels.reshape import collect
from ..algebra.field import monomials
from ..errors import InputError, ParseError, UnsuitableError
from ..io.data_files.conservation_laws_md import TIME, Contents, read_contents
from ..io.read import Parsed
from ..io.text.decoding import decode
from ..io.tree import Ambiguity
from ..jet.atoms import Symbol
from ..laws.scaling import fixed, scaling_weights
from .guard import guarded
from .system import System


@dataclass(frozen=True)
class DataFile:
    """What a data file asks for, with expressions in SymEngine. u[1] is named u1."""

    name: str | None
    equations: tuple[Any, ...]
    independent: tuple[str, ...]
    dependent: tuple[str, ...]
    weighted: tuple[str, ...]
    weights: dict[str, Fraction]
    rank: tuple[Fraction, ...] | None
    explicit: int
    ansatz: tuple[Any, ...] | None

    def arguments(self) -> dict[str, Any]:
        """The keywords for `conservation_laws`."""
        keywords = {name: value for name, value in vars(self).items() if name != "name"}
        return keywords | ({"rank": None, "explicit": 0} if self.ansatz else {})


@guarded
def read_data_file(path: str | os.PathLike[str]) -> DataFile:
    """Reads an input file of ConservationLawsMD.m, by Douglas Poole and Willy Hereman."""
    return parse_data_file(decode(Path(path).read_bytes()))


@guarded
def parse_data_file(text: str, *, packed: bool = False) -> DataFile:
    try:
        contents = read_contents(text)
    except Ambiguity as fault:
        raise ParseError.at(text, fault.position, fault.cause) from None
    equations, density = list(map(Parsed, contents.equations)), list(map(Parsed, contents.density_terms))
    system = System(equations, contents.independent, contents.dependent, TIME, density)
    system.packed = packed
    space = system.space
    parameters = {
        atom.name for atom in map(space.describe, space.leaves(*system.equations)) if isinstance(atom, Symbol)
    }
    weighted = tuple(name for name in dict.fromkeys(contents.weighted) if name in parameters)
    terms = [term for form in system.others for term in _density_terms(form, parameters)]
    return DataFile(
        name=contents.name,
        equations=system.answers(system.equations),
        independent=tuple(contents.independent),
        dependent=tuple(contents.dependent),
        weighted=weighted,
        weights=_weights(system, contents, weighted),
        rank=tuple(contents.ranks) if contents.ranks else None,
        explicit=contents.explicit or 0,
        ansatz=system.answers(list(dict.fromkeys(terms))) or None,
    )


def _density_terms(form: Poly, parameters: set[str]) -> list[Poly]:
    """What shares an unknown c[i] stays together; every other term gets a coefficient of its own."""
    space = form.space
    symbols = {number: space.describe(number) for number in form.exponent_ranges()}
    names = {number: atom.name for number, atom in symbols.items() if isinstance(atom, Symbol)}
    unknowns = [number for number, name in names.items() if re.fullmatch(r"c\d+", name) and name not in parameters]
    terms: list[Poly] = []
    for unknown, group in sorted(collect(form, unknowns).items(), key=lambda item: space.term_key(item[0])):
        terms += [group] if unknown else map(space.term, sorted(monomials(group), key=space.term_key))
    return terms


def _weights(system: System, contents: Contents, weighted: tuple[str, ...]) -> dict[str, Fraction]:
    """The file's rules as numbers. Unlike `weights`, they may set the scale through any variable."""
    named = {name for rule in contents.weight_rules for name in rule} - {""}
    if not named:
        return {}
    first = contents.independent[0]
    try:
        try:
            weights = scaling_weights(system.equations, weighted, [*contents.weight_rules, fixed(first, 1)])
        except InputError:
            weights = scaling_weights(system.equations, weighted, contents.weight_rules)
    except UnsuitableError:
        return {}
    if not any(weights.values()):
        raise InputError("userWeightRulesINPUT contradicts the scaling symmetry of the equations")
    return {name: weight for name, weight in weights.items() if name in named or (name == first and weight != 1)}
