"""Reads the `ansatz` and `depends_on` of a search for multipliers."""

from itertools import count
from typing import Any

from .._kernels.terms.poly import Poly
from ..errors import InputError
from ..io.read import Several, variable_list
from ..io.writers.to_text import excerpt
from ..jet.atoms import as_atom
from ..jet.conjugation import conjugate
from ..jet.instantiate import Instantiation, functions_in
from .arguments import components, is_sequence
from .system import System


def with_others(system: System, equations: Any, others: list[Any]) -> System:
    """The system again, with further expressions. Its variables are settled, so f(x, t) in those is an unknown."""
    (*independent, time), dependent, complex, discrete = system.declarations()
    return System(equations, independent, dependent, time, others, complex, discrete, steady=True)


def read_depends_on(system: System, equations: Any, depends_on: Any) -> tuple[System, list[int]]:
    """The system, and the variables and jets, with the conjugate of each complex one."""
    system = with_others(system, equations, variable_list(depends_on))
    space, leaves = system.space, []
    for f in (*system.others, *map(conjugate, system.others)):
        leaf = as_atom(f)
        if leaf is None or space.is_compound(leaf) or not space.varies(leaf):
            raise InputError(f"`depends_on` takes independent variables and jets, and {excerpt(f)} is neither")
        leaves.append(leaf)
    return system, list(dict.fromkeys(leaves))


def read_ansatz(system: System, equations: Any, ansatz: Any) -> tuple[System, list[list[Poly]]]:
    """The system, and candidates with one entry for each equation. A lone term is tried for each in turn."""
    entries = list(ansatz) if is_sequence(ansatz) and not hasattr(ansatz, "shape") else components(ansatz)
    items = [components(entry) for entry in entries]
    system = with_others(system, equations, [item for own in items for item in own])
    groups = iter(system.other_groups)
    vectors: list[list[Poly]] = []
    for entry, own in zip(entries, items, strict=True):
        polys = [f for _ in own for f in next(groups)]
        several_terms = isinstance(entry, Several) or (isinstance(entry, str) and len(system.equations) == 1)
        if several_terms or (len(polys) == 1 and not is_sequence(entry)):
            vectors += [vector for term in polys for vector in _in_each_slot(system, term)]
        else:
            vectors += _as_vectors(system, polys)
    if not vectors:
        raise InputError("expected at least one expression")
    return system, vectors


def _in_each_slot(system: System, term: Poly) -> list[list[Poly]]:
    size, zero = len(system.equations), system.space.number(0)
    if size == 1:
        return [[term]]
    forms = list(dict.fromkeys([term, conjugate(term)])) if system.space.signature.complex else [term]
    copies = [(slot, form) for slot in range(size) for form in forms]
    return [
        [_with_own_unknowns(system, form, copy) if j == slot else zero for j in range(size)]
        for copy, (slot, form) in enumerate(copies, 1)
    ]


def _with_own_unknowns(system: System, term: Poly, copy: int) -> Poly:
    """Each equation's multiplier has unknown functions of its own: f1, f2, ... for f."""
    given = system.space.leaves(*system.polys)
    taken = {*functions_in(*system.polys), *(getattr(system.space.describe(leaf), "name", "") for leaf in given)}
    unknowns = functions_in(term).keys() - functions_in(*system.equations).keys()
    names = {name: next(new for n in count() if (new := f"{name}{'0' * n}{copy}") not in taken) for name in unknowns}
    return Instantiation(system.space, names, {})(term) if names else term


def _as_vectors(system: System, entries: list[Poly]) -> list[list[Poly]]:
    """A vector for the given equations alone also stands, conjugated, for those that were added."""
    if len(entries) == len(system.equations):
        return [entries]
    if len(entries) != len(system.given):
        raise InputError(f"a vector in `ansatz` has {len(entries)} entries, for {len(system.given)} equation(s)")
    zero = system.space.number(0)
    mirrored = {conjugate(equation): conjugate(entry) for equation, entry in zip(system.given, entries, strict=True)}
    own = [*entries, *[zero] * (len(system.equations) - len(entries))]
    return [own, [_with_own_unknowns(system, mirrored.get(equation, zero), 1) for equation in system.equations]]
