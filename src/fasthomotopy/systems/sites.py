"""Where on a lattice some expressions lie."""

from collections.abc import Iterable, Sequence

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
