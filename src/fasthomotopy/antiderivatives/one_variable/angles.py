"""Changes of variable for functions of the sine and cosine of one angle z, circular or hyperbolic.

The new variable is sin z or cos z for an integrand that is odd in the other, tan z for an even one,
and else tan(z/2).
"""

from collections.abc import Iterator
from fractions import Fraction
from functools import partial as bound

from ..._kernels.terms.poly import Poly
from ...jet.atoms import Call, as_atom
from ...jet.construct import call, power
from ...jet.differentiate import partial
from ...jet.functions import PARTNERS
from ...jet.powers import inverse, product, tidy
from ...jet.substitute import substitute
from .dependence import cancelled, functions_of, polynomial_in
from .radicals import likely_sign
from .substitutions import Change, common_unit, inner_functions, replaced, to
from .waves import FAMILIES

# The degree of the rational function grows with the multiples of the angle, and its factors become sums over roots.
LARGEST_ANGLE_MULTIPLE = 12


def by_angle(f: Poly, leaf: int, sign: int) -> Iterator[Change]:
    """`sign` chooses the family, as in `FAMILIES`."""
    space, names = f.space, FAMILIES[sign]
    calls = {
        number: atom
        for number in inner_functions(f, leaf)
        if isinstance(atom := space.describe(number), Call) and atom.name in names
    }
    common = common_unit([atom.arguments[0] for atom in calls.values()]) if calls else None
    if common is None or not all(0 < count <= LARGEST_ANGLE_MULTIPLE for count in common[1]):
        return
    z, counts = common
    f = product(f, inverse(partial(z, leaf)))
    variable = space.temporary()
    one, t, half = space.number(1), space.atom(variable), Fraction(1, 2)
    square = one - (t * t).scaled(sign)
    reciprocal = inverse(square)
    cosine, sine, secant = (
        power(base, space.number(half)) for base in (one + (t * t).scaled(sign), (t * t - one).scaled(sign), square)
    )
    # The function that t stands for, its angle, sin z, cos z, dz/dt, and a root that must cancel.
    choices = [
        (0, z, t, cosine, inverse(cosine), cosine),
        (1, z, sine, t, inverse(sine).scaled(sign), sine),
        (2, z, product(t, inverse(secant)), inverse(secant), reciprocal, secant),
        (
            2,
            z.scaled(half),
            (t * reciprocal).scaled(2),
            (one.scaled(2) - square) * reciprocal,
            reciprocal.scaled(2),
            one,
        ),
    ]
    if all(atom.name == names[2] for atom in calls.values()):
        choices.insert(0, choices.pop(2))
    for kind, angle, s, c, rate, root in choices:
        images = {
            number: _of_multiple(names.index(atom.name), count, s, c, sign)
            for (number, atom), count in zip(calls.items(), counts, strict=True)
        }
        integrand = cancelled(product(replaced(f, images, leaf), rate))
        if leaf in space.leaves(integrand):
            return
        if as_atom(root) not in space.all_atoms(integrand):
            if functions_of(integrand, variable):
                yield to(integrand, variable, call(names[kind], angle))
            else:
                yield Change(integrand, variable, bound(_in_angle, variable, names[kind], angle))
            return


def _of_multiple(kind: int, count: int, sine: Poly, cosine: Poly, sign: int) -> Poly:
    """The sine, cosine or tangent of a multiple of the angle."""
    odd, even = sine, cosine
    for _ in range(count - 1):
        odd, even = tidy(odd * cosine + even * sine), tidy(even * cosine + (odd * sine).scaled(sign))
    return product(odd, inverse(even)) if kind == 2 else (odd, even)[kind]


def _in_angle(variable: int, name: str, angle: Poly, integral: Poly) -> Poly:
    """Puts t = name(angle). A rational integral's functions have constant coefficients, so each may gain a constant."""
    space = integral.space
    one, t, value = space.number(1), space.atom(variable), call(name, angle)
    partner = call(PARTNERS[name.replace("tan", "sin")], angle)
    images = {variable: value}
    for number in functions_of(integral, variable):
        match space.describe(number):
            case Call("atan", (z,)) if name == "tan" and (line := polynomial_in(z, variable)) and max(line) == 1:
                if not space.leaves(line[1]):
                    images[number] = _without_jumps(line[1], line.get(0, space.number(0)), angle)
            case Call("log", (z,)) if name in ("tan", "sinh") and z == one + t * t:
                images[number] = call("log", partner).scaled(-2 if name == "tan" else 2)
            case Call("log", (z,)) if name == "tanh" and z in (t + one, t - one):
                images[number] = (z - t) * angle - call("log", partner)
            case Call("log", (z,)) if name in ("sin", "cos", "cosh") and z in (t + one, t - one):
                images[number] = (z - t) * call("atanh", value) + call("log", partner)
    return substitute(integral, images)


def _without_jumps(slope: Poly, offset: Poly, angle: Poly) -> Poly:
    """atan(slope * tan(angle) + offset), continued across the poles of the tangent."""
    if likely_sign(slope) < 0:
        return -_without_jumps(-slope, -offset, angle)
    one = angle.space.number(1)
    sine, cosine = call("sin", angle.scaled(2)), call("cos", angle.scaled(2))
    m, n = tidy(one - slope * slope + offset * offset), product(slope, offset).scaled(2)
    below = tidy((one + slope) * (one + slope) + offset * offset + m * cosine + n * sine)
    return angle + call("atan", product(n * cosine - m * sine, inverse(below)))
