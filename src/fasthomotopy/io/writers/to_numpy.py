"""Packed expressions as functions of NumPy arrays."""

import math
import re
from collections.abc import Callable
from typing import TYPE_CHECKING, Any

from ..._kernels.terms.poly import Poly
from ...errors import InputError, UnsupportedError
from ...jet import stored
from ...jet.atoms import Arbitrary, Bracket, Call, Jet, Number, Quadrature, Symbol, as_atom, parts
from ...jet.space import Space, conjugated_name
from .joining import Base, Exponent, Joiner, Modulus, powers_among
from .numpy_functions import CONSTANTS, array_function, module, real_if_possible
from .to_text import excerpt

if TYPE_CHECKING:
    from numpy.typing import ArrayLike, NDArray


def _places(space: Space, atom: Arbitrary) -> dict[str, int] | None:
    """The variable in each argument of a coefficient such as b(x) or w(n + 1), with its shift. Else None."""
    places = {}
    for argument in atom.arguments:
        shift = dict(argument.items()).get((), 0)
        number = as_atom(argument - space.number(shift))
        variable = None if number is None else space.describe(number)
        if not isinstance(variable, Symbol) or variable.name not in space.signature.axes or variable.name in places:
            return None
        if shift and (shift.denominator > 1 or variable.name not in space.signature.discrete):
            return None
        places[variable.name] = int(shift)
    return places


def restore(expression: tuple[Any, ...]) -> "NumpyFunction":
    """Pickles name this function."""
    return NumpyFunction(*stored.load(expression))


class NumpyFunction:
    """An expression as a function of arrays. `Packed.to_numpy` makes one.

    Call it with an array or a number for each of `variables`, in order or by name. Other keywords are ignored, so
    that one dictionary of arrays can serve many functions. It can be pickled.

    Attributes
    ----------
    variables : tuple of str
        The jets, then the independent variables, parameters and arbitrary functions. A conjugate is computed from its
        variable. A lattice variable is one array, periodic along its first axes. An arbitrary function is a callable.
        One of the independent variables alone may be an array instead, as may its derivatives `b_x` and `b_xx`.

    Examples
    --------
    >>> energy = fh.pack("u**3 - 3*u_x**2").to_numpy()
    >>> energy.variables
    ('u', 'u_x')
    >>> energy(u=[1, 2], u_x=[0, 1], u_xx=[5, 5])
    array([1., 5.])
    >>> fh.pack("u*b'(x)").to_numpy()(u=[1, 2], b_x=[0.5, 0.25])
    array([0.5, 0.5])
    """

    def __init__(self, f: Poly, *definitions: Poly) -> None:
        # The definitions of any named parts: a name, its value, the next name and so on.
        self._poly, self._definitions, space = f, definitions, f.space
        pairs = list(zip(definitions[::2], definitions[1::2], strict=True))
        self._parts = {number: value for name, value in pairs for number in name.exponent_ranges()}
        inside_out = [*(g for name, value in pairs for g in (value, name)), f]
        self._atoms = {number: space.describe(number) for g in inside_out for number in space.all_atoms(g)}
        module("numpy")
        for number, atom in self._atoms.items():
            if isinstance(atom, Quadrature) or (
                isinstance(atom, Arbitrary) and any(atom.orders) and not _places(space, atom)
            ):
                raise UnsupportedError(f"NumPy cannot evaluate {excerpt(space.atom(number))}")
            if isinstance(atom, Call) and atom.arguments:
                array_function(atom.name)
        named = [(n, atom) for n, atom in self._atoms.items() if isinstance(atom, Jet | Symbol | Arbitrary)]
        named = [(n, atom) for n, atom in named if n not in self._parts]
        order = {Jet: 0, Symbol: 1, Arbitrary: 2}
        named.sort(key=lambda item: (order[type(item[1])], item[0] >= space.dimensions, space.key(item[0])))
        self.variables = tuple(dict.fromkeys([self._name(atom) for _, atom in named]))

    def _name(self, atom: Jet | Symbol | Arbitrary) -> str:
        space, name = self._poly.space, conjugated_name(atom.name) or atom.name
        name = re.sub("[@+/]", "_", name) if "@" in name else name
        counts = dict(atom.steps) if isinstance(atom, Jet) else {}
        counts = {axis: count for axis, count in counts.items() if axis not in space.signature.discrete}
        if isinstance(atom, Arbitrary):
            counts = dict(zip(_places(space, atom) or (), atom.orders, strict=False))
        subscript = "".join(axis * counts.get(axis, 0) for axis in space.signature.axes)
        return f"{name}_{subscript}" if subscript else name

    def __reduce__(self) -> tuple[Any, ...]:
        return restore, (stored.dump(self._poly, *self._definitions),)

    def __repr__(self) -> str:
        return f"<NumpyFunction of ({', '.join(self.variables)}): {excerpt(self._poly, 4, 100)}>"

    def _needed(self, values: dict[str, Any]) -> dict[int, str]:
        """The atoms from the inside out, each with any name. An array for b(x) needs no x."""
        space, found = self._poly.space, {}
        pending = set(self._poly.exponent_ranges())
        for number, atom in reversed(self._atoms.items()):
            if number in pending and number in self._parts:
                found[number] = ""
                pending.update(self._parts[number].exponent_ranges())
            elif number in pending:
                name = found[number] = self._name(atom) if isinstance(atom, Jet | Symbol | Arbitrary) else ""
                if not (isinstance(atom, Arbitrary) and _places(space, atom) and not callable(values.get(name))):
                    pending.update(*map(Poly.exponent_ranges, parts(atom)))
        return dict(reversed(found.items()))

    def __call__(self, /, *arrays: "ArrayLike", **named: "ArrayLike | Callable[..., ArrayLike]") -> "NDArray[Any]":
        given = dict(zip(self.variables, arrays, strict=False))
        if len(given) < len(arrays) or not named.keys().isdisjoint(given):
            raise InputError(f"expected one value for each of {', '.join(self.variables) or 'no variables'}")
        values: dict[str, Any] = {**given, **named}
        needed = self._needed(values)
        if missing := [name for name in self.variables if name not in values and name in needed.values()]:
            raise InputError(f"no value is given for {', '.join(missing)}")
        is_complex = any(module("numpy").iscomplexobj(values[name]) for name in needed.values() if name)
        evaluation = _Evaluation(self._poly, is_complex)
        for number, name in needed.items():
            atom = self._atoms[number]
            if number in self._parts:
                evaluation.values[number] = evaluation.sum(self._parts[number])
            elif isinstance(atom, Jet | Symbol | Arbitrary):
                evaluation.give(number, atom, name, values[name])
            else:
                evaluation.compute(number)
        result: NDArray[Any] = evaluation.numpy.asarray(evaluation.sum(self._poly))
        return result


class _Evaluation:
    """The values of the atoms, which are found from the inside out."""

    def __init__(self, f: Poly, is_complex: bool) -> None:
        self.space, self.numpy, self.is_complex = f.space, module("numpy"), is_complex
        self.joiner = Joiner(f.space)
        self.values: dict[int, Any] = {}

    def give(self, number: int, atom: Jet | Symbol | Arbitrary, name: str, value: Any) -> None:
        numpy, is_conjugate = self.numpy, conjugated_name(atom.name) is not None
        shifts = dict.fromkeys(self.space.signature.axes, 0) | dict(atom.steps) if isinstance(atom, Jet) else {}
        if isinstance(atom, Arbitrary) and callable(value):
            arguments = [self.sum(argument) for argument in atom.arguments]
            value = value(*map(numpy.conj, arguments) if is_conjugate else arguments)
        elif isinstance(atom, Arbitrary):
            if not (places := _places(self.space, atom)):
                raise InputError(f"{name} must be a callable, since it occurs as {excerpt(self.space.atom(number))}")
            shifts = places if numpy.ndim(value) else {}
        elif callable(value):
            raise InputError(f"{name} must be an array or a number")
        value = self._on_sites(name, numpy.asarray(value) * 1.0, shifts)
        self.values[number] = numpy.conj(value) if is_conjugate else value

    def _on_sites(self, name: str, value: Any, shifts: dict[str, int]) -> Any:
        """An array has an axis for each discrete variable; that of a coefficient may lack those that it is free of."""
        signature = self.space.signature
        sites = [axis for axis in signature.axes if axis in signature.discrete]
        if not (own := [axis for axis in shifts if axis in sites]):
            return value
        if value.ndim == len(own) < len(sites):
            value = value.transpose([own.index(axis) for axis in sites if axis in own])
            value = self.numpy.expand_dims(value, [k for k, axis in enumerate(sites) if axis not in own])
        if value.ndim < len(sites):
            raise InputError(f"{name} must be an array with an axis for each of {', '.join(own)}")
        return self.numpy.roll(value, [-shifts.get(axis, 0) for axis in sites], tuple(range(len(sites))))

    def compute(self, number: int) -> None:
        """Powers and exponentials get no value of their own: `sum` joins them first."""
        match self.space.describe(number):
            case Bracket(body):
                self.values[number] = self.sum(body)
            case Call(name, arguments) if name != "exp":
                self.values[number] = self._call(name, arguments) if arguments else CONSTANTS[name]

    def _call(self, name: str, arguments: tuple[Poly, ...]) -> Any:
        """A constant is complex if it must be, and all else is if any input is."""
        function, values = array_function(name), list(map(self.sum, arguments))
        if not self.space.leaves(*arguments):
            return real_if_possible(function(*values[:-1], values[-1] + 0j))
        return function(*values[:-1], values[-1] + 0j) if self.is_complex else function(*values)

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
        inside = self.space.atom(base) if isinstance(base, int) else base
        value = self.values[base] if isinstance(base, int) else self.sum(base)
        if not isinstance(exponent, Poly) and exponent.denominator == 1:
            return value**raised
        # Adding 0j turns an imaginary part of -0 into +0, which is SymPy's side of the cut.
        if self.is_complex or self.numpy.iscomplexobj(value):
            return (value + 0j) ** raised
        is_whole = not self.numpy.iscomplexobj(raised) and not self.numpy.any(raised % 1)
        return value**raised if is_whole or self.space.leaves(inside) or value >= 0 else (value + 0j) ** raised
