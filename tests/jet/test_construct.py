import pytest
import sympy as sp

import fasthomotopy as fh

u, v = sp.symbols("u v")
POINTS = [{u: sp.Rational(a), v: sp.Rational(b)} for a in ("-7/3", "-1/3", "2/5", "9/4") for b in ("-5/7", "3/2")]


@pytest.mark.parametrize(
    "text",
    [
        "Abs(v*u**(1/3))",
        "sign(sqrt(u))**2",
        "sign(u**v)",
        "Abs(6*u - 4*v)*sign(-u/3) + Abs(-2*v/7)",
        "Abs(v/sqrt(u - 1))",
        "Abs(sqrt(1 + (u + v)**2) - 2)",
        "sign(u + Abs(u))**2",
        "sign(1 + sign(u))**2",
        "sign(u - 1 + sqrt(u**2 - 2*u + 1))**2",
        "sign(Abs(u - 1) - Abs(u) + 1)**2",
        "Abs(u**2 - u*v + v**2) + sign(2 + sin(u))",
        "log(-2)*u + log(-1)",
        "log(exp(sin(u))) + log(exp(4*sqrt(u)))",
        *(f"{name}({k}*pi/12)" for name in ("sin", "cos") for k in (-15, -2, 1, 3, 4, 8, 10, 14, 21)),
    ],
)
def test_values_are_kept_for_either_sign(text):
    found = fh.pack(text, "x", dependent="u v").to_sympy()
    for point in POINTS:
        assert abs((found - sp.sympify(text)).subs(point).evalf(30, chop=True)) < 1e-25


@pytest.mark.parametrize("text", ["abs(log(u))", "sign(1 + sqrt(u))", "abs(asin(u))"])
def test_modulus_of_a_value_that_may_be_complex_holds_where_it_is_real(text):
    with pytest.warns(fh.FastHomotopyWarning, match="complex for some real input"):
        F = fh.pack(f"{text}*u_x")
    f = fh.total_derivative(F, "x")
    assert fh.integrate(f) == F and not fh.is_exact(F * "u_x")
    point = {"u_x": 1, "u_xx": 0, "u": sp.Rational(1, 3)}
    values = [sp.sympify(text).subs("u", sp.Rational(1, 3) + h).n(30) for h in (0, sp.Rational(1, 10**12))]
    assert abs(f.to_sympy().subs(point).n() - (values[1] - values[0]) * 10**12) < 1e-9


def test_a_positive_symbol_makes_the_logarithm_real():
    p, p_x = sp.Symbol("p", positive=True), sp.Symbol("p_x", real=True)
    assert fh.total_derivative(abs(sp.log(p)), "x", dependent=[p]) == p_x * sp.sign(sp.log(p)) / p
