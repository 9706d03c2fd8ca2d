"""Packed expressions to SymEngine."""

from collections.abc import Iterable
from itertools import islice
from typing import Any

import symengine as se
from symengine.lib import symengine_wrapper

from ...jet.atoms import Number
from .library import LibraryWriter

TERMS_PER_BATCH = 256


class SymEngineWriter(LibraryWriter):
    library, lib = "symengine", se
    multiply = staticmethod(symengine_wrapper.mul)

    def add_terms(self, terms: Iterable[Any]) -> Any:
        """Add copies each product, which is cheapest while it is still in the cache."""
        pending, sums = iter(terms), []
        while batch := list(islice(pending, TERMS_PER_BATCH)):
            sums.append(se.Add(*batch))
        return sums[0] if len(sums) == 1 else se.Add(*sums)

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

    def dummy(self, index: int) -> Any:
        # SymEngine differentiates unknown functions by a Dummy to zero.
        return se.Symbol(f"#dummy {index}")

    def derivative_at(self, applied: Any, steps: list[tuple[Any, int]], values: dict[Any, Any]) -> Any:
        # se.Subs would substitute at once; only the chain rule makes a lasting one, so g(-d) is differentiated.
        result = applied.xreplace({dummy: -dummy for dummy in values})
        for variable, count in steps:
            result = result.diff(variable, count) * (-1 if variable in values else 1) ** count
        return result.xreplace({dummy: -value for dummy, value in values.items()})

    def integral(self, integrand: Any, variable: Any, lower: Any, upper: Any) -> Any:
        limits = [upper] * (upper != variable) if lower is None else [lower, upper]
        return se.Function("Integral")(integrand, variable, *limits)
