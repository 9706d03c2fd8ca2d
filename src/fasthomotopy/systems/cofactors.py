"""How much of each equation a reduction on solutions uses.

Each equation is set equal to a source, a further function that is never solved for. What a reduction leaves of the
sources is then the combination of equations, and of their derivatives, that it took away.
"""

from collections.abc import Sequence
from dataclasses import replace

from .._kernels.terms.poly import Poly
from .._kernels.terms.reshape import collect
from ..errors import InputError, UnsupportedError
from ..io.writers.to_text import excerpt
from ..jet.atoms import Jet, Monomial, times
from ..jet.differentiate import partial, prolonged, total_derivative
from ..jet.powers import cleared, product
from ..jet.shifts import shift
from ..jet.space import Space
from ..jet.substitute import Substitution, transplant
from .ranking import Ranking, is_buried, jet_parts, jets_in
from .solved_form import SolvedForm

# A linear differential operator on the equations: the coefficient of each derivative of each of them.
Operator = dict[tuple[int, tuple[int, ...]], Poly]


def adjoint_multipliers(operator: Operator, f: Poly, equations: int) -> list[Poly]:
    """The multipliers that f times the operator leaves after integration by parts."""
    multipliers = [f.space.number(0)] * equations
    for (index, counts), coefficient in operator.items():
        steps = dict(zip(f.space.signature.independent, counts, strict=True))
        multipliers[index] += prolonged(product(f, coefficient), steps).scaled((-1) ** sum(counts))
    return multipliers


def with_sources(equations: Sequence[Poly], ranking: Ranking) -> SolvedForm:
    """In a space whose last dependent variables are the sources."""
    signature = equations[0].space.signature
    names = [f"#source {i}" for i in range(len(equations))]
    space = Space(replace(signature, dependent=(*signature.dependent, *names)))
    pairs = zip(equations, names, strict=True)
    forced = [transplant(equation, space) - space.atom(space.jet_atom(name, {})) for equation, name in pairs]
    sources = frozenset(space.family(Jet(name, ())) for name in names)
    return SolvedForm(forced, replace(ranking, space=space, given=sources))


def _by_sources(f: Poly, sources: Sequence[int]) -> dict[Monomial, Poly]:
    """The factor of each product of sources. In a fraction, the factors keep the denominator.

    A difference of logarithms or the like has no factors that are finite on solutions. It gets those of its linear
    part, the root of its characteristic (Grant and Hydon), for which the identity holds to first order.
    """
    space = f.space
    if not any(is_buried(jet, f) or f.exponent_ranges()[jet][0] < 0 for jet in sources):
        return collect(f, sources)
    silent = Substitution(space, space, dict.fromkeys(sources, space.number(0)))
    try:
        above, below = cleared(f - (rest := silent(f)))
        if not any(is_buried(jet, above) for jet in sources):
            return {m: part * space.term(below) for m, part in collect(above, sources).items()} | {(): rest}
        if space.discrete_axes:
            return {((jet, 1),): silent(partial(f, jet)) for jet in sources} | {(): rest}
    except InputError:
        raise UnsupportedError(f"{excerpt(f)} has no value on solutions") from None
    raise UnsupportedError(f"{excerpt(f)} is not rational in the derivatives that the equations give")


class Cofactors:
    def __init__(self, solved: SolvedForm) -> None:
        self.solved = solved
        self.forced = with_sources(solved.equations, solved.ranking)
        self.space, self.sources = self.forced.space, sorted(self.forced.ranking.given)

    def _source(self, jet: int) -> tuple[int, tuple[int, ...]]:
        family, counts = jet_parts(self.space, jet)
        return self.sources.index(family), counts

    def _derivative(self, index: int, counts: tuple[int, ...]) -> Poly:
        return prolonged(self.solved.equations[index], dict(zip(self.space.signature.independent, counts, strict=True)))

    def _split(self, f: Poly) -> tuple[Operator, Poly]:
        """f as an operator on the sources, and a rest. Of a product of sources, the highest is the one acted on."""
        space, home = self.space, self.solved.space
        sources = [jet for jet in jets_in(f) if jet_parts(space, jet)[0] in self.sources]
        parts = _by_sources(f, sources)
        back = Substitution(space, home, {jet: self._derivative(*self._source(jet)) for jet in sources})
        operator: Operator = {}
        rest = home.number(0)
        for monomial, part in parts.items():
            if not monomial:
                rest = back(part)
                continue
            top = max((jet for jet, _ in monomial), key=self.forced.ranking)
            coefficient = back(part * space.term(times(monomial, ((top, -1),))))
            operator[self._source(top)] = operator.get(self._source(top), home.number(0)) + coefficient
        return operator, rest

    def identities(self) -> list[Operator]:
        """The operators that send the equations to zero identically."""
        return [operator for f in self.forced.identities if f and (operator := self._split(f)[0])]

    def by_parts(self, operator: Operator) -> tuple[list[Poly], list[Poly]]:
        """Q and P, where the operator applied to the equations is Q . equations + Div P."""
        zero = self.solved.space.number(0)
        multipliers, current = [zero] * len(self.sources), [zero] * self.space.dimensions
        for (index, counts), coefficient in operator.items():
            left = list(counts)
            for axis, count in enumerate(counts):
                name = self.space.signature.independent[axis]
                for _ in range(abs(count)):
                    if count < 0:
                        current[axis] -= product(coefficient, self._derivative(index, tuple(left)))
                        coefficient = shift(coefficient, {name: 1})
                        left[axis] += 1
                        continue
                    left[axis] -= 1
                    is_step = axis in self.space.discrete_axes
                    coefficient = shift(coefficient, {name: -1}) if is_step else coefficient
                    current[axis] += product(coefficient, self._derivative(index, tuple(left)))
                    coefficient = coefficient if is_step else -total_derivative(coefficient, axis)
            multipliers[index] += coefficient
        return multipliers, current

    def characteristic_form(self, f: Poly) -> tuple[list[Poly], list[Poly], Poly]:
        """Q, P and r with f = Q . equations + Div P + r. P vanishes on solutions, and r is f on solutions."""
        operator, rest = self._split(self.forced.reduced(transplant(f, self.space)))
        return *self.by_parts(operator), rest
