import importlib
import inspect

import pytest
import sympy as sp
from sympy.calculus.tests import test_euler as sympys_tests

from fasthomotopy import compat

x, y, a, n = sp.symbols("x y a n")
U, V = sp.symbols("u v", cls=sp.Function)
u, v, w = U(x), V(x), U(x, y)


@pytest.mark.parametrize("name", [name for name in vars(sympys_tests) if name.startswith("test_")])
def test_sympys_own_euler_tests(name, monkeypatch):
    calls = []
    monkeypatch.setattr(sympys_tests, "euler", lambda *arguments: calls.append(1) or compat.euler_equations(*arguments))
    getattr(sympys_tests, name)()
    assert calls


def test_euler_equations_do_not_fall_back(monkeypatch):
    lagrangian = w.diff(x, y) ** 2 * sp.Symbol("u_x") + sp.cos(w) + 3 * V(x, y)
    expected = sp.euler_equations(lagrangian, [w, V(x, y)], [x, y])
    monkeypatch.delattr(sp, "euler_equations")
    assert compat.euler_equations(lagrangian, [w, V(x, y)], [x, y]) == expected


@pytest.mark.parametrize("name", ["euler_equations", "integrate"])
def test_signatures_match_and_sympy_is_untouched(name):
    before = getattr(sp, name)
    importlib.reload(compat)
    assert getattr(sp, name) is before

    def shape(function):
        return [
            (p.kind, p.default) for p in inspect.signature(function).parameters.values() if p.kind >= p.KEYWORD_ONLY
        ]

    assert shape(getattr(compat, name)) == shape(before)


@pytest.mark.parametrize(
    "arguments",
    [(x**n, x), (sp.exp(-x), (x, 0, sp.oo)), (x * y, x, y), (u, x), (u.diff(x) ** 2, x), (u.diff(x) + x**n, x)]
    + [(u.diff(x), (x, 0, 1)), (u, y), (3, x), (sp.sin(x),)],
)
def test_integrate_agrees_with_sympy(arguments):
    assert compat.integrate(*arguments) == sp.integrate(*arguments)


def test_integrate_raises_sympys_errors():
    with pytest.raises(ValueError, match="specify dummy variables"):
        compat.integrate(w.diff(x))


def test_integrate_exact_expressions():
    f = (v.diff(x) * sp.sin(u)).diff(x)
    assert compat.integrate(f) == v.diff(x) * sp.sin(u)
    assert compat.integrate(f + 1 / x, x) == v.diff(x) * sp.sin(u) + sp.log(x)
    assert compat.integrate(f, (x, 0, a)) == (v.diff(x) * sp.sin(u)).subs(x, a) - (v.diff(x) * sp.sin(u)).subs(x, 0)
    assert compat.integrate((w**2).diff(x, y), x, y) == w**2
    assert compat.integrate(sp.Matrix([(u * v).diff(x), x]), x) == sp.Matrix([u * v, x**2 / 2])
    assert compat.integrate((u / x).diff(x), (x, 1, 2)) == U(2) / 2 - U(1)


def test_a_pole_inside_the_limits_is_left_to_sympy():
    assert compat.integrate((u / x).diff(x), (x, -1, 1)).has(sp.Integral)
