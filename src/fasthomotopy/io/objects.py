"""What the caller's SymPy and SymEngine objects add to a reading, and the objects that cannot be read rightly."""

import re
import sys
from collections.abc import Mapping
from typing import Any

import symengine as se

from .._kernels.terms.poly import Poly
from ..errors import UnsupportedError, warn
from ..jet.atoms import Arbitrary, Jet, as_number
from ..jet.space import Signature
from .library_reader import library_of
from .names.declared import DEFAULT_AXES, DEFAULT_DEPENDENT, Declared
from .names.usage import Survey
from .names.variables import Variables
from .notation import Notation
from .subclasses import is_own_function, kind_of
from .subscripts import jet_parts
from .tree import Name, names_in

_IN_LETTERS = re.compile(r"(?:[A-Za-z]++_[A-Za-z]++ ?)*").fullmatch
_ASSUMPTIONS = ("positive", "negative", "nonnegative", "nonpositive", "integer")


def is_field_of_vectors(item: Any) -> bool:
    module = sys.modules.get("sympy.vector")
    return module is not None and isinstance(item, module.Vector | module.Gradient | module.Curl)


def vector_components(field: Any) -> dict[Any, Any]:
    """The component of a `sympy.vector` field along each coordinate of its system; none for the zero vector."""
    vectors = sys.modules["sympy.vector"]
    field = field.doit()
    systems = {e.system for e in field.atoms(vectors.BaseScalar)} | {e.system for e in field.components}
    if len(systems) > 1:
        raise UnsupportedError("the vector is written in several coordinate systems; `express` it in one")
    if not systems:
        return {}
    (system,) = systems
    if tuple(system.lame_coefficients()) != (1, 1, 1):
        raise UnsupportedError(f"{system} is not Cartesian; pass the components, with their scale factors, as a list")
    return {x: field.dot(unit) for x, unit in zip(system.base_scalars(), system.base_vectors(), strict=True)}


def _entries(notation: Notation) -> dict[str, Any]:
    return {name: e for name, e in notation.symbols.items() if kind_of(e) == "Indexed"}


def differentiate_siblings(survey: Survey, notation: Notation) -> None:
    """Beside Derivative(q[1], t), q[2] is a function too."""
    entries = _entries(notation) if survey.differentiated_names else {}
    bases = {e.base for name, e in entries.items() if name in survey.differentiated_names}
    survey.differentiated_names.update(name for name, e in entries.items() if e.base in bases and name in survey.names)


def keep_constants(survey: Survey, declared: Declared, notation: Notation, text: str) -> None:
    """Beside applied functions, the symbol v_x is a constant, unless something shows that v is a jet symbol too."""
    axes, expected = (*declared.axes(), *DEFAULT_AXES), declared.dependent or DEFAULT_DEPENDENT
    applied = {name for name, arguments in survey.applied.items() if set(arguments).isdisjoint(expected)}
    applied = {name for name in applied if name in survey.differentiated_functions or {*axes} & {*survey.applied[name]}}
    if not applied or survey.signatures:
        return
    jets = {name: jet for name in survey.names if name not in text and (jet := jet_parts(name, axes, expected))}
    shown = {base for base, counts in jets.values() if base in survey.names or sum(counts.values()) > 1}
    shown.update(declared.dependent or (), survey.differentiated_names)
    # In SymEngine, v_x*b(x) may be one of this library's own answers.
    in_doubt = notation.library == "sympy" and not declared.dependent
    arguments = {x for name in applied for x in survey.applied[name]}
    for name, (base, counts) in jets.items():
        if base in applied or (base not in shown and not applied.isdisjoint(expected)):
            survey.quoted.add(name)
        elif in_doubt and base not in (*shown, DEFAULT_DEPENDENT[0]):
            survey.quoted.add(name)
            if counts.keys() <= arguments:
                warn(
                    f"the symbol {name} stands beside applied functions, and is read as a constant; "
                    f"if it is a derivative, name {base} in `dependent`"
                )


def entries_of(name: str, notation: Notation) -> list[str]:
    """q_1 and q_2, for an IndexedBase q of which q[1] and q[2] were read."""
    base = notation.functions.get(name)
    return sorted(entry for entry, e in _entries(notation).items() if e.base == base)


def adopt(variables: Variables, signature: Signature, notation: Notation) -> None:
    """Files the caller's jet symbols under their normal names, and notes what is assumed of each symbol."""
    symbols = notation.symbols
    # Along one continuous axis a jet has one spelling in letters.
    is_normal = len(signature.axes) == 1 and not signature.discrete and _IN_LETTERS(" ".join(variables.jets))
    for name, (base, counts) in () if is_normal else variables.jets.items():
        if name in symbols and (len(counts) > 1 or signature.discrete or not name[len(base) + 1 :].isalpha()):
            steps = tuple([(axis, counts[axis]) for axis in signature.axes if counts.get(axis)])
            symbols.setdefault(signature.jet_name(Jet(base, steps)), symbols[name])
    # Only SymPy's objects carry assumptions.
    may_assume = notation.library == "sympy" or variables.survey.packed
    for name, item in (*symbols.items(), *notation.functions.items()) if may_assume else ():
        for word in _ASSUMPTIONS if hasattr(item, "default_assumptions") else ():
            if getattr(item, f"is_{word}", None) is True:
                signature.assumptions[name] = (*signature.assumptions.get(name, ()), word)


def entry_arguments(signature: Signature, notation: Notation) -> dict[str, tuple[str, ...]]:
    """The derivatives of a dependent q[1] are written Derivative(q[1], t)."""
    entries = {name: e for name, e in _entries(notation).items() if name in signature.dependent}
    notation.functions |= entries
    return dict.fromkeys(entries, signature.axes)


def refuse_hidden_variables(variables: Variables, notation: Notation, foreign: Mapping[str, Any]) -> None:
    """What was read as a constant must be one."""
    signature, symbols = variables.signature, notation.symbols
    unread = not signature.dependent and variables.declared.dependent is None
    moving = {*signature.axes, *variables.jets, *variables.bare}
    for e in foreign.values():
        names = {str(getattr(symbol, "name", "")) for symbol in e.free_symbols}
        names |= {name for name, symbol in symbols.items() if symbol in e.free_symbols}
        may_vary = unread and e.free_symbols and (_holds_function(e) or not names.isdisjoint(DEFAULT_DEPENDENT))
        if may_vary or not names.isdisjoint(moving):
            raise UnsupportedError(f"cannot differentiate {str(e)[:80]}: {type(e).__name__} is not supported")
    if notation.library != "sympy":
        return
    if unread and (indexed := [call.name for call in variables.survey.calls if call.indices]):
        raise UnsupportedError(f"{indexed[0]} may be a constant or a function; declare it, or write it as a function")
    for name, e in _entries(notation).items():
        if variables.jet(e.base.name) or (unread and variables.survey.names.keys().isdisjoint(signature.axes)):
            raise UnsupportedError(f"{name} may be a constant or a function; write it as one, such as q(1, t)")
    if len({e.system for e in symbols.values() if kind_of(e) == "BaseScalar"}) > 1:
        raise UnsupportedError("the input is written in several coordinate systems; `express` it in one")


def _holds_function(e: Any) -> bool:
    lib = sys.modules[str(library_of(e))]
    if lib is se:
        return bool(e.atoms(se.FunctionSymbol))
    return any(kind_of(call) == "AppliedUndef" or is_own_function(call) for call in e.atoms(lib.Function))


def refuse_actions(variables: Variables) -> None:
    """The unknown function in an action occurs only under the integral, where it would pass for arbitrary."""
    dependent = variables.signature.dependent
    for integral in variables.survey.integrals if variables.declared.dependent is None else ():
        inside = Survey([[integral.body]])
        unknown = {name for name, own in inside.applied.items() if integral.variable in own}
        ends = set[str]().union(*(names_in(end) for end in (integral.lower, integral.upper) if end is not None))
        is_indefinite = integral.lower is None and isinstance(integral.upper, Name) and ends == {integral.variable}
        is_definite = ends.isdisjoint({*variables.signature.axes, *dependent, *variables.jets}) and not is_indefinite
        likely = unknown & {*inside.differentiated_functions, *DEFAULT_DEPENDENT}
        if (likely and (is_definite or is_indefinite)) or (unknown and is_definite and not dependent):
            raise UnsupportedError(
                f"{min(likely or unknown)} occurs under an integral over {integral.variable}, so the expression is not "
                "a function of its jets; for an action, pass the integrand"
            )


def refuse_shifted_functions(polys: list[Poly]) -> None:
    space = polys[0].space
    signature = space.signature
    for atom in map(space.describe, space.all_atoms(*polys) if space.compounds else ()):
        if isinstance(atom, Arbitrary) and atom.name in signature.dependent:
            own = tuple(space.symbol(x) for x in signature.arguments.get(atom.name, ()))
            if atom.arguments != own and any(as_number(argument) is None for argument in atom.arguments):
                raise UnsupportedError(
                    f"the dependent variable {atom.name} also occurs with other arguments or under an integral, so the "
                    "expression is not a function of its jets. A shift must be an integer, along a variable that has "
                    "no derivatives; for an action, pass the integrand"
                )
