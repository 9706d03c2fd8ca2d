"""Brings one call's expressions, of any kind, into one jet space."""

import math
import numbers
import re
from collections.abc import Iterable, Sequence
from dataclasses import dataclass, replace
from fractions import Fraction
from typing import Any

from .._kernels.poly import Poly
from ..errors import InputError, ParseError, UnsupportedError
from ..jet.atoms import Arbitrary, Jet, as_number
from ..jet.space import Signature, Space, conjugated_name
from .evaluate import Evaluator
from .library_reader import LibraryReader, library_of, read_float
from .names.complex_fields import with_conjugates
from .names.run_together import respellings
from .names.sites import read_sites
from .names.usage import Survey
from .names.variables import Declared, Variables
from .notation import Notation
from .text.lexer import plain_name
from .text.parser import Parser, parse_flat
from .tree import Ambiguity, Node, Ready

_ASSUMPTIONS = ("positive", "negative", "nonnegative", "nonpositive", "integer")


@dataclass(frozen=True, slots=True)
class Source:
    """An expression that has been read before."""

    poly: Poly
    notation: Notation


@dataclass(frozen=True, slots=True)
class Several:
    """Text that may hold several expressions."""

    text: str


@dataclass(frozen=True, slots=True)
class Parsed:
    """A tree from another reader, in jet symbols."""

    node: Node


def read(
    items: Sequence[Any],
    independent: Any = None,
    dependent: Any = None,
    *,
    time: Any = None,
    vector: bool = False,
    complex: Any = None,
    discrete: Any = None,
) -> tuple[list[list[Poly]], Notation]:
    """The expressions of each item. With `vector`, there must be one for each independent variable."""
    given = [None if names is None else variable_list(names) for names in (independent, dependent, complex, discrete)]
    try:
        return _Reading(items, given, time, vector, quick=True).result()
    except Ambiguity:
        pass
    # The quick reader keeps no positions, so the fault is found again by the full one.
    reading = _Reading(items, given, time, vector, quick=False)
    try:
        return reading.result()
    except Ambiguity as fault:
        raise reading.located(fault) from None


def variable_list(variables: Any) -> list[Any]:
    if isinstance(variables, str):
        return re.findall(r"[^\s,()]+(?:\((?:[^()]|\([^()]*\))*\))?", variables)
    if isinstance(variables, set | frozenset):
        return sorted(variables, key=str)
    if isinstance(variables, Iterable) and not isinstance(variables, type) and not hasattr(variables, "label"):
        return list(variables)
    return [variables]


class _Reading:
    def __init__(
        self, items: Sequence[Any], given: list[list[Any] | None], time: Any, vector: bool, *, quick: bool
    ) -> None:
        self.items, self.vector, self.quick = items, vector, quick
        self.given, self.time = given, time
        self.notation = Notation()
        self.texts = [i if isinstance(i, str) else i.text for i in items if isinstance(i, str | Several)]
        libraries = {library_of(item) for item in items} - {None}
        if len(libraries) > 1:
            self.items = [item._sympy_() if library_of(item) == "symengine" else item for item in items]
        self.notation.library = max(filter(None, libraries), default=None)
        self.reader = LibraryReader(self.notation.library, self.notation) if self.notation.library else None
        self.by_name: list[str] = []

    def result(self) -> tuple[list[list[Poly]], Notation]:
        declared = self.declared()
        text = bool(self.texts)
        splits: dict[str, list[str]] = {}
        while True:
            groups = [self.trees(item, splits) for item in self.items]
            declared.components = sum(map(len, groups)) if self.vector else None
            survey = _surveyed(groups)
            lattice = read_sites(groups, survey, declared, self.notation, text=text)
            survey = _surveyed(groups) if lattice.discrete else survey
            variables = Variables(survey, declared, lattice, text=text)
            more = respellings(variables) if text else None
            if not more or more.keys() <= splits.keys():
                break
            self.quick = False
            splits = more | {name: [q for p in pieces for q in more.get(p, [p])] for name, pieces in splits.items()}
        signature = self.with_time(variables.signature, declared.time)
        signature, numbers = with_conjugates(signature, variables, self.notation, text=text)
        space = Space(signature)
        evaluate = Evaluator(space, variables, numbers, text=text)
        polys = [list(map(evaluate, group)) for group in groups]
        if self.notation.library:
            self.adopt_objects(variables, space)
        if survey.calls:
            _refuse_shifted_functions([f for group in polys for f in group])
        return polys, self.notation

    def with_time(self, signature: Signature, time: str | None) -> Signature:
        """The variables of a steady system become functions of time too, so that they have jets."""
        arguments = dict(signature.arguments)
        if time is None or not arguments or any(time in arguments.get(u, [time]) for u in signature.dependent):
            return signature
        for name, own in signature.arguments.items():
            if name in signature.dependent:
                arguments[name] = (*own, time)
                self.notation.keep_arguments(name, own)
        return replace(signature, arguments=arguments)

    def located(self, fault: Ambiguity) -> Exception:
        if not self.texts:
            return InputError(fault.cause)
        return ParseError.at("\n".join(self.texts), fault.position, fault.cause)

    def declared(self) -> Declared:
        (independent, dependent, complex, discrete), time = self.given, self.time
        declared = Declared()
        if independent is not None:
            declared.independent = tuple(map(self.variable_name, independent))
        if discrete is not None:
            declared.discrete = tuple(dict.fromkeys(map(self.variable_name, discrete)))
        if complex is not None:
            declared.complex = tuple([self.dependent_name(item, Declared()) for item in complex])
        if time is not None:
            declared.time = self.variable_name(time)
        if dependent is not None:
            originals = [_conjugated(item) for item in dependent]
            own = [item for item, original in zip(dependent, originals, strict=True) if original is None]
            declared.dependent = tuple([self.dependent_name(item, declared) for item in own])
            if paired := tuple([self.dependent_name(item, declared) for item in originals if item is not None]):
                declared.complex = (*(declared.complex or ()), *paired)
                declared.dependent += tuple(name for name in paired if name not in declared.dependent)
            if len(set(declared.dependent)) < len(declared.dependent):
                raise InputError(f"the dependent variables must be distinct: {list(declared.dependent)}")
        return declared

    def variable_name(self, variable: Any) -> str:
        if isinstance(variable, str) and re.fullmatch(r"[^\s,()]+", variable):
            self.by_name.append(variable)
            return variable if self.reader or variable.isascii() and variable.isalnum() else plain_name(variable)
        variable = variable.label if type(variable).__name__ == "Idx" else variable
        library = library_of(variable)
        if library is None or not variable.is_Symbol:
            raise InputError(f"{variable!r} is not a variable: pass a name or a symbol")
        if self.reader and library == self.notation.library:
            return self.reader.symbol_name(variable)
        for item in self.items:
            for name, symbol in item.notation.symbols.items() if isinstance(item, Source) else ():
                if library_of(symbol) == library and symbol == variable:
                    return name
        return self.variable_name(variable.name)

    def dependent_name(self, variable: Any, declared: Declared) -> str:
        if isinstance(variable, str) and (call := re.fullmatch(r"([^()]+)\((.*)\)", variable)):
            name, arguments = self.variable_name(call[1]), variable_list(call[2])
        elif type(variable).__name__ in ("Indexed", "IndexedBase"):
            return (self.reader or LibraryReader("sympy", Notation())).function_name(variable)
        elif isinstance(variable, str) or getattr(variable, "is_Symbol", False) is True:
            return self.variable_name(variable)
        else:
            library = library_of(variable) or ("sympy" if isinstance(variable, type) else "symengine")
            own = self.reader if library == self.notation.library else None
            reader = own or LibraryReader(library, Notation())
            arguments = list(variable.args) if library_of(variable) else []
            if not (reader.is_unknown_function(variable) if library_of(variable) else hasattr(variable, "name")):
                raise InputError(f"{variable!r} is not a dependent variable: pass a name, a symbol or a function")
            name = reader.function_name(variable)
        if arguments:
            declared.arguments[name] = tuple(map(self.variable_name, arguments))
        return name

    def trees(self, item: Any, splits: dict[str, list[str]]) -> list[Node]:
        if isinstance(item, str | Several):
            return self.parsed(item, splits)
        if isinstance(item, Parsed):
            return [item.node]
        if isinstance(item, Source):
            return [Ready(item.poly, self.notation.absorb(item.notation))]
        if self.reader and library_of(item):
            return [self.reader(item)]
        if isinstance(item, numbers.Rational) and not isinstance(item, bool):
            return [Fraction(int(item.numerator), int(item.denominator))]
        if isinstance(item, float) and math.isfinite(item):
            return [read_float(Fraction(item), 15, self.notation)]
        raise InputError(f"expected text, a SymEngine or SymPy expression, or Packed, not {type(item).__name__}")

    def parsed(self, item: str | Several, splits: dict[str, list[str]]) -> list[Node]:
        text = item if isinstance(item, str) else item.text
        if self.quick and (isinstance(item, str) or "\n" not in text) and (flat := parse_flat(text)) is not None:
            return [flat]
        # Several texts count as the lines of one, so that a position says which is at fault.
        earlier = self.texts[: next(i for i, known in enumerate(self.texts) if known is text)]
        parser = Parser(text, splits, sum(len(before) + 1 for before in earlier))
        return [parser.single()] if isinstance(item, str) else parser.several()

    def adopt_objects(self, variables: Variables, space: Space) -> None:
        """Files the caller's jet symbols under their normal names, and notes what is assumed of each symbol."""
        symbols, signature = self.notation.symbols, space.signature
        for name in self.by_name:
            if f"{name}~2" in symbols:
                raise InputError(f"two different symbols are named {name}; pass the one you mean")
        for name, (base, counts) in variables.jets.items():
            if name in symbols:
                steps = tuple((axis, counts[axis]) for axis in signature.axes if counts.get(axis))
                symbols.setdefault(signature.jet_name(Jet(base, steps)), symbols[name])
        for name, item in (*symbols.items(), *self.notation.functions.items()):
            if known := tuple(word for word in _ASSUMPTIONS if getattr(item, f"is_{word}", None) is True):
                signature.assumptions[name] = known
        for e in self.reader.foreign.values() if self.reader else ():
            names = {symbol.name for symbol in e.free_symbols if hasattr(symbol, "name")}
            moving = {*signature.axes, *variables.jets, *(signature.dependent if variables.symbol_form else ())}
            if not names.isdisjoint(moving):
                raise UnsupportedError(f"cannot differentiate {str(e)[:80]}: {type(e).__name__} is not supported")


def _surveyed(groups: list[list[Node]]) -> Survey:
    survey = Survey()
    for group in groups:
        for node in group:
            survey.visit(node)
    return survey


def _conjugated(variable: Any) -> Any:
    """u, if the variable is conjugate(u) by name or as an object."""
    if isinstance(variable, str):
        return conjugated_name(variable)
    return variable.args[0] if type(variable).__name__ == "conjugate" else None


def _refuse_shifted_functions(polys: list[Poly]) -> None:
    space = polys[0].space
    signature = space.signature
    for atom in map(space.describe, space.all_atoms(*polys) if space.compounds else ()):
        if isinstance(atom, Arbitrary) and atom.name in signature.dependent:
            own = tuple(space.symbol(x) for x in signature.arguments.get(atom.name, ()))
            if atom.arguments != own and any(as_number(argument) is None for argument in atom.arguments):
                raise UnsupportedError(
                    f"the dependent variable {atom.name} also occurs with other arguments or under an integral, "
                    "so the expression is not a function of its jets; a shift must be an integer, along a variable "
                    "that has no derivatives"
                )
