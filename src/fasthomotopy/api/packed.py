"""Packed: an expression kept in the kernels' own form between calls."""

import sys
from collections.abc import Callable, Mapping
from dataclasses import replace
from fractions import Fraction
from typing import Any, TypeAlias

from .._kernels.terms.poly import Poly
from .._limits import limits
from ..algebra.zero.value_hash import value_hash
from ..algebra.zero.zero_test import vanishes
from ..calculus.replacement import replaced
from ..errors import FastHomotopyError, InputError, LimitError
from ..io.library_reader import library_of
from ..io.notation import Notation
from ..io.read import Source, read
from ..io.writers.answers import write
from ..io.writers.to_numpy import NumpyFunction
from ..io.writers.to_text import as_text, excerpt, latex_excerpt
from ..jet import stored
from ..jet.construct import power
from ..jet.powers import inverse, tidy
from .arguments import keys_and_values
from .guard import guarded
from .types import Answer, Expression

# A product that the caller asks for by name may be this much larger than one met in the input.
PRODUCT_ALLOWANCE = 10

Operand: TypeAlias = "Packed | Expression"


def _multiply(first: Poly, second: Poly) -> Poly:
    return tidy(first.times(second, min(PRODUCT_ALLOWANCE * limits.terms + len(first) + len(second), 2**62)))


class Packed:
    """An immutable expression that needs no conversion between calls. Make one with `pack`.

    A function that is given a `Packed` answers with `Packed`. It keeps its variables, and can be pickled.
    ``+``, ``-``, ``*``, ``/`` and ``**`` take it on either side, with text, a number or any other expression.
    ``==`` compares values and not terms, and equal values hash alike. `len` counts the terms. Notebooks typeset it.

    Examples
    --------
    >>> p = fh.pack("u*u_x")
    >>> fh.integrate(2 * p + "u_xx")
    <Packed: u**2 + u_x (2 terms)>
    >>> 1 / p
    <Packed: 1/(u*u_x) (1 term)>
    >>> fh.pack("sin(u)**2 + cos(u)**2") == 1
    True
    """

    __slots__ = ("_source",)
    _source: Source
    # SymPy's operators then leave mixed arithmetic to ours.
    _op_priority = 100.0
    # And NumPy's, which would take it for a sequence.
    __array_ufunc__ = None

    def __init__(self, source: Source) -> None:
        if not isinstance(source, Source):
            raise InputError("make a Packed with fasthomotopy.pack")
        object.__setattr__(self, "_source", source)

    def __setattr__(self, name: str, value: object) -> None:
        raise AttributeError("Packed is immutable")

    def __delattr__(self, name: str) -> None:
        raise AttributeError("Packed is immutable")

    @property
    def independent(self) -> tuple[str, ...]:
        """The names of the independent variables.

        Examples
        --------
        >>> fh.pack("u_x + v_y").independent
        ('x', 'y')
        """
        return self._source.poly.space.signature.independent

    @property
    def dependent(self) -> tuple[str, ...]:
        """The names of the dependent variables, with the conjugates of complex ones last.

        Examples
        --------
        >>> fh.pack("u_x + v_y").dependent
        ('u', 'v')
        """
        return self._source.poly.space.signature.dependent

    def __len__(self) -> int:
        return len(self._source.poly)

    @guarded
    def subs(self, mapping: "Mapping[Any, Operand]") -> "Packed":
        """The expression with values for parameters, functions and dependent variables, all put in at once.

        Parameters
        ----------
        mapping : dict
            A key is a parameter; a dependent variable or one of its derivatives, which takes all further
            derivatives and shifts with it; or a function, by name or as in `{"f(s)": "s^2"}`. A key that does
            not occur is ignored. An independent variable takes its value last, once no unknown function is left.

        Returns
        -------
        Packed
            Without the dependent variables that were replaced.

        Raises
        ------
        InputError
            For any other key, or if two keys give one derivative a value.

        Examples
        --------
        >>> fh.pack("a*u*u_x + b").subs({"a": 2, "u": "v^2"})
        <Packed: 4*v**3*v_x + b (2 terms)>
        """
        groups, notation = read([self._source, *map(unwrapped, keys_and_values(mapping))])
        f, *given = (poly for (poly,) in groups)
        return Packed(Source(replaced(f, list(zip(given[::2], given[1::2], strict=True))), notation))

    @property
    def _sympy_(self) -> Callable[[], Answer]:
        """For `sympy.sympify` alone. SymEngine's `+` and SymPy's `==` would convert too, and not leave it to ours."""
        caller = sys._getframe(1)
        if (caller.f_globals.get("__name__"), caller.f_code.co_name) != ("sympy.core.sympify", "sympify"):
            raise AttributeError("_sympy_")
        return self.to_sympy

    @guarded
    def to_symengine(self) -> Answer:
        """The expression in SymEngine.

        Returns
        -------
        expression
            With the symbols and functions that it was packed from; from text, with jet symbols.

        Examples
        --------
        >>> fh.pack("u*u_x").to_symengine().diff("u")
        u_x
        """
        answer: Answer = write([self._source.poly], self._source.notation, "symengine")[0]
        return answer

    @guarded
    def to_sympy(self) -> Answer:
        """The expression in SymPy.

        Returns
        -------
        expression
            With the symbols and functions that it was packed from; from text, with jet symbols.

        Examples
        --------
        >>> fh.pack("u**2 - u_x**2").to_sympy().factor()
        (u - u_x)*(u + u_x)
        """
        answer: Answer = write([self._source.poly], self._source.notation, "sympy")[0]
        return answer

    @guarded
    def to_text(self, format: str = "text") -> str:
        r"""The whole expression as text.

        Parameters
        ----------
        format : {"text", "latex", "mathematica"}
            The library reads the first and the last back.

        Returns
        -------
        str
            With the terms in order of falling degree.

        Raises
        ------
        InputError
            For another format.

        Examples
        --------
        >>> p = fh.pack("alpha*u_xx/2")
        >>> print(p.to_text(), p.to_text("latex"), p.to_text("mathematica"), sep="\n")
        alpha*u_xx/2
        \frac{\alpha u_{xx}}{2}
        alpha*Derivative[2][u][x]/2
        """
        return as_text(self._source.poly, format)

    @guarded
    def to_numpy(self) -> NumpyFunction:
        """The expression as a function of NumPy arrays, one for each jet and parameter.

        Returns
        -------
        NumpyFunction
            It takes its `variables` in order or by name, and ignores other keywords.

        Raises
        ------
        UnsupportedError
            For a quadrature or the derivative of an arbitrary function of the jets; or if NumPy, or SciPy for a special
            function, is not installed.

        Examples
        --------
        >>> (law,) = fh.conservation_laws("u_t + u*u_x + u_xxx", rank=6)
        >>> density = fh.pack(law.density).to_numpy()
        >>> density(u=[1, 2], u_x=[0, 1])
        array([1., 5.])
        """
        return NumpyFunction(self._source.poly)

    @guarded
    def _repr_latex_(self) -> str:
        return f"${latex_excerpt(self._source.poly)}$"

    @guarded
    def __repr__(self) -> str:
        return f"<Packed: {excerpt(self._source.poly, 4, 100)} ({len(self)} term{'s' * (len(self) != 1)})>"

    @guarded
    def _combined(self, other: object, operation: Callable[[Poly, Poly], Poly]) -> "Packed":
        mine = self._source
        if isinstance(other, Packed) and other._source.poly.space is mine.poly.space:
            return Packed(replace(mine, poly=operation(mine.poly, other._source.poly)))
        if type(other) is int or type(other) is Fraction:
            return Packed(replace(mine, poly=operation(mine.poly, mine.poly.space.number(other))))
        if not (isinstance(other, Packed | str | float) or hasattr(other, "denominator") or library_of(other)):
            return NotImplemented  # type: ignore[no-any-return]
        ([first], [second]), notation = read([mine, unwrapped(other)])
        return Packed(Source(operation(first, second), notation))

    def __add__(self, other: Operand) -> "Packed":
        return self._combined(other, Poly.__add__)

    def __sub__(self, other: Operand) -> "Packed":
        return self._combined(other, Poly.__sub__)

    def __rsub__(self, other: Operand) -> "Packed":
        return self._combined(other, lambda mine, theirs: theirs - mine)

    def __mul__(self, other: Operand) -> "Packed":
        return self._combined(other, _multiply)

    def __truediv__(self, other: Operand) -> "Packed":
        return self._combined(other, lambda mine, theirs: _multiply(mine, inverse(theirs)))

    def __rtruediv__(self, other: Operand) -> "Packed":
        return self._combined(other, lambda mine, theirs: _multiply(theirs, inverse(mine)))

    def __rpow__(self, other: Operand) -> "Packed":
        return self._combined(other, lambda mine, theirs: power(theirs, mine))

    def __pos__(self) -> "Packed":
        return self

    def __pow__(self, other: Operand) -> "Packed":
        return self._combined(other, power)

    def __neg__(self) -> "Packed":
        return self * -1

    __radd__ = __add__
    __rmul__ = __mul__

    @guarded
    def __eq__(self, other: object) -> bool:
        """Equality of values, by the library's zero test. What that cannot decide is unequal."""
        try:
            difference = self._combined(other, Poly.__sub__)
        except LimitError:
            raise
        except FastHomotopyError:
            return False
        return NotImplemented if difference is NotImplemented else vanishes(difference._source.poly) is True

    @guarded
    def __hash__(self) -> int:
        return value_hash(self._source.poly)

    def __reduce__(self) -> tuple[Any, ...]:
        notation = self._source.notation
        fields = notation.library, notation.symbols, notation.functions, notation.digits, sorted(notation.floats)
        return restore, (stored.dump(self._source.poly), fields)

    def __copy__(self) -> "Packed":
        return self

    def __deepcopy__(self, memo: dict[int, object]) -> "Packed":
        return self


def restore(expression: tuple[Any, ...], fields: tuple[Any, ...]) -> Packed:
    """Pickles name this function, so it keeps its place and its arguments."""
    (poly,) = stored.load(expression)
    library, symbols, functions, digits, floats = fields
    return Packed(Source(poly, Notation(library, symbols, functions, digits, set(floats))))


def unwrapped(item: Any) -> Any:
    return item._source if isinstance(item, Packed) else item
