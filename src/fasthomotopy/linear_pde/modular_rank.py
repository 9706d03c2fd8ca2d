"""Finds the derivatives that a system forces to vanish, without the swell of eliminating symbolically.

The equations are differentiated, but not reduced, and evaluated at a random point modulo a prime. A derivative that
is a combination of those rows there is one everywhere, unless the point is one of about 1 in 2**50 (Schwartz and
Zippel). Completion calls this when its coefficients have begun to grow: a general system then mostly has
few solutions, and long expressions would be built only to show that they are not zero.
"""

from collections.abc import Sequence
from math import comb

from ..algebra.modular.points import one_point
from ..work import spend
from .differential_field import WORK_PER_ENTRY_OPERATION, DifferentialField, Row
from .forms import Derivative

# Differentiating and evaluating this many rows takes a few tenths of a second.
MOST_MODULAR_ROWS = 500
# Each root exists modulo the prime at about half of the points.
MOST_POINTS_TRIED = 64


def _prolongation(field: DifferentialField, rows: Sequence[Row], depth: int) -> list[Row]:
    """With their derivatives, up to the highest order that leaves few enough, and at most `depth` above theirs."""
    variables = sorted(field.variables)
    orders = [max(derivative.order for derivative in row) for row in rows]

    def count(highest: int) -> int:
        return sum(comb(highest - order + len(variables), len(variables)) for order in orders if order <= highest)

    highest = min(orders)
    while highest < max(orders) + depth and count(highest + 1) <= MOST_MODULAR_ROWS:
        highest += 1
    found = []
    for row, order in zip(rows, orders, strict=True):
        level = [(row, 0)] * (order <= highest)
        found += level
        for _ in range(highest - order):
            level = [
                (own, j)
                for lower, start in level
                for j in range(start, len(variables))
                if (own := field.differentiated(lower, variables[j]))
            ]
            found += level
    return [row for row, _ in found]


def vanishing_derivatives(field: DifferentialField, rows: Sequence[Row], further: int = 0) -> list[Derivative]:
    import flint

    if not rows or len(rows) > MOST_MODULAR_ROWS:
        return []
    entries = [field.to_poly(entry) for row in rows for entry in row.values()]
    if (drawn := one_point(field.space, field.atoms, entries, MOST_POINTS_TRIED)) is None:
        return []
    modulus, point = drawn[0], drawn[1] or [0]
    rows = _prolongation(field, rows, len(field.variables) + further)
    columns = sorted({derivative for row in rows for derivative in row}, reverse=True)
    positions = {derivative: j for j, derivative in enumerate(columns)}
    matrix = flint.nmod_mat(len(rows), len(columns), modulus)
    for i, row in enumerate(rows):
        spend(sum(WORK_PER_ENTRY_OPERATION * (2 + len(entry)) // 4 for entry in row.values()))
        for derivative, entry in row.items():
            matrix[i, positions[derivative]] = int(entry(*point)) % modulus
    spend(len(rows) * len(columns) * (4 + min(len(rows), len(columns)) // 50))
    echelon, rank = matrix.rref()
    supports = [[j for j, entry in enumerate(row) if entry] for row in echelon.tolist()[:rank]]
    return [columns[support[0]] for support in supports if len(support) == 1]
