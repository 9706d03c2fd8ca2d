"""SymPy and SymEngine input, and Packed."""

import copy
import pickle
import subprocess
import sys
from pathlib import Path

import pytest
import symengine as se
import sympy as sp
import workloads
from sympy.physics.mechanics import dynamicsymbols

import fasthomotopy as fh

x, y, a, s = sp.symbols("x y a s")
U, V, A, g, h = sp.symbols("u v A g h", cls=sp.Function)
u, v, w = U(x), V(x), U(x, y)
positive, dummy, real_a = sp.Symbol("x", positive=True), sp.Dummy("x"), sp.Symbol("a", real=True)
theta, speed = dynamicsymbols("θ speed")


@pytest.mark.parametrize(
    ("integral", "variable"),
    [
        (x * U(positive) ** 2, positive),
        (x * U(dummy) * dummy, dummy),
        (a * u**2 + real_a * v, x),
        (speed * sp.cos(theta) * theta.diff() ** 2, dynamicsymbols._t),
        (sp.Function("u", real=True)(x) ** 2 * v + u, x),
        (A(x) * w.diff(y) * A(x).diff(x) * V(y), x),
        (h(x, u, u.diff(x)) * g(u**2), x),
        (g(u + v).diff(u) * g(-u).diff(u, 2), x),
        (sp.Symbol("v") * sp.Symbol("k_x") * u, x),
        (sp.floor(a) * sp.IndexedBase("c")[1] * U(0) * u, x),
        (u * sp.Integral(g(s), (s, 0, u)), x),
        (sp.besselj(2, u) * sp.erfi(v), x),
    ],
)
def test_callers_objects_come_back(integral, variable):
    assert fh.integrate(integral.diff(variable), variable) == integral
    assert fh.integrate(sp.Derivative(integral, variable), variable) == integral
    packed = pickle.loads(pickle.dumps(fh.pack(integral, variable)))
    assert sp.expand(fh.total_derivative(packed, variable).to_sympy() - integral.diff(variable)).simplify() == 0


def test_jet_symbols_keep_their_assumptions():
    u, u_x, u_2x = sp.symbols("u u_x u_2x", real=True)
    assert fh.integrate(u * u_2x + u_x**2) == u * u_x
    assert fh.total_derivative(u_x * u_2x, "x") == u_2x**2 + u_x * sp.Symbol("u_xxx", real=True)


def test_large_sympy_answers_are_in_canonical_form():
    (flux,) = workloads.planted_flux("sparse1d", 100)
    expected = workloads.as_functions(flux) + u + v.diff(x) ** 2 + x * a / 3 + 1 / u
    assert fh.integrate(expected.diff(x)) == expected
    assert fh.pack(expected + 7).to_sympy() == expected + 7


def test_functions_of_different_arguments():
    flux = (A(x) * w**2, A(x).diff(x) * w)
    assert fh.invert_divergence(fh.divergence(sp.Matrix(flux))) == flux
    assert fh.euler_operator(A(x) * w.diff(y) ** 2) == (w.diff(y) ** 2, -2 * A(x) * w.diff(y, 2))
    assert fh.total_derivative(u, y) == 0
    assert fh.total_derivative(w.diff(y), x) == w.diff(x, y)


def test_symengine_keeps_its_form():
    t = se.Symbol("t")
    q = se.Function("q")(t)
    integral = se.sin(q) * q.diff(t) / 3 + se.I * q**2 + se.Function("g")(q**2)
    assert fh.integrate(integral.diff(t)) == integral
    assert fh.total_derivative(se.sympify("g(u**2)"), "x") == se.sympify("g(u**2)").diff("u") * se.Symbol("u_x")
    own = se.Dummy("c")
    h = se.Function("h")
    assert fh.total_derivative(h(own, se.Symbol("u")), own, dependent=[]) != 0
    first, second = se.Dummy("c"), se.Dummy("c")
    assert fh.integrate((first - second) * se.Symbol("u_x")) == se.expand((first - second) * se.Symbol("u"))


def rounded(e):
    return e.xreplace({number: sp.Rational(str(number.evalf(11))) for number in e.atoms(sp.Float)})


@pytest.mark.parametrize(
    "flux",
    [
        [0.1 * u**3 * v + 0.7 * sp.sin(0.3 * u) + u**1.5],
        [u**3 * v.diff(x) ** 7 / sp.pi.evalf() + 1e-30 * u**2],
        [sp.exp(u / sp.pi.evalf()) * v**3 / sp.E.evalf()],
        [w**5 * w.diff(y, 2) / sp.pi.evalf(), sp.E.evalf() * w.diff(x) ** 3 * V(x, y) ** 7],
    ],
)
def test_floats_in_floats_out(flux):
    f = sp.expand(sp.Add(*map(sp.diff, flux, (x, y))))
    assert fh.is_exact(f)
    assert set(fh.euler_operator(f)) == {0}
    for found, planted in zip(fh.invert_divergence(f), flux, strict=True):
        assert found.has(sp.Float)
        assert rounded(found) == rounded(planted)


def test_floats_do_not_hide_inexactness():
    assert not fh.is_exact((u**3 * v / sp.pi.evalf()).diff(x) + 1e-30 * u**2)
    with pytest.raises(fh.NotExactError):
        fh.integrate(0.3 * u**2 * u.diff(x) * v + 0.1000001 * u**3 * v.diff(x))


@pytest.mark.parametrize(
    ("f", "cause"),
    [
        (sp.Symbol("N", commutative=False) * u.diff(x), "commute"),
        (U(x + 1) * u.diff(x), "other arguments"),
        (sp.Integral(u, x) * u, "under an integral"),
        (sp.floor(u) * u.diff(x), "floor"),
        (sp.Piecewise((1, x > 0), (0, True)) * u.diff(x), "Piecewise"),
        (sp.Derivative(u, (x, a)), "symbolic"),
    ],
)
def test_unsupported_objects(f, cause):
    with pytest.raises(fh.UnsupportedError, match=cause):
        fh.integrate(f, x)


@pytest.mark.parametrize(
    "call",
    [
        lambda: fh.integrate(None),
        lambda: fh.integrate(sp.oo * u.diff(x)),
        lambda: fh.integrate("u_x + u_y"),
        lambda: fh.integrate(U(positive).diff(positive) * x, "x"),
        lambda: fh.total_derivative("u", "x", -1),
        lambda: fh.divergence(["u_z", "v"], "x y z"),
        lambda: fh.divergence(sp.eye(2)),
        lambda: fh.pack("u", "x x"),
        lambda: fh.pack("u", "x", dependent="x"),
        lambda: fh.pack("u", 3),
        lambda: fh.pack("u", dependent=[sp.sin(x)]),
        lambda: fh.set_threads(0),
    ],
)
def test_bad_arguments(call):
    with pytest.raises(fh.InputError):
        call()


def test_packed_arithmetic():
    p, q = fh.pack("u_x + 1"), fh.pack("v_y")
    assert (p**2 * q - 2 * p + 1).to_symengine() == se.expand(se.sympify("(u_x + 1)**2*v_y - 2*u_x - 1"))
    assert (p * q).independent == ("x", "y")
    assert 1 - p == -fh.pack("u_x") != p
    assert p * p**-1 == 1 == p / p
    assert len({p, fh.pack("(u_x**2 - 1)/(u_x - 1)"), q}) == 2
    assert (fh.pack(a * u) + fh.pack(real_a * u)).to_sympy() == a * u + real_a * u
    assert (len(p), len(p - p)) == (2, 0)
    assert copy.deepcopy(p) == p
    with pytest.raises(AttributeError):
        p.anything = 1
    with pytest.raises(TypeError):
        p + None


def test_comparison_past_a_limit_gives_no_verdict():
    power = fh.pack("(u + v + w)**20")
    fh.limits.terms = 10
    with pytest.raises(fh.LimitError):
        assert power == "(u + v + w)**20"


def test_packed_stays_packed():
    f = fh.pack("u_xy*u_y")
    assert fh.integrate(f, "x").independent == ("x", "y")
    assert fh.total_derivative(fh.integrate(f, "x"), "x") == f
    assert fh.total_derivative(f, "t") == "u_xyt*u_y + u_xy*u_yt"
    assert len(repr(fh.pack("u + v + w + u_x") ** 40)) < 200
    with pytest.raises(fh.NotExactError) as caught:
        fh.invert_divergence(fh.pack("u_x**2"))
    assert pickle.loads(pickle.dumps(caught.value)).euler == (fh.pack("-2*u_xx"),)


def test_format_1_pickles_open():
    stored = pickle.loads((Path(__file__).parents[1] / "data" / "packed-format-1.pickle").read_bytes())
    assert len(stored) == 3
    for text, packed in stored.items():
        assert not len(packed - fh.pack(text, packed.independent))


def test_polynomial_work_loads_neither_sympy_nor_flint():
    program = "import sys, fasthomotopy as fh; fh.invert_divergence('u_x*v + u*v_x + u_y'); print(*sys.modules)"
    loaded = subprocess.run([sys.executable, "-c", program], capture_output=True, text=True, check=True).stdout.split()
    assert "fasthomotopy" in loaded
    assert not {"sympy", "flint"} & set(loaded)
