"""The homotopy operator on non-polynomial input, against the literal formula integrated numerically."""

import random

import mpmath as mp
import pytest
import symengine as se
import sympy as sp
from reference import Jets

import fasthomotopy as fh

REGULAR = [
    "sin({a} + 2*{b})",
    "exp({a}*{b})",
    "1/(2 + {a} + {b}**2)",
    "{a}/(1 + {b}**2)",
    "sqrt(1 + {a}**2 + {b}**2)",
    "log(2 + {a})",
    "atan({a}*{b})",
    "tanh({a})",
    "(3 + {a})**(1/3)",
    "exp(sin({a}))",
    "1/(2 + {a} + {b}**3)",
]


def value(e, point):
    """With its integrals, which run from a number to an expression, taken by Gauss's rule."""
    e = sp.sympify(e).xreplace(point)
    rules = {}
    for integral in e.atoms(sp.Integral):
        ((s, lower, upper),) = integral.limits
        rules[integral] = sp.sympify(mp.quad(sp.lambdify(s, integral.function, "mpmath"), [lower, upper]))
    return complex(e.xreplace(rules).evalf(20))


def assert_is_the_papers_vector(f, axes):
    jets, lam = Jets(axes, "u v"), sp.Symbol("lam")
    vector = [part.to_sympy() for part in fh.homotopy_operator(fh.pack(f, list(axes), dependent="u v"))]
    for axis, part in enumerate(vector):
        integrand = sp.sympify(jets.integrand(f, "u", axis) + jets.integrand(f, "v", axis))
        symbols = sorted(integrand.free_symbols | part.free_symbols, key=str)
        point = {
            s: sp.Rational(random.Random(str(s)).choice((-1, 1)) * (31 + 5 * i), 211) for i, s in enumerate(symbols)
        }
        scaled = integrand.xreplace({s: number * (1 if str(s) in axes else lam) for s, number in point.items()}) / lam
        expected = mp.quad(sp.lambdify(lam, scaled, "mpmath"), [0, 1], method="gauss-legendre")
        assert abs(value(part, point) - expected) < 1e-9


def random_divergence(seed):
    source = random.Random(seed)
    axes = "xyz"[: source.choice((2, 2, 2, 3))]
    names = ["u", "v", "u_xy", *(f"{u}_{x}" for u in "uv" for x in axes)]
    flux = []
    for _ in axes:
        a, b, c = source.sample(names, 3)
        flux.append(se.sympify(f"{c}*" + source.choice(REGULAR).format(a=a, b=b)))
    return Jets(axes, "u v").divergence(flux), axes


@pytest.mark.parametrize("seed", range(8))
def test_random_input_gives_the_papers_vector(seed):
    assert_is_the_papers_vector(*random_divergence(seed))


@pytest.mark.stress
@pytest.mark.parametrize("seed", range(8, 60))
def test_more_random_input_gives_the_papers_vector(seed):
    assert_is_the_papers_vector(*random_divergence(seed))


@pytest.mark.parametrize(
    "f",
    [
        "(u_x*v_y - u_y*v_x)*exp(u*v)",
        "(u_x*v_y - u_y*v_x)*cos(u*v**2)",
        "(u_x*v_y - u_y*v_x)/(1 + u**2 + v**2)",
        "(u_x*v_y - u_y*v_x)/(1 + u*v)",
        "(u_xx*u_yy - u_xy**2)/(1 + u_x**2 + u_y**2)**2",
        "u_x*cos(u + v) + v_x*cos(u + v) - v_y*sin(v)",
    ],
)
def test_a_flux_that_is_singular_at_the_origin_leaves_no_trace(f):
    assert_is_the_papers_vector(se.sympify(f), "xy")


@pytest.mark.parametrize(
    "flux",
    [
        ["u_y*exp(1/u)", "v_x*log(u + v^2)"],
        ["u_y*cos(v)/u^3", "exp(sin(u))*v_x/v"],
        ["u_y/sin(v)^2", "sqrt(u + v^2)*u_x/v^2"],
        ["atan(u_y/v^2)", "v_x*u^n*sin(u)"],
        ["abs(u_y + v^2)", "g(u, v_x)/v"],
        ["log(u_y)*exp(u)", "log(u)"],
    ],
)
def test_singular_integrals_still_give_a_flux(flux):
    f = fh.divergence([fh.pack(part, "x y") for part in flux], "x y")
    assert fh.divergence(fh.homotopy_operator(f)) == f


@pytest.mark.parametrize("f", ["exp(sin(u))*u_x", "u*g(u)", "u_x*sqrt(1 + u^3)", "(exp(u) - 1 - u)/u^2 - 1/2"])
def test_inverse_degree_operator_without_a_closed_form(f):
    point = {sp.Symbol("u"): sp.Rational(2, 5), sp.Symbol("u_x"): sp.Rational(-3, 7)}
    back = fh.degree_operator(fh.inverse_degree_operator(fh.pack(f))) - f
    assert abs(value(Jets("x", lib=sp).as_symbols(back.to_sympy()), point)) < 1e-9


def test_inverse_degree_operator_of_a_function_that_is_not_zero_at_the_origin():
    assert fh.inverse_degree_operator(fh.pack("cos(u)")) == "Ci(u)"
    with pytest.raises(fh.UnsuitableError, match="1 is in the kernel"):
        fh.inverse_degree_operator("1/(1 + u)")
    with pytest.raises(fh.UnsupportedError, match="diverges"):
        fh.inverse_degree_operator("u*exp(1/u + u)")


def test_no_limit_of_the_lambda_integral_is_infinite():
    assert "atan" not in str(fh.homotopy_operator(fh.divergence(["u^2", "asin(1/v_x)/sqrt(v_x/u)"], "x y")))
