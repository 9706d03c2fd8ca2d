"""The exact determining system for a finite set of candidates."""

from collections.abc import Callable, Iterable, Sequence
from dataclasses import dataclass
from functools import cache

from .._kernels.terms.poly import Poly
from ..algebra.linear.system import side_by_side, tagged_sum
from ..calculus.standard_monomials import order_keys
from ..jet.atoms import Monomial
from ..jet.powers import tidy
from ..jet.space import Space
from .columns import Candidate
from .conditions import Condition
from .null_spaces import solutions


def complexity(space: Space) -> Callable[[Monomial], tuple[object, ...]]:
    """A key. A solution does without the most complex terms that it can, and the first that it keeps has factor 1."""
    order_key, parts = order_keys(space), cache(space.jet_parts)

    def key(monomial: Monomial) -> tuple[object, ...]:
        counts = [jet[1] for atom, _ in monomial if (jet := parts(atom))]
        return max([c[-1] for c in counts], default=0), max(map(sum, counts), default=-1), order_key(monomial)

    return key


@dataclass(frozen=True)
class Ansatz:
    """For each entry of the vector, `tagged` holds the sum of tag**j times that of the j-th candidate."""

    condition: Condition
    tagged: list[Poly]
    columns: int

    @classmethod
    def of_monomials(cls, condition: Condition, candidates: Iterable[Candidate]) -> "Ansatz":
        space = condition.space
        key, tag = complexity(space), space.tag()
        columns = sorted(candidates, key=lambda candidate: (key(candidate[0]), -candidate[1]), reverse=True)
        terms = [((*monomial, (tag, j)), index) for j, (monomial, index) in enumerate(columns)]
        tagged = [tidy(Poly(space, [(m, 1) for m, own in terms if own == index])) for index in range(condition.size)]
        return cls(condition, tagged, len(columns))

    @classmethod
    def of_vectors(cls, condition: Condition, vectors: Sequence[Sequence[Poly]]) -> "Ansatz":
        """The earlier vectors count as the simpler."""
        tag = condition.space.tag()
        return cls(condition, [tagged_sum(entries[::-1], tag) for entries in zip(*vectors, strict=True)], len(vectors))

    def obstruction(self) -> Poly:
        """What must vanish."""
        return self.condition.obstruction(self.tagged)

    def general(self) -> list[list[Poly]]:
        """For parameters in general position, the simplest first."""
        found = solutions(self.obstruction(), self.columns, branches=False)
        return [list(map(solution.combination, self.tagged)) for solution in reversed(found)]

    def special(self, zeros: bool = True) -> list[tuple[list[Poly], list[Poly]]]:
        """Those that hold only where some conditions on the parameters vanish, each with these."""
        vital = self.condition.equations * zeros
        found = solutions(
            self.obstruction(), self.columns, branches=True, candidates=side_by_side(self.tagged), vital=vital
        )
        return [(list(map(own.combination, self.tagged)), own.conditions) for own in found if own.conditions]
