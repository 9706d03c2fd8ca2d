"""The sum of an exact difference in one discrete variable, from its gradient.

If f = ΔF, then ∂F/∂u(n + j) is the sum over i > 0 of S**-i ∂f/∂u(n + j + i). With every site a function
of one further variable s, that gives D_s F, which the continuous routes integrate. This is chosen when the
terms of f hide its structure, as they do over a common denominator.
"""

from collections import defaultdict
from collections.abc import Callable
from dataclasses import replace

from ..._kernels.terms.poly import Poly
from ...algebra.simplify.shorten import simplified
from ...jet.atoms import Jet
from ...jet.construct import dependent_variable
from ...jet.differentiate import partial
from ...jet.shifts import shift
from ...jet.space import Space
from ...jet.substitute import transplant

_PATH = "#s"


def sum_from_gradient(f: Poly, by_parts: Callable[[Poly], tuple[list[Poly], Poly]]) -> Poly:
    """F such that f - ΔF does not vary with the dependent variables. f must be exact."""
    space = f.space
    signature = space.signature
    (name,) = signature.independent
    slopes: dict[int, dict[int, Poly]] = defaultdict(dict)
    for leaf in space.leaves(f):
        if jet := space.jet_parts(leaf):
            slopes[jet[0]][jet[1][0]] = partial(f, leaf)
    path = Space(replace(signature, independent=(_PATH,), axes=(*signature.axes, _PATH), arguments={}))
    pieces = []
    for family, by_site in slopes.items():
        slope = space.number(0)
        for site in range(max(by_site), min(by_site), -1):
            slope = simplified(shift(slope + by_site.get(site, space.number(0)), {name: -1}))
            jet_there = space.describe(space.jet(family, [site - 1]))
            assert isinstance(jet_there, Jet)
            velocity = dependent_variable(path, jet_there.name, dict(jet_there.steps) | {_PATH: 1})
            pieces.append(transplant(slope, path) * velocity)
    (antiderivative,), _ = by_parts(path.sum(pieces))
    return transplant(antiderivative, space)
