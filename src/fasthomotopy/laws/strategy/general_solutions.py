"""Multipliers that are any functions of the jets up to some order, from the determining equations.

The order rises while the work so far suggests that the next one can be afforded. The families come into the list at
once, so that their members need not; the single laws wait, since the search by monomials finds a plainer basis.
"""

from ..._kernels.terms.poly import Poly
from ...algebra.parametric.conditions import functions_among
from ...jet.atoms import Arbitrary, Bracket
from ...search.independence import Kind
from ...search.stages import STAGE_WORK
from ...systems.ranking import jets_in
from ...work import current_effort, spent
from ..catalogue import Catalogue
from ..determining.general import Family, General, multipliers_depending_on
from ..law import Law
from .tiers import admit_if_few

# Beyond this order the search by monomials is far cheaper.
HIGHEST_SOLVED_ORDER = 4
# Order 0 shows most laws of physics, and gets most of a stage's work. A higher order may take this much.
FURTHER_ORDER_WORK = STAGE_WORK // 4
# Each further variable multiplies the work by about this.
WORK_GROWTH_PER_VARIABLE = 1.35
# From this order on multipliers are seldom other than polynomial. That, or a search in fewer variables, must be quick.
RARE_ORDER, QUICK_WORK = 3, STAGE_WORK // 24
# A family with constraints is as hard to use as they are to solve. With more functions it only restates the problem.
MOST_CONSTRAINED_FUNCTIONS = 2


def _is_usable(family: Family | Law) -> bool:
    """Adjoint linear equations always are; constraints in jets only if short, and with rational coefficients."""
    if not jets_in(*family.functions):
        return True
    space = family.functions[0].space
    atoms = map(space.describe, functions_among(space, space.all_atoms(*family.constraints)))
    rational = all(isinstance(atom, Arbitrary | Bracket) for atom in atoms)
    return rational and len(family.functions) <= MOST_CONSTRAINED_FUNCTIONS


class GeneralSolutions:
    def __init__(self, catalogue: Catalogue) -> None:
        self.catalogue = catalogue
        # By order. All but the last are complete.
        self.found: list[General] = []
        self.works: list[int] = []

    def _variables(self, order: int) -> list[int]:
        return [*self.catalogue.solved.axes, *self.catalogue.solved.parametric_jets(order)]

    def _is_worth_trying(self, order: int, quickly: bool) -> bool:
        last = self.found[-1]
        # A family in the jets is only restated, at greater length, by the next order.
        endless = order > 1 and any(f.constraints or (f.functions and jets_in(*f.functions)) for f in last.families)
        work = self.works[-1] * WORK_GROWTH_PER_VARIABLE ** (
            len(self._variables(order)) - len(self._variables(order - 1))
        )
        allowed = QUICK_WORK if quickly or order >= RARE_ORDER else FURTHER_ORDER_WORK
        return last.complete and not endless and work <= allowed * current_effort()

    def solve(self, quickly: bool = False) -> None:
        """It goes on from the last order that it solved."""
        for order in range(len(self.found), HIGHEST_SOLVED_ORDER + 1):
            if order and not self._is_worth_trying(order, quickly):
                return
            before, work = spent(), FURTHER_ORDER_WORK if order else STAGE_WORK - FURTHER_ORDER_WORK
            self.found.append(multipliers_depending_on(self.catalogue.equations, self._variables(order), work))
            self.works.append(spent() - before)

    @property
    def order(self) -> int:
        """The highest that was solved completely; -1 if none was."""
        return sum(general.complete for general in self.found) - 1

    def families(self, constrained: bool) -> list[Family]:
        every = [family for general in self.found for family in general.families]
        return [family for family in every if family.functions and bool(family.constraints) == constrained]

    def shows_new(self) -> bool:
        families = [family for general in self.found for family in general.families]
        singles = [family.vector for family in families if not family.functions]
        is_new = self.catalogue.is_new_family
        return bool(self.catalogue.new(singles)) or any(is_new(f) for f in families if f.functions)

    def admit_singles(self) -> None:
        for general in self.found:
            if not admit_if_few(self.catalogue, [f.vector for f in general.families if not f.functions], Kind.FREE):
                return

    def _admit_free(self, general: General) -> None:
        free = [family for family in general.families if family.functions and not family.constraints]
        # A function of fewer arguments may give only a special case of another family.
        for family in sorted(free, key=lambda family: -len(self.catalogue.space.leaves(*family.functions))):
            if self.catalogue.is_new_family(family):
                self.catalogue.admit_family(family)

    def admit_free_families(self) -> None:
        for general in self.found:
            self._admit_free(general)

    def _admit_constrained(self, general: General) -> bool:
        catalogue, listed = self.catalogue, True
        for family in general.families:
            if family.constraints and catalogue.is_new_family(family):
                usable = _is_usable(family) and not catalogue.independence.identities
                # The current may need further functions, as potentials.
                if (law := catalogue.law_of_family(family) if usable else None) and _is_usable(law):
                    catalogue.admit_law(law)
                else:
                    listed = False
        return listed

    def admit_constrained_families(self) -> bool:
        """True if none was left out. Where the equations obey an identity, such a family holds trivial laws."""
        return all(list(map(self._admit_constrained, self.found)))

    def admit_parts_of_lost_families(self) -> None:
        """A transport equation has f(u, energy), f(u) and its adjoint, even if its characteristics are unknown."""
        catalogue = self.catalogue
        in_jets = any(family.functions and jets_in(*family.functions) for g in self.found[:1] for family in g.families)
        fields, axes = catalogue.solved.parametric_jets(0), catalogue.solved.axes
        for variables in (axes[:-1] + fields, fields, axes) if in_jets or self.order < 0 else ():
            if not catalogue.independence.has_family_in_jets(Kind.CONSTRAINED):
                general = multipliers_depending_on(catalogue.equations, variables, 2 * QUICK_WORK)
                self._admit_free(general)
                if variables == axes:
                    self._admit_constrained(general)

    def pivots(self) -> list[Poly]:
        return list(dict.fromkeys(pivot for general in self.found[: self.order + 1] for pivot in general.pivots))
