"""What writing SymEngine and SymPy has in common: the caller's own objects, floats, and unknown functions."""

from abc import abstractmethod
from collections.abc import Callable, Iterable
from functools import partial
from typing import Any

import symengine as se

from ..._kernels.io.building import Builder
from ..._kernels.terms.poly import Poly
from ..._kernels.terms.reshape import collect
from ...jet.atoms import Arbitrary, Call, Jet, Number, Power
from ...jet.space import Space
from ..library_reader import library_of
from ..notation import Notation
from ..subclasses import kind_of
from .base import Writer
from .joining import Base, Exponent, Modulus, powers_among


def _is_indexed_base(form: object) -> bool:
    return kind_of(form) == "IndexedBase"


class LibraryWriter(Writer[Any]):
    library: str
    lib: Any

    def __init__(self, space: Space, notation: Notation) -> None:
        super().__init__(space)
        self.notation = notation
        self._bound_names: set[str] = set()
        self.multiply: Callable[..., Any] = self.lib.Mul
        self.builder = Builder(space, self.lib, self._written, notation.symbols if self.has_jet_symbols() else None)

    def has_jet_symbols(self) -> bool:
        """Whether each jet is the symbol of its name, which the builder can find by itself."""
        return False

    @abstractmethod
    def function(self, name: str) -> Any: ...

    @abstractmethod
    def decimal(self, value: Number) -> Any: ...

    def bound(self, name: str) -> Any:
        """The variable of an integral or of a sum over roots."""
        return self.lib.Symbol(name)

    @abstractmethod
    def converted(self, item: Any) -> Any:
        """An expression of the other library."""

    def unused_name(self, stem: str, skip: int = 0) -> str:
        name = super().unused_name(stem, skip)
        self._bound_names.add(name)
        return name

    def add_terms(self, terms: Iterable[Any], count: int) -> Any:
        return self.lib.Add(*terms)

    def power(self, base: Any, exponent: Any) -> Any:
        return base**exponent

    def number(self, value: Number) -> Any:
        return self.lib.Integer(value) if type(value) is int else self.lib.Rational(value.numerator, value.denominator)

    def inner_number(self, value: Number) -> Any:
        """Inside a function or an exponent, only what was a float, give or take an integer, is one again."""
        floats = self.notation.floats
        shifted = floats and value.denominator > 1 and any((f - value) % 1 == 0 or (f + value) % 1 == 0 for f in floats)
        return self.decimal(value) if shifted else self.number(value)

    def expression(self, f: Poly, *, nested: bool = False) -> Any:
        number = None if not self.notation.digits else self.inner_number if nested else self.decimal
        compounds = self.space.compounds_in(f)
        if nested and compounds and len(f) > 1 and (fraction := self.common_denominator(f)):
            return self.multiply(self.inner(fraction[0]), self.inner(self.space.term(fraction[1])))
        if powers := compounds and powers_among(self.space, compounds):
            folded = self.joiner.folded(f, powers)
            f, compounds = folded, compounds if folded is f else self.space.compounds_in(folded)
        core = self.atoms_to_join(compounds) if compounds else None
        if not core:
            return self.add_terms(self.builder.terms(f, number, self.integer_power, self.multiply), len(f))
        terms: list[Any] = []
        for monomial, cofactor in collect(f, core).items():
            scale, pairs = self.joiner.joined(monomial)
            multiply = partial(self.multiply, *[self.factor(base, exponent) for base, exponent in pairs])
            terms += self.builder.terms(cofactor.scaled(scale), number, self.integer_power, multiply)
        return self.add_terms(terms, len(terms))

    def integer_power(self, atom: int, exponent: int) -> Any:
        return self.atom(atom) if exponent == 1 else self.atom(atom) ** self.lib.Integer(exponent)

    def joins_itself(self, atom: Power | Call, compounds: list[int]) -> bool:
        """Whether the library joins this power or exponential with the other powers of its base."""
        return False

    def atoms_to_join(self, compounds: list[int]) -> set[int]:
        """The atoms that `Joiner.joined` must see together."""
        atoms = set()
        for number in compounds:
            atom = self.space.describe(number)
            if isinstance(atom, Power) and not self.joins_itself(atom, compounds):
                atoms.add(number)
                atoms.update(dict(self.joiner.reciprocal(atom.base, compounds)[0]))
            elif isinstance(atom, Call) and atom.name == "exp" and not self.joins_itself(atom, compounds):
                atoms.add(number)
        return atoms

    def factor(self, base: Base, exponent: Exponent) -> Any:
        raised = self.inner(exponent) if isinstance(exponent, Poly) else self.inner_number(exponent)
        if base is None:
            return self.call("exp", [raised])
        if isinstance(base, Modulus):
            return self.lib.Abs(self.inner(base.of)) ** raised
        return self.power(self.atom(base) if isinstance(base, int) else self.inner(base), raised)

    def conjugate(self, written: Any) -> Any:
        return self.lib.conjugate(written)

    def symbol(self, name: str) -> Any:
        own = self.notation.symbols.get(name)
        if own is None:
            return self.bound(name) if name in self._bound_names else self.lib.Symbol(name)
        if library_of(own) == self.library:
            return own
        converted = None if own.is_Symbol else self.own(own)
        return self.lib.Symbol(name) if converted is None else converted

    def own(self, item: Any) -> Any:
        """One of the caller's expressions in the library of the answer, or None if that has no such object."""
        try:
            return item if library_of(item) == self.library else self.converted(item)
        except se.SympifyError:
            return None

    def jet(self, jet: Jet) -> Any:
        signature = self.signature
        arguments = signature.arguments.get(jet.name)
        as_given = arguments is not None and jet.name in self.notation.functions
        if not as_given and not signature.discrete:
            return self.jet_symbol(jet)
        steps = self.derivative_steps(jet)
        sites = {axis: self.symbol(axis) + self.number(shift) for axis, shift in self.sites(jet).items()}
        if arguments is None or not as_given:
            subscript = "".join(axis * count for axis, count in steps)
            name = f"{jet.name}_{subscript}" if steps else jet.name
            if self.is_indexed(jet.name):
                base = self.lib.IndexedBase(name) if steps else self.notation.functions[name]
                return base[tuple(sites.values())]
            return self.lib.Function(name)(*sites.values())
        if sites and self.is_indexed(jet.name):
            arguments = tuple(sites)
        applied = self.applied(jet.name, [sites[x] if x in sites else self.symbol(x) for x in arguments])
        return self.derivative(applied, [(self.symbol(axis), count) for axis, count in steps])

    def applied(self, name: str, arguments: list[Any]) -> Any:
        """An unknown function in the caller's form: a function, an IndexedBase, or an expression such as q(1, t)."""
        form = self.notation.functions.get(name)
        if self.is_indexed(name):
            return self.notation.functions[name][tuple(arguments)]
        template = self.own(form) if library_of(form) and not _is_indexed_base(form) else None
        if template is None:
            return self.function(name)(*arguments)
        variables = map(self.symbol, self.signature.arguments[name])
        return template.xreplace(dict(zip(variables, arguments, strict=True)))

    def is_indexed(self, name: str) -> bool:
        return self.library == "sympy" and _is_indexed_base(self.notation.functions.get(name))

    def jet_symbol(self, jet: Jet) -> Any:
        return self.symbol(self.signature.jet_name(jet))

    @abstractmethod
    def derivative(self, applied: Any, steps: list[tuple[Any, int]]) -> Any: ...

    @abstractmethod
    def derivative_at(self, applied: Any, steps: list[tuple[Any, int]], values: dict[Any, Any]) -> Any:
        """The derivative, with the values then put in place of the dummy variables."""

    @abstractmethod
    def dummy(self, index: int) -> Any: ...

    def arbitrary(self, atom: Arbitrary) -> Any:
        arguments = list(map(self.inner, atom.arguments))
        steps, values = [], {}
        for slot, order in enumerate(atom.orders):
            if order and not self.can_differentiate_by(atom, slot):
                dummy = self.dummy(slot + 1)
                values[dummy], arguments[slot] = arguments[slot], dummy
            if order:
                steps.append((arguments[slot], order))
        applied = self.applied(atom.name, arguments)
        return self.derivative_at(applied, steps, values) if values else self.derivative(applied, steps)

    def can_differentiate_by(self, atom: Arbitrary, slot: int) -> bool:
        """Whether Derivative(g(...), argument) would mean the derivative in that slot alone."""
        if not self.names_slot(atom, slot):
            return False
        own = self.inner(atom.arguments[slot])
        others = [self.inner(argument) for i, argument in enumerate(atom.arguments) if i != slot]
        if own.is_Symbol and not isinstance(own, se.Dummy):
            return not any(own in other.free_symbols for other in others)
        return self.library == "sympy" and not any(other.has(own) for other in others)
