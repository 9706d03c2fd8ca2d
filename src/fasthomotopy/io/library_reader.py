"""SymEngine and SymPy expressions to syntax trees. The two libraries name their classes nearly alike."""

import math
import sys
from collections.abc import Callable, Generator, Iterable
from decimal import Context
from fractions import Fraction
from typing import Any

import symengine as se

from .._kernels.io.objects import ObjectWalk
from .._limits import limits
from ..errors import InputError, UnsupportedError
from ..jet.functions import ARITY, symengine_name
from ..jet.powers import HUGE_EXPONENT
from . import tree
from .internals import DIGITS_PER_BIT, direct_comparison, float_digits, is_wrapped, wrappers_hold_addresses
from .notation import Notation, register
from .subclasses import OwnFunction, derivative_key, is_own_function, is_subclassed, kind_of
from .tree import DRAFT, Firmness, Node

Reading = Generator[Any, Node, Node]

_CONSTANTS = {"Pi": "pi", "Exp1": "E", "ImaginaryUnit": "I"} | {n: n for n in ("EulerGamma", "Catalan", "GoldenRatio")}
_NOT_FINITE = {"Infinity", "NegativeInfinity", "ComplexInfinity", "NaN"}
_FLOATS = {"Float", "RealDouble", "RealMPFR"}
_VECTOR_OPERATORS = {"Divergence", "Gradient", "Curl", "Laplacian", "Dot", "Cross"}
# SymEngine has these only as functions that go by name.
_NAMED_OPERATIONS = {"Integral", "RootSum", "conjugate", "re", "im"}
# SymEngine has these, but its parser leaves them as mere names.
_UNPARSED = {"Abs", "LambertW"}
# A longer Sum is not written out term by term: SymPy takes a millisecond for each.
LONGEST_WRITTEN_SUM = 1000
# Nodes, as a tree, up to which the library compares two parts sooner than they can be read.
HEAVIEST_COMPARED, HEAVIEST_COMPARED_IN_SYMPY = 2000, 30
_OBJECT = Firmness.OBJECT


def library_of(item: Any) -> str | None:
    if isinstance(item, se.Basic):
        return "symengine"
    # An object of SymPy's can exist only once SymPy is loaded, which another thread may be halfway through.
    return "sympy" if isinstance(item, getattr(sys.modules.get("sympy"), "Basic", ())) else None


def is_known_by_name(name: str, arguments: int) -> bool:
    """Of a SymEngine function that has only a name. Function("gamma") is the caller's own: SymEngine has the other."""
    if name in ("Max", "Min"):
        return True
    return ARITY.get(name) == arguments and (name in _UNPARSED or not hasattr(se, name))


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


def indexed_name(name: str, indices: Iterable[int]) -> str:
    """q_1 for q[1], and q_m1 for q[-1]."""
    return "_".join([name, *(str(index).replace("-", "m") for index in indices)])


def plain_variable(e: Any) -> str | None:
    """The name of what SymPy can differentiate by: a symbol, an index, a coordinate C.x, or an entry x[1]."""
    match kind_of(e):
        case "Idx":
            return plain_variable(e.label)
        case "BaseScalar":
            return str(e.name).rpartition(".")[2]
        case "Indexed":
            return indexed_name(e.base.name, e.indices) if all(index.is_Integer for index in e.indices) else None
    return str(e.name) if getattr(e, "is_Symbol", False) is True else None


class LibraryReader:
    def __init__(self, library: str, notation: Notation) -> None:
        # A level of nesting is a function and the sum inside it.
        self.deepest = min(2 * limits.nesting + 1, sys.maxsize)
        self.notation = notation
        self.sympy = library == "sympy"
        self.lib = sys.modules[library]
        self.known: dict[None, Callable[[Any], Node]] = {}
        # Parts that are not understood, and so must turn out to be constants.
        self.foreign: dict[str, Any] = {}
        # The bound dummies that are in scope. They take no name from the free symbols.
        self._dummies: dict[Any, str] = {}

    def __call__(self, item: Any) -> Node:
        if None not in self.known:
            self.known[None] = self.new_walk()
        return self.known[None](item)

    def new_walk(self) -> Callable[[Any], Node]:
        """Reads expressions to trees that share what the expressions share."""
        by_field = not self.sympy and wrappers_hold_addresses()
        heaviest = HEAVIEST_COMPARED_IN_SYMPY if self.sympy else HEAVIEST_COMPARED if by_field else math.inf
        compare = None if self.sympy else direct_comparison()
        return ObjectWalk(self, self.lib, tree.Flat, DRAFT, by_field, heaviest, self.deepest, HUGE_EXPONENT, compare)

    def symbol_name(self, symbol: Any) -> str:
        if self._dummies and symbol in self._dummies:
            return self._dummies[symbol]
        if not self.sympy:
            return register(self.notation.symbols, symbol.name, symbol)
        if not symbol.is_commutative:
            raise UnsupportedError(f"{symbol} does not commute, and the kernels reorder factors")
        symbols, name = self.notation.symbols, plain_variable(symbol) or str(symbol)
        if (known := symbols.get(name, symbol)) is not symbol:
            # An index and its label are one variable.
            if kind_of(known) == "Idx" and known.label == symbol:
                return name
            if kind_of(symbol) == "Idx" and symbol.label == known:
                symbols[name] = symbol
        return register(symbols, name, symbol)

    def function_name(self, function: Any) -> str:
        """Of an unknown function, applied or not, or of an IndexedBase."""
        if not self.sympy:
            name = str(function.get_name() if isinstance(function, se.Basic) else function.name)
            self.notation.functions.setdefault(name, None)
            return name
        if isinstance(function, self.lib.Indexed | self.lib.IndexedBase):
            base = getattr(function, "base", function)
            return register(self.notation.functions, base.name, base)
        if not isinstance(function, type):
            own = getattr(function, "name", None)
            if isinstance(own, str) and (own != type(function).__name__ or function.func is not type(function)):
                return register(self.notation.functions, own, OwnFunction(function))
            function = type(function)
        if function.is_commutative is False:
            raise UnsupportedError(f"{function} does not commute, and the kernels reorder factors")
        return register(self.notation.functions, function.__name__, function)

    def is_unknown_function(self, e: Any) -> bool:
        if self.sympy:
            return isinstance(e, self.lib.core.function.AppliedUndef) or is_own_function(e)
        return isinstance(e, se.AppliedUndef) and not is_wrapped(e) and not is_known_by_name(e.get_name(), len(e.args))

    def as_number(self, item: Any) -> int | Fraction | None:
        if isinstance(item, self.lib.Rational):
            if item.is_Integer:
                return int(item)
            top, bottom = (item.p, item.q) if self.sympy else item.get_num_den()
            return Fraction(int(top), int(bottom))
        return self._float(item) if getattr(item, "is_Number", False) and kind_of(item) in _FLOATS else None

    def has_same_head(self, first: Node, second: Node) -> bool:
        if isinstance(first, tree.Function | tree.Apply):
            return type(second) is type(first) and first.name == getattr(second, "name", None)
        return type(first) is type(second) is tree.Pow

    def start(self, item: Any) -> Node | Reading:
        """For all but sums, products and numbers, which the kernel reads."""
        if isinstance(item, self.lib.Symbol):
            return tree.Name(self.symbol_name(item), 0, _OBJECT)
        if type(item) is self.lib.Pow:
            return self._power(*item.args)
        name = kind_of(item)
        if name in _CONSTANTS:
            return tree.Constant(_CONSTANTS[name])
        return self._float(item) if name in _FLOATS else self._other(item, name)

    def _power(self, base: Any, exponent: Any) -> Reading:
        return tree.Pow((yield base), (yield exponent))

    def _each(self, parts: Iterable[Any]) -> Generator[Any, Node, list[Node]]:
        nodes = []
        for part in parts:
            nodes.append((yield part))
        return nodes

    def _other(self, e: Any, kind: str) -> Reading:
        arguments = e.args
        if self.sympy and kind not in ("AppliedUndef", "Function") and is_subclassed(e):
            self.notation.subclasses.setdefault(kind, type(e))
        if isinstance(e, se.FunctionSymbol) and e.get_name() in _NAMED_OPERATIONS:
            kind = e.get_name()
        elif self.is_unknown_function(e):
            name = self.function_name(e) if arguments else ""
            return tree.Apply(name, (yield from self._each(arguments))) if arguments else self._foreign(e)
        elif (name := kind if self.sympy else symengine_name(e)) in ARITY:
            return tree.Function(name, (yield from self._each(arguments)))
        if kind in _NOT_FINITE:
            raise InputError(f"the expression holds {e}, which is not a finite number")
        match kind:
            case "Add":
                return tree.Add((yield from self._each(arguments)))
            case "Mul":
                return tree.Mul((yield from self._each(arguments)))
            case "Pow":
                return (yield from self._power(*arguments))
            case "BaseScalar" | "Indexed" | "Idx" if plain_variable(e):
                return tree.Name(self.symbol_name(e), 0, _OBJECT)
            case "conjugate" | "re" | "im" if len(arguments) == 1:
                return tree.Function(kind, [(yield arguments[0])])
            case "Complex" | "ComplexDouble" | "ComplexMPC":
                return tree.Add([(yield e.real_part()), tree.Mul([(yield e.imaginary_part()), tree.Constant("I")])])
            case "Equality":
                return tree.Add([(yield arguments[0]), tree.negative((yield arguments[1]))])
            case "UnevaluatedExpr" | "Idx":
                return (yield arguments[0])
            case "Poly" | "PurePoly":
                return (yield e.as_expr())
            case "Derivative":
                return (yield from self._derivative(e))
            case "Subs" | "Integral" | "RootSum":
                return (yield from self._binder(kind, e))
            case "Indexed" if not all(index.is_number for index in e.indices):
                return tree.Apply(self.function_name(e), (yield from self._each(e.indices)), indices=len(e.indices))
            case _ if kind in _VECTOR_OPERATORS and type(done := e.doit()) is not type(e):
                return (yield done)
            case "Sum" | "Product" if _is_short_sum_of_functions(e):
                (variable, lower, upper), inner = (
                    e.limits[-1],
                    e.func(e.function, *e.limits[:-1]) if e.limits[1:] else e.function,
                )
                terms = yield from self._each([inner.subs(variable, k) for k in range(lower, upper + 1)])
                return tree.Add(terms) if kind == "Sum" else tree.Mul(terms)
        return self._foreign(e)

    def _float(self, e: Any) -> Fraction:
        if self.sympy:
            exact = self.lib.Rational(e)
            return read_float(Fraction(exact.p, exact.q), float_digits(e), self.notation)
        if not abs(float(e)) < float("inf"):
            raise InputError(f"the expression holds {e}, which is not a finite number")
        if isinstance(e, se.RealDouble):
            return read_float(Fraction(float(e)), sys.float_info.dig, self.notation)
        return read_float(Fraction(str(e)), max(1, int(e.get_prec() * DIGITS_PER_BIT - 0.5)), self.notation)

    def _derivative(self, e: Any) -> Reading:
        steps = e.variable_count if self.sympy else [(variable, 1) for variable in e.args[1:]]
        if not all(isinstance(count, int) or count.is_Integer for _, count in steps):
            raise UnsupportedError(f"the order of {e} is symbolic")
        if self.sympy and is_subclassed(e):
            self.notation.derivatives.setdefault(derivative_key(e.expr, steps), e)
        body, *variables = yield from self._each([e.args[0], *(variable for variable, _ in steps)])
        return tree.Diff(body, [(x, int(n)) for x, (_, n) in zip(variables, steps, strict=True)], of_slot=True)

    def _bound(self, body: Any, variables: Iterable[Any]) -> tuple[Node, list[str]]:
        """With the names of the variables. What is read inside must not be shared with what is outside."""
        outer = self._dummies
        dummies = {
            x: f"#bound {len(self._dummies) + k}" for k, x in enumerate(variables) if isinstance(x, self.lib.Dummy)
        }
        self._dummies = dummies | self._dummies
        node, names = self.new_walk()(body), list(map(self.symbol_name, variables))
        self._dummies = outer
        return node, names

    def _binder(self, kind: str, e: Any) -> Reading:
        body, *rest = e.args
        if kind == "Subs" and all(map(plain_variable, e.variables)):
            inside, names = self._bound(e.expr, e.variables)
            return tree.Subs(inside, names, (yield from self._each(e.point)))
        if kind == "RootSum" and (self.sympy or (len(rest) == 2 and rest[0].is_Symbol)):
            first, second, summand = (e.poly.gen, *e.fun.variables, e.fun.expr) if self.sympy else (rest[0], *rest)
            polynomial, (root,) = self._bound(e.poly.as_expr() if self.sympy else body, [first])
            inside, (name,) = self._bound(summand, [second])
            return tree.RootSum(polynomial, inside, (root, name))
        if kind == "Integral" and (self.sympy or (1 <= len(rest) <= 3 and rest[0].is_Symbol)):
            *inner, (variable, *ends) = e.limits if self.sympy else [rest]
            if not plain_variable(variable):
                raise UnsupportedError(f"cannot read an integral over {variable}; use a symbol")
            inside, (name,) = self._bound(e.func(body, *inner) if inner else body, [variable])
            lower = (yield ends[0]) if len(ends) == 2 else None
            return tree.Integral(inside, name, lower, (yield ends[-1] if ends else variable))
        return self._foreign(e)

    def _foreign(self, e: Any) -> Node:
        if not isinstance(e, self.lib.Expr) or getattr(e, "is_Matrix", False) or getattr(e, "is_Vector", False):
            raise InputError(f"expected an expression, not {str(e)[:60]}")
        if not getattr(e, "is_commutative", True):
            raise UnsupportedError(f"{str(e)[:60]} does not commute, and the kernels reorder factors")
        name = register(self.notation.symbols, f"({e})", e)
        self.foreign[name] = e
        return tree.Name(name, 0, Firmness.QUOTED)


def _is_short_sum_of_functions(e: Any) -> bool:
    """Such as the sum of q(i, t)**2 for i from 1 to 3. A sum of constants stays one constant."""
    sympy, (_, lower, upper) = sys.modules["sympy"], e.limits[-1]
    if not (lower.is_Integer and upper.is_Integer and 0 <= upper - lower < LONGEST_WRITTEN_SUM):
        return False
    return bool(e.free_symbols and e.has(sympy.core.function.AppliedUndef, sympy.Derivative))
