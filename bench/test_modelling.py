"""`on_solutions`, `balance_law`, `first_variation` and `weak_form`, beside the Euler operator of the same input.

Each should take at most five times as long, so no ratio in the table should fall below 0.2. Where a call takes
several expressions, the Euler operator is that of each.
"""

from collections.abc import Callable
from typing import Any

import pytest
import symengine as se
import workloads

import fasthomotopy as fh

BURGERS = "u_t + u*u_x - k*u_xx"
KDV_BURGERS = "u_t + u*u_x + u_xxx - k*u_xx"
CAHN_HILLIARD = "u_t - 3*u**2*u_xx - 6*u*u_x**2 + u_xx + u_xxxx"
NAVIER_STOKES = (
    "u_t + u*u_x + v*u_y + p_x - nu*(u_xx + u_yy)",
    "v_t + u*v_x + v*v_y + p_y - nu*(v_xx + v_yy)",
    "u_x + v_y",
)
ELASTIC = "a*(u_x + v_y)**2/2 + b*(u_x**2 + v_y**2 + (u_y + v_x)**2/2)"
DIFFUSION = "-(1 + u**2)*(u_xx + u_yy) - 2*u*(u_x**2 + u_y**2) - g"


def planted(name: str, size: int, seed: int) -> fh.Packed:
    return fh.pack(workloads.as_text(workloads.planted_flux(name, size, seed)[0]))


def density(seed: int) -> fh.Packed:
    """Every monomial of KdV's rank 36."""
    return fh.pack(planted("kdv", 36, seed), "x t")


def stored_energy() -> Any:
    """Of a Mooney-Rivlin solid, unexpanded."""
    F = se.Matrix([[int(u == own) + se.Symbol(f"{u}_{x}") for own, x in zip("uvw", "xyz", strict=True)] for u in "uvw"])
    C, J = F.T * F, F.det()
    first = sum(C[i, i] for i in range(3))
    second = (first**2 - sum(entry**2 for entry in C)) / 2
    a, b, k = se.symbols("a b k")
    return a * first / J ** se.Rational(2, 3) + b * second / J ** se.Rational(4, 3) + k * (J - 1) ** 2


def first_order(seed: int) -> fh.Packed:
    """A polynomial energy of some 10,000 terms."""
    return fh.pack(f"(u + 2*v + u_x + {3 + seed}*u_y + v_x - v_y + 1)^9 + (u_x - v_y + x*u)^10")


# The call, its expressions for a seed, and its further arguments.
ROWS: dict[str, tuple[Callable[..., Any], Callable[[int], list[Any]], tuple[str, ...]]] = {
    "on_solutions, small": (fh.on_solutions, lambda _: ["u_xt + u*u_t", BURGERS], ()),
    "on_solutions, large": (
        fh.on_solutions,
        lambda seed: [fh.total_derivative(density(seed), "t"), fh.pack(KDV_BURGERS)],
        (),
    ),
    "balance_law, Burgers": (fh.balance_law, lambda _: ["u**2/2", BURGERS], ()),
    "balance_law, Cahn-Hilliard": (fh.balance_law, lambda _: ["(u**2 - 1)**2/4 + u_x**2/2", CAHN_HILLIARD], ()),
    "balance_law, Navier-Stokes": (fh.balance_law, lambda _: ["(u**2 + v**2)/2", NAVIER_STOKES], ()),
    "balance_law, large": (fh.balance_law, lambda seed: [density(seed), fh.pack(KDV_BURGERS)], ()),
    "first_variation, small": (fh.first_variation, lambda _: [ELASTIC], ("p q",)),
    "first_variation, large": (fh.first_variation, lambda seed: [planted("sparse2d", 3000, seed)], ("p q",)),
    "first_variation, nested": (fh.first_variation, lambda _: [stored_energy()], ("p q r",)),
    "weak_form, small": (fh.weak_form, lambda _: [DIFFUSION], ("p",)),
    "weak_form, large": (fh.weak_form, lambda seed: [fh.euler_operator(first_order(seed))], ("p q",)),
    "weak_form, nested": (fh.weak_form, lambda _: [fh.euler_operator(stored_energy())], ("p q r",)),
}


@pytest.mark.parametrize("who", ["ours", "Euler operator"])
@pytest.mark.parametrize("row", ROWS)
def test_modelling(timed: Callable[..., Any], request: pytest.FixtureRequest, row: str, who: str) -> None:
    call, build, further = ROWS[row]
    inputs = build(request.config.getoption("seed"))
    expressions = [f for item in inputs for f in (item if isinstance(item, tuple) else [item])]
    rounds = 30 if isinstance(inputs[0], str) else 3
    if who == "ours":
        assert timed(row, who, call, lambda: [*inputs, *further], rounds=rounds) != 0
    else:
        assert len(timed(row, who, lambda: list(map(fh.euler_operator, expressions)), rounds=rounds)) == len(
            expressions
        )
