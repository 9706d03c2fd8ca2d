"""Answers in SymEngine and SymPy: the caller's form, and powers joined as people write them."""

import pytest
import symengine as se
import sympy as sp

import fasthomotopy as fh

n, m = sp.symbols("n m", integer=True)
x, t = sp.symbols("x t")
u, q, a = sp.Function("u"), sp.Function("q"), sp.IndexedBase("a")


@pytest.mark.parametrize(
    "e",
    [
        u(n + 1, t).diff(t) * u(n - 2, t),
        u(t, n + 1).diff(t, 2),
        u(n + 1, m) * u(n, m - 1) * (-1) ** n,
        a[n + 1, m] * a[n, m],
        q(1, t).diff(t) * q(2, t),
        sp.conjugate(u(x).diff(x)) * sp.Abs(u(x)) ** 3,
        sp.conjugate(u(n + 1, t)) * u(n, t),
        u(x, t).diff(t, x, t),
    ],
)
def test_sympy_input_keeps_its_form(e):
    assert fh.pack(e).to_sympy() == e


@pytest.mark.parametrize(
    "text",
    [
        "u_t(n + 1)*u(n - 1)",
        "conjugate(u_x)*abs(u)**3",
        "(u + v)**(5/2)*w",
        "(u/2 + 3*v)**(p + 2)",
        "u/(1 - u**2)**(3/2)",
        "u/(1 + u**2 - v**2)**(3/2) + 1/(1 + u**2 + v**2)**(1/3)",
        "(u*v)**(3/2) + u**(p - 1)",
        "exp(2*u - v/3)*u",
        "sqrt(u**2 + u)**3",
        "atan((2*a*u + b)/sqrt(4*a*c - b**2))",
    ],
)
def test_powers_are_joined(text):
    f = fh.pack(text)
    assert f.to_symengine() == se.sympify(sp.sympify(text))
    assert f.to_sympy() == sp.sympify(text)


def test_what_symengine_cannot_hold_becomes_a_function():
    assert fh.pack(a[n + 1] * a[n]).to_symengine() == se.sympify("a(n + 1)*a(n)")
