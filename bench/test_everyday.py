"""Short input with fractions, roots and functions, beside the textbook formulas on plain SymEngine.

SymEngine cannot integrate. Its column is the time that it takes to check our answer: to differentiate
the planted flux and expand the result. So a ratio of 1 is integrating as fast as SymEngine can check.
"""

import random
from collections.abc import Callable, Sequence
from functools import partial
from typing import Any

import pytest
import symengine as se
import sympy as sp

import fasthomotopy as fh

Timed = Callable[..., Any]
DEPENDENT = ("u", "v")
ROUNDS = 15
BOTH_SIDES = pytest.mark.parametrize("is_ours", [True, False], ids=["ours", "SymEngine"])
LAGRANGIANS = {
    "capillary": ("xy", "sqrt(1 + u_x**2 + u_y**2) + k*u**2/2"),
    "geodesic": ("t", "sqrt(u_t**2 + v_t**2)/v + u*v_t/(1 + u**2 + v**2)"),
    "plate": ("xy", "(u_xx*u_yy - u_xy**2)**2/(1 + u_x**2 + u_y**2)**(7/2)"),
    "sigma-model": ("xyt", "(u_t**2 - u_x**2 - u_y**2 + sin(u)**2*(v_t**2 - v_x**2 - v_y**2))/2 + k*cos(u)"),
    "entropy": ("xy", "(u_x**2 + u_y**2)/u + u*log(u/v) + exp(v_x*v_y)"),
}
# The flux by axis. Each is also differentiated a few times, for longer input.
FLUXES = {
    "fractions": ("u_x*v/(1 + u**2) + 3*u/(v + 2*u_x)", "v_x/(2 + u**2 + v**2) - u_x/(u*v + 1)"),
    "roots": ("u*v_x/sqrt(1 + u**2 + u_x**2) + 2*v*sqrt(3 + v_x**2)", "u_x*(1 + v**2)**(1/3)"),
    "functions": ("v_x*sin(u - 2*v) + u*exp(u_x*v)", "u_x*log(1 + v**2) + 5*v*atan(u)*cos(v_x)"),
}
SIZES = [("x", 0), ("x", 2), ("x", 4), ("xy", 0), ("xy", 2)]


def jets_of(e: Any) -> list[tuple[Any, str, str]]:
    """Each jet symbol, with its dependent variable and its subscript."""
    named = [(symbol, *symbol.name.partition("_")[::2]) for symbol in e.free_symbols]
    return [jet for jet in named if jet[1] in DEPENDENT]


def total(e: Any, axis: str) -> Any:
    return se.Add(*(se.Symbol(f"{u}_{''.join(sorted(steps + axis))}") * e.diff(s) for s, u, steps in jets_of(e)))


def checked_divergence(flux: Sequence[Any], axes: str) -> Any:
    return se.expand(se.Add(*map(total, flux, axes)))


def textbook_euler(lagrangian: Any) -> list[Any]:
    entries = dict.fromkeys(DEPENDENT, se.Integer(0))
    for symbol, name, steps in jets_of(lagrangian):
        piece = lagrangian.diff(symbol)
        for axis in steps:
            piece = -total(piece, axis)
        entries[name] += piece
    return [se.expand(entry) for entry in entries.values()]


def terms_of(e: Any) -> list[Any]:
    """Products of sums are multiplied out, and powers of sums are kept."""
    if e.is_Add:
        return [term for argument in e.args for term in terms_of(argument)]
    found = [se.Integer(1)]
    for factor in e.args if e.is_Mul else ():
        found = [left * right for left in found for right in terms_of(factor)]
    return found if e.is_Mul else [e]


def value(e: Any) -> complex:
    """At one point, whatever the order of the letters in a subscript."""
    point = {s: se.Float(random.Random(str(sorted(s.name))).uniform(0.2, 0.8)) for s in e.free_symbols}
    return complex(e.xreplace(point).n())


@BOTH_SIDES
@pytest.mark.parametrize("name", LAGRANGIANS)
def test_euler_operator(timed: Timed, name: str, is_ours: bool) -> None:
    axes, text = LAGRANGIANS[name]
    lagrangian = se.sympify(text)
    ours = partial(fh.euler_operator, lagrangian, list(axes), dependent=DEPENDENT)
    theirs = partial(textbook_euler, lagrangian)
    timed(f"euler-{name}", "ours" if is_ours else "SymEngine", ours if is_ours else theirs, rounds=ROUNDS)
    assert list(map(value, ours())) == pytest.approx(list(map(value, theirs())))


def compare(timed: Timed, is_ours: bool, row: str, axes: str, flux: list[Any], f: Any) -> None:
    ours = partial(fh.invert_divergence, f, list(axes), dependent=DEPENDENT)
    theirs = partial(checked_divergence, flux, axes)
    timed(row, "ours" if is_ours else "SymEngine's check", ours if is_ours else theirs, rounds=ROUNDS)
    answer = ours()
    assert value(se.Add(*map(total, answer, axes))) == pytest.approx(value(theirs()))
    assert sum(len(terms_of(part)) for part in answer) <= sum(len(terms_of(part)) for part in flux)


def planted(kind: str, axes: str, derivatives: int) -> tuple[list[Any], Any]:
    flux = [se.sympify(text) for text in FLUXES[kind][: len(axes)]]
    for step in range(derivatives):
        flux = [se.Add(*terms_of(total(part, axes[step % len(axes)]))) for part in flux]
    return flux, se.Add(*terms_of(se.Add(*map(total, flux, axes))))


@BOTH_SIDES
@pytest.mark.parametrize(("axes", "derivatives"), SIZES)
@pytest.mark.parametrize("kind", FLUXES)
def test_inversion(timed: Timed, kind: str, axes: str, derivatives: int, is_ours: bool) -> None:
    flux, f = planted(kind, axes, derivatives)
    compare(timed, is_ours, f"{kind}-{len(axes)}d-{len(f.args)}-terms", axes, flux, f)


@BOTH_SIDES
@pytest.mark.parametrize(("axes", "derivatives"), [("x", 0), ("x", 1), ("xy", 0)])
@pytest.mark.parametrize("kind", ["fractions", "roots"])
def test_inversion_of_one_fraction(timed: Timed, kind: str, axes: str, derivatives: int, is_ours: bool) -> None:
    flux, f = planted(kind, axes, derivatives)
    above, below = map(se.sympify, sp.fraction(sp.together(sp.sympify(f))))
    compare(
        timed, is_ours, f"one-fraction-{kind}-{len(axes)}d-{derivatives}", axes, flux, se.Add(*terms_of(above)) / below
    )
