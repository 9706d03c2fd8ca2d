"""Packed expressions to SymEngine and SymPy, in the caller's own objects."""

from abc import abstractmethod
from fractions import Fraction
from functools import cmp_to_key, partial
from typing import Any

import symengine as se
from symengine.lib import symengine_wrapper

from .._kernels.poly import Poly
from .._kernels.reshape import collect
from .._kernels.trees import build_terms
from ..jet.atoms import Arbitrary, Jet, Monomial, Number, Symbol
from ..jet.space import Space
from .library_reader import library_of
from .notation import Notation
from .writer import Writer


class LibraryWriter(Writer[Any]):
    library: str
    lib: Any

    def __init__(self, space: Space, notation: Notation) -> None:
        super().__init__(space)
        self.notation = notation

    @abstractmethod
    def function(self, name: str) -> Any: ...

    @abstractmethod
    def decimal(self, value: Number) -> Any: ...

    def multiply(self, *factors: Any) -> Any:
        return self.lib.Mul(*factors)

    def power(self, base: Any, exponent: Any) -> Any:
        return base**exponent

    def number(self, value: Number) -> Any:
        return self.lib.Integer(value) if type(value) is int else self.lib.Rational(value.numerator, value.denominator)

    def inner_number(self, value: Number) -> Any:
        """Inside a function or an exponent, only what was a float, give or take an integer, is one again."""
        floats = self.notation.floats
        shifted = value.denominator > 1 and any((f - value) % 1 == 0 or (f + value) % 1 == 0 for f in floats)
        return self.decimal(value) if shifted else self.number(value)

    def expression(self, f: Poly, *, nested: bool = False) -> Any:
        number = self.number if not self.notation.digits else self.inner_number if nested else self.decimal
        core = self.core_atoms(f := self.folded(f)) if self.space.compounds else None
        if not core:
            return self.lib.Add(*build_terms(f, number, self.integer_power, self.multiply))
        if nested and (fraction := self.common_denominator(f)):
            return self.multiply(self.inner(fraction[0]), self.inner(self.space.term(fraction[1])))
        terms = []
        for monomial, cofactor in collect(f, core).items():
            scale, factors = self.core_factors(monomial)
            terms += build_terms(cofactor.scaled(scale), number, self.integer_power, partial(self.multiply, *factors))
        return self.lib.Add(*terms)

    def integer_power(self, atom: int, exponent: int) -> Any:
        return self.atom(atom) if exponent == 1 else self.atom(atom) ** exponent

    def core_factors(self, monomial: Monomial) -> tuple[Number, list[Any]]:
        scale, pairs = self.joined_powers(monomial)
        factors = []
        for base, exponent in pairs:
            if base is None:
                factors.append(self.lib.exp(self.inner(exponent)))
            else:
                atom = self.simple_atom(base)
                factors.append(self.power(self.inner(base) if atom is None else self.atom(atom), self.inner(exponent)))
        return scale, factors

    def symbol(self, name: str) -> Any:
        own = self.notation.symbols.get(name)
        if own is None:
            return self.lib.Symbol(name)
        if library_of(own) == self.library:
            return own
        return self.lib.Symbol(name) if own.is_Symbol else self.lib.sympify(own)

    def jet(self, jet: Jet) -> Any:
        arguments = self.signature.arguments.get(jet.name)
        if arguments is None or jet.name not in self.notation.functions:
            return self.jet_symbol(jet)
        applied = self.function(jet.name)(*map(self.symbol, arguments))
        return self.derivative(applied, [(self.symbol(axis), count) for axis, count in jet.steps])

    def jet_symbol(self, jet: Jet) -> Any:
        return self.symbol(self.signature.jet_name(jet))

    @abstractmethod
    def derivative(self, applied: Any, steps: list[tuple[Any, int]]) -> Any: ...

    def arbitrary(self, atom: Arbitrary) -> Any:
        arguments = list(map(self.inner, atom.arguments))
        steps, dummies, values = [], [], []
        for slot, order in enumerate(atom.orders):
            if order and not self.can_differentiate_by(atom, slot):
                values.append(arguments[slot])
                arguments[slot] = self.dummy(slot + 1)
                dummies.append(arguments[slot])
            if order:
                steps.append((arguments[slot], order))
        derivative = self.derivative(self.function(atom.name)(*arguments), steps)
        return self.lib.Subs(derivative, tuple(dummies), tuple(values)) if dummies else derivative

    def dummy(self, index: int) -> Any:
        return self.lib.Symbol(f"_xi_{index}")

    def can_differentiate_by(self, atom: Arbitrary, slot: int) -> bool:
        """Whether Derivative(g(...), argument) would mean the derivative in that slot alone."""
        if not self.names_slot(atom, slot):
            return False
        own = self.inner(atom.arguments[slot])
        others = [self.inner(argument) for i, argument in enumerate(atom.arguments) if i != slot]
        if own.is_Symbol:
            return not any(own in other.free_symbols for other in others)
        return self.library == "sympy" and not any(other.has(own) for other in others)


class SymEngineWriter(LibraryWriter):
    library, lib = "symengine", se
    multiply = staticmethod(symengine_wrapper.mul)

    def function(self, name: str) -> Any:
        return se.Function(name)

    def decimal(self, value: Number) -> Any:
        digits = self.notation.digits or 15
        return se.RealDouble(float(value)) if digits <= 15 else self.number(value).n(int(digits * 3.33) + 4, real=True)

    def power(self, base: Any, exponent: Any) -> Any:
        # SymEngine turns (1/u)**a into u**(-a), which is another branch for negative u.
        if base.is_Pow and base.args[1] == -1 and not exponent.is_Integer:
            return se.exp(exponent * se.log(base))
        return base**exponent

    def call(self, name: str, arguments: list[Any]) -> Any:
        if not arguments:
            return getattr(se, name)
        if hasattr(se, name):
            return getattr(se, name)(*arguments)
        import sympy  # SymEngine can differentiate a function that it wraps

        return se.sympify(getattr(sympy, name)(*map(sympy.sympify, arguments)))

    def derivative(self, applied: Any, steps: list[tuple[Any, int]]) -> Any:
        return se.Derivative(applied, *[x for x, count in steps for _ in range(count)]) if steps else applied

    def integral(self, integrand: Any, variable: Any, lower: Any, upper: Any) -> Any:
        limits = [upper] * (upper != variable) if lower is None else [lower, upper]
        return se.Function("Integral")(integrand, variable, *limits)


class SymPyWriter(LibraryWriter):
    library = "sympy"

    def __init__(self, space: Space, notation: Notation) -> None:
        import sympy

        super().__init__(space, notation)
        self.lib = sympy

    def expression(self, f: Poly, *, nested: bool = False) -> Any:
        if len(f) < 8 or self.notation.digits or not self.is_plain(f):
            return super().expression(f, nested=nested)
        return self.sorted_sum(build_terms(f, self.number, self.integer_power, lambda *factors: factors))

    def is_plain(self, f: Poly) -> bool:
        """Whether SymPy would leave every product of f's atoms as it is."""
        atoms = list(map(self.space.describe, f.exponent_ranges()))
        return all(isinstance(a, Jet) or (isinstance(a, Symbol) and self.symbol(a.name).is_Symbol) for a in atoms)

    def sorted_sum(self, rows: list[tuple[Any, ...]]) -> Any:
        """What Add and Mul would build, with each distinct factor compared once and not once a term."""
        sympy = self.lib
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
        built = [sympy.Mul._from_args(row, True) for row in products]
        terms = sorted(singles + built[:1], key=canonical)
        if built:
            place = terms.index(built[0])
            terms[place : place + 1] = built
        return sympy.Add._from_args(numbers + terms, True)

    def function(self, name: str) -> Any:
        return self.notation.functions.get(name) or self.lib.Function(name)

    def jet_symbol(self, jet: Jet) -> Any:
        name = self.signature.jet_name(jet)
        if name in self.notation.symbols:
            return self.symbol(name)
        relatives = [item for known, item in self.notation.symbols.items() if known.partition("_")[0] == jet.name]
        real = relatives and all(library_of(item) == "sympy" and item.is_real for item in relatives)
        return self.lib.Symbol(name, real=True) if real else self.lib.Symbol(name)

    def decimal(self, value: Number) -> Any:
        return self.lib.Float(self.number(Fraction(value)), self.notation.digits)

    def dummy(self, index: int) -> Any:
        return self.lib.Dummy(f"xi_{index}")

    def call(self, name: str, arguments: list[Any]) -> Any:
        return getattr(self.lib, name)(*arguments) if arguments else getattr(self.lib, name)

    def derivative(self, applied: Any, steps: list[tuple[Any, int]]) -> Any:
        # diff() sorts the variables, and Derivatives in another order do not compare equal.
        return self.lib.Derivative(applied, *self.lib.Derivative._sort_variable_count(steps)) if steps else applied

    def integral(self, integrand: Any, variable: Any, lower: Any, upper: Any) -> Any:
        limits = [upper] * (upper != variable) if lower is None else [lower, upper]
        return self.lib.Integral(integrand, (variable, *limits))


def write(polys: list[Poly], notation: Notation, library: str | None = None) -> list[Any]:
    """In the given library, or else in the caller's."""
    if not polys:
        return []
    kind = SymPyWriter if (library or notation.library) == "sympy" else SymEngineWriter
    return list(map(kind(polys[0].space, notation).expression, polys))
