"""Indefinite sums of terms that hold no dependent variable: polynomials in n times exponentials, sines and cosines."""

from fractions import Fraction
from math import comb

from ..._kernels.terms.poly import Poly
from ..._kernels.terms.reshape import collect
from ...algebra.linear.system import LinearSystem, tagged_sum
from ...algebra.zero.zero_test import is_zero
from ...jet.atoms import Call, as_atom
from ...jet.construct import call
from ...jet.powers import inverse, product
from ...jet.shifts import shift
from ...jet.substitute import compose

# The sine and cosine of each kind, and the sign in the cosine of a sum.
_WAVES = {name: kind for kind in (("sin", "cos", -1), ("sinh", "cosh", 1)) for name in kind[:2]}
# Each wave doubles the unknowns of the linear system.
MOST_WAVE_FACTORS = 4


def ordinary_sum(f: Poly, axis: int) -> tuple[Poly, Poly]:
    """F and f - ΔF, which holds the terms that have no such sum."""
    space = f.space
    functions = [atom for atom in space.compounds_in(f) if axis in space.leaves_of(atom)]
    sums, left = [], []
    for monomial, coefficient in collect(f, functions).items():
        core = space.term(monomial)
        found = None
        if coefficient.exponent_ranges().get(axis, (0, 0))[0] == 0:
            found = _geometric(core, coefficient, axis) or _with_waves(core, coefficient, axis)
        if found is None:
            left.append(core * coefficient)
        else:
            sums.append(found)
    return space.sum(sums), space.sum(left)


def _geometric(core: Poly, polynomial: Poly, axis: int) -> Poly | None:
    """For a core that a shift multiplies by r: core * q, with r q(n + 1) - q(n) equal to the polynomial."""
    space = core.space
    ratio = product(shift(core, {space.signature.independent[axis]: 1}), inverse(core))
    if axis in space.leaves(ratio):
        return None
    zero, excess = space.number(0), ratio - space.number(1)
    wanted = {monomial[0][1] if monomial else 0: part for monomial, part in collect(polynomial, [axis]).items()}
    resonant = is_zero(excess)
    q: dict[int, Poly] = {}
    for degree in range(max(wanted), -1, -1):
        higher = space.sum(value.scaled(comb(power, degree)) for power, value in q.items())
        missing = wanted.get(degree, zero) - product(ratio, higher)
        if resonant:
            q[degree + 1] = missing.scaled(Fraction(1, degree + 1))
        else:
            q[degree] = product(missing, inverse(excess))
    return product(core, space.sum(value * space.atom(axis, power) for power, value in q.items()))


def _with_waves(core: Poly, polynomial: Poly, axis: int) -> Poly | None:
    """By undetermined coefficients, with each sine in turn traded for its cosine."""
    space = core.space
    step = {space.signature.independent[axis]: 1}
    forms, waves = [space.number(1)], 0
    advanced: dict[int, Poly] = {}
    for number, exponent in core.items()[0][0]:
        atom = space.describe(number)
        if not (isinstance(atom, Call) and atom.name in _WAVES and exponent > 0):
            forms = [form * space.atom(number, exponent) for form in forms]
            continue
        (angle,), (sine, cosine, square) = atom.arguments, _WAVES[atom.name]
        advance = shift(angle, step) - angle
        if (waves := waves + exponent) > MOST_WAVE_FACTORS or axis in space.leaves(advance):
            return None
        s, c, ds, dc = (call(name, z) for z in (angle, advance) for name in (sine, cosine))
        for own, image in ((s, s * dc + c * ds), (c, c * dc + (s * ds).scaled(square))):
            advanced.update((inner, image) for inner in own.exponent_ranges() if as_atom(own) == inner)
        for _ in range(exponent):
            forms = list(dict.fromkeys(form * factor for form in forms for factor in (s, c)))
    if not waves:
        return None

    def difference(f: Poly) -> Poly:
        images = {atom: advanced.get(atom) or shift(space.atom(atom), step) for atom in f.exponent_ranges()}
        return compose(f, space, images) - f

    pieces = []
    for monomial, factor in collect(polynomial, [axis]).items():
        degree = monomial[0][1] if monomial else 0
        candidates = [form * space.atom(axis, power) for power in range(degree + 2) for form in forms]
        columns = [core * space.term(monomial), *map(difference, candidates)]
        solution = LinearSystem(tagged_sum(columns, space.tag()), space.tag(), len(columns), algebraic=True).solution()
        if solution is None:
            return None
        pieces += [product(product(value, candidates[j - 1]), factor) for j, value in solution.items()]
    return space.sum(pieces)
