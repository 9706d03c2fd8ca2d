"""The discrete Euler operator: the sum of S**-k ∂f/∂u(n + k)."""

from collections import defaultdict
from operator import neg

from ..._kernels.terms.poly import Poly
from ...jet.atoms import Jet
from ...jet.differentiate import partial
from ...jet.extrema import has_extrema, with_plain_ramps
from ...jet.shifts import shift
from ...jet.substitute import substitute, transplant
from ..blocks import run_kernel
from .sites import at_fixed_sites, without_site
from .standard_place import in_standard_place


def euler_by_site(f: Poly) -> list[tuple[Jet, Poly]]:
    """The Euler operator of the continuous variables, for each variable at each site."""
    space = f.space
    if len(space.discrete_axes) == space.dimensions:
        atoms = {leaf: space.describe(leaf) for leaf in space.leaves(f)}
        return [(atom, partial(f, leaf)) for leaf, atom in atoms.items() if isinstance(atom, Jet)]
    held = at_fixed_sites(f)
    entries = zip(held.space.families, run_kernel("euler", held), strict=False)
    return [(root, transplant(entry, space)) for root, entry in entries if entry]


def lattice_euler(f: Poly) -> list[Poly]:
    """One entry for each family."""
    space = f.space
    names = [space.signature.independent[axis] for axis in space.discrete_axes]
    # Differences have no Euler operator, and are far cheaper to drop than to differentiate.
    for axis in space.discrete_axes:
        f = in_standard_place(f, axis, to_origin=has_extrema(f))[1]
    pieces: dict[int, list[Poly]] = defaultdict(list)
    for jet, entry in euler_by_site(f):
        pieces[without_site(space, jet)].append(shift(entry, {n: -k for n, k in jet.steps if n in names}))
    return [with_plain_ramps(space.sum(pieces[family])) for family in range(len(space.families))]


def jumps_by_family(f: Poly) -> list[Poly]:
    """How the sum of f over the lattice changes if one site takes the value of a distant one.

    The Euler operator is the limit of that, and so misses a step such as sign(u). Empty if f has none.
    """
    space = f.space
    steps = (
        [n for n in space.all_atoms(f) if getattr(space.describe(n), "name", None) == "sign"] if space.compounds else []
    )
    if len(space.discrete_axes) < space.dimensions or not any(map(space.is_jet, space.leaves(*map(space.atom, steps)))):
        return []
    for axis in space.discrete_axes:
        f = in_standard_place(f, axis)[1]
    jets = [jet for leaf in space.leaves(f) if (jet := space.jet_parts(leaf))]
    origin, far = (
        [0] * space.dimensions,
        [1 + 2 * max([0, *(abs(n) for _, own in jets for n in own)])] * space.dimensions,
    )
    found = []
    for family in range(len(space.families)):
        moves = [dict(zip(space.signature.independent, map(neg, own), strict=True)) for u, own in jets if u == family]
        total = space.sum(shift(f, move) for move in moves)
        found.append(total - substitute(total, {space.jet(family, origin): space.atom(space.jet(family, far))}))
    return found
