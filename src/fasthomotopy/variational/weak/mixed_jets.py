"""Along which axis a mixed derivative is integrated.

The choices differ by a curl, which decides the natural boundary condition. They are made from the shape of the
equation, never from the names in it.
"""

from fractions import Fraction

from ..._kernels.terms.poly import Poly
from ..._kernels.terms.reshape import collect, partition
from ...algebra.simplify.shorten import MOST_TERMS
from ...calculus.standard_monomials import Counts
from ...jet.atoms import Monomial, Number, magnitude
from ...jet.differentiate import total_derivative
from ...jet.space import Space
from ...systems.ranking import jet_parts
from ..variation import stepped


def evenly(space: Space, jet: int, taken: Counts) -> list[int]:
    """The axes along which the jet is farthest ahead of the test function."""
    leads = {axis: jet_parts(space, jet)[1][axis] - taken[axis] for axis, _ in space.lowered(jet)}
    return [axis for axis, lead in leads.items() if lead == max(leads.values())]


def shares_of(jet: int, coefficients: dict[int, Poly], f: Poly, taken: Counts) -> dict[int, Poly]:
    """How much of a jet's coefficient is integrated along each axis."""
    space, left = f.space, coefficients[jet]
    axes = [axis for axis, _ in space.lowered(jet)]
    if len(axes) == 1:
        return {axes[0]: left}
    shares = dict.fromkeys(axes, space.number(0))
    varying = partition(left, filter(space.varies, left.exponent_ranges()))[0]
    if 0 < len(varying) <= MOST_TERMS:
        # A trace holds the lower jet, and at most one more of that order.
        below = [leaf for leaf in space.leaves(f) if space.order(leaf) >= space.order(jet) - 1]
        groups = collect(partition(f, coefficients)[1], below).items()
        present = dict(space.sum(part * space.term(m) for m, part in groups if sum(e for _, e in m) <= 2).items())
        weights = [(term[0], _by_product_rule(term, jet, present, space)) for term in varying.items()]
        shares = {axis: Poly(space, [(m, own[axis]) for m, own in weights if axis in own]) for axis in axes}
        left -= space.sum(shares.values())
    if left and (shear := _shear(jet, left, coefficients)):
        return {axis: share + shear[axis] for axis, share in shares.items()}
    even = evenly(space, jet, taken)
    return shares | {axis: shares[axis] + left.scaled(Fraction(1, len(even))) for axis in even}


def _by_product_rule(
    term: tuple[Monomial, Number], jet: int, present: dict[Monomial, Number], space: Space
) -> dict[int, Number]:
    """a*v_xy came from D_x(a*v_y) as far as a_x*v_y is present too. Empty if the other terms tell nothing."""
    weights: dict[int, Number] = {}
    silent = []
    for axis, lower in space.lowered(jet):
        if trace := total_derivative(space.term(term[0]), axis) * space.atom(lower):
            (seen, made), *others = [(present.get(m, 0), c) for m, c in trace.items()]
            for a, c in others:
                seen, made = (a, c) if magnitude(a * made) < magnitude(seen * c) else (seen, made)
            weights[axis] = Fraction(seen, made) if seen % made else seen // made
        else:
            silent.append(axis)
    found = sum(weights.values())
    if space.order(jet) == 2 and silent:
        return weights | {silent[0]: term[1] - found} if weights else {}
    if found in (0, term[1]):
        return weights if found else {}
    return {axis: Fraction(weight * term[1], found) for axis, weight in weights.items()}


def _shear(jet: int, coefficient: Poly, coefficients: dict[int, Poly]) -> dict[int, Poly] | None:
    """Beside P*u_xx + Q*u_yy, as much of v_xy goes with the weaker one as completes a strain: Q*D_y(u_y + v_x)."""
    space = coefficient.space
    family, counts = jet_parts(space, jet)
    if sum(counts) != 2:
        return None
    first, second = (axis for axis, count in enumerate(counts) if count)
    origin, zero = (0,) * space.dimensions, space.number(0)
    atoms = coefficient.exponent_ranges()
    options: list[tuple[tuple[int, Number], int, Poly, int]] = []
    for other in {jet_parts(space, own)[0] for own in coefficients} - {family}:
        for axis, across in ((first, second), (second, first)):
            whole = coefficients.get(space.jet(other, stepped(origin, axis, 2)), zero)
            # The product rule has dealt with a modulus that varies and is gone from the coefficient.
            share = partition(whole, [a for a in whole.exponent_ranges() if space.varies(a) and a not in atoms])[1]
            size = len(coefficient - share), sum(magnitude(c) for _, c in share.items())
            options.append((size, axis, share, across))
    best = min((option[0] for option in options), default=None)
    chosen = {option[1:] for option in options if option[0] == best}
    if len(chosen) != 1:
        return None
    axis, share, across = chosen.pop()
    return {axis: share, across: coefficient - share}
