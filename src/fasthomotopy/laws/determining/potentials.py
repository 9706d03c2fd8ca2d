"""A current that has no closed form in a family's functions, as further functions of the family.

The flux of shallow water in one dimension, for instance, is known only by its gradient in the depth and the velocity.
"""

from collections.abc import Sequence

from ..._kernels.terms.poly import Poly
from ...jet.differentiate import total_derivative
from ...jet.instantiate import functions_in
from ...jet.space import Space
from ...jet.substitute import transplant
from ...linear_pde.exact_steps import integrate_exact
from ...linear_pde.families import Family, Solutions
from ...linear_pde.forms import Form, form_sum, multiple
from ...linear_pde.solving import solve
from ...linear_pde.system import LinearPDEs
from ...linear_pde.unknown_functions import FormReader


def with_potentials(
    equations: Sequence[Poly], family: Family, known: Sequence[Poly], rest: Poly
) -> tuple[Family, list[Poly]] | None:
    """The enlarged family and its current, which is `known` plus a vector whose divergence is `rest`."""
    space = rest.space
    leaves = set(filter(space.varies, space.leaves(rest)))
    order = max(map(space.order, leaves), default=0)
    fewest = set(filter(space.varies, space.leaves(*family.functions)))
    more = fewest | {leaf for leaf in leaves if space.order(leaf) < max(order, 1)}
    most = more | {lower for leaf in leaves if space.order(leaf) == order for _, lower in space.lowered(leaf)}
    # Each variable that is not needed lets a curl into the current.
    for variables in dict.fromkeys(map(frozenset, (fewest, more, most))):
        if found := _in_variables(equations, family, known, rest, variables):
            return found
    return None


def _in_variables(
    equations: Sequence[Poly], family: Family, known: Sequence[Poly], rest: Poly, leaves: frozenset[int]
) -> tuple[Family, list[Poly]] | None:
    home = rest.space
    system = LinearPDEs(space := Space(home.signature))
    reader = FormReader(system, functions_in(*family.functions).keys() - functions_in(*equations).keys())
    constant, one = system.new_function(()), space.number(1)

    def read(f: Poly) -> Form:
        return reader(transplant(f, space), constant)

    for function in family.functions:
        read(function)
    system.impose(list(map(read, family.constraints)))
    multipliers, current = list(map(read, family.vector)), list(map(read, known))
    given = {rule.leader for rule in system.complete().basis()}
    variables = space.leaves(*(transplant(home.atom(leaf), space) for leaf in leaves))
    # With an idle variable the new functions rank above the old, so completion shows whether they restrict those.
    idle = system.new_coordinate()
    count = space.dimensions if any(map(home.is_jet, home.leaves(rest))) else 1
    potentials = [system.new_function(variables | {idle}) for _ in range(count)]
    divergence = [
        {potential.along(variable): total_derivative(space.atom(variable), axis) for variable in variables}
        for axis, potential in enumerate(potentials)
    ]
    system.impose([form_sum([*divergence, multiple(read(rest), -one)]), *({p.along(idle): one} for p in potentials)])
    if any(rule.leader not in given and idle not in rule.leader.variables for rule in system.complete().basis()):
        return None
    for axis, potential in enumerate(potentials):
        current[axis] = current[axis] | {potential: one}
    system.values = multipliers + current
    solve(system, [integrate_exact])
    solutions, count = Solutions(system, equations), len(multipliers)
    found = [f for f in (*solutions.singles(), *solutions.families(constrained=True)) if any(f.vector[:count])]
    if len(found) != 1:
        return None
    whole = found[0].in_space(home)
    return Family(whole.vector[:count], whole.functions, whole.constraints), whole.vector[count:]
