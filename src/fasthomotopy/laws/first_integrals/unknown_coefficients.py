"""First integrals whose coefficients are unknown functions, of time or of the positions.

D I = 0 then splits into a linear overdetermined system, which the solver of determining equations takes.
"""

import math
from collections.abc import Sequence
from dataclasses import dataclass

from ..._kernels.terms.poly import Poly
from ...jet.atoms import Arbitrary
from ...jet.substitute import Substitution
from ...linear_pde.families import Family
from ...linear_pde.forms import Form
from ...linear_pde.general_solution import general_solution
from ...linear_pde.system import LinearPDEs
from .flow import Flow


@dataclass(frozen=True)
class Outcome:
    # The closed forms, and the arguments of the arbitrary functions, which are mostly integrals too.
    candidates: list[Poly]
    # Those left with constraints; their one entry is the integral.
    families: list[Family]
    pivots: list[Poly]


def with_unknown_coefficients(flow: Flow, terms: Sequence[Poly], variables: Sequence[int]) -> Outcome:
    space = flow.space

    def condition(system: LinearPDEs) -> list[Form]:
        there = Substitution(space, system.space, {})

        def leaf(atom: int) -> int:
            return min(there.image(atom).exponent_ranges())

        integral = {system.new_function(map(leaf, variables)): there(term) for term in reversed(terms)}
        system.impose([system.partials.along_field(integral, {leaf(v): there(rate) for v, rate in flow.field.items()})])
        return [integral]

    # The stage that calls this has the budget.
    general = general_solution(condition, list(flow.rates.values()), math.inf)
    candidates = [family.vector[0] for family in general.families if not family.functions]
    families = [family for family in general.families if family.functions]
    atoms = [space.describe(n) for family in families for f in family.functions for n in f.exponent_ranges()]
    candidates += [argument for atom in atoms if isinstance(atom, Arbitrary) for argument in atom.arguments]
    return Outcome(candidates, [family for family in families if family.constraints], general.pivots)
