"""Sums of logarithms over the roots of a polynomial, which integrals of rational functions need.

The atom is Call("RootSum", (polynomial, summand)). In both, the constant Call("root", ()) stands for
the root, so that substitution and storage treat the atom like any other function. The summand is
a rational function of the root times one logarithm; sums without a logarithm are evaluated.
"""

from collections.abc import Callable
from typing import TYPE_CHECKING

from .._kernels.terms.poly import Poly
from .._kernels.terms.reshape import collect
from ..errors import InputError, UnsupportedError
from .atoms import Bracket, Call, Monomial, parts
from .function_field import FunctionField, Quotient, degree, divide, factors, leading, modulo
from .powers import leading_sign, product
from .ring import content
from .space import Space

if TYPE_CHECKING:
    from flint import fmpq_mpoly

ROOT_SUM = "RootSum"
ROOT = Call("root", ())


def root_atom(space: Space) -> int:
    return space.intern(ROOT)


def _holds_root(space: Space, number: int) -> bool:
    atom = space.describe(number)
    if isinstance(atom, Call) and atom.name in (ROOT.name, ROOT_SUM):
        return atom == ROOT
    return any(_holds_root(space, inner) for part in parts(atom) for inner in part.exponent_ranges())


def _functions_of_root(f: Poly) -> set[int]:
    """The atoms that keep f from being rational in the root."""
    space, found = f.space, set()
    for number in space.compounds_in(f):
        if isinstance(atom := space.describe(number), Bracket):
            found |= {number} if _functions_of_root(atom.body) else set()
        elif atom != ROOT and _holds_root(space, number):
            found.add(number)
    return found


def _argument(space: Space, factor: Monomial) -> Poly:
    """Of the one logarithm that the factor must be."""
    match [(space.describe(number), exponent) for number, exponent in factor]:
        case [(Call("log", (argument,)), 1)] if not _functions_of_root(argument):
            return argument
    raise UnsupportedError("a RootSum may hold only rational functions of the root, each times one logarithm of one")


def trace(f: Quotient, p: "fmpq_mpoly") -> Quotient:
    """The sum of f over the roots of p: the residue of f p'/p at infinity."""
    rest = modulo(f * Quotient(p.derivative(0)), p)
    return Quotient(rest.above // p.context().gen(0) ** (degree(p) - 1), rest.below * leading(p))


def root_sum(polynomial: Poly, summand: Poly) -> Poly:
    """The sum of `summand` over the roots of `polynomial`, both written in `root_atom`."""
    space = polynomial.space
    groups = collect(summand, _functions_of_root(summand))
    field = FunctionField(space, root_atom(space), [polynomial, *groups.values()])
    whole = field(polynomial)
    if _functions_of_root(polynomial) or degree(whole.below) > 0 or degree(whole.above) < 1:
        raise InputError("a RootSum needs a polynomial of positive degree in its variable")
    pieces = []
    for p, multiplicity in factors(whole.above):
        for factor, weight in groups.items():
            if not factor:
                pieces.append(field.expression(trace(field(weight), p)).scaled(multiplicity))
            elif reduced := _simplest_at_roots(field, weight, p):
                pieces.append(_with_logarithm(field.polynomial(p), reduced, factor).scaled(multiplicity))
    return space.sum(pieces)


def _simplest_at_roots(field: FunctionField, weight: Poly, p: "fmpq_mpoly") -> Poly:
    """The weight, with its numerator reduced if that is shorter. Inverting the denominator would swell."""
    fraction = field(weight)
    if not divide(Quotient(fraction.below), p)[1]:
        raise InputError("division by zero in a RootSum")
    return min(weight, field.expression(divide(Quotient(fraction.above), p)[1] / Quotient(fraction.below)), key=len)


def _with_logarithm(polynomial: Poly, weight: Poly, logarithm: Monomial) -> Poly:
    """One atom, with a factor that all terms of the weight share outside it."""
    space = polynomial.space
    _argument(space, logarithm)
    polynomial = polynomial.scaled(leading_sign(polynomial) / content(polynomial))
    groups = collect(weight, [atom for atom in weight.exponent_ranges() if not _holds_root(space, atom)])
    outside: Monomial = ()
    if len(groups) == 1:
        ((outside, weight),) = groups.items()
    unit = content(weight) * leading_sign(weight)
    atom = Call(ROOT_SUM, (polynomial, weight.scaled(1 / unit) * space.term(logarithm)))
    return space.term(outside, unit) * space.atom(space.intern(atom))


def root_sum_derivative(polynomial: Poly, summand: Poly, derivation: Callable[[Poly], Poly]) -> Poly:
    """The roots move with the coefficients. Each power of the root gets its own atom, so that equal sums cancel."""
    space = polynomial.space
    root = root_atom(space)
    pieces = []
    for factor, weight in collect(summand, _functions_of_root(summand)).items():
        given = [polynomial, weight, _argument(space, factor)]
        changes = list(map(derivation, given))
        field = FunctionField(space, root, given + changes)
        (p, c, z), (p_change, c_change, z_change) = map(field, given), map(field, changes)
        motion = -p_change / p.derivative()
        pieces.append(field.expression(trace(c * (z_change + z.derivative() * motion) / z, p.above)))
        weights = field.expression(modulo(c_change + c.derivative() * motion, p.above))
        for power, coefficient in collect(weights, [root]).items():
            pieces.append(product(coefficient, _with_logarithm(polynomial, space.term(power), factor)))
    return space.sum(pieces)


def at_roots(f: Poly, polynomial: Poly) -> Poly:
    """The polynomial in the root, of lowest degree, that equals f at every root."""
    field = FunctionField(f.space, root_atom(f.space), [f, polynomial])
    return field.expression(modulo(field(f), field(polynomial).above))
