"""Completing the determining equations of multipliers, beside DifferentialAlgebra's Rosenfeld-Groebner."""

from collections.abc import Callable
from typing import Any

import pytest
import sympy as sp

from fasthomotopy.api.problem import Problem
from fasthomotopy.io.writers.to_text import as_text
from fasthomotopy.laws.determining.conditions import determining_equations
from fasthomotopy.linear_pde.solving import measure
from fasthomotopy.linear_pde.system import LinearPDEs

# The equation, the variables of its multiplier, and the dimension of the solutions.
SYSTEMS = {
    "KdV, order 2": ("u_t + u*u_x + u_xxx", "x t u u_x u_xx", 4),
    "KdV, order 4": ("u_t + u*u_x + u_xxx", "x t u u_x u_xx u_xxx u_xxxx", 5),
    "Harry Dym, order 2": ("u_t - u^3*u_xxx", "x t u u_x u_xx", 5),
}


def posed(row: str) -> LinearPDEs:
    text, variables, _ = SYSTEMS[row]
    equation, *leaves = Problem([text, *variables.split()], ["x"], ["u"], time="t").polys
    system = LinearPDEs(equation.space)
    system.values = [{system.new_function(equation.space.leaves(*leaves)): equation.space.number(1)}]
    system.impose(determining_equations(system.values, [equation], system.partials))
    return system


@pytest.mark.parametrize("row", SYSTEMS)
def test_ours(timed: Callable[..., Any], row: str) -> None:
    assert timed(f"completion, {row}", "ours", measure, lambda: (posed(row),)) == (0, SYSTEMS[row][2])


@pytest.mark.parametrize("row", SYSTEMS)
def test_differential_algebra(timed: Callable[..., Any], row: str) -> None:
    """The peer's time includes reading and writing SymPy, which is its only interface."""
    peer = pytest.importorskip("DifferentialAlgebra")
    variables, unknown = sp.symbols(SYSTEMS[row][1]), sp.Function("Q")

    def derivative(orders: tuple[int, ...]) -> Any:
        return sp.diff(unknown(*variables), *zip(variables, orders, strict=True))

    equations = [sum(sp.sympify(as_text(c)) * derivative(d.orders) for d, c in f.items()) for f in posed(row).equations]
    ring = peer.DifferentialRing(derivations=list(variables), blocks=[unknown])
    (chain,) = timed(f"completion, {row}", "DifferentialAlgebra", lambda: ring.RosenfeldGroebner(equations), rounds=3)
    assert chain.normal_form(sp.diff(unknown(*variables), variables[1], 2)) == 0
