"""Multipliers that are any functions of the jets up to some order, from the determining equations.

The order rises while the work so far suggests that the next one can be afforded. The families come into the list at
once, so that their members need not; the single laws wait, since the search by monomials finds a plainer basis.
"""

from collections.abc import Sequence

from ..._kernels.terms.poly import Poly
from ...algebra.parametric.conditions import functions_among
from ...jet.atoms import Arbitrary, Bracket
from ...search.independence import Kind
from ...systems.ranking import jets_in
from ...work import SECOND, spent
from ..catalogue import Catalogue
from ..determining.general import Family, General, multipliers_depending_on
from ..law import Law
from ..special_values import Branch

# Order 4 reaches the first law of the Krichever-Novikov equation. Beyond it the search by monomials is far cheaper.
HIGHEST_SOLVED_ORDER = 4
# The work for order 0, which shows most laws of physics, and for each higher order.
FIRST_ORDER_WORK, FURTHER_ORDER_WORK = 2 * SECOND, SECOND * 3 // 4
# For each of the searches in fewer variables, after a family was found but could not be listed.
LOST_FAMILY_WORK = SECOND // 4
# Each further variable multiplies the work by about this.
WORK_GROWTH_PER_VARIABLE = 1.35
# From this order on, multipliers are seldom other than polynomial, so it is tried only if it promises to be quick.
RARE_ORDER, RARE_ORDER_WORK = 3, SECOND // 8
# A family with constraints is as hard to use as they are to solve. With more functions it only restates the problem.
MOST_CONSTRAINED_FUNCTIONS = 2
# The work of an order that is solved again at each special value of the parameters.
BRANCH_ORDER_WORK = SECOND // 8
# More new single laws than this at one order come from an endless hierarchy, whose start is listed already.
MOST_SINGLES_OF_ORDER = 16


def _is_usable(family: Family | Law) -> bool:
    """Adjoint linear equations always are; constraints in jets only if short, and with rational coefficients."""
    if not jets_in(*family.functions):
        return True
    space = family.multipliers[0].space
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

    def _is_worth_trying(self, order: int) -> bool:
        last = self.found[-1]
        # A family in the jets is only restated, at greater length, by the next order.
        endless = order > 1 and any(f.constraints or (f.functions and jets_in(*f.functions)) for f in last.families)
        work = self.works[-1] * WORK_GROWTH_PER_VARIABLE ** (
            len(self._variables(order)) - len(self._variables(order - 1))
        )
        return last.complete and not endless and work <= (FURTHER_ORDER_WORK if order < RARE_ORDER else RARE_ORDER_WORK)

    def solve(self) -> None:
        for order in range(HIGHEST_SOLVED_ORDER + 1):
            if order and not self._is_worth_trying(order):
                return
            before, work = spent(), FURTHER_ORDER_WORK if order else FIRST_ORDER_WORK
            self.found.append(multipliers_depending_on(self.catalogue.equations, self._variables(order), work))
            self.works.append(spent() - before)

    @property
    def order(self) -> int:
        """The highest that was solved completely; -1 if none was."""
        return sum(general.complete for general in self.found) - 1

    def families(self, constrained: bool) -> list[Family]:
        every = [family for general in self.found for family in general.families]
        return [family for family in every if family.functions and bool(family.constraints) == constrained]

    def singles(self) -> list[list[list[Poly]]]:
        """By order."""
        return [[family.multipliers for family in general.families if not family.functions] for general in self.found]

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
                general = multipliers_depending_on(catalogue.equations, variables, LOST_FAMILY_WORK)
                self._admit_free(general)
                if variables == axes:
                    self._admit_constrained(general)

    def pivots(self) -> list[Poly]:
        return list(dict.fromkeys(pivot for general in self.found[: self.order + 1] for pivot in general.pivots))

    def search_branch(self, branch: Branch) -> General:
        """At the highest order that is cheap, since there may be many branches."""
        cheap = [order for order in range(self.order + 1) if not order or self.works[order] <= BRANCH_ORDER_WORK]
        catalogue = branch.catalogue
        general = multipliers_depending_on(catalogue.equations, self._variables(cheap[-1]), 3 * BRANCH_ORDER_WORK)
        for family in general.families:
            if family.functions and not family.constraints and catalogue.is_new_family(family):
                catalogue.admit_family(family)
        admit_few(catalogue, [family.multipliers for family in general.families if not family.functions])
        return general


def admit_few(catalogue: Catalogue, vectors: Sequence[Sequence[Poly]]) -> bool:
    """The new ones, or none if they are too many; False then."""
    vectors = sorted(vectors, key=lambda vector: sum(map(len, vector)))
    new = catalogue.independence.new(vectors, Kind.FREE)
    if len(new) <= MOST_SINGLES_OF_ORDER:
        catalogue.admit([vectors[position] for position in new])
    return len(new) <= MOST_SINGLES_OF_ORDER
