"""The laws that hold only at special values of the parameters.

Conditions are solved for some parameters, and the equations at those values get a catalogue of their own. It starts
out knowing every law that holds there already, so it admits only what is new.
"""

from collections.abc import Callable, Iterator, Sequence
from contextlib import suppress
from dataclasses import dataclass, replace

from .._kernels.terms.poly import Poly
from ..algebra.parametric.conditions import modulo
from ..algebra.parametric.exponents import primitive
from ..algebra.zero.zero_test import is_zero
from ..errors import InputError
from ..jet.substitute import substitute
from ..linear_pde.parameter_values import Values, solved_for_parameters
from ..systems.ranking import jets_in
from .catalogue import Catalogue
from .currents import law_of, within
from .determining.general import General
from .jumps import loses_a_jump
from .law import Law


@dataclass(frozen=True)
class Branch:
    conditions: list[Poly]
    values: Values
    catalogue: Catalogue

    def at(self, polys: Sequence[Poly]) -> list[Poly]:
        return [substitute(f, self.values) for f in polys]


class SpecialValues:
    def __init__(self, general: Catalogue) -> None:
        self.general = general
        self.branches: list[Branch] = []
        # Those whose conditions could not be solved.
        self._others: list[Law] = []

    def __len__(self) -> int:
        return len(self._others) + sum(len(branch.catalogue.laws) for branch in self.branches)

    def laws(self) -> list[Law]:
        own = [replace(law, conditions=b.conditions) for b in self.branches for law in b.catalogue.laws]
        return sorted(own + self._others, key=lambda law: len(law.conditions))

    def gaps(self) -> list[str]:
        return [gap for branch in self.branches for gap in branch.catalogue.gaps]

    def _holding(self, values: Values) -> Iterator[Branch]:
        for branch in self.branches:
            with suppress(InputError):
                if all(is_zero(substitute(condition, values)) for condition in branch.conditions):
                    yield branch

    def branch(self, conditions: Sequence[Poly], values: Values) -> Branch | None:
        """None where a parameter or a denominator vanishes, or an equation is lost."""
        wider = list(self._holding(values))
        if same := [branch for branch in wider if len(branch.values) == len(values)]:
            return same[0]
        try:
            equations = [substitute(equation, values) for equation in self.general.equations]
        except InputError:
            return None
        if not all(values.values()) or not all(map(jets_in, equations)) or loses_a_jump(self.general.equations, values):
            return None
        branch = Branch(list(conditions), values, Catalogue(equations, None, self.general.work_per_current))
        for law in [*self.general.laws, *(law for other in wider for law in other.catalogue.laws)]:
            # A law with a pole at these values is found there again, in its limit.
            with suppress(InputError):
                density, *flux = branch.at([law.density, *law.flux])
                multipliers, functions = branch.at(law.multipliers), branch.at(law.functions)
                branch.catalogue.record(Law(density, flux, multipliers, [], None, functions, law.constraints))
        self.branches.append(branch)
        return branch

    def admit(self, multipliers: list[Poly], conditions: list[Poly]) -> None:
        """If it is new. Multipliers with fewer conditions must come first."""
        general = self.general
        with suppress(InputError):
            if (values := solved_for_parameters(conditions)) is not None:
                if branch := self.branch(conditions, values):
                    branch.catalogue.admit_new([branch.at(multipliers)])
            elif not all(is_zero(modulo(general.solved.numerator(f), conditions)) for f in multipliers):
                law = within(general.work_per_current, lambda: law_of(multipliers, general.equations, conditions))
                self._others += [law] if law else []
                general.gaps += [] if law else ["no current was found for a multiplier at special values"]

    def follow(self, pivots: Sequence[Poly], search: Callable[[Branch], General], depth: int) -> bool:
        """Searches where each pivot vanishes, and so on to some depth. True if nothing was left out."""
        pending: list[tuple[list[Poly], Sequence[Poly]]] = [([], pivots)]
        complete, searched = True, []
        for conditions, own in pending:
            for pivot in (primitive(f) for f in own if len(f) > 1):
                values = solved_for_parameters([*conditions, pivot]) if len(conditions) < depth else None
                branch = None if values is None else self.branch([*conditions, pivot], values)
                complete &= values is not None
                if branch and branch not in searched:
                    searched.append(branch)
                    found = search(branch)
                    complete &= found.complete
                    pending.append((branch.conditions, found.pivots))
        return complete
