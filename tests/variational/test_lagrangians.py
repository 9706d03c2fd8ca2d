"""The Fréchet derivative, and Lagrangians from their equations."""

import pickle
import re

import pytest
import symengine as se
import sympy as sp
import workloads
from hypothesis import given, settings
from hypothesis import strategies as st
from reference import Jets, vanishes

import fasthomotopy as fh

FACTORS = ["1", "1", "1", "k", "x", "sin({a})", "exp({a})", "1/{a}", "1/(1 + {a}**2)", "sqrt(1 + {a}**2 + {b}**2)"]
FACTORS += ["log({a})", "g({a})", "{a}**p", "atan({a})", "abs({a})"]


def random_sum(source, axes, order, factors=FACTORS):
    J = Jets(axes, "u v")
    jets = [
        str(J.symbol(name, [steps.count(x) for x in axes]))
        for name in "uv"
        for steps in ("", *axes, *[axes[0] * 2] * (order > 1))
    ]
    terms = []
    for _ in range(source.randint(1, 3)):
        a, b = source.sample(jets, 2)
        terms.append(
            "*".join([str(source.randint(1, 5)), *source.choices(jets, k=2), source.choice(factors).format(a=a, b=b)])
        )
    return fh.pack(" + ".join(terms), list(axes), dependent="u v")


def order_of(f):
    return max(map(len, re.findall(r"[uvw]_([xyzt]+)", f.to_text())), default=0)


@settings(max_examples=50)
@given(st.randoms(use_true_random=False), st.sampled_from(["x", "xt"]), st.integers(1, 2))
def test_a_lagrangian_comes_back_no_longer(source, axes, order):
    L = random_sum(source, axes, order)
    equations = fh.euler_operator(L)
    assert fh.is_variational(equations, dependent="u v")
    found = fh.lagrangian(equations, dependent="u v")
    assert fh.is_exact(found - L)
    # A lower order may cost terms: u**2*v*u_xx is one, and two in first derivatives.
    assert (order_of(found), len(found)) <= (order_of(L), len(L))


@settings(max_examples=25)
@given(st.randoms(use_true_random=False), st.sampled_from(["x", "xt"]))
def test_the_adjoint_differs_from_the_derivative_by_a_divergence(source, axes):
    F = [random_sum(source, axes, 2) for _ in range(2)]
    names = {"independent": list(axes), "dependent": "u v"}
    linear = fh.frechet_derivative(F, "q1, q2", **names)
    adjoint = fh.frechet_derivative(F, "r1, r2", adjoint=True, **names)
    r1, r2, q1, q2 = (fh.pack(name, list(axes), dependent=[name]) for name in ("r1", "r2", "q1", "q2"))
    assert fh.is_exact(r1 * linear[0] + r2 * linear[1] - q1 * adjoint[0] - q2 * adjoint[1])


def test_the_derivative_is_the_textbook_one():
    J = Jets("xt", "u v q")
    F = se.sympify("u_t + sin(u)*v_xx + u_x**2/v")
    (found,) = fh.frechet_derivative(F, ["q", "x*u_x"])
    expected = [
        F.diff(s) * J.D(J.D("q" if name == "u" else "x*u_x", 0, i), 1, j) for s, (name, (i, j)) in J.jets(F).items()
    ]
    assert vanishes(found - sum(expected))


def test_a_direction_that_holds_the_variable_is_not_varied():
    assert fh.frechet_derivative(fh.pack("u_t + u*u_x"), "u^2", adjoint=True) == (fh.pack("-2*u*u_t - 2*u^2*u_x"),)


@pytest.mark.parametrize(
    "L",
    [
        "sqrt(1 + u_x^2 + u_y^2)",
        "g*u + v_x^2",
        "u_xx^2/u_x^2",
        "u_xx^2 - u_x*u_t - 2*u_x^3",
        "log(u) + u_x*log(u_x)",
        "sqrt((1 + u_x^2)/u)",
        "-3*u*u_t^2/v + u^3*w_t^2/(2*v) - v*u^3*exp(w)",
        "-m*sqrt(1 - u_t^2 - v_t^2) + k/sqrt(u^2 + v^2)",
        "(u_x^2 + u_y^2)^(p/2)",
        "g(u)*u_x^2 - V(u)",
        "x^2*u_x^2/2 - x^2*u^(n + 1)/(n + 1)",
        "u(n)*u(n + 1) + exp(u(n) - u(n + 2))",
        "u_t(n)^2/2 - exp(u(n) - u(n + 1))",
    ],
)
def test_lagrangians_as_people_write_them(L):
    L = fh.pack(L)
    assert fh.lagrangian(fh.euler_operator(L)) == L


def test_sympy_functions():
    t = sp.Symbol("t")
    q = sp.Function("q")(t)
    assert fh.lagrangian(-q.diff(t, 2) - sp.sin(q)) == q.diff(t) ** 2 / 2 + sp.cos(q)


def test_rounding_errors_do_not_break_the_helmholtz_conditions():
    t = sp.Symbol("t")
    q, r = sp.Function("q")(t), sp.Function("r")(t)
    L = 1.2345678912 * 7.654321987 * q * r.diff(t) ** 2 + 0.1 * sp.sin(3.33333331 * q) * r + 0.77777777123 * q**3 * r**7
    found = fh.lagrangian([equation.lhs for equation in sp.euler_equations(L, [q, r], t)])
    assert abs((found - L).subs({r.diff(t): 0.9}).subs({q: 0.3, r: 0.7})) < 1e-12


@pytest.mark.parametrize(
    ("shape", "size", "factors"),
    [("sparse1d", 250, ()), ("sparse2d", 3000, ()), ("sparse3d", 3000, ()), ("sparse2d", 1000, ("*k", "*x", "*u^3"))],
)
def test_a_long_lagrangian_comes_back_at_its_length(shape, size, factors):
    L = fh.pack(workloads.as_text(workloads.planted_flux(shape, size)[0], factors, 0.3 * bool(factors)))
    found = fh.lagrangian(fh.euler_operator(L))
    assert fh.is_exact(found - L) and len(found) <= 1.1 * len(L) and order_of(found) <= order_of(L)


def test_one_equation_will_do_for_a_complex_field():
    equation = fh.pack("I*u_t + u_xx + abs(u)^2*u")
    assert fh.is_variational(equation)
    L = fh.lagrangian(equation)
    assert fh.euler_operator(L)[1] == equation and order_of(L) == 1


@pytest.mark.parametrize(
    ("equations", "message"),
    [
        ("u_t - u_xx", "equation 1 for u_t fails: .* differ by 2\n"),
        ("u_xx + v^2, v_xx + u*v", r"equation 1 for v fails: .* differ by v; with equation . times (2|1/2), they are"),
        ("u_tt + k*u_t + u", r"times exp\(k\*t\), the equation is variational"),
        ("u_xx + 2*u_x/x + u^5", r"times x\*\*2,"),
        ("u_t + v_xx, v_t - u_xx", "in the order 2, 1, and with equation . times -1,"),
        ("v_xx, u_xx + u*v_x", "fails: [^;]*\n"),
        ("u_tt - u*v_t^2, v_tt + 2*u_t*v_t/u", r"equation 2 times -?u\*\*2"),
        ("(1 + u_y^2)*u_xx - 2*u_x*u_y*u_xy + (1 + u_x^2)*u_yy", r"times 1/\(u_x\*\*2 \+ u_y\*\*2 \+ 1\)\*\*\(3/2\)"),
    ],
)
def test_the_error_shows_the_condition_and_any_remedy(equations, message):
    assert not fh.is_variational(equations)
    with pytest.raises(fh.NotExactError, match=message) as caught:
        fh.lagrangian(equations)
    assert pickle.loads(pickle.dumps(caught.value)).euler == caught.value.euler != (0,)


def test_counts_must_match():
    with pytest.raises(fh.InputError, match="1 equation.* u, v"):
        fh.lagrangian("u_xx + v")
    with pytest.raises(fh.InputError, match="1 direction"):
        fh.frechet_derivative("u_x*v", "q")
