"""Special functions, quadratures and sums over roots inside SymEngine answers."""

import copy
import pickle
import subprocess
import sys

import pytest
import symengine as se
import sympy as sp
from reference import through_pickle

import fasthomotopy as fh
from fasthomotopy.jet.functions import ARITY

CONVERTIBLE = [
    "erfi(u)",
    "Si(u) + Ci(u)*Ei(v)^2 + besselj(1, u)",
    "v*Integral(exp(sin(a*s)), (s, 0, u)) + sin(Integral(g(s), (s, 0, u)))",
    "Si(Integral(g(s), (s, 0, u)))",
    "Integral(Integral(Si(s*r^3), (s, 0, r)), (r, v, u^2))",
    "RootSum(r^3 + r + 1, Lambda(r, r*log(u - r)), r)",
    "erfi(g(u + v)) + Si(g'(u))*Ei(Derivative(h(u, v), u, v))",
    "Integral(Si(s)*g'(s^2), (s, 0, u)) + Integral(g'(s)^2*Derivative(h(u, s), u), (s, 0, u))",
    "g'(Si(u))*g''(u + v) + Derivative(h(u, Si(v)), u)",
]


@pytest.mark.parametrize("text", [*CONVERTIBLE, "u*Integral(g(x), x)"])
def test_pickles_and_reads_back(text):
    f = fh.pack(text, "x", dependent="u v")
    answer = f.to_symengine()
    assert pickle.loads(pickle.dumps(answer)) == copy.deepcopy(answer) == answer
    assert not fh.pack(answer, "x", dependent="u v") - f
    assert not fh.pack(str(answer), "x", dependent="u v") - f


@pytest.mark.parametrize("text", CONVERTIBLE)
def test_converts_and_differentiates(text):
    f = fh.pack(text, "x", dependent="u v")
    answer = f.to_symengine()
    assert not fh.pack(sp.sympify(answer), "x", dependent="u v") - f
    chain = answer.diff(se.Symbol("u")) * se.Symbol("u_x") + answer.diff(se.Symbol("v")) * se.Symbol("v_x")
    assert fh.pack(chain, "x", dependent="u v") == fh.total_derivative(f, "x")


def test_substitution_beside_a_derivative():
    answer = fh.pack("Integral(Si(s)*g'(s^2), (s, 0, u))").to_symengine()
    assert answer.subs({se.Symbol("u"): 2}).args[2:] == (0, 2)


def test_values():
    answer = fh.pack("Integral(exp(sin(s)), (s, 0, u)) + erfi(u)").to_symengine()
    assert float(answer.subs({se.Symbol("u"): 1}).n()) == pytest.approx(1.63186960841805 + 1.65042575879754)
    assert fh.pack("erfi(u)").to_symengine() == se.sympify(sp.erfi(sp.Symbol("u")))


def test_a_pickle_opens_and_is_made_again_in_a_new_process():
    answer = fh.pack("u*erfi(u) + Integral(g(s), (s, 0, u))").to_symengine()
    code = "import pickle, sys; sys.stdout.buffer.write(pickle.dumps(2 * pickle.loads(sys.stdin.buffer.read())))"
    assert pickle.loads(subprocess.check_output([sys.executable, "-c", code], input=pickle.dumps(answer))) == 2 * answer


def test_laws_and_errors_pickle():
    laws = fh.conservation_laws("u_t + exp(u^2)*u_x", ansatz=["u"])
    assert "erfi" in str(laws[0].flux)
    assert pickle.loads(pickle.dumps(laws)) == laws
    with pytest.raises(fh.NotExactError) as caught:
        fh.integrate("u*Si(u)")
    assert pickle.loads(pickle.dumps(caught.value)).euler == caught.value.euler


def test_substitution_in_a_derivative_inside_a_wrapper():
    code = """
import fasthomotopy as fh, symengine as se, sympy as sp
u, x = se.symbols("u x")
answer = fh.integrate("exp(g'(u)**2)*g''(u)*u_x")
for value, text in [(2*x, "2*x"), (0, "0"), (se.Function("h")(x).diff(x), "h'(x)"), (answer, str(answer))]:
    assert not fh.pack(answer.subs({u: value}), dependent="u") - fh.pack(f"sqrt(pi)*erfi(g'({text}))/2", dependent="u")
assert sp.sympify(answer.subs({u: 0})).has(sp.erfi)
for value in (se.zoo, se.nan, se.oo, 1.5, se.I):
    for text in ("besselk(u, u)", "Integral(g(s)/s, (s, 1, u))", "RootSum(r^3 + u*r + 1, Lambda(r, log(r)), r)"):
        str(fh.pack(text).to_symengine().subs({u: value}).subs({x: 1}).diff(x))
assert "Derivative(besselk(" in str(fh.pack("besselk(u, x)").to_symengine().diff(u, 2))
"""
    subprocess.run([sys.executable, "-c", code], check=True, timeout=120)


def test_no_bound_variable_is_captured():
    a, s, u = se.symbols("a s u")
    answer = fh.integrate("g(a*u)*u_x")
    assert answer == fh.integrate("g(a*u)*u_x") == answer.subs({s: 2})
    assert answer.subs({a: s}).diff(u) == se.sympify("g(s*u)")
    assert fh.pack(answer.subs({a: s})).to_text() == "Integral(g(s1*s), (s1, 0, u))"
    assert answer.subs({u: s}).diff(s) == se.sympify("g(a*s)")
    assert answer.subs({a: s}).diff(s).xreplace({s: a}) == answer.diff(a)
    roots = fh.integrate("u_x/(u^3 + a*u + 1)")
    assert roots.subs({a: "r"}).diff("r").subs({"r": a}) == roots.diff(a)
    inner = fh.integrate("h(v)*v_x")
    assert answer.subs({a: inner}).diff(u) == se.Function("g")(inner * u)
    a, s, r, x = sp.symbols("a s r x")
    u, g = sp.Function("u")(x), sp.Function("g")
    assert fh.integrate(g(a * u) * u.diff(x)).subs(a, s).diff(x) == g(s * u) * u.diff(x)
    assert (
        sp.sympify(answer)
        == sp.Integral(g(a * s), (s, 0, sp.Symbol("u")))
        == pickle.loads(pickle.dumps(sp.sympify(answer)))
    )
    assert (
        sp.sympify(answer).subs(a, s).diff("u")
        == sp.sympify(answer.subs({"a": "s"})).diff("u")
        == g(s * sp.Symbol("u"))
    )
    roots = fh.integrate(u.diff(x) / (u**3 + a * u + 1))
    assert roots.subs(a, r).free_symbols == {r, x}


@pytest.mark.parametrize(
    "constant",
    [
        *("gamma(23/2)", "gamma(-21/2)", "polygamma(0, 5/4)", "polygamma(0, -1/2)", "polygamma(1, -7/3)", "acot(-1)"),
        *("atan2(sqrt(3), -1)", "atan2(-u, u)", "asin(sqrt(2)*(1 + sqrt(3))/4)", "acos(-(sqrt(6) + sqrt(2))/4)"),
        *("asin(2.5)", "acoth(0.5)", "asech(-0.5)", "erf(0.5 + 2*I)", "Si(gamma(25/2))", "(-1/8)^0.5", "erfc(-u)"),
    ],
)
def test_symengine_spoils_no_constant(constant):
    answer = through_pickle(fh.pack(f"v*{constant}").to_symengine())
    value = sp.sympify(answer).subs({"u": -2, "v": 1})
    assert complex(value) == pytest.approx(complex(sp.sympify(constant).subs("u", -2)))


@pytest.mark.parametrize(
    "name",
    [name for name in sorted(ARITY) if hasattr(se, name) and name[:3] not in ("sec", "csc", "cot", "Max", "Min")],
)
def test_a_symbolic_call_is_symengines_own(name):
    arguments = [se.Symbol("v")] * (ARITY[name] - 1) + [se.Symbol("u") - 1]
    assert fh.pack(f"{name}({', '.join(map(str, arguments))})").to_symengine() == getattr(se, name)(*arguments)
