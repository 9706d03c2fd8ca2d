import random

import pytest
import sympy as sp

import fasthomotopy as fh

x, y = sp.symbols("x y")
u, v, w = (sp.Function(name)(x) for name in "uvw")
A, B = 1.234567891, 0.7853981633974483


def value(e):
    jets = sorted(e.atoms(sp.Derivative) | {u, v, w}, key=str)
    return complex(e.xreplace({jet: 0.2 + random.Random(str(jet)).random() / 3 for jet in jets}).subs(x, 0.4))


@pytest.mark.parametrize("arrange", [lambda f: f, sp.expand], ids=["plain", "expanded"])
@pytest.mark.parametrize(
    "F",
    [
        v * sp.atan(A * u),
        v * sp.asin(B * u),
        v * sp.erf(A * u),
        v * sp.asinh(A * u + B),
        v * sp.log(A * u + B) + w / (B * u + A),
        v * sp.sqrt(1 + A * u**2) * B,
        v * u**1.2345678901234567,
        v * 2.0**u,
        B * sp.sin(v) / (u + A) ** 2,
        B * u**2.14588133849844 * sp.tanh(u),
        B * sp.sqrt(u**2 + 1) * sp.log(u) ** 2,
        v * sp.exp(A * u + B) * sp.sin(B * u),
        B * u / (1 + u**2),
        B * u * sp.exp(A * u**2),
        v * sp.atan(A * u) * sp.atan(B * w),
        1e14 / 7 * u * v.diff(x) ** 2 + B / 1e9 * u.diff(x) * v * v.diff(x),
    ],
    ids=str,
)
def test_rounding_is_not_inexactness(F, arrange):
    f = arrange(F.diff(x))
    assert fh.is_exact(f, x)
    assert set(fh.euler_operator(f, x)) == {0}
    found = fh.integrate(f, x)
    assert abs(value(found) - value(F)) < 1e-11 * abs(value(F))
    assert len(sp.Add.make_args(found)) <= len(sp.Add.make_args(F))
    assert not fh.is_exact(f + 1e-20 * w * v.diff(x), x)


@pytest.mark.parametrize(
    "f",
    [
        1e12 * u.diff(x) * sp.sin(u) + sp.sin(v),
        1e20 / 3 * (v * sp.atan(A * u)).diff(x) + sp.exp(v),
        1e15 / 7 * (u.diff(x, 2) ** 2 * u.diff(x)).diff(x) + u**2 * u.diff(x, 6),
        v.diff(x) * sp.atan(A * u) + A * v * u.diff(x) / (1 + 1.000000001 * A**2 * u**2),
        v.diff(x) * 2.0**u + 0.69314718 * 2.0**u * v * u.diff(x),
    ],
    ids=str,
)
def test_inexactness_is_not_rounding(f):
    assert not fh.is_exact(f, x)
    with pytest.raises(fh.NotExactError):
        fh.integrate(f, x)


def test_a_term_whose_derivative_takes_another_form_is_no_noise():
    F = B * (u + 1) ** 1.13303019135918 + A * sp.atan(u / v) / (u + v)
    assert abs(value(fh.integrate(F.diff(x), x)) - value(F)) < 1e-12


def test_the_euler_operator_loses_only_the_rounding_errors():
    f = sp.expand((B * u**3 * v.diff(x) ** 7).diff(x)) + 0.5 * u.diff(x) ** 2
    assert fh.euler_operator(f, x) == (-1.0 * u.diff(x, 2), 0)


def test_a_long_polynomial_is_corrected_by_blocks(monkeypatch):
    monkeypatch.setattr("fasthomotopy.calculus.rounding.MOST_TERMS_APART", 3)
    F = B * u**3 * v.diff(x) ** 7 + A / 7 * u.diff(x, 2) ** 3 * v * w + B * v**7 * sp.sin(u)
    found = fh.integrate(sp.expand(F.diff(x)), x)
    assert len(found.args) == 3
    assert abs(value(found) - value(F)) < 1e-13


@pytest.mark.parametrize(
    "F",
    [
        "1/((u + v)**2 + a)",
        "1/((u**2 + a)*(u*v + b))",
        "1/((u + a*v)**2*(u - b))",
        "v/(u*v + a*u + b)**3",
        "atan(a*u + b*v + 1.1)",
        "1/(v + b*cos(u) + a)",
    ],
)
def test_floats_in_an_expanded_denominator(F):
    x = sp.Symbol("x")
    u, v = sp.Function("u")(x), sp.Function("v")(x)
    F = sp.sympify(F, {"u": u, "v": v, "a": sp.Float(3.141592653589793), "b": sp.Float(0.5**0.5)})
    error = fh.integrate(sp.expand(F.diff(x)), x) - F
    assert abs(error.subs({u: 0.3, v: 0.7}) - error.subs({u: 1.1, v: 0.2})) < 1e-11
    assert not fh.is_exact(sp.expand(F.diff(x) + 1e-9 * u * v.diff(x)))
