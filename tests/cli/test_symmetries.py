"""The commands `symmetries` and `commutator`."""

import json
import sys

import pytest

import fasthomotopy as fh
from fasthomotopy.cli import main

DIFFUSION = "u_t = (u^p*u_x)_x"


def run(capsys, *arguments, status=0):
    before = sys.getrecursionlimit()
    assert main(arguments) == status
    sys.setrecursionlimit(before)
    return capsys.readouterr().out


@pytest.mark.parametrize("style", ["text", "latex", "mathematica"])
def test_the_command_prints_what_the_list_does(capsys, style):
    found = fh.find_symmetries(DIFFUSION, branches=True)
    printed = run(capsys, "symmetries", DIFFUSION, "--branches", "--table", "--format", style)
    assert found.to_text(style) in printed and found.table().to_text(style) in printed


def test_json_reads_back(capsys):
    answer = json.loads(run(capsys, "symmetries", DIFFUSION, "--table", "--format", "json"))
    assert answer["complete"] and answer["stages"][0]["finished"] and len(answer["symmetries"]) == 4
    assert answer["table"]["constants"][0][3] == ["p", "0", "0", "0"]
    for symmetry in answer["symmetries"]:
        assert fh.is_symmetry(symmetry["infinitesimals"], answer["equations"])
        assert fh.is_symmetry(symmetry["characteristic"], answer["equations"])


def test_check(capsys):
    assert run(capsys, "symmetries", "u_t = u_xx", "--check", "x=2*t", "u=-x*u") == "true\n"
    assert run(capsys, "symmetries", "u_t = u_xx", "--check", "x=t", status=1) == ""


def test_commutator(capsys):
    assert run(capsys, "commutator", "t=1", "x=t,u=1") == "symmetry\n  generator: d_x\n"
    answer = json.loads(run(capsys, "commutator", "u_x", "x*u_xx", "--format", "json"))
    assert answer["symmetries"][0]["characteristic"] == ["-u_xx"]
