"""Packed expressions as functions of NumPy arrays. NumPy, and SciPy for special functions, load when first needed."""

import math
import re
from collections.abc import Callable
from importlib import import_module
from typing import TYPE_CHECKING, Any

from ..._kernels.terms.poly import Poly
from ...errors import InputError, UnsupportedError
from ...jet.atoms import Arbitrary, Bracket, Call, Jet, Number, Quadrature, Symbol
from ...jet.space import conjugated_name
from .joining import Base, Exponent, Joiner, Modulus, powers_among
from .to_text import excerpt

if TYPE_CHECKING:
    from numpy.typing import ArrayLike, NDArray

_CONSTANTS = {"I": 1j, "pi": math.pi, "EulerGamma": 0.5772156649015329, "Catalan": 0.915965594177219}
_CONSTANTS["GoldenRatio"] = (1 + math.sqrt(5)) / 2
_IN_NUMPY = {name: name for name in ("exp", "log", "sin", "cos", "tan", "sinh", "cosh", "tanh", "sign")}
_IN_NUMPY |= {f"a{name}": f"arc{name}" for name in ("sin", "cos", "tan", "sinh", "cosh", "tanh", "tan2")}
_IN_NUMPY |= {"Abs": "abs", "Max": "maximum", "Min": "minimum"}
_OF_RECIPROCAL = {"acot": "atan", "asec": "acos", "acsc": "asin", "acoth": "atanh", "asech": "acosh", "acsch": "asinh"}
# The function in scipy.special, and which of its results is meant if it has several.
_IN_SCIPY: dict[str, tuple[str, int | None]] = {
    **{name: (name, None) for name in ("erf", "erfc", "erfi", "gamma", "loggamma", "polygamma")},
    **{f"bessel{kind}": (f"{kind}v", None) for kind in "jyik"},
    **{name: ("airy", i) for i, name in enumerate(("airyai", "airyaiprime", "airybi", "airybiprime"))},
    **{"Si": ("sici", 0), "Ci": ("sici", 1), "Shi": ("shichi", 0), "Chi": ("shichi", 1)},
    **{"fresnels": ("fresnel", 0), "fresnelc": ("fresnel", 1), "Ei": ("expi", None), "LambertW": ("lambertw", None)},
}


def _module(name: str) -> Any:
    try:
        return import_module(name)
    except ImportError:
        raise UnsupportedError(f"this needs {name.partition('.')[0]}, which is not installed") from None


def _function(name: str) -> Callable[..., Any]:
    if name in _OF_RECIPROCAL:
        inverse = _function(_OF_RECIPROCAL[name])
        return lambda z: inverse(1 / z)
    if name in _IN_NUMPY:
        ufunc: Callable[..., Any] = getattr(_module("numpy"), _IN_NUMPY[name])
        return ufunc
    if name not in _IN_SCIPY:
        raise UnsupportedError(f"NumPy and SciPy have no {name}")
    spelling, index = _IN_SCIPY[name]
    special: Callable[..., Any] = getattr(_module("scipy.special"), spelling)
    return special if index is None else lambda z: special(z)[index]


class NumpyFunction:
    """An expression as a function of arrays. `Packed.to_numpy` makes one.

    Call it with an array or a number for each of `variables`, in order or by name. Other keywords are ignored, so
    that one dictionary of arrays can serve many functions.

    Attributes
    ----------
    variables : tuple of str
        The jets, then the independent variables, parameters and arbitrary functions. A conjugate is computed from its
        variable. A lattice variable is one array, periodic along its first axes. An arbitrary function is a callable.

    Examples
    --------
    >>> energy = fh.pack("u**3 - 3*u_x**2").to_numpy()
    >>> energy.variables
    ('u', 'u_x')
    >>> energy(u=[1, 2], u_x=[0, 1], u_xx=[5, 5])
    array([1., 5.])
    """

    def __init__(self, f: Poly) -> None:
        self._poly, space = f, f.space
        self._atoms = {number: space.describe(number) for number in space.all_atoms(f)}
        _module("numpy")
        for number, atom in self._atoms.items():
            if isinstance(atom, Quadrature) or (isinstance(atom, Arbitrary) and any(atom.orders)):
                raise UnsupportedError(f"NumPy cannot evaluate {excerpt(space.atom(number))}")
            if isinstance(atom, Call) and atom.arguments:
                _function(atom.name)
        named = [(n, atom) for n, atom in self._atoms.items() if isinstance(atom, Jet | Symbol | Arbitrary)]
        order = {Jet: 0, Symbol: 1, Arbitrary: 2}
        named.sort(key=lambda item: (order[type(item[1])], item[0] >= space.dimensions, space.key(item[0])))
        self.variables = tuple(dict.fromkeys([self._name(atom) for _, atom in named]))

    def _name(self, atom: Jet | Symbol | Arbitrary) -> str:
        name, discrete = conjugated_name(atom.name) or atom.name, self._poly.space.signature.discrete
        name, steps = re.sub("[@+/]", "_", name) if "@" in name else name, atom.steps if isinstance(atom, Jet) else ()
        subscript = "".join(axis * count for axis, count in steps if axis not in discrete)
        return f"{name}_{subscript}" if subscript else name

    def __repr__(self) -> str:
        return f"<NumpyFunction of ({', '.join(self.variables)}): {excerpt(self._poly, 4, 100)}>"

    def __call__(self, /, *arrays: "ArrayLike", **named: "ArrayLike | Callable[..., ArrayLike]") -> "NDArray[Any]":
        given = dict(zip(self.variables, arrays, strict=False))
        if len(given) < len(arrays) or not named.keys().isdisjoint(given):
            raise InputError(f"expected one value for each of {', '.join(self.variables) or 'no variables'}")
        values: dict[str, Any] = {**given, **named}
        if missing := [name for name in self.variables if name not in values]:
            raise InputError(f"no value is given for {', '.join(missing)}")
        evaluation = _Evaluation(self._poly)
        for number, atom in self._atoms.items():
            if isinstance(atom, Jet | Symbol | Arbitrary):
                evaluation.give(number, atom, values[self._name(atom)])
            else:
                evaluation.compute(number)
        result: NDArray[Any] = evaluation.numpy.asarray(evaluation.sum(self._poly))
        return result


class _Evaluation:
    """The values of the atoms, which are found from the inside out."""

    def __init__(self, f: Poly) -> None:
        self.space, self.numpy = f.space, _module("numpy")
        self.joiner = Joiner(f.space)
        self.values: dict[int, Any] = {}

    def give(self, number: int, atom: Jet | Symbol | Arbitrary, value: Any) -> None:
        numpy, signature, is_conjugate = self.numpy, self.space.signature, conjugated_name(atom.name) is not None
        if isinstance(atom, Arbitrary):
            arguments = [self.sum(argument) for argument in atom.arguments]
            value = value(*map(numpy.conj, arguments) if is_conjugate else arguments)
        value = numpy.asarray(value) * 1.0
        if isinstance(atom, Jet) and signature.discrete:
            sites = [axis for axis in signature.axes if axis in signature.discrete]
            if value.ndim < len(sites):
                raise InputError(f"{atom.name} must be an array with an axis for each of {', '.join(sites)}")
            value = numpy.roll(value, [-dict(atom.steps).get(axis, 0) for axis in sites], tuple(range(len(sites))))
        self.values[number] = numpy.conj(value) if is_conjugate else value

    def compute(self, number: int) -> None:
        """Powers and exponentials get no value of their own: `sum` joins them first."""
        match self.space.describe(number):
            case Bracket(body):
                self.values[number] = self.sum(body)
            case Call(name, arguments) if name != "exp":
                self.values[number] = _function(name)(*map(self.sum, arguments)) if arguments else _CONSTANTS[name]

    def sum(self, f: Poly) -> Any:
        # Joined, u**p/u is finite at u = 0, and exp(u)/exp(v) does not overflow.
        total = self.numpy.float64(0)
        for monomial, coefficient in self.joiner.folded(f, powers_among(self.space, f.exponent_ranges())).items():
            scale, powers = self.joiner.joined(monomial)
            total = total + math.prod([self.power(*pair) for pair in powers], start=float(coefficient * scale))
        return total

    def power(self, base: Base, exponent: Exponent) -> Any:
        raised: Number | Any = self.sum(exponent) if isinstance(exponent, Poly) else float(exponent)
        if base is None:
            return self.numpy.exp(raised)
        if isinstance(base, Modulus):
            return abs(self.sum(base.of)) ** raised
        return (self.values[base] if isinstance(base, int) else self.sum(base)) ** raised
