"""Tells the laws that hold only while some quantity keeps its sign.

To the calculus sign(u) is a constant, so beside abs(u) it finds sign(u) times every law. Such a current jumps where
u changes sign, and its density is not conserved there. The jump is measured in ball arithmetic.
"""

from collections.abc import Iterator, Mapping, Sequence
from fractions import Fraction

from .._kernels.terms.poly import Poly
from .._kernels.terms.reshape import partition
from ..algebra.parametric.conditions import inner_parameters, is_parameter
from ..algebra.zero.balls import Point
from ..algebra.zero.zero_test import is_zero
from ..io.writers.to_text import excerpt
from ..jet.atoms import Bracket, Call, Number, Power, Quadrature
from ..jet.differentiate import partial
from ..jet.extrema import without_extrema
from ..jet.powers import cleared, factored, inverse, product
from ..jet.space import Space
from ..jet.substitute import substitute, transplant
from ..search.stages import Stage
from ..systems.ranking import jets_in
from .law import Findings, Law

# At this distance from a wall, even a twentieth root of the distance is below the least jump.
WALL_DISTANCE, LEAST_JUMP, JUMP_BITS = Fraction(1, 2**600), 2**-20, 2000
# Parameters get values from here upwards, so that an exponent such as p - 2 is positive.
LEAST_PARAMETER = Fraction(10, 3)


def walls(polys: Sequence[Poly]) -> list[Poly]:
    """The quantities z, with jets, for which these hold abs(z), sign(z) or a root of z**2."""
    space = polys[0].space
    found: dict[Poly, None] = {}
    for atom in map(space.describe, space.all_atoms(*map(without_extrema, polys))):
        match atom:
            case Call("Abs" | "sign", (z,)) | Power(z, _) if jets_in(z):
                for number, exponent in factored(cleared(z)[0])[1]:
                    if isinstance(atom, Call) or exponent % 2 == 0:
                        factor = space.describe(number)
                        found[factor.body if isinstance(factor, Bracket) else space.atom(number)] = None
    return [wall for wall in found if jets_in(wall)]


def _is_empty_integral(space: Space, number: int, distance: int) -> bool:
    atom = space.describe(number)
    if not isinstance(atom, Quadrature) or atom.lower is None:
        return False
    return not substitute(atom.upper - atom.lower, {distance: space.number(0)})


def _jumps(f: Poly, wall: Poly) -> bool:
    """False too if the wall is linear in no jet."""
    space, distance = f.space, f.space.temporary()
    jet = next((jet for jet in jets_in(wall) if jet not in space.leaves(partial(wall, jet))), None)
    if jet is None:
        return False
    near = substitute(f, {jet: space.atom(jet) + product(space.atom(distance) - wall, inverse(partial(wall, jet)))})
    parameters = sorted((leaf for leaf in space.leaves(f) if is_parameter(space, leaf)), key=space.key)
    given: dict[int, Number] = {leaf: LEAST_PARAMETER + Fraction(i, 7) for i, leaf in enumerate(parameters)}
    given |= {atom: 0 for atom in space.all_atoms(near) if _is_empty_integral(space, atom, distance)}
    above, below = (Point(space, 0, bits=JUMP_BITS, given=given | {distance: s * WALL_DISTANCE})(near) for s in (1, -1))
    return bool(abs(above - below) > LEAST_JUMP)


def _crossed_walls(law: Law, equations: Sequence[Poly]) -> Iterator[Poly]:
    space = law.density.space
    # A flux along a lattice is not differentiated, so it may jump.
    current = [law.density, *(f for axis, f in enumerate(law.flux) if axis not in space.discrete_axes)]
    if not any(map(space.varies, space.leaves(*law.multipliers))) and min(space.leaves(*current)) >= space.dimensions:
        return  # The equations are this law as they stand.
    for wall in walls([*current, *law.multipliers]):
        # Where the equations degenerate, as abs(u)**m * u_xx does, only the multiplier shows the jump. But in a
        # Hamiltonian system, a force that jumps in one equation is in the energy's multiplier of another.
        forced = {i for i, f in enumerate(equations) if _jumps(f, transplant(wall, f.space))}
        checked = [*current, *(q for i, q in enumerate(law.multipliers) if not forced - {i})]
        if any(_jumps(f, wall) for f in checked):
            yield wall


def without_jumps(found: Findings, equations: Sequence[Poly]) -> Findings:
    if not walls(equations):
        return found
    crossed = [next(_crossed_walls(law, equations), None) for law in found.laws]
    if not (names := dict.fromkeys(excerpt(wall) for wall in crossed if wall is not None)):
        return found
    laws = [law for law, wall in zip(found.laws, crossed, strict=True) if wall is None]
    words = f"left out: laws that hold only while {' or '.join(names)} keeps its sign"
    return Findings(laws, [*found.stages, Stage("jumps", words, True)], False)


def loses_a_jump(equations: Sequence[Poly], values: Mapping[int, Poly]) -> bool:
    """Whether special exponents turn a term into a delta function, as p = 1 does in (abs(u_x)**(p - 2)*u_x)_x."""
    space = equations[0].space
    if inner_parameters(space, space.all_atoms(*equations)).isdisjoint(values):
        return False
    moduli = [atom for atom in space.all_atoms(*equations) if space.is_compound(atom) and walls([space.atom(atom)])]
    terms = [part for f in equations if (part := partition(f, moduli)[0])]
    return any(is_zero(substitute(part, values)) for part in terms)
