"""The shift operator of a lattice, and the forward difference."""

from collections.abc import Mapping
from itertools import accumulate

from .._kernels.terms.poly import Poly
from .._limits import check
from .atoms import Jet, Symbol
from .construct import dependent_variable
from .substitute import substitute


def shift(f: Poly, steps: Mapping[str, int]) -> Poly:
    """f with each discrete variable n, held ones included, replaced by n + steps[n]."""
    space = f.space
    images = {}
    for leaf in space.leaves(f) if any(steps.values()) else ():
        match space.describe(leaf):
            case Jet(name, own):
                counts = dict(own)
                images[leaf] = dependent_variable(space, name, counts | {n: counts.get(n, 0) + steps[n] for n in steps})
            case Symbol(name) if steps.get(name):
                images[leaf] = space.atom(leaf) + space.number(steps[name])
    return substitute(f, images) if images else f


def forward_difference(f: Poly, name: str, times: int = 1) -> Poly:
    check("order", times)
    if times == 1:
        return shift(f, {name: 1}) - f
    weights = accumulate(range(times), lambda weight, k: -weight * (times - k) // (k + 1), initial=(-1) ** times)
    return f.space.sum(shift(f, {name: k}).scaled(weight) for k, weight in enumerate(weights))
