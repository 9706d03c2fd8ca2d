"""A jet space: the variables of one problem, and the atoms met in it so far."""

import os
import threading
from collections.abc import Callable, Iterable, Mapping
from dataclasses import dataclass, field
from fractions import Fraction
from typing import Any, ClassVar

from .._kernels.terms.atoms import AtomTable
from .._kernels.terms.poly import Poly, total
from .._limits import check, in_force
from .atoms import Arbitrary, Atom, Bound, Bracket, Jet, Leaf, Monomial, Number, Quadrature, Symbol, parts

# One lock for all spaces, so that a fork can wait for it: a child must not inherit it held.
_interning = threading.RLock()
os.register_at_fork(before=_interning.acquire, after_in_parent=_interning.release, after_in_child=_interning.release)


def conjugate_name(name: str) -> str:
    """The conjugate of a complex variable or parameter is one of its own, under this name."""
    return conjugated_name(name) or f"conjugate({name})"


def conjugated_name(name: str) -> str | None:
    """u, for the name of u's conjugate."""
    return name[len("conjugate(") : -1] if name.startswith("conjugate(") else None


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
        subscript = "".join(axis * count for axis, count in jet.steps if axis not in self.discrete)
        name = f"{jet.name}_{subscript}" if subscript else jet.name
        if not self.discrete:
            return name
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


class Space(AtomTable):
    """The kernels see a jet as a family and its derivative counts along the independent variables.

    A family is a dependent variable, or one of its derivatives along variables that are held fixed.
    """

    # The chain rule builds atoms, so it sits above this module; the package's `__init__` supplies it.
    atom_rule: ClassVar[Callable[["Space", int, int], Poly]]

    def __init__(self, signature: Signature) -> None:
        super().__init__(signature.independent)
        self.signature = signature
        self.dimensions = len(signature.independent)
        self.discrete_axes = tuple(a for a, name in enumerate(signature.independent) if name in signature.discrete)
        self.families: list[Jet] = []
        self.compounds: list[int] = []
        self._family_numbers: dict[Jet, int] = {}
        self._atoms: dict[int, Atom] = {axis: Symbol(name) for axis, name in enumerate(signature.independent)}
        self._numbers: dict[Atom, int] = {atom: number for number, atom in self._atoms.items()}
        self._leaves: dict[int, frozenset[int]] = {}
        self._keys: dict[int, tuple[Any, ...]] = {}
        self._temporaries = 0
        for name in signature.dependent:
            self.family(Jet(name, ()))

    @property
    def term_limit(self) -> int:
        """The kernels ask at each step, since threads with different limits may share a space."""
        return min(in_force("terms"), 2**62)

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

    def intern(self, atom: Atom) -> int:
        """The number of an atom other than a jet. Use the constructors, which normalise it first."""
        with _interning:
            number = self._numbers.get(atom)
            if number is not None:
                return number
            leaves = self.leaves(*parts(atom))
            if isinstance(atom, Quadrature):
                leaves -= {atom.variable}
            number = self.add_atom(_label(atom), sorted(filter(self.varies, leaves)))
            self._atoms[number] = atom
            if not isinstance(atom, Leaf):
                self._leaves[number] = leaves
                self.compounds.append(number)
            self._numbers[atom] = number
            return number

    def temporary(self) -> int:
        """A new constant, to stand for a bound variable."""
        with _interning:
            self._temporaries += 1
            return self.intern(Bound(-self._temporaries))

    def tag(self) -> int:
        """A constant whose exponent numbers expressions, so that one kernel call handles them all."""
        return self.intern(Bound(0))

    def stand_in(self, index: int) -> int:
        """A reusable constant, for work that removes it again before anything else sees it."""
        return self.intern(Symbol(f"#stand-in {index}"))

    def describe(self, number: int) -> Atom:
        atom = self._atoms.get(number)
        if atom is None:
            family, counts = self.jet_parts(number) or (0, ())
            root = self.families[family]
            steps = dict(root.steps)
            steps.update(zip(self.signature.independent, counts, strict=True))
            atom = Jet(root.name, tuple([(x, steps[x]) for x in self.signature.axes if steps.get(x)]))
            self._atoms[number] = atom
        return atom

    def symbol_names(self) -> set[str]:
        return {atom.name for atom in list(self._numbers) if isinstance(atom, Symbol) and atom.name[:1] != "#"}

    def names(self) -> set[str]:
        """Every name in use, of variables, parameters and functions."""
        functions = [atom.name for atom in list(self._numbers) if isinstance(atom, Arbitrary)]
        return {*self.signature.axes, *self.signature.dependent, *self.symbol_names(), *functions}

    def is_compound(self, number: int) -> bool:
        return number in self._leaves

    def is_bracket(self, number: int) -> bool:
        return isinstance(self._atoms.get(number), Bracket)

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

    def leaves_of(self, number: int) -> frozenset[int]:
        """The jets, symbols and free bound variables in an atom."""
        return self._leaves[number] if number in self._leaves else frozenset((number,))

    def leaves(self, *polys: Poly) -> frozenset[int]:
        atoms = frozenset().union(*map(Poly.exponent_ranges, polys))
        compounds = [atom for atom in atoms if atom in self._leaves]
        return atoms.difference(compounds).union(*map(self._leaves.__getitem__, compounds)) if compounds else atoms

    def compounds_in(self, f: Poly) -> list[int]:
        return [atom for atom in f.exponent_ranges() if atom in self._leaves] if self.compounds else []

    def opaque_in(self, f: Poly) -> list[int]:
        """The non-polynomial factors: compound atoms that vary."""
        return list(filter(self.varies, self.compounds_in(f)))

    def all_atoms(self, *polys: Poly) -> list[int]:
        """Those nested in others too, each after the ones inside it."""
        found: set[int] = set()
        pending = list(polys)
        while pending:
            for number in pending.pop().exponent_ranges().keys() - found:
                found.add(number)
                pending += parts(self.describe(number))
        return sorted(found)

    def key(self, number: int) -> tuple[Any, ...]:
        """Sorts atoms by what they are: constants, variables, jets with each conjugate after its variable, the rest."""
        key = self._keys.get(number)
        if key is None:
            atom = self.describe(number)
            if isinstance(atom, Jet):
                counts = dict(atom.steps)
                name = f"{original}~" if (original := conjugated_name(atom.name)) else atom.name
                key = 3, name, sum(counts.values()), [-counts.get(x, 0) for x in self.signature.axes]
            elif number < self.dimensions:
                key = 2, number
            else:
                key = 4 if self.varies(number) else int(isinstance(atom, Leaf)), _label(atom)
            self._keys[number] = key
        return key

    def term_key(self, monomial: Monomial) -> tuple[Any, ...]:
        """The order in which terms are written: by falling degree, then by their factors."""
        factors = sorted((self.key(atom), -exponent) for atom, exponent in monomial)
        varying = [factor for factor in factors if factor[0][0] > 1]
        return sum(factor[1] for factor in varying), not varying, varying, not factors, factors

    def sorted_items(self, f: Poly) -> list[tuple[Monomial, Number]]:
        return sorted(f.items(), key=lambda item: self.term_key(item[0]))

    def number(self, value: Number) -> Poly:
        return Poly(self, [((), value)])

    def symbol(self, name: str) -> Poly:
        return self.atom(self.intern(Symbol(name)))

    def atom(self, number: int, exponent: int = 1) -> Poly:
        return Poly(self, [(((number, exponent),), 1)])

    def term(self, monomial: Monomial, coefficient: Number = 1) -> Poly:
        return Poly(self, [(monomial, coefficient)])

    def sum(self, polys: Iterable[Poly]) -> Poly:
        return total(self, polys)

    def supply_rule(self, number: int, which: int) -> None:
        """Called by the kernels: rules count the axes first, then the atom's varying leaves."""
        self.atom_rule(number, which).install_as_rule(number, which)


def _label(atom: Atom) -> str:
    if isinstance(atom, Symbol):
        return atom.name
    if isinstance(atom, Bound):
        return f"#{atom.depth}"
    orders = atom.orders if isinstance(atom, Arbitrary) else ""
    return f"{getattr(atom, 'name', '')}:{type(atom).__name__}{orders}{[hash(part) for part in parts(atom)]}"
