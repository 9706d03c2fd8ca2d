import runpy
from pathlib import Path

import sympy as sp
from models import operands
from reference import Jets, vanishes

EXAMPLES = Path(__file__).parents[1] / "examples"


def test_paper(capsys):
    runpy.run_path(str(EXAMPLES / "paper.py"))
    lines = [line.partition("=")[::2] for line in capsys.readouterr().out.splitlines()]
    integrals = [sp.sympify(value) for name, value in lines if name.strip() == "integral"]
    assert integrals == sp.sympify(["x*u**2 + u_x*v_xx - v_x**3", "v_xx*sin(u) - v_xxx"])
    assert lines[-1][0].endswith("True")


def test_zakharov_kuznetsov():
    steps = runpy.run_path(str(EXAMPLES / "zakharov_kuznetsov.py"))
    assert steps["weights"] == {"x": 1, "y": 1, "t": 3, "u": 2}
    assert steps["terms"] == sp.sympify(["u**3", "u_x**2", "u_y**2", "u_x*u_y"])
    alpha, beta, u, u_x, u_y = sp.symbols("alpha beta u u_x u_y")
    assert steps["density"] == steps["law"].density == sp.expand(u**3 - 3 * beta / alpha * (u_x**2 + u_y**2))
    for flux in (steps["homotopy"], steps["flux"], steps["law"].flux):
        assert vanishes(Jets("xy").divergence(flux) - steps["E"])
    assert sum(len(part.args) for part in steps["flux"]) <= 13


def test_shallow_water(tmp_path):
    run = runpy.run_path(str(EXAMPLES / "shallow_water.py"))
    assert run["lost"][-1] > 0.3 * run["energy"][0] and (run["power"] <= 0).all()
    assert run["imbalance"] < 1e-4
    run["figure"].savefig(tmp_path / "energy.png")
    assert len(run["budget"].lines) == 3


def test_finite_elements():
    orders = runpy.run_path(str(EXAMPLES / "finite_elements.py"))["orders"]
    assert abs(orders[1] - 2) < 0.1 and abs(orders[2] - 3) < 0.1


def test_hyperelastic():
    run = runpy.run_path(str(EXAMPLES / "hyperelastic.py"))
    assert abs(run["force"] - [20 + 32 / 3, 8, 0]).max() < 1e-12
    assert operands(run["equations"]) < 5000
