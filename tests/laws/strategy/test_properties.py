"""A planted law is found, and the way in which the equations are written changes no count."""

import random
from functools import cache

import numpy as np
import symengine as se
from hypothesis import Phase, given, settings
from hypothesis import strategies as st
from reference import Jets

import fasthomotopy as fh

JETS = Jets("xt", "u")
u, u_x, u_xx, x, t = map(se.Symbol, ("u", "u_x", "u_xx", "x", "t"))
NUMBERS = st.sampled_from([-3, -1, 1, 2, 5])
FACTORS = st.sampled_from(["1 + u^2", "exp(u)", "1/u", "2 + sin(x)", "1/(1 + u_x^2)", "1 + u_t^2", "-3"])
SYSTEMS = [
    ["u_t - u^3*u_xxx"],
    ["u_tt - u_xx + u^3"],
    ["u_t + v_xx + (u^2 + v^2)*v", "v_t - u_xx - (u^2 + v^2)*u"],
    ["u_t + v_x + u*u_x", "v_t + (u*v)_x + u_xxx"],
]


def sums_of(terms):
    return st.dictionaries(st.sampled_from(terms), NUMBERS, min_size=2, max_size=3).map(
        lambda own: se.Add(*(term * number for term, number in own.items()))
    )


@settings(max_examples=6, phases=[Phase.generate])
@given(
    st.sampled_from([u, u**2, se.exp(u), se.log(u), x * u, u * se.exp(t), u + u**3, se.atan(u)]),
    sums_of([u**2, u**3, u * u_x, u_x**2, u**2 * u_x, u * u_xx, x * u]),
    NUMBERS,
)
def test_a_planted_law_is_found(density, flux, dispersion):
    multiplier = density.diff(u)
    equation = se.expand(JETS.divergence([flux + dispersion * u_xx, density]) / multiplier)
    laws = [law for law in fh.find_laws(equation, "x", dependent="u") if not law.functions]
    assert all(law.verify() for law in laws)
    assert _rank([*(law.multipliers[0] for law in laws), multiplier]) == len(laws) > 0


def _rank(functions):
    symbols = sorted(set().union(*(f.free_symbols for f in functions)), key=str)
    source = random.Random(0)
    # Time stays short, since a multiplier may grow fast with it.
    points = [{s: source.uniform(0.5, 2) / (100 if s == t else 1) for s in symbols} for _ in range(len(functions) + 3)]
    rows = np.array([[complex(f.subs(point).n()) for point in points] for f in functions])
    return np.linalg.matrix_rank(rows / np.linalg.norm(rows, axis=1, keepdims=True), tol=1e-11)


@cache
def count(*equations):
    laws = fh.find_laws(list(equations))
    assert all(law.verify() for law in laws)
    return len(laws)


@settings(max_examples=8, phases=[Phase.generate])
@given(st.sampled_from(SYSTEMS), FACTORS, FACTORS, st.sampled_from(["0", "1", "u", "x*v"]))
def test_rewriting_changes_no_count(system, first, second, share):
    written = [f"({equation})*({factor})" for equation, factor in zip(system, (first, second), strict=False)]
    if len(system) > 1:
        written = [written[1], f"{written[0]} + ({share})*({system[1]})"]
    assert count(*written) == count(*system)


def test_conservative_and_advective_forms_agree():
    assert count("h_t + (h*u)_x", "(h*u)_t + (h*u^2 + h^2/2)_x") == count("h_t + (h*u)_x", "u_t + u*u_x + h_x")
