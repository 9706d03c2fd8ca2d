"""The data files of Hereman's Mathematica packages, in the terms of the public interface."""

import os
import re
from collections.abc import Sequence
from dataclasses import dataclass
from fractions import Fraction
from pathlib import Path
from typing import Any

from .._kernels.terms.poly import Poly
from .._kernels.terms.reshape import collect
from ..algebra.linear.field import monomials
from ..errors import InputError, ParseError, UnsuitableError, warn
from ..io.data_files.equations import TIME
from ..io.data_files.packages import Contents, is_data_file, read_contents
from ..io.data_files.settings import WeightRule
from ..io.read import Parsed
from ..io.text.decoding import decode
from ..io.tree import Ambiguity
from ..jet.atoms import Arbitrary, Symbol
from ..systems.scaling import fixed, scaling_weights
from .guard import guarded
from .system import System
from .types import Answer

__all__ = ["DataFile", "is_data_file", "parse_data_file", "read_data_file"]


@dataclass(frozen=True)
class DataFile:
    """What a data file asks for. `read_data_file` makes one.

    Expressions are SymEngine's, and the file's ``u[1]`` is named ``u1``.

    Attributes
    ----------
    name : str or None
        The title that the file gives.
    equations : tuple of expressions
        Each equal to zero.
    independent : tuple of str
        The space variables. Time is ``t``.
    dependent : tuple of str
        ``u1``, ``u2`` and so on.
    weighted : tuple of str
        The parameters of the equations that carry a weight.
    weights : dict of str to Fraction
        The weights that the file's rules name.
    rank : tuple of Fraction, or None
        The ranks to search.
    explicit : int
        The highest degree of a density in the independent variables.
    ansatz : tuple of expressions, or None
        The terms of a given form of the density.
    discrete : tuple of str
        The variables of a lattice; empty for a partial differential equation.

    Examples
    --------
    >>> from pathlib import Path
    >>> from tempfile import TemporaryDirectory
    >>> with TemporaryDirectory() as folder:
    ...     path = Path(folder, "d_volterra.m")
    ...     _ = path.write_text("u[1][n_]'[t] := u[1][n][t] (u[1][n+1][t] - u[1][n-1][t]); rhorank = 2;")
    ...     data = fh.read_data_file(path)
    >>> data.dependent, data.discrete, data.rank
    (('u1',), ('n',), (Fraction(2, 1),))
    """

    name: str | None
    equations: tuple[Answer, ...]
    independent: tuple[str, ...]
    dependent: tuple[str, ...]
    weighted: tuple[str, ...]
    weights: dict[str, Fraction]
    rank: tuple[Fraction, ...] | None
    explicit: int
    ansatz: tuple[Answer, ...] | None
    discrete: tuple[str, ...] = ()

    def arguments(self) -> dict[str, Any]:
        """The keywords for `conservation_laws`.

        Returns
        -------
        dict
            Every attribute but `name`, with `discrete` only for a lattice. An ansatz takes the place of the ranks.

        Examples
        --------
        >>> data = fh.DataFile(None, ("u1_t + u1*u1_x + u1_xxx",), ("x",), ("u1",), (), {}, (4,), 0, None)
        >>> [law.density for law in fh.conservation_laws(**data.arguments())]
        [u1**2]
        """
        left_out = ("name",) if self.discrete else ("name", "discrete")
        keywords = {name: value for name, value in vars(self).items() if name not in left_out}
        return keywords | ({"rank": None, "explicit": 0} if self.ansatz else {})


@guarded
def read_data_file(path: str | os.PathLike[str]) -> DataFile:
    """Reads an input file of ConservationLawsMD.m, TransPDEDensityFlux.m or DDEDensityFlux.m.

    These are Mathematica packages by Willy Hereman and co-workers. The file's statements are interpreted, with the
    meaning that they have in Mathematica; nothing in it can reach the system.

    Parameters
    ----------
    path : str or path
        A file in UTF-8, UTF-16 or UTF-32, or in any code page if only its comments go beyond ASCII.

    Returns
    -------
    DataFile
        The equations and the settings of the search.

    Raises
    ------
    ParseError
        With the line and column, if the file is faulty or its meaning is not certain.
    InputError
        If the weights in a file of ConservationLawsMD.m contradict the scaling symmetry.
    LimitError
        If running it would not end soon.
    OSError
        If it cannot be opened.

    Examples
    --------
    >>> from pathlib import Path
    >>> from tempfile import TemporaryDirectory
    >>> with TemporaryDirectory() as folder:
    ...     path = Path(folder, "d_burgers.m")
    ...     _ = path.write_text("eq[1][x,t] = D[u[1][x,t],t] + u[1][x,t] D[u[1][x,t],x]; noeqs = 1;")
    ...     print(fh.pack(fh.read_data_file(path).equations[0]).to_text())
    u1*u1_x + u1_t
    """
    return parse_data_file(decode(Path(path).read_bytes()))


@guarded
def parse_data_file(text: str, *, packed: bool = False) -> DataFile:
    try:
        contents = read_contents(text)
    except Ambiguity as fault:
        raise ParseError.at(text, fault.position, fault.cause) from None
    equations, density = list(map(Parsed, contents.equations)), list(map(Parsed, contents.density_terms))
    discrete = tuple(contents.independent if contents.lattice else ())
    system = System(equations, contents.independent, contents.dependent, TIME, density, discrete=discrete or None)
    system.packed = packed
    space = system.space
    atoms = map(space.describe, space.leaves(*system.equations))
    parameters = {atom.name for atom in atoms if isinstance(atom, Symbol)} - set(space.signature.axes)
    rules, weighted = _rules_and_weighted(contents, parameters)
    terms = [term for form in system.others for term in _density_terms(form, parameters)]
    if unknown := _functions_in(terms) - _functions_in(system.equations):
        warn(
            f"the form of the density holds the unknown function {min(unknown)}, which is not solved for; try find_laws"
        )
    return DataFile(
        name=contents.name,
        equations=system.answers(system.given),
        independent=tuple(contents.independent),
        dependent=tuple(contents.dependent),
        weighted=weighted,
        weights=_weights(system, contents, rules, weighted),
        rank=tuple(contents.ranks) or None,
        explicit=contents.explicit,
        ansatz=system.answers(list(dict.fromkeys(terms))) or None,
        discrete=discrete,
    )


def _functions_in(polys: Sequence[Poly]) -> set[str]:
    atoms = [f.space.describe(number) for f in polys for number in f.space.all_atoms(f)]
    return {atom.name for atom in atoms if isinstance(atom, Arbitrary)}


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


def _rules_and_weighted(contents: Contents, parameters: set[str]) -> tuple[list[WeightRule], tuple[str, ...]]:
    """A rule for a name that is not in the equations says nothing, nor does weight 0 for an ordinary parameter."""
    variables = {"", TIME, *contents.independent, *contents.dependent}
    weighted = [name for name in contents.weighted if name in parameters]
    rules = []
    for rule in contents.weight_rules:
        named = sorted(rule.keys() - variables - set(weighted))
        is_default = len(named) == 1 and not any(share for name, share in rule.items() if name not in named)
        if parameters.issuperset(named) and not is_default:
            rules.append(rule)
            weighted += named
    return rules, tuple(dict.fromkeys(weighted))


def _weights(
    system: System, contents: Contents, rules: Sequence[WeightRule], weighted: tuple[str, ...]
) -> dict[str, Fraction]:
    """The file's rules as numbers. Unlike `weights`, they may set the scale through any variable."""
    named = {name for rule in rules for name in rule} - {""}
    if not named:
        return {}
    unit = TIME if contents.lattice or not contents.independent else contents.independent[0]
    complaint = "the file's weights contradict the scaling symmetry"
    for scale in ([fixed(unit, 1)], []):
        try:
            weights = scaling_weights(system.equations, weighted, [*rules, *scale])
        except UnsuitableError:
            return {}
        except InputError as error:
            complaint = str(error).replace("the given weights", "the file's weights")
            continue
        if any(weights.values()):
            return {name: weight for name, weight in weights.items() if name in named or (name == unit and weight != 1)}
    if contents.checks_weights:
        raise InputError(complaint)
    warn(f"{complaint}; they are left out")
    return {}
