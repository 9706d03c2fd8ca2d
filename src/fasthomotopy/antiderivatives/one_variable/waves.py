"""Integrals of polynomials times exponentials, sines and cosines of linear arguments.

Products of sines and cosines become sums, and each term is integrated by parts until its power is gone.
Without an exponential, linear denominators are allowed too.
"""

from collections import defaultdict
from fractions import Fraction

from ..._kernels.terms.poly import Poly
from ..._kernels.terms.reshape import collect
from ...jet.atoms import Call, Monomial
from ...jet.construct import call
from ...jet.differentiate import partial
from ...jet.functions import CIRCULAR, HYPERBOLIC
from ...jet.powers import inverse, leading_sign, product, tidy
from ...jet.space import Space
from ...work import spend
from .dependence import atoms_with, functions_of
from .hermite import rational_integral
from .special_functions import linear_poles, wave_over_pole

# The names of the sine, the cosine and the tangent, by the sign in cos**2 = 1 ± sin**2.
FAMILIES = {-1: CIRCULAR, 1: HYPERBOLIC}
# What one step of the product-to-sum formulas is charged to the budgets.
WORK_PER_WAVE = 40


def wave_integral(f: Poly, leaf: int) -> Poly | None:
    """None for any other integrand, and where circular and hyperbolic functions meet or the latter resonate."""
    space = f.space
    calls: dict[int, tuple[str, Poly]] = {}
    for number in atoms_with(f, [leaf]):
        lowest = f.exponent_ranges()[number][0]
        match space.describe(number):
            case Call("exp" | "sin" | "cos" | "sinh" | "cosh" as name, (z,)) if lowest == 0 or name == "exp":
                calls[number] = name, z
            case _ if functions_of(space.atom(number), leaf):
                return None
    signs = [sign for sign, names in FAMILIES.items() if any(name in names for name, _ in calls.values())]
    if len(signs) != 1 or any(leaf in space.leaves(partial(z, leaf)) for _, z in calls.values()):
        return None
    waves: dict[tuple[Monomial, Poly], list[Poly]] = defaultdict(lambda: [space.number(0)] * 2)
    for core, part in collect(f, calls).items():
        growth = tuple(factor for factor in core if calls[factor[0]][0] == "exp")
        angles = [calls[atom] for atom, count in core if calls[atom][0] != "exp" for _ in range(count)]
        for kind, angle, weight in _as_sum(space, angles, signs[0]):
            waves[growth, angle][kind] += part.scaled(weight)
    pieces = []
    for (growth, angle), amplitudes in waves.items():
        rate = space.sum(partial(calls[atom][1], leaf).scaled(count) for atom, count in growth)
        if (piece := _one_wave(amplitudes, rate, angle, signs[0], leaf)) is None:
            return None
        pieces.append(piece * space.term(growth))
    return tidy(space.sum(pieces))


def _as_sum(space: Space, factors: list[tuple[str, Poly]], sign: int) -> list[tuple[int, Poly, Fraction]]:
    """Sines (kind 0) and cosines (kind 1) of sums of the angles, each as (kind, angle, weight)."""
    angles = list(dict.fromkeys(z for _, z in factors))
    terms = {(1, (0,) * len(angles)): 1}
    for name, z in factors:
        spend(WORK_PER_WAVE * len(terms))
        index = angles.index(z)
        following: dict[tuple[int, tuple[int, ...]], int] = defaultdict(int)
        for (kind, counts), weight in terms.items():
            for step in (1, -1):
                moved = (*counts[:index], counts[index] + step, *counts[index + 1 :])
                if name.startswith("cos"):
                    following[kind, moved] += weight
                else:
                    following[1 - kind, moved] += weight * step * (1 if kind else sign)
        terms = following
    found = []
    for (kind, counts), weight in terms.items():
        flip = leading_sign(angle := space.sum(map(Poly.scaled, angles, counts)))
        found.append((kind, angle.scaled(flip), Fraction(weight if kind else flip * weight, 2 ** len(factors))))
    return found


def _one_wave(amplitudes: list[Poly], rate: Poly, angle: Poly, sign: int, leaf: int) -> Poly | None:
    """The integral of exp(rate x) (a sin(angle) + b cos(angle)), over that exponential."""
    space = angle.space
    sine, cosine = (call(name, angle) for name in FAMILIES[sign][:2])
    a, b = amplitudes
    frequency = partial(angle, leaf)
    if not rate and not frequency:
        return rational_integral(a, leaf) * sine + rational_integral(b, leaf) * cosine
    if not (determinant := tidy(rate * rate - (frequency * frequency).scaled(sign))):
        return None
    fractions = [linear_poles(amplitude, leaf) for amplitude in amplitudes]
    if fractions[0] is None or fractions[1] is None or (rate and (fractions[0][1] or fractions[1][1])):
        return None
    (a, sine_poles), (b, cosine_poles) = fractions[0], fractions[1]
    pieces = [
        c * wave_over_pole(kind, angle, p, n, leaf, sign)
        for kind, poles in enumerate((sine_poles, cosine_poles))
        for p, n, c in poles
    ]
    scale = inverse(determinant)
    while a or b:
        a, b = product(rate * a - (frequency * b).scaled(sign), scale), product(rate * b - frequency * a, scale)
        pieces.append(a * sine + b * cosine)
        a, b = -partial(a, leaf), -partial(b, leaf)
    return space.sum(pieces)
