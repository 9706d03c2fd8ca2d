"""A lattice as the kernels for derivatives see it: the discrete variables are held, so each site is a family."""

from dataclasses import replace

from ..._kernels.terms.poly import Poly
from ...jet.atoms import Jet
from ...jet.space import Space
from ...jet.substitute import transplant


def at_fixed_sites(f: Poly) -> Poly:
    """f in a space of the continuous variables alone."""
    signature = f.space.signature
    continuous = tuple(axis for axis in signature.independent if axis not in signature.discrete)
    return transplant(f, Space(replace(signature, independent=continuous)))


def without_site(space: Space, root: Jet) -> int:
    """The family in the lattice's own space to which a variable at some site belongs."""
    return space.family(
        Jet(root.name, tuple(step for step in root.steps if step[0] not in space.signature.independent))
    )
