"""A circuit: the nested expressions of one call, as nodes over the leaves of a jet space.

The leaves are the space's jets, symbols and constant atoms. The rules for functions come from the expanded form: each
is worked out once on stand-ins, which the arguments then replace.
"""

from collections.abc import Callable, Iterable, Mapping, Sequence
from dataclasses import dataclass
from fractions import Fraction

from .._kernels.circuit.export import Export
from .._kernels.circuit.graph import Graph
from .._kernels.circuit.sweeps import Derivation, Substitution
from .._kernels.terms.poly import Poly
from .._limits import check, limits
from ..errors import UnsupportedError
from ..jet import construct
from ..jet.atoms import Arbitrary, Bracket, Call, Jet, Number, Power, Symbol, parts
from ..jet.conjugation import conjugate
from ..jet.differentiate import partial
from ..jet.functions import ARITY
from ..jet.powers import expanded_product
from ..jet.shifts import shift
from ..jet.space import Space, conjugated_name

SUM, PRODUCT, CALL, LEAF = range(4)
ZERO, ONE = 0, 1
# An operand takes 24 bytes here, and a term of the expanded form some 100.
OPERANDS_PER_TERM = 4
# A second derivative in three dimensions has about so many operands for each one of the input.
GROWTH = 64
# SymEngine and SymPy free, compare and print an expression by recursion, and SymEngine's has no guard.
DEEPEST_GRAPH = 45_000
# The function that raises to an exponent which is no number.
POWER = "**"


class OnlyExpanded(UnsupportedError):
    """For what the nested form cannot hold or do. The call goes on in the expanded form, if that is affordable."""


@dataclass(frozen=True, slots=True)
class Head:
    """A known function; or an unknown one, with its orders of differentiation."""

    name: str
    orders: tuple[int, ...] | None = None

    def of(self, space: Space, arguments: Sequence[Poly]) -> Poly:
        if self.orders is not None:
            return construct.arbitrary(self.name, arguments, self.orders)
        if self.name == POWER:
            return construct.power(*arguments)
        return construct.call(self.name, *arguments) if arguments else construct.constant(space, self.name)


class Circuit(Graph):
    def __init__(self, space: Space) -> None:
        self.space = space
        self.heads: list[Head] = []
        self._head_numbers: dict[Head, int] = {}
        self._rules: dict[tuple[str, int, int | None], Poly] = {}
        self._derivations: dict[str, Derivation] = {}
        self._shifts: dict[tuple[tuple[str, int], ...], Substitution] = {}
        self._conjugation: Substitution | None = None
        # A bound on the terms of the input's second derivatives, were it expanded.
        self.expanded_terms = 0.0
        self.exports: dict[str, Export] = {}
        self.allow_for(0)

    def allow_for(self, operands: int) -> None:
        """Large input is the caller's own; the limit is on what is made of it."""
        self.room = min(limits.terms + GROWTH * operands // OPERANDS_PER_TERM, 2**40)
        self.allow(OPERANDS_PER_TERM * self.room, min(limits.digits, 2**40))

    def add(self, nodes: Iterable[int]) -> int:
        return self.sum([(node, 1) for node in nodes])

    def multiply(self, *nodes: int) -> int:
        return self.product([(node, 1) for node in nodes])

    def terms(self, node: int) -> list[tuple[int, Number]]:
        return self.operands(node) if self.kind(node) == SUM else [(node, 1)]

    def as_number(self, node: int) -> Number | None:
        terms = self.terms(node)
        return 0 if not terms else terms[0][1] if len(terms) == 1 and terms[0][0] == ONE else None

    def atoms(self, *nodes: int) -> list[int]:
        return [self.head(leaf) for leaf in self.below(nodes, LEAF)]

    def function_of(self, node: int) -> Head:
        return self.heads[self.head(node)]

    def _call(self, head: Head, arguments: Sequence[int]) -> int:
        if head not in self._head_numbers:
            self._head_numbers[head] = len(self.heads)
            self.heads.append(head)
        return self.call(self._head_numbers[head], arguments)

    def lifted(self, f: Poly, images: Mapping[int, int] | None = None) -> int:
        """An expression of the expanded form, with nodes in place of some of its atoms."""
        space, nodes = self.space, dict(images or {})
        for number in space.all_atoms(f) if space.compounds_in(f) else f.exponent_ranges():
            if number in nodes:
                continue
            if not space.is_compound(number):
                nodes[number] = self.leaf(number)
                continue
            atom = space.describe(number)
            inside = [self.polynomial(part, nodes) for part in parts(atom)]
            if isinstance(atom, Bracket):
                nodes[number] = inside[0]
            elif isinstance(atom, Power):
                nodes[number] = self._power(*inside)
            elif isinstance(atom, Arbitrary):
                nodes[number] = self._call(Head(atom.name, atom.orders), inside)
            elif isinstance(atom, Call) and (atom.name in ARITY or atom.name == "I"):
                nodes[number] = self._call(Head(atom.name), inside)
            elif space.varies(number) or not space.leaves_of(number).isdisjoint(images or ()):
                raise OnlyExpanded("an unevaluated integral or a sum over roots has no nested form")
            else:
                nodes[number] = self.leaf(number)
        return self.polynomial(f, nodes)

    def expanded(self, root: int) -> Poly:
        """The way back, for a node that is known to be small."""
        space, values = self.space, dict[int, Poly]()
        for node in self.below([root]):
            kind, operands = self.kind(node), [(values[part], weight) for part, weight in self.operands(node)]
            if kind == LEAF:
                values[node] = space.atom(self.head(node))
            elif kind == SUM:
                values[node] = space.sum([term.scaled(scale) for term, scale in operands])
            elif kind == PRODUCT:
                powers = [construct.power(base, space.number(exponent)) for base, exponent in operands]
                values[node] = expanded_product([space.number(1), *powers])
            else:
                values[node] = self.function_of(node).of(space, [argument for argument, _ in operands])
        return values[root]

    def _by_rule(self, name: str, arguments: Sequence[int], slot: int | None) -> int:
        """A known function, or its derivative in one slot."""
        space, key = self.space, (name, len(arguments), slot)
        stand_ins = [space.stand_in(index) for index in range(len(arguments))]
        if key not in self._rules:
            value = construct.call(name, *map(space.atom, stand_ins))
            self._rules[key] = value if slot is None else partial(value, stand_ins[slot])
        return self.lifted(self._rules[key], dict(zip(stand_ins, arguments, strict=True)))

    def function(self, name: str, arguments: Sequence[int]) -> int:
        if name == POWER:
            return self.power(*arguments)
        if None not in (values := [self.as_number(argument) for argument in arguments]):
            return self.lifted(construct.call(name, *(self.space.number(value or 0) for value in values)))
        if name in ("sin", "cos", "exp", "log") and len(arguments) == 1:
            return self._call(Head(name), arguments)
        return self._by_rule(name, arguments, None)

    def unknown_function(self, name: str, arguments: Sequence[int], orders: Sequence[int] = ()) -> int:
        check("order", sum(orders))
        return self._call(Head(name, tuple(orders) or (0,) * len(arguments)), arguments)

    def power(self, base: int, exponent: int) -> int:
        value, raised = self.as_number(base), self.as_number(exponent)
        if value is not None and (raised is not None or not value):
            unit = self.space.atom(self.space.stand_in(0)) if raised is None else self.space.number(raised)
            return self.lifted(construct.power(self.space.number(value), unit))
        return self._power(base, exponent)

    def _power(self, base: int, exponent: int) -> int:
        """The number in an exponent comes off, so that u**a and u**(a - 1) are related."""
        terms = dict(self.terms(exponent))
        factors: list[tuple[int, Number]] = [(base, terms.pop(ONE, 0))]
        if terms:
            factors.append((self._call(Head(POWER), [base, self.sum(terms.items())]), 1))
        return self.product(factors)

    def applied(self, head: int, arguments: Sequence[int]) -> int:
        """Called by the kernels, for a call with new arguments."""
        own = self.heads[head]
        return self.function(own.name, arguments) if own.orders is None else self.call(head, arguments)

    def slope_of(self, node: int, slot: int) -> int:
        """Called by the kernels, for the derivative of a call in one argument."""
        head, arguments = self.function_of(node), self.children(node)
        if head.orders is not None:
            return self.unknown_function(head.name, arguments, [n + (i == slot) for i, n in enumerate(head.orders)])
        if head.name == POWER:
            base, exponent = arguments
            factors = [(self.function("log", [base]), 1)] if slot else [(exponent, 1), (base, -1)]
            return self.product([(node, 1), *factors])
        if head.name in ("sin", "cos"):
            partner = self._call(Head("cos" if head.name == "sin" else "sin"), arguments)
            return self.product([(partner, 1)], 1 if head.name == "sin" else -1)
        return self._by_rule(head.name, arguments, slot)

    def derivative(self, node: int, name: str) -> int:
        """The total derivative along any axis; along a discrete one, the forward difference."""
        if name in self.space.signature.discrete:
            return self.sum([(self.shifted(node, {name: 1}), 1), (node, -1)])
        if name not in self._derivations:
            self._derivations[name] = Derivation(self, self._total_images(name))
        return self._derivations[name](node)

    def _total_images(self, name: str) -> Callable[[int], int]:
        space = self.space
        independent, highest = space.signature.independent, limits.order
        axis = independent.index(name) if name in independent and not space.signature.arguments else None

        def image(number: int) -> int:
            if axis is not None and (jet := space.jet_parts(number)) and sum(counts := list(jet[1])) < highest:
                counts[axis] += 1
                return self.leaf(space.jet(jet[0], counts))
            if isinstance(atom := space.describe(number), Jet):
                steps = dict(atom.steps)
                return self.lifted(
                    construct.dependent_variable(space, atom.name, steps | {name: steps.get(name, 0) + 1})
                )
            return ONE if atom == Symbol(name) else ZERO

        return image

    def derivation(self, images: Mapping[int, int]) -> Callable[[int], int]:
        """The one that sends some atoms to these nodes, and all others to 0."""
        return Derivation(self, lambda atom: images.get(atom, ZERO))

    def shifted(self, node: int, steps: Mapping[str, int]) -> int:
        key = tuple(sorted(item for item in steps.items() if item[1]))
        if key not in self._shifts:
            self._shifts[key] = Substitution(self, lambda atom: self.lifted(shift(self.space.atom(atom), dict(key))))
        return self._shifts[key](node)

    def substituted(self, images: Mapping[int, int]) -> Callable[[int], int]:
        """Puts nodes in place of some atoms."""
        return Substitution(self, lambda atom: images[atom] if atom in images else self.leaf(atom))

    def conjugate(self, node: int) -> int:
        """As in the expanded form: roots and logarithms are taken off their cuts."""
        if self._conjugation is None:
            self._conjugation = Substitution(self, lambda atom: self.lifted(conjugate(self.space.atom(atom))))
        # I is a call, which a substitution would keep.
        self._conjugation.fix(unit := self._call(Head("I"), []), self.product([(unit, 1)], -1))
        if any((conjugated_name(head.name) or head.name) in self.space.signature.complex for head in self.heads):
            raise OnlyExpanded("the conjugate of a complex arbitrary function has no nested form")
        for part in self.below([node]):
            bases = [base for base, count in self.operands(part) if self.kind(part) == PRODUCT and count % 1]
            bases += self.children(part)[:1] if self.kind(part) == CALL and self.function_of(part).name == POWER else []
            if any((self.as_number(base) or 0) < 0 for base in bases):
                raise OnlyExpanded("the conjugate of a root of a negative number has no nested form")
        return self._conjugation(node)

    def complex_function(self, name: str, arguments: Sequence[int]) -> int:
        """A known function, where the arguments may be complex."""
        z = arguments[0]
        if name in ("Abs", "sign") and (self.space.signature.complex or Head("I") in self._head_numbers):
            if (mirrored := self.conjugate(z)) != z:
                squared = self.multiply(z, mirrored)
                half = Fraction(1, 2)
                return self.product([(squared, half)] if name == "Abs" else [(z, 1), (squared, -half)])
        elif name == "conjugate":
            return self.conjugate(z)
        elif name == "squared modulus":
            return self.multiply(z, self.conjugate(z))
        elif name == "re":
            return self.sum([(z, Fraction(1, 2)), (self.conjugate(z), Fraction(1, 2))])
        elif name == "im":
            difference = self.sum([(z, Fraction(-1, 2)), (self.conjugate(z), Fraction(1, 2))])
            return self.multiply(difference, self._call(Head("I"), []))
        return self.function(name, arguments)
