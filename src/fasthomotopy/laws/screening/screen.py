"""Finds the multipliers that are sums of given monomials.

The monomials are split by grade. Each grade is solved modulo a prime, which shows the few monomials that each
multiplier holds; only those then go to the exact solver. Reduction modulo a prime can only add solutions, so if all
of them lift, there are no others.
"""

from collections import defaultdict
from collections.abc import Iterator, Sequence
from dataclasses import dataclass

from ..._kernels.linear.samples import MOST_SAMPLES
from ..._kernels.terms.poly import Poly
from ...jet.atoms import Monomial
from ...jet.powers import tidy
from ...jet.space import Space
from ...work import spend
from ..multiplier_ansatz import Ansatz, Candidate
from .euler_columns import SPARE_POINTS, EulerColumns
from .grading import Grading
from .points import Field

LARGEST_SCREENED = MOST_SAMPLES - SPARE_POINTS
# The work of making, grading and filing one monomial in Python.
WORK_PER_MONOMIAL = 150


@dataclass(frozen=True)
class Sighting:
    """A multiplier modulo the prime. Its last candidate is the latest of those given, and is in no other."""

    candidates: list[Candidate]
    residues: list[int]

    def vector(self, space: Space, size: int) -> list[Poly]:
        terms = list(zip(self.candidates, self.residues, strict=True))
        return [tidy(Poly(space, [(m, c) for (m, own), c in terms if own == index])) for index in range(size)]


def graded(equations: Sequence[Poly], monomials: Sequence[Monomial]) -> list[list[Candidate]]:
    """Each monomial with each equation, by grade; in the order given, both within the grades and among them."""
    spend(WORK_PER_MONOMIAL * len(monomials))
    grading = Grading(equations, {atom for monomial in monomials for atom, _ in monomial})
    blocks: dict[int, list[Candidate]] = defaultdict(list)
    for monomial in monomials:
        for index, grade in enumerate(grading.grades(monomial)):
            blocks[grade].append((monomial, index))
    return list(blocks.values())


def sightings(equations: Sequence[Poly], field: Field, blocks: Sequence[Sequence[Candidate]]) -> Iterator[Sighting]:
    if not blocks:
        return
    atoms = {atom for block in blocks for monomial, _ in block for atom, _ in monomial}
    columns = EulerColumns(equations, field, atoms, max(map(len, blocks)))
    for block in blocks:
        for relation in columns.multipliers(block):
            yield Sighting([block[j] for j in sorted(relation)], [relation[j] for j in sorted(relation)])


def lifted(equations: Sequence[Poly], sighting: Sighting) -> list[Poly] | None:
    """The exact multiplier; None if the sighting was an accident of the prime."""
    found = Ansatz.of_monomials(equations, sighting.candidates).multipliers()
    return found[0] if len(found) == 1 else None
