"""Identities that write some atoms in terms of others: sin(2*u), exp(u/2) beside exp(u), tan(u) beside cos(u).

One is used only when related atoms meet, so a lone cos(u + w) stays as it was written.
"""

from collections import defaultdict
from collections.abc import Iterable
from fractions import Fraction
from math import gcd, lcm

from ..._kernels.terms.poly import Poly
from ...jet.atoms import Call, Monomial, Power, as_number
from ...jet.construct import call, constant, exponential, prime_factors
from ...jet.functions import CIRCULAR, HYPERBOLIC
from ...jet.powers import HUGE_EXPONENT, inverse, product
from ...jet.ring import content
from ...jet.space import Space

Substitutions = dict[int, Poly]
# sin(1000*u) is not expanded in sin(u).
LARGEST_MULTIPLE = 48


def substitutions(space: Space, atoms: Iterable[int]) -> Substitutions:
    """Some that apply; ask again after making them."""
    atoms = sorted(filter(space.is_compound, atoms), key=space.key)
    calls: dict[str, dict[int, Poly]] = defaultdict(dict)
    for number in atoms:
        if isinstance(atom := space.describe(number), Call) and len(atom.arguments) == 1:
            calls[atom.name][number] = atom.arguments[0]
    return (
        _common_roots(space, atoms)
        or _as_exponentials(space, calls)
        or _independent_angles(space, calls, CIRCULAR, -1)
        or _independent_angles(space, calls, HYPERBOLIC, 1)
        or _split_logarithms(space, calls["log"])
        or _complements(space, calls)
    )


def _common_roots(space: Space, atoms: list[int]) -> Substitutions:
    families: dict[tuple[Poly | None, Monomial], dict[int, Fraction]] = defaultdict(dict)
    for number in atoms:
        match space.describe(number):
            case Power(base, exponent):
                ((monomial, unit),) = exponent.items()
                families[base, monomial][number] = Fraction(unit)
            case Call("exp", (exponent,)):
                ((monomial, unit),) = exponent.items()
                families[None, monomial][number] = Fraction(unit)
    found: Substitutions = {}
    for (family_base, monomial), units in families.items():
        least = Fraction(gcd(*(u.numerator for u in units.values())), lcm(*(u.denominator for u in units.values())))
        if len(units) > 1 and max(units.values()) / least < HUGE_EXPONENT >> 8:
            exponent = space.term(monomial, least)
            root = space.intern(Call("exp", (exponent,)) if family_base is None else Power(family_base, exponent))
            found |= {atom: space.atom(root, int(unit / least)) for atom, unit in units.items() if atom != root}
    return found


def _as_exponentials(space: Space, calls: dict[str, dict[int, Poly]]) -> Substitutions:
    exponents = {z.items()[0][0] for z in calls["exp"].values()}
    found = {}
    for names in (HYPERBOLIC, CIRCULAR) if exponents else ():
        for position, name in enumerate(names):
            for number, z in calls[name].items():
                unit = constant(space, "I") if names is CIRCULAR else space.number(1)
                z = product(z, unit)
                if not exponents.isdisjoint(monomial for monomial, _ in z.items() if monomial or len(z) == 1):
                    up, down = exponential(z), exponential(-z)
                    odd, even = product(up - down, inverse(unit.scaled(2))), (up + down).scaled(Fraction(1, 2))
                    found[number] = (odd, even)[position] if position < 2 else product(odd, inverse(even))
    return found


def _independent_angles(
    space: Space, calls: dict[str, dict[int, Poly]], names: tuple[str, str, str], square: int
) -> Substitutions:
    """Expands in angles that are linearly independent. `square` is -1 for circular functions."""
    angles = sorted(dict.fromkeys(z for name in names for z in calls[name].values()), key=len)
    sine, cosine, tangent = names
    paired = {*calls[sine].values(), *calls[cosine].values()}
    coordinates = angle_coordinates(angles) if len(angles) > 1 else {z: {z: Fraction(1)} for z in angles}
    scales: dict[Poly, int] = {}
    for angle, position in coordinates.items():
        for basic, share in position.items():
            scales[basic] = lcm(scales.get(basic, 1), share.denominator)
            if basic != angle:
                paired.add(basic)
    found = {}
    for index, name in enumerate(names):
        for number, z in calls[name].items():
            multiples = {basic: int(share * scales[basic]) for basic, share in coordinates[z].items()}
            unchanged = multiples == {z: 1} and (name != tangent or z not in paired)
            if unchanged or sum(map(abs, multiples.values())) > LARGEST_MULTIPLE:
                continue
            odd, even = space.number(0), space.number(1)
            for basic, count in multiples.items():
                step = basic.scaled(Fraction(1 if count > 0 else -1, scales[basic]))
                s, c = call(sine, step), call(cosine, step)
                for _ in range(abs(count)):
                    odd, even = odd * c + even * s, even * c + (odd * s).scaled(square)
            found[number] = (odd, even)[index] if index < 2 else product(odd, inverse(even))
    return found


def angle_coordinates(angles: list[Poly]) -> dict[Poly, dict[Poly, Fraction]]:
    """Each angle as a rational combination of the earliest independent ones."""
    echelon: list[tuple[Monomial, Poly, dict[Poly, Fraction]]] = []
    out = {}
    for angle in angles:
        rest, shares = angle, defaultdict[Poly, Fraction](Fraction)
        for pivot, row, origin in echelon:
            if factor := dict(rest.items()).get(pivot):
                rest -= row.scaled(factor)
                for basic, share in origin.items():
                    shares[basic] += factor * share
        if rest:
            pivot, lead = rest.space.sorted_items(rest)[0]
            origin = {basic: -share / lead for basic, share in shares.items()} | {angle: 1 / Fraction(lead)}
            echelon.append((pivot, rest.scaled(1 / Fraction(lead)), origin))
        out[angle] = {angle: Fraction(1)} if rest else {basic: share for basic, share in shares.items() if share}
    return out


def _split_logarithms(space: Space, logarithms: dict[int, Poly]) -> Substitutions:
    """log(6*u) is log(2) + log(3) + log(u), for any sign of u."""
    primitive = {number: z.scaled(1 / content(z)) for number, z in logarithms.items()}
    found = {}
    for number, z in logarithms.items():
        if list(primitive.values()).count(primitive[number]) > 1:
            primes = [call("log", space.number(p)).scaled(k) for p, k in prime_factors(content(z))]
            rest = call("log", primitive[number])
            if as_number(primitive[number]) == -1:
                rest = constant(space, "I") * constant(space, "pi")
            if (image := space.sum([*primes, rest])) != space.atom(number):
                found[number] = image
    return found


def _complements(space: Space, calls: dict[str, dict[int, Poly]]) -> Substitutions:
    found = {number: z * call("sign", z) for number, z in calls["Abs"].items()}
    for number, z in calls["acos"].items():
        if z in calls["asin"].values():
            found[number] = constant(space, "pi").scaled(Fraction(1, 2)) - call("asin", z)
    for number, z in calls["erfc"].items():
        if z in calls["erf"].values():
            found[number] = space.number(1) - call("erf", z)
    return found
