"""Makes the weak form of a linear, self-adjoint system symmetric.

The equations need not stand in the order of their variables, since that order may come from the names. Of two
rows, the later decides which variable is differentiated in their coupling, so that a constraint keeps its
derivatives; but the earlier does if only it is tied to its bare unknown, which completes a square such as (w_x - p)**2.
"""

from collections import defaultdict
from collections.abc import Iterator, Sequence
from fractions import Fraction

from ...calculus.forms import Form, Value, form_of
from ...calculus.standard_monomials import Counts
from ..variation import adjoint_of_one, gradient

# The coefficient of each derivative of the test function times each derivative of the unknown.
Block = dict[tuple[Counts, Counts], Value]


def symmetrised(rows: Sequence[Value], tests: Sequence[int], unknowns: Sequence[int]) -> Value:
    """The sum of the rows, one for each equation. `tests` and `unknowns` are families."""
    form, space = form_of(rows[0]), rows[0].space
    blocks = _blocks(form, rows, tests, unknowns)
    if blocks is None:
        return form.sum(rows)

    def jet(family: int, counts: Counts) -> Value:
        return form.lifted(space.atom(space.jet(family, counts)))

    def gap(row: int, own: int, earlier: int, other: int) -> dict[Counts, Value]:
        """What the earlier row lacks to mirror this one, as an operator on its test function."""
        terms = defaultdict(list)
        for (by, of), coefficient in blocks[row, other].items():
            terms[of].append(form.product(coefficient, jet(own, by)))
        for (by, of), coefficient in blocks[earlier, own].items():
            terms[by].append(-form.product(coefficient, jet(own, of)))
        return {by: total for by, parts in terms.items() if (total := form.sum(parts))}

    def is_tied(row: int, own: int) -> bool:
        """Whether a row holds its unknown both bare and differentiated, as a beam's rotation is beside w_x."""
        return {any(by + of) for by, of in blocks[row, own]} == {False, True}

    def pairings(chosen: list[int], changes: list[Value]) -> Iterator[list[Value]]:
        """For each choice of an unknown for each row, under which the system is self-adjoint."""
        if (row := len(chosen)) == len(rows):
            yield changes
            return
        for own in (own for own in unknowns if own not in chosen):
            gaps = [gap(row, own, earlier, other) for earlier, other in enumerate([*chosen, own])]
            if all(form.is_zero(adjoint_of_one(form, operator)) for operator in gaps if operator):
                more = []
                for earlier, other in enumerate([*chosen, own]):
                    is_back = is_tied(earlier, other) and not is_tied(row, own)
                    operator, test = (gap(earlier, other, row, own), row) if is_back else (gaps[earlier], earlier)
                    share = Fraction(1, 1 + (earlier == row))
                    more += [form.product(c, jet(tests[test], by)).scaled(share) for by, c in operator.items()]
                yield from pairings([*chosen, own], changes + more)

    changes: list[Value] = next(pairings([], []), [])
    return form.sum(rows) + form.sum(changes)


def _blocks(
    form: Form[Value], rows: Sequence[Value], tests: Sequence[int], unknowns: Sequence[int]
) -> dict[tuple[int, int], Block[Value]] | None:
    """By row and unknown. None if the system is not linear."""
    space = form.space
    jets = {leaf: jet for leaf in form.leaves(*rows) if (jet := space.jet_parts(leaf)) and jet[0] in unknowns}
    one = form.lifted(space.number(1))
    blocks: dict[tuple[int, int], Block[Value]] = defaultdict(dict)
    for leaf, (family, of) in jets.items():
        slope_of = form.derivation({leaf: one})
        for index, (row, test) in enumerate(zip(rows, tests, strict=True)):
            if not jets.keys().isdisjoint(form.leaves(slope := slope_of(row))):
                return None
            blocks[index, family] |= {(by, tuple(of)): coefficient for by, coefficient in gradient(slope)[test].items()}
    return blocks
