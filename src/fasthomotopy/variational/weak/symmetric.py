"""Makes the weak form of a linear, self-adjoint system symmetric.

The equations need not stand in the order of their variables, since that order may come from the names.
"""

from collections.abc import Iterator, Sequence
from fractions import Fraction
from functools import cache

from ..._kernels.terms.poly import Poly
from ..._kernels.terms.reshape import collect
from ...algebra.zero.zero_test import is_zero
from ...calculus.operators import variational_derivative
from ...jet.substitute import substitute
from ...systems.ranking import jet_parts


def symmetrised(forms: Sequence[Poly], tests: Sequence[int], unknowns: Sequence[int]) -> list[Poly]:
    """`forms` holds one for each equation. `tests` and `unknowns` are families. Other systems stay as they are."""
    space = forms[0].space
    jets = [jet for jet in space.leaves(*forms) if jet_parts(space, jet)[0] in unknowns]
    blocks: dict[tuple[int, int], Poly] = {}
    zero = space.number(0)
    for row, form in enumerate(forms):
        ranges = form.exponent_ranges()
        if any(ranges.get(jet, (0, 1))[1] > 1 for jet in jets) or any(
            not space.leaves_of(atom).isdisjoint(jets) for atom in space.compounds_in(form)
        ):
            return list(forms)
        for monomial, part in collect(form, jets).items():
            if [exponent for _, exponent in monomial] not in ([], [1]):
                return list(forms)
            if monomial:
                key = row, jet_parts(space, monomial[0][0])[0]
                blocks[key] = blocks.get(key, zero) + part * space.term(monomial)

    @cache
    def mirrored(row: int, unknown: int, other_row: int, other: int) -> Poly:
        """The block of a row and an unknown, as it would stand in the row of that unknown."""
        block, swap = blocks.get((row, unknown), zero), {tests[row]: other, unknown: tests[other_row]}
        parts = {jet: jet_parts(space, jet) for jet in space.leaves(block)}
        images = {jet: space.atom(space.jet(swap[f], counts)) for jet, (f, counts) in parts.items() if f in swap}
        return substitute(block, images)

    def pairings(chosen: list[int]) -> Iterator[list[int]]:
        """The unknown of each row."""
        row = len(chosen)
        if row == len(forms):
            yield chosen
        for own in (own for own in unknowns if own not in chosen and row < len(forms)):
            gaps = (
                (blocks.get((i, own), zero) - mirrored(row, unknown, i, own), tests[i])
                for i, unknown in enumerate([*chosen, own])
            )
            if all(not gap or is_zero(variational_derivative(gap, test)) for gap, test in gaps):
                yield from pairings([*chosen, own])

    symmetric = list(forms)
    order = next(pairings([]), [])
    # Off the diagonal the later equation decides, so a constraint keeps its derivatives and a pressure loses them.
    for row, own in enumerate(order):
        for i, unknown in enumerate(order[: row + 1]):
            gap = mirrored(row, unknown, i, own) - blocks.get((i, own), zero)
            symmetric[i] += gap.scaled(Fraction(1, 2)) if i == row else gap
    return symmetric
