"""The walls of an expression: polynomials between whose zeros it is analytic.

A function with several branches can change from one to another only where its argument meets a
branch point, has a pole, or crosses a cut. Roots are eliminated from these conditions by resultants.
A transcendental atom that remains in a wall is freed: it counts as one more real variable.
"""

from ..._kernels.terms.poly import Poly
from ..._kernels.terms.reshape import collect
from ...jet.atoms import Atom, Bracket, Call, Monomial, Power, as_atom, as_number, parts
from ...jet.functions import BRANCH_POINTS, CUT_ALONG_IMAGINARY_AXIS, SINGLE_VALUED, WITH_REAL_POLES
from ...jet.powers import cleared, inverse, product, root_of
from ...jet.ring import Ring
from ...jet.signs import Range, Ranges, assumed, is_integer, is_on_sites
from .cells import affordable


class Walls:
    """`polys` are irreducible, in leaves and the `freed` atoms. Unless `complete`, there may be others.

    Some of the `variables` have known `signs`, or are `bounded` by 1.
    """

    def __init__(self, f: Poly) -> None:
        self.space = space = f.space
        self.ranges = Ranges(space)
        self.complete = True
        self.freed: set[int] = set()
        # The same conditions as they were met, with their roots.
        self.conditions: dict[Poly, None] = {}
        self._candidates: dict[Poly, None] = {}
        branched = [space.describe(a) for a in space.all_atoms(f) if space.is_compound(a) and space.leaves_of(a)]
        branched = [atom for atom in branched if _has_branches(atom)]
        for atom in branched:
            self._add_branch_points(atom)
        self._add_poles([part for atom in branched for part in parts(atom)])
        # A wall may be dropped for the range of an atom only so long as that atom is not freed.
        self.polys: list[Poly] = []
        while needed := [p for p in self._candidates if p not in self.polys and not self._cannot_separate(p)]:
            self.polys += needed
            self.freed.update(atom for p in needed for atom in space.compounds_in(p))
        variables = self.freed.union(*(p.exponent_ranges() for p in self.polys))
        self.complete &= all(map(self.ranges.of_atom, variables))
        self.polys = [p for p in self.polys if all(map(self.ranges.of_atom, p.exponent_ranges()))]
        self.signs = {atom: sign for atom in variables if (sign := self._sign_of(atom))}
        self.bounded = [
            atom for atom in sorted(self.freed) if self.ranges.of_atom(atom) and self.ranges.is_bounded(atom)
        ]
        ends = [space.atom(atom) for atom in sorted(self.signs)]
        ends += [space.atom(atom) + space.number(end) for atom in self.bounded for end in (-1, 1)]
        self.polys += [p for p in ends if p not in self.polys]
        self.variables = sorted(filter(self.ranges.of_atom, variables), key=space.key)

    def _sign_of(self, number: int) -> int:
        return 1 if self.ranges.of_atom(number) > Range.REAL else -("nonpositive" in assumed(self.space, number))

    def _add_branch_points(self, atom: Atom) -> None:
        number = self.space.number
        match atom:
            case Power(base, _):
                self._add_crossings(base)
                self._add(base)
            case Call("atan2", (y, x)):
                self.complete &= self.ranges.is_real(y) and self.ranges.is_real(x)
                self._add(y)
                self._add(x)
            case Call(name, (*_, z)) if name in BRANCH_POINTS:
                self.complete &= name != "sign" or not is_on_sites(z)
                if name not in CUT_ALONG_IMAGINARY_AXIS:
                    self._add_crossings(z)
                elif not self.ranges.is_real(z):
                    self.complete &= len(self._by_phase(z)) == 1
                    self._add(product(z, z) + number(1))
                for point in BRANCH_POINTS[name]:
                    self._add(z - number(point))
            case Call("LambertW" | "loggamma", (z,)):
                self.complete &= self.ranges(z) > Range.REAL
                self._add(z)
            case _:
                self.complete = False

    def _by_phase(self, z: Poly) -> dict[Monomial, Poly]:
        """z's real coefficients of the products of roots of real values, whose phases are steady in a cell."""
        others = [atom for atom in z.exponent_ranges() if not self.ranges.of_atom(atom)]
        roots = [root_of(self.space, atom) for atom in others]
        self.complete &= all(root and self.ranges.is_real(root[1]) for root in roots)
        return collect(z, others)

    def _add_crossings(self, z: Poly) -> None:
        """Where z may cross the real axis."""
        if not self.ranges.is_real(z):
            imaginary = [coefficient for monomial, coefficient in self._by_phase(z).items() if monomial]
            self.complete &= len(imaginary) == 1
            self._add(imaginary[0])

    def _add_poles(self, arguments: list[Poly]) -> None:
        space = self.space
        atoms = space.all_atoms(*arguments)
        for number in atoms:
            if isinstance(atom := space.describe(number), Call) and atom.name in WITH_REAL_POLES:
                self.freed.update([number] if space.leaves_of(number) else [])
        for inner in [*arguments, *(part for number in atoms for part in parts(space.describe(number)))]:
            for number in [number for number, (lowest, _) in inner.exponent_ranges().items() if lowest < 0]:
                self._add(atom.body if isinstance(atom := space.describe(number), Bracket) else space.atom(number))

    def _add(self, condition: Poly) -> None:
        """The walls that hold the zeros of `condition`."""
        space = self.space
        if condition in self.conditions or not space.leaves(condition):
            return
        self.conditions[condition] = None
        pending = [cleared(condition)[0]]
        while pending:
            p = pending.pop()
            ring = Ring(space, p.exponent_ranges())
            if not p or not affordable(ring.to_flint(p)):
                self.complete = False
                continue
            for factor in [ring.to_poly(found) for found, _ in ring.to_flint(p).factor()[1]]:
                if not space.leaves(factor) or self._is_unit(factor):
                    continue
                relations = {atom: r for atom in space.compounds_in(factor) if (r := self._relation(atom))}
                if relations:
                    pending.append(_resultant(factor, relations[max(relations)], max(relations)))
                else:
                    self._candidates[factor] = None

    def _is_unit(self, factor: Poly) -> bool:
        """Whether it is one atom that has no zeros but on the walls of its own argument."""
        atom = None if (number := as_atom(factor)) is None else self.space.describe(number)
        is_power = isinstance(atom, Power) and _has_branches(atom)
        return is_power or (isinstance(atom, Call) and atom.name in ("exp", "Abs", "sign"))

    def _relation(self, number: int) -> Poly | None:
        """The polynomial that an algebraic atom is a root of. Its other atoms have lower numbers."""
        atom, root = self.space.describe(number), root_of(self.space, number)
        if isinstance(atom, Call) and atom.name == "Abs":
            root = 2, product(atom.arguments[0], atom.arguments[0])
        if root is None:
            return None
        numerator, below = cleared(root[1])
        return self.space.atom(number, root[0]) * inverse(self.space.term(below)) - numerator

    def _cannot_separate(self, p: Poly) -> bool:
        """Whether p has no real zeros, or too few of them to cut the domain in two."""
        if not self.freed.isdisjoint(self.space.all_atoms(p)):
            return False
        if self.ranges.mirrored(p) not in (None, p, -p):
            return True
        least = Range.POSITIVE if self.space.compounds_in(p) else Range.NONNEGATIVE
        return max(self.ranges(p), self.ranges(-p)) >= least


def _has_branches(atom: Atom) -> bool:
    if isinstance(atom, Power):
        return not is_integer(atom.exponent) and as_number(atom.base) is None
    return isinstance(atom, Call) and atom.name not in SINGLE_VALUED


def _resultant(p: Poly, relation: Poly, root: int) -> Poly:
    """0 if it would be too large."""
    ring = Ring(p.space, p.exponent_ranges().keys() | relation.exponent_ranges().keys())
    first, second = ring.to_flint(p), ring.to_flint(relation)
    if not affordable(first, second):
        return p.space.number(0)
    return ring.to_poly(first.resultant(second, ring.atoms.index(root)))
