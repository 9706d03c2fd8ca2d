"""The point symmetries that move every solution into itself, as the flow of a first-order equation does."""

from collections.abc import Sequence

from .._kernels.terms.poly import Poly
from .._kernels.terms.reshape import collect
from ..algebra.linear.system import tagged_sum
from ..jet.construct import arbitrary
from ..jet.differentiate import total_derivative
from ..jet.powers import product
from ..linear_pde.elementary import lowest_terms, row_reduced
from ..linear_pde.families import free_names
from ..systems.solved_form import SolvedForm
from .generator import Generator, coordinates, moving_coordinates, point_generator


def idle_fields(solved: SolvedForm, axes: Sequence[int]) -> dict[int, list[Poly]]:
    """Any function times one is a symmetry, so the other symmetries need not move the axis that is its key."""
    space, zero = solved.space, solved.space.number(0)
    places = coordinates(space)
    if not any(space.order(leader) == 1 for leader in solved.rules):
        return {}
    slopes = [[solved.reduced(total_derivative(space.atom(c), axis)) for c in places] for axis in axes]
    # The parts that hold derivatives must cancel.
    tag = space.tag()
    tagged = [tagged_sum(row, tag) for row in slopes]
    moving = [atom for f in tagged for atom in f.exponent_ranges() if any(map(space.order, space.leaves_of(atom)))]
    pieces = [collect(f, [tag, *moving]) for f in tagged]
    keys = dict.fromkeys(key for own in pieces for key in own if any(atom != tag for atom, _ in key))
    rows = row_reduced([[own.get(key, zero) for own in pieces] for key in keys], len(axes))
    found = {}
    for j in sorted(set(range(len(axes))) - rows.keys()):
        weights = {j: space.number(1)} | {k: -row[j] for k, row in rows.items()}
        found[axes[j]] = [
            lowest_terms(space.sum(product(weight, slopes[k][i]) for k, weight in weights.items()))
            for i in range(len(places))
        ]
    return found


def idle_family(field: Sequence[Poly], axes: Sequence[int], equations: Sequence[Poly]) -> Generator:
    space = field[0].space
    function = arbitrary(free_names(equations, 1)[0], list(map(space.atom, moving_coordinates(space, axes))))
    return point_generator([product(f, function) for f in field], (), [function])
