import io
import json
import os
import subprocess
import sys

import pytest

import fasthomotopy as fh
from fasthomotopy.cli import main

KDV = "u_t + u*u_x + u_xxx"
KDV_FILE = """eq[1] = D[u[1][x,t],t] + u[1][x,t]*D[u[1][x,t],x] + D[u[1][x,t],{x,3}];
diffFunctionListINPUT = {eq[1]}; independentVariableListINPUT = {x};
"""


@pytest.fixture
def run(capsys):
    def call(*arguments):
        before = sys.getrecursionlimit()
        status = main(list(map(str, arguments)))
        sys.setrecursionlimit(before)
        return status, *capsys.readouterr()

    return call


@pytest.mark.parametrize(
    ("arguments", "output"),
    [
        (["integrate", "u_x*v_2x*cos(u) + v_3x*sin(u) - v_4x"], "v_xx*sin(u) - v_xxx"),
        (["integrate", "-u_xy*u_y", "x"], "-u_y**2/2"),
        (["integrate", "--format", "latex", "α u u_x"], r"\frac{\alpha u^{2}}{2}"),
        (["invert", "u_x + 2*v*v_y", "--format=mathematica"], "{u[x, y], v[x, y]^2}"),
        (["parts", "u*u_xx"], "u*u_x\n-u_x**2"),
        (["euler", "--dependent", "v", "u", "u_x*v"], "u_x\n-v_x"),
        (["diff", "u*p", "--independent", "y", "-n", "2", "--dependent", "u"], "p*u_yy"),
        (["weights", KDV], "x = 1\nt = 3\nu = 2"),
        (["weights", "u_t = (u*u_x)_x", "--weights", "u=2", "--format", "mathematica"], "{x -> 1, t -> 4, u -> 2}"),
        (["flux", "u", KDV], "u**2/2 + u_xx"),
        (["flux", "u_t = v_x", "v_t = u_x", "--density", "u*v"], "-u**2/2 - v**2/2"),
        (["laws", "--rank", "2", KDV], "law 1, rank 2\n  density: u\n  flux x: u**2/2 + u_xx"),
        (["laws", "u_t = u_xx + u^2"], "no conservation laws found"),
        (["integrate", "u(n)*u(n + 1) - u(n)*u(n - 1)"], "u(n - 1)*u(n)"),
        (["diff", "u(n)", "--discrete", "n"], "-u(n) + u(n + 1)"),
        (["euler", "u_x^2", "--complex", "u"], "-2*u_xx\n0"),
        (["flux", "u(n)", "u_t(n) = u(n)*(u(n + 1) - u(n - 1))"], "-u(n - 1)*u(n)"),
        (["lagrangian", "u_xx - u"], "-u**2/2 - u_x**2/2"),
        (["lagrangian", "-u_tt + v", "u", "--format", "latex"], r"u v + \frac{u_{t}^{2}}{2}"),
        (["lagrangian", "u_xx", "--format", "mathematica"], "-Derivative[1][u][x]^2/2"),
        (["noether", "u_t^2 + v_t^2", "-v", "u"], "law 1\n  multiplier: -v, u\n  density: -2*u*v_t + 2*u_t*v"),
        (["noether", "u_t^2", "--symmetry", "t -> 1", "--format", "latex"], r"D_{t}\left(u_{t}^{2}\right) = 0"),
    ],
)
def test_answers(run, arguments, output):
    status, out, err = run(*arguments)
    assert (status, out) == (0, output + "\n")
    assert "dependent: " in err


@pytest.mark.parametrize(
    ("arguments", "status", "message"),
    [
        (["integrate", "u_x^2"], 1, "not exact"),
        (["flux", "u^3", KDV], 1, "not conserved"),
        (["integrate", "u_x^^2"], 2, "line 1, column 5"),
        (["integrate", "missing.txt"], 2, "no such file"),
        (["integrate", "1/0"], 2, "division by zero"),
        (["diff", "u_x*u_y"], 2, "name the variable"),
        (["laws"], 2, "no equations"),
        (["laws", KDV, "--rank", "x"], 2, "a rank must be"),
        (["laws", KDV, "--weights", "u"], 2, "NAME=WEIGHT"),
        (["euler", "u", "--limit", "size=1"], 2, "NAME is one of"),
        (["integrate", "floor(u)"], 3, "floor"),
        (["integrate", "(u + v)^9*u_x", "--limit", "terms=5"], 3, "terms = 5"),
        (["laws", "u_t + u*u_x = u_xxt", "--rank", "2"], 3, "not an evolution system"),
        (["laws", KDV, "--rank", "2", "--depends-on", "u"], 2, "do not go with --rank"),
        (["laws", KDV, "--depends-on", "k"], 2, "k is neither"),
        (["lagrangian", "u_t - u_xx"], 1, "Helmholtz condition"),
        (["noether", "u_t^2 + u^4", "u=1"], 1, "no variational symmetry"),
        (["noether", "u_t^2"], 2, "no symmetry was given"),
        (["noether", "u_t^2", "t=1", "t=u"], 2, "one infinitesimal"),
    ],
)
def test_failures(run, arguments, status, message):
    found, out, err = run(*arguments)
    assert (found, out) == (status, "")
    assert message in err


def test_json_reads_back(run):
    answer = json.loads(run("invert", "u_x/u + g(v)*v_y", "--format", "json")[1])
    assert (answer["format"], answer["independent"], answer["dependent"]) == (1, ["x", "y"], ["u", "v"])
    assert fh.pack(fh.divergence(answer["result"])) == "u_x/u + g(v)*v_y"
    answer = json.loads(run("laws", "u_t = a*u_x*u_xx + b*u*u_xxx + u_5x", "--rank", "2..4", "--format", "json")[1])
    assert answer["equations"] == ["-b*u*u_xxx - a*u_x*u_xx + u_t - u_xxxxx"]
    assert [(law["density"], law["conditions"], law["rank"]) for law in answer["laws"]] == [
        ("u", [], 2),
        ("u**2", ["a - 2*b"], 4),
    ]


@pytest.mark.parametrize(
    ("arguments", "searched", "count"),
    [
        ([KDV, "--explicit", "0"], "densities of rank 2, 4, 6", 3),
        ([KDV, "--rank", "1", "2", "--explicit", "1"], "densities of rank 1, 2", 2),
        (["u_xt = sin(u)", "--order", "2"], "multipliers of order 2", 2),
        (["u_t + u_x + u*u_x + u_xxx", "--order", "2"], "multipliers", 3),
        ([KDV, "--order", "0"], "multipliers of order 0", 2),
        (["u_t = v; v_t = u_xx + sin(u)", "--ansatz", "v^2", "u_x^2", "cos(u)"], "3 given", 1),
    ],
)
def test_laws_says_what_it_searched(run, arguments, searched, count):
    status, out, err = run("laws", *arguments, "--format", "json")
    assert status == 0 and searched in err
    assert len(json.loads(out)["laws"]) == count


@pytest.mark.parametrize("encoding", ["utf-8", "utf-8-sig", "utf-16", "utf-16-le", "utf-32"])
def test_files_and_standard_input(run, tmp_path, monkeypatch, encoding):
    data = "# an integrand\r\n\r\n2·u·u_x\r\n  − α v_x  # second line\r\n".encode(encoding)
    (tmp_path / "f.txt").write_bytes(data)
    monkeypatch.setattr(sys, "stdin", io.TextIOWrapper(io.BytesIO(data)))
    assert run("integrate", tmp_path / "f.txt")[:2] == run("integrate", "-")[:2] == (0, "u**2 - alpha*v\n")


def test_json_says_when_it_needs_format_2(run):
    answer = json.loads(run("invert", "u(n + 1, m) - u(n, m + 1)", "--format", "json")[1])
    assert (answer["format"], answer["discrete"], answer["result"]) == (2, ["n", "m"], ["u(n, m)", "-u(n, m)"])
    answer = json.loads(run("noether", "u_x*u_t", "f(t)", "--format", "json")[1])
    assert (answer["format"], answer["laws"][0]["functions"]) == (2, ["f(t)"])
    answer = json.loads(run("lagrangian", "2*u", "--format", "json")[1])
    assert (answer["format"], answer["equations"], answer["result"]) == (1, ["2*u"], ["u**2"])


def test_a_warning_is_a_line_on_stderr(run):
    status, out, err = run("integrate", "log(u(n + 1)/u(n))")
    assert (status, out) == (0, "log(u(n))\n") and "\nwarning: logarithms of products" in err


def test_a_legacy_code_page_is_named(run, tmp_path):
    (tmp_path / "f.txt").write_bytes("u²*u_x".encode("cp1252"))
    status, _, err = run("integrate", tmp_path / "f.txt")
    assert status == 2 and "save the file as UTF-8" in err


def test_equation_files(run, tmp_path):
    (tmp_path / "wave.txt").write_text("u_t = v_x\n  + w_x\n-v_t = -u_x\n\nw_t\n  - u_x\n")
    answer = json.loads(run("weights", tmp_path / "wave.txt", "--format", "json")[1])
    assert answer["equations"] == ["u_t - v_x - w_x", "u_x - v_t", "-u_x + w_t"]
    (tmp_path / "d_test.m").write_text(KDV_FILE + "rankRhoINPUT = 4")
    assert "density: u1**2" in run("laws", tmp_path / "d_test.m")[1]
    assert "density: u1\n" in run("laws", tmp_path / "d_test.m", "--rank", "2")[1]


def test_progress_bar_on_a_terminal():
    pty, termios = pytest.importorskip("pty"), pytest.importorskip("termios")
    ours, theirs = pty.openpty()
    termios.tcsetwinsize(theirs, (24, 80))
    command = [sys.executable, "-m", "fasthomotopy", "laws", KDV, "--rank", "2..42"]
    with subprocess.Popen(command, stdout=subprocess.DEVNULL, stderr=theirs) as process:
        shown = b""
        while b"searched" not in shown and b"fasthomotopy:" not in shown and b"Traceback" not in shown:
            shown += os.read(ours, 4096)
    os.close(ours)
    os.close(theirs)
    assert process.returncode == 0 and b"ranks:" in shown
