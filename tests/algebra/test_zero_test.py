import random
from dataclasses import replace

import pytest
import sympy as sp

import fasthomotopy as fh
from fasthomotopy.algebra.zero import zero_test
from fasthomotopy.algebra.zero.zero_test import is_zero, vanishes
from fasthomotopy.jet.construct import call, constant, power
from fasthomotopy.jet.space import Signature, Space


def poly(e):
    return fh.pack(e, "x", dependent="u v w")._source.poly


ON_EVERY_BRANCH = [
    "1/(u*(u + 1)) - 1/u + 1/(u + 1)",
    " + ".join(f"1/((u + {k}*v)*(u + {k + 1}*v))" for k in range(1, 60)) + " - 59/((u + v)*(u + 60*v))",
    "1/(1 + sqrt(1 + u^2)) - (sqrt(1 + u^2) - 1)/u^2",
    "1/(1 + (u + v)^(1/3)) - (1 - (u + v)^(1/3) + (u + v)^(2/3))/(1 + u + v)",
    "u^(1/2)*u^(1/3) - u^(5/6)",
    "sin(1000*u + v) - sin(1000*u)*cos(v) - cos(1000*u)*sin(v)",
    "tan(u/2) - sin(u)/(1 + cos(u))",
    "exp(I*u) - cos(u) - I*sin(u)",
    "cos(I*u) - cosh(u)",
    "tanh(u + 10^9) - 1 + 2/(1 + exp(2*u + 2*10^9))",
    "6^a - 2^a*3^a",
    "abs(u)^2 - u^2",
    "abs(sin(u)) - sin(u)*sign(sin(u))",
    "g(sin(u)^2) - g(1 - cos(u)^2)",
    "erf(u) + erfc(u) - 1",
    "2*cos(pi/5)*cos(pi*u) - cos(pi*u + pi/5) - cos(pi*u - pi/5)",
]
IN_EVERY_CELL = [
    "sqrt(u^2) - abs(u)",
    "sign(u*v) - sign(u)*sign(v)",
    "abs(u^2 - 5*u + 6) - abs(u - 2)*abs(u - 3)",
    "abs(u^2 - v^2) - abs(u - v)*abs(u + v)",
    "(1 + sign(u - 3))*(1 - sign(u - 2))",
    "(1 - sign(u^2 + v^2 - 1))*(1 + sign(u + v - 2))",
    "sqrt(1/(1 + u^2)) - 1/sqrt(1 + u^2)",
    "sqrt(cos(u)^2) - abs(cos(u))",
    "atan(u) + atan(1/u) - pi*sign(u)/2",
    "asinh(u) - log(u + sqrt(1 + u^2))",
    "log(u^2) - 2*log(abs(u))",
    "log((1 + u^2)*v) - log(1 + u^2) - log(v)",
    "log(2*exp(u) - 6) - log(exp(u) - 3) - log(2)",
    "asin(tanh(u)) - atan(tanh(u)/sqrt(1 - tanh(u)^2))",
    "asin(u) + acos(u) - pi/2",
    "atan2(v, 1 + u^2) - atan(v/(1 + u^2))",
    "sin(asin(u)/2)^2 - (1 - sqrt(1 - u^2))/2",
    "Gamma[u + 1] - u*Gamma[u]",
    "besselj(0, u) + besselj(2, u) - 2*besselj(1, u)/u",
    "LambertW(1 + u^2)*exp(LambertW(1 + u^2)) - 1 - u^2",
    "cos(pi/5) - (1 + sqrt(5))/4",
    "4*atan(1/5) - atan(1/239) - pi/4",
    "log(sqrt(u) + sqrt(v))*(sqrt(w^2) - abs(w))",
]
NOT_ZERO = [
    "sign(u - 10^30) - sign(u - 10^30 - 1/10^30)",
    "1 + sign(u - exp(4))",
    "1 + sign(u - exp(300))",
    "sign(u - exp(4)) - sign(u - exp(4) - 1/10^9)",
    "1 + sign(exp(u) - 10^40)",
    "1 + sign(sin(u) - 999/1000)",
    "1 + sign(g(u) - 50)",
    "abs(u^2 - 5*u + 6) - (u^2 - 5*u + 6)",
    "1 - sign((u - 7)^2 + (v + 9)^2 - 1/10^6)",
    "(1 + sign(u - 50))*(1 + sign(v - 60))*(1 - sign(w + 70))",
    "sqrt((u - 100)^2) + u - 100",
    "sqrt(u - 50)*sqrt(v - 50) + sqrt((u - 50)*(v - 50))",
    "sqrt(u + 50)*sqrt(v + 50) - sqrt((u + 50)*(v + 50))",
    "log((u + 90)^2) - 2*log(u + 90)",
    "atan(tan(u/100)) - u/100",
    "asin(sin(u/1000)) - u/1000",
    "atan(u + 40) + atan(1/(u + 40)) - pi/2",
    "atan(u/50) + atan(v/50) - atan(50*(u + v)/(2500 - u*v))",
    "atan2(v, u + 77) - atan(v/(u + 77))",
    "acosh(u + 30) - log(u + 30 + sqrt((u + 30)^2 - 1))",
    "sqrt(1 + sin(u/50)) - sin(u/100) - cos(u/100)",
    "1 - tanh(u^2 + 200)",
    "1 - tanh(u^2 + 10^9)",
    "1 - erf(u^2 + 200)",
    "log(1 + exp(u^2 + 1000)) - u^2 - 1000",
    "sin(exp(-u^2 - 500)) - exp(-u^2 - 500) + exp(-3*u^2 - 1500)/6",
    "g(u + 1/10^15) - g(u)",
    "g(u + 1/10^5000) - g(u)",
    "g(sqrt(u) + 1/10^200) - g(sqrt(u))",
    "(sign(u - 1) - sign(u - 1 - 1/10^40))*(u - 1)^30",
    "(2^61 - 1)*(2^127 - 1)/(1 + u)",
    "exp(pi*sqrt(163)) - 262537412640768744",
]


@pytest.mark.parametrize("text", ON_EVERY_BRANCH)
def test_identities_that_need_no_cases(text, monkeypatch):
    monkeypatch.delattr(zero_test, "has_witness")
    assert vanishes(poly(text)) is True


@pytest.mark.parametrize("text", IN_EVERY_CELL)
def test_identities_by_cases(text):
    assert vanishes(poly(text)) is True
    assert vanishes(poly(f"{text} + 1/10^200")) is False


@pytest.mark.parametrize("text", NOT_ZERO)
def test_not_zero(text):
    assert vanishes(poly(text)) is False


def test_every_unit_window_is_seen():
    assert [vanishes(poly(f"sign(x - ({k})) - sign(x - ({k + 1}))")) for k in range(-20, 21)] == [False] * 41


@pytest.mark.parametrize("seed", range(40))
def test_an_intersection_of_half_lines_is_zero_just_when_it_is_empty(seed):
    source = random.Random(seed)
    size = sp.Integer(10) ** source.randint(-20, 20)
    above, below = ([size * k for k in source.sample(range(start, 30 + start, 2), 2)] for start in (-20, -9))
    factors = [f"(1 + sign(u - ({a})))" for a in above] + [f"(abs(u - ({b})) - u + ({b}))" for b in below]
    assert vanishes(poly("*".join(factors))) is bool(max(above) > min(below))


@pytest.mark.parametrize(
    "text",
    ["log(1 + exp(u^2 + 10^9)) - u^2 - 10^9", "erf(sqrt(u^2 + 10^9)) - 1", "1 + sign(sin(u)*sin(pi*u) - 1 + 1/10^30)"],
)
def test_what_is_out_of_reach_is_neither_deleted_nor_called_inexact(text):
    assert vanishes(poly(text)) is None
    with pytest.raises(fh.UnsupportedError, match="cannot tell"):
        is_zero(poly(text))
    with pytest.raises(fh.UnsupportedError):
        fh.integrate(f"({text})*v*w_x", dependent="v w")


def test_assumptions_narrow_the_domain():
    p, q, r = sp.Symbol("p", positive=True), sp.Symbol("q", negative=True), sp.Symbol("r")
    assert vanishes(poly(sp.log(p * r) - sp.log(p) - sp.log(r))) is True
    assert vanishes(poly(sp.atan(q) + sp.atan(1 / q) + sp.pi / 2)) is True
    assert vanishes(poly(sp.atan(r) + sp.atan(1 / r) + sp.pi / 2)) is False
    assert vanishes(poly(sp.sign(p - 1000) + 1)) is False


def test_a_discrete_variable_is_an_integer():
    continuous = Signature(("n",), ("u",), ("n",))
    for signature, expected in ((continuous, False), (replace(continuous, discrete=("n",)), True)):
        space = Space(signature)
        n, one, pi = space.symbol("n"), space.number(1), constant(space, "pi")
        alternating = power(-one, n)
        assert vanishes(alternating * alternating - one) is expected
        assert vanishes(call("cos", pi * n) - alternating) is expected
        assert vanishes(call("sin", pi * n)) is expected
        assert vanishes(power(space.number(-2), n) - alternating * power(space.number(2), n)) is True
        assert vanishes(alternating - one) is vanishes(alternating + one) is False


def test_conjugates_take_conjugate_values():
    space = Space(Signature(("x",), ("u", "v", "conjugate(u)", "conjugate(v)"), ("x",), complex=("u", "v")))
    u, v, ubar, vbar = (space.atom(space.jet_atom(name, {})) for name in space.signature.dependent)
    assert vanishes(call("Abs", u * v) - call("Abs", u) * call("Abs", v)) is True
    assert vanishes(call("log", u * ubar * v * vbar) - call("log", u * ubar) - call("log", v * vbar)) is True
    assert vanishes(call("Abs", u) - call("Abs", v)) is False
    assert vanishes(call("sqrt", u * u) - call("Abs", u)) is False
    assert vanishes(call("log", call("exp", u)) - u) is False


def test_related_integrals_prove_nothing():
    assert vanishes(poly("Integral(cos(s), (s, 0, u)) - sin(u)")) is None
    assert vanishes(poly("Integral(s*g'(s), (s, 0, u)) + Integral(g(s), (s, 0, u)) - u*g(u)")) is None
    assert vanishes(poly("Integral(cos(s), (s, 0, u)) - sin(2*u)")) is False
    assert vanishes(poly("v*Integral(g(s), (s, 0, u))^2 - u*Integral(g(s), (s, 0, v))")) is False


def test_deep_nesting_needs_no_deep_stack():
    nested = "atan(" * 350 + "u" + ")" * 350
    assert vanishes(poly(f"{nested} - u")) is False
    assert vanishes(poly(f"abs({nested})^2 - {nested}^2")) is True
