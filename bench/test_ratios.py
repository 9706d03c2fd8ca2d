"""The library beside its peers, in one run. Every timed answer is checked."""

from collections.abc import Callable
from functools import cache, partial
from pathlib import Path
from typing import Any

import peers
import pytest
import symengine as se
import sympy as sp
import workloads
from sympy.core.cache import clear_cache
from workloads import Polynomial

import fasthomotopy as fh

Timed = Callable[..., Any]
Problem = tuple[str, list[Polynomial], Polynomial]
PACKED = {"packed-kdv": ("kdv", 44), "packed-1d": ("sparse1d", 25000)}
PACKED |= {"packed-2d": ("sparse2d", 3000), "packed-3d": ("sparse3d", 3000)}
SYMENGINE = {"symengine-2d": ("sparse2d", 300), "symengine-3d": ("sparse3d", 300)}
CONCISE = {"concise-2d": ("sparse2d", 3000), "concise-3d": ("sparse3d", 3000)}
ROWS = PACKED | SYMENGINE | CONCISE | {"sympy-1d": ("sparse1d", 500), "sympy-2d": ("sparse2d", 30)}
FIRST_EXAMPLE = "u**2 + 2*x*u*u_x + u_x*v_xxx + u_xx*v_xx - 3*v_x**2*v_xx"
KDV_RANK = 24
BOTH_COLUMNS = pytest.mark.parametrize("column", ["ours", "two threads"])


@cache
def _problem(row: str, seed: int) -> Problem:
    flux = workloads.planted_flux(*ROWS[row], seed)
    return row, flux, workloads.divergence(flux)


@pytest.fixture
def problem(request: pytest.FixtureRequest) -> Problem:
    return _problem(request.param, request.config.getoption("seed"))


def rows(*names: str) -> pytest.MarkDecorator:
    return pytest.mark.parametrize("problem", names, indirect=True)


def homotopy_vector(f: Polynomial) -> tuple[fh.Packed, ...]:
    return fh.homotopy_operator(fh.pack(workloads.as_text(f)))


@rows(*PACKED)
@BOTH_COLUMNS
def test_packed(timed: Timed, problem: Problem, column: str) -> None:
    row, _, f = problem
    text = workloads.as_text(f)
    assert fh.divergence(timed(row, column, fh.homotopy_operator, lambda: [fh.pack(text)])) == text


@rows(*SYMENGINE, *CONCISE)
@BOTH_COLUMNS
def test_symengine(timed: Timed, problem: Problem, column: str) -> None:
    row, flux, f = problem
    function = fh.invert_divergence if row in CONCISE else fh.homotopy_operator
    answer = timed(row, column, function, lambda: [workloads.as_expression(f, se)])
    assert fh.divergence(answer) == workloads.as_expression(f, se)
    assert row not in CONCISE or sum(len(part.args) for part in answer) <= 1.05 * sum(map(len, flux))


@rows(*PACKED, *CONCISE)
def test_flint(timed: Timed, problem: Problem) -> None:
    row, flux, f = problem
    vector = timed(row, "FLINT", peers.flint_sweep(f, len(flux)), rounds=2)
    assert homotopy_vector(f) == tuple(map(str, vector))


@rows(*PACKED)
@pytest.mark.parametrize("peer", ["FORM", "FORM, reading only"])
def test_form(timed: Timed, problem: Problem, peer: str, tmp_path: Path) -> None:
    row, flux, f = problem
    reading, whole, printing = peers.form_sweep(f, len(flux), tmp_path)
    assert timed(row, peer, whole if peer == "FORM" else reading, rounds=1) == ""
    if peer == "FORM":
        assert sum(part * f"a{axis}" for axis, part in enumerate(homotopy_vector(f))) == printing()


@rows(*SYMENGINE)
def test_formula_on_symengine(timed: Timed, problem: Problem) -> None:
    row, _, f = problem
    e = workloads.as_expression(f, se)
    assert tuple(timed(row, "SymEngine", peers.formula(se, e, peers.jets_in(f)), rounds=1)) == fh.homotopy_operator(e)


def fresh(*arguments: Any) -> Callable[[], tuple[Any, ...]]:
    """SymPy remembers results across calls; no side may."""
    return lambda: clear_cache() or arguments


@rows("sympy-1d")
@pytest.mark.parametrize("who", ["ours", "BLAD"])
def test_sympy_functions(timed: Timed, problem: Problem, who: str) -> None:
    row, (flux,), f = problem
    e = workloads.as_functions(f)
    call = (lambda: fh.integrate(e)) if who == "ours" else peers.blad(e)
    assert sp.expand(timed(row, who, call, fresh(), rounds=2)) == workloads.as_functions(flux)


@rows("sympy-2d")
@pytest.mark.parametrize("who", ["ours", "SymPy"])
def test_sympy_symbols(timed: Timed, problem: Problem, who: str) -> None:
    row, _, f = problem
    e = workloads.as_expression(f, sp)
    call = (lambda: fh.homotopy_operator(e)) if who == "ours" else peers.formula(sp, e, peers.jets_in(f))
    assert fh.divergence(timed(row, who, call, fresh(), rounds=2)) == e


@pytest.mark.parametrize("who", ["ours", "SymPy"])
def test_small_call(timed: Timed, who: str) -> None:
    jets = [(variable, (order,)) for variable in range(2) for order in range(4)]
    if who == "ours":
        answer = timed("small call", who, fh.integrate, lambda: [FIRST_EXAMPLE], rounds=200)
    else:
        (answer,) = timed("small call", who, peers.formula(sp, sp.sympify(FIRST_EXAMPLE), jets), fresh(), rounds=20)
    assert sp.sympify(answer) == sp.sympify("x*u**2 + u_x*v_xx - v_x**3")


@pytest.mark.parametrize("who", ["ours", "plain SymEngine", "tuned SymEngine"])
def test_kdv_search(timed: Timed, who: str) -> None:
    row, kdv = f"KdV laws, rank {KDV_RANK}", "u_t + u*u_x + u_xxx"
    if who == "ours":
        (law,) = timed(row, who, lambda: fh.conservation_laws(kdv, rank=KDV_RANK), rounds=20)
        density, flux = law.density, law.flux[0]
    else:
        ((density, flux),) = timed(row, who, partial(peers.kdv_search, tuned="tuned" in who), fresh(KDV_RANK), rounds=2)
    assert fh.flux(density, kdv) == (se.expand(flux),)
