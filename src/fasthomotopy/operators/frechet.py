"""Derivatives along a vector, and the Fréchet derivative as an operator. A field is a family of jets on the line."""

from collections.abc import Mapping, Sequence

from .._kernels.terms.poly import Poly
from ..jet.differentiate import Derivation, partial, total_derivative
from .matrix import Entry, Matrix, Vector


class Direction:
    """The derivation that commutes with D and moves each field by its entry of a vector; and `others` as given."""

    def __init__(self, fields: Sequence[int], vector: Vector, others: Mapping[int, Poly] | None = None) -> None:
        self._towers = {field: [f] for field, f in zip(fields, vector, strict=True)}
        self._others = dict(others or {})

    def images(self, f: Poly) -> dict[int, Poly]:
        """Of the jets of the fields that f holds."""
        found = {}
        for leaf in f.space.leaves(f):
            if (jet := f.space.jet_parts(leaf)) and (tower := self._towers.get(jet[0])):
                while len(tower) <= jet[1][0]:
                    tower.append(total_derivative(tower[-1], 0))
                found[leaf] = tower[jet[1][0]]
        return found

    def __call__(self, f: Poly) -> Poly:
        return Derivation(f.space, self.images(f) | self._others)(f)


def frechet(vector: Vector, fields: Sequence[int]) -> Matrix:
    space = vector[0].space

    def entry(f: Poly, field: int) -> Entry:
        orders = [jet[1][0] for leaf in space.leaves(f) if (jet := space.jet_parts(leaf)) and jet[0] == field]
        return [partial(f, space.jet(field, (k,))) for k in range(max(orders, default=-1) + 1)]

    return Matrix(space, [[entry(f, field) for field in fields] for f in vector])
