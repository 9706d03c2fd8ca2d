"""The equations of one call, and the options that refer to their names."""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import replace
from fractions import Fraction
from typing import Any

from ..errors import InputError, warn
from ..io.names.declared import DEFAULT_DEPENDENT
from ..io.names.doubtful import idle_variable
from ..io.read import variable_list
from ..jet.atoms import Jet, magnitude
from ..laws.law import Findings, Law
from ..laws.real_laws import in_real_basis, with_conjugates
from ..search.stages import Stage, reporting
from ..systems.ranking import active_axes
from ..systems.scaling import Weights, chosen_weights
from .arguments import components, fraction
from .guard import forget_reading
from .law import ConservationLaw, Laws, written_law
from .problem import Problem
from .types import GivenWeights, Variable, Variables

# Beside floats, a law with larger coefficients is scaled down.
LARGEST_PLAIN_COEFFICIENT = 10


class System(Problem):
    """`others` are further expressions, such as a density, read with the same variables.

    The index of a map is its time, if the given one does not occur and the system is not to be taken as `steady`.
    """

    def __init__(
        self,
        equations: Any,
        independent: Variables,
        dependent: Variables,
        time: Variable,
        others: Sequence[Any] = (),
        complex: Variables = None,
        discrete: Variables = None,
        *,
        steady: bool = False,
    ) -> None:
        items = components(equations)
        if time is None:
            raise InputError("`time` must name a variable")
        super().__init__([*items, *others], independent, dependent, complex, discrete, time=time, equations=len(items))
        if (
            not steady
            and self.space.discrete_axes == (0,)
            and self.space.dimensions == 2 == 1 + len(active_axes(self.polys))
        ):
            index = self.declarations()[0][0]
            forget_reading()
            super().__init__([*items, *others], (), dependent, complex, discrete, time=index)
        self.home = None
        self.given = [f for group in self.groups[: len(items)] for f in group]
        self.other_groups = self.groups[len(items) :]
        self.others = self.polys[len(self.given) :]
        for number, equation in enumerate(self.given, 1):
            if not any(map(self.space.is_jet, self.space.leaves(equation))):
                raise InputError(f"equation {number} holds no dependent variable; pass `dependent` if it has one")
        self.equations = with_conjugates(self.given)
        if dependent is None and not self.packed and not self.space.discrete_axes:
            self._doubt_idle_variables()

    def _doubt_idle_variables(self) -> None:
        """A bare v or w is dependent by convention alone, but in u_t + v*u_x it is more likely a speed."""
        space, signature = self.space, self.space.signature
        if len(self.equations) < len(signature.dependent):
            jets = [atom for atom in map(space.describe, space.leaves(*self.equations)) if isinstance(atom, Jet)]
            idle = {jet.name for jet in jets} - {jet.name for jet in jets if jet.steps} - signature.arguments.keys()
            for name in sorted(idle.intersection(DEFAULT_DEPENDENT)):
                warn(idle_variable(name))

    def names(self, items: Variables) -> tuple[str, ...]:
        return tuple(dict.fromkeys(map(self.name, variable_list(() if items is None else items))))

    def weights(self, weighted: Variables, weights: GivenWeights) -> Weights:
        if weights is not None and not isinstance(weights, Mapping):
            raise InputError(f"`weights` must map names to weights, not {weights!r}")
        given = {self.name(key): fraction(value, "a weight") for key, value in (weights or {}).items()}
        return chosen_weights(self.equations, self.names(weighted), given)

    def _near_one(self, law: Law) -> Law:
        """The searches clear the denominators of floats, which leaves coefficients with as many digits."""
        terms = next(filter(None, (law.density, *law.flux)), law.density).items() if self.notation.digits else []
        if (largest := max((magnitude(c) for _, c in terms), default=0)) < LARGEST_PLAIN_COEFFICIENT:
            return law
        density, *rest = (f.scaled(1 / Fraction(largest)) for f in (law.density, *law.flux, *law.multipliers))
        return replace(law, density=density, flux=rest[: len(law.flux)], multipliers=rest[len(law.flux) :])

    def laws(self, search: Callable[[], Findings]) -> Laws[Any]:
        """What the search leaves out, other than within a stage of its own, is recorded and warned of."""
        with reporting() as report:
            findings = search()
        for words in report.words:
            warn(words)
            findings = Findings(findings.laws, [*findings.stages, Stage("left out", words, False)], False)
        equations = self.answers(self.equations)
        found: list[ConservationLaw[Any]] = [
            written_law(self, self._near_one(law), equations) for law in in_real_basis(findings.laws, self.equations)
        ]
        return Laws(found, stages=findings.stages, complete=findings.complete)
