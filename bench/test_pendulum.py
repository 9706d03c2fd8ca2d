"""The equations of motion of a pendulum with n links, beside SymPy's `euler_equations`."""

import random
from collections.abc import Callable
from typing import Any

import pytest
import sympy as sp
from sympy.core.cache import clear_cache

from fasthomotopy import compat

CONTENDERS = {"ours": compat.euler_equations, "SymPy": sp.euler_equations}


def pendulum(links: int, form: str) -> tuple[Any, list[Any], Any]:
    """The Lagrangian: as the squared velocities of the masses, or summed up in differences of the angles."""
    t, g = sp.symbols("t g")
    masses, lengths = sp.symbols(f"m:{links}"), sp.symbols(f"l:{links}")
    angles = [sp.Function(f"q{i}")(t) for i in range(links)]
    x = y = kinetic = potential = sp.S.Zero
    for i, (mass, length, angle) in enumerate(zip(masses, lengths, angles, strict=True)):
        x, y = x + length * sp.sin(angle), y - length * sp.cos(angle)
        potential += mass * g * y
        if form == "velocities":
            kinetic += mass * (x.diff(t) ** 2 + y.diff(t) ** 2) / 2
            continue
        for j in range(i + 1):
            speeds = length * angle.diff(t) * lengths[j] * angles[j].diff(t)
            kinetic += sum(masses[i:]) * speeds * sp.cos(angle - angles[j]) / (2 if i == j else 1)
    return kinetic - potential, angles, t


def values(equations: list[Any]) -> list[float]:
    leaves = set().union(*(e.atoms(sp.Derivative, sp.core.function.AppliedUndef, sp.Symbol) for e in equations))
    point = {leaf: sp.Float(random.Random(str(leaf)).random()) for leaf in leaves}
    return [float(equation.lhs.xreplace(point)) for equation in equations]


@pytest.mark.parametrize("who", CONTENDERS)
@pytest.mark.parametrize("form", ["velocities", "angles"])
@pytest.mark.parametrize("links", [1, 2, 3, 5, 10])
def test_pendulum(timed: Callable[..., Any], links: int, form: str, who: str) -> None:
    def fresh() -> tuple[Any, ...]:
        problem = pendulum(links, form)
        clear_cache()
        return problem

    found = values(timed(f"pendulum-{links}-{form}", who, CONTENDERS[who], fresh, rounds=3))
    (other,) = (function for name, function in CONTENDERS.items() if name != who)
    assert len(found) == links
    assert found == pytest.approx(values(other(*pendulum(links, form))))
