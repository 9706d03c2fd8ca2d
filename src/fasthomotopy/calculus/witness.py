"""Shows an expression not to be exact without its Euler operator, for when that swells.

The Euler operator of sin(u)*u_60x has a million terms. Along one curve, u = a + b*exp(c*x), each of its
derivatives is a short function of x. A value other than zero there is a proof; zero proves nothing.
"""

from fractions import Fraction
from math import prod

from .._kernels.terms.poly import Poly
from ..algebra.zero.zero_test import vanishes
from ..errors import InputError
from ..jet.construct import exponential
from ..jet.differentiate import partial, total_derivative
from ..jet.space import Space
from ..jet.substitute import Substitution


def is_inexact_on_a_curve(f: Poly) -> bool:
    space = f.space
    jets = {leaf: parts for leaf in space.leaves(f) if (parts := space.jet_parts(leaf))}
    # The curve need not have the signs that were assumed.
    if space.discrete_axes or any(
        name.partition("_")[0] in space.signature.dependent for name in space.signature.assumptions
    ):
        return False
    along = Substitution(space, space, {jet: _on_curve(space, *parts) for jet, parts in jets.items()})
    entries = [space.number(0)] * len(space.families)
    try:
        for jet, (family, counts) in jets.items():
            piece = along(partial(f, jet))
            for axis, count in enumerate(counts):
                piece = total_derivative(piece, axis, count)
            entries[family] += piece.scaled((-1) ** sum(counts))
        return any(vanishes(entry) is False for entry in entries)
    except InputError:
        return False


def _on_curve(space: Space, family: int, counts: tuple[int, ...]) -> Poly:
    """The numbers obey no simple relation, and the rates are small multiples of one unit, which keeps sums short."""
    rates = [Fraction(1 + (family + 2) * (axis + 1) ** 2 % 11, 13) for axis in range(space.dimensions)]
    wave = exponential(Poly(space, [(((axis, 1),), rate) for axis, rate in enumerate(rates)]))
    size = Fraction(7 + 2 * family, 19) * prod(rate**count for rate, count in zip(rates, counts, strict=True))
    return wave.scaled(size) + space.number(0 if any(counts) else Fraction(5 + 3 * family, 17))
