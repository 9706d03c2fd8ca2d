"""A linear system on its way to being solved."""

from collections.abc import Hashable, Iterable, Mapping, Sequence
from itertools import count

from .._kernels.terms.poly import Poly
from ..jet.powers import factored, tidy
from ..jet.space import Space
from .completion import Completion, completed
from .forms import Derivative, Form, Partials, Replacement, unknown, unknowns_in
from .splitting import split


class LinearPDEs:
    """The general solution is `values`, for all functions that satisfy `equations`.

    Every change keeps that true, and takes effect at once or not at all, so work may stop anywhere.
    """

    def __init__(self, space: Space) -> None:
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
        space = self.space
        if not all(map(space.varies, f.exponent_ranges())):
            atoms = [atom for atom, _ in factored(f)[1] if not space.varies(atom) and space.leaves_of(atom)]
            self.divisors.update({tidy(space.atom(atom)): None for atom in atoms})

    def split(self, equations: Iterable[Form]) -> list[Form]:
        return [piece for equation in equations for piece in split(equation, self.atoms_met)]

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
        completion = completed(self.equations, self.partials, may_pause)
        for pivot in dict.fromkeys(completion.pivots()):
            self.note_divisor(pivot)
        self.equations, self.completion = completion.forms(), completion if completion.is_passive else None

    def complete(self) -> Completion:
        while self.completion is None:
            self.advance(may_pause=False)
        return self.completion
