"""Nested expressions, beside the textbook formulas on SymEngine, unexpanded, and beside SymPy."""

from collections.abc import Callable
from functools import partial
from typing import Any

import models
import pytest
import symengine as se
import sympy as sp
from sympy.core.cache import clear_cache

import fasthomotopy as fh
from fasthomotopy import compat

Timed = Callable[..., Any]
MODELS = {name: partial(models.solid, energy) for name, energy in models.SOLIDS.items()}
MODELS |= {"arm of 8": partial(models.arm, 8), "program of 24": partial(models.program, 24, 1)}
each_model = pytest.mark.parametrize("name", MODELS)
both_sides = pytest.mark.parametrize("who", ["ours", "SymEngine"])


@each_model
@both_sides
def test_euler(timed: Timed, name: str, who: str) -> None:
    fields, L = MODELS[name]()
    ours = partial(fh.euler_operator, L, fields.independent, **fields.names)
    mine, textbook = ours(), fields.euler(L)
    row = f"euler, {name}: {models.operands([L])} operands to {models.operands(mine)}, not {models.operands(textbook)}"
    timed(row, who, ours if who == "ours" else partial(fields.euler, L))
    assert models.agree(mine, textbook)


@each_model
@both_sides
def test_exact(timed: Timed, name: str, who: str) -> None:
    """SymEngine has no such test. Its time is that of the Euler operator in the input."""
    fields, L = MODELS[name]()
    slopes = [fields.jet(u, fields.independent[0]) for u in fields.dependent]
    f = se.Add(*[slope * entry for slope, entry in zip(slopes, fields.euler(L), strict=True)])
    ours = partial(fh.is_exact, f, fields.independent, **fields.names)
    assert timed(f"exact, {name}", who, ours if who == "ours" else partial(fields.euler, L))
    assert not fh.is_exact(f + L * slopes[0] ** 2 / 10**30, fields.independent, **fields.names)


@each_model
@both_sides
def test_invert(timed: Timed, name: str, who: str) -> None:
    """SymEngine's time is that of differentiating the flux."""
    fields, L = MODELS[name]()
    flux = fields.flux_from(L)
    ours = partial(fh.invert_divergence, fields.divergence(flux), fields.independent, **fields.names)
    found = ours()
    row = f"invert, {name}: {models.operands(found)} operands, planted {models.operands(flux)}"
    timed(row, who, ours if who == "ours" else partial(fields.divergence, flux), rounds=3)
    assert models.agree([fh.divergence(found, fields.independent, **fields.names)], [ours.args[0]])


@each_model
@both_sides
def test_noether(timed: Timed, name: str, who: str) -> None:
    """SymEngine's time is that of the Euler operator, which the law holds too."""
    fields, L = MODELS[name]()
    *space, time = fields.independent
    ours = partial(fh.noether_law, L, {time: 1}, space, time=time, **fields.names)
    timed(f"noether, {name}", who, ours if who == "ours" else partial(fields.euler, L))
    assert ours().verify()


@pytest.mark.parametrize("who", ["ours", "SymPy"])
def test_drop_in(timed: Timed, who: str) -> None:
    fields, L = MODELS["Mooney-Rivlin"]()
    xs = sp.symbols(fields.independent)
    unknowns = {name: sp.Function(name)(*xs) for name in fields.dependent}
    given = sp.sympify(L).xreplace({sp.Symbol(s.name): unknowns[u].diff(sp.Symbol(x)) for s, u, x in fields.jets_in(L)})
    call = partial(compat.euler_equations if who == "ours" else sp.euler_equations, given, unknowns.values(), xs)
    equations = timed("euler_equations, Mooney-Rivlin", who, call, lambda: clear_cache() or (), rounds=2)
    jets = {
        unknowns[u].diff(*sp.symbols(list(by))): sp.Symbol(symbol.name)
        for entry in fields.euler(L)
        for symbol, u, by in fields.jets_in(entry)
    }
    assert models.agree([se.sympify(equation.lhs.xreplace(jets)) for equation in equations], fields.euler(L))
