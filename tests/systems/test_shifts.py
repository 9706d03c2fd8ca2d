"""The solved form of schemes and maps."""

import pytest

from fasthomotopy.algebra.zero.zero_test import is_zero
from fasthomotopy.api.system import System
from fasthomotopy.calculus.operators import divergence
from fasthomotopy.jet.powers import product
from fasthomotopy.jet.shifts import shift
from fasthomotopy.systems.cofactors import Cofactors
from fasthomotopy.systems.solved_form import SolvedForm
from fasthomotopy.systems.stepping import explicit_form

SCHEMES = [
    ("u(j,n+1) - u(j,n) + c*(u(j,n) - u(j-1,n))", True),
    ("u(j,n+1) - u(j,n) + c*(u(j+1,n+1) - u(j-1,n+1) + u(j+1,n) - u(j-1,n))", False),
    ("u(j,n+1) - u(j,n) + u(j+1,n+1)^2 - u(j-1,n+1)^2 + u(j+1,n)^2", False),
    ("(u(j,n) - u(j+1,n+1))*(u(j+1,n) - u(j,n+1)) - a", False),
    ("u(j,n+1) - u(j,n) - v(j,n+1) + v(j-1,n+1); v(j,n+1) - v(j,n) - u(j+1,n) + u(j,n)", True),
    ("x(n+1) - y(n); y(n+1) - x(n)^2 - 1", True),
    ("p(n+1) - p(n) - sin(x(n+1)); x(n+3) - x(n+2) - p(n+2)", True),
    ("u(n+1)*u(n-1) - a - u(n)", True),
]


def read(equations, *others):
    return System(equations.split(";"), None, None, "n", others)


@pytest.mark.parametrize(("equations", "is_explicit"), SCHEMES)
def test_every_shift_of_an_equation_vanishes(equations, is_explicit):
    equations = read(equations).equations
    solved, space = SolvedForm(equations), equations[0].space
    field = space.atom(space.jet(0, [0] * space.dimensions))
    for equation in equations:
        for steps in ((-2, -1), (1, -1), (-1, 1), (1, 1)):
            moved = shift(equation, dict(zip(space.signature.independent, steps, strict=False)))
            assert solved.vanishes(product(moved, field)) and not solved.vanishes(moved + field)
    assert (explicit_form(equations) is not None) == is_explicit


def test_the_multiplier_of_a_rational_invariant():
    system = read("w(n+1)*w(n) - 1", "w(n) + 1/w(n)")
    change = divergence(system.others)
    (multiplier,), _, rest = Cofactors(SolvedForm(system.equations)).characteristic_form(change)
    assert is_zero(rest) and is_zero(change - product(multiplier, system.equations[0]))
