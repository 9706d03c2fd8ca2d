"""A large search for polynomial densities, solved one degree at a time.

Where every rate has linear terms, D_t keeps a monomial's degree or raises it. The terms of one degree
in the density then answer to the linear part of D_t alone, and to what the lower degrees left over.
So the nonlinear part, whose images grow long under integration by parts, is applied to a few known
polynomials and not to every candidate, and the work keeps in step with the size of the law.
"""

from collections import defaultdict
from collections.abc import Sequence
from dataclasses import dataclass
from fractions import Fraction

from .._kernels.calculus.grading import split_by_degree
from .._kernels.terms.poly import Poly
from .._kernels.terms.tags import combination
from ..algebra.linear.system import LinearSystem, tagged_monomials
from ..algebra.zero.normal_form import normal_form
from ..calculus.by_parts import is_polynomial
from ..jet.atoms import Monomial
from ..jet.powers import inverse, product, tidy
from ..jet.ring import content
from ..systems.evolution import Evolution
from .densities import obstruction

# With fewer candidates one system for all degrees is as quick.
FEWEST_STAGED_CANDIDATES = 1500
# Each partial solution is carried through every later degree. A linear part that leaves more says too little.
MOST_PARTIAL_SOLUTIONS = 64


@dataclass(frozen=True)
class _Partial:
    """A density that is conserved up to some degree: a factor for each of its homogeneous pieces."""

    factors: dict[int, Poly]
    leading_coefficient: Poly


class _Stages:
    def __init__(self, evolution: Evolution) -> None:
        self.evolution, self.space = evolution, evolution.space
        self.pieces: list[Poly] = []
        self.rates: list[dict[int, Poly]] = []
        self.partials: list[_Partial] = []

    def _left_over(self, partial: _Partial, degree: int) -> Poly:
        rates = ((self.rates[piece].get(degree), factor) for piece, factor in partial.factors.items())
        return self.space.sum(product(rate, factor) for rate, factor in rates if rate)

    def advance(self, degree: int, monomials: Sequence[Monomial]) -> bool:
        """False if this method does not suit the system after all."""
        evolution, space, count = self.evolution, self.space, len(monomials)
        tagged = tagged_monomials(space, monomials)
        linear = split_by_degree(evolution.time_derivative(tagged)).get(degree, space.number(0))
        older = [self._left_over(p, degree) * space.atom(space.tag(), j) for j, p in enumerate(self.partials, count)]
        conditions = normal_form(obstruction(evolution, space.sum([linear, *older])))
        system = LinearSystem(conditions, space.tag(), count + len(older), algebraic=True)
        if not system.is_uniform() or len(vectors := system.null_space()) > MOST_PARTIAL_SOLUTIONS:
            return False
        entries = [{column: system.ring.to_poly(entry) for column, entry in vector.items()} for vector in vectors]
        self.partials = [self._extended(vector, tagged, count) for vector in entries]
        return True

    def _extended(self, vector: dict[int, Poly], tagged: Poly, count: int) -> _Partial:
        """The newest piece has small coefficients and the factor 1; the long numbers go to the older factors."""
        space, first = self.space, min(vector)
        piece = tidy(combination(tagged, space.tag(), vector))
        scale = 1 / content(piece) if piece else Fraction(1)
        terms = defaultdict(list)
        for column, partial in enumerate(self.partials, count):
            for index, factor in partial.factors.items() if column in vector else ():
                terms[index].append(product(factor, vector[column]).scaled(scale))
        factors = {index: space.sum(own) for index, own in terms.items()}
        lead = vector[first].scaled(scale)
        if not piece:
            return _Partial(factors, product(lead, self.partials[first - count].leading_coefficient))
        self.pieces.append(piece.scaled(scale))
        self.rates.append(split_by_degree(self.evolution.time_derivative(self.pieces[-1])))
        return _Partial(factors | {len(self.pieces) - 1: space.number(1)}, lead)

    def density(self, partial: _Partial) -> Poly:
        scale = inverse(partial.leading_coefficient)
        return self.space.sum(product(self.pieces[i], product(f, scale)) for i, f in partial.factors.items())


def densities_by_degree(evolution: Evolution, monomials: Sequence[Monomial]) -> list[Poly] | None:
    """The same densities as one system gives, for monomials in falling degree; None if that is the better way."""
    space = evolution.space
    if len(monomials) < FEWEST_STAGED_CANDIDATES or not all(map(is_polynomial, rates := evolution.rates())):
        return None
    degrees = [split_by_degree(rate).keys() for rate in rates]
    growth = max(max(own, default=1) for own in degrees) - 1
    if not growth or any(min(own, default=0) != 1 for own in degrees):
        return None
    jets = set(filter(space.is_jet, {atom for monomial in monomials for atom, _ in monomial}))
    by_degree = defaultdict(list)
    for monomial in monomials:
        by_degree[sum(exponent for atom, exponent in monomial if atom in jets)].append(monomial)
    stages = _Stages(evolution)
    if not all(stages.advance(d, by_degree.get(d, ())) for d in range(min(by_degree), max(by_degree) + growth + 1)):
        return None
    return list(map(stages.density, stages.partials))
