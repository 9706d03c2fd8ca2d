"""The discrete Euler operator: the sum of S**-k ∂f/∂u(n + k)."""

from ..._kernels.poly import Poly
from ...jet.atoms import Jet
from ...jet.differentiate import partial
from ...jet.shifts import shift
from ...jet.substitute import transplant
from ..blocks import run_kernel
from .sites import at_fixed_sites


def lattice_euler(f: Poly) -> list[Poly]:
    """One entry for each family. Continuous variables are dealt with first, site by site."""
    space = f.space
    stepping = [space.signature.independent[axis] for axis in space.discrete_axes]
    if len(stepping) == space.dimensions:
        by_site = [(space.describe(jet), partial(f, jet)) for jet in space.leaves(f) if space.is_jet(jet)]
    else:
        held = at_fixed_sites(f)
        entries = run_kernel("euler", held)
        by_site = [(root, transplant(e, space)) for root, e in zip(held.space.families, entries, strict=False) if e]
    pieces: dict[int, list[Poly]] = {}
    for jet, entry in by_site:
        assert isinstance(jet, Jet)
        family = space.family(Jet(jet.name, tuple(step for step in jet.steps if step[0] not in stepping)))
        pieces.setdefault(family, []).append(shift(entry, {n: -k for n, k in jet.steps if n in stepping}))
    return [space.sum(pieces.get(family, ())) for family in range(len(space.families))]
