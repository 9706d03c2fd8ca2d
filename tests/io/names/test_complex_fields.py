"""Which variables are complex, and every spelling of a conjugate."""

import pytest
import symengine as se
import sympy as sp

import fasthomotopy as fh
from fasthomotopy.io.read import read

x, a = sp.symbols("x a")
u = sp.Function("u")(x)


@pytest.mark.parametrize(
    "text",
    ["conjugate(u_x)", "conj(u)_x", "Conjugate[u'[x]]", r"\bar u_x", r"\overline{u}_x", "u^*_x", r"u_x^{\ast}", "ū_x"],
)
def test_spellings(text):
    assert fh.pack(text).to_text() == "conjugate(u_x)"


@pytest.mark.parametrize(
    ("f", "complex", "expected"),
    [
        ("re(u)*v", None, ["u"]),
        (r"\Im u + \operatorname{Re}(v)^2", None, ["u", "v"]),
        ("abs(u)*v_x", None, []),
        ("I*u_x + abs(v)", None, ["v"]),
        ("i*u_x + |u|^2", None, ["u"]),
        ("I*u_x", None, []),
        ("u*v_x", "v", ["v"]),
        ("conj(u)*v", [], []),
        (sp.I * abs(u), None, ["u"]),
        (sp.I * abs(sp.Function("u", real=True)(x)), None, []),
        (sp.im(u), None, ["u"]),
        (se.conjugate(se.Symbol("u_x")), None, ["u"]),
    ],
)
def test_which_are_complex(f, complex, expected):
    ((poly,),), _ = read([f], complex=complex)
    signature = poly.space.signature
    assert list(signature.complex) == expected
    assert signature.dependent[len(signature.dependent) - len(expected) :] == tuple(f"conjugate({u})" for u in expected)


def test_i_is_the_unit_beside_a_modulus_unless_it_is_a_variable():
    assert fh.pack("iu_t + |u|^2u") == "I*u_t + u^2*conjugate(u)"
    assert fh.pack("i*abs(u(i + 1))*u(i)").to_text() == "i*u(i)*Abs(u(i + 1))"


def test_parameters_are_real_unless_sympy_says_otherwise():
    b = sp.Symbol("b", complex=True)
    assert fh.integrate(sp.conjugate(a * b * u.diff(x))) == a * sp.conjugate(b * u)
    assert fh.integrate(sp.conjugate(a) * u.diff(x)) == sp.conjugate(a) * u


def test_conjugates_may_be_listed_among_the_dependent_variables():
    assert fh.euler_operator("u^2", dependent="u conjugate(u)") == (se.sympify("2*u"), 0)


def test_a_packed_modulus_becomes_complex_with_its_variable():
    assert fh.total_derivative(fh.pack("abs(u)") * "abs(u)*I", "x") == "I*(u_x*conj(u) + u*conj(u_x))"


def test_modulus_of_a_gradient():
    assert fh.pack(r"i|\nabla\psi|^2", "x y") == "I*(psi_x*conj(psi_x) + psi_y*conj(psi_y))"
