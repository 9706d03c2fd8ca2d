"""Tells rounding errors from inexactness, for input that holds floats.

The input is corrected, and then treated as exact. A coefficient may change only in its own last digits,
and only to cancel terms of the Euler operator, so a large term hides no term that it is unrelated to.
"""

from collections import defaultdict
from collections.abc import Sequence
from fractions import Fraction

from .._kernels.elimination import reduce_by_rows
from .._kernels.poly import Poly
from .._kernels.reshape import collect, partition
from ..algebra.balls import Point, uniform
from ..algebra.normal_form import normal_form
from ..algebra.zero_test import vanishes
from ..jet.atoms import Monomial, Number, magnitude
from ..jet.differentiate import total_derivative
from .by_parts import grade, integrate_by_parts
from .near_atoms import with_near_atoms_joined
from .operators import divergence, euler_operator

# Sums and products of the coefficients may cost this many of their digits.
LOST_DIGITS = 3
# The Euler operators of more terms than this, taken one by one, outweigh all other work.
MOST_TERMS_APART = 2000


def _tolerance(digits: int) -> Fraction:
    return Fraction(1, 10 ** max(digits - LOST_DIGITS, digits // 2, 1))


def corrected(f: Poly, digits: int) -> Poly:
    """f, changed by rounding errors only, so that they leave nothing in its Euler operator."""
    tolerance = _tolerance(digits)
    euler = euler_operator(f)
    if all(map(vanishes, euler)):
        return f
    if len(f) > MOST_TERMS_APART:
        opaque, plain = partition(f, f.space.opaque_in(f))
        if plain:
            return _corrected_by_blocks(plain, tolerance) + corrected(opaque, digits)
    f = _corrected_by_terms(f, tolerance, normalise=False)
    if not (f.space.compounds_in(f) and _is_nearly_exact(f, tolerance)):
        return f
    f = _corrected_by_terms(with_near_atoms_joined(f, euler, tolerance), tolerance, normalise=True)
    return _corrected_in_constants(f, tolerance) if _is_nearly_exact(f, tolerance) else f


def _corrected_by_terms(f: Poly, tolerance: Fraction, *, normalise: bool) -> Poly:
    """Takes exact combinations of f's terms from it, smallest terms first. What is left of a large one may be error."""
    space, tag = f.space, f.space.tag()
    terms = sorted(f.items(), key=lambda term: (magnitude(term[1]), space.term_key(term[0])))
    tagged = Poly(space, [((*monomial, (tag, column)), 1) for column, (monomial, _) in enumerate(terms)])
    # A row holds a term's Euler operator, and after it the term itself.
    rows: list[dict[int, Number]] = [{} for _ in terms]
    start = 0
    for entry in euler_operator(tagged):
        entry = normal_form(entry) if normalise else entry
        for equation in collect(entry, entry.exponent_ranges().keys() - {tag}).values():
            for monomial, coefficient in equation.items():
                rows[dict(monomial).get(tag, 0)][start] = coefficient
            start += 1
    given = {start + j: coefficient for j, (_, coefficient) in enumerate(terms)}
    _, left = reduce_by_rows([row | {start + j: 1} for j, row in enumerate(rows)], start + len(terms), given)
    errors = [(terms[j - start][0], c) for j, c in left.items() if magnitude(c) <= tolerance * magnitude(given[j])]
    return f - Poly(space, errors)


def _corrected_by_blocks(f: Poly, tolerance: Fraction) -> Poly:
    """For a long polynomial, a term of the remainder is measured against the largest in its graded block."""
    space = f.space

    def block(monomial: Monomial) -> object:
        return grade(space, monomial), tuple(factor for factor in monomial if not space.varies(factor[0]))

    largest: dict[object, Number] = defaultdict(int)
    for monomial, coefficient in f.items():
        largest[block(monomial)] = max(magnitude(coefficient), largest[block(monomial)])
    remainder = integrate_by_parts(f)[1].items()
    return f - Poly(space, [(m, c) for m, c in remainder if magnitude(c) <= tolerance * largest[block(m)]])


def _corrected_in_constants(f: Poly, tolerance: Fraction) -> Poly:
    """A float may stand for a number that differentiation brings out, such as the log(2) of 2.0**u."""
    space = f.space
    remainder = integrate_by_parts(f)[1]
    point, errors = Point(space, 0, bits=256 + tolerance.denominator.bit_length()), []
    for monomial, number in collect(remainder, filter(space.leaves_of, remainder.exponent_ranges())).items():
        if abs(point(number)) < abs(point(number.sample(1).scaled(tolerance))):
            errors.append(space.term(monomial) * number)
    return f - space.sum(errors)


def _is_nearly_exact(f: Poly, tolerance: Fraction) -> bool:
    """Whether an entry of the Euler operator is not 0, but far below that for random changes to the coefficients."""
    shaken = Poly(f.space, [(m, c * (1 + uniform(0, str(hash(f.space.term(m)))))) for m, c in f.items()])
    point = Point(f.space, 0, bits=256 + tolerance.denominator.bit_length())
    pairs = zip(euler_operator(f), euler_operator(shaken), strict=True)
    # Half the digits leave room for functions that magnify an error.
    bound = abs(point.ball(tolerance)).sqrt()
    return any(not abs(point(own)) > abs(point(other)) * bound and not vanishes(own) for own, other in pairs)


def without_noise(flux: Sequence[Poly], f: Poly, digits: int) -> list[Poly]:
    """The flux of the corrected f, less the terms that only rounding errors in f's terms call for."""
    space, tolerance = f.space, _tolerance(digits)
    allowed = {monomial: tolerance * magnitude(coefficient) for monomial, coefficient in f.items()}
    suspects = {}
    for axis, part in enumerate(flux):
        for term in part.items():
            image = total_derivative(Poly(space, [term]), axis)
            if all(m not in allowed or magnitude(c) <= allowed[m] for m, c in image.items()):
                suspects[axis, term] = image
    # Outside f's own terms, what is dropped must cancel, or undo the correction.
    correction = divergence(flux) - f if suspects else space.number(0)
    while suspects:
        change = space.sum(suspects.values())
        left = {monomial for monomial, _ in (correction - change).items()}
        felt = {m for m, c in change.items() if m in left and magnitude(c) > allowed.get(m, 0)}
        if not felt:
            break
        suspects = {key: image for key, image in suspects.items() if felt.isdisjoint(m for m, _ in image.items())}
    return [part - Poly(space, [term for own, term in suspects if own == axis]) for axis, part in enumerate(flux)]
