"""SymEngine and SymPy expressions to syntax trees. The two libraries name their classes nearly alike."""

import sys
from decimal import Context
from fractions import Fraction
from typing import Any

import symengine as se

from .._kernels.trees import read_sum
from .._limits import check
from ..errors import InputError, UnsupportedError
from ..jet.functions import ARITY, symengine_name
from ..jet.powers import HUGE_EXPONENT
from . import tree
from .notation import Notation, register
from .tree import DRAFT, Node

_CONSTANTS = {"Pi": "pi", "Exp1": "E", "ImaginaryUnit": "I"} | {n: n for n in ("EulerGamma", "Catalan", "GoldenRatio")}
_NOT_FINITE = {"Infinity", "NegativeInfinity", "ComplexInfinity", "NaN"}


def library_of(item: Any) -> str | None:
    if isinstance(item, se.Basic):
        return "symengine"
    # An object of SymPy's can exist only once SymPy is loaded.
    return "sympy" if "sympy" in sys.modules and isinstance(item, sys.modules["sympy"].Basic) else None


def rationalised(value: Fraction, digits: int) -> Fraction:
    """The simple fraction that a float was rounded from, or else its shortest decimal form."""
    simple = value.limit_denominator(10**4)
    if abs(simple - value) * 10**digits <= abs(value) / 2:
        return simple
    return Fraction(Context(prec=digits).divide(value.numerator, value.denominator))


def read_float(value: Fraction, digits: int, notation: Notation) -> Fraction:
    notation.digits = min(digits, notation.digits or digits)
    value = rationalised(value, digits)
    notation.floats.add(abs(value))
    return value


class LibraryReader:
    def __init__(self, library: str, notation: Notation) -> None:
        self.notation = notation
        self.sympy = library == "sympy"
        self.lib = sys.modules[library]
        self.depth = 0
        # Parts that are not understood, and so must turn out to be constants.
        self.foreign: dict[str, Any] = {}

    def symbol_name(self, symbol: Any) -> str:
        if not getattr(symbol, "is_commutative", True):
            raise UnsupportedError(f"{symbol} does not commute, and the kernels reorder factors")
        return register(self.notation.symbols, symbol.name, symbol)

    def function_name(self, function: Any) -> str:
        """Of an unknown function, applied or not."""
        if not self.sympy:
            name = str(function.get_name() if isinstance(function, se.Basic) else function.name)
            self.notation.functions.setdefault(name, None)
            return name
        if isinstance(function, self.lib.Indexed | self.lib.IndexedBase):
            base = getattr(function, "base", function)
            return register(self.notation.functions, base.name, base)
        function = function if isinstance(function, type) else function.func
        if function.is_commutative is False:
            raise UnsupportedError(f"{function} does not commute, and the kernels reorder factors")
        return register(self.notation.functions, function.__name__, function)

    def is_unknown_function(self, e: Any) -> bool:
        if self.sympy:
            return isinstance(e, self.lib.core.function.AppliedUndef)
        return isinstance(e, se.AppliedUndef) and type(e).__name__ != "PyFunction" and e.get_name() not in ARITY

    def __call__(self, e: Any) -> Node:
        self.depth += 1
        check("nesting", self.depth // 2)
        node = self._polynomial(e) if type(e) in (self.lib.Add, self.lib.Mul) else self._other(e)
        self.depth -= 1
        return node

    def _polynomial(self, e: Any) -> Node:
        leaves: list[Node] = []
        numbers: dict[Any, int] = {}

        def classify(factor: Any) -> Fraction | int | tuple[int, int]:
            if factor.is_Rational:
                return self._rational(factor)
            exponent = 1
            if type(factor) is self.lib.Pow and factor.args[1].is_Integer and 0 < abs(factor.args[1]) < HUGE_EXPONENT:
                factor, exponent = factor.args[0], int(factor.args[1])
            if factor not in numbers:
                leaf = self(factor)
                if isinstance(leaf, Fraction) and exponent == 1:
                    return leaf
                numbers[factor] = len(leaves)
                leaves.append(leaf)
            return numbers[factor], exponent

        terms = e.args if type(e) is self.lib.Add else (e,)
        return tree.Flat(read_sum(terms, self.lib.Mul, classify, DRAFT), leaves)

    def _rational(self, e: Any) -> Fraction | int:
        return int(e) if e.is_Integer else Fraction(int(e.p), int(e.q))

    def _other(self, e: Any) -> Node:
        kind = type(e).__name__
        if isinstance(e, self.lib.Symbol):
            return tree.Name(self.symbol_name(e))
        if self.is_unknown_function(e):
            return self._unknown_function(e)
        if kind in _CONSTANTS:
            return tree.Constant(_CONSTANTS[kind])
        if kind in _NOT_FINITE:
            raise InputError(f"the expression holds {e}, which is not a finite number")
        if getattr(e, "is_Rational", False):
            return self._rational(e)
        match kind:
            case "Float" | "RealDouble" | "RealMPFR":
                return self._float(e)
            case "Complex" | "ComplexDouble" | "ComplexMPC":
                return tree.Add([self(e.real_part()), tree.Mul([self(e.imaginary_part()), tree.Constant("I")])])
            case "Pow":
                return tree.Pow(self(e.args[0]), self(e.args[1]))
            case "Equality":
                return tree.Add([self(e.args[0]), tree.negative(self(e.args[1]))])
            case "UnevaluatedExpr":
                return self(e.args[0])
            case "Poly":
                return self(e.as_expr())
            case "Derivative":
                return self._derivative(e)
            case "Subs":
                body, variables, values = e.expr, e.variables, e.point
                if all(v.is_Symbol for v in variables):
                    return tree.Subs(self(body), list(map(self.symbol_name, variables)), list(map(self, values)))
            case "conjugate" | "re" | "im":
                return tree.Function(kind, [self(e.args[0])])
            case "Idx":
                return self(e.label)
            case "Indexed" if not all(index.is_number for index in e.indices):
                name = register(self.notation.functions, e.base.name, e.base)
                return tree.Apply(name, list(map(self, e.indices)), indices=len(e.indices))
            case "Integral":
                return self._integral(e.function, e.limits)
        name = kind if self.sympy else symengine_name(e)
        if name in ARITY:
            return tree.Function(name, list(map(self, e.args)))
        return self._foreign(e)

    def _unknown_function(self, e: Any) -> Node:
        if not self.sympy and e.get_name() == "Integral" and 2 <= len(e.args) <= 4 and e.args[1].is_Symbol:
            return self._integral(e.args[0], [e.args[1:]])
        if not self.sympy and e.get_name() in ("conjugate", "re", "im") and len(e.args) == 1:
            return tree.Function(e.get_name(), [self(e.args[0])])
        return tree.Apply(self.function_name(e), list(map(self, e.args))) if e.args else self._foreign(e)

    def _float(self, e: Any) -> Fraction:
        if self.sympy:
            exact = self.lib.Rational(e)
            return read_float(Fraction(exact.p, exact.q), max(1, int(e._prec * 0.30103 - 0.5)), self.notation)
        if not abs(float(e)) < float("inf"):
            raise InputError(f"the expression holds {e}, which is not a finite number")
        if isinstance(e, se.RealDouble):
            return read_float(Fraction(float(e)), 15, self.notation)
        return read_float(Fraction(str(e)), max(1, int(e.get_prec() * 0.30103 - 0.5)), self.notation)

    def _derivative(self, e: Any) -> Node:
        steps = e.variable_count if self.sympy else [(variable, 1) for variable in e.args[1:]]
        if not all(isinstance(count, int) or count.is_Integer for _, count in steps):
            raise UnsupportedError(f"the order of {e} is symbolic")
        return tree.Diff(self(e.args[0]), [(self(v), int(count)) for v, count in steps], of_slot=True)

    def _integral(self, integrand: Any, limits: Any) -> Node:
        node = self(integrand)
        for variable, *ends in limits:
            lower = self(ends[0]) if len(ends) == 2 else None
            node = tree.Integral(node, self.symbol_name(variable), lower, self(ends[-1] if ends else variable))
        return node

    def _foreign(self, e: Any) -> Node:
        if not isinstance(e, self.lib.Expr) or getattr(e, "is_Matrix", False):
            raise InputError(f"expected an expression, not {str(e)[:60]}")
        if not getattr(e, "is_commutative", True):
            raise UnsupportedError(f"{str(e)[:60]} does not commute, and the kernels reorder factors")
        name = register(self.notation.symbols, f"({e})", e)
        self.foreign[name] = e
        return tree.Name(name)
