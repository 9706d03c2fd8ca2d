import json

import pytest

import fasthomotopy as fh
from fasthomotopy.cli import main

KDV = "u_t = 6*u*u_x + u_xxx"


@pytest.fixture
def run(capsys):
    return lambda *arguments: (main(list(arguments)), capsys.readouterr().out.strip())


@pytest.mark.parametrize("style", ["text", "latex", "mathematica"])
def test_every_format(run, style):
    assert run("recursion", KDV, "--format", style) == (0, fh.recursion_operator(KDV).to_text(style))
    assert run("hamiltonian", KDV, "--format", style) == (0, fh.hamiltonian_structures(KDV).to_text(style))
    assert run("operator", "D_x*u", "--adjoint", "--format", style) == (0, fh.operator("-u*D_x").to_text(style))


def test_json(run):
    fields = json.loads(run("recursion", KDV, "--apply", "u_x", "--times", "2", "--format", "json")[1])
    assert fields["operator"]["local"] == [[["4*u", "0", "1"]]] and fields["operator"]["tails"] == [[["2*u_x"], ["1"]]]
    assert [len(fh.pack(Q)) for (Q,) in fields["result"]] == [2, 4]
    fields = json.loads(run("hamiltonian", "u_t = v_x", "v_t = u_xxx + u*u_x", "--format", "json")[1])
    for structure in fields["structures"]:
        P = fh.operator(structure["operator"]["text"], dependent=structure["operator"]["columns"])
        assert fh.pack(P(fh.euler_operator(structure["hamiltonian"], "x", dependent="u v"))[0]) == "v_x"
    assert len(fields["structures"]) == 2 and all(stage["finished"] for stage in fields["stages"])


def test_statuses(run):
    assert run("operator", "D^3 + 2*u*D + u_x", "--is-hamiltonian") == (0, "True")
    assert run("operator", "D^-1", "--apply", "u")[0] == 1
    assert run("recursion", KDV, "--times", "2")[0] == run("recursion", KDV, "--effort", "0")[0] == 2
    assert run("recursion", "u_t = u_xx + u^2")[0] == 3
