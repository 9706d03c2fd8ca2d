"""The constructive route on its own, without the searches that come before it in `invert`."""

import random

import pytest

import fasthomotopy as fh
from fasthomotopy.api.problem import Problem
from fasthomotopy.calculus import constructive
from fasthomotopy.io.writers.to_text import as_text

JACOBIAN = "(u_x*v_y - u_y*v_x)"
JACOBIAN_3 = "(u_x*(v_y*w_z - v_z*w_y) - u_y*(v_x*w_z - v_z*w_x) + u_z*(v_x*w_y - v_y*w_x))"
HESSIAN_3 = "(u_xx*u_yy*u_zz + 2*u_xy*u_xz*u_yz - u_xx*u_yz^2 - u_yy*u_xz^2 - u_zz*u_xy^2)"


def checked_flux(f, axes, route=constructive.constructed):
    """As text, which is read and differentiated again."""
    flux = list(map(as_text, route(Problem([f], list(axes), "u v w").polys[0])))
    assert fh.divergence([fh.pack(part, list(axes), dependent="u v w") for part in flux]) == f
    return flux


@pytest.mark.parametrize(
    ("f", "integral"),
    [
        ("(w*log(u/v))_x", "w*log(u/v)"),
        ("(w*atan(u/v))_x", "w*atan(u/v)"),
        ("(u*sin(u*v)*g(u)*sqrt(1 + u_x^2))_x", "u*sin(u*v)*g(u)*sqrt(1 + u_x^2)"),
        ("u_x*v*(sin(u_x)^2 + cos(u_x)^2) + u*v_x", "u*v"),
        ("x*(g(u + v)*(u + v)_x)_x", "x*g(u + v)*(u + v)_x - Integral(g(s), (s, 0, u + v))"),
        ("exp(sin(u^2 + v^2))*(u*u_x + v*v_x)", "Integral(exp(sin(s)), (s, 0, u^2 + v^2))/2"),
        ("(u + v)_x*exp((u + v)^3)", "Integral(exp(s^3), (s, 0, u + v))"),
        ("(u + v)_x/sqrt(1 + (u + v)^4)", "Integral(1/sqrt(1 + s^4), (s, 0, u + v))"),
        ("g(u^3 + u*v^2 + v^3 + v)*(u^3 + u*v^2 + v^3 + v)_x", "Integral(g(s), (s, 0, u^3 + u*v^2 + v^3 + v))"),
    ],
)
def test_one_dimension(f, integral):
    assert fh.pack(checked_flux(f, "x")[0]) == integral


@pytest.mark.parametrize(
    ("f", "axes", "most_terms"),
    [
        (f"{JACOBIAN_3}/(1 + u^2 + v^2 + w^2)^3", "xyz", 18),
        (f"{HESSIAN_3}/(1 + u_x^2 + u_y^2 + u_z^2)^2", "xyz", 12),
        ("(u_xx*u_yy - u_xy^2)/(1 + u_x^2 + u_y^2)^(3/2)", "xy", 2),
        (f"{JACOBIAN}/(u^3 + v^3 + u*v + 2)", "xy", 2),
        ("u_x*u_yy/(1 + u_y^2) + sin(x*y) + g(x)", "xy", 6),
        ("u_xx*u_xyz", "xyz", 3),
        ("(u_y*u_z/(1 + u^2))_x + (u_x*u_z/(1 + u^2))_y - (u_x*u_y/(1 + u^2))_z", "xyz", 3),
    ],
)
def test_jacobians_and_chains_of_steps(f, axes, most_terms):
    flux = checked_flux(f, axes)
    assert "Integral" not in str(flux)
    assert sum(len(fh.pack(part, list(axes))) for part in flux) <= most_terms


def test_a_quadrature_that_holds_another_jet():
    assert (
        checked_flux(f"{JACOBIAN}/sqrt(1 + u^4 + v^4)", "xy")[0] == "v_y*Integral(1/sqrt(v**4 + s**4 + 1), (s, 0, u))"
    )


def random_rational_divergence(seed):
    source = random.Random(seed)
    axes = "xyz"[: source.choice((1, 2, 2, 3))]
    jets = ["u", "v", "w", f"u_x{axes[-1]}", *(f"{name}_{x}" for name in "uv" for x in axes)]
    forms = [
        "{2}/({0} + 2*{1} + 1)",
        "{2}/(1 + {0}^2 + {1}^2)",
        "{2}/({0}*{1} + 3)^2",
        "log({0}^2 + {1})",
        "atan({0}*{1})",
    ]

    def term():
        return source.choice(forms).format(*source.sample(jets, 3))

    f = " + ".join(f"({term()} + {term()})_{x}" for x in axes)
    a, b = source.sample(jets, 2)
    return f + f" + (({a})_x*({b})_y - ({a})_y*({b})_x)/(1 + {a}^2 + {b}^2)" * (len(axes) > 1), axes


@pytest.mark.parametrize("seed", range(25))
def test_random_rational_input_has_a_closed_form(seed):
    assert "Integral" not in str(checked_flux(*random_rational_divergence(seed)))


@pytest.mark.parametrize("f", [f"{JACOBIAN}/(1 + u^2 + v^2)", f"{JACOBIAN}/(u + v^2)", "(v/u_x)_y + 1/(1 + x^2)"])
def test_the_last_resort_for_rational_input(monkeypatch, f):
    """From u = 0, from a constant, and from a linear function."""
    monkeypatch.setattr(constructive, "_lowerings", lambda f: [])
    assert "Integral" not in str(checked_flux(f, "xy", constructive.rational_flux))


def test_inexact_input_gives_nothing():
    assert constructive.constructed(Problem(["u_x/v + u_y"], "x y", "u v").polys[0]) is None
