"""Each private call and its public fallback give the same."""

import pytest
import symengine as se
import sympy as sp

import fasthomotopy as fh
from fasthomotopy.io import internals

x = sp.Symbol("x")


@pytest.fixture(params=["private", "public"], autouse=True)
def way(request, monkeypatch):
    if request.param == "public":
        monkeypatch.setattr(internals, "_private", lambda owner, name: None)
    return request.param


def test_long_sum():
    e = sp.expand(sp.sympify("(2*u + u_x/3 - v + 1)**3"))
    assert fh.pack(e).to_sympy().args == e.args


@pytest.mark.parametrize("value", ["0.00125", "-31.5", "1e40"])
@pytest.mark.parametrize("digits", [5, 15, 40])
def test_float_digits(value, digits):
    assert internals.float_digits(sp.Float(value, digits)) == digits


@pytest.mark.parametrize(
    ("antiderivative", "lower", "upper", "value"),
    [
        (x**2, 1, 3, 8),
        (x * sp.log(x), 0, 1, 0),
        (sp.sin(x) / x, 0, sp.oo, -1),
        (x**2, None, 3, 9),
        (1 / x, -1, 0, -sp.oo),
    ],
)
def test_between_limits(antiderivative, lower, upper, value):
    assert internals.between_limits(antiderivative, x, *map(sp.sympify, (lower, upper))) == value


def test_wrapped_functions(way):
    f = fh.pack("u*erfi(u) + Integral(g(s), (s, 0, u))")
    answer = f.to_symengine()
    assert any(map(internals.is_wrapped, answer.atoms(se.FunctionSymbol) | set(answer.args))) == (way == "private")
    assert fh.pack(answer) == f
