"""Non-polynomial integrals, kind by kind."""

import threading

import pytest
import symengine as se
import sympy as sp
from generator import Case
from reference import Jets, count_terms, vanishes

import fasthomotopy as fh

FLUXES = [
    "x*cos(v) + cos(u)",
    "I*u*v_x + sqrt(3)*pi*u**2",
    "(a + b)*u_x**2/(a - b) + u/(1 + sqrt(2))",
    "u_xx*tanh(u) + exp(-x**2)*v",
    "cos(u*v_x)*exp(sin(w))",
    "u*log(u) + log(u_xx)",
    "log(u/v)",
    "atan(u_x/v)",
    "u**3 + 1/u**2 + v_x/u",
    "u**3*v/(u + v + w)**2",
    "u_xxx/u_x - 3*u_xx**2/(2*u_x**2)",
    "v/(u + x) + u/((u + a)*(u - b))",
    "sqrt(u**2 + v_x**2)",
    "sqrt(u**2)",
    "u**(2/3)*v_x**(-1/5)",
    "u**(m + 1)*v_x**n/(m + 1)",
    "u**u + 2**v",
    "atan(sqrt(u/v))",
    "w*atanh(2*sqrt(u/(u + v)))",
    "asin(u_x/sqrt(1 + u**2 + u_x**2))",
    "acosh(u*v)",
    "u_x*(a*v - 1)/(1 + v)",
    "u_x*(u_x**2 - u_x)/(a + u_x)",
    "v*log(x + u*v)",
    "asinh((2*v + a*u*v)/(1 + 3*u + v))",
    "asin(1/(1 + 2*v))",
    "cos(u)**5*v",
    "g(u)*u_x + h(x, u_x)",
    "g(x)*u*u_xx + sin(x)/x",
    "u_y/v; u*v_x/(u**2 + v**2)",
    "u_x/sqrt(1 + u_x**2 + u_y**2); u_y/sqrt(1 + u_x**2 + u_y**2)",
    "g(y)*u**2; h(u)*u_y",
    "v**n/sqrt(u**2 + v**2) + log(u + v)*asin(v)/(v**2 + 1); w*log(v)/(u - w) + log(u + w)*atan(u/w)",
    "v_z*log(u); w_x/(u + v); cos(u + w)*v_x",
]


@pytest.mark.parametrize("text", FLUXES)
def test_short_answer_in_every_arrangement(text):
    planted = [sp.sympify(part) for part in text.split(";")]
    jets = Jets("xyz"[: len(planted)], lib=sp)
    xs = sp.symbols(jets.axes)
    f = sp.Add(*[jets.as_functions(part).diff(x) for part, x in zip(planted, xs, strict=True)])
    dependent = [sp.Function(name)(*xs) for name in "uvw"]
    answers = [fh.invert_divergence(form, xs, dependent=dependent) for form in (f, sp.expand(f), sp.together(f))]
    assert vanishes(jets.divergence(map(jets.as_symbols, answers[0])) - jets.as_symbols(f))
    assert count_terms(answers[0]) <= count_terms(planted)
    assert answers[0] == answers[1] == answers[2]


@pytest.mark.parametrize(
    ("f", "integral"),
    [
        ("u_x/u + 1/x", "log(u*x)"),
        ("u_x/(u**2 + a**2)", "atan(u/a)/a"),
        ("u_x/sqrt(1 - u**2)", "asin(u)"),
        ("u_x*sqrt(u)/(1 + u)", "2*sqrt(u) - 2*atan(sqrt(u))"),
        ("u_x*sqrt(u + v) + v_x*sqrt(u + v)", "2*(u + v)**(3/2)/3"),
        ("u_x/(5 + 3*cos(u))", "u/4 - atan(sin(u)/(3 + cos(u)))/2"),
        ("u_x/(1 + 3*sin(u)**2)", "u/2 - atan(sin(2*u)/(cos(2*u) - 3))/2"),
        ("(u_x*v*cos(u) + v_x*sin(u))/sqrt(1 - v**2*sin(u)**2)", "asin(v*sin(u))"),
        ("u_x*tan(u)", "-log(cos(u))"),
        ("u_x*sech(u)**2", "tanh(u)"),
        ("u_x*atan(u)", "u*atan(u) - log(1 + u**2)/2"),
        ("u_x*exp(-u**2)", "sqrt(pi)*erf(u)/2"),
        ("u**n*u_x", "u**(n + 1)/(n + 1)"),
        ("abs(u)*u_x", "u*abs(u)/2"),
        ("x*log(x)", "x**2*log(x)/2 - x**2/4"),
        ("v_x*sin(2*u) + 2*v*u_x*(cos(u)**2 - sin(u)**2)", "v*sin(2*u)"),
        ("u_x*v*(exp(u) + exp(-u))/2 + sinh(u)*v_x", "v*sinh(u)"),
        ("u_x*v*(Gamma[w + 1] - w*Gamma[w]) + u_x", "u"),
        ("(u_x + 2*u*u_x)/(1 + (u + u**2)**2)", "atan(u + u**2)"),
        ("0", "0"),
    ],
)
@pytest.mark.filterwarnings("ignore:the input has no dependent")
def test_known_integrals(f, integral):
    fh.limits.seconds = 120  # a busy machine must not turn a closed form into a quadrature
    assert fh.integrate(f, "x") == se.sympify(integral)


def test_branch_of_a_root_of_a_reciprocal():
    u, u_x = sp.symbols("u u_x")
    assert fh.integrate(sp.sqrt(1 / u) * u_x).diff(u).subs(u, -4) == sp.I / 2
    assert sp.sympify(fh.pack("sqrt(1/u)").to_symengine()).subs(u, -4) == sp.I / 2


def test_quadratures_differentiate_back():
    x, s = sp.symbols("x s")
    u, v, g = sp.Function("u")(x), sp.Function("v")(x), sp.Function("g")
    assert fh.integrate(g(u) * u.diff(x)) == sp.Integral(g(s), (s, 0, u))
    for f in (g(u) * u.diff(x) + v * v.diff(x), g(u + v) * (u + v).diff(x), s * g(u) * u.diff(x) / u):
        assert sp.expand(fh.integrate(f).diff(x) - f) == 0
        assert sp.expand(fh.total_derivative(fh.integrate(f), x) - f) == 0
    for hidden in ("x^2*(g(u)*u_x)_xx", "x*(g(u + v)*(u_x + v_x))_x", "u*v*exp(sin(u*v))*(u*v)_x"):
        assert fh.total_derivative(fh.integrate(fh.pack(hidden)), "x") == hidden
    jacobian = "g(u, v)*(u_x*v_y - u_y*v_x)"
    assert fh.pack(fh.divergence(fh.invert_divergence(jacobian))) == jacobian


@pytest.mark.filterwarnings("ignore:SymPy's integrator did not")
def test_sympys_integrator_is_bounded_off_the_main_thread():
    fh.limits.seconds = 1
    found = []
    thread = threading.Thread(target=lambda: found.append(fh.integrate("u_x*exp(sin(u))")))
    thread.start()
    thread.join(60)
    assert [fh.pack(answer) for answer in found] == [fh.pack("Integral(exp(sin(s)), (s, 0, u))")]


def test_time_limit_can_be_lifted():
    fh.limits.seconds = 10**400
    assert fh.pack(fh.total_derivative(fh.integrate("u_x/(u**4 + 1)"), "x")) == fh.pack("u_x/(u**4 + 1)")


def test_endless_shortening_is_dropped_and_the_answer_kept(monkeypatch):
    calls = []

    def endless(*arguments):
        calls.append(arguments)
        while True:
            fh.euler_operator("u_40x40y*v*u")

    monkeypatch.setattr("fasthomotopy.algebra.simplify.shorten.other_forms", endless)
    monkeypatch.setattr("fasthomotopy.algebra.simplify.shorten.SHORTENING_WORK", 100_000)
    assert fh.integrate("(u_x*v*(1 - u**2) + v_x*u*(1 + u**2))/(1 + u**2)**2") == se.sympify("u*v/(1 + u**2)")
    assert calls


def test_unsupported_error_names_the_term(monkeypatch):
    monkeypatch.setattr("fasthomotopy.calculus.invert.constructed", lambda f: None)
    with pytest.raises(fh.UnsupportedError, match=r"no antiderivative was found for .*sin\(u\*\*2 \+ v\*\*2\)"):
        fh.integrate("exp(sin(u**2 + v**2))*(u*u_x + v*v_x)")


@pytest.mark.parametrize(
    "f",
    [
        "u_x**2",
        "exp(x)*u",
        "u_x/v",
        "u_x*v*(sqrt(u**2) - u)",
        "u_x*v*(log(u**2) - 2*log(u))",
        "u_x*v*(abs(u - 5000) + u - 5000)",
        "u_x*v*(sin(u)**2 + cos(u)**2 + 1/10**500) + u*v_x",
        "u_x*v*(Gamma[w + 1] - w*Gamma[w] + exp(-2000))",
        "u_x*v*(g(u) - g(v))",
    ],
)
def test_inexact_input_is_refused(f):
    assert fh.is_exact(f) is False
    for function in (fh.integrate, fh.homotopy_operator):
        with pytest.raises(fh.NotExactError) as caught:
            function(f)
        assert any(entry != 0 for entry in caught.value.euler)


def test_not_exact_error_holds_the_euler_operator():
    with pytest.raises(fh.NotExactError, match=r"-2\*u_xx") as caught:
        fh.invert_divergence("u_x**2 + v_y")
    assert caught.value.euler == (se.sympify("-2*u_xx"), 0)


@pytest.mark.parametrize("f", ["u_x/(sin(u)**2 + cos(u)**2 - 1)", "u_x/(u - u)", "u_x*log(0)"])
def test_hidden_infinities(f):
    with pytest.raises(fh.InputError, match="zero|finite"):
        fh.integrate(f)


@pytest.mark.parametrize(
    "text",
    [
        "u_y*sin(v); x*cos(u) + y",
        "u_y/v + u**2 + 1/u; log(u)*u_x",
        "u_y/(1 + v**2); sqrt(u**2 + v**2)",
        "v_z/u; u**n; x",
    ],
)
def test_homotopy_operator_keeps_what_the_formula_drops(text):
    planted = [se.sympify(part) for part in text.split(";")]
    jets = Jets("xyz"[: len(planted)])
    f = jets.divergence(planted)
    assert vanishes(jets.divergence(fh.homotopy_operator(f, jets.axes)) - f)


def test_homotopy_operator_is_the_lambda_integral():
    fh.limits.seconds = 2  # quadratures will do, so SymPy need not search for long
    assert fh.homotopy_operator("-sin(u)*u_x") == (se.sympify("cos(u) - 1"),)
    jets, lam = Jets("xy", lib=sp), sp.Symbol("lam")
    f = jets.divergence([sp.sympify("u_y*sin(v)"), sp.sympify("exp(u)*v_x/(2 + v)")])
    for axis, part in enumerate(fh.homotopy_operator(f)):
        integrand = jets.integrand(f, "u", axis) + jets.integrand(f, "v", axis)
        point = {
            s: sp.Rational(i - 3, 7) + sp.Rational(1, 11) for i, s in enumerate(sorted(jets.jets(integrand), key=str))
        }
        scaled = integrand.xreplace({s: lam * value for s, value in point.items()}) / lam
        assert abs(sp.Integral(scaled, (lam, 0, 1)).evalf(15) - part.xreplace(point).evalf(15)) < 1e-12


@pytest.mark.parametrize("seed", range(60))
def test_generated_cases(seed):
    case = Case(seed)
    assert case.outcome() in ("short", "long")
    assert case.stray_is_refused()
