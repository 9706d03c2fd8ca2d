"""Changes of variable that make an integrand simpler, most often rational.

The new variable t stands for one atom or argument, and becomes it again after the integration. A change
is offered only if the old variable disappears.
"""

from collections.abc import Callable, Iterator
from fractions import Fraction
from math import gcd, lcm
from typing import NamedTuple

from ..._kernels.terms.poly import Poly
from ...jet.atoms import Call, Power, Quadrature, as_atom, as_number, parts
from ...jet.construct import call, exponential, power
from ...jet.differentiate import partial
from ...jet.powers import cleared, inverse, product, root_of
from ...jet.substitute import rebuilt, substitute
from .conjugates import rationalised
from .dependence import cancelled, functions_of, polynomial_in

# Each argument tried costs a substitution in the whole integrand, and the simplest ones come first.
MOST_INNER_FUNCTIONS = 8


class Change(NamedTuple):
    """`integrand` is in the new variable, and `back` rewrites its integral in the old one."""

    integrand: Poly
    variable: int
    back: Callable[[Poly], Poly]


def replaced(f: Poly, images: dict[int, Poly], leaf: int) -> Poly:
    """Substitutes for compound atoms too, wherever they are; they must all hold the leaf."""
    return substitute(f, {leaf: f.space.atom(leaf)} | images)


def to(integrand: Poly, t: int, value: Poly) -> Change:
    return Change(integrand, t, lambda integral: substitute(integral, {t: value}))


def solved(z: Poly, value: Poly, leaf: int) -> tuple[int, Poly] | None:
    """(k, y) such that z = value means leaf**k = y."""
    numerator, below = cleared(z)
    powers = polynomial_in(numerator - product(value, inverse(z.space.term(below))), leaf)
    if powers is None or len(powers) != 2 or 0 not in powers:
        return None
    return max(powers), product(-powers[0], inverse(powers[max(powers)]))


def eliminated(f: Poly, leaf: int, k: int, value: Poly, images: dict[int, Poly]) -> Poly | None:
    """f with leaf**k = value, unless other powers of the leaf remain."""
    space = f.space
    if k == 1:
        return substitute(f, images | {leaf: value})
    y = space.temporary()
    root = power(space.atom(y), space.number(Fraction(1, k)))
    # The factors of a denominator may hold powers that their product does not.
    numerator, below = cleared(f)
    top, bottom = (substitute(part, images | {leaf: root}) for part in (numerator, inverse(space.term(below))))
    result = product(top, inverse(bottom))
    return None if as_atom(root) in space.all_atoms(result) else substitute(result, {y: value})


def inner_functions(f: Poly, leaf: int) -> list[int]:
    """All compound atoms with the leaf, but brackets; each after those inside it."""
    space = f.space
    atoms = [a for a in space.all_atoms(f) if a != leaf and leaf in space.leaves_of(a) and not space.is_bracket(a)]
    return sorted(atoms, key=lambda atom: (len(space.all_atoms(space.atom(atom))), space.key(atom)))


def common_unit(units: list[Poly]) -> tuple[Poly, list[int]] | None:
    """The largest expression of which all are whole multiples, and those multiples."""
    first = units[0].sample(1).items()[0]
    ratios = [Fraction(dict(unit.items()).get(first[0], 0)) / first[1] for unit in units]
    if any(unit != units[0].scaled(ratio) for unit, ratio in zip(units, ratios, strict=True)):
        return None
    least = Fraction(gcd(*(r.numerator for r in ratios)), lcm(*(r.denominator for r in ratios)))
    return units[0].scaled(least), [int(ratio / least) for ratio in ratios]


def by_exponential(f: Poly, leaf: int) -> Iterator[Change]:
    """t = exp(z), where all exponentials are of multiples of z. Hyperbolic functions first become exponentials."""
    space = f.space
    calls = {
        number: atom
        for number in inner_functions(f, leaf)
        if isinstance(atom := space.describe(number), Call) and atom.name in ("exp", "sinh", "cosh", "tanh")
    }
    if any(atom.name in ("sinh", "cosh") for atom in calls.values()) and len(calls) > 1:
        images = {number: _in_exponential(a.name, exponential(a.arguments[0])) for number, a in calls.items()}
        yield Change(replaced(f, images, leaf), leaf, lambda integral: integral)
        return
    if not calls or not (common := common_unit([atom.arguments[0] for atom in calls.values()])):
        return
    t, (z, counts) = space.temporary(), common
    images = {
        number: _in_exponential(atom.name, space.atom(t, count))
        for (number, atom), count in zip(calls.items(), counts, strict=True)
    }
    integrand = cancelled(replaced(product(f, inverse(partial(z, leaf))), images, leaf)) * space.atom(t, -1)
    if leaf not in space.leaves(integrand):
        yield to(integrand, t, exponential(z))


def _in_exponential(name: str, up: Poly) -> Poly:
    down = inverse(up)
    sine, cosine = (up - down).scaled(Fraction(1, 2)), (up + down).scaled(Fraction(1, 2))
    return {"exp": up, "sinh": sine, "cosh": cosine}.get(name) or product(sine, inverse(cosine))


def by_root(f: Poly, leaf: int) -> Iterator[Change]:
    """t = z**(1/n), where z = t**n can be solved for a power of the leaf."""
    space = f.space
    families: dict[Poly, dict[int, int]] = {}
    for number in inner_functions(f, leaf):
        atom = space.describe(number)
        if isinstance(atom, Power) and (exponent := as_number(atom.exponent)) and exponent.numerator == 1:
            families.setdefault(atom.base, {})[number] = exponent.denominator
    for base, roots in families.items():
        t, n = space.temporary(), lcm(*roots.values())
        if not functions_of(base, leaf) and (solution := solved(base, space.atom(t, n), leaf)):
            images = {number: space.atom(t, n // order) for number, order in roots.items()}
            integrand = eliminated(product(f, inverse(partial(base, leaf))), leaf, *solution, images)
            if integrand is not None:
                yield to(integrand * space.term(((t, n - 1),), n), t, power(base, space.number(Fraction(1, n))))


def by_conjugates(f: Poly, leaf: int) -> Iterator[Change]:
    """No new variable, but the square roots that hold the leaf are taken out of the denominators."""
    roots = [atom for atom in functions_of(f, leaf) if (root := root_of(f.space, atom)) and root[0] == 2]
    if (integrand := rationalised(f, leaf, roots)) != f:
        yield Change(cancelled(integrand), leaf, lambda integral: integral)


def by_sign(f: Poly, leaf: int) -> Iterator[Change]:
    """No new variable, but the sign of the innermost modulus's argument is a constant."""
    space = f.space
    for number in inner_functions(f, leaf):
        if isinstance(atom := space.describe(number), Call) and atom.name in ("Abs", "sign"):
            (z,), sign = atom.arguments, space.temporary()
            image = space.atom(sign) * z if atom.name == "Abs" else space.atom(sign)
            yield to(replaced(f, {number: image}, leaf), sign, call("sign", z))._replace(variable=leaf)
            return


def by_inner_function(f: Poly, leaf: int) -> Iterator[Change]:
    """t is a function, or the argument of one, whose derivative divides the integrand."""
    space = f.space
    for number in inner_functions(f, leaf)[:MOST_INNER_FUNCTIONS]:
        t, atom = space.temporary(), space.describe(number)
        if not isinstance(atom, Call) or not (slope := partial(space.atom(number), leaf)):
            continue
        integrand: Poly | None = cancelled(replaced(product(f, inverse(slope)), {number: space.atom(t)}, leaf))
        if integrand and atom.name == "log" and leaf in space.leaves(integrand):
            solution = solved(atom.arguments[0], exponential(space.atom(t)), leaf)
            integrand = None if solution is None else eliminated(integrand, leaf, *solution, {})
        if integrand and leaf not in space.leaves(integrand):
            yield to(integrand, t, space.atom(number))
    for z in arguments(f, leaf)[:MOST_INNER_FUNCTIONS]:
        t = space.temporary()
        if leaf in space.leaves(partial(z, leaf)) and (integrand := in_argument(f, leaf, z, t)) is not None:
            yield to(integrand, t, z)


def arguments(f: Poly, leaf: int) -> list[Poly]:
    """Those of f's functions that hold the leaf, the innermost first."""
    space = f.space
    found = (z for atom in inner_functions(f, leaf) for z in parts(space.describe(atom)))
    return [z for z in dict.fromkeys(found) if leaf in space.leaves(z) and as_atom(z) is None]


def in_argument(f: Poly, leaf: int, z: Poly, t: int) -> Poly | None:
    """g(t) with f = g(z) dz/dleaf."""
    space = f.space
    if not (slope := partial(z, leaf)):
        return None
    ratio = cancelled(product(f, inverse(slope)))
    if solution := solved(z, space.atom(t), leaf):
        return eliminated(ratio, leaf, *solution, {})
    images = {}
    for number in inner_functions(f, leaf):
        atom = space.describe(number)
        if z in parts(atom) and not isinstance(atom, Quadrature):
            images[number] = rebuilt(atom, space, lambda part: space.atom(t) if part == z else part)
    integrand = cancelled(replaced(ratio, images, leaf))
    return None if leaf in space.leaves(integrand) else integrand
