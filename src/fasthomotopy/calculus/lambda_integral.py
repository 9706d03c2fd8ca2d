"""The inverse of the degree operator: the integral of f[λu] dλ/λ up to λ = 1.

A term that is homogeneous of degree d ≠ 0 is divided by d, which is the paper's lower limit 0 for
d > 0 and ∞ for d < 0. The others are integrated from 0, in closed form or as quadratures. Where that
diverges like a power or a logarithm, Hadamard's finite part is taken, which extends the division by d.
"""

from typing import NamedTuple

from .._kernels.calculus.grading import split_by_degree
from .._kernels.terms.poly import Poly
from .._kernels.terms.reshape import collect
from ..algebra.zero.zero_test import vanishes
from ..antiderivatives.one_variable.closed_form import by_functions, closed_part
from ..antiderivatives.one_variable.dependence import atoms_with, cancelled, independent_parts
from ..antiderivatives.one_variable.rules import by_rules
from ..errors import InputError
from ..jet.atoms import Call, Monomial
from ..jet.differentiate import partial
from ..jet.powers import inverse, product
from ..jet.root_sums import root_atom
from ..jet.substitute import quadrature
from ..work import SECOND, Budget
from .scaling import Scaling

# For all the closed forms of one integral, by the rules and by search. What is left then stays a quadrature.
LAMBDA_RULE_WORK = SECOND
LAMBDA_SEARCH_WORK = SECOND // 10
# The square of the argument at which a function is infinite.
_SINGULAR_SQUARES = {"log": 0, "atan": -1, "acot": -1, "atanh": 1, "acoth": 1}


class ScalingIntegral(NamedTuple):
    """`kernel` holds the homogeneous terms of degree zero, and `divergent` the integrands without a finite part."""

    value: Poly
    kernel: Poly
    divergent: Poly


def scaling_integral(f: Poly) -> ScalingIntegral:
    space = f.space
    scaling = Scaling(f)
    pieces, kernel, integrands = [], [], []
    for core, cofactor in collect(f, space.opaque_in(f)).items():
        core_degree = scaling.monomial_degree(core)
        for degree, part in split_by_degree(cofactor).items():
            if core_degree is None:
                integrands.append(scaling(space.term(core)) * part * space.atom(scaling.variable, degree - 1))
            elif whole := core_degree + space.number(degree):
                pieces.append(product(space.term(core) * part, inverse(whole)))
            else:
                kernel.append(space.term(core) * part)
    integrator = _FromZeroToOne(scaling)
    pieces.append(integrator(space.sum(integrands)))
    return ScalingIntegral(space.sum(pieces), space.sum(kernel), space.sum(integrator.divergent))


def _has_singular_call(f: Poly) -> bool:
    """Such as atan(v*sqrt(-1/v**2)), which is atan(±I) in disguise."""
    space = f.space
    for atom in map(space.describe, space.all_atoms(f)):
        if isinstance(atom, Call) and atom.name in _SINGULAR_SQUARES:
            (z,) = atom.arguments
            if space.compounds_in(z) and vanishes(product(z, z) - space.number(_SINGULAR_SQUARES[atom.name])):
                return True
    return False


class _FromZeroToOne:
    def __init__(self, scaling: Scaling) -> None:
        self.scaling, self.space, self.variable = scaling, scaling.space, scaling.variable
        self.rules, self.search = Budget(LAMBDA_RULE_WORK), Budget(LAMBDA_SEARCH_WORK)
        self.divergent: list[Poly] = []
        self._quadratures: dict[Monomial, Poly] = {}

    def __call__(self, f: Poly) -> Poly:
        space, pieces = self.space, []
        cores, groups = collect(f, atoms_with(f, [self.variable])), independent_parts(f, self.variable)
        # Groups let terms cancel, but a long expression has far more of them than it has functions of λ.
        if len(cores) < len(groups):
            values = {core: self._by_rules(space.term(core)) for core in cores}
            pieces = [product(value, cores[core]) for core, value in values.items() if value is not None]
            rest = space.sum(space.term(core) * cores[core] for core, value in values.items() if value is None)
            groups = independent_parts(rest, self.variable)
        return space.sum([*pieces, *(product(self._one_group(part), space.term(m)) for m, part in groups.items())])

    def _one_group(self, f: Poly) -> Poly:
        if (value := self._by_rules(f)) is not None:
            return value
        groups = by_functions(f, self.variable)
        values = list(map(self._by_rules, groups)) if len(groups) > 1 else [None]
        found = self.space.sum(filter(None, values))
        rest = self.space.sum(group for group, value in zip(groups, values, strict=True) if value is None)
        with self.search:
            integral, left = closed_part(rest, self.variable)
            if (value := self._between_limits(integral)) is not None:
                found, rest = found + value, left
        terms = collect(rest, atoms_with(rest, [self.variable])).items()
        return found + self.space.sum(product(self._unevaluated(core), factor) for core, factor in terms)

    def _by_rules(self, f: Poly) -> Poly | None:
        with self.rules:
            integral = by_rules(f, self.variable)
            return None if integral is None else self._between_limits(integral)
        return None

    def _between_limits(self, integral: Poly) -> Poly | None:
        """None for a sum over roots too: they move with the jets, and the quadrature is far simpler."""
        if root_atom(self.space) in self.space.all_atoms(integral):
            return None
        start, sure = self.scaling.finite_part(integral)
        try:
            return cancelled(self.scaling.at(integral, 1) - start) if sure and not _has_singular_call(start) else None
        except InputError:
            return None

    def _unevaluated(self, core: Monomial) -> Poly:
        if core not in self._quadratures:
            self._quadratures[core] = self._convergent(core)
        return self._quadratures[core]

    def _convergent(self, core: Monomial) -> Poly:
        """A quadrature that converges: a pole at 0 is integrated by parts until it does."""
        space, scaling = self.space, self.scaling
        integrand, order = space.term(core), scaling.order_at_zero(core)
        if order is not None and order > -1:
            return quadrature(integrand, self.variable, space.number(0), space.number(1))
        singular = tuple(x for x in core if x[0] == self.variable or scaling.is_power_or_logarithm(x[0]))
        regular = product(integrand, inverse(space.term(singular)))
        pole, primitive = scaling.order_at_zero(singular), by_rules(space.term(singular), self.variable)
        if order is not None and pole is not None and pole <= order and primitive is not None:
            start, sure = scaling.finite_part(boundary := product(primitive, regular))
            rest = -product(primitive, partial(regular, self.variable))
            terms = collect(rest, atoms_with(rest, [self.variable])).items()
            if sure and all((scaling.order_at_zero(lower[0]) or 0) >= pole + 1 for lower in terms):
                inner = space.sum(product(self._unevaluated(lower), factor) for lower, factor in terms)
                return scaling.at(boundary, 1) - start + inner
        self.divergent.append(scaling.at(integrand, 1))
        return space.number(0)
