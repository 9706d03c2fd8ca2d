"""Finds the solutions of a condition that are sums of given monomials.

The monomials are split by grade. Each grade is solved modulo a prime, which shows the few monomials that each
solution holds; only those then go to the exact solver. Reduction modulo a prime can only add solutions, so if all
of them lift, there are no others.
"""

from collections import defaultdict
from collections.abc import Iterator, Sequence

from .._kernels.linear.samples import MOST_SAMPLES
from .._kernels.terms.poly import Poly
from ..algebra.parametric.conditions import inner_parameters
from ..algebra.zero.independence import are_independent
from ..jet.atoms import Monomial
from ..work import spend
from .ansatz import Ansatz, complexity
from .columns import SPARE_POINTS, Candidate, Columns, FormedColumns
from .conditions import Condition
from .grading import Grading

# Dense elimination modulo a prime takes seconds beyond this many columns. The sparse exact one is then faster.
LONGEST_DENSE_GRADE = min(1500, MOST_SAMPLES - SPARE_POINTS)
# The work of making, grading and filing one monomial in Python.
WORK_PER_MONOMIAL = 150


def graded(condition: Condition, monomials: Sequence[Monomial]) -> list[list[Candidate]]:
    """Each monomial in each entry, by grade; in the order given, both within the grades and among them."""
    spend(WORK_PER_MONOMIAL * len(monomials))
    grading = Grading(condition.equations, condition.units, {atom for monomial in monomials for atom, _ in monomial})
    blocks: dict[int, list[Candidate]] = defaultdict(list)
    for monomial in monomials:
        for index, grade in enumerate(grading.grades(monomial)):
            blocks[grade].append((monomial, index))
    return list(blocks.values())


def sightings(
    condition: Condition, blocks: Sequence[Sequence[Candidate]], is_closed: bool = False
) -> Iterator[tuple[Candidate, list[Poly]]]:
    """The solutions modulo the prime, each with its latest candidate, which is in no other.

    The condition must be one that `can_be_screened`. `is_closed` says that, with each candidate, the blocks hold
    those with lower powers of the axes.
    """
    if not blocks:
        return
    powers = {factor for block in blocks for monomial, _ in block for factor in monomial}
    columns = condition.columns({atom for atom, _ in powers}, max(map(len, blocks)))
    for block, relations in _solved_blocks(columns, blocks, _idle_axes(condition, powers), is_closed):
        for relation in relations:
            terms = [(*block[j], residue) for j, residue in relation.items()]
            entries = [[(m, c) for m, own, c in terms if own == index] for index in range(condition.size)]
            yield block[max(relation)], [Poly(condition.space, own) for own in entries]


def _idle_axes(condition: Condition, powers: set[tuple[int, int]]) -> set[int]:
    """Those that the equations do not hold, and the candidates only to positive powers."""
    space = condition.space
    inside = [space.atom(atom) for atom, exponent in powers if exponent < 0 or space.is_compound(atom)]
    return set(range(space.dimensions)) - space.leaves(*condition.equations, *inside)


def _solved_blocks(
    columns: Columns | FormedColumns, blocks: Sequence[Sequence[Candidate]], axes: set[int], is_closed: bool
) -> list[tuple[list[Candidate], list[dict[int, int]]]]:
    """The coefficient of a solution's highest powers of idle axes is a solution too. So those without such axes are
    found first, and show how high the powers can go in each block. In most they cannot occur at all.
    """
    degrees = [[sum([e for atom, e in monomial if atom in axes]) for monomial, _ in block] for block in blocks]

    def up_to(degree: int, index: int) -> tuple[list[Candidate], list[dict[int, int]]]:
        own = [candidate for candidate, n in zip(blocks[index], degrees[index], strict=True) if n <= degree]
        return own, columns.solutions(own)

    def held() -> set[Candidate]:
        return {own[j] for own, relations in solved for relation in relations for j in relation}

    solved = [up_to(0, index) for index in range(len(blocks))]
    absent = {candidate for own, _ in solved for candidate in own} - held()
    possible = [
        {
            n
            for (m, i), n in zip(block, own, strict=True)
            if n and (tuple([f for f in m if f[0] not in axes]), i) not in absent
        }
        for block, own in zip(blocks, degrees, strict=True)
    ]
    if is_closed:
        # Derivatives lead down to a solution of degree 1 in the axes, if there is a higher one.
        solved = [up_to(1, index) if 1 in own else solved[index] for index, own in enumerate(possible)]
        if not any(atom in axes for monomial, _ in held() for atom, _ in monomial):
            return solved
    return [up_to(max(own), i) if max(own, default=0) > is_closed else solved[i] for i, own in enumerate(possible)]


def candidates_in(sighting: Sequence[Poly]) -> list[Candidate]:
    return [(monomial, index) for index, f in enumerate(sighting) for monomial, _ in f.items()]


def lifted(condition: Condition, sighting: Sequence[Poly]) -> list[Poly] | None:
    """The exact solution; None if the sighting was an accident of the prime."""
    found = Ansatz.of_monomials(condition, candidates_in(sighting)).general()
    return found[0] if len(found) == 1 else None


def general_solutions(condition: Condition, monomials: Sequence[Monomial]) -> list[list[Poly]]:
    """A basis of all that are made of the monomials, trivial ones too, the simplest first."""
    blocks, key = graded(condition, monomials), complexity(condition.space)
    atoms = condition.space.all_atoms(*condition.equations)
    longest = LONGEST_DENSE_GRADE if condition.can_be_screened and are_independent(condition.space, atoms) else 0
    seen = list(sightings(condition, [block for block in blocks if len(block) <= longest]))
    held = dict.fromkeys(candidate for _, sighting in seen for candidate in candidates_in(sighting))
    found = Ansatz.of_monomials(condition, held).general() if held else []
    if len(found) != len(seen):
        # An accident of the prime may have hidden terms.
        found, longest = [], 0
    if rest := [candidate for block in blocks if len(block) > longest for candidate in block]:
        found += Ansatz.of_monomials(condition, rest).general()
    return sorted(found, key=lambda vector: max((key(m), -i) for i, f in enumerate(vector) for m, _ in f.items()))


def special_ansatzes(condition: Condition, monomials: Sequence[Monomial]) -> Iterator[Ansatz]:
    """Between them, their `special` solutions are all that the monomials give."""
    blocks, space = graded(condition, monomials), condition.space
    # At a special exponent, terms of different grades meet.
    if inner_parameters(space, space.all_atoms(*condition.equations)):
        blocks = [[candidate for block in blocks for candidate in block]]
    return (Ansatz.of_monomials(condition, block) for block in blocks)
