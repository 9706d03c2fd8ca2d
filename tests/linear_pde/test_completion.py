"""Completion to passive form, and the count of solutions."""

import pytest

from fasthomotopy.api.problem import Problem
from fasthomotopy.linear_pde.completion import completed
from fasthomotopy.linear_pde.constraints import reduced_by
from fasthomotopy.linear_pde.modular_rank import vanishing_derivatives
from fasthomotopy.linear_pde.solving import measure
from fasthomotopy.linear_pde.system import LinearPDEs
from fasthomotopy.linear_pde.unknown_functions import FormReader

# Janet's example, whose solutions have dimension 12.
JANET = ["diff(f(x, y, z), z, 2) + y*diff(f(x, y, z), x, 2)", "diff(f(x, y, z), y, 2)"]


def read(texts):
    return Problem([*texts, "u"], ["x", "y", "z"], ["u"]).polys[:-1]


def posed(texts):
    polys = read(texts)
    system = LinearPDEs(polys[0].space)
    reader, constant = FormReader(system, {"f", "g"}), system.new_function(())
    forms = [reader(f, constant) for f in polys]
    system.values = [{derivative.function: system.space.number(1)} for form in forms for derivative in form]
    system.impose(forms)
    return system


@pytest.mark.parametrize(
    ("equations", "freedom"),
    [
        (JANET, (0, 12)),
        (["diff(f(x, y), y) - diff(f(x, y), x, 2)"], (1, 2)),
        (["diff(f(x, y), x) - y*f(x, y)", "diff(f(x, y), y)"], (0, 0)),
        (["diff(f(x, y), x) - y*f(x, y)", "diff(f(x, y), y) - x*f(x, y)"], (0, 1)),
        (["f'(x) - g'(y)"], (0, 3)),
        (["f(x)*sin(y)^2 + g(x)*cos(y)^2 - f(x)"], (1, 1)),
        (["diff(f(x, y), x) - c'(x)*y*f(x, y)", "diff(f(x, y), y) - c(x)*f(x, y)"], (0, 1)),
        (["diff(f(x, y), x)*sqrt(x + y) - f(x, y)", "diff(f(x, y), y)*(x + y) - sqrt(x + y)*f(x, y)"], (0, 1)),
        (["diff(f(x, y), x) - I*diff(g(x, y), y)", "I*diff(f(x, y), x) + diff(g(x, y), y)"], (2, 1)),
    ],
)
def test_freedom(equations, freedom):
    assert measure(posed(equations)) == freedom
    system = posed(equations)
    assert system.complete().freedom(system.functions()) == freedom


def test_modular_rank_finds_only_what_follows():
    system = posed(JANET)
    completion = completed(system.equations, system.partials, may_pause=False)
    found = vanishing_derivatives(completion.field, completion.field.rows)
    assert (2, 1, 0) in [derivative.orders for derivative in found]
    assert not any(completion.normal_form({derivative: completion.field.one}) for derivative in found)


def test_reduction_by_the_derivatives_of_a_constraint():
    function, constraint, follows, does_not = read(
        [
            "f(x*y)",
            "f'(x*y) - x*y*f(x*y)",
            "f''(x*y) - (1 + x^2*y^2)*f(x*y)",
            "f''(x*y) - x^2*y^2*f(x*y)",
        ]
    )
    assert not reduced_by(follows, [constraint], [function])
    assert reduced_by(does_not, [constraint], [function]) == function
