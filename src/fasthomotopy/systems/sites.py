"""Where on a lattice some expressions lie."""

from collections.abc import Iterable, Sequence
from itertools import product

from .._kernels.terms.poly import Poly
from ..jet.shifts import shift
from .ranking import jet_parts, jets_in


def extent(polys: Sequence[Poly], axis: int) -> range:
    """The counts of their jets along an axis, from the lowest to the highest."""
    counts = [jet_parts(polys[0].space, jet)[1][axis] for jet in jets_in(*polys)] or [0]
    return range(min(counts), max(counts) + 1)


def steps_ahead(polys: Sequence[Poly], equations: Sequence[Poly], axes: Iterable[int]) -> dict[str, int]:
    """The shift after which they lie behind no equation. A solved form shifts its equations only forwards."""
    names = polys[0].space.signature.independent
    return {names[a]: max(0, *(extent([f], a).start - extent(polys, a).start for f in equations)) for a in axes}


def shifted(polys: Iterable[Poly], steps: dict[str, int], times: int = 1) -> list[Poly]:
    return [shift(f, {name: count * times for name, count in steps.items()}) for f in polys]


def jets_around(polys: Sequence[Poly], margin: int, levels: range | None = None) -> list[int]:
    """Those of their variables in the box that holds them, with a margin of sites in space. Time may have `levels`."""
    space = polys[0].space
    box = [extent(polys, axis) for axis in range(space.dimensions - 1)] + [levels or extent(polys, -1)]
    for axis, own in enumerate(box):
        wider = margin * (axis < space.dimensions - 1)
        box[axis] = range(own.start - wider if axis in space.discrete_axes else 0, own.stop + wider)
    families = sorted({jet_parts(space, jet)[0] for jet in jets_in(*polys)})
    return [space.jet(family, counts) for counts in product(*box) for family in families]
