"""The worked examples of Poole and Hereman (2009), with their printed results."""

from fractions import Fraction
from itertools import product
from math import comb

import pytest
import symengine as se
from reference import Jets, count_terms, vanishes

import fasthomotopy as fh

FIRST = "u**2 + 2*x*u*u_x + u_x*v_xxx + u_xx*v_xx - 3*v_x**2*v_xx"
PLANE = (
    "u**2*u_xyy + 2*u*u_x*u_yy + 3*u_x*v_x*cos(v) - 4*u_y*v_x*v_xy - 2*u_yy*v_x**2"
    " + v_yy*cos(u) + 3*u_xx*sin(v) - u_y*v_y*sin(u)"
)
PLANE_HOMOTOPY = [
    "u**2*u_yy + 3*u_x*sin(v) - 2/3*(u_y*v*v_xy + u_y*v_x*v_y + u_yy*v*v_x)",
    "2/3*(u_y*v*v_xx + u_xy*v*v_x - 2*u_y*v_x**2) + v_y*cos(u)",
]
PLANE_SHORT = ["u**2*u_yy + 3*u_x*sin(v)", "v_y*cos(u) - 2*u_y*v_x**2"]
ZK = "3*u^2*K - 6*b/a*(u_x*(K)_x + u_y*(K)_y)".replace("K", "(a*u*u_x + b*u_xxx + b*u_xyy)")


def same(found, expected):
    return all(vanishes(a - se.sympify(b)) for a, b in zip(found, expected, strict=True))


@pytest.mark.parametrize(
    ("f", "integral"),
    [
        (FIRST, "x*u**2 + u_x*v_xx - v_x**3"),
        ("(v*u_x + u*v_x)/(u*v)**2", "-1/(u*v)"),
        ("u_x*v_2x*cos(u) + v_3x*sin(u) - v_4x", "v_xx*sin(u) - v_xxx"),
        ("(u_xx*v - u_x*v_x)/v**2", "u_x/v"),
    ],
)
def test_one_dimension(f, integral):
    assert fh.integrate(f) == se.sympify(integral)
    assert fh.homotopy_operator(f) == (se.sympify(integral),)


@pytest.mark.parametrize(
    ("f", "integral", "terms"),
    [
        ("2*(u*v_x - u_x*v)/(u - v)**2", "(u + v)/(u - v)", 1),
        ("(u**2*u_x + u**2*v_x - 2*u*u_x*v + u*v_x - u_x*v)/(u - v)**2", "(u**2 + v)/(u - v)", 2),
    ],
)
def test_terms_of_degree_zero(f, integral, terms):
    for found in (fh.integrate(f), *fh.homotopy_operator(f)):
        assert vanishes(Jets("x").D(found - se.sympify(integral), 0))
        assert count_terms([found]) == terms


@pytest.mark.parametrize(
    ("f", "integrands"),
    [
        (FIRST, [["2*x*u**2 + u_x*v_xx"], ["u_x*v_xx - 3*v_x**3"]]),
        ("(v*u_x + u*v_x)/(u*v)**2", [["1/(u*v)"], ["1/(u*v)"]]),
        ("(u_xx*v - u_x*v_x)/v**2", [["u_x/v"], ["-u_x/v"]]),
        (
            PLANE,
            [
                ["3*u**2*u_yy + 3*u_x*sin(v)", "-u*v_y*sin(u) - 2*u_y*v_x**2"],
                [
                    "3*u_x*v*cos(v) - 2*u_y*v*v_xy - 2*u_y*v_x*v_y - 2*u_yy*v*v_x",
                    "2*u_y*v*v_xx - 2*u_y*v_x**2 + 2*u_xy*v*v_x + v_y*cos(u)",
                ],
            ],
        ),
        (
            ZK,
            [
                [
                    "3*a*u**4 + b*(9*u**2*(u_xx + 2/3*u_yy) - 6*u*(3*u_x**2 + u_y**2)) + b**2/a*(6*u_xx**2"
                    " + 5*u_xy**2 + 3/2*u_yy**2 + 3/2*u*(u_yyyy + u_xxyy) - u_x*(12*u_xxx + 7*u_xyy)"
                    " - u_y*(3*u_yyy + 8*u_xxy) + 5/2*u_xx*u_yy)",
                    "3*b*u*(u*u_xy - 4*u_x*u_y) - b**2/(2*a)*(3*u*(u_xxxy + u_xyyy) + u_x*(13*u_xxy + 3*u_yyy)"
                    " + 5*u_y*(u_xxx + 3*u_xyy) - 9*u_xy*(u_xx + u_yy))",
                ]
            ],
        ),
    ],
)
def test_printed_integrands(f, integrands):
    assert all(same(*rows) for rows in zip(fh.homotopy_integrand(f), integrands, strict=True))


def test_two_dimensions():
    assert same(fh.homotopy_operator(PLANE), PLANE_HOMOTOPY)
    assert same(fh.remove_curl(PLANE_HOMOTOPY), PLANE_SHORT)
    flux = fh.invert_divergence(PLANE)
    assert count_terms(flux) == 4
    assert vanishes(Jets("xy").divergence(flux) - se.sympify(PLANE))


def test_zakharov_kuznetsov_flux_is_short():
    f = fh.pack(ZK).to_symengine()
    for flux in (fh.invert_divergence(f), fh.remove_curl(fh.homotopy_operator(f))):
        assert count_terms(flux) <= 13
        assert vanishes(Jets("xy").divergence(flux) - f)


def test_degree_operator_and_its_inverse():
    f = se.sympify("u**p*v_xx**q*u_xxxxx**r")
    assert vanishes(fh.degree_operator(f) - se.sympify("p + q + r") * f)
    assert fh.inverse_degree_operator("(p + q + r)*u^p*v_2x^q*u_5x^r") == f
    assert fh.inverse_degree_operator("u*cos(u) + 1/v") == se.sympify("sin(u) - 1/v")
    assert fh.degree_operator("u_x - v + u/v") == se.sympify("u_x - v")


@pytest.mark.parametrize("f", ["u/v", "u + 1", "u^2 + x", "u_x^2/sqrt(u^4 + v_x^4)"])
def test_inverse_degree_operator_refuses_the_kernel(f):
    with pytest.raises(fh.UnsupportedError, match="kernel"):
        fh.inverse_degree_operator(f)


def test_b_coefficient_equals_the_printed_formula():
    for k1, k2, k3 in product(range(1, 4), range(3), range(3)):
        for i1, i2, i3 in product(range(k1), range(k2 + 1), range(k3 + 1)):
            above = comb(i1 + i2 + i3, i1) * comb(i2 + i3, i2) * comb(k2 + k3 - i2 - i3, k2 - i2)
            above *= comb(k1 + k2 + k3 - i1 - i2 - i3 - 1, k1 - i1 - 1)
            printed = Fraction(above, comb(k1 + k2 + k3, k1) * comb(k2 + k3, k2))
            assert fh.b_coefficient((i1, i2, i3), (k1, k2, k3)) == printed
            assert fh.b_coefficient((i3, i1, i2), (k3, k1, k2), axis=1) == printed
    assert fh.b_coefficient((0, 0), (200, 100)) == Fraction(2, 3)
    with pytest.raises(fh.InputError):
        fh.b_coefficient((1, 0), (1, 3))
