"""The Lagrangian of a large polynomial system, beside the Euler operator that made the system."""

from collections.abc import Callable
from typing import Any

import pytest
import workloads

import fasthomotopy as fh

# Each gives equations of about 100,000 terms in all.
LAGRANGIANS = {
    "Lagrangian, 1D": ("sparse1d", 260),
    "Lagrangian, 2D": ("sparse2d", 3000),
    "Lagrangian, 3D": ("sparse3d", 6300),
}


@pytest.mark.parametrize("who", ["ours", "Euler operator of L", "Euler operator of the equations"])
@pytest.mark.parametrize("row", LAGRANGIANS)
def test_lagrangian(timed: Callable[..., Any], request: pytest.FixtureRequest, row: str, who: str) -> None:
    planted = fh.pack(workloads.as_text(workloads.planted_flux(*LAGRANGIANS[row], request.config.getoption("seed"))[0]))
    equations = fh.euler_operator(planted)
    L = fh.lagrangian(equations)
    if who == "ours":
        assert fh.euler_operator(timed(row, who, fh.lagrangian, lambda: [equations])) == equations
    elif who == "Euler operator of L":
        assert timed(row, who, fh.euler_operator, lambda: [L]) == equations
    else:
        timed(row, who, lambda: list(map(fh.euler_operator, equations)), rounds=2)
