import json
import sys

import pytest

from fasthomotopy.cli import main

COMMANDS = {
    "reduce": (["u_xt", "u_t = u*u_x"], "u*u_xx + u_x**2\n", {"result": ["u*u_xx + u_x**2"]}),
    "balance": (
        ["u^2/2", "u_t = u_xx"],
        "balance law\n  density: u**2/2\n  flux x: -u*u_x\n  source: -u_x**2\n",
        {"flux": ["-u*u_x"], "source": "-u_x**2"},
    ),
    "variation": (["u_x^2/2", "p"], "-u_xx\np*u_x\n", {"equations": ["-u_xx"], "boundary": ["p*u_x"], "test": ["p"]}),
    "weak": (
        ["--test", "p", "-u_xx = g"],
        "p_x*u_x - g*p\n-p*u_x\n",
        {"interior": "p_x*u_x - g*p", "boundary": ["-p*u_x"]},
    ),
}


@pytest.fixture
def run(capsys):
    def call(*arguments):
        before = sys.getrecursionlimit()
        status = main(arguments)
        sys.setrecursionlimit(before)
        return status, *capsys.readouterr()

    return call


@pytest.mark.parametrize("command", COMMANDS)
def test_every_format(run, command):
    arguments, text, fields = COMMANDS[command]
    assert run(command, *arguments)[:2] == (0, text)
    assert json.loads(run(command, *arguments, "--format", "json")[1]).items() >= fields.items()
    assert "u_{x" in run(command, *arguments, "--format", "latex")[1]
    assert "Derivative[1" in run(command, *arguments, "--format", "mathematica")[1]


@pytest.mark.parametrize(
    ("arguments", "message"),
    [(["weak", "u_xx"], "--test"), (["balance", "u"], "no equations"), (["reduce"], "no equations")],
)
def test_missing_input(run, arguments, message):
    status, _, error = run(*arguments)
    assert status == 2 and message in error


def test_lagrangian_offers_that_of_the_mended_equation(run):
    status, _, error = run("lagrangian", "u_tt + k*u_t")
    assert status == 1 and "with the Lagrangian -u_t**2*exp(k*t)/2" in error
