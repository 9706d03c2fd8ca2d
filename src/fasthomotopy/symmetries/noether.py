"""Noether's law for a symmetry that holds under conditions on the parameters, or constraints on its functions."""

from dataclasses import replace
from typing import Any

from .._kernels.terms.poly import Poly
from ..algebra.simplify.shorten import simplified
from ..algebra.zero.zero_test import is_zero
from ..calculus.operators import Inexact, euler_operator
from ..errors import UnsupportedError
from ..io.writers.to_text import excerpt
from ..jet.powers import product
from ..jet.substitute import Substitution
from ..laws.determining.currents import family_law
from ..laws.law import Law
from ..linear_pde.constraints import Constraints
from ..linear_pde.families import Family
from ..linear_pde.parameter_values import solved_for_parameters
from ..variational.noether import noether_current
from .generator import Generator


def law_under_provisos(L: Poly, generator: Generator, digits: int | None) -> Law:
    """Raises Inexact if the symmetry is not variational where they hold."""
    space, conditions = L.space, list(generator.conditions)
    values = solved_for_parameters(conditions)
    if values is None:
        raise UnsupportedError(f"cannot solve {excerpt(conditions[0])} = 0 for a parameter; put values in with `subs`")
    at = Substitution(space, space, values)
    L, generator = at(L), generator.mapped(at)
    equations, multipliers = list(map(simplified, euler_operator(L))), list(generator.characteristic)
    if not generator.constraints:
        current: list[Any] = noether_current(L, equations, multipliers, digits)
        return Law(current[-1], current[:-1], multipliers, conditions, None, generator.functions)
    constraints = Constraints(space, generator.functions, generator.constraints)
    obstruction = list(map(constraints.reduced, euler_operator(space.sum(map(product, multipliers, equations)))))
    if not all(map(is_zero, obstruction)):
        raise Inexact(obstruction)
    family = Family(multipliers, tuple(generator.functions), tuple(generator.constraints))
    return replace(family_law(equations, family), conditions=conditions)
