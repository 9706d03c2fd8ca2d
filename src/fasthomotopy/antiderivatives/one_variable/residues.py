"""The logarithmic part of a rational integral, for one irreducible factor p of the denominator.

It is the sum of residue(r) * log(x - r) over the roots r of p. The first form that applies is taken:
one logarithm, if the residues are equal; an arctangent, if they take two values; real factors of a
cubic or quartic; else a sum over roots, of the residues' own polynomial where that is simpler than p
(Rothstein and Trager, with Lazard and Rioboo's remainder sequence for the logarithm's argument).
"""

from fractions import Fraction
from itertools import pairwise
from typing import TYPE_CHECKING

from ..._kernels.poly import Poly
from ..._kernels.reshape import rewrite
from ...jet.construct import call
from ...jet.function_field import FunctionField, Quotient, degree, divide, euclid, factors, leading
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

Terms = list[tuple[Poly, Poly]]


def logarithmic_part(field: FunctionField, p: "fmpq_mpoly", residue: Quotient, unreduced: Quotient) -> Terms:
    """Pairs of a coefficient and a function. `residue` is `unreduced` modulo p."""
    space, leaf, n = field.space, field.atoms[0], degree(p)
    polynomial = field.polynomial(p)
    logarithm = call("log", polynomial.scaled(leading_sign(polynomial)))
    if degree(residue.above) == 0:
        return [(field.expression(residue), logarithm)]
    mean = trace(residue, p).scaled(1, n)
    deviation = residue - mean
    square = divide(deviation * deviation, p)[1]
    if degree(square.above) == 0:
        return [(field.expression(mean), logarithm), *_arctangents(field, p, deviation, -square)]
    reduced = field.expression(residue)
    if found := real_factors(polynomial, leaf):
        return [term for factor in found for term in _at_real_factor(factor, reduced, leaf)]
    if n <= LARGEST_RESULTANT_DEGREE and len(p) + len(residue.above) <= LARGEST_RESULTANT_TERMS:
        over_residues = _sum_over_residues(polynomial, reduced, leaf)
        if over_residues is not None:
            return [(space.number(1), over_residues)]
    root = space.atom(root_atom(space))
    weight = field.expression(min(residue, unreduced, key=lambda form: len(form.above) + len(form.below)))
    summand = substitute(weight, {leaf: root}) * call("log", space.atom(leaf) - root)
    return [(space.number(1), root_sum(substitute(polynomial, {leaf: root}), summand))]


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
