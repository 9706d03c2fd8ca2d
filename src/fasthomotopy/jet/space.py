"""A jet space: the variables of one problem, and the atoms met in it so far."""

from collections.abc import Callable, Mapping
from dataclasses import dataclass, field
from fractions import Fraction
from typing import Any, ClassVar

from .._kernels.jet.catalogue import Catalogue, interning, subscripted
from .._kernels.jet.catalogue import conjugated_name as conjugated_name
from .._kernels.jet.chain_rule import supply_rule
from .._kernels.terms.poly import Poly
from .._limits import check
from .atoms import Arbitrary, Bound, Jet, Monomial, Number, Symbol


def conjugate_name(name: str) -> str:
    """The conjugate of a complex variable or parameter is one of its own, under this name."""
    return conjugated_name(name) or f"conjugate({name})"


def field_name(name: str) -> str:
    """u, for u@j+1/2: the values of u between its sites, where it has both, are a variable of their own."""
    return name.partition("@")[0]


def _site(axis: str, shift: int) -> str:
    return f"{axis} {'+' if shift > 0 else '-'} {abs(shift)}" if shift else axis


@dataclass(frozen=True, slots=True)
class Signature:
    """Which names are which variables."""

    independent: tuple[str, ...]
    dependent: tuple[str, ...]
    # All that the dependent variables depend on, in subscript order. What is not independent is held fixed.
    axes: tuple[str, ...]
    # For dependent variables given as applied functions, their arguments.
    arguments: Mapping[str, tuple[str, ...]] = field(default_factory=dict)
    # Parameters and dependent variables known to be "positive", "negative" or "integer".
    assumptions: dict[str, tuple[str, ...]] = field(default_factory=dict)
    # The axes that step by 1. A jet's count along one is a shift, of either sign.
    discrete: tuple[str, ...] = ()
    # The complex dependent variables and parameters. `dependent` ends with the conjugates of the former.
    complex: tuple[str, ...] = ()
    # For a variable on a staggered grid, the fraction that is added to its shift along some axes.
    offsets: Mapping[str, Mapping[str, Fraction]] = field(default_factory=dict)

    def as_written(self, jet: Jet) -> Jet:
        """For writing only: its counts may be fractions."""
        if jet.name not in self.offsets:
            return jet
        counts, offsets = dict(jet.steps), self.offsets[jet.name]
        steps: Any = [(axis, n) for axis in self.axes if (n := counts.get(axis, 0) + offsets.get(axis, 0))]
        return Jet(field_name(jet.name), tuple(steps))

    def jet_name(self, jet: Jet) -> str:
        """u_xx; on a lattice u_x(n + 1); for a conjugate, conjugate(u_x)."""
        if original := conjugated_name(jet.name):
            return conjugate_name(self.jet_name(Jet(original, jet.steps)))
        return self.written_name(self.as_written(jet))

    def written_name(self, jet: Jet) -> str:
        """Of a jet that `as_written` has given."""
        if not self.discrete:
            return subscripted(jet.name, jet.steps)
        name = subscripted(jet.name, [step for step in jet.steps if step[0] not in self.discrete])
        shifts = [(axis, dict(jet.steps).get(axis, 0)) for axis in self.axes if axis in self.discrete]
        return f"{name}({', '.join(_site(*shift) for shift in shifts)})"

    def renamed(self, names: Mapping[str, str]) -> "Signature":
        def each(group: tuple[str, ...]) -> tuple[str, ...]:
            return tuple(names.get(name, name) for name in group)

        names = {**names, **{conjugate_name(old): conjugate_name(new) for old, new in names.items()}}
        arguments = {names.get(name, name): each(group) for name, group in self.arguments.items()}
        assumptions = {names.get(name, name): known for name, known in self.assumptions.items()}
        variables = each(self.independent), each(self.dependent), each(self.axes)
        offsets = {names.get(u, u): {names.get(x, x): n for x, n in own.items()} for u, own in self.offsets.items()}
        return Signature(*variables, arguments, assumptions, each(self.discrete), each(self.complex), offsets)

    def varies_along_all(self, name: str) -> bool:
        return name not in self.arguments or set(self.independent) <= set(self.arguments[name])


class Space(Catalogue):
    """The kernels see a jet as a family and its derivative counts along the independent variables.

    A family is a dependent variable, or one of its derivatives along variables that are held fixed.
    """

    # These build atoms, so they sit above this module; the package's `__init__` supplies them for the kernels.
    slope: ClassVar[Callable[["Space", int, int], Poly]]
    binder_rule: ClassVar[Callable[["Space", int, int, bool], Poly]]
    find_root: ClassVar[Callable[["Space", int], tuple[int, Poly] | None]]
    factored_inverse: ClassVar[Callable[["Space", Poly], Poly]]

    def __init__(self, signature: Signature) -> None:
        super().__init__(signature)
        self.discrete_axes = tuple([a for a, name in enumerate(signature.independent) if name in signature.discrete])
        self._family_numbers: dict[Jet, int] = {}
        self._temporaries = 0
        for name in signature.dependent:
            self.family(Jet(name, ()))

    def family(self, root: Jet) -> int:
        number = self._family_numbers.get(root)
        if number is None:
            number = self._family_numbers[root] = self.add_family(self.signature.jet_name(root))
            self.families.append(root)
        return number

    def jet_atom(self, name: str, counts: Mapping[str, int]) -> int:
        signature = self.signature
        check("order", sum(map(abs, counts.values())))
        held = [(x, counts[x]) for x in signature.axes if x not in signature.independent and counts.get(x)]
        return self.jet(self.family(Jet(name, tuple(held))), [counts.get(x, 0) for x in signature.independent])

    def temporary(self) -> int:
        """A new constant, to stand for a bound variable."""
        with interning:
            self._temporaries += 1
            return self.intern(Bound(-self._temporaries))

    def tag(self) -> int:
        """A constant whose exponent numbers expressions, so that one kernel call handles them all."""
        return self.intern(Bound(0))

    def stand_in(self, index: int) -> int:
        """A reusable constant, for work that removes it again before anything else sees it."""
        return self.intern(Symbol(f"#stand-in {index}"))

    def symbol_names(self) -> set[str]:
        return {atom.name for atom in self.interned() if isinstance(atom, Symbol) and atom.name[:1] != "#"}

    def names(self) -> set[str]:
        """Every name in use, of variables, parameters and functions."""
        functions = [atom.name for atom in self.interned() if isinstance(atom, Arbitrary)]
        return {*self.signature.axes, *self.signature.dependent, *self.symbol_names(), *functions}

    def order(self, number: int) -> int:
        """Of a jet, along the independent variables, where a step either way counts; 0 for another atom."""
        return sum(map(abs, (self.jet_parts(number) or (0, ()))[1]))

    def lowered(self, number: int) -> list[tuple[int, int]]:
        """For a jet, each continuous axis along which it is the derivative of another jet, with that jet."""
        family, counts = self.jet_parts(number) or (0, ())
        return [
            (axis, self.jet(family, [n - (a == axis) for a, n in enumerate(counts)]))
            for axis, count in enumerate(counts)
            if count and axis not in self.discrete_axes
        ]

    def sorted_items(self, f: Poly) -> list[tuple[Monomial, Number]]:
        return sorted(f.items(), key=lambda item: self.term_key(item[0]))

    def supply_rule(self, number: int, which: int) -> None:
        """Called by the kernels: rules count the axes first, then the atom's varying leaves."""
        supply_rule(self, number, which)
