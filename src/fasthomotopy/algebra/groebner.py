"""Buchberger's algorithm, one step at a time, with its work counted.

FLINT's own version can be neither interrupted nor bounded, and has no criteria. This one takes pairs
by their sugar (Giovini, Mora, Niesi, Robbiano and Traverso) and drops useless ones by the criteria of
Gebauer and Möller. The caller sees each new polynomial before it joins the basis, and may replace it
by a factor: that is how `ideals.Cell` splits a variety while its pieces are still small.
"""

from collections.abc import Iterable, Sequence
from copy import copy
from operator import le, sub

from ..jet.ring import FlintPoly
from ..work import spend

Exponents = tuple[int, ...]
# The work of one call to FLINT from Python, however small its operands.
WORK_PER_FLINT_CALL = 30


def bulk_of(f: FlintPoly) -> int:
    """About the machine words that f's coefficients take."""
    return len(f) and len(f) * (1 + int(max(f.coefficient(i).height_bits() for i in (0, len(f) // 2))) // 64)


def remainder(f: FlintPoly, basis: Sequence[FlintPoly]) -> FlintPoly:
    """The normal form by a Gröbner basis."""
    unchanged = 0
    while f and unchanged < len(basis):
        for g in reversed(basis):
            quotient, rest = divmod(f, g)
            spend(WORK_PER_FLINT_CALL + len(f) + (bulk_of(quotient) * bulk_of(g) if quotient else 0))
            f, unchanged = rest, 1 if quotient else unchanged + 1
            if unchanged == len(basis):
                break
    return f


def _head(f: FlintPoly) -> Exponents:
    return tuple(map(int, f.monomial(0)))


def _divides(first: Exponents, second: Exponents) -> bool:
    return all(map(le, first, second))


def _lcm(first: Exponents, second: Exponents) -> Exponents:
    return tuple(map(max, first, second))


class Completion:
    """A Gröbner basis in the making: of `basis`, which is one already, and of `more`."""

    def __init__(self, basis: Sequence[FlintPoly], more: Iterable[FlintPoly]) -> None:
        self._polys = list(basis)
        self._heads = list(map(_head, basis))
        self._sugars = [int(g.total_degree()) for g in basis]
        self._active = list(range(len(basis)))
        self._waiting = sorted(filter(None, more), key=lambda f: (f.total_degree(), len(f)), reverse=True)
        self._pairs: list[tuple[int, Exponents, int, int]] = []
        self._sugar = 0

    def fork(self) -> "Completion":
        other = copy(self)
        vars(other).update({name: value[:] for name, value in vars(self).items() if isinstance(value, list)})
        return other

    def basis(self) -> list[FlintPoly]:
        """Reduced, monic and in rising order. It is a Gröbner basis once nothing is missing."""
        return [self._polys[i] for i in sorted(self._active, key=self._heads.__getitem__)]

    def missing(self) -> FlintPoly | None:
        """A polynomial of the ideal that the basis does not reduce to zero."""
        basis = self.basis()
        while self._waiting or self._pairs:
            if self._waiting and (not self._pairs or self._waiting[-1].total_degree() <= self._pairs[-1][0]):
                f = self._waiting.pop()
                self._sugar = int(f.total_degree())
            else:
                self._sugar, common, i, j = self._pairs.pop()
                f = self._lifted(i, common) - self._lifted(j, common)
            if f := remainder(f, basis):
                return f
        return None

    def _lifted(self, index: int, monomial: Exponents) -> FlintPoly:
        f = self._polys[index]
        return f * f.context().term(exp_vec=tuple(map(sub, monomial, self._heads[index])))

    def add(self, f: FlintPoly) -> None:
        """f is the polynomial that was missing, or a factor of it."""
        f = remainder(f, self.basis())
        new, head = len(self._polys), _head(f)
        self._polys.append(f / f.leading_coefficient())
        self._heads.append(head)
        self._sugars.append(max(self._sugar, int(f.total_degree())))
        self._update_pairs(new)
        self._active = [i for i in self._active if not _divides(head, self._heads[i])] + [new]
        for i in self._active[:-1]:
            if self._polys[i] % f != self._polys[i]:
                self._polys[i] = remainder(self._polys[i], [self._polys[j] for j in self._active if j != i])

    def _update_pairs(self, new: int) -> None:
        heads, head = self._heads, self._heads[new]
        spend(WORK_PER_FLINT_CALL * (len(self._pairs) + len(self._active) ** 2))
        self._pairs = [
            (sugar, common, i, j)
            for sugar, common, i, j in self._pairs
            if not _divides(head, common) or common in (_lcm(heads[i], head), _lcm(heads[j], head))
        ]
        partners: dict[Exponents, list[int]] = {}
        for i in self._active:
            partners.setdefault(_lcm(heads[i], head), []).append(i)
        for common, group in partners.items():
            coprime = any(sum(heads[i]) + sum(head) == sum(common) for i in group)
            if not coprime and not any(other != common and _divides(other, common) for other in partners):
                sugar = sum(common) + max(self._sugars[i] - sum(heads[i]) for i in (group[0], new))
                self._pairs.append((sugar, common, group[0], new))
        self._pairs.sort(reverse=True)


def groebner_basis(more: Iterable[FlintPoly], basis: Sequence[FlintPoly] = ()) -> list[FlintPoly]:
    """The reduced basis, in the order of the polynomials' context. Run it under a `Budget`."""
    completion = Completion(basis, more)
    while (f := completion.missing()) is not None:
        completion.add(f)
    return completion.basis()


def saturated(basis: Sequence[FlintPoly], unit: FlintPoly) -> list[FlintPoly]:
    """Of a lexicographic basis: that of the part of its variety where `unit` is not zero, closed up."""
    context = unit.context()
    larger = type(context).get(("x", context.nvars() + 1), "lex")

    def lifted(f: FlintPoly) -> FlintPoly:
        return f.compose(*larger.gens()[1:], ctx=larger)

    found = groebner_basis([larger.gen(0) * lifted(unit) - 1], list(map(lifted, basis)))
    return [g.compose(context.constant(0), *context.gens(), ctx=context) for g in found if g.degrees()[0] == 0]
