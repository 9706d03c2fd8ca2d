"""The compiled steps of a small call: atoms, cancelling while reading, and the cheap proof of a non-zero answer."""

import pickle

import pytest
import symengine as se

import fasthomotopy as fh
from fasthomotopy.algebra.simplify.term_savings import is_plainly_nonzero
from fasthomotopy.io.read import read
from fasthomotopy.jet.atoms import Bound, Call, Jet, Symbol


def poly(given):
    return read([given], "x", "u v")[0][0][0]


def test_atoms_are_values():
    jet = Jet("u", (("x", 2),))
    assert {jet: 1}[Jet("u", (("x", 2),))] == 1
    assert pickle.loads(pickle.dumps(jet)) == jet
    assert Symbol("a") != Bound("a") and Jet("f", ()) != Call("f", ())
    with pytest.raises(AttributeError):
        jet.name = "v"


def test_a_numerator_cancels_against_its_denominator_before_it_is_expanded():
    u, v, u_x, v_x = se.symbols("u v u_x v_x")
    a, b, third = 1 + u**2, 2 + v**2, se.Rational(1, 3)
    together = (u_x * b ** (4 * third) * a + v_x * b * se.sqrt(a) + u) / (a ** se.Rational(3, 2) * b ** (4 * third))
    apart = u_x / se.sqrt(a) + v_x / (a * b**third) + u / (a ** se.Rational(3, 2) * b ** (4 * third))
    (first,), (second,) = read([together, apart], "x", "u v")[0]
    assert first == second


@pytest.mark.parametrize("count", [-7, -3, -2, -1, 1, 2, 5])
def test_powers_of_a_root(count):
    u, u_x = se.symbols("u u_x")
    for base in (1 + u**2, 1 - u**2, 2 + 2 * u**2, u + u**2):
        f = base ** se.Rational(count, 3)
        error = fh.total_derivative(f, "x") - f.diff(u) * u_x
        assert abs(complex(error.subs({u: 0.3, u_x: 1}).n())) < 1e-9


@pytest.mark.parametrize(
    "text, expected",
    [
        ("v*(1/(1 + u^2) + u^2/(1 + u^2) - 1) + v_x*(u/(1 + u) + 1/(1 + u) - 1)", False),
        ("v*(sin(u)^2 + cos(u)^2 - 1) + v_x*(sin(2*u) - 2*sin(u)*cos(u))", False),
        ("v*(1/(1 + u^2) - 1) + v_x*(u/(1 + u) + 1)", True),
        ("v*sin(u)*log(u) + v_x*cos(u)", True),
    ],
)
def test_plainly_nonzero(text, expected):
    assert is_plainly_nonzero(poly(text)) is expected
