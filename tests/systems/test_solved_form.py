"""Reduction on the solutions of a system in any form."""

import pytest

from fasthomotopy.algebra.zero.zero_test import is_zero
from fasthomotopy.api.system import System
from fasthomotopy.calculus.operators import divergence
from fasthomotopy.errors import InputError
from fasthomotopy.jet.powers import product
from fasthomotopy.jet.substitute import transplant
from fasthomotopy.systems import solved_form
from fasthomotopy.systems.cofactors import Cofactors
from fasthomotopy.systems.evolution import Evolution
from fasthomotopy.systems.solved_form import SolvedForm

EULER = ["u_t + u*u_x + v*u_y + p_x", "v_t + u*v_x + v*v_y + p_y", "u_x + v_y"]


def read(equations, *others):
    system = System(equations, None, None, "t", others)
    return SolvedForm(system.equations), system.others


@pytest.mark.parametrize(
    ("equations", "leaders"),
    [
        (["u_t + u*u_x + u_xxx"], {"u_t"}),
        (["u_t - u_xxt + u*u_x"], {"u_xxt"}),
        (["u_t + u*u_x + u_xxx + v_y", "v_x - u_y"], {"u_t", "v_x"}),
        (["exp(u_t) - u_xx"], {"u_xx"}),
        (EULER, {"u_t", "v_t", "u_x", "p_xx"}),
    ],
)
def test_leaders(equations, leaders):
    solved, _ = read(equations)
    assert {solved.space.signature.jet_name(solved.space.describe(jet)) for jet in solved.rules} == leaders


def test_sine_gordon_has_no_mixed_parametric_jet():
    assert len(read(["u_xt - sin(u)"])[0].parametric_jets(5)) == 11


def test_an_equation_that_is_quadratic_in_its_leader_still_reduces():
    solved, (zero, other) = read(["u_t^2 + u_x^2 - 1"], "u_t^3 + u_t*u_x^2 - u_t", "u_t^2")
    assert solved.vanishes(zero) and not solved.vanishes(other)


@pytest.mark.parametrize(("equations", "f"), [(["u_xt - sin(u)"], "u_xxt^2*u + x*u_xtt"), (EULER, "p_xx*u + v_tt")])
def test_characteristic_form_is_an_identity(equations, f):
    solved, (f,) = read(equations, f)
    multipliers, current, rest = Cofactors(solved).characteristic_form(f)
    used = solved.space.sum(map(product, multipliers, solved.equations))
    assert is_zero(used + divergence(current) + rest - f) and is_zero(rest - solved.reduced(f))
    assert all(map(solved.vanishes, current))


def test_identities_between_equations():
    assert len(Cofactors(read(["a_t + e_y", "b_t - e_x", "e_t - b_x + a_y", "a_x + b_y"])[0]).identities()) == 1
    assert not Cofactors(read(EULER)[0]).identities()


@pytest.mark.parametrize(
    "equations",
    [
        "x' = y, y' = -2*x, x^2 + y^2 = 1",
        "u' = 1 - u*v, v' = 1 - 2*u*v, (u*v)_t = 2*u*v - 1",
        "u_t = x*t, u_x = 0",
        "u_x = u, u_t = u + 1",
    ],
)
def test_contradictions_are_named(equations):
    with pytest.raises(InputError, match="contradict each other: they imply"):
        read(equations)


def test_an_invariant_constraint_is_no_contradiction():
    solved, (zero,) = read("x' = y, y' = -x, x^2 + y^2 = 1", "x_t^2 + y_t^2 - 1")
    assert solved.is_complete and solved.vanishes(zero)


def test_completion_does_not_stop_at_a_number_of_rules():
    decay = [f"q{i}_t = -q{i}" for i in range(45)]
    solved, (pressure,) = read([*EULER, *decay], "p_xx + p_yy + u_x^2 + 2*u_y*v_x + v_y^2")
    assert solved.is_complete and solved.vanishes(pressure)


def test_completion_says_when_it_gives_up(monkeypatch):
    monkeypatch.setattr(solved_form, "COMPLETION_WORK", 1)
    assert not read(EULER)[0].is_complete


def test_evolution_form_is_read_off_the_solved_form():
    system = System(["v_t + u_xtt = u_t", "(1 + u^2)*u_tt = v"], None, None, "t", ["u_t - (v/(1 + u^2))_x"])
    evolution = Evolution(system.equations)
    assert is_zero(evolution.rates()[-1] - transplant(system.others[0], evolution.space))
