"""Expressions as functions of arrays, against SymPy's values."""

import pickle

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


@pytest.mark.filterwarnings("ignore::RuntimeWarning")
@pytest.mark.parametrize(
    "name", sorted(ARITY.keys() - {"li", "polylog", "atan2", "Max", "Min", "polygamma", "Abs", "sign"})
)
def test_every_function_takes_the_branch_of_sympy(name):
    text = f"{name}({'1/3, ' * (ARITY[name] - 1)}u)"
    points = [side * size for side in (1, -1, sp.I, -sp.I) for size in (sp.Rational(3, 10), sp.Rational(5, 2))]
    expected = [complex(sp.sympify(text).subs("u", z).evalf()) for z in points]
    values = np.array(points, dtype=complex)
    # The same numbers, with every zero negative.
    for z in (values, -(-values + 0j)):
        assert fh.pack(text).to_numpy()(z) == pytest.approx(expected)


@pytest.mark.parametrize(
    "text",
    [
        "sqrt(cos(u))",
        "log(-1/u)",
        "(-1)^(1/3)*u",
        "sqrt(a)*u",
        "cos(u)^a*(1 - u)^(1/3)",
        "atan2(a, 3)*asin(3)*u",
        "acot(u - 2)",
    ],
)
def test_branches_inside_an_expression(text):
    expected = complex(sp.sympify(text).subs({"u": 2, "a": -0.5}))
    assert fh.pack(text).to_numpy()(u=2 + 0j, a=-0.5) == pytest.approx(expected)


def test_real_input_stays_real_but_for_a_complex_constant():
    assert fh.pack("log(2)*sqrt(3)*asin(1/3)*u*(-1)^a").to_numpy()(u=[1], a=3).dtype == float
    assert fh.pack("(-8)^(1/3)*u + acosh(-1)").to_numpy()(1) == pytest.approx(1 + (3**0.5 + np.pi) * 1j)


def test_measured_coefficients():
    f = pickle.loads(
        pickle.dumps(fh.pack("u*b(x, y) + sin(diff(b(x, y), y, x)) + c''(x)", "x y", dependent="u").to_numpy())
    )
    assert f.variables == ("u", "x", "y", "b", "b_xy", "c_xx")
    assert f(u=[1, 2], b=[3, 4], b_xy=0, c_xx=[10, 20]).tolist() == [13, 28]
    assert f(u=2, b=np.add, b_xy=0, c_xx=np.square, x=[1, 2], y=5).tolist() == [13, 18]
    with pytest.raises(fh.InputError, match=r"no value is given for b_xy$"):
        f(u=1, b=1, c_xx=1)
    with pytest.raises(fh.InputError, match=r"callable, since it occurs as b\(2\*x\)"):
        fh.pack("u*b(x)*b(2*x)").to_numpy()(u=1, b=[1, 2], x=[0, 1])


def test_measured_coefficients_on_a_lattice():
    f = fh.pack("w(n + 1)*u(n, m + 1) + k(m)", "n m", dependent="u").to_numpy()
    assert f(u=[[1, 2], [3, 4]], w=[10, 100], k=[0, 5]).tolist() == [[200, 105], [40, 35]]


def test_a_law_with_a_measured_coefficient():
    (law,) = fh.conservation_laws("u_t + (b(x)*u)_x", ansatz=["b(x)*u^2"], dependent="u")
    assert pickle.loads(pickle.dumps(law.to_numpy()))(u=[1, 2], b=[3, 4]).tolist() == [3, 16]
