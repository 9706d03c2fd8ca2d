"""Packed expressions to SymEngine."""

from collections.abc import Iterable
from itertools import islice
from typing import Any

import symengine as se

from ..._kernels.terms.poly import Poly
from ...jet.atoms import Call, Number, Power, as_atom, as_number
from .library import LibraryWriter
from .symengine_derivatives import derivative_at, placeholder
from .wrapped import bound_variable, from_sympy, known_call, wrapped_call

# Add copies each product, which is cheapest while it is still in the processor's cache.
TERMS_PER_BATCH = 256


class SymEngineWriter(LibraryWriter):
    library, lib = "symengine", se

    def has_jet_symbols(self) -> bool:
        signature = self.signature
        return not ((self.notation.functions and signature.arguments) or signature.complex or signature.discrete)

    def add_terms(self, terms: Iterable[Any], count: int) -> Any:
        if count <= TERMS_PER_BATCH:
            return se.Add(*terms)
        pending, sums = iter(terms), []
        while batch := list(islice(pending, TERMS_PER_BATCH)):
            sums.append(se.Add(*batch))
        return se.Add(*sums)

    def joins_itself(self, atom: Power | Call, compounds: list[int]) -> bool:
        if self.notation.digits or self.signature.complex:
            return False
        if isinstance(atom, Call):
            return True
        inside = as_atom(atom.base)
        # SymEngine would turn sqrt(exp(u)) or sqrt(1/(u + v)) into a power of another base.
        plain = inside is None or not self.space.is_compound(inside)
        return plain and not self.joiner.may_join(atom.base, compounds)

    def integer_power(self, atom: int, exponent: int) -> Any:
        if type(meaning := self.space.describe(atom)) is Power:
            return self.inner(meaning.base) ** self._multiple(meaning.exponent, exponent)
        return super().integer_power(atom, exponent)

    def _multiple(self, unit: Poly, count: int) -> Any:
        value = as_number(unit)
        if value is None:
            return self.inner(unit.scaled(count))
        return se.Rational(value.numerator * count, value.denominator)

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
        return known_call(name, arguments)

    def derivative(self, applied: Any, steps: list[tuple[Any, int]]) -> Any:
        return se.Derivative(applied, *[x for x, count in steps for _ in range(count)]) if steps else applied

    def dummy(self, index: int) -> Any:
        return placeholder(index)

    def bound(self, name: str) -> Any:
        return bound_variable(name)

    def converted(self, item: Any) -> Any:
        return from_sympy(item)

    def derivative_at(self, applied: Any, steps: list[tuple[Any, int]], values: dict[Any, Any]) -> Any:
        return derivative_at(applied, steps, values)

    def integral(self, integrand: Any, variable: Any, lower: Any, upper: Any) -> Any:
        limits = [upper] * (upper != variable) if lower is None else [lower, upper]
        return wrapped_call("Integral", integrand, variable, *limits)

    def root_sum(self, polynomial: Any, root: Any, summand: Any) -> Any:
        return wrapped_call("RootSum", polynomial, root, summand)
