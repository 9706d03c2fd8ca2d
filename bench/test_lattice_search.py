"""A law of the Toda lattice, beside a plain search on SymEngine over the same candidates."""

from collections import defaultdict
from collections.abc import Callable
from itertools import combinations_with_replacement, product
from typing import Any

import pytest
import symengine as se
from sympy import QQ
from sympy.polys.matrices import DomainMatrix

import fasthomotopy as fh

TODA = ["u_t(n) = v(n-1) - v(n)", "v_t(n) = v(n)*(u(n) - u(n+1))"]
RANK, SPAN = 12, 5


def plain_search(rank: int, span: int) -> list[tuple[Any, Any]]:
    """Densities and fluxes. Terms begin at the site n, and the Euler operator of D_t of their sum must vanish."""
    sites = range(-span - 2, span + 3)
    u, v = ({k: se.Function(name)(se.Symbol("n") + k) for k in sites} for name in "uv")
    written = {se.Symbol(f"{name}{k}"): own[k] for name, own in (("u", u), ("v", v)) for k in sites}
    u, v = ({k: se.Symbol(f"{name}{k}") for k in sites} for name in "uv")
    place = {own[k]: (index, k) for index, own in enumerate((u, v)) for k in sites}
    rates = {u[k]: v[k - 1] - v[k] for k in sites[1:]} | {v[k]: v[k] * (u[k] - u[k + 1]) for k in sites[:-1]}
    shifts = {step: {own[k]: own[k + step] for own in (u, v) for k in sites if k + step in own} for step in sites}

    def rate_of(density: Any) -> Any:
        return se.expand(se.Add(*[density.diff(s) * rates[s] for s in density.free_symbols]))

    def euler(e: Any, index: int) -> Any:
        own = [s for s in e.free_symbols if place[s][0] == index]
        return se.expand(se.Add(*[e.diff(s).xreplace(shifts[-place[s][1]]) for s in own]))

    def flux(rate: Any) -> Any:
        terms = []
        for term in rate.args:
            lowest = min(place[s][1] for s in term.free_symbols)
            terms += [-term.xreplace(shifts[-k]) for k in range(1, lowest + 1)]
            terms += [term.xreplace(shifts[k]) for k in range(-lowest)]
        return se.Add(*terms)

    candidates = [
        se.Mul(*[u[k] for k in first], *[v[k] for k in second])
        for count in range(rank // 2 + 1)
        for first, second in product(
            combinations_with_replacement(range(span + 1), rank - 2 * count),
            combinations_with_replacement(range(span + 1), count),
        )
        if 0 in first + second
    ]
    rows: dict[Any, dict[int, Any]] = defaultdict(dict)
    for column, rate in enumerate(map(rate_of, candidates)):
        for index in range(2):
            for monomial, coefficient in euler(rate, index).as_coefficients_dict().items():
                if coefficient != 0 and monomial != 0:
                    rows[index, monomial][column] = QQ(int(coefficient))
    basis = DomainMatrix(dict(enumerate(rows.values())), (len(rows), len(candidates)), QQ).nullspace().rref()[0]
    densities = [
        se.Add(*[se.sympify(str(c)) * candidates[j] for j, c in row.items()]) for row in basis.to_dod().values()
    ]
    return [(density.xreplace(written), flux(rate_of(density)).xreplace(written)) for density in densities]


@pytest.mark.parametrize("who", ["ours", "plain SymEngine"])
def test_toda_search(timed: Callable[..., Any], who: str) -> None:
    row = f"Toda law, rank {RANK}"
    if who == "ours":
        (law,) = timed(row, who, lambda: fh.conservation_laws(TODA, rank=RANK, span=SPAN))
        density, flux = law.density, law.flux[0]
    else:
        ((density, flux),) = timed(row, who, lambda: plain_search(RANK, SPAN), rounds=1)
    assert fh.flux(density, TODA) == (se.expand(flux),)
