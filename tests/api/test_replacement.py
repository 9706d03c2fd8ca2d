import pytest
import symengine as se
import sympy as sp

import fasthomotopy as fh


@pytest.mark.parametrize(
    ("f", "mapping", "result"),
    [
        ("a*u*u_x + b", {"a": 2, "u": "v^2", "absent": 1}, "4*v^3*v_x + b"),
        ("u_x*v + a - b", {"u": "v", "v": "u", "a": "b", "b": "a"}, "v_x*u + b - a"),
        ("u + u_x + u_xx", {"u_x": "v"}, "u + v + v_x"),
        ("u_t + u_xx", {"u": "exp(t)*sin(x)"}, "0"),
        ("u_x*f'(u) + f(x)", {"f(s)": "s^2"}, "2*u*u_x + x^2"),
        ("h*u_x + b'(x)", {"b": "sin(x)"}, "h*u_x + cos(x)"),
        ("u(n + 1) - u(n)", {"u(n)": "n^2"}, "2*n + 1"),
        ("abs(u_x)^2", {"u": "exp(I*k*x)"}, "k^2"),
        ("x*u_x", {"u": "x^2", "x": 3}, "18"),
    ],
)
def test_subs(f, mapping, result):
    assert fh.pack(f).subs(mapping) == result


def test_a_replaced_variable_is_gone():
    assert fh.euler_operator(fh.pack("u^2").subs({"u": "v_x"})) == ("-2*v_xx",)


def test_subs_takes_the_callers_objects():
    x, a = sp.symbols("x a")
    u, f = sp.Function("u"), sp.Function("f")
    packed = fh.pack(a * f(u(x)) * u(x).diff(x))
    assert packed.subs({a: 2, u(x): sp.sin(x), f: sp.Lambda(x, x**2)}).to_sympy() == 2 * sp.sin(x) ** 2 * sp.cos(x)


@pytest.mark.parametrize(
    ("mapping", "message"),
    [({"u^2": 1}, "is not a parameter"), ({"u": 1, "u_x": 2}, "two values"), ({"x": 0}, "cannot take"), ([1], "dict")],
)
def test_bad_keys(mapping, message):
    with pytest.raises(fh.InputError, match=message):
        fh.pack("x*u*u_x").subs(mapping)


def test_sympify_leaves_the_operators_to_packed():
    f, u = fh.pack("(u + 1)^2"), sp.Symbol("u")
    assert sp.sympify(f) == u**2 + 2 * u + 1 and sp.Matrix([f])[0] == f.to_sympy()
    assert (u + 1) ** 2 == f
    assert isinstance(se.Symbol("u") + f, fh.Packed) and isinstance(u * f, fh.Packed)
