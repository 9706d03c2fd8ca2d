"""First integrals whose coefficients are unknown functions, of time or of the positions.

D I = 0 then splits into a linear overdetermined system, which the solver of determining equations takes.
"""

from collections.abc import Sequence
from dataclasses import dataclass

from ..._kernels.terms.poly import Poly
from ...jet.atoms import Arbitrary
from ...linear_pde.families import Family, Solutions
from ...linear_pde.solving import solve
from ...linear_pde.system import LinearPDEs
from .flow import Flow


@dataclass(frozen=True)
class Outcome:
    # The closed forms, and the arguments of the arbitrary functions, which are mostly integrals too.
    candidates: list[Poly]
    # Those left with constraints; their one "multiplier" is the integral.
    families: list[Family]
    pivots: list[Poly]


def with_unknown_coefficients(flow: Flow, terms: Sequence[Poly], variables: Sequence[int]) -> Outcome:
    space = flow.space
    system = LinearPDEs(space)
    system.values = [{system.new_function(variables): term for term in reversed(terms)}]
    system.impose([system.partials.along_field(system.values[0], flow.field)])
    solve(system)
    solutions = Solutions(system, list(flow.rates.values()))
    candidates = [single.multipliers[0] for single in solutions.singles()]
    families = list(solutions.families(constrained=True))
    atoms = [space.describe(n) for family in families for f in family.functions for n in f.exponent_ranges()]
    candidates += [argument for atom in atoms if isinstance(atom, Arbitrary) for argument in atom.arguments]
    return Outcome(candidates, [family for family in families if family.constraints], list(system.divisors))
