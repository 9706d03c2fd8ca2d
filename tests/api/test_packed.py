"""Packed as a value: arithmetic, equality, hashing and display."""

import pickle
from fractions import Fraction

import pytest
import symengine as se
import sympy as sp

import fasthomotopy as fh

p = fh.pack


@pytest.mark.parametrize(
    ("first", "second"),
    [
        (p("q*q_x") / "q_x", p("q", dependent=[])),
        (p("u_xt", "x t"), p("u_xt", "t x")),
        (p("sin(u)^2 + cos(u)^2"), 1),
        (p("cosh(5*u)^2 - sinh(5*u)^2 - 1"), 0),
        (p("1/2"), Fraction(1, 2)),
        (p("(u^2 - v^2)/(u - v)"), p("u + v")),
        (p("u*(exp(I*v) + exp(-I*v))"), p("2*u*cos(v)")),
        (p("u^2", complex="u"), p("u^2")),
        (p("g(sin(2*u))"), p("g(2*sin(u)*cos(u))")),
        (p(sp.Symbol("a", positive=True) * sp.Symbol("u")), p("a*u")),
        (p(sp.Function("u")(sp.Symbol("x")).diff()), p("u_x")),
        (p(sp.cos(sp.pi * sp.Symbol("n", integer=True) * 2, evaluate=False) * sp.Symbol("u")), p("u")),
    ],
)
def test_equal_values_hash_alike(first, second):
    assert first == second
    assert hash(first) == hash(second)


def test_different_values_hash_apart():
    texts = ["u", "v", "u_x", "u_xx", "u - v", "u*v", "tanh(u)", "g(u)", "h(u)", "g'(u)", "1/(u - v)", "exp(-u)", "I*u"]
    assert len({hash(p(text)) for text in texts}) == len(texts)


@pytest.mark.parametrize("other", [2, Fraction(2), "2", se.Integer(2), sp.Integer(2), p("2")])
def test_either_side_of_every_operator(other):
    u = p("u")
    results = [other + u, other - u, other * u, other / u, other**u, u / other, u**other, +u]
    assert all(isinstance(result, fh.Packed) for result in results)
    assert [result.to_text() for result in results] == ["u + 2", "-u + 2", "2*u", "2/u", "2**u", "u/2", "u**2", "u"]


def test_bad_operands():
    with pytest.raises(fh.InputError, match="division by zero"):
        1 / p("u - u")
    with pytest.raises(TypeError):
        None / p("u")


def test_latex_display():
    assert p("alpha*u_x/2")._repr_latex_() == r"$\frac{\alpha u_{x}}{2}$"
    assert (p("u + v + w") ** 30)._repr_latex_().endswith(r"+ \cdots \quad (496 \text{ terms})$")


def test_a_lattice_and_a_complex_field_keep_their_form_in_a_pickle():
    n, t = sp.symbols("n t")
    u, a = sp.Function("u"), sp.IndexedBase("a")
    for e in (u(n + 1, t).diff(t) * sp.conjugate(u(n, t)), a[n + 1] * a[n - 2]):
        assert pickle.loads(pickle.dumps(p(e))).to_sympy() == e
