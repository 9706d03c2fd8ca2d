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
from .ranking import Ranking, active_axes, best_ranking, is_buried, jets_in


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
    def __init__(self, given: Sequence[Poly]) -> None:
        self.space = space = given[0].space
        rows = [_Row(f, [space.number(int(i == j)) for j in range(len(given))]) for i, f in enumerate(given)]
        # What the equations were divided by. The way in which they were written suggests these as factors.
        self.divisors: list[Poly] = []
        time = Ranking(space, space.dimensions - 1, frozenset())
        rows = [
            row if _slope(row.equation, time.leader(row.equation) or 0) else _without_positive_factors(row)
            for row in rows
        ]
        self._rows = rows
        self._eliminate(best_ranking([cleared(row.equation)[0] for row in rows]))
        if len(active_axes(given)) < space.dimensions:
            # In a steady system no axis is special, so neither is one coefficient.
            self._rows = [row.times(inverse(space.term(cleared(one_fraction(row.equation))[1]))) for row in rows]
        self.equations = [row.equation for row in self._rows]

    def _eliminate(self, ranking: Ranking) -> None:
        rows, pending = self._rows, list(range(len(self._rows)))
        while leaders := {i: jet for i in pending if (jet := ranking.leader(rows[i].equation)) is not None}:
            index = max(leaders, key=lambda i: (ranking(leaders[i]), -len(rows[i].equation), -i))
            pending.remove(index)
            if (slope := _slope(rows[index].equation, leader := leaders[index])) is None:
                continue
            # A constant stays, so that a multiplier's size and its special values are the caller's.
            if any(map(self.space.varies, self.space.leaves(slope))):
                self.divisors.append(slope)
                rows[index], slope = rows[index].times(inverse(slope)), self.space.number(1)
            for i, row in enumerate(rows):
                if i != index and (share := _slope(row.equation, leader)):
                    reduced = row.minus(product(share, inverse(slope)), rows[index])
                    # An equation that follows from the others stays, to be found as an identity.
                    rows[i] = reduced if jets_in(reduced.equation) else row

    def given_multipliers(self, multipliers: Sequence[Poly]) -> list[Poly]:
        """Those of the given equations."""
        columns = zip(*(row.shares for row in self._rows), strict=True)
        found = (self.space.sum(map(product, multipliers, shares)) for shares in columns)
        return [f if f in multipliers else _short(f) for f in found]
