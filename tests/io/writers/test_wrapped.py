"""Special functions, quadratures and sums over roots inside SymEngine answers."""

import copy
import pickle
import subprocess
import sys

import pytest
import symengine as se
import sympy as sp

import fasthomotopy as fh

CONVERTIBLE = [
    "erfi(u)",
    "Si(u) + Ci(u)*Ei(v)^2 + besselj(1, u)",
    "v*Integral(exp(sin(a*s)), (s, 0, u)) + sin(Integral(g(s), (s, 0, u)))",
    "Si(Integral(g(s), (s, 0, u)))",
    "Integral(Integral(Si(s*r^3), (s, 0, r)), (r, v, u^2))",
    "RootSum(r^3 + r + 1, Lambda(r, r*log(u - r)), r)",
    "g'(Si(u))*g''(u + v) + Derivative(h(u, Si(v)), u)",
]


@pytest.mark.parametrize("text", [*CONVERTIBLE, "Integral(Si(s)*g'(s^2), (s, 0, u))", "u*Integral(g(x), x)"])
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
    assert sp.sympify(answer).dummy_eq(f.to_sympy()) or sp.sympify(answer) == f.to_sympy()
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
