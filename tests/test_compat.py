import importlib
import inspect

import pytest
import sympy as sp
from sympy.calculus.tests import test_euler as sympys_tests

from fasthomotopy import compat
from fasthomotopy.compat.continuity import is_continuous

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


@pytest.mark.parametrize("name", ["euler_equations", "integrate", "summation"])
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


def on(e, **functions):
    for name, body in functions.items():
        e = e.replace(sp.Function(name), sp.Lambda(x, body))
    return e.doit()


p = sp.Symbol("p", positive=True)
R = sp.Function("r", real=True)
r = R(x)


@pytest.mark.parametrize(
    ("f", "limit"),
    [
        (u.diff(x) * sp.sign(x), (x, -p, p)),
        (r.diff(x) * sp.sign(r), (x, 0, sp.oo)),
        (r.diff(x) * sp.sign(r - 1) + sp.sign(x) * r.diff(x), x),
        ((u / x).diff(x), (x, -p, p)),
        ((u * sp.atan(1 / x)).diff(x), (x, a, 1)),
        ((v * sp.log(x * u)).diff(x), (x, -1, 1)),
        (sp.exp(-x) * (u.diff(x) - u), (x, 0, sp.oo)),
        ((u / x).diff(x), (x, 0, 1)),
        (abs(u) ** 2 * u.diff(x), (x, 0, sp.pi)),
        (sp.conjugate(u) * u.diff(x), x),
        (U(x + 1) - u, x),
        ((u * sp.sqrt(sp.exp(sp.I * x))).diff(x), (x, 0, 4)),
    ],
    ids=str,
)
def test_what_the_ends_do_not_settle_is_left_to_sympy(f, limit, monkeypatch):
    monkeypatch.setattr(sp, "integrate", lambda *arguments, **_: sp.Integral(*arguments))
    assert compat.integrate(f, limit) == sp.Integral(f, limit)


def test_an_angle_is_not_cut_between_limits(monkeypatch):
    monkeypatch.setattr(sp, "integrate", lambda *arguments, **_: sp.Integral(*arguments))
    turning = (u * v.diff(x) - v * u.diff(x)) / (u**2 + v**2)
    assert compat.integrate(turning, x).has(sp.atan)
    assert not compat.integrate(turning, (x, 0, 2 * sp.pi)).has(sp.atan)
    once_round = on(compat.integrate(u.diff(x) / (5 + 3 * sp.cos(u)), (x, 0, 2 * sp.pi)), u=x)
    assert once_round == sp.pi / 2


def test_symbolic_limits_that_miss_the_pole():
    assert compat.integrate((u / x).diff(x), (x, 1, p)) == U(p) / p - U(1)
    assert compat.integrate((v * sp.sqrt(1 + x**2)).diff(x), (x, 0, a)) == V(a) * sp.sqrt(1 + a**2) - V(0)


def test_only_what_is_declared_real_is_real():
    assert compat.integrate(abs(r) * r.diff(x), x) == r * abs(r) / 2
    assert compat.integrate(abs(a) ** 2 * (u * v).diff(x), x) == abs(a) ** 2 * u * v
    assert compat.integrate((v * sp.sqrt(sp.exp(u))).diff(x), x) == v * sp.sqrt(sp.exp(u))


def test_special_values_of_parameters():
    assert compat.integrate(u**n * u.diff(x), x) == sp.Piecewise(
        (u ** (n + 1) / (n + 1), sp.Ne(n, -1)), (sp.log(u), True)
    )
    assert compat.integrate(u**p * u.diff(x), x) == u ** (p + 1) / (p + 1)
    assert compat.integrate((u * v).diff(x) / a, x) == u * v / a
    both = compat.integrate(sp.exp(a * u) * u.diff(x) + n**v * v.diff(x), (x, 0, 1))
    assert both.subs({a: 0, n: 1}) == U(1) + V(1) - U(0) - V(0)
    assert on(both.subs({a: 0, n: 2}), u=x, v=x) == 1 + 1 / sp.log(2)
    rare = compat.integrate(sp.exp((a**2 - 2) * u) * u.diff(x), x)
    assert rare.subs(a, sp.sqrt(2)).doit() == u


@pytest.mark.parametrize(
    "lagrangian",
    [
        0.5 * u.diff(x) ** 2 + u**3 / 7 + sp.cos(u),
        u**1.5 + sp.exp(0.3 * u) / 3 + u.diff(x) ** 2,
        abs(r.diff(x)) + r**2,
        abs(u) ** 2 + u.diff(x) ** 2,
        abs(a) ** 2 * u**2 + sp.conjugate(a) * u.diff(x) ** 2,
        u * sp.log(sp.exp(u)),
        U(x + 1) * u + u.diff(x) ** 2,
    ],
    ids=str,
)
def test_euler_equations_are_sympys(lagrangian):
    unknown = r if lagrangian.has(r) else u
    assert compat.euler_equations(lagrangian, unknown, x) == sp.euler_equations(lagrangian, unknown, x)


k, m, N = sp.symbols("k m N", integer=True)
Z = sp.IndexedBase("z")


@pytest.mark.parametrize(
    "F",
    [
        U(k) * V(k + 2),
        Z[k - 1] ** 2 * Z[k],
        (-1) ** k * U(k) ** 2,
        k * sp.sin(U(k)) + k**3,
        U(k) / (k + 1),
        a**k * U(k) / (1 + V(k) ** 2),
        U(k, x).diff(x) * U(k + 1, x),
        U(k, m) * U(k, m + 1),
    ],
    ids=str,
)
def test_summation_of_exact_differences(F):
    f = sp.expand(F.subs(k, k + 1) - F)
    total = compat.summation(f, (k, 0, N))
    assert not total.has(sp.Sum)
    assert sp.simplify(total - F.subs(k, N + 1) + F.subs(k, 0)) == 0


def test_summation_over_two_indices():
    mixed = U(k + 1, m + 1) ** 2 - U(k + 1, m) ** 2 - U(k, m + 1) ** 2 + U(k, m) ** 2
    corners = U(N + 1, N + 1) ** 2 - U(N + 1, 0) ** 2 - U(0, N + 1) ** 2 + U(0, 0) ** 2
    assert compat.summation(mixed, (k, 0, N), (m, 0, N)) == corners


@pytest.mark.parametrize(
    "arguments",
    [
        (k**2, (k, 1, N)),
        (U(k), (k, 0, N)),
        (U(k) * U(k + 1), (k, 0, 3)),
        (U(2 * k + 1) - U(2 * k), (k, 0, N)),
        (U(k + 1) - U(k), (k, 0, sp.oo)),
        ((U(k + 1) * (k - 5) - U(k) * (k - 4)) / ((k - 4) * (k - 5)), (k, 0, N)),
        (U(m), (k, 0, N)),
    ],
    ids=str,
)
def test_summation_agrees_with_sympy(arguments):
    assert compat.summation(*arguments) == sp.summation(*arguments)


def test_a_jump_is_not_used_between_limits(monkeypatch):
    monkeypatch.setattr(sp, "integrate", lambda f, *limits, **_: f and sp.Integral(f, *limits))
    x = sp.Symbol("x")
    u = sp.Function("u")(x)
    f = sp.exp(-1 / u**2) / u**2 * u.diff(x)
    assert compat.integrate(f, x).has(sp.erf) and compat.integrate(f, (x, 0, 1)) == sp.Integral(f, (x, 0, 1))


@pytest.mark.parametrize(
    "F",
    [
        *(
            "cos(u)*sqrt(sin(u)^2)/sin(u)",
            "sin(u)/sqrt(1 + cos(u))",
            "exp(u)*abs(u)/u",
            "sqrt(u^2 + u^4)/u",
            "acoth(u)",
        ),
        *("1/(1 + exp(1/u))", "tanh(v/u)", "Si(1/u)", "g(1/u)", "atan(tan(u/2)/2)", "u*log(1 + exp(1/u))", "floor(u)"),
        *(
            "atan2(u, v)",
            "u*acot(x - 1/2)",
            "tan(u)*sqrt(cos(u)^2)",
            "RootSum(r^3 + r + 1, Lambda(r, r*log(u - r*v)), r)",
        ),
    ],
)
def test_an_antiderivative_that_may_jump(F):
    x = sp.Symbol("x")
    F = sp.sympify(F, {"u": sp.Function("u")(x), "v": sp.Function("v")(x)})
    assert not is_continuous(F, x, sp.Interval(0, 1))


@pytest.mark.parametrize(
    "F",
    [
        "u/sqrt(1 + u^2)",
        "u/sqrt(1 - u^2)",
        "1/sqrt(u^2 + v^2)",
        "exp(u/v)",
        "log(u/v)",
        "tan(u)",
        "erf(u)*atan(v)",
        "u^p*v",
    ]
    + ["exp(u)/sqrt(1 + exp(u))", "atan(1/(1 + u^2))", "g(u*v)", "sqrt(u^2)*v"],
)
def test_a_continuous_antiderivative_is_used(F):
    x = sp.Symbol("x")
    F = sp.sympify(F, {"u": sp.Function("u")(x), "v": sp.Function("v")(x)})
    assert is_continuous(F, x, sp.Interval(0, 1))


@pytest.mark.parametrize(
    "f",
    [
        "(-1)**(2*k)*u(k + 1) - u(k)",
        "u(k + 1) - u(k) + sin(pi*k)*u(k)",
        "(-1)**k*(u(k + 1) + u(k))",
        "cos(2*pi*k)*u(k + 1) - u(k)",
    ],
)
def test_an_index_need_not_be_whole(f):
    f, (k, a, N) = sp.sympify(f, {"u": sp.Function("u")}), sp.symbols("k a N")
    answer = compat.summation(f, (k, a, a + N)).subs({a: sp.S.Half, N: 2}).doit()
    assert sp.expand(answer - sum(f.subs(k, sp.S.Half + j) for j in range(3))) == 0


def test_a_sign_telescopes_from_any_start():
    u, (k, M, N) = sp.Function("u"), sp.symbols("k M N")
    assert compat.summation((-1) ** k * (u(k + 1) + u(k)), (k, M, N)) == (-1) ** M * u(M) - (-1) ** (N + 1) * u(N + 1)
