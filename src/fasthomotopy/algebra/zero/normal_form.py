"""A normal form for fractions, radicals and trigonometric functions.

The atoms obey polynomial relations: b * (1/b) = 1, sqrt(b)**2 = b, cos**2 + sin**2 = 1. Reducing by
a Gröbner basis of those gives multivariate partial fractions, the same however the input was
arranged. The reduction is linear over the coefficient field, so it keeps linear problems linear.
"""

from collections.abc import Callable, Container, Iterable
from typing import NamedTuple

from ..._kernels.calculus.derivative import powers_in_derivatives
from ..._kernels.relations.groebner import groebner_rules
from ..._kernels.relations.rewriting import Rules
from ..._kernels.terms.poly import Poly
from ...errors import InputError
from ...jet.atoms import Bracket, Call
from ...jet.extrema import without_extrema
from ...jet.powers import inverse, root_of
from ...jet.rules import Rule, SignedAtom, signed_atoms
from ...jet.space import Space
from ...jet.substitute import compose
from ...work import SECOND, Budget
from ..linear.field import cancel_constants, circle, coefficients, in_field
from .identities import substitutions

# Past this work, Buchberger's algorithm gives up. The rules are then still true, but no longer bring every zero to 0.
RELATIONS_BASIS_WORK = SECOND // 4
# Each round applies one kind of identity, and may call for an earlier kind again: twice their number.
MOST_SUBSTITUTIONS = 12
# Above the weight of any other atom, so that an atom is replaced before its image is reduced.
REPLACED_WEIGHT = 1 << 62


class Rewriting(NamedTuple):
    """The rules for some atoms. `relations` are the identities behind them, as zero polynomials."""

    rules: list[Rule]
    weights: dict[SignedAtom, int]
    relations: list[Poly]
    reduce: Rules

    def __call__(self, f: Poly) -> Poly:
        return cancel_constants(self.reduce(f))


class Normaliser:
    """Keeps the Gröbner bases of one call."""

    def __init__(self, space: Space) -> None:
        self.space = space
        self._rewritings: dict[frozenset[SignedAtom], Rewriting] = {}
        self._bases: dict[tuple[frozenset[Poly], frozenset[int]], tuple[list[Rule], dict[SignedAtom, int]]] = {}

    def __call__(self, f: Poly) -> Poly:
        if not self.space.compounds_in(f):
            return f
        f = without_extrema(f)
        return self.rewriting(signed_atoms(f))(f)

    def rewriting(self, powers: Iterable[SignedAtom]) -> Rewriting:
        """The normal form of all polynomials in these atoms, to exponents of these signs."""
        key = frozenset(power for power in powers if power[1] < 0 or self.space.is_compound(power[0]))
        if key not in self._rewritings:
            self._rewritings[key] = self._new_rewriting(key)
        return self._rewritings[key]

    def _new_rewriting(self, powers: frozenset[SignedAtom]) -> Rewriting:
        space = self.space
        relations: list[Poly] = []
        images, bases = self._in_independent_atoms(powers, relations)
        left = (powers - images.keys()) | signed_atoms(*images.values())
        generators = self._generators({atom for atom, _ in left}, bases)
        inverted = {atom for atom, sign in left | signed_atoms(*generators) if sign < 0}
        replaced = sorted(images.keys() - left, key=lambda power: (space.key(power[0]), power[1]))
        rules: list[Rule] = [((power,), images[power]) for power in replaced]
        weights = dict.fromkeys(replaced, REPLACED_WEIGHT)
        for atoms, group in connected(generators, _proper_atoms):
            key = frozenset(group), frozenset(inverted & atoms)
            if key not in self._bases:
                self._bases[key] = _basis(space, group, key[1])
            rules += self._bases[key][0]
            weights |= self._bases[key][1]
        return Rewriting(rules, weights, relations + generators, Rules(space, rules, weights))

    def _ring_atoms(self, atoms: set[int], bases: dict[int, Poly]) -> set[int]:
        """These, and those inside their brackets and roots. Adds the roots' bases to `bases`."""
        found, pending = set(atoms), list(filter(self.space.is_compound, atoms))
        while pending:
            number = pending.pop()
            if isinstance(atom := self.space.describe(number), Bracket):
                inner = atom.body.exponent_ranges().keys() - found
            elif root := root_of(self.space, number):
                inner = bases.setdefault(number, root[1]).exponent_ranges().keys() - found
            else:
                continue
            found |= inner
            pending += inner
        return found

    def _in_independent_atoms(
        self, powers: frozenset[SignedAtom], relations: list[Poly]
    ) -> tuple[dict[SignedAtom, Poly], dict[int, Poly]]:
        """The images of the powers that identities change, and the bases of the roots."""
        space = self.space
        bases: dict[int, Poly] = {}
        current: dict[SignedAtom, Poly] = {}
        atoms = {atom for atom, _ in powers}
        for _ in range(MOST_SUBSTITUTIONS):
            if not (images := substitutions(space, self._ring_atoms(atoms, bases))):
                break
            relations += [space.atom(atom) - image for atom, image in images.items()]
            current = current or {power: space.atom(*power) for power in sorted(powers, key=lambda p: space.key(p[0]))}
            current = {power: self._substituted(f, images, relations) for power, f in current.items()}
            bases = {root: self._substituted(base, images, relations) for root, base in bases.items()}
            atoms = {atom for atom, _ in signed_atoms(*current.values())}
        return {power: f for power, f in current.items() if f != space.atom(*power)}, bases

    def _substituted(self, f: Poly, images: dict[int, Poly], relations: list[Poly]) -> Poly:
        space = self.space
        table = {}
        for number in f.exponent_ranges():
            if number in images:
                table[number] = images[number]
            elif isinstance(atom := space.describe(number), Bracket):
                body = self._substituted(atom.body, images, relations)
                if body != atom.body:
                    table[number] = body
                    relations.append(space.atom(number, -1) - inverse(body))
        return compose(f, space, {atom: space.atom(atom) for atom in f.exponent_ranges()} | table) if table else f

    def _generators(self, atoms: set[int], bases: dict[int, Poly]) -> list[Poly]:
        space = self.space
        atoms = self._ring_atoms(atoms, bases)
        found = []
        for number in sorted(filter(space.is_compound, atoms), key=space.key):
            if root := root_of(space, number):
                found.append(space.atom(number, root[0]) - bases[number])
            elif relation := plain_relation(space, number, atoms):
                found.append(relation)
        return found


def plain_relation(space: Space, number: int, atoms: Container[int]) -> Poly | None:
    """That of a bracket with its body, or of a cosine with its sine if that is among the atoms."""
    match space.describe(number):
        case Bracket(body) if not in_field(space, number):
            return body * space.atom(number, -1) - space.number(1)
        case Call("cos" | "cosh" as name, arguments):
            sine = space.intern(Call(name.replace("cos", "sin"), arguments))
            return circle(space, number, space.atom(sine)) if sine in atoms else None
    return None


def _proper_atoms(f: Poly) -> set[int]:
    return {atom for atom in f.exponent_ranges() if not in_field(f.space, atom)}


def connected(polys: Iterable[Poly], atoms_of: Callable[[Poly], set[int]]) -> list[tuple[set[int], list[Poly]]]:
    """Groups that share no atom, each with its atoms."""
    groups: list[tuple[set[int], list[Poly]]] = []
    for f in polys:
        atoms, members = atoms_of(f), [f]
        for group in [group for group in groups if not group[0].isdisjoint(atoms)]:
            groups.remove(group)
            atoms, members = atoms | group[0], group[1] + members
        groups.append((atoms, members))
    return groups


def _weights(space: Space, variables: set[SignedAtom]) -> dict[SignedAtom, int]:
    """A weighted degree that stands in for a block order: inverses, roots, other atoms, the field."""
    weights = {}
    for rank, (number, sign) in enumerate(sorted(variables, key=lambda power: (space.key(power[0]), power[1]))):
        atom, root = space.describe(number), root_of(space, number)
        if root and any(lowest < 0 for lowest, _ in root[1].exponent_ranges().values()):
            block = 3
        else:
            block = 2 if sign < 0 else 1 if root or (isinstance(atom, Call) and atom.name in ("cos", "cosh")) else 0
        # Within a block the weights differ a little, so that the later atom leads.
        if not in_field(space, number):
            weights[number, sign] = ((1 << 20) + 64 * rank + (rank**3 * 37) % 61) << (10 * block)
    return weights


def _basis(space: Space, generators: list[Poly], inverted: frozenset[int]) -> tuple[list[Rule], dict[SignedAtom, int]]:
    """Rules whose heads are free of the field, the lowest first, and the weights that order them."""
    units = [atom for atom in inverted if not space.is_bracket(atom)]
    variables = signed_atoms(*generators) | {(atom, sign) for atom in units for sign in (1, -1)}
    weights = _weights(space, variables)
    basis = generators
    with Budget(RELATIONS_BASIS_WORK):
        rules = groebner_rules(space, generators, units, weights)
        if rules is not None and len(weights) == len(variables):
            return rules, weights
        basis = [space.number(1)] if rules is None else [space.term(head) - body for head, body in rules]
    order = Rules(space, (), weights).key
    rules = []
    for g in filter(None, map(cancel_constants, basis)):
        terms = coefficients(g)
        head = max(terms, key=order)
        if not head:
            raise InputError("division by zero: a denominator vanishes identically")
        rules.append((head, cancel_constants(space.term(head) - g * inverse(terms[head]))))
    return sorted(rules, key=lambda rule: order(rule[0])), weights


def normal_form(f: Poly) -> Poly:
    return Normaliser(f.space)(f)


def has_a_basis(*polys: Poly) -> bool:
    """Whether Buchberger's algorithm finishes on the relations of these expressions and their derivatives."""
    space = polys[0].space
    opaque = {atom for f in polys for atom in space.opaque_in(f)}
    with Budget(RELATIONS_BASIS_WORK - 1) as budget:
        if len(opaque) > 1:
            Normaliser(space).rewriting({*signed_atoms(*polys), *powers_in_derivatives(space, opaque)})
    return not budget.ran_out


def with_normal_denominators(f: Poly) -> Poly:
    """Each is factored anew, so u**2 + 2*u*sin(a) + 1 - cos(a)**2 shows as a square."""
    space = f.space
    atoms = {number: space.describe(number) for number in f.exponent_ranges()}
    images = {n: normal_form(atom.body) if isinstance(atom, Bracket) else space.atom(n) for n, atom in atoms.items()}
    return compose(f, space, images)
