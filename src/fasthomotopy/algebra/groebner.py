"""Buchberger's algorithm, one step at a time, with its work counted.

FLINT's own version can be neither interrupted nor bounded, and has no criteria. This one takes the pair
with the least common multiple first, which here keeps coefficients far shorter than the sugar strategy
does, and drops useless pairs by the criteria of Gebauer and Möller. The caller sees each new polynomial
before it joins the basis, and may replace it by a factor: that is how `ideals.Cell` splits a variety
while its pieces are still small.
"""

from collections.abc import Iterable, Sequence
from copy import copy
from operator import le, sub

from ..jet.ring import FlintPoly
from ..work import spend

Exponents = tuple[int, ...]
# The work of one call to FLINT from Python, however small its operands.
WORK_PER_FLINT_CALL = 30
# FLINT has no block orders. In a graded one, this power of a variable outweighs any degree that can be reached.
ELIMINATION_WEIGHT = 1 << 12


def bulk_of(f: FlintPoly) -> int:
    """About the machine words that f's coefficients take."""
    return len(f) and len(f) * (1 + int(max(f.coefficient(i).height_bits() for i in (0, len(f) // 2))) // 64)


def product_work(f: FlintPoly, g: FlintPoly) -> int:
    return len(f) * bulk_of(g) + len(g) * bulk_of(f)


def remainder(f: FlintPoly, basis: Sequence[FlintPoly]) -> FlintPoly:
    """The normal form by a Gröbner basis."""
    unchanged = 0
    while f and unchanged < len(basis):
        for g in reversed(basis):
            quotient, rest = divmod(f, g)
            spend(WORK_PER_FLINT_CALL + len(f) + (product_work(quotient, g) if quotient else 0))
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


def _is_lexicographic(f: FlintPoly) -> bool:
    return bool(f.context().ordering().name == "lex")


def _rank(f: FlintPoly, monomial: Exponents) -> Exponents:
    """Compares as monomials do in f's context."""
    return monomial if _is_lexicographic(f) else (sum(monomial), *(-e for e in reversed(monomial)))


class Buchberger:
    """A Gröbner basis in the making: of `basis`, which is one already, and of `more`."""

    def __init__(self, basis: Sequence[FlintPoly], more: Iterable[FlintPoly]) -> None:
        self._polys = list(basis)
        self._heads = list(map(_head, basis))
        self._active = list(range(len(basis)))
        self._waiting = sorted(filter(None, more), key=lambda f: (f.total_degree(), len(f)), reverse=True)
        self._pairs: list[tuple[Exponents, Exponents, int, int]] = []

    def fork(self) -> "Buchberger":
        other = copy(self)
        vars(other).update({name: value[:] for name, value in vars(self).items()})
        return other

    def basis(self) -> list[FlintPoly]:
        """Reduced, monic and in rising order. It is a Gröbner basis once nothing is missing."""
        return [self._polys[i] for i in self._active]

    def missing(self) -> FlintPoly | None:
        """A polynomial of the ideal that the basis does not reduce to zero."""
        basis = self.basis()
        while self._pairs or self._waiting:
            if self._pairs:
                _, common, i, j = self._pairs.pop()
                f = self._lifted(i, common) - self._lifted(j, common)
            else:
                f = self._waiting.pop()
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
        self._update_pairs(new)
        kept = [i for i in self._active if not _divides(head, self._heads[i])]
        self._active = sorted([*kept, new], key=lambda i: _rank(f, self._heads[i]))
        for position in range(self._active.index(new) + 1, len(self._active)):
            index = self._active[position]
            self._polys[index] = remainder(self._polys[index], self.basis()[:position])

    def _update_pairs(self, new: int) -> None:
        heads, head = self._heads, self._heads[new]
        spend(WORK_PER_FLINT_CALL * (len(self._pairs) + len(self._active) ** 2))
        self._pairs = [
            (rank, common, i, j)
            for rank, common, i, j in self._pairs
            if not _divides(head, common) or common in (_lcm(heads[i], head), _lcm(heads[j], head))
        ]
        partners: dict[Exponents, list[int]] = {}
        for i in self._active:
            partners.setdefault(_lcm(heads[i], head), []).append(i)
        for common, group in partners.items():
            coprime = any(sum(heads[i]) + sum(head) == sum(common) for i in group)
            if not coprime and not any(other != common and _divides(other, common) for other in partners):
                self._pairs.append((_rank(self._polys[new], common), common, group[0], new))
        self._pairs.sort(reverse=True)


def groebner_basis(more: Iterable[FlintPoly], basis: Sequence[FlintPoly] = ()) -> list[FlintPoly]:
    """The reduced basis, in the order of the polynomials' context. Run it under a `Budget`."""
    completion = Buchberger(basis, more)
    while (f := completion.missing()) is not None:
        completion.add(f)
    return completion.basis()


def saturated(basis: Sequence[FlintPoly], unit: FlintPoly) -> list[FlintPoly]:
    """The basis of the part of a variety where `unit` is not zero, closed up."""
    context = unit.context()
    larger = type(context).get(("x", context.nvars() + 1), context.ordering())
    inverse = larger.gen(0) ** (1 if _is_lexicographic(unit) else ELIMINATION_WEIGHT)

    def lifted(f: FlintPoly) -> FlintPoly:
        return f.compose(*larger.gens()[1:], ctx=larger)

    found = groebner_basis([inverse * lifted(unit) - 1], list(map(lifted, basis)))
    return [g.compose(context.constant(0), *context.gens(), ctx=context) for g in found if g.degrees()[0] == 0]
