"""Reduction on the solutions of a system in any form."""

import pytest

from fasthomotopy.algebra.zero.zero_test import is_zero
from fasthomotopy.api.system import System
from fasthomotopy.calculus.operators import divergence
from fasthomotopy.jet.powers import product
from fasthomotopy.systems.cofactors import Cofactors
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
