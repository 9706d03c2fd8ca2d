"""The inverse circular and hyperbolic functions whose derivatives have a given denominator or radical."""

from collections.abc import Iterator
from fractions import Fraction
from itertools import islice
from math import gcd

from .._kernels.terms.poly import Poly
from .._kernels.terms.reshape import collect
from ..algebra.linear.system import LinearSystem, tagged_sum
from ..algebra.zero.normal_form import normal_form
from ..jet.atoms import Call, as_number
from ..jet.construct import call, power
from ..jet.powers import cleared, factored, inverse, leading_sign, one_fraction, product, root_of, tidy

# Each multiple of a radicand that is tried costs two factorisations.
MOST_RADICAND_SCALES = 4


def square_root(f: Poly) -> Poly | None:
    """A root of a square times a constant, up to its sign."""
    space = f.space
    if not f:
        return None
    numerator, below = cleared(f)
    number, monomial = factored(numerator)
    ((monomial, _),) = (space.term(monomial) * space.term(below)).items()
    odd = tuple((atom, 1) for atom, exponent in monomial if exponent % 2)
    if any(space.varies(atom) for atom, _ in odd):
        return None
    half = space.term(tuple((atom, exponent // 2) for atom, exponent in monomial))
    return product(half, power(tidy(space.term(odd, number)), space.number(Fraction(1, 2))))


def _quadratics(f: Poly) -> Iterator[tuple[Poly, Poly, Poly]]:
    """(a, 2aw + b, 4ac - b**2) for each way to read f as a w**2 + b w + c, with w a power of an atom."""
    space = f.space
    for atom in sorted(filter(space.varies, f.exponent_ranges()), key=space.key, reverse=True):
        by_power = {monomial[0][1] if monomial else 0: part for monomial, part in collect(f, [atom]).items()}
        top = max(by_power)
        if top > 0 and top % 2 == 0 and gcd(*by_power) % (top // 2) == 0 and min(by_power) == 0:
            a, b, c = by_power[top], by_power.get(top // 2, space.number(0)), by_power[0]
            yield a, (a * space.atom(atom, top // 2)).scaled(2) + b, tidy((a * c).scaled(4) - b * b)


def arctangents(denominator: Poly) -> list[Poly]:
    for _, slope, discriminant in _quadratics(denominator):
        sign = leading_sign(discriminant)
        if (root := square_root(discriminant.scaled(sign))) is not None:
            return [call("atan" if sign > 0 else "atanh", product(slope, inverse(root)))]
    return []


def inverse_secants(radicand: Poly, radical: Poly, poles: list[int]) -> Iterator[Poly]:
    """For the integral of 1/(w*sqrt(a w**2 + b w + c))."""
    space = radicand.space
    for w in poles:
        by_power = collect(radicand, [w])
        if by_power.keys() <= {(), ((w, 1),), ((w, 2),)} and len(by_power) > 1 and () in by_power:
            c, sign = by_power[()], leading_sign(by_power[()])
            if (root := square_root(c.scaled(sign))) is not None:
                above = c.scaled(2) + by_power.get(((w, 1),), space.number(0)) * space.atom(w)
                yield call("atanh" if sign > 0 else "atan", product(product(root.scaled(2), radical), inverse(above)))


def arctangents_of_root(radicand: Poly, radical: Poly, poles: list[int]) -> Iterator[Poly]:
    """With radical**2 = n/d, a denominator a n + b d is d (a radical**2 + b). The denominator 1 counts too."""
    space = radicand.space
    numerator, below = cleared(radicand)
    for pole in (space.number(1), *(tidy(space.atom(atom)) for atom in poles)) if below else ():
        columns = tagged_sum([pole, numerator, inverse(space.term(below))], space.tag())
        shares = LinearSystem(columns, space.tag(), 3).solution()
        if shares and len(shares) == 2:
            ratio = product(shares[1], inverse(shares[2]))
            sign = leading_sign(ratio)
            if (root := square_root(ratio.scaled(sign))) is not None:
                yield call("atan" if sign > 0 else "atanh", product(radical, root))


def arctangents_of_angle(denominator: Poly) -> Iterator[Poly]:
    """For the integral of 1/(a + b cos z + c sin z), in the form that has no jumps. z may be a double angle."""
    space = denominator.space
    atoms = [space.describe(atom) for atom in space.opaque_in(denominator)]
    angles = {atom.arguments[0] for atom in atoms if isinstance(atom, Call) and atom.name in ("sin", "cos")}
    for z in [angle.scaled(multiple) for angle in angles for multiple in (1, 2)] if len(angles) == 1 else ():
        cosine, sine = call("cos", z), call("sin", z)
        columns = normal_form(tagged_sum([denominator, space.number(1), cosine, sine], space.tag()))
        if shares := LinearSystem(columns, space.tag(), 4).solution():
            a, b, c = (shares.get(column, space.number(0)) for column in (1, 2, 3))
            square = tidy(a * a - b * b - c * c)
            if a and ((size := as_number(square)) is None or size > 0) and (root := square_root(square)):
                below = a + root.scaled(leading_sign(a)) + tidy(b * cosine + c * sine)
                yield call("atan", product(tidy(b * sine - c * cosine), inverse(below)))


def sines_over_roots(radicand: Poly, f: Poly) -> Iterator[Poly]:
    """Reads the radicand as 1 - z**2 or 1 + z**2, where z holds another square root of f; or as z + 1 beside z - 1."""
    space = f.space
    for number in space.opaque_in(f):
        if (other := root_of(space, number)) and other[0] == 2 and other[1] != radicand:
            if radicand - other[1] == space.number(2):
                yield call("acosh", radicand - space.number(1))
            square = product(radicand - space.number(1), other[1])
            for sign, name in ((-1, "asin"), (1, "asinh")):
                root = square_root(one_fraction(square.scaled(sign)))
                if root is not None and not space.compounds_in(root):
                    yield call(name, product(root, inverse(space.atom(number))))


def _direct_sines(radicand: Poly) -> Iterator[Poly]:
    """Reads a multiple of the radicand as 1 - z**2 or 1 + z**2. It is 1, or one at which some term cancels."""
    space = radicand.space
    numerator, below = cleared(radicand)
    denominator = inverse(space.term(below))
    above = dict(numerator.items())
    ratios = {Fraction(c) / above[monomial] for monomial, c in denominator.items() if monomial in above}
    for scale in dict.fromkeys([Fraction(1), *sorted(ratio for ratio in ratios if ratio > 0)[:MOST_RADICAND_SCALES]]):
        for sign, name in ((-1, "asin"), (1, "asinh")):
            square = product((numerator.scaled(scale) - denominator).scaled(sign), space.term(below))
            if leading_sign(square) > 0 and (root := square_root(square)) is not None:
                yield call(name, root)


def inverse_sines(radicand: Poly, radical: Poly) -> list[Poly]:
    """For the integral of 1/sqrt(quadratic). Each form has that derivative for every sign of the variables."""
    space = radicand.space
    if found := list(islice(_direct_sines(radicand), 1)):
        return found
    for a, slope, discriminant in _quadratics(radicand):
        sign = leading_sign(a)
        root = square_root(a.scaled(sign))
        if root is None or not discriminant:
            continue
        if as_number(a) is not None and (size := as_number(discriminant)) and size * sign > 0:
            scale = power(space.number(size * sign), space.number(Fraction(-1, 2)))
            found.append(call("asinh" if sign > 0 else "asin", product(slope, scale)))
        elif sign > 0:
            found.append(call("log", product(slope, inverse(root.scaled(2))) + radical))
        else:
            found.append(call("atan", product(slope, inverse(product(root.scaled(2), radical)))))
    return found
