"""One form for all the ways to write a system: times factors, solved or not, or added to one another.

It is the reduced echelon form with respect to the leading jets. No equation is differentiated, so each new equation is
a combination of the given ones, and a multiplier of the new system gives one of the given system with the same current.
"""

from collections.abc import Sequence
from dataclasses import dataclass

from .._kernels.terms.poly import Poly
from .._kernels.terms.reshape import collect
from ..algebra.simplify.shorten import simplified
from ..jet.atoms import Bracket
from ..jet.powers import cleared, factored, inverse, one_fraction, product
from ..work import Budget
from .ranking import Ranking, active_axes, best_ranking, is_buried, jets_in
from .solved_form import COMPLETION_WORK


@dataclass(frozen=True)
class _Row:
    """`equation` is the sum of each share times its given equation."""

    equation: Poly
    shares: list[Poly]

    def times(self, factor: Poly) -> "_Row":
        return _Row(_short(product(self.equation, factor)), [_short(product(f, factor)) for f in self.shares])

    def minus(self, factor: Poly, other: "_Row") -> "_Row":
        mine, theirs = (self.equation, *self.shares), (other.equation, *other.shares)
        equation, *shares = (_short(a - product(factor, b)) if b else a for a, b in zip(mine, theirs, strict=True))
        return _Row(equation, shares)


def _short(f: Poly) -> Poly:
    """With the coefficient of each product of derivatives in lowest terms."""
    space = f.space
    if not (compounds := space.compounds_in(f)):
        return f
    inside = space.leaves(*map(space.atom, compounds))
    parts = collect(f, [jet for jet in jets_in(f) if jet not in inside])
    return space.sum(space.term(m) * simplified(min(one_fraction(own), own, key=len)) for m, own in parts.items())


def _slope(f: Poly, jet: int) -> Poly | None:
    """The coefficient of a jet in which f is linear."""
    parts = collect(f, [jet])
    return None if is_buried(jet, f) or parts.keys() - {()} != {((jet, 1),)} else parts[((jet, 1),)]


def _without_positive_factors(row: _Row) -> _Row:
    """Such as 1 + u_t**2, which would hide that the equation is linear in its leader."""
    space = row.equation.space
    for number, exponent in factored(cleared(row.equation)[0])[1]:
        terms = dict(atom.body.items()) if isinstance(atom := space.describe(number), Bracket) else {}
        if () in terms and all(c * terms[()] > 0 and not any(n % 2 for _, n in m) for m, c in terms.items()):
            row = row.times(space.atom(number, -exponent))
    return row


class CanonicalForm:
    """The given equations stay as they are if the elimination takes too long."""

    def __init__(self, given: Sequence[Poly]) -> None:
        self.space = space = given[0].space
        self.given = list(given)
        self._rows = rows = [
            _Row(f, [space.number(int(i == j)) for j in range(len(given))]) for i, f in enumerate(given)
        ]
        with Budget(COMPLETION_WORK):
            time = Ranking(space, space.dimensions - 1, frozenset())
            if not _are_linear(rows, time) and _are_linear(tried := _eliminated(rows, time), time):
                rows = tried
            rows = _eliminated(rows, best_ranking([cleared(row.equation)[0] for row in rows]))
            if len(active_axes(given)) < space.dimensions:
                # In a steady system no axis is special, so neither is one coefficient.
                rows = [row.times(inverse(space.term(cleared(one_fraction(row.equation))[1]))) for row in rows]
            self._rows = rows
        self.equations = [row.equation for row in self._rows]

    def divides(self) -> bool:
        """Whether a given equation was divided by something, so that its simple multipliers are no longer simple."""
        ranges = (item for row in self._rows for f in row.shares for item in f.exponent_ranges().items())
        return any(self.space.varies(atom) and (low < 0 or self.space.is_compound(atom)) for atom, (low, _) in ranges)

    def given_multipliers(self, multipliers: Sequence[Poly]) -> list[Poly]:
        columns = zip(*(row.shares for row in self._rows), strict=True)
        found = (self.space.sum(map(product, multipliers, shares)) for shares in columns)
        return [f if f in multipliers else _short(f) for f in found]

    def own_multipliers(self, given: Sequence[Poly]) -> list[Poly]:
        """The inverse of `given_multipliers`, by Gauss and Jordan."""
        columns = zip(*(row.shares for row in self._rows), strict=True)
        rows = [_Row(f, list(shares)) for f, shares in zip(given, columns, strict=True)]
        for i in range(len(rows)):
            pivot = min((j for j in range(i, len(rows)) if rows[j].shares[i]), key=lambda j: len(rows[j].shares[i]))
            rows[i], rows[pivot] = rows[pivot], rows[i]
            top = rows[i].times(inverse(rows[i].shares[i]))
            rows = [top if j == i else row.minus(row.shares[i], top) for j, row in enumerate(rows)]
        return [row.equation for row in rows]


def _are_linear(rows: Sequence[_Row], ranking: Ranking) -> bool:
    return all(_slope(row.equation, ranking.leader(row.equation) or 0) for row in rows)


def _eliminated(given: Sequence[_Row], ranking: Ranking) -> list[_Row]:
    """The highest leader first, of the equations that are linear in theirs."""
    space, rows, pending = ranking.space, list(given), list(range(len(given)))
    while pending:
        if not any(_are_linear([rows[i]], ranking) for i in pending):
            rows = [_without_positive_factors(row) if i in pending else row for i, row in enumerate(rows)]
        leaders = {i: ranking.leader(rows[i].equation) or 0 for i in pending}
        if not (slopes := {i: slope for i in pending if (slope := _slope(rows[i].equation, leaders[i]))}):
            break
        index = max(slopes, key=lambda i: (ranking(leaders[i]), -len(rows[i].equation), -i))
        pending.remove(index)
        # A constant stays, so that a multiplier's size and its special values are the caller's.
        if any(map(space.varies, space.leaves(slope := slopes[index]))):
            rows[index], slope = rows[index].times(inverse(slope)), space.number(1)
        for i, row in enumerate(rows):
            if i != index and (share := _slope(row.equation, leaders[index])):
                reduced = row.minus(product(share, inverse(slope)), rows[index])
                # An equation that follows from the others stays, to be found as an identity.
                rows[i] = reduced if jets_in(reduced.equation) else row
    return rows
