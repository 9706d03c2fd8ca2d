"""Weakly non-local operators, after Maltsev and Novikov: a matrix of polynomials in D, plus terms left · D⁻¹ · rightᵀ.

D is the total derivative along the space's first axis. Nothing here is simplified, so the coefficients may be
tagged sums of candidates; `normal_form` does that.
"""

from collections.abc import Callable, Iterable, Iterator, Sequence
from dataclasses import dataclass
from math import comb

from .._kernels.terms.poly import Poly
from .._limits import check
from ..calculus.invert import invert
from ..jet.differentiate import total_derivative
from ..jet.powers import tidy
from ..jet.space import Space
from ..jet.substitute import transplant

Vector = Sequence[Poly]
# The coefficients of 1, D, D², ...
Entry = Sequence[Poly]
Tail = tuple[Vector, Vector]


def dot(first: Vector, second: Vector) -> Poly:
    return tidy(first[0].space.sum(a * b for a, b in zip(first, second, strict=True)))


def times(vector: Vector, factor: Poly) -> list[Poly]:
    return [tidy(f * factor) for f in vector]


def derivatives(f: Poly, highest: int) -> list[Poly]:
    """f, D f, and so on."""
    found = [f]
    for _ in range(highest):
        found.append(total_derivative(found[-1], 0) if found[-1] else found[-1])
    return found


def _entry(space: Space, terms: Iterable[tuple[int, Poly]]) -> Entry:
    """The sum of the terms coefficient * D**power."""
    by_power: dict[int, list[Poly]] = {}
    for power, coefficient in terms:
        by_power.setdefault(power, []).append(coefficient)
    entry = [tidy(space.sum(by_power.get(power, ()))) for power in range(max(by_power, default=-1) + 1)]
    while entry and not entry[-1]:
        entry.pop()
    return entry


def _composed(first: Entry, second: Entry) -> Iterator[tuple[int, Poly]]:
    """By Leibniz's rule."""
    check("order", len(first) + len(second) - 2)
    for m, b in enumerate(second if first else ()):
        for j, derivative in enumerate(derivatives(b, len(first) - 1) if b else ()):
            for k in range(j, len(first) if derivative else 0):
                if first[k]:
                    yield k - j + m, (first[k] * derivative).scaled(comb(k, j))


def _adjoint(space: Space, entry: Entry) -> Entry:
    terms = (
        (k - j, derivative.scaled((-1) ** k * comb(k, j)))
        for k, coefficient in enumerate(entry)
        for j, derivative in enumerate(derivatives(coefficient, k))
    )
    return _entry(space, terms)


@dataclass(frozen=True)
class Matrix:
    space: Space
    local: Sequence[Sequence[Entry]]
    tails: Sequence[Tail] = ()

    @classmethod
    def diagonal(cls, entry: Entry, size: int = 1) -> "Matrix":
        return cls(entry[0].space, [[entry if i == j else () for j in range(size)] for i in range(size)])

    @classmethod
    def single(cls, size: int, row: int, column: int, entry: Entry) -> "Matrix":
        rows = [[entry if (i, j) == (row, column) else () for j in range(size)] for i in range(size)]
        return cls(entry[0].space, rows)

    @classmethod
    def of_tails(cls, tails: Sequence[Tail]) -> "Matrix":
        left, right = tails[0]
        return cls(left[0].space, [[() for _ in right] for _ in left], tails)

    @classmethod
    def of_scalars(cls, rows: Sequence[Sequence["Matrix"]]) -> "Matrix":
        space = rows[0][0].space

        def placed(f: Poly, position: int, size: int) -> Vector:
            return [f if k == position else space.number(0) for k in range(size)]

        tails = [
            (placed(left, i, len(rows)), placed(right, j, len(row)))
            for i, row in enumerate(rows)
            for j, scalar in enumerate(row)
            for (left,), (right,) in scalar.tails
        ]
        return cls(space, [[scalar.local[0][0] for scalar in row] for row in rows], tails)

    @property
    def shape(self) -> tuple[int, int]:
        return len(self.local), len(self.local[0])

    @property
    def order(self) -> int:
        """The highest power of D; -1 if there is no local part."""
        return max(len(entry) for row in self.local for entry in row) - 1

    def coefficients(self) -> list[Poly]:
        """Of the local part."""
        return [f for row in self.local for entry in row for f in entry]

    def polys(self) -> list[Poly]:
        """In the order in which `mapped` visits them."""
        return [*self.coefficients(), *(f for tail in self.tails for vector in tail for f in vector)]

    def mapped(self, change: Callable[[Poly], Poly], space: Space | None = None) -> "Matrix":
        """With every expression changed, perhaps into another space."""
        space = space or self.space
        local = [[_entry(space, enumerate(map(change, entry))) for entry in row] for row in self.local]
        return Matrix(space, local, [(list(map(change, left)), list(map(change, right))) for left, right in self.tails])

    def in_space(self, space: Space) -> "Matrix":
        return self.mapped(lambda f: transplant(f, space), space)

    def linearly(self, change: Callable[[Poly], Poly]) -> "Matrix":
        """With the local coefficients and the left vectors changed, as a product with a constant changes them."""
        local = self.local_part().mapped(change).local
        return Matrix(self.space, local, [(list(map(change, left)), right) for left, right in self.tails])

    def scaled(self, constant: Poly) -> "Matrix":
        return self.linearly(lambda f: tidy(f * constant))

    def derived(self, derivation: Callable[[Poly], Poly]) -> "Matrix":
        """The image under a derivation that commutes with D."""
        first = self.linearly(derivation)
        others = [(left, list(map(derivation, right))) for left, right in self.tails]
        return Matrix(self.space, first.local, [*first.tails, *others])

    def local_part(self) -> "Matrix":
        return Matrix(self.space, self.local)

    def __add__(self, other: "Matrix") -> "Matrix":
        space = self.space
        local = [
            [_entry(space, [*enumerate(a), *enumerate(b)]) for a, b in zip(mine, theirs, strict=True)]
            for mine, theirs in zip(self.local, other.local, strict=True)
        ]
        return Matrix(space, local, [*self.tails, *other.tails])

    def __neg__(self) -> "Matrix":
        return self.linearly(Poly.__neg__)

    def __sub__(self, other: "Matrix") -> "Matrix":
        return self + -other

    def adjoint(self) -> "Matrix":
        local = [[_adjoint(self.space, entry) for entry in column] for column in zip(*self.local, strict=True)]
        return Matrix(self.space, local, [([-f for f in right], left) for left, right in self.tails])

    def __call__(self, vector: Vector) -> list[Poly]:
        """Raises Inexact if a tail meets an integrand that is not exact."""
        space = self.space
        towers = [derivatives(f, max(len(row[j]) for row in self.local) - 1) for j, f in enumerate(vector)]
        integrals = [invert(f)[0] if (f := dot(right, vector)) else f for _, right in self.tails]
        rows = []
        for i, row in enumerate(self.local):
            terms = [
                c * f for entry, tower in zip(row, towers, strict=True) for c, f in zip(entry, tower, strict=False)
            ]
            terms += [left[i] * integral for (left, _), integral in zip(self.tails, integrals, strict=True)]
            rows.append(tidy(space.sum(terms)))
        return rows

    def __mul__(self, other: "Matrix") -> "Matrix":
        """Raises Inexact if two tails meet in an expression that is not exact: the product is then of another kind."""
        space, mine, theirs = self.space, self.local_part(), other.local_part()
        local = [
            [
                _entry(space, (term for a, b in zip(row, column, strict=True) for term in _composed(a, b)))
                for column in zip(*other.local, strict=True)
            ]
            for row in self.local
        ]
        product = Matrix(space, local)
        for tail in other.tails:
            product += mine._before(tail)
        mirror = theirs.adjoint() if self.tails else theirs
        for left, right in self.tails:
            product -= mirror._before((right, left)).adjoint()
            for later_left, later_right in other.tails:
                # D⁻¹ h' D⁻¹ = h D⁻¹ - D⁻¹ h
                if between := dot(right, later_left):
                    (h,) = invert(between)
                    product += Matrix.of_tails([(times(left, h), later_right), (left, times(later_right, -h))])
        return product

    def _before(self, tail: Tail) -> "Matrix":
        """This local operator times a tail. With L ∘ left = a + M ∘ D, that is a D⁻¹ rightᵀ + M ∘ rightᵀ."""
        space, (left, right) = self.space, tail
        column = [row[0] for row in (self * Matrix(space, [[[f]] for f in left])).local]
        rest = Matrix(space, [[entry[1:]] for entry in column]) * Matrix(space, [[[f] for f in right]])
        return Matrix(space, rest.local, [([entry[0] if entry else space.number(0) for entry in column], right)])


def tagged_operators(operators: Sequence[Matrix]) -> Matrix:
    """The sum of tag**j times the j-th. Tails with the same right vector are joined."""
    space, (rows, columns) = operators[0].space, operators[0].shape
    terms: list[list[list[tuple[int, Poly]]]] = [[[] for _ in range(columns)] for _ in range(rows)]
    lefts: dict[tuple[Poly, ...], list[Vector]] = {}
    for number, operator in enumerate(operators):
        mark = space.atom(space.tag(), number)
        for own, row in zip(terms, operator.local, strict=True):
            for collected, entry in zip(own, row, strict=True):
                collected += [(k, f * mark) for k, f in enumerate(entry) if f]
        for left, right in operator.tails:
            lefts.setdefault(tuple(right), []).append([f * mark for f in left])
    tails = [(list(map(space.sum, zip(*own, strict=True))), right) for right, own in lefts.items()]
    return Matrix(space, [[_entry(space, entry) for entry in row] for row in terms], tails)
