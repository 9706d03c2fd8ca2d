"""Checks an answer whose steps may have divided by a zero in disguise.

The routes to an antiderivative divide by any expression that is not 0 as written. That fails for
1 + sign(a), which is 0 for half of all a, and for constants such as sqrt(3 + 2*sqrt(2)) - 1 - sqrt(2).
"""

from collections.abc import Sequence

from .._kernels.terms.poly import Poly
from ..algebra.zero.balls import Point
from ..algebra.zero.zero_test import vanishes
from ..errors import UnsupportedError
from ..io.writers.to_text import excerpt
from ..jet.atoms import Bracket, Call, parts
from ..jet.signs import vanishes_on_a_region
from ..jet.space import Space
from .operators import divergence

# Enough to meet each choice of signs for two or three parameters.
POINTS_FOR_A_DIVISOR = 16


def _can_disguise_zero(space: Space, number: int) -> bool:
    atom = space.describe(number)
    if type(atom) is Call and atom.name in ("Abs", "sign"):
        return True
    return not space.varies(number) and type(atom) is not Bracket and bool(parts(atom))


def _is_zero_on_a_region(divisor: Poly) -> bool:
    if vanishes_on_a_region(divisor) or vanishes(divisor):
        return True
    # A sum such as log(a*b) - log(a) - log(b) is 0 for some signs only.
    values = (Point(divisor.space, seed, integers=False)(divisor) for seed in range(POINTS_FOR_A_DIVISOR))
    return any(value.is_finite() and value.contains(0) for value in values)


def require_valid(flux: Sequence[Poly], f: Poly) -> None:
    """Raises UnsupportedError unless Div flux = f wherever f is defined. It costs nothing for most f."""
    space = f.space
    suspects = {atom for atom in list(space.compounds) if _can_disguise_zero(space, atom)}
    if not suspects:
        return
    inner = [part for atom in space.all_atoms(*flux) for part in parts(space.describe(atom))]
    inverted = {atom for p in (*flux, *inner) for atom, (lowest, _) in p.exponent_ranges().items() if lowest < 0}
    for number in sorted(filter(space.is_compound, inverted)):
        divisor = atom.body if isinstance(atom := space.describe(number), Bracket) else space.atom(number)
        if not suspects.isdisjoint(space.all_atoms(divisor)) and _is_zero_on_a_region(divisor):
            raise UnsupportedError(f"the answer would divide by {excerpt(divisor)}, which is zero on a whole region")
    if not suspects.isdisjoint(space.all_atoms(f)) and not vanishes(divergence(flux) - f):
        raise UnsupportedError(f"the antiderivative found for {excerpt(f)} does not hold for all signs and constants")
