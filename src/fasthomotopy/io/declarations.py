"""The variables that a caller declares, by name or as objects, under their names in the jet space."""

import re
import sys
from collections.abc import Collection, Iterable, Sequence
from typing import Any

from ..errors import InputError
from ..jet.space import conjugated_name
from .library_reader import LibraryReader, indexed_name, library_of, plain_variable
from .names.declared import Declared
from .notation import Notation
from .subclasses import kind_of, package_of
from .text.spelling import plain_name

_LISTED = re.compile(r"[^\s,()]+(?:\((?:[^()]|\([^()]*\))*\))?").findall
_ONE_NAME = re.compile(r"[^\s,()]+").fullmatch
_CALL = re.compile(r"([^()]+)\((.*)\)").fullmatch


def variable_list(variables: Any) -> list[Any]:
    if isinstance(variables, list | tuple):
        return list(variables)
    if isinstance(variables, str):
        return _LISTED(variables)
    if isinstance(variables, set | frozenset):
        return sorted(variables, key=str)
    if kind_of(variables) == "CoordSys3D":
        return list(variables.base_scalars())
    is_one = isinstance(variables, type) or kind_of(variables) == "IndexedBase"
    return list(variables) if isinstance(variables, Iterable) and not is_one else [variables]


def _conjugated(variable: Any) -> Any:
    """u, if the variable is conjugate(u) by name or as an object."""
    if isinstance(variable, str):
        return conjugated_name(variable)
    return variable.args[0] if kind_of(variable) == "conjugate" else None


def _label(variable: Any) -> Any:
    return variable.label if kind_of(variable) == "Idx" else variable


def _is_function(variable: Any) -> bool:
    """One that is not applied. A subclass of sympy.Function has no `name`."""
    base = getattr(sys.modules.get("sympy"), "Function", None)
    return hasattr(variable, "name") or (
        isinstance(variable, type) and base in variable.__mro__ and package_of(variable) != "sympy"
    )


class Declarations:
    """`others` are the notations of packed input, and `distinct` the Greek letters that come in two shapes."""

    def __init__(self, reader: LibraryReader | None, others: Sequence[Notation], distinct: Collection[str]) -> None:
        self.reader, self.others, self.distinct = reader, others, distinct
        # Those given as text, which must each match at most one symbol.
        self.by_name: list[str] = []

    def declared(self, given: Sequence[list[Any] | None], time: Any) -> Declared:
        independent, dependent, complex, discrete, stepping = given
        declared = Declared()
        if independent is not None:
            declared.independent = tuple([self.variable(item) for item in independent])
        if time is not None:
            declared.time = self.variable(time)
        if discrete is not None:
            declared.discrete = tuple(dict.fromkeys(map(self.variable, discrete)))
        if stepping is not None:
            declared.stepping = tuple(map(self.variable, stepping))
        if complex is not None:
            declared.complex = tuple([self.function(item, Declared()) for item in complex])
        if dependent is not None:
            own = [self.function(item, declared) for item in dependent if _conjugated(item) is None]
            if len(set(own)) < len(own):
                raise InputError(f"the dependent variables must be distinct: {own}")
            if len(own) < len(dependent):
                paired = [self.function(u, declared) for u in map(_conjugated, dependent) if u is not None]
                declared.complex = (*(declared.complex or ()), *paired)
                own += [name for name in dict.fromkeys(paired) if name not in own]
            declared.dependent = tuple(own)
        return declared

    def variable(self, variable: Any) -> str:
        if isinstance(variable, str) and (variable.isalnum() or _ONE_NAME(variable)):
            self.by_name.append(variable)
            return variable if self.reader or (variable.isascii() and variable.isalnum()) else self._plain(variable)
        library, name = library_of(variable), plain_variable(variable)
        if library is None or name is None:
            raise InputError(f"{variable!r} is not a variable: pass a name or a symbol")
        if self.reader and library == self.reader.notation.library:
            return self.reader.symbol_name(variable)
        for notation in self.others:
            for known, symbol in notation.symbols.items():
                if library_of(symbol) == library and _label(symbol) == _label(variable):
                    return known
        return self.variable(name)

    def _plain(self, name: str) -> str:
        """As the parser spells it: x₁ is x_1, and u[1] is u1. A packed expression's own names stay."""
        if any(name in notation.symbols or name in notation.functions for notation in self.others):
            return name
        name = re.sub("[₀-₉]+", lambda digits: "_" + "".join(str(ord(c) - ord("₀")) for c in digits[0]), name)
        return plain_name(re.sub(r"\[([0-9]+)\]$", r"\1", name), self.distinct)

    def function(self, variable: Any, declared: Declared) -> str:
        """Notes the arguments of an applied function in `declared`."""
        if isinstance(variable, str):
            if not (call := "(" in variable and _CALL(variable)):
                return self.variable(variable)
            name = self.variable(call[1])
            arguments = [int(a) if a.removeprefix("-").isdigit() else a for a in variable_list(call[2])]
        elif plain_variable(variable):
            return self.variable(variable)
        else:
            library = library_of(variable) or ("sympy" if isinstance(variable, type) else "symengine")
            own = self.reader if self.reader and library == self.reader.notation.library else None
            reader = own or LibraryReader(library, Notation())
            if kind_of(variable) in ("Indexed", "IndexedBase"):
                numbers = [index for index in getattr(variable, "indices", ()) if index.is_Integer]
                return indexed_name(reader.function_name(variable), numbers)
            if not (reader.is_unknown_function(variable) if library_of(variable) else _is_function(variable)):
                raise InputError(f"{variable!r} is not a dependent variable: pass a name, a symbol or a function")
            name = reader.function_name(variable)
            arguments = [int(a) if a.is_Integer else a for a in variable.args] if library_of(variable) else []
        numbered = indexed_name(name, [a for a in arguments if isinstance(a, int)])
        if numbered != name and self.reader and library_of(variable) == self.reader.notation.library:
            self.reader.notation.functions.setdefault(numbered, variable)
        if variables := tuple([self.variable(a) for a in arguments if not isinstance(a, int)]):
            declared.arguments[numbered] = variables
        return numbered
