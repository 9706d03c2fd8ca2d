"""A linear system on its way to being solved."""

import math
from collections.abc import Hashable, Iterable, Mapping, Sequence
from itertools import count

from .._kernels.terms.poly import Poly
from ..jet.space import Space
from .assumptions import Assumptions, parameter_factors
from .completion import Completion, completed
from .forms import Derivative, Form, Partials, Replacement, unknown, unknowns_in
from .splitting import split

# Longer divisors come from swell on the way, and are slow to factor. The assumptions leave none out.
LONGEST_PIVOT = 40


class LinearPDEs:
    """The general solution is `values`, for all functions that satisfy `equations`.

    Every change keeps that true, and takes effect at once or not at all, so work may stop anywhere.
    """

    def __init__(self, space: Space, may_sample: bool = True) -> None:
        """`may_sample` lets completion avoid long coefficients by a rank modulo a prime, which hides its divisors."""
        self.space, self.partials = space, Partials(space)
        self.values: list[Form] = []
        self.equations: list[Form] = []
        # Set while the equations are in passive form.
        self.completion: Completion | None = None
        # Each new coordinate in terms of earlier ones.
        self.coordinates: dict[int, Poly] = {}
        # The atoms that were taken as independent, and the constants that were divided by.
        self.atoms_met: set[int] = set()
        self.divisors: dict[Poly, None] = {}
        # While it is set, it gathers all that is assumed of the parameters.
        self.assumptions: Assumptions | None = None
        self.may_sample, self.has_sampled = may_sample, False
        # The ODEs that were tried in vain.
        self.unsolvable: set[Hashable] = set()
        self._numbers = count()

    def new_function(self, variables: Iterable[int]) -> Derivative:
        return unknown(next(self._numbers), sorted(variables, key=self.space.key))

    def new_coordinate(self) -> int:
        # A jet varies, unlike a new symbol; the tilde sorts it after the others.
        return self.space.jet_atom(f"~{next(self._numbers):04}", {})

    def functions(self) -> list[Derivative]:
        return unknowns_in(*self.values, *self.equations)

    def note_divisor(self, f: Poly) -> None:
        """Of a polynomial, the factors that hold parameters only."""
        if self.assumptions:
            self.assumptions.non_zero[f] = None
        if len(f) <= LONGEST_PIVOT and not all(map(self.space.varies, f.exponent_ranges())):
            self.divisors.update(dict.fromkeys(parameter_factors(f)))

    def split(self, equations: Iterable[Form]) -> list[Form]:
        independent = self.assumptions.independent if self.assumptions else None
        return [piece for equation in equations for piece in split(equation, self.atoms_met, independent)]

    def impose(self, equations: Iterable[Form]) -> None:
        self.equations, self.completion = self.equations + self.split(equations), None

    def replace(
        self,
        images: Mapping[Derivative, Form],
        further: Iterable[Form] = (),
        solved: Sequence[Form] = (),
    ) -> None:
        """Puts forms in place of functions. Their own functions obey `further`, and then `solved` holds."""
        replacement = Replacement(images, self.partials.of_form)
        equations = self.split(further)
        for equation in self.equations:
            if not any(equation is known for known in solved):
                equations += self.split([replacement(equation)]) if replacement.touches(equation) else [equation]
        self.values, self.equations, self.completion = list(map(replacement, self.values)), equations, None

    def advance(self, may_pause: bool = True) -> None:
        """Completes the equations, or with `may_pause` goes only as far as one that is a single derivative."""
        completion = completed(self.equations, self.partials, may_pause, self.may_sample)
        self.has_sampled |= completion.has_sampled
        for pivot in dict.fromkeys(completion.pivots(math.inf if self.assumptions else LONGEST_PIVOT)):
            self.note_divisor(pivot)
        self.equations, self.completion = completion.forms(), completion if completion.is_passive else None

    def complete(self) -> Completion:
        while self.completion is None:
            self.advance(may_pause=False)
        return self.completion
