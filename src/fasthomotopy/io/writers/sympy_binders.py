"""SymPy's integral and sum over roots, with a `subs` that does not capture the bound variable.

Each equals the SymPy object of the same arguments, and prints like it. Pickles name these classes.
"""

from typing import Any

import sympy

from ..internals import DIGITS_PER_BIT


class Integral(sympy.Integral):  # type: ignore[misc]
    def __eq__(self, other: object) -> bool:
        return isinstance(other, sympy.Integral) and bool(self.args == other.args)

    __hash__ = sympy.Integral.__hash__

    def _eval_evalf(self, prec: int) -> Any:
        # SymPy looks its quadrature up by the exact class.
        value = sympy.Integral(*self.args).evalf(int(prec * DIGITS_PER_BIT) + 1)
        return None if value.has(sympy.Integral) else value

    def _eval_subs(self, old: Any, new: Any) -> Any:
        function, limits = self.function, list(self.limits)
        for level, (variable, *ends) in enumerate(limits):
            if ends and variable in new.free_symbols and old != variable and function.has(old):
                renamed = {variable: variable.as_dummy()}
                function = function.xreplace(renamed)
                limits[: level + 1] = [
                    *(limit.xreplace(renamed) for limit in limits[:level]),
                    (renamed[variable], *ends),
                ]
        if function == self.function:
            return super()._eval_subs(old, new)
        return Integral(function, *limits).subs(old, new)


class RootSum(sympy.RootSum):  # type: ignore[misc]
    def __eq__(self, other: object) -> bool:
        return isinstance(other, sympy.RootSum) and bool(self.args == other.args)

    __hash__ = sympy.RootSum.__hash__

    def _eval_subs(self, old: Any, new: Any) -> Any:
        (root,) = self.fun.variables
        if root in old.free_symbols:
            return self
        fresh = root.as_dummy() if root in new.free_symbols else root
        polynomial, summand = self.poly.as_expr(fresh).subs(old, new), self.fun(fresh).subs(old, new)
        return root_sum(polynomial, fresh, summand)


def root_sum(polynomial: Any, root: Any, summand: Any) -> Any:
    return RootSum(polynomial, sympy.Lambda(root, summand), root, auto=False)
