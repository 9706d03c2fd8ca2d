"""The integral of a rational function, which always has a closed form.

Hermite's reduction takes off the rational part, one irreducible factor of the denominator at a time,
and leaves simple poles. `residues` turns those into logarithms, arctangents and sums over roots.
"""

from collections import defaultdict
from fractions import Fraction
from typing import TYPE_CHECKING

from ..._kernels.terms.poly import Poly
from ..._kernels.terms.reshape import collect, partition
from ...algebra.zero.zero_test import vanishes
from ...errors import InputError
from ...jet.construct import call
from ...jet.function_field import FunctionField, Quotient, degree, divide, factors, inverse_modulo
from ...jet.powers import product, tidy
from ...work import spend
from .dependence import atoms_with, by_power, cancelled, sharing_denominators
from .residues import logarithmic_part

if TYPE_CHECKING:
    from flint import fmpq_mpoly


def rational_integral(f: Poly, leaf: int) -> Poly:
    """f must be rational in the leaf. Raises InputError if an identity between its coefficients hides a factor."""
    space = f.space
    brackets = [atom for atom in atoms_with(f, [leaf]) if atom != leaf]
    fractions, powers = partition(f, brackets)
    pieces = [_power_rule(powers, leaf)]
    if not fractions:
        return pieces[0]
    below = {leaf, *space.all_atoms(*map(space.atom, brackets))}
    functions: dict[Poly, list[Poly]] = defaultdict(list)
    known: dict[Poly, tuple[Poly, list[tuple[Poly, Poly]]]] = {}
    for cofactor, part in collect(fractions, fractions.exponent_ranges().keys() - below).items():
        for group in sharing_denominators(part, brackets):
            scale = Fraction(group.sample(1).items()[0][1])
            group, outside = group.scaled(1 / scale), space.term(cofactor, scale)
            if group not in known:
                known[group] = _hermite(group, leaf)
            rational, logarithms = known[group]
            pieces.append(rational * outside)
            for coefficient, function in logarithms:
                functions[function].append(coefficient * outside)
    pieces += [cancelled(tidy(space.sum(terms))) * function for function, terms in functions.items()]
    return tidy(space.sum(pieces))


def _power_rule(f: Poly, leaf: int) -> Poly:
    space = f.space
    return space.sum(
        product(part, call("log", space.atom(leaf)))
        if n == -1
        else part * space.term(((leaf, n + 1),), Fraction(1, n + 1))
        for n, part in by_power(f, leaf).items()
    )


def _hermite(f: Poly, leaf: int) -> tuple[Poly, list[tuple[Poly, Poly]]]:
    """The rational part of the integral, and its other functions, each after its coefficient."""
    field = FunctionField(f.space, leaf, [f])
    whole = field(f)
    below = whole.below
    polynomial, above = divide(Quotient(whole.above), below)
    pieces = [Quotient(polynomial.above.integral(0), polynomial.below)]
    logarithms = []
    for p, multiplicity in factors(below):
        cofactor = below / p**multiplicity
        slope = cofactor * p.derivative(0)
        _require_simple_roots(field, p, slope)
        if multiplicity > 1:
            reciprocal = inverse_modulo(slope, p)
        # At each turn, what is left is above/(cofactor * p**(power + 1)).
        for power in range(multiplicity - 1, 0, -1):
            share = divide(divide(above, p)[1] * reciprocal, p)[1]
            pieces.append(share.scaled(-1, power) / Quotient(p**power))
            above = (above - share * Quotient(slope)) / Quotient(p) + share.derivative().scaled(1, power) * Quotient(
                cofactor
            )
        below = cofactor * p
        logarithms += logarithmic_part(field, p, above, slope)
    return _shortest_form(field, list(filter(None, pieces))), logarithms


def _require_simple_roots(field: FunctionField, p: "fmpq_mpoly", slope: "fmpq_mpoly") -> None:
    """A relation between the coefficients can hide a repeated factor, as in u**2 + 2*I*u - 1."""
    degrees = zip(field.atoms[1:], (p * slope).degrees()[1:], strict=True)
    if any(n > 0 and field.space.is_compound(atom) for atom, n in degrees):
        spend((degree(p) + degree(slope)) ** 3 * len(p) * len(slope))
        if vanishes(field.polynomial(p.resultant(slope, 0))):
            raise InputError("division by zero")


def _shortest_form(field: FunctionField, pieces: list[Quotient]) -> Poly:
    """Of one fraction, the same less its value at 0, and partial fractions."""
    if not pieces:
        return field.space.number(0)
    total = sum(pieces[1:], pieces[0])
    forms = [[total], pieces]
    start = total.below % field.variable
    if degree(total.below) > 0 and not start.is_zero():
        forms.append([total - Quotient(total.above % field.variable, start)])
    return field.space.sum(map(field.expression, min(forms, key=lambda form: sum(len(part.above) for part in form))))
