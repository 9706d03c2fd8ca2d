"""The first variation: the derivative of L along Q is E(L) · Q + Div P.

P holds the momenta of Ostrogradsky, in the symmetric form of Weyl: a mixed derivative comes off along each of its
axes in proportion to its count there, so that no axis is favoured.
"""

from collections import defaultdict
from collections.abc import Callable, Mapping
from fractions import Fraction

from .._kernels.terms.poly import Poly
from ..calculus.standard_monomials import Counts
from ..jet.differentiate import partial, prolonged, total_derivative
from ..jet.powers import product
from ..jet.shifts import shift
from ..jet.space import Space

# A linear differential operator on one function: the coefficient of each of its derivatives and shifts.
Coefficients = dict[Counts, Poly]


def gradient(f: Poly) -> dict[int, Coefficients]:
    """The partial derivatives, by the family of the jet."""
    space = f.space
    found: dict[int, Coefficients] = defaultdict(dict)
    for leaf in space.leaves(f):
        if jet := space.jet_parts(leaf):
            found[jet[0]][tuple(jet[1])] = partial(f, leaf)
    return found


def stepped(counts: Counts, axis: int, step: int) -> Counts:
    return (*counts[:axis], counts[axis] + step, *counts[axis + 1 :])


def by_parts(space: Space, operator: Coefficients, first: int | None = None) -> tuple[Poly, list[Coefficients]]:
    """E and the operators P, where operator(Q) = E Q + Div P(Q). Derivatives along `first` come off before others."""
    pending = {counts: [coefficient] for counts, coefficient in operator.items()}
    momenta: list[dict[Counts, list[Poly]]] = [defaultdict(list) for _ in range(space.dimensions)]
    for order in range(max((sum(map(abs, counts)) for counts in operator), default=0), 0, -1):
        for counts in [counts for counts in pending if sum(map(abs, counts)) == order]:
            whole = space.sum(pending.pop(counts))
            axes = [first] if first is not None and counts[first] else [a for a, count in enumerate(counts) if count]
            for axis in axes:
                part = whole.scaled(Fraction(abs(counts[axis]), order)) if len(axes) > 1 else whole
                step = 1 if counts[axis] < 0 else -1
                nearer = stepped(counts, axis, step)
                if axis not in space.discrete_axes:
                    moved = -total_derivative(part, axis)
                    momenta[axis][nearer].append(part)
                else:
                    moved = shift(part, {space.signature.independent[axis]: step})
                    momenta[axis][counts if step > 0 else nearer].append(-part if step > 0 else moved)
                pending.setdefault(nearer, []).append(moved)
    euler = space.sum(pending.get((0,) * space.dimensions, ()))
    return euler, [{counts: space.sum(parts) for counts, parts in along.items()} for along in momenta]


def prolongation(direction: Poly) -> Callable[[Counts], Poly]:
    """Gives the derivatives and shifts of an expression, and makes each once."""
    space = direction.space
    known = {(0,) * space.dimensions: direction}

    def at(counts: Counts) -> Poly:
        if counts not in known:
            axis = next(a for a, count in enumerate(counts) if count)
            step = counts[axis] if axis in space.discrete_axes else 1
            known[counts] = prolonged(at(stepped(counts, axis, -step)), {space.signature.independent[axis]: step})
        return known[counts]

    return at


def first_variation(
    L: Poly, directions: Mapping[int, Poly], first: int | None = None
) -> tuple[Poly, list[Poly], list[Poly]]:
    """The derivative of L along a direction for each family, the Euler operator for those families, and P."""
    space, slopes = L.space, gradient(L)
    change, equations = [], []
    boundary: list[list[Poly]] = [[] for _ in range(space.dimensions)]
    for family, direction in directions.items():
        at = prolongation(direction)
        euler, momenta = by_parts(space, slopes[family], first)
        equations.append(euler)
        change += [product(slope, at(counts)) for counts, slope in slopes[family].items()]
        for parts, along in zip(boundary, momenta, strict=True):
            parts += [product(momentum, at(counts)) for counts, momentum in along.items()]
    return space.sum(change), equations, list(map(space.sum, boundary))
