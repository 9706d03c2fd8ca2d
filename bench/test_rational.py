"""`integrate` beside BLAD on rational input, SymPy in and out. Both answers are compared with the planted one by value.

BLAD integrates only to fractions, so the planted integrals hold no logarithm or arctangent.
"""

import random
from collections.abc import Callable
from typing import Any

import peers
import pytest
import sympy as sp
from sympy.core.cache import clear_cache

import fasthomotopy as fh

x = sp.Symbol("x")
JETS = [sp.Function(name)(x).diff(x, order) for name in "uvw" for order in range(3)]
FRACTIONS: list[Callable[[Any, Any, int], Any]] = [
    lambda a, b, k: 1 / (a + k * b),
    lambda a, b, k: 1 / (k + a**2 + b**2),
    lambda a, b, k: a / (k + b**2),
    lambda a, b, k: 1 / (a * b + k) ** 2,
]
# The fractions in the integral, how often it is differentiated first, and whether the input is over one denominator.
ROWS = {
    "rational-small": (1, 0, False),
    "rational-sum": (3, 0, False),
    "rational-derivatives": (2, 1, False),
    "rational-small-one-fraction": (1, 0, True),
    "rational-one-fraction": (2, 0, True),
}
PROBLEMS_PER_ROW = 5


def planted(row: str, seed: int) -> list[tuple[Any, Any]]:
    """Pairs of an integrand and its integral."""
    count, order, joined = ROWS[row]
    source = random.Random(f"{row} {seed}")

    def term() -> Any:
        a, b, c = source.sample(JETS, 3)
        return source.randint(1, 5) * c * source.choice(FRACTIONS)(a, b, source.randint(1, 3))

    integrals = [sp.Add(*[term() for _ in range(count)]).diff(x, order) for _ in range(PROBLEMS_PER_ROW)]
    return [(sp.together(F.diff(x)) if joined else F.diff(x), F) for F in integrals]


def differ_by_a_constant(first: Any, second: Any) -> bool:
    source = random.Random(0)
    jets = [sp.Function(name)(x).diff(x, order) for name in "uvw" for order in range(6)]
    points = [{jet: sp.Rational(source.randint(1, 10**6), 10**5 + 3) for jet in jets} for _ in range(3)]
    (difference, *others) = [(first - second).xreplace(point) for point in points]
    return bool(difference.is_Rational) and all(other == difference for other in others)


@pytest.mark.parametrize("row", ROWS)
@pytest.mark.parametrize("who", ["ours", "BLAD"])
def test_rational(timed: Callable[..., Any], request: pytest.FixtureRequest, row: str, who: str) -> None:
    problems = planted(row, request.config.getoption("seed"))
    calls = [(lambda f=f: fh.integrate(f, x)) if who == "ours" else peers.blad(f) for f, _ in problems]
    answers = timed(row, who, lambda: [call() for call in calls], lambda: clear_cache() or (), rounds=3)
    assert all(differ_by_a_constant(answer, F) for answer, (_, F) in zip(answers, problems, strict=True))
