"""Tells rounding errors from inexactness, for input that holds floats.

The input is corrected, and then treated as exact. A coefficient may change only in its own last digits,
and only to cancel terms of the Euler operator, so a large term hides no term that it is unrelated to.
"""

from collections import defaultdict
from collections.abc import Hashable, Iterator, Sequence
from fractions import Fraction
from itertools import combinations_with_replacement

from .._kernels.linear.elimination import reduce_by_rows
from .._kernels.terms.poly import Poly
from .._kernels.terms.reshape import collect, partition
from ..algebra.zero.balls import Point, uniform
from ..algebra.zero.normal_form import normal_form
from ..algebra.zero.zero_test import vanishes
from ..jet.atoms import Monomial, Number, magnitude, times
from ..jet.differentiate import total_derivative
from .by_parts import grade, integrate_by_parts
from .near_atoms import with_near_atoms_joined
from .operators import divergence, euler_operator

# Sums and products of the coefficients may cost this many of their digits.
LOST_DIGITS = 3
# The Euler operators of more terms than this, taken one by one, outweigh all other work.
MOST_TERMS_APART = 2000
# Looking for closed forms costs some fifty derivatives for each term.
MOST_TERMS_POLISHED = 100


def _tolerance(digits: int) -> Fraction:
    return Fraction(1, 10 ** max(digits - LOST_DIGITS, digits // 2, 1))


def corrected(f: Poly, digits: int) -> Poly:
    """f, changed by rounding errors only, so that they leave nothing in its Euler operator."""
    tolerance = _tolerance(digits)
    f = _made_exact(f, tolerance)
    if len(f) > MOST_TERMS_POLISHED or not f.space.opaque_in(f) or not _is_known_exact(f):
        return f
    # g(u)*u_x is exact whatever its coefficients, but only the right ones give it a closed form.
    polished = with_near_atoms_joined(f, euler_operator(f), tolerance)
    polished = _without_errors(polished, list(_derivatives_within(polished)), tolerance)
    return polished if polished == f or _is_known_exact(polished) else f


def _is_known_exact(f: Poly) -> bool:
    return all(map(vanishes, euler_operator(f)))


def _made_exact(f: Poly, tolerance: Fraction) -> Poly:
    euler = euler_operator(f)
    if all(map(vanishes, euler)):
        return f
    if len(f) > MOST_TERMS_APART:
        opaque, plain = partition(f, f.space.opaque_in(f))
        if plain:
            return _corrected_by_blocks(plain, tolerance) + _made_exact(opaque, tolerance)
    f = _corrected_by_terms(f, tolerance, normalise=False)
    if not (f.space.compounds_in(f) and _is_nearly_exact(f, tolerance)):
        return f
    f = _corrected_by_terms(with_near_atoms_joined(f, euler, tolerance), tolerance, normalise=True)
    return _corrected_in_constants(f, tolerance) if _is_nearly_exact(f, tolerance) else f


def _without_errors(f: Poly, rows: list[dict[Hashable, Number]], tolerance: Fraction) -> Poly:
    """Takes combinations of the rows from f, smallest terms first. What is left of a large term may be error.

    Keys other than f's monomials are conditions: a combination must cancel them.
    """
    space = f.space
    terms = dict(sorted(f.items(), key=lambda term: (magnitude(term[1]), space.term_key(term[0]))))
    conditions = dict.fromkeys(key for row in rows for key in row if key not in terms)
    columns = {key: column for column, key in enumerate([*conditions, *terms])}
    numbered = [{columns[key]: value for key, value in row.items()} for row in rows]
    _, left = reduce_by_rows(numbered, len(columns), {columns[monomial]: c for monomial, c in terms.items()})
    errors = [(monomial, left.get(columns[monomial], 0)) for monomial in terms]
    return f - Poly(space, [(m, c) for m, c in errors if magnitude(c) <= tolerance * magnitude(terms[m])])


def _corrected_by_terms(f: Poly, tolerance: Fraction, *, normalise: bool) -> Poly:
    """By the combinations of f's terms whose Euler operators cancel."""
    space, tag = f.space, f.space.tag()
    monomials = [monomial for monomial, _ in f.items()]
    rows: list[dict[Hashable, Number]] = [{monomial: 1} for monomial in monomials]
    tagged = Poly(space, [((*monomial, (tag, index)), 1) for index, monomial in enumerate(monomials)])
    entries = [normal_form(entry) if normalise else entry for entry in euler_operator(tagged)]
    equations = (part for entry in entries for part in collect(entry, entry.exponent_ranges().keys() - {tag}).values())
    for number, equation in enumerate(equations):
        for monomial, coefficient in equation.items():
            rows[dict(monomial).get(tag, 0)][number] = coefficient
    return _without_errors(f, rows, tolerance)


def _derivatives_within(f: Poly) -> Iterator[dict[Hashable, Number]]:
    """Derivatives of single terms that lie wholly in f. The terms tried differ from f's by a jet and two factors."""
    space, own = f.space, {monomial for monomial, _ in f.items()}
    candidates: set[tuple[int, Monomial]] = set()
    for monomial, _ in partition(f, space.opaque_in(f))[0].items():
        for jet, axis, lower in [(a, *step) for a, count in monomial if count == 1 for step in space.lowered(a)]:
            atoms = {lower, *(atom for atom, _ in monomial if lower in space.leaves_of(atom))}
            changes = [(), *(((atom, sign),) for atom in atoms for sign in (1, -1))]
            rest = times(monomial, ((jet, -1),))
            candidates.update((axis, times(rest, a + b)) for a, b in combinations_with_replacement(changes, 2))
    for axis, monomial in sorted(candidates):
        image = total_derivative(space.term(monomial), axis).items()
        if len(image) > 1 and all(term in own for term, _ in image):
            yield dict(image)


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
    # Outside f's own terms, what is dropped must cancel, or else undo the correction of a long polynomial.
    correction = divergence(flux) - f if suspects else space.number(0)
    if any(magnitude(c) > allowed.get(m, 0) for m, c in (correction - space.sum(suspects.values())).items()):
        while felt := {m for m, c in space.sum(suspects.values()).items() if magnitude(c) > allowed.get(m, 0)}:
            suspects = {key: image for key, image in suspects.items() if felt.isdisjoint(m for m, _ in image.items())}
    return [part - Poly(space, [term for own, term in suspects if own == axis]) for axis, part in enumerate(flux)]
