"""A normal form modulo differences: each term is shifted until its lowest site is 0.

The kernel takes the terms in which only jets move. The others, with explicit n or with functions, are
swept towards 0 one site at a time, so that they cancel as early as they can.
"""

from collections import defaultdict
from fractions import Fraction
from math import floor

from ..._kernels.calculus.telescope import telescoped
from ..._kernels.terms.poly import Poly
from ..._kernels.terms.reshape import collect, partition
from ..._limits import check
from ...jet.atoms import Atom, Call, Monomial, Number, Power, parts
from ...jet.differentiate import partial
from ...jet.shifts import shift
from ...jet.space import Space


def in_standard_place(f: Poly, axis: int, *, to_origin: bool = True) -> tuple[Poly, Poly]:
    """F and f - ΔF. Without `to_origin`, what does not cancel stays where it was."""
    space = f.space
    moving = [atom for atom in f.exponent_ranges() if atom == axis or (space.is_compound(atom) and space.varies(atom))]
    if not moving:
        return telescoped(f, axis, to_origin)
    general, plain = partition(f, moving)
    flux, rest = telescoped(plain, axis, to_origin)
    if not to_origin:
        return flux, rest + general
    more, left = swept(_by_lowest_site(general, axis), space.signature.independent[axis])
    return flux + more, rest + left


def swept(by_site: dict[int, Poly], name: str) -> tuple[Poly, Poly]:
    """For parts of a sum by their sites: F, and the sum less ΔF, in which each part is shifted to the site 0."""
    space = next(iter(by_site.values())).space
    check("order", max(map(abs, by_site)))
    zero = space.number(0)
    flux, arrived = [], [by_site.get(0, zero)]
    for step, farthest in ((-1, max(by_site)), (1, min(by_site))):
        carried = zero
        for site in range(farthest, 0, step):
            carried += by_site.get(site, zero)
            moved = shift(carried, {name: step})
            flux.append(moved if step < 0 else -carried)
            carried = moved
        arrived.append(carried)
    return space.sum(flux), space.sum(arrived)


def _by_lowest_site(f: Poly, axis: int) -> dict[int, Poly]:
    space = f.space
    atoms = f.exponent_ranges()
    sites = {a: [jet[1][axis] for leaf in space.leaves_of(a) if (jet := space.jet_parts(leaf))] for a in atoms}
    offsets = {atom: _offsets(space, atom, axis) for atom in atoms if not sites[atom]}
    terms: dict[int, list[tuple[Monomial, Number]]] = defaultdict(list)
    for monomial, coefficient in f.items():
        found = [site for atom, _ in monomial for site in sites[atom]]
        found = found or [offset for atom, _ in monomial for offset in offsets[atom]]
        terms[min(found, default=0)].append((monomial, coefficient))
    return {site: Poly(space, own) for site, own in terms.items()} or {0: f}


def _is_geometric(atom: Atom, axis: int) -> bool:
    """Whether a shift only scales it, as it does (-1)**n, so that it marks no site."""
    match atom:
        case Power(base, exponent) if axis in base.space.leaves(base):
            return False
        case Power(_, exponent) | Call("exp", (exponent,)):
            return axis not in exponent.space.leaves(partial(exponent, axis))
    return False


def _offsets(space: Space, atom: int, axis: int) -> list[int]:
    """What stands for sites in a function of n alone: k, for each polynomial in it that is centred on n + k."""
    found = []
    inside = [space.describe(own) for own in space.all_atoms(space.atom(atom))]
    for inner in (part for own in inside if not _is_geometric(own, axis) for part in parts(own)):
        powers = {monomial[0][1] if monomial else 0: part for monomial, part in collect(inner, [axis]).items()}
        if (degree := max(powers, default=0)) > 0:
            monomial, lead = space.sorted_items(powers[degree])[0]
            below = dict(powers[degree - 1].items()).get(monomial, 0) if degree - 1 in powers else 0
            found.append(floor(Fraction(below) / (degree * lead)))
        elif min(powers, default=0) < 0:
            found.append(0)
    return found
