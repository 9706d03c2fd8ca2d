"""The child process that runs SymPy's integrator."""

import os
import pathlib
import subprocess
import sys
import time
import warnings

import pytest
from processes import linux_only

import fasthomotopy as fh
from fasthomotopy.errors import FastHomotopyWarning

NEEDS_SYMPY, ITS_INTEGRAL = "u_x*u*airyai(u) + v_x*besselj(1, v)", "airyaiprime(u) - besselj(0, v)"
NO_CLOSED_FORM = "u_x*exp(sin(u))"


def test_entries_of_sys_path_need_not_be_strings(monkeypatch):
    fh.limits.seconds = 600
    monkeypatch.setattr(sys, "path", [*sys.path, pathlib.Path("."), b".", None])
    with warnings.catch_warnings(action="error"):
        assert fh.integrate(fh.pack(NEEDS_SYMPY)) == ITS_INTEGRAL


@pytest.mark.parametrize(
    ("executable", "cause"), [("no such interpreter", "No such file"), ("false", "status 1"), ("", "no interpreter")]
)
def test_a_child_that_does_not_run_is_reported(monkeypatch, executable, cause):
    monkeypatch.setattr(sys, "executable", executable)
    with pytest.warns(FastHomotopyWarning, match=cause):
        assert fh.integrate(fh.pack(NO_CLOSED_FORM)) == "Integral(exp(sin(s)), (s, 0, u))"


def test_the_time_limit_is_reported(monkeypatch):
    monkeypatch.setattr("fasthomotopy.antiderivatives.one_variable.child_process.seconds_allowed", lambda: 0.001)
    with pytest.warns(FastHomotopyWarning, match="limits.seconds"):
        assert fh.integrate(fh.pack(NO_CLOSED_FORM)) == "Integral(exp(sin(s)), (s, 0, u))"


@pytest.mark.parametrize(
    "f", ["u_x/(u^3 + u + 1)", "u_x*g(u)", "u_x*sqrt(1 + u^3)", "u_x*exp(-u^2 - u)", "u_x*sin(u)/u^2"]
)
def test_no_child_where_it_cannot_help(monkeypatch, f):
    monkeypatch.setattr(sys, "executable", "")
    with warnings.catch_warnings(action="error"):
        assert fh.total_derivative(fh.integrate(fh.pack(f)), "x") == f


def is_running(pid):
    try:
        return pathlib.Path(f"/proc/{pid}/stat").read_text().rpartition(")")[2].split()[0] != "Z"
    except OSError:
        return False


@linux_only
def test_the_child_ends_with_its_parent():
    """The parent starts a child that would never finish, and is gone without any cleanup."""
    child = (
        "from fasthomotopy.antiderivatives.one_variable import sympy_integrator as module; import time;"
        "module.stored.load = lambda job: print(flush=True) or time.sleep(600); module.serve()"
    )
    parent = f"""
import os, pickle, subprocess, sys
child = subprocess.Popen([sys.executable, "-c", {child!r}], stdin=subprocess.PIPE, stdout=subprocess.PIPE)
child.stdin.write(pickle.dumps((os.getpid(), [None]))); child.stdin.close()
assert child.stdout.readline()
print(child.pid, flush=True); os._exit(0)
"""
    pid = int(subprocess.run([sys.executable, "-c", parent], stdout=subprocess.PIPE, check=True, timeout=200).stdout)
    for _ in range(1200):
        if not is_running(pid):
            return
        time.sleep(0.05)
    os.kill(pid, 9)
    pytest.fail("the child outlived its parent")
