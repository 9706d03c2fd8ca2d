"""Expressions as functions of arrays, against SymPy's values."""

import numpy as np
import pytest
import sympy as sp

import fasthomotopy as fh
from fasthomotopy.jet.functions import ARITY


def test_variables_in_order_or_by_name():
    f = fh.pack("a*x*u_x^2/u + v + g(u)", "x").to_numpy()
    assert f.variables == ("u", "u_x", "v", "x", "a", "g")
    assert f([1, 2], 3, 0, x=1, a=2, g=np.square, unused=None).tolist() == [19, 13]


@pytest.mark.parametrize("name", sorted(ARITY.keys() - {"li", "polylog"}))
def test_every_function(name):
    text = f"{name}({'2, ' * (ARITY[name] - 1)}u)"
    at = 1.7 if name in ("acosh", "acoth", "asec", "acsc") else 0.6
    expected = complex(sp.sympify(text).subs("u", at).evalf())
    assert fh.pack(text).to_numpy()(np.array([at])) == pytest.approx([expected])


@pytest.mark.parametrize(
    ("text", "values", "expected"),
    [
        ("u^(p - 1)", {"u": 0, "p": 3}, 0),
        ("exp(u - v)", {"u": 1000, "v": 1000}, 1),
        ("(1 - u^2)^(-3/2)", {"u": 0.6}, 1 / 0.512),
        ("abs(u)^3*conjugate(u_x) + I*pi", {"u": 3 + 4j, "u_x": 1j}, (np.pi - 125) * 1j),
        ("7/2", {}, 3.5),
    ],
)
def test_values(text, values, expected):
    assert fh.pack(text).to_numpy()(**values) == pytest.approx(expected)


def test_a_lattice_is_periodic():
    assert fh.pack("u(n + 1) - u(n)").to_numpy()([1, 4, 9]).tolist() == [3, 5, -8]
    assert fh.pack("u(n, m - 1)", "n m").to_numpy()([[1, 2, 3], [4, 5, 6]]).tolist() == [[3, 1, 2], [6, 4, 5]]


@pytest.mark.parametrize("text", ["g'(u)", "Integral(g(s), (s, 0, u))", "polylog(3, u)"])
def test_what_cannot_be_evaluated(text):
    with pytest.raises(fh.UnsupportedError, match="NumPy"):
        fh.pack(text).to_numpy()


@pytest.mark.parametrize(("arrays", "named"), [((1,), {}), ((1, 2, 3), {}), ((1, 2), {"u": 1})])
def test_wrong_arguments(arrays, named):
    with pytest.raises(fh.InputError, match="u_x"):
        fh.pack("u*u_x").to_numpy()(*arrays, **named)
