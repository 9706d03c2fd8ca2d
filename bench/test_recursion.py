"""KdV's symmetry of order 41 from u_x, beside the same recursion on SymEngine, integrating by parts."""

from collections.abc import Callable
from typing import Any

import symengine as se

import fasthomotopy as fh

KDV, ORDER = "u_t = 6*u*u_x + u_xxx", 41
ROW = f"KdV's recursion operator, found and applied up to order {ORDER}"
JETS = [se.Symbol(f"u_{'x' * k}" if k else "u") for k in range(ORDER + 1)]


def ours() -> Any:
    R, Q = fh.recursion_operator(KDV), fh.pack("u_x")
    for _ in range(ORDER // 2):
        (Q,) = R(Q)
    return Q.to_symengine()


def plain() -> Any:
    """The operator is given. The integral of an exact polynomial is taken jet by jet, from the highest down."""

    def derivative(e: Any) -> Any:
        return se.expand(se.Add(*[e.diff(s) * JETS[JETS.index(s) + 1] for s in e.free_symbols]))

    def integral(e: Any) -> Any:
        parts = []
        while e != 0:
            top = max(map(JETS.index, e.free_symbols))
            below, terms = JETS[top - 1], se.expand(e.diff(JETS[top])).as_coefficients_dict().items()
            parts.append(se.Add(*[c * m * below / (m.as_powers_dict().get(below, 0) + 1) for m, c in terms if c != 0]))
            e = se.expand(e - derivative(parts[-1]))
        return se.Add(*parts)

    Q = JETS[1]
    for _ in range(ORDER // 2):
        Q = se.expand(derivative(derivative(Q)) + 4 * JETS[0] * Q + 2 * JETS[1] * integral(Q))
    return Q


def test_ours(timed: Callable[..., Any]) -> None:
    assert JETS[ORDER] in timed(ROW, "ours", ours).args


def test_symengine(timed: Callable[..., Any]) -> None:
    assert timed(ROW, "SymEngine", plain, rounds=1) == ours()
