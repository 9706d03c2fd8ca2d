"""Proves that atoms obey no relations but those that the normal form and evaluation modulo a prime both know.

Those are the relations of a bracket and of a root with what is inside, and of exponentials and trigonometric functions
whose arguments are rational combinations of one another. Where there are no others, a sum of distinct monomials in
normal form is not zero. A list of laws or symmetries is called complete only on this ground.

By Risch's structure theorem, exponentials and logarithms are algebraically independent unless the exponents and the
logarithms have a rational combination that is constant. By Kummer theory, roots are independent if each base has a
factor of its own. Any other function must be alone in its variables.
"""

from collections.abc import Iterable, Sequence
from contextlib import suppress
from fractions import Fraction
from math import gcd, lcm, prod

from ..._kernels.linear.equations import Equations
from ..._kernels.linear.samples import Relations
from ..._kernels.terms.poly import Poly
from ...errors import LimitError, UnsupportedError
from ...jet.atoms import Arbitrary, Call, Jet, Power, Quadrature, as_number, parts
from ...jet.construct import call, constant
from ...jet.differentiate import partial
from ...jet.functions import CIRCULAR, HYPERBOLIC
from ...jet.powers import cleared, factored, product, root_of
from ...jet.shifts import shift
from ...jet.signs import assumed
from ...jet.space import Space
from ...work import SECOND, Budget
from ..linear.lifting import integer_null_space
from ..linear.system import tagged_sum
from ..modular.evaluation import EXPONENTIAL, Generator, in_generators
from ..modular.points import Points, field_for
from .identities import LARGEST_MULTIPLE, angle_coordinates
from .normal_form import connected, normal_form

# Enough for the common denominator of about ten logarithms, which doubles with each, where one is needed.
PROOF_WORK = SECOND // 10
# Logarithms of algebraic functions; the second kind once multiplied by I.
_LOGARITHMS = ("log", "asinh", "acosh", "atanh", "acoth", "asech", "acsch")
_ANGLES = ("asin", "acos", "atan", "acot", "asec", "acsc", "atan2")
# Each is transcendental over any field of elementary functions.
_NOT_ELEMENTARY = {
    *("erf", "erfc", "erfi", "Ei", "Si", "Ci", "Shi", "Chi", "li", "fresnels", "fresnelc", "gamma", "loggamma"),
}


def are_independent(space: Space, atoms: Iterable[int], *, closed: bool = True) -> bool:
    """False means only that there is no proof.

    With `closed`, all that differentiating and shifting can bring is included, so the verdict holds for whatever
    is derived from expressions in these atoms. Parameters are in general position.
    """
    compounds = _compounds(space, map(space.atom, atoms))
    if all(map(space.is_bracket, compounds)):
        return True
    with Budget(PROOF_WORK), suppress(UnsupportedError, LimitError):
        return _Sorted(space, _closure(space, compounds) if closed else compounds).are_independent()
    return False


def _compounds(space: Space, polys: Iterable[Poly]) -> list[int]:
    return list(filter(space.is_compound, space.all_atoms(*polys)))


def _closure(space: Space, compounds: list[int]) -> list[int]:
    """One derivative is enough: an elementary function's brings only atoms whose own bring nothing new."""
    polys = [space.atom(atom) for atom in compounds if not space.is_bracket(atom)]
    for number in filter(space.varies, compounds):
        atom = space.describe(number)
        if not isinstance(atom, Call | Power | Quadrature) or (isinstance(atom, Call) and atom.name in EXPONENTIAL):
            continue
        polys += [partial(space.atom(number), leaf) for leaf in sorted(filter(space.varies, space.leaves_of(number)))]
    for axis in space.signature.discrete:
        jets = [jet for jet in map(space.describe, space.leaves(*polys)) if isinstance(jet, Jet)]
        sites = [0, *(dict(jet.steps).get(axis, 0) for jet in jets)]
        # A relation among shifts of the atoms shows within twice their span.
        polys += [shift(f, {axis: step}) for step in range(1, 2 * (max(sites) - min(sites)) + 2) for f in polys]
    return _compounds(space, polys)


class _Sorted:
    """The atoms by kind. `unknown` are those about which nothing is proved."""

    def __init__(self, space: Space, compounds: Sequence[int]) -> None:
        self.space = space
        self.unknown: list[int] = []
        self.exponents: dict[tuple[type, Generator], Poly] = {}
        self.logarithms: set[Poly] = set()
        self.bases: set[Poly] = set()
        self.angles: dict[tuple[str, ...], set[Poly]] = {CIRCULAR: set(), HYPERBOLIC: set()}
        self.loners: list[int] = []
        self.arguments: dict[str, set[tuple[Poly, ...]]] = {}
        # Numbers that are transcendental, or may be. Nothing is proved of any two together.
        self.numbers: set[object] = set()
        for number in compounds:
            if not (space.is_bracket(number) or self._file(number)):
                self.unknown.append(number)

    def _file(self, number: int) -> bool:
        space, atom = self.space, self.space.describe(number)
        inside = [inner for inner in _compounds(space, parts(atom)) if not space.is_bracket(inner)]
        match atom:
            case Arbitrary(name, arguments):
                self.arguments.setdefault(name, set()).add(arguments)
                return "integer" not in assumed(space, number)
            case Call("I"):
                return True
            case Call(name, ()):
                self.numbers.add(name)
                return name == "pi"
            case Power(base, exponent) if as_number(exponent) is not None:
                return self._file_root(number, base, inside)
            case Power() if root_of(space, number):
                # (-1)**n and (-1)**(n*m) are related.
                return len(atom.exponent.items()[0][0]) == 1 and atom.exponent.items()[0][0][0][1] == 1
            case Call(name) if name not in EXPONENTIAL:
                return self._file_function(number, atom, inside)
            case Quadrature(integrand, variable):
                # Any other might have a closed form that was not found.
                self.loners.append(number)
                inner = [space.describe(n) for n in _compounds(space, [integrand]) if variable in space.leaves_of(n)]
                return {any(function.orders) for function in inner if isinstance(function, Arbitrary)} == {False}
        return self._file_exponential(number, inside)

    def _file_root(self, number: int, base: Poly, inside: list[int]) -> bool:
        space = self.space
        if base == constant(space, "pi"):
            return True
        if not root_of(space, number) or not all(isinstance(space.describe(inner), Arbitrary) for inner in inside):
            return False
        if (value := as_number(base)) is not None:
            # Roots of distinct primes are independent (Besicovitch). Larger bases were not factored.
            return 1 < value < 2**80
        self.bases.add(base)
        return True

    def _file_function(self, number: int, atom: Call, inside: list[int]) -> bool:
        space = self.space
        if not space.leaves_of(number):
            self.numbers.add(number)
            return atom.name == "log" and not inside
        if atom.name in _LOGARITHMS or atom.name in _ANGLES:
            unit = constant(space, "I") if atom.name in _ANGLES else space.number(1)
            self.logarithms.add(unit * space.atom(number))
            return True
        self.loners.append(number)
        return atom.name in _NOT_ELEMENTARY and not inside and not self._has_integers(space.leaves_of(number))

    def _file_exponential(self, number: int, inside: list[int]) -> bool:
        space, atom = self.space, self.space.describe(number)
        if isinstance(atom, Call) and atom.name != "exp":
            # The normal form does not relate sin(I*u) to sinh(u).
            if any(space.describe(inner) == Call("I", ()) for inner in inside):
                return False
            self.angles[CIRCULAR if atom.name in CIRCULAR else HYPERBOLIC].add(atom.arguments[0])
        # Nor does it relate 6**u to 2**u and 3**u, so a base stays whole.
        if isinstance(atom, Power):
            return self._file_generator(Power, Generator(atom.base, atom.exponent.items()[0][0]))
        return all(self._file_generator(Call, generator) for generator, _ in in_generators(space, number))

    def _file_generator(self, kind: type, generator: Generator) -> bool:
        space, (base, monomial, imaginary) = self.space, generator
        exponent = space.term(monomial)
        leaves = space.leaves(exponent, base or exponent)
        if not leaves:
            # By Lindemann and Weierstrass, e and exp(I) count as one.
            self.numbers.add("e")
            return base is None and not monomial
        if base is not None and as_number(base) == -1 and self._has_integers(leaves):
            return False
        scale = call("log", base) if base is not None else constant(space, "I") if imaginary else space.number(1)
        self.exponents[kind, generator] = product(exponent, scale)
        if base is not None and space.leaves(base):
            self.logarithms.add(scale)
        return True

    def _has_integers(self, leaves: Iterable[int]) -> bool:
        return any("integer" in assumed(self.space, leaf) for leaf in leaves)

    def are_independent(self) -> bool:
        return (
            not self.unknown
            and len(self.numbers) < 2
            and all(map(_are_distinct, self.arguments.values()))
            and _are_apart(self.space, self.loners)
            and all(map(_can_be_expanded, self.angles.values()))
            and _have_own_factors(list(self.bases))
            and _have_independent_gradients(self.space, [*self.exponents.values(), *self.logarithms])
        )


def _are_distinct(places: set[tuple[Poly, ...]]) -> bool:
    """Whether the places at which one function is applied differ in value, as they do in form."""
    inside = [(f.space, atom) for place in places for f in place for atom in _compounds(f.space, [f])]
    return len(places) == 1 or all(space.is_bracket(atom) for space, atom in inside)


def _moving(space: Space, leaves: frozenset[int]) -> frozenset[int]:
    """The variables; or for a constant, its parameters."""
    return frozenset(filter(space.varies, leaves)) or leaves


def _are_apart(space: Space, atoms: list[int]) -> bool:
    groups = [_moving(space, space.leaves_of(atom)) for atom in atoms]
    return all(groups) and sum(map(len, groups)) == len(frozenset().union(*groups))


def _can_be_expanded(angles: set[Poly]) -> bool:
    """Whether the normal form expands any subset of these angles in independent ones.

    The multiples that it needs are minors of the angles' coordinates, which Hadamard's inequality bounds.
    """
    if len(angles) < 2:
        return True
    coordinates = angle_coordinates(sorted(angles, key=lambda angle: (len(angle), hash(angle))))
    space = next(iter(angles)).space
    index = {basic: space.stand_in(k) for k, basic in enumerate(coordinates)}
    rows = [Poly(space, [(((index[basic], 1),), c) for basic, c in own.items()]) for own in coordinates.values()]
    for basics, group in connected(rows, lambda row: set(row.exponent_ranges())):
        shares = [[Fraction(c) for _, c in row.items()] for row in group]
        every = [c for row in shares for c in row]
        unit = Fraction(gcd(*(c.numerator for c in every)), lcm(*(c.denominator for c in every)))
        squares = sorted(sum((c / unit) ** 2 for c in row) for row in shares)
        if len(basics) ** 2 * prod(squares[-len(basics) :]) > LARGEST_MULTIPLE**2:
            return False
    return True


def _have_own_factors(bases: Sequence[Poly]) -> bool:
    """Whether each base has a simple factor that no other base has, and that varies if the base does."""
    factors = []
    for base in bases:
        space, (above, below) = base.space, cleared(base)
        moving = _moving(space, space.leaves(base))
        factors.append([(a, e, bool(moving & space.leaves_of(a))) for a, e in (*factored(above)[1], *below)])
    holders = [atom for own in factors for atom, _, moves in own if moves]
    return all(any(moves and abs(e) == 1 and holders.count(a) == 1 for a, e, moves in own) for own in factors)


def _have_independent_gradients(space: Space, polys: Sequence[Poly]) -> bool:
    """Over the rationals. A constant's gradient is that in its parameters."""
    monomials = all(space.describe(atom) == Call("I", ()) for f in polys for atom in space.compounds_in(f))
    if monomials and all(len(f) == 1 for f in polys) and len({f.items()[0][0] for f in polys}) == len(polys):
        return True
    slopes = [{leaf: partial(f, leaf) for leaf in _moving(space, space.leaves(f))} for f in polys]
    if _are_independent_at_points(space, slopes):
        return True
    gradients = [space.sum(f * space.atom(space.stand_in(leaf)) for leaf, f in own.items()) for own in slopes]
    tagged = cleared(normal_form(cleared(tagged_sum(gradients, space.tag()))[0]))[0]
    return not integer_null_space(Equations(tagged, space.tag(), len(polys), []))


def _are_independent_at_points(space: Space, gradients: Sequence[dict[int, Poly]]) -> bool:
    """A proof for rational gradients that needs no common denominator: a relation would hold modulo a prime too."""
    entries = [f for own in gradients for f in own.values()]
    if not entries or not all(map(space.is_bracket, _compounds(space, entries))):
        return False
    points, relations = Points(field_for(entries), space, list(range(len(gradients)))), Relations(len(gradients))
    columns = ([(1, [points(f), points.noise(leaf)]) for leaf, f in own.items()] for own in gradients)
    with suppress(UnsupportedError):  # a denominator vanishes at a point
        return not any(relations.add(points.combination(column)) for column in columns)
    return False
