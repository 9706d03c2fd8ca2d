"""Chooses the rule for an integrand. None of them searches, and all but the rational one may decline.

In order: a rational function; a polynomial in a logarithm or an inverse function, by parts; and then,
for each product of functions apart, Hermite's reduction of exponentials and powers, a change of
variable, or the formulas for sines and cosines.
"""

from collections import defaultdict
from collections.abc import Iterator
from contextlib import suppress
from fractions import Fraction

from ..._kernels.terms.poly import Poly
from ..._kernels.terms.reshape import collect
from ...algebra.zero.zero_test import vanishes
from ...errors import InputError, UnsupportedError
from ...jet.atoms import Call, Monomial, Quadrature, parts
from ...jet.construct import call
from ...jet.differentiate import partial
from ...jet.powers import inverse, product, root_of
from ...jet.root_sums import ROOT_SUM
from ...jet.space import Space
from ...work import spend
from .angles import LARGEST_ANGLE_MULTIPLE, by_angle
from .conjugates import rationalised
from .dependence import HIGHEST_JOINED_POWER, atoms_with, by_power, cancelled, functions_of, highest_power
from .hermite import rational_integral
from .hyperexponential import logarithmic_derivative, reduced
from .quadratic_roots import over_quadratic_root
from .special_functions import times_exponential
from .substitutions import (
    Change,
    by_conjugates,
    by_exponential,
    by_inner_function,
    by_root,
    by_sign,
    inner_functions,
    replaced,
)
from .waves import FAMILIES, wave_integral

# Rules call each other. Textbook integrals need three or four levels; more only prolongs a failure.
DEEPEST_RULE = 5
# What the budgets are charged for the steps in Python: of any rule, and of trying the changes of variable.
WORK_PER_RULE, WORK_FOR_CHANGES = 3000, 30_000

# Functions with simpler derivatives, which integration by parts removes.
_PRIMITIVES = {"log", "erf", "erfc", "erfi", "Ei", "Si", "Ci", "Shi", "Chi", "li", "atan2", "fresnels", "fresnelc"}
_PRIMITIVES |= {f"a{name}{h}" for name in ("sin", "cos", "tan", "cot", "sec", "csc") for h in ("", "h")} | {ROOT_SUM}


def by_rules(f: Poly, leaf: int, depth: int = DEEPEST_RULE) -> Poly | None:
    """An antiderivative, or None."""
    spend(WORK_PER_RULE)
    # A rule fails if it divides by something that vanishes through a relation between the coefficients.
    if functions_of(f, leaf):
        with suppress(InputError, UnsupportedError):
            return _by_parts(f, leaf, depth - 1) if depth else None
        return None
    with suppress(InputError):
        return rational_integral(f, leaf)
    # FLINT sees the common factor of u**2 - 2 and u - sqrt(2) only once the root is in the numerator.
    with suppress(InputError):
        return rational_integral(rationalised(f, leaf, f.space.all_atoms(f)), leaf)
    return None


def _is_primitive(space: Space, number: int) -> bool:
    atom = space.describe(number)
    return isinstance(atom, Quadrature) or (isinstance(atom, Call) and atom.name in _PRIMITIVES)


def _outermost_primitive(f: Poly, leaf: int) -> int | None:
    """One in which f is a polynomial."""
    space, ranges = f.space, f.exponent_ranges()
    factors = atoms_with(f, [leaf])
    nested = set(space.all_atoms(*(part for atom in factors for part in parts(space.describe(atom)))))
    found = [atom for atom in factors if _is_primitive(space, atom) and atom not in nested and ranges[atom][0] == 0]
    return max(found, key=lambda atom: (len(space.all_atoms(space.atom(atom))), space.key(atom)), default=None)


def _by_parts(f: Poly, leaf: int, depth: int) -> Poly | None:
    space = f.space
    pieces, done = [], set[int]()
    while (number := _outermost_primitive(f, leaf)) is not None:
        # A function that comes back leads to a dilogarithm, or round in a circle.
        if number in done or len(done) > DEEPEST_RULE + len(f):
            return None
        done.add(number)
        powers, slope = by_power(f, number), partial(space.atom(number), leaf)
        for n in range(max(powers), 0, -1):
            coefficient = cancelled(powers.get(n, space.number(0)))
            ratio = cancelled(product(coefficient, inverse(slope))) if slope else coefficient
            whole = slope and leaf not in space.leaves(ratio)
            integral = ratio * space.atom(number) if whole else by_rules(coefficient, leaf, depth)
            if integral is None:
                return None
            shares = by_power(integral, number)
            plain, own = (shares.pop(k, space.number(0)) for k in (0, 1))
            if shares or leaf in space.leaves(own):
                return None
            pieces.append((plain + own * space.term(((number, 1),), Fraction(1, n + 1))) * space.atom(number, n))
            powers[n - 1] = powers.get(n - 1, space.number(0)) - product(plain, slope).scaled(n)
        f = cancelled(powers[0])
    for group in _groups(f, leaf):
        if (integral := _one_group(group, leaf, depth)) is None:
            return None
        pieces.append(integral)
    return space.sum(pieces)


def _groups(f: Poly, leaf: int) -> list[Poly]:
    """Terms that differ only in rational factors, sines and cosines go together."""
    space = f.space
    trigonometric = {name for names in FAMILIES.values() for name in names}
    groups: dict[tuple[Monomial, bool], list[Poly]] = defaultdict(list)
    functions = [atom for atom in atoms_with(f, [leaf]) if functions_of(space.atom(atom), leaf)]
    for core, part in collect(f, functions).items():
        others = tuple(x for x in core if getattr(space.describe(x[0]), "name", None) not in trigonometric)
        # Powers of one function are in general one integral if it is also in a denominator or an argument.
        simple = logarithmic_derivative(space, others, leaf) is not None
        groups[(others, others == core) if simple else (((leaf, 0),), False)].append(part * space.term(core))
    return list(map(space.sum, groups.values()))


def _one_group(f: Poly, leaf: int, depth: int) -> Poly | None:
    if not functions_of(f, leaf):
        return rational_integral(f, leaf)
    if (integral := _hyperexponential(_with_moduli(f, leaf), leaf)) is not None:
        return integral
    waves = wave_integral(f, leaf)
    if waves is not None and (len(waves) <= len(f) or highest_power(f) > LARGEST_ANGLE_MULTIPLE):
        return waves
    for integrand, variable, back in _changes(f, leaf) if waves is None else by_angle(f, leaf, -1):
        # The formulas for waves are better than any change of variable that does not give a polynomial.
        if waves is not None and atoms_with(integrand, [variable]) not in ([], [variable]):
            break
        if highest_power(integrand) > HIGHEST_JOINED_POWER:
            continue
        # The new variable counts as real, but may stand for a value such as log(u), which is not.
        integral = by_rules(integrand, variable, depth)
        if integral is not None and vanishes(partial(integral := back(integral), leaf) - f):
            return integral
    return waves


def _changes(f: Poly, leaf: int) -> Iterator[Change]:
    spend(WORK_FOR_CHANGES)
    yield from by_sign(f, leaf)
    yield from by_root(f, leaf)
    yield from by_conjugates(f, leaf)
    for sign in FAMILIES:
        yield from by_angle(f, leaf, sign)
    yield from by_exponential(f, leaf)
    yield from by_inner_function(f, leaf)


def _with_moduli(f: Poly, leaf: int) -> Poly:
    """sign(z) as |z|/z, whose integral has no jump."""
    space = f.space
    images = {
        number: product(call("Abs", atom.arguments[0]), inverse(atom.arguments[0]))
        for number in inner_functions(f, leaf)
        if isinstance(atom := space.describe(number), Call) and atom.name == "sign"
    }
    return replaced(f, images, leaf) if images else f


def _hyperexponential(f: Poly, leaf: int) -> Poly | None:
    space = f.space
    pieces = []
    for core, a in collect(f, functions_of(f, leaf)).items():
        rate = None if functions_of(a, leaf) else logarithmic_derivative(space, core, leaf)
        if rate is None:
            return None
        y, left = reduced(a, rate, leaf)
        pieces.append(product(y, space.term(core)))
        if left:
            if (rest := _irreducible(left, core, leaf)) is None:
                return None
            pieces.append(rest)
    return cancelled(space.sum(pieces))


def _irreducible(f: Poly, core: Monomial, leaf: int) -> Poly | None:
    """The integral of f * core, which needs a new function."""
    space = f.space
    if len(core) == 1 and (root := root_of(space, core[0][0])) and root[0] == 2:
        return over_quadratic_root(f, root[1], leaf)
    atoms = [(space.describe(number), count) for number, count in core]
    exponents = [a.arguments[0].scaled(count) for a, count in atoms if isinstance(a, Call) and a.name == "exp"]
    return times_exponential(f, space.sum(exponents), leaf) if len(exponents) == len(core) else None
