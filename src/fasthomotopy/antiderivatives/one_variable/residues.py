"""The logarithmic part of a rational integral, for one irreducible factor p of the denominator.

It is the sum of residue(r) * log(x - r) over the roots r of p. The first form that applies is taken:
one logarithm, if the residues are equal; an arctangent, if they take two values; real factors of a
cubic or quartic; else a sum over roots, of the residues' own polynomial where that is simpler than p
(Rothstein and Trager, with Lazard and Rioboo's remainder sequence for the logarithm's argument).
"""

from fractions import Fraction
from itertools import pairwise
from typing import TYPE_CHECKING

from ..._kernels.terms.poly import Poly
from ..._kernels.terms.reshape import rewrite
from ...jet.construct import call
from ...jet.function_field import FunctionField, Quotient, degree, divide, euclid, factors, leading, modulo
from ...jet.powers import cleared, leading_sign, one_fraction, product, tidy
from ...jet.ring import content
from ...jet.root_sums import at_roots, root_atom, root_sum, trace
from ...jet.substitute import substitute
from ...work import spend
from .dependence import by_power
from .radicals import arctangent, likely_sign, real_factors

if TYPE_CHECKING:
    from flint import fmpq_mpoly

# FLINT's resultant cannot be interrupted, and a sum over the roots of p is right without it.
LARGEST_RESULTANT_DEGREE = 12
LARGEST_RESULTANT_TERMS = 150
# As a polynomial, the residue has a discriminant for its denominator, which swells with the degree and the atoms.
MOST_ATOMS_IN_RESIDUES = 4

Terms = list[tuple[Poly, Poly]]


def logarithmic_part(field: FunctionField, p: "fmpq_mpoly", above: Quotient, slope: "fmpq_mpoly") -> Terms:
    """Pairs of a coefficient and a function, where the residues are the values of above/slope."""
    space, leaf = field.space, field.atoms[0]
    polynomial = field.polynomial(p)
    residue = divide(above, p)[1] / divide(Quotient(slope), p)[1]
    if degree(residue.above) < 1 and degree(residue.below) < 1:
        return [(field.expression(residue), _logarithm(polynomial))] if residue else []
    if degree(p) <= 4 or len(field.atoms) <= MOST_ATOMS_IN_RESIDUES or _may_take_two_values(p, residue):
        reduced = modulo(residue, p)
        if (terms := _in_simple_terms(field, p, reduced)) is not None:
            return terms
        residue = min(reduced, residue, key=lambda form: len(form.above) + len(form.below))
    root = space.atom(root_atom(space))
    summand = substitute(field.expression(residue), {leaf: root}) * call("log", space.atom(leaf) - root)
    return [(space.number(1), root_sum(substitute(polynomial, {leaf: root}), summand))]


def _logarithm(polynomial: Poly) -> Poly:
    return call("log", polynomial.scaled(leading_sign(polynomial)))


def _about_the_mean(p: "fmpq_mpoly", residue: Quotient) -> tuple[Quotient, Quotient]:
    """The mean of the residues, and the square of their distance from it."""
    mean = trace(residue, p).scaled(1, degree(p))
    return mean, divide((residue - mean) * (residue - mean), p)[1]


def _may_take_two_values(p: "fmpq_mpoly", residue: Quotient) -> bool:
    """Whether the residues do when the other atoms are numbers."""
    values: dict[str | int, int] = {index: 2 ** (index + 4) + index for index in range(1, p.context().nvars())}
    p, above, below = (q.subs(values) for q in (p, residue.above, residue.below))
    if degree(p) < 1 or not p.gcd(below).is_one():
        return True
    return degree(_about_the_mean(p, modulo(Quotient(above, below), p))[1].above) < 1


def _in_simple_terms(field: FunctionField, p: "fmpq_mpoly", residue: Quotient) -> Terms | None:
    """For residues that differ, given as a polynomial."""
    leaf, polynomial = field.atoms[0], field.polynomial(p)
    if degree(p) == 2 or _may_take_two_values(p, residue):
        mean, square = _about_the_mean(p, residue)
        if degree(square.above) == 0:
            return [(field.expression(mean), _logarithm(polynomial)), *_arctangents(field, p, residue - mean, -square)]
    if found := real_factors(polynomial, leaf):
        return [term for factor in found for term in _at_real_factor(factor, field.expression(residue), leaf)]
    if degree(p) > LARGEST_RESULTANT_DEGREE or len(p) + len(residue.above) > LARGEST_RESULTANT_TERMS:
        return None
    total = _sum_over_residues(polynomial, field.expression(residue), leaf)
    return None if total is None else [(field.space.number(1), total)]


def _arctangents(field: FunctionField, p: "fmpq_mpoly", deviation: Quotient, square: Quotient) -> Terms:
    """For residues ±i sqrt(square). Then p divides a**2 + square * b**2, where a = b * deviation at its roots."""
    a, b = euclid(deviation, p, degree(p) // 2)
    arguments = [a / b]
    if likely_sign(size := field.expression(square)) > 0 and _has_real_root(b.above):
        arguments = _without_poles(a, b, square) if _has_real_root(a.above) else [-square * b / a]
    return [
        (root.scaled(-2), function) for root, function in (arctangent(field.expression(z), size) for z in arguments)
    ]


def _has_real_root(p: "fmpq_mpoly") -> bool:
    """By Sturm's theorem. False too where the coefficients are not numbers."""
    if degree(p) < 1 or any(p.degrees()[1:]):
        return False
    chain = [p, p.derivative(0)]
    while not (rest := chain[-2] % chain[-1]).is_zero():
        chain.append(-rest)
    signs = [1 if q.leading_coefficient() > 0 else -1 for q in chain]
    mirrored = [sign * (-1) ** degree(q) for sign, q in zip(signs, chain, strict=True)]
    return sum(a != b for a, b in pairwise(mirrored)) > sum(a != b for a, b in pairwise(signs))


def _without_poles(a: Quotient, b: Quotient, square: Quotient) -> list[Quotient]:
    """Rioboo's polynomials, whose arctangents add up to that of a/b without its jumps."""
    found = []
    while degree(b.above) > 0:
        unit, share = euclid(b, a.above, 0)
        d = share / unit
        c = (b * d - Quotient(a.above**0)) / a
        found.append(a * d + square * b * c)
        a, b = d, c
    return [*found, a / b] if b else found


def _at_real_factor(factor: Poly, residue: Poly, leaf: int) -> Terms:
    """For a monic factor of degree 1 or 2."""
    space = factor.space
    zero, powers = space.number(0), by_power(factor, leaf)
    n = max(powers)
    reduced = by_power(tidy(rewrite(residue, [(((leaf, n),), space.atom(leaf, n) - factor)])), leaf)
    constant, slope = reduced.get(0, zero), reduced.get(1, zero)
    numerator = cleared(factor)[0]
    logarithm = call("log", numerator.scaled(1 / content(numerator)))
    if not slope:
        return [(constant, logarithm)]
    middle = powers.get(1, zero).scaled(Fraction(1, 2))
    root, function = arctangent(space.atom(leaf) + middle, tidy(one_fraction(powers[0] - product(middle, middle))))
    return [(constant - product(slope, middle), logarithm), (product(slope, root).scaled(-2), function)]


def _sum_over_residues(polynomial: Poly, residue: Poly, leaf: int) -> Poly | None:
    """None unless the residues' polynomial is of lower degree, or unlike the given one has constant coefficients."""
    space = polynomial.space
    number = root_atom(space)
    root = space.atom(number)
    field = FunctionField(space, leaf, [polynomial, residue, root])
    p, difference = field(polynomial).above, field(residue - root)
    spend(degree(p) ** 3 * len(p) * len(difference.above))
    resultant = field.polynomial(p.resultant(difference.above, 0))
    by_root = FunctionField(space, number, [resultant])
    found = factors(by_root(resultant).above)
    if len(found) != 1:
        return None
    minimal, count = by_root.polynomial(found[0][0]), found[0][1]
    moving = [any(map(space.varies, space.leaves(f) - {leaf})) for f in (polynomial, minimal)]
    if count == 1 and moving != [True, False]:
        return None
    common = euclid(difference, p, count)[0].above
    monic = at_roots(field.expression(Quotient(common, leading(common))), minimal)
    argument = cleared(one_fraction(monic))[0]
    return root_sum(minimal, root * call("log", argument.scaled(1 / content(argument))))
