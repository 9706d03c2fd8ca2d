"""The chain rule for compound atoms, and the derivations built on it."""

from collections.abc import Mapping
from fractions import Fraction
from functools import cache, reduce
from typing import Any

import symengine as se

from .._kernels.calculus import derivative as kernel
from .._kernels.jet.chain_rule import chain_rule
from .._kernels.terms.poly import Poly
from .._limits import check
from ..errors import UnsupportedError
from .atoms import Arbitrary, Call, Jet, Power, Quadrature, Symbol
from .construct import call, constant, dependent_variable, power
from .functions import PARTNERS, gradient, symengine_name
from .powers import inverse, product, tidy
from .root_sums import ROOT_SUM, root_sum_derivative
from .shifts import forward_difference, shift
from .space import Space
from .substitute import quadrature, substitute

# A function and its derivative put their argument in the same normal form.


class Derivation:
    """The derivation that sends each given atom to its image, and every other leaf to zero."""

    def __init__(self, space: Space, images: Mapping[int, Poly]) -> None:
        self.space = space
        self.moving = frozenset(images)
        # A given compound atom is found by its leaves; the chain rule then makes those zero.
        self.reach = self.moving.union(*map(space.leaves_of, images))
        self.images = dict.fromkeys(self.reach, space.number(0)) | dict(images)

    def __call__(self, f: Poly) -> Poly:
        atoms = [atom for atom in f.exponent_ranges() if not self.space.leaves_of(atom).isdisjoint(self.reach)]
        return tidy(kernel.derive(f, {atom: self.image(atom) for atom in atoms}))

    def image(self, number: int) -> Poly:
        if number not in self.images:
            match self.space.describe(number):
                case Quadrature() as atom:
                    self.images[number] = self._of_quadrature(atom)
                case Call(name, (polynomial, summand)) if name == ROOT_SUM:
                    self.images[number] = tidy(root_sum_derivative(polynomial, summand, self))
                case _:
                    self.images[number] = chain_rule(self.space, number, self)
        return self.images[number]

    def _of_quadrature(self, atom: Quadrature) -> Poly:
        integrand, variable, lower, upper = atom.integrand, atom.variable, atom.lower, atom.upper
        inner = Derivation(self.space, {leaf: self.images[leaf] for leaf in self.moving - {variable}})(integrand)
        ends = [(upper, 1)] + ([] if lower is None else [(lower, -1)])
        at_ends = [
            substitute(integrand, {variable: end}) * rate.scaled(sign) for end, sign in ends if (rate := self(end))
        ]
        return tidy(quadrature(inner, variable, lower, upper) + self.space.sum(at_ends))


def slope(space: Space, number: int, slot: int) -> Poly:
    """The derivative of an atom with respect to one of its parts."""
    match space.describe(number):
        case Power(base, exponent):
            return space.atom(number) * (call("log", base) if slot else inverse(base) * exponent)
        case Arbitrary(name, arguments, orders):
            differentiated = Arbitrary(name, arguments, tuple(n + (i == slot) for i, n in enumerate(orders)))
            check("order", sum(differentiated.orders))
            return space.atom(space.intern(differentiated))
        case Call("exp"):
            return space.atom(number)
        case Call("log", (z,)):
            return inverse(z)
        # These two are common, and SymEngine's formulas take longer to evaluate than the rest of a small call's rules.
        case Call("atan", (z,)):
            return inverse(product(z, z) + space.number(1))
        case Call("tanh"):
            return space.number(1) - space.atom(number, 2)
        case Call(name, arguments) if name in PARTNERS:
            return space.term(((space.intern(Call(PARTNERS[name], arguments)), 1),), -1 if name == "cos" else 1)
        case Call(name, arguments):
            placeholders, formulas = _gradient(name, len(arguments))
            if formulas[slot] is None:
                raise UnsupportedError(f"{name} cannot be differentiated in its first argument")
            return _evaluated(formulas[slot], space, dict(zip(placeholders, arguments, strict=True)))
    raise TypeError(number)


@cache
def _gradient(name: str, arity: int) -> tuple[list[Any], tuple[Any, ...]]:
    placeholders = [se.Symbol(f"z{i}") for i in range(arity)]
    return placeholders, gradient(name, placeholders)


def _evaluated(formula: Any, space: Space, values: Mapping[Any, Poly]) -> Poly:
    if formula.is_Symbol:
        return values[formula]
    if formula.is_Rational:
        return space.number(Fraction(int(formula.p), int(formula.q)))
    operands = [_evaluated(operand, space, values) for operand in formula.args]
    if not operands:
        return constant(space, str(formula))
    if formula.is_Add:
        return space.sum(operands)
    if formula.is_Mul:
        return reduce(product, operands)
    return power(*operands) if formula.is_Pow else call(symengine_name(formula), *operands)


def partial(f: Poly, atom: int) -> Poly:
    if atom < f.space.dimensions or f.space.is_jet(atom):
        return tidy(kernel.partial_derivative(f, atom))
    return Derivation(f.space, {atom: f.space.number(1)})(f)


def total_derivative(f: Poly, axis: int, times: int = 1) -> Poly:
    """Along a discrete axis, the forward difference."""
    if axis in f.space.discrete_axes:
        return forward_difference(f, f.space.signature.independent[axis], times)
    return tidy(kernel.total_derivative(f, axis, times))


def prolonged(f: Poly, counts: Mapping[str, int]) -> Poly:
    """Where a jet equals f, the value of the jet that is `counts` derivatives and shifts further on."""
    discrete = f.space.signature.discrete
    for name, count in counts.items():
        if count:
            f = shift(f, {name: count}) if name in discrete else derivative_along(f, name, count)
    return f


def derivative_along(f: Poly, name: str, times: int = 1) -> Poly:
    """The total derivative along any of the space's axes, held ones included."""
    space = f.space
    if name in space.signature.discrete:
        return forward_difference(f, name, times)
    if name in space.signature.independent:
        return total_derivative(f, space.signature.independent.index(name), times)
    for _ in range(times):
        f = Derivation(space, _total_images(space, space.leaves(f), name))(f)
    return f


def _total_images(space: Space, leaves: frozenset[int], name: str) -> dict[int, Poly]:
    images = {}
    for leaf in leaves:
        atom = space.describe(leaf)
        if isinstance(atom, Jet):
            counts = dict(atom.steps)
            images[leaf] = dependent_variable(space, atom.name, counts | {name: counts.get(name, 0) + 1})
        elif atom == Symbol(name):
            images[leaf] = space.number(1)
    return images


def binder_rule(space: Space, number: int, by: int, is_total: bool) -> Poly:
    """The derivative of a quadrature or a root sum: the total one along the axis `by`, or else by that leaf."""
    name = space.signature.independent[by] if is_total else None
    images = _total_images(space, space.leaves_of(number), name) if name else {by: space.number(1)}
    return Derivation(space, images).image(number)
