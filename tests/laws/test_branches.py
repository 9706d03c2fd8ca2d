"""Laws at special values of coefficients and exponents."""

import random

import pytest
import symengine as se

import fasthomotopy as fh
from fasthomotopy.algebra.parametric import branches
from fasthomotopy.search import special_values

SEVENTH = (
    "u_t + {}*u^3*u_x + {}*u_x^3 + {}*u*u_x*u_xx + {}*u^2*u_xxx + {}*u_xx*u_xxx + {}*u_x*u_4x + {}*u*u_5x + {}*u_7x"
)
LAX = 140, 70, 280, 70, 70, 42, 14, 1
SAWADA_KOTERA = 252, 63, 378, 126, 63, 42, 21, 1
GENERALISED_KDV = "u_t + u^p*u_x + u_xxx"
COUPLED = ["u_t = a*u_xxx + b*u*u_x + c*v*v_x", "v_t = v_xxx + u*v_x"]


def holding(laws, values):
    return [law for law in laws if all(se.expand(c.subs(values)) == 0 for c in law.conditions)]


def single(*texts):
    return [(se.sympify(text),) for text in texts]


def conditions(laws):
    return [law.conditions for law in laws if law.conditions]


@pytest.mark.parametrize("seed", [0, pytest.param(1, marks=pytest.mark.stress)])
def test_seventh_order_family_under_any_names(seed):
    names = random.Random(seed).sample("abcdefgh", 8)
    laws = fh.conservation_laws(SEVENTH.format(*names[:7], names[7] if seed % 2 else 1), rank=[8, 10, 12])
    assert len(laws) >= 5 and (laws.complete or seed) and all(law.verify() for law in laws)
    assert [law.rank for law in holding(laws, dict(zip(map(se.Symbol, names), LAX, strict=True)))] == [8, 10, 12]
    assert [law.rank for law in holding(laws, dict(zip(map(se.Symbol, names), SAWADA_KOTERA, strict=True)))] == [8, 12]


@pytest.mark.parametrize("values", [(-0.5, -1, 1), (1, 2, 1), (-0.5, -1, -3), (2, 1, 1)])
@pytest.mark.parametrize("attempt", branches.BRANCHING_ATTEMPTS)
def test_every_attempt_gives_the_same_laws(monkeypatch, attempt, values):
    values = dict(zip("abc", (se.Rational(int(2 * value), 2) for value in values), strict=True))
    monkeypatch.setattr(branches, "BRANCHING_ATTEMPTS", [attempt])
    laws = holding(fh.conservation_laws(COUPLED, rank=[4, 6, 8]), values)
    expected = fh.conservation_laws([fh.pack(e).to_symengine().subs(values) for e in COUPLED], rank=[4, 6, 8])
    assert {law.rank for law in laws if se.expand(law.density.subs(values)) != 0} == {law.rank for law in expected}
    assert all(law.verify() for law in laws)


def test_conditions_past_the_budget_are_refused(monkeypatch):
    monkeypatch.setattr(branches, "BRANCHING_ATTEMPTS", [("lex", True, 2), ("degrevlex", True, 2)])
    system = [
        "u_t = a*u_xxx + b*u*u_x + c*v*v_x + d*u*v_x + e*v*u_x",
        "v_t = f*v_xxx + g*u*u_x + h*v*v_x + k*u*v_x + m*v*u_x",
    ]
    with pytest.raises(fh.UnsupportedError, match="branches=False"):
        fh.conservation_laws(system, rank=8)
    assert "general position" in fh.conservation_laws(system, rank=8, branches=False).searched


def test_a_parameter_may_vanish():
    system = "u_t = u_xxx + u*u_x + a*v*v_x, v_t = b*v_xxx + c*u*v_x + d*v*u_x"
    laws = fh.conservation_laws(system, rank=8)
    assert len(holding(laws, {"a": 5, "b": -2, "c": -1, "d": 0})) == 1 and all(law.verify() for law in laws)
    assert conditions(fh.conservation_laws("u_t + u*u_x = nu*u_xx", rank=[1, 2])) == single("nu")
    # At a = 0 the equation is linear, and at b = 0 it has no dispersion.
    assert len(fh.conservation_laws("u_t + a*u*u_x + b*(u_xxx + u_xyy)", rank=range(9), explicit=1)) == 5
    (law,) = fh.conservation_laws("u_t + a*u*u_x + b*u^2*u_x + u_xxx", ansatz="u^3, u^4, u_x^2")
    assert law.subs({"b": 0}).verify()


def test_conditions_are_solved_and_the_same_at_every_rank():
    laws = fh.conservation_laws("u_t + a*u^2*u_x + b*u_x*u_xx + c*u*u_xxx + u_5x", rank=[12, 14])
    integrable = ("10*a - 3*c**2", "b - 2*c"), ("5*a - c**2", "b - c"), ("5*a - c**2", "2*b - 5*c")
    for rank in (12, 14):
        assert {law.conditions for law in laws if law.rank == rank} == {
            tuple(map(se.sympify, c[::-1])) for c in integrable
        }


def test_a_law_at_one_exponent():
    (law,) = fh.conservation_laws(GENERALISED_KDV, ansatz=["x*u", "t*u^(p+1)"])
    assert (law.density, law.conditions) == (se.sympify("x*u - t*u**2/2"), (se.sympify("p - 1"),))
    assert law.verify()
    assert fh.conservation_laws(GENERALISED_KDV, ansatz=["x*u", "t*u^(p+1)"], branches=False) == []


def test_terms_that_merely_coincide_are_no_law():
    laws = fh.conservation_laws(GENERALISED_KDV, ansatz="u, u^2, u^3, u^(p+1), u^(p+2), u_x^2", explicit=1)
    assert len(laws) == 5 and conditions(laws) == single("p - 1", "p - 2")
    assert all(law.verify() for law in laws) and not laws.complete


def test_a_relation_between_exponents():
    laws = fh.conservation_laws("u_t + (u^m)_x + (u^k)_xxx", dependent="u", ansatz="u, u^(k+1), u*cos(x), u*sin(x)")
    assert len(laws) == 4 and conditions(laws) == single("k - m") * 2 and all(law.verify() for law in laws)


@pytest.mark.parametrize("condition", ["a*p - 1", "a*p + a - p", "a*p**2 - b"])
def test_a_product_of_an_exponent_and_a_coefficient(condition):
    system = [f"u_t = a*p*v*u^(p-1)*u_x + a*u^p*v_x + ({condition})*v*u", "v_t = v_x"]
    (law,) = fh.conservation_laws(system, ansatz=["u"])
    assert [law.conditions] == single(condition) and law.verify()


def test_an_exponent_bound_to_coefficients():
    lorenz = ["x_t = s*(y - x)", "y_t = x*(r - z) - y", "z_t = x*y - b*z"]
    (law,) = fh.conservation_laws(lorenz, ansatz=["exp(k*t)*x^2", "exp(k*t)*z"])
    assert holding([law], {"s": 3, "b": 6, "k": 6}) and not holding([law], {"s": 3, "b": 5, "k": 6}) and law.verify()


@pytest.mark.filterwarnings("ignore:with Weights")
def test_integrable_exponentials_are_found():
    laws = fh.conservation_laws("u_tt = u_xx + a*exp(u) + a*exp(k*u)", weighted="a", rank=4)
    assert set(conditions(laws)) == set(single("k - 1", "k + 1", "k"))


def test_too_many_exponents_leave_the_general_laws(monkeypatch):
    monkeypatch.setattr(special_values, "STAGE_WORK", 1)
    with pytest.warns(fh.FastHomotopyWarning, match="too many"):
        laws = fh.conservation_laws(GENERALISED_KDV, ansatz="u, u^2, x*u, t*u^2")
    assert len(laws) == 2 and not laws.stages[-1].finished


def test_parameters_beside_complex_fields_are_real():
    laws = fh.conservation_laws("u_t = (a + I*b)*u_xx + (c + I*d)*abs(u)^2*u", rank=[2, 3, 4])
    assert [set(map(str, law.conditions)) for law in laws] == [{"a", "c"}] * 3
    manakov = ["I*u_t + u_xx + (abs(u)^2 + a*abs(v)^2)*u", "I*v_t + v_xx + (a*abs(u)^2 + abs(v)^2)*v"]
    assert conditions(fh.conservation_laws(manakov, rank=[2, 5])) == single("a - 1") * 3 + single("a") * 2
