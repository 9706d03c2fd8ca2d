import pytest

import fasthomotopy as fh
from fasthomotopy.algebra.zero.independence import are_independent
from fasthomotopy.algebra.zero.normal_form import has_a_basis


def verdict(text):
    f = fh.pack(text, dependent=[name for name in "uv" if name in text] or "u")._source.poly
    return are_independent(f.space, f.exponent_ranges())


@pytest.mark.parametrize(
    "text",
    [
        "exp(x) + sin(u) + x^p + log(x) + sqrt(x + u) + c(x) + c(2*x)",
        "1/(1 + u_x^2) + sqrt(1 + u_x^2) + atan(u_x) + asinh(u_x)",
        "sin(x/128) + sin(x/64) + cos(x/32) + tan(u) + sin(u + x/64)",
        "exp(x) + exp(sqrt(2)*x) + exp(a*x) + sin(x) + sinh(x) + exp(exp(x)) + exp(1/x)",
        "Integral(s*g(s), (s, 0, u)) + g'(u)",
        "log(u) + log(1 + u) + log(log(u)) + u^p + u^q",
        "erf(u) + exp(u^2) + sqrt(a) + sin(a) + sqrt(2)*sqrt(3)*u^(1/3) + sqrt(u)",
        "exp(u(n+1) - u(n)) + log(u(n)) + (-1)^n + sqrt(u(n+1) - u(n))",
    ],
)
def test_independent_atoms(text):
    assert verdict(text)


def test_many_logarithms_need_no_common_denominator():
    logarithms = " + ".join(f"log(u + {k}*v + {k * k})" for k in range(30))
    assert verdict(logarithms)
    assert not verdict(logarithms + " + log(u*(u + v + 1))")


@pytest.mark.parametrize(
    "text",
    [
        "log(x*u) + log(x) + log(u)",
        "log(a*u) + log(u)",
        "sqrt(u^2) + u",
        "sqrt(u*v) + sqrt(u) + sqrt(v)",
        "sqrt(1 - cos(u)^2)",
        "asin(u) + sqrt(1 - u) + sqrt(1 + u)",
        "x^(1/(g - 1)) + x^(g/(g - 1))",
        "atan(x) + atan(1/x)",
        "abs(x)",
        "cos(atan(u_x))",
        "sinh(log(u))",
        "tan(2*acot(u))",
        "log(exp(I*u)) + u",
        "log(1 + exp(u)) + log(1 + exp(-u))",
        "sin(49*x) + sin(48*x) + sin(x)",
        "sin(7*u + v) + sin(u + 8*v) + sin(u)",
        "sin(I*u) + sinh(u)",
        "4^u + 2^u",
        "(2*u)^p + u^p",
        "sinh(p*log(u)) + u^p",
        "asinh(u) + log(u + sqrt(1 + u^2))",
        "gamma(u) + gamma(u + 1)",
        "besselj(1/2, u)",
        "Integral(g'(s)*g(s), (s, 0, u))",
        "LambertW(u) + exp(LambertW(u))",
        "f(u) + f(u*sin(v)^2 + u*cos(v)^2)",
        "u*(sqrt(3 + 2*sqrt(2)) - sqrt(2))",
        "u*(log(6) - log(2)*v - log(3)*x)",
        "u*atan(1) + pi",
        "u*cos(pi/5)",
        "sin(pi*n)*u(n + 1)",
        "log(u(n)/u(n+1)) + log(u(n)/u(n+2))",
    ],
)
def test_related_atoms(text):
    assert not verdict(text)


@pytest.mark.parametrize(
    ("equation", "options", "count"),
    [
        ("u_t + sin(x/512)^2*u_x + sin(x/256)/512*u", {}, 1),
        ("u_t + sin(x/17)^2*u_x + sin(2*x/17)/17*u", {}, 1),
        ("u_t = u_xx + 46912496119579*u_x", {"depends_on": "x"}, 2),
        ("u_t + u*u_x/1125899906869897 + u_xxx", {"order": 2}, 3),
    ],
)
def test_no_number_hides_a_law(equation, options, count):
    laws = fh.multiplier_laws(equation, **options)
    assert len(laws) == count and laws.complete


def test_a_basis_that_is_out_of_reach_is_reported(monkeypatch):
    f = fh.pack("1/(u^2 + v^2 + 1) + 1/(u*v + 2) + sqrt(1 + u_x^2) + log(u(x) + 1)")._source.poly
    assert has_a_basis(f)
    monkeypatch.setattr("fasthomotopy.algebra.zero.normal_form.RELATIONS_BASIS_WORK", 100)
    assert not has_a_basis(f)
