"""First integrals of ODE systems."""

import pytest

from fasthomotopy.algebra.parametric.conditions import modulo
from fasthomotopy.algebra.zero.zero_test import is_zero
from fasthomotopy.api.problem import Problem
from fasthomotopy.io.writers.to_text import as_text
from fasthomotopy.jet.differentiate import total_derivative
from fasthomotopy.jet.powers import product
from fasthomotopy.laws.first_integrals.search import first_integrals
from fasthomotopy.linear_pde.constraints import reduced_by
from fasthomotopy.linear_pde.elementary import vanishing_combinations

LORENZ = "x_t - s*(y - x); y_t - x*(r - z) + y; z_t - x*y + b*z"
TODA = "x_tt - exp(z - x) + exp(x - y); y_tt - exp(x - y) + exp(y - z); z_tt - exp(y - z) + exp(z - x)"


def search(equations, dependent, *others, branches=False):
    """The findings, each checked against its multipliers, and the other expressions."""
    count = equations.count(";") + 1
    polys = Problem([*equations.split(";"), *others], [], dependent.split(), time="t").polys
    findings = first_integrals(polys[:count], branches)
    for law in findings.laws:
        residue = total_derivative(law.density, 0) - law.density.space.sum(map(product, law.multipliers, polys))
        assert is_zero(modulo(reduced_by(residue, law.constraints, law.functions), law.conditions))
        assert not law.flux and len(law.multipliers) == count
    return findings, polys[count:]


@pytest.mark.parametrize(
    ("equations", "dependent", "count", "known"),
    [
        ("x_t - y; y_t + x", "x y", 2, "x^2 + y^2"),
        ("x_tt + g*sin(x)", "x", 1, "x_t^2/2 - g*cos(x)"),
        ("x_tt + 2*k*x_t + w^2*x", "x", 2, "exp(2*k*t)*(x_t^2 + 2*k*x*x_t + w^2*x^2)"),
        ("x_tt + x/(x^2 + y^2)^(3/2); y_tt + y/(x^2 + y^2)^(3/2)", "x y", 4, "x*y_t^2 - y*x_t*y_t - x/sqrt(x^2 + y^2)"),
        ("r_tt - r*p_t^2 + 1/r^2; r*p_tt + 2*r_t*p_t", "r p", 4, "r^2*p_t*(r*p_t*cos(p) + r_t*sin(p)) - cos(p)"),
        ("u_t - a*u + b*u*v; v_t + c*v - d*u*v", "u v", 1, "d*u + b*v - c*log(u) - a*log(v)"),
        ("s_t + b*s*i; i_t - b*s*i + g*i; r_t - g*i", "s i r", 2, "s + i - g*log(s)/b"),
        ("x_t - y*z; y_t - (z - a)*x; z_t - 1 + x*y", "x y z", 1, "x^2 - y^2 + 2*a*(z - t)"),
        ("x_tt + 2*x_t/t + x^5", "x", 1, "t^3*x^6 + 3*t^3*x_t^2 + 3*t^2*x*x_t"),
        ("x_tt + k*x_t^2 + x", "x", 1, "exp(2*k*x)*(2*k^2*x_t^2 + 2*k*x - 1)"),
        ("x_tt + x*(1 - x_t^2)^(3/2)", "x", 1, "x^2 + 2/sqrt(1 - x_t^2)"),
        ("x_t + y - x*(1 - x^2 - y^2); y_t - x - y*(1 - x^2 - y^2)", "x y", 2, "t - atan(y/x)"),
        ("x_t - x^p + x", "x", 1, "exp((1 - p)*t)*(x^(1 - p) - 1)"),
        ("x_t - cos(t)*x*log(x)", "x", 1, "log(x)*exp(-sin(t))"),
        ("x_tt + U'(x - y); y_tt - U'(x - y)", "x y", 3, "x_t^2 + y_t^2 + 2*U(x - y)"),
        ("x_t - y; y_t + x; x^2 + y^2 - 1", "x y", 0, None),
        ("x_ttt + x*x_t", "x", 2, "x_tt + x^2/2"),
        (TODA, "x y z", 4, "x_t*y_t*z_t - x_t*exp(y - z) - y_t*exp(z - x) - z_t*exp(x - y)"),
        ("x_tt + l*x; y_tt + l*y + g; x^2 + y^2 - 1", "x y l", 1, "x_t^2 + y_t^2 + 2*g*y + l*(x^2 + y^2 - 1)"),
        (LORENZ, "x y z", 0, None),
    ],
)
def test_integrals(equations, dependent, count, known):
    findings, expected = search(equations, dependent, *[known] * bool(known))
    densities = [law.density for law in findings.laws]
    assert len(densities) == count
    assert not known or any(0 in vector for vector in vanishing_combinations(expected + densities))


def test_the_euler_top_has_its_two_usual_integrals():
    findings, _ = search("a*p_t - (b - c)*q*r; b*q_t - (c - a)*r*p; c*r_t - (a - b)*p*q", "p q r", branches=True)
    expected = {"a*p**2 + b*q**2 + c*r**2", "a**2*p**2 + b**2*q**2 + c**2*r**2"}
    assert sorted(as_text(law.density) for law in findings.laws) == sorted(expected)
    assert not findings.complete


@pytest.mark.parametrize(
    ("equations", "dependent", "cases"),
    [
        (
            LORENZ,
            "x y z",
            ["b - 2*s", "b - 1, r", "b - 1, s - 1", "b, 3*s - 1", "b - 4, s - 1", "b - 6*s + 2, r - 2*s + 1"],
        ),
        ("x_tt + a*x + 2*x*y; y_tt + b*y + x^2 - c*y^2", "x y", ["", "c + 6", "a - b, c + 1"]),
        ("x_tt + 2*x_t/t + x^n", "x", ["n - 1", "n - 5"]),
    ],
)
def test_special_values(equations, dependent, cases):
    findings, _ = search(equations, dependent, branches=True)
    assert {", ".join(map(as_text, law.conditions)) for law in findings.laws} == set(cases)


def test_the_energy_keeps_its_squares():
    findings, (energy,) = search("x_tt + (x - y)^3; y_tt - (x - y)^3", "x y", "2*x_t^2 + 2*y_t^2 + (x - y)^4")
    assert energy in [law.density for law in findings.laws]


def test_a_step_that_cannot_be_written_loses_nothing_else():
    findings, expected = search("x_t + log(z) - 1; y_t - abs(x) + exp(x); z_t - z^2", "x y z", "t + 1/z")
    assert vanishing_combinations(expected + [law.density for law in findings.laws])


def test_complete_only_with_as_many_as_states():
    assert search("x_tt + x", "x")[0].complete
    assert not search("x_tt + x^3", "x")[0].complete


def test_a_family_where_there_is_no_closed_form():
    (law,) = search("x_tt + t*x", "x")[0].laws
    assert (as_text(law.density), *map(as_text, law.constraints)) == ("x*f'(t) - x_t*f(t)", "t*f(t) + f''(t)")
