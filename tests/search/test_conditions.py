"""One solver, with the condition as an argument."""

import pytest

from fasthomotopy.api.system import System
from fasthomotopy.jet.monomials import explicit_monomials
from fasthomotopy.search.ansatz import Ansatz
from fasthomotopy.search.conditions import MultiplierCondition, SymmetryCondition
from fasthomotopy.search.screen import general_solutions, graded, sightings
from fasthomotopy.systems.solved_form import SolvedForm


def solved_form(equations):
    return SolvedForm(System(equations, None, None, "t").equations)


@pytest.mark.parametrize(
    ("equations", "order", "degree", "symmetries", "multipliers"),
    [
        ("u_t + u*u_x + u_xxx", 5, 3, 3, 4),
        ("u_t = u_xx + u*u_x", 3, 3, 3, 1),
        ("u_t + v_xx + (u^2 + v^2)*v, v_t - u_xx - (u^2 + v^2)*u", 2, 3, 3, 3),
        ("u_t(n) = u(n)*(u(n+1) - u(n-1))", 2, 3, 2, 3),
    ],
)
def test_the_screen_agrees_with_the_exact_solver(equations, order, degree, symmetries, multipliers):
    solved = solved_form(equations)
    monomials = explicit_monomials(solved.parametric_jets(order), degree)
    for condition, count in (
        (SymmetryCondition(solved), symmetries),
        (MultiplierCondition(solved.equations), multipliers),
    ):
        found = general_solutions(condition, monomials)
        exact = Ansatz.of_monomials(condition, [(m, i) for m in monomials for i in range(condition.size)]).general()
        assert len(found) == len(exact) == count
        assert not any(map(condition.obstruction, found))


@pytest.mark.parametrize(
    "equation", ["u_t = u_xx", "u_t + u*u_x + u_xxx", "u_t + u_x + u*u_x = u_xxt", "u_tt = u_xx + x*u"]
)
@pytest.mark.parametrize("is_closed", [False, True])
def test_leaving_out_powers_of_the_axes_loses_no_solution(equation, is_closed):
    solved = solved_form(equation)
    condition = MultiplierCondition(solved.equations)
    monomials = explicit_monomials([*solved.axes, *solved.parametric_jets(2)], 3)
    exact = Ansatz.of_monomials(condition, [(monomial, 0) for monomial in monomials]).general()
    assert len(list(sightings(condition, graded(condition, monomials), is_closed))) == len(exact) > 0
