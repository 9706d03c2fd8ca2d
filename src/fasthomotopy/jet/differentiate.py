"""The chain rule for compound atoms, and the derivations built on it."""

from collections.abc import Mapping
from fractions import Fraction
from functools import reduce
from typing import Any

import symengine as se

from .._kernels import derivative as kernel
from .._kernels.poly import Poly
from ..errors import UnsupportedError
from .atoms import Arbitrary, Atom, Bracket, Call, Jet, Power, Quadrature, Symbol
from .construct import arbitrary, call, constant, dependent_variable, power
from .functions import gradient, symengine_name
from .powers import inverse, product, tidy
from .shifts import forward_difference, shift
from .space import Space
from .substitute import quadrature, substitute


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
            self.images[number] = tidy(self._chain_rule(self.space.describe(number), self.space.atom(number)))
        return self.images[number]

    def _chain_rule(self, atom: Atom, itself: Poly) -> Poly:
        space = self.space
        match atom:
            case Bracket(body):
                return self(body)
            case Power(base, exponent):
                rate = self(base) * inverse(base) * exponent
                if change := self(exponent):
                    rate += change * call("log", base)
                return itself * rate
            case Call() | Arbitrary():
                changes = enumerate(map(self, atom.arguments))
                return space.sum(_slot_derivative(atom, slot) * change for slot, change in changes if change)
            case Quadrature(integrand, variable, lower, upper):
                inner = Derivation(space, {leaf: self.images[leaf] for leaf in self.moving - {variable}})(integrand)
                ends = [(upper, 1)] + ([] if lower is None else [(lower, -1)])
                return quadrature(inner, variable, lower, upper) + space.sum(
                    substitute(integrand, {variable: end}) * change.scaled(sign)
                    for end, sign in ends
                    if (change := self(end))
                )
        raise TypeError(atom)


def _slot_derivative(atom: Call | Arbitrary, slot: int) -> Poly:
    if isinstance(atom, Arbitrary):
        return arbitrary(atom.name, atom.arguments, [n + (i == slot) for i, n in enumerate(atom.orders)])
    space = atom.arguments[0].space
    if atom.name in ("Abs", "sign") and Call("I", ()) in map(space.describe, space.all_atoms(*atom.arguments)):
        raise UnsupportedError(f"{atom.name} of a complex argument has no derivative")
    placeholders = [se.Symbol(f"z{i}") for i in range(len(atom.arguments))]
    formula = gradient(atom.name, placeholders)[slot]
    if formula is None:
        raise UnsupportedError(f"{atom.name} cannot be differentiated in its first argument")
    return _evaluated(formula, space, dict(zip(placeholders, atom.arguments, strict=True)))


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


def atom_rule(space: Space, number: int, which: int) -> Poly:
    """The total derivative of an atom along axis `which`; past the axes, its partial derivatives."""
    leaves = space.leaves_of(number)
    if which < space.dimensions:
        images = _total_images(space, leaves, space.signature.independent[which])
    else:
        images = {sorted(filter(space.varies, leaves))[which - space.dimensions]: space.number(1)}
    return Derivation(space, images).image(number)
