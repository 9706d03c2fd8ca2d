"""Expressions at the values of the parameters where some polynomials in them vanish."""

from collections.abc import Iterable, Sequence

from ..._kernels.terms.poly import Poly
from ..._kernels.terms.reshape import rewrite
from ...errors import UnsupportedError
from ...jet.atoms import Monomial, Symbol, as_atom
from ...jet.differentiate import partial
from ...jet.powers import cleared, inverse, product, tidy
from ...jet.ring import FlintPoly, Ring
from ...jet.space import Space
from ...jet.substitute import substitute
from ...work import SECOND, Budget
from ..groebner import groebner_basis
from ..linear.field import algebraic_constants, cancel_constants, field_atoms
from .ideals import OrderedRing

# A search returns a lexicographic basis, so completing it again in the order that it suggests is quick.
LEXICOGRAPHIC_WORK = SECOND // 4
GRADED_WORK = 10 * SECOND


def is_parameter(space: Space, leaf: int) -> bool:
    return isinstance(atom := space.describe(leaf), Symbol) and atom.name not in space.signature.axes


def functions_among(space: Space, atoms: Iterable[int]) -> list[int]:
    """The compound atoms that hold a variable, even one that is held fixed."""
    return [a for a in atoms if space.is_compound(a) and not all(is_parameter(space, n) for n in space.leaves_of(a))]


def inner_parameters(space: Space, atoms: Iterable[int]) -> set[int]:
    """Those inside functions of the variables, as p is in u**p. Differentiation brings them out."""
    functions = [atom for atom in functions_among(space, atoms) if not space.is_bracket(atom)]
    return {leaf for atom in functions for leaf in space.leaves_of(atom) if is_parameter(space, leaf)}


class Conditions:
    """A Gröbner basis of the conditions, in a ring that also holds the atoms of `others`."""

    def __init__(self, space: Space, conditions: Sequence[Poly], others: Sequence[Poly] = ()) -> None:
        self.space = space
        self._inner = inner_parameters(space, list(space.compounds))
        polys = [cleared(f)[0] for f in conditions]
        constants = {atom: r for f in (*polys, *others) for atom, r in algebraic_constants(f).items()}
        polys += filter(None, constants.values())
        self.ring: Ring = OrderedRing(space, self._solving_order([*polys, *others]))
        with Budget(LEXICOGRAPHIC_WORK):
            self.basis = groebner_basis(map(self.ring.to_flint, polys))
            return
        self.ring = Ring(space, self.ring.atoms)
        with Budget(GRADED_WORK):
            self.basis = groebner_basis(map(self.ring.to_flint, polys))
            return
        raise UnsupportedError("the conditions on the parameters are too intricate to solve")

    def _solving_order(self, polys: Sequence[Poly]) -> list[int]:
        """In a basis in rising order, each polynomial is solved for the newest atom of the lowest degree."""
        space = self.space
        met: list[int] = []
        for f in polys:
            ranges = f.exponent_ranges()
            met = sorted(ranges.keys() - met, key=lambda atom: (ranges[atom][1], space.key(atom))) + met
        return sorted(met, key=lambda a: (not space.leaves_of(a), not space.is_compound(a), a in self._inner))

    def _rule(self, f: FlintPoly) -> tuple[Monomial, Poly]:
        head = self.ring.context.term(exp_vec=f.monomial(0))
        return self.ring.to_poly(head).items()[0][0], self.ring.to_poly(head - f)

    def rules(self) -> list[tuple[Monomial, Poly]]:
        return list(map(self._rule, self.basis))

    def inner_values(self) -> dict[int, Poly]:
        """The inner parameters that the conditions are solved for."""
        heads = [(as_atom(self.space.term(head)), value) for head, value in self.rules()]
        return {atom: value for atom, value in heads if atom is not None and atom in self._inner}

    def _mixed_rules(self) -> list[tuple[dict[int, int], Poly]]:
        """Those whose heads are products with an inner parameter: the rest of the head, and the condition."""
        rules = [(dict(head), self.space.term(head) - value) for head, value in self.rules()]
        mixed = [(head, f) for head, f in rules if sum(head.values()) > 1 and not self._inner.isdisjoint(head)]
        return [({atom: n for atom, n in head.items() if atom not in self._inner}, f) for head, f in mixed]

    def quotient_value(self) -> dict[int, Poly]:
        """a = 1/p for a*p = 1, if there is such a condition. Rewriting a*p would not commute with differentiation."""
        for outer, f in self._mixed_rules():
            if sum(outer.values()) == 1:
                (atom,) = outer
                return {atom: self.space.atom(atom) - product(f, inverse(partial(f, atom)))}
        return {}

    def can_be_imposed(self) -> bool:
        """False if they bind the inner parameters alone without giving their values, as p**2 = 2 does."""
        return all(outer for outer, _ in self._mixed_rules())


def at_conditions(f: Poly, conditions: Sequence[Poly]) -> Poly:
    """f with the values that the conditions give to inner parameters."""
    if not conditions or not inner_parameters(f.space, list(f.space.compounds)):
        return f
    return substitute(f, Conditions(f.space, conditions).inner_values())


def modulo(f: Poly, conditions: Sequence[Poly]) -> Poly:
    """f's normal form where the conditions hold."""
    if not conditions:
        return f
    space = f.space
    imposed = Conditions(space, conditions)
    if values := imposed.inner_values():
        f = substitute(f, values)
    if values := imposed.quotient_value():
        rest = [cleared(substitute(condition, values))[0] for condition in conditions]
        return modulo(cancel_constants(substitute(f, values)), [condition for condition in rest if condition])
    field = field_atoms(f)
    below = tuple((atom, lowest) for atom, (lowest, _) in f.exponent_ranges().items() if lowest < 0 and atom in field)
    numerator = tidy(f * space.term(tuple((atom, -exponent) for atom, exponent in below)))
    return tidy(rewrite(numerator, imposed.rules())) * space.term(below)
