"""Sums over roots: their derivatives, and the ways in and out."""

import pickle

import pytest
import sympy as sp

import fasthomotopy as fh

CASES = [
    "u_x/(u^3 + u + 1)",
    "u*u_x/(u^8 + 1)",
    "(u*v)_x/((u*v)^3 + u*v + 1)",
    "v_x*a/(v^5 + a*v + 1)",
    "1/(x^3 + x + 3)",
]


@pytest.mark.parametrize("f", CASES)
def test_round_trips(f):
    F = fh.integrate(fh.pack(f, "x", dependent="u v"))
    assert len(F) == 1 and "RootSum" in F.to_text() and r"\sum" in F.to_text("latex")
    assert fh.total_derivative(F, "x") == f
    forms = [F.to_text(), F.to_text("mathematica"), F.to_sympy(), pickle.loads(pickle.dumps(F.to_symengine()))]
    assert all(fh.pack(form, "x", dependent="u v") == F for form in forms)
    assert pickle.loads(pickle.dumps(F)) == F


def test_sympy_differentiates_it_back():
    x = sp.Symbol("x")
    F = fh.integrate(f := 1 / (x**3 + x + 1), x, dependent=[])
    assert isinstance(F, sp.RootSum)
    assert sp.cancel(F.diff(x) - f) == 0


def test_the_roots_move_with_the_coefficients():
    """By Vieta, the sum of log(u - r) is the logarithm of the polynomial, up to a constant."""
    F = fh.pack("RootSum(r^3 + v*r + w, Lambda(r, log(u - r)))")
    assert fh.total_derivative(F, "x") == "(u^3 + v*u + w)_x/(u^3 + v*u + w)"


def test_moving_roots_against_a_difference_quotient():
    F = fh.pack("RootSum(r^3 + x*r + 1, Lambda(r, log(3 - r)/(r^2 + x)))", "x", dependent=[])
    x, h = sp.Symbol("x"), sp.Rational(1, 10**10)

    def at(e, value):
        sums = e.to_sympy().replace(
            lambda s: isinstance(s, sp.RootSum),
            lambda s: sp.Add(*map(s.fun, sp.Poly(s.poly.as_expr().subs(x, value)).nroots(40))),
        )
        return sums.subs(x, value).evalf(40)

    assert abs((at(F, 2 + h) - at(F, 2 - h)) / (2 * h) - at(fh.total_derivative(F, "x"), 2)) < 1e-15


def test_rational_summands_are_evaluated():
    assert fh.pack("RootSum(r^3 + u*r + 1, Lambda(r, r^2 + 1/(v - r)))").to_text().count("RootSum") == 0
    assert fh.pack("RootSum(r^3 + u*r + 1, Lambda(r, r^2 + 1/(v - r)))") == "-2*u + (3*v^2 + u)/(v^3 + u*v + 1)"


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        ("RootSum(r^3 + r + 1, Lambda(r, sin(r*u)))", "logarithm"),
        ("RootSum(r^3 + r + 1, Lambda(r, log(u - r)/(r^3 + r + 1)))", "zero"),
        ("RootSum(exp(r) + r, Lambda(r, log(u - r)))", "polynomial"),
    ],
)
def test_other_sums_are_refused(text, cause):
    with pytest.raises(fh.FastHomotopyError, match=cause):
        fh.pack(text)
