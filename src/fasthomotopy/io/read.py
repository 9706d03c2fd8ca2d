"""Brings one call's expressions, of any kind, into one jet space.

Each becomes a syntax tree. The trees together decide what every name is, and text is parsed again if that
changes how it is cut. Then the trees are evaluated.
"""

import math
import numbers
import sys
from collections.abc import Sequence
from dataclasses import dataclass, replace
from fractions import Fraction
from typing import Any

from .._kernels.terms.poly import Poly
from ..circuit.graph import DEEPEST_GRAPH
from ..circuit.nested import Nested
from ..errors import FastHomotopyError, InputError, ParseError, warn
from ..jet.space import Signature, Space
from . import objects
from .choice_of_form import in_cheaper_form
from .declarations import Declarations
from .declarations import variable_list as variable_list
from .evaluate import Evaluator
from .library_reader import LibraryReader, library_of, read_float
from .names import brackets, doubtful, indexed, run_together, subscripted
from .names.complex_fields import with_conjugates
from .names.declared import Declared
from .names.directions import with_directions
from .names.sites import read_sites
from .names.summary import how_named
from .names.usage import Survey
from .names.variables import Variables
from .notation import Notation
from .text.context import Context
from .text.reader import TextReader
from .text.spelling import distinct_shapes
from .tree import Ambiguity, Node, Ready, copy_of

Groups = list[list[Node]]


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
    stepping: Any = None,
    directions: int = 0,
    equations: int = 0,
    may_nest: bool = False,
    differentiated: bool = False,
) -> tuple[list[list[Any]], Notation]:
    """The expressions of each item.

    With `vector`, there must be one for each independent variable. The variables in `stepping` are discrete,
    beside those declared or found. A name that occurs only in the last `directions` items is a further function.
    The first `equations` items are a system, which has no more unknowns than equations.
    With `may_nest`, the expressions are all Nested if expanding them would cost too much, which is less likely
    if they are `differentiated` already.
    """
    lists = independent, dependent, complex, discrete, stepping
    given = [None if names is None else variable_list(names) for names in lists]
    reading = _Reading(items, given, time, vector, directions, equations, may_nest, differentiated)
    try:
        try:
            return reading.result(quick=True)
        except _PositionsNeeded:
            reading = _Reading(items, given, time, vector, directions, equations, may_nest, differentiated)
            return reading.result(quick=False)
    except Ambiguity as fault:
        text = reading.context.source
        error: FastHomotopyError = (
            ParseError.at(text, fault.position, fault.cause) if reading.texts else InputError(fault.cause)
        )
    except FastHomotopyError as fault:
        error = fault
    error.reading = how_named(reading.variables) if reading.variables else ""
    raise error


class _PositionsNeeded(Exception):
    """The quick parser keeps no positions, so a fault or a name to cut is found again by the full one."""


class _Respelled(Exception):
    """The text must be parsed again, with these arguments of `Context.respell`."""


class _Reading:
    def __init__(
        self,
        items: Sequence[Any],
        given: list[list[Any] | None],
        time: Any,
        vector: bool,
        directions: int,
        equations: int,
        may_nest: bool,
        differentiated: bool,
    ) -> None:
        self.items, self.directions, self.may_nest = items, directions, may_nest
        self.differentiated = differentiated
        self.texts = [i if isinstance(i, str) else i.text for i in items if isinstance(i, str | Several)]
        self.notation = Notation()
        self.reader: LibraryReader | None = None
        if libraries := set(filter(None, map(library_of, items))):
            if len(libraries) > 1:
                self.items = [sys.modules["sympy"].sympify(item) if library_of(item) else item for item in items]
            self.notation.library = max(libraries)
            self.reader = LibraryReader(self.notation.library, self.notation)
            if may_nest:
                self.reader.deepest = max(self.reader.deepest, DEEPEST_GRAPH)
        self.sources = [item for item in items if isinstance(item, Source)]
        self.context = Context("\n".join(self.texts))
        carried = [name for source in self.sources for name in source.poly.space.names()] if self.texts else []
        if self.texts:
            spelled = [name for names in given for name in names or () if isinstance(name, str)]
            self.context.distinct = distinct_shapes(self.context.source, [*spelled, *carried])
        self.declarations = Declarations(self.reader, [s.notation for s in self.sources], self.context.distinct)
        self.declared = declared = self.declarations.declared(given, time)
        self.vector, self.equations = vector, equations
        self.variables: Variables | None = None
        if self.texts:
            context = self.context
            self.text_reader = TextReader(
                [(i, False) if isinstance(i, str) else (i.text, True) for i in items if isinstance(i, str | Several)],
                context,
            )
            context.independent, context.dependent, context.time = (
                declared.independent,
                declared.dependent,
                declared.time,
            )
            context.declared = declared.names().union(*(s.poly.space.signature.dependent for s in self.sources))

    def result(self, *, quick: bool) -> tuple[list[list[Any]], Notation]:
        self.quick, self.was_quick = quick, False
        while True:
            try:
                return self.evaluated(*self.settled()), self.notation
            except (Ambiguity, _Respelled) as fault:
                if self.was_quick:
                    raise _PositionsNeeded from None
                if isinstance(fault, Ambiguity):
                    raise
                self.context.respell(*fault.args)

    def settled(self) -> tuple[Groups, Variables]:
        context, notation, text = self.context, self.notation, bool(self.texts)
        context.doubts, context.left_sides = [], []
        try:
            groups = [self.trees(item) for item in self.items]
        finally:
            # The walk and the reader refer to each other, and the walk holds every part of the input.
            if self.reader:
                self.reader.known = {}
        declared = self.declared
        declared.components = sum(map(len, groups)) if self.vector else None
        declared.equations = sum(map(len, groups[: self.equations]))
        survey = Survey(groups)
        if notation.library == "sympy" and declared.dependent:
            names = [entry for u in declared.dependent for entry in objects.entries_of(u, notation) or [u]]
            declared = replace(declared, dependent=tuple(names))
        if survey.calls and (numbered := indexed.number_fields(survey, declared, notation)):
            declared, survey = numbered, Survey(groups)
        if text and survey.raised and indexed.lower_indices(groups, survey, declared):
            survey = Survey(groups)
        if self.directions:
            declared, survey = self.with_directions(groups, declared), Survey(groups)
        lattice = read_sites(groups, survey, declared, notation, text)
        if lattice.splits:
            raise _Respelled(lattice.splits, set())
        survey = Survey(groups) if lattice.discrete else survey
        objects.differentiate_siblings(survey, notation)
        if self.reader and survey.applied:
            objects.keep_constants(survey, declared, notation, context.text)
        variables = self.variables = Variables(survey, declared, lattice, text=text)
        if text and (splits := run_together.splits(variables, context)):
            raise _Respelled(splits, set())
        if text and (products := brackets.products(variables, context)):
            raise _Respelled({}, products)
        subscripted.check_subscripts(variables, context)
        return groups, variables

    def with_directions(self, groups: Groups, declared: Declared) -> Declared:
        main, text = copy_of(groups[: -self.directions]), bool(self.texts)
        lattice = read_sites(main, Survey(main), declared, self.notation, text)
        survey = Survey(main)
        if self.reader:
            objects.keep_constants(survey, declared, self.notation, self.context.text)
        variables = Variables(survey, declared, lattice, text=text)
        declared = with_directions(variables, Survey(groups[-self.directions :]), self.notation)
        return replace(declared, discrete=lattice.discrete) if lattice.discrete else declared

    def evaluated(self, groups: Groups, variables: Variables) -> list[list[Any]]:
        notation, survey, context = self.notation, variables.survey, self.context
        if self.reader:
            objects.refuse_hidden_variables(variables, notation, self.reader.foreign)
            for name in self.declarations.by_name:
                if f"{name}~2" in notation.symbols:
                    raise InputError(f"two different symbols are named {name}; pass the one you mean")
        objects.refuse_actions(variables)
        signature, constants = with_conjugates(self.completed(variables.signature), variables, notation, context)
        if notation.library:
            objects.adopt(variables, signature, notation)
        evaluate = Evaluator(Space(signature), variables, constants, context)
        values = in_cheaper_form(groups, evaluate, self.may_nest, self.differentiated)
        is_nested = any(isinstance(f, Nested) for f in values[0])
        polys = [list(evaluate.known.values())] if is_nested else values
        if survey.calls and any(polys):
            objects.refuse_shifted_functions([f for group in polys for f in group])
        for doubt in dict.fromkeys(doubtful.doubts(variables, context, set(constants))):
            warn(doubt)
        return values

    def completed(self, signature: Signature) -> Signature:
        """The variables of a steady system become functions of time too, so that they have jets."""
        time, arguments = self.declared.time, dict(signature.arguments)
        if time and arguments and not any(time in arguments.get(u, [time]) for u in signature.dependent):
            for name in signature.dependent:
                self.notation.keep_arguments(name, arguments[name])
                arguments[name] += (time,)
        if self.notation.library == "sympy":
            arguments |= objects.entry_arguments(signature, self.notation)
        return signature if arguments == signature.arguments else replace(signature, arguments=arguments)

    def trees(self, item: Any) -> list[Node]:
        if self.reader and library_of(item):
            return self.components(item, self.reader) if objects.is_field_of_vectors(item) else [self.reader(item)]
        if isinstance(item, str | Several):
            return self.parsed(item)
        if isinstance(item, Parsed):
            return copy_of([[item.node]])[0]
        if isinstance(item, Source):
            return [Ready(item.poly, self.notation.absorb(item.notation))]
        if isinstance(item, numbers.Rational) and not isinstance(item, bool):
            return [Fraction(int(item.numerator), int(item.denominator))]
        if isinstance(item, float) and math.isfinite(item):
            return [read_float(Fraction(item), sys.float_info.dig, self.notation)]
        raise InputError(f"expected text, a SymEngine or SymPy expression, or Packed, not {type(item).__name__}")

    def components(self, field: Any, reader: LibraryReader) -> list[Node]:
        """Of a `sympy.vector` field: one for each independent variable, or the equations that it stands for."""
        declared = self.declared
        along = {reader.symbol_name(x): component for x, component in objects.vector_components(field).items()}
        if not self.vector:
            if declared.time is None:
                raise InputError("expected a scalar, not a vector")
            return [reader(component) for component in along.values() if component != 0] or [0]
        if declared.independent is None:
            declared.independent = tuple(along) or ("x", "y", "z")
        if lost := [x for x, component in along.items() if component != 0 and x not in declared.independent]:
            raise InputError(f"the vector has a component along {lost[0]}, which is not in `independent`")
        return [reader(along[x]) if x in along else 0 for x in declared.independent]

    def parsed(self, item: str | Several) -> list[Node]:
        self.was_quick |= self.quick
        text, several = (item, False) if isinstance(item, str) else (item.text, True)
        return self.text_reader.trees(text, several=several, quick=self.quick)
