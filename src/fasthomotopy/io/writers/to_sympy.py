"""Packed expressions to SymPy. This module is imported only when an answer is wanted in SymPy."""

import operator
from collections.abc import Callable, Iterable, Sequence
from functools import cmp_to_key, reduce
from typing import Any

import sympy
from sympy.core.function import UndefinedFunction

from ..._kernels.terms.poly import Poly
from ...jet.atoms import Jet, Number, Symbol
from ...jet.space import Space
from ..internals import from_sorted
from ..library_reader import library_of
from ..notation import Notation
from ..subclasses import OwnFunction, counterpart, derivative_key, package_of
from .library import LibraryWriter
from .sympy_binders import Integral, root_sum

# In a shorter sum, ranking the factors costs more than SymPy's own sorting.
LEAST_PRESORTED_TERMS = 8


def _in_pairs(operation: Callable[[Any, Any], Any], operands: Sequence[Any], neutral: Any) -> Any:
    """One by one, a long sum would take quadratic time."""
    while len(operands) > 1:
        operands = [reduce(operation, operands[i : i + 2]) for i in range(0, len(operands), 2)]
    return operands[0] if operands else neutral


class SymPyWriter(LibraryWriter):
    library, lib = "sympy", sympy

    def __init__(self, space: Space, notation: Notation) -> None:
        super().__init__(space, notation)
        functions = notation.functions.values()
        own = [type(f.example) for f in functions if isinstance(f, OwnFunction)]
        own += [f for f in functions if isinstance(f, type) and type(f) is not UndefinedFunction]
        self._packages = {package_of(kind) for kind in own}
        # Another package's objects choose the classes of their sums and products through the operators.
        self._by_operators = bool(own or notation.subclasses)
        if self._by_operators:
            self.multiply = lambda *factors: _in_pairs(operator.mul, factors, sympy.S.One)

    def add_terms(self, terms: Iterable[Any], count: int) -> Any:
        return _in_pairs(operator.add, list(terms), sympy.S.Zero) if self._by_operators else sympy.Add(*terms)

    def expression(self, f: Poly, *, nested: bool = False) -> Any:
        if len(f) < LEAST_PRESORTED_TERMS or self.notation.digits or self._by_operators or not self.is_plain(f):
            return super().expression(f, nested=nested)
        return self.sorted_sum(list(self.builder.terms(f, None, self.integer_power, lambda *factors: factors)))

    def is_plain(self, f: Poly) -> bool:
        """Whether SymPy would leave every product of f's atoms as it is."""
        atoms = list(map(self.space.describe, f.exponent_ranges()))
        return all(isinstance(a, Jet) or (isinstance(a, Symbol) and self.symbol(a.name).is_Symbol) for a in atoms)

    def sorted_sum(self, rows: list[tuple[Any, ...]]) -> Any:
        """What Add and Mul would build, with each distinct factor compared once and not once a term."""
        canonical = cmp_to_key(sympy.Basic.compare)
        factors = {id(factor): factor for row in rows for factor in row}
        rank = {id(factor): place for place, factor in enumerate(sorted(factors.values(), key=canonical))}
        numbers, singles, products = [], [], []
        for coefficient, *rest in rows:
            rest.sort(key=lambda factor: rank[id(factor)])
            if not rest:
                numbers.append(coefficient)
            elif coefficient is sympy.S.One and len(rest) == 1:
                singles.append(rest[0])
            else:
                products.append(rest if coefficient is sympy.S.One else [coefficient, *rest])
        products.sort(key=lambda row: (len(row), [rank[id(factor)] for factor in row]))
        built = [from_sorted(sympy.Mul, row) for row in products]
        terms = sorted(singles + built[:1], key=canonical)
        if built:
            place = terms.index(built[0])
            terms[place : place + 1] = built
        return from_sorted(sympy.Add, numbers + terms)

    def function(self, name: str) -> Any:
        return self.notation.functions.get(name) or sympy.Function(name)

    def jet_symbol(self, jet: Jet) -> Any:
        name = self.signature.jet_name(jet)
        if name in self.notation.symbols:
            return self.symbol(name)
        relatives = [item for known, item in self.notation.symbols.items() if known.partition("_")[0] == jet.name]
        real = relatives and jet.name not in self.signature.complex
        real = real and all(library_of(item) == "sympy" and item.is_real for item in relatives)
        return sympy.Symbol(name, real=True) if real else sympy.Symbol(name)

    def decimal(self, value: Number) -> Any:
        return sympy.Float(self.number(value), self.notation.digits)

    def dummy(self, index: int) -> Any:
        return sympy.Dummy(f"xi_{index}")

    def converted(self, item: Any) -> Any:
        return sympy.sympify(item)

    def derivative_at(self, applied: Any, steps: list[tuple[Any, int]], values: dict[Any, Any]) -> Any:
        return sympy.Subs(self.derivative(applied, steps), tuple(values), tuple(values.values()))

    def call(self, name: str, arguments: list[Any]) -> Any:
        function = getattr(sympy, name)
        if self._by_operators and isinstance(function, type):
            function = self.notation.subclasses.get(name) or counterpart(function, self._packages)
        return function(*arguments) if arguments else function

    def derivative(self, applied: Any, steps: list[tuple[Any, int]]) -> Any:
        if steps and self._by_operators:
            if (given := self.notation.derivatives.get(derivative_key(applied, steps))) is not None:
                return given
            if type(applied).diff is not sympy.Expr.diff:
                return applied.diff(*steps)
            if kind := self.notation.subclasses.get("Derivative"):
                return kind(applied, *sympy.Derivative(applied, *steps).canonical.variable_count)
        # diff() sorts the variables, and Derivatives in another order do not compare equal.
        derivative = sympy.Derivative(applied, *steps) if steps else applied
        return derivative.canonical if len(steps) > 1 else derivative

    def integral(self, integrand: Any, variable: Any, lower: Any, upper: Any) -> Any:
        limits = [upper] * (upper != variable) if lower is None else [lower, upper]
        return Integral(integrand, (variable, *limits))

    def root_sum(self, polynomial: Any, root: Any, summand: Any) -> Any:
        return root_sum(polynomial, root, summand)
