"""The invariants of a map, from its discrete Darboux polynomials: those that a step multiplies by a cofactor.

The quotient of two with one cofactor is invariant. A map that preserves a measure, as those of Lyness, McMillan, Kahan
and Quispel, Roberts and Thompson do, has its Jacobian for a cofactor (Celledoni, Evripidou, McLaren, Owren, Quispel,
Tapley and van der Kamp). They are screened modulo a prime, and only those that give a new invariant are solved for.
"""

from collections.abc import Iterator, Sequence
from functools import cached_property
from math import comb, gcd

from ..._kernels.linear.samples import Relations, Samples
from ..._kernels.terms.poly import Poly
from ...algebra.linear.system import tagged_sum, untagged
from ...algebra.modular.points import Points, field_for
from ...jet.atoms import Monomial
from ...jet.construct import power
from ...jet.differentiate import partial
from ...jet.monomials import explicit_monomials
from ...jet.powers import cleared, factored, inverse, one_fraction, product, tidy
from ...linear_pde.elementary import irreducible_factors, vanishing_combinations
from ...search.columns import SPARE_POINTS
from ...work import current_effort
from .flow import TIME, Flow
from .modes import determinant
from .selection import Selection

# Elimination modulo a prime takes a tenth of a stage's work for this many terms, and there are five cofactors.
MOST_SCREENED_TERMS = 500
# With few states those would allow any degree. The invariant of a QRT map has degree 4, and that of its square root 8.
HIGHEST_INVARIANT_DEGREE = 8


class Screen:
    def __init__(self, flow: Flow, known: Selection) -> None:
        self.flow, self.space, self.known = flow, flow.space, known
        space, rates = flow.space, list(flow.rates.values())
        functions = {atom for f in rates for atom in space.opaque_in(f) if not space.is_bracket(atom)}
        self.letters = [*flow.states, *sorted(functions, key=space.key)]
        self.field, self.terms = field_for(rates), self._terms(self.letters)
        self.degree = sum(exponent for _, exponent in self.terms[-1])

    def _terms(self, letters: Sequence[int]) -> list[Monomial]:
        most, degrees = MOST_SCREENED_TERMS * current_effort(), range(2, HIGHEST_INVARIANT_DEGREE + 1)
        degree = max([1, *(d for d in degrees if comb(len(letters) + d, d) <= most)])
        return explicit_monomials(letters, degree)

    def _sighted(self, terms: Sequence[Monomial], cofactor: Poly) -> list[Poly]:
        """The Darboux polynomials modulo the prime, the lowest first."""
        space, size = self.space, len(terms) + SPARE_POINTS
        letters = {atom: space.atom(atom) for term in terms for atom, _ in term}
        images = {atom: letter + self.flow.derivative(letter) for atom, letter in letters.items()}
        polys = [cofactor, *letters.values(), *images.values()]
        points = Points.suiting(self.field, space, space.all_atoms(*polys), size)
        before, after = ({atom: points(f) for atom, f in table.items()} for table in (letters, images))
        relations, scale, found = Relations(size), points(-cofactor), []
        for term in terms:
            old, new = ([values[atom] for atom, count in term for _ in range(count)] for values in (before, after))
            if relation := relations.add(points.combination([(1, new), (1, [scale, *old])])):
                found.append(tidy(Poly(space, [(terms[j], residue) for j, residue in relation.items()])))
        # The letters may be related, as a sine and a cosine are.
        return [f for f in found if not space.compounds_in(f) or any(points(f).residues())]

    def _is_new(self, above: Poly, below: Poly) -> bool:
        """Whether the quotient's gradient is independent of those of the known invariants, at one point."""
        space, states, known = self.space, self.flow.states, self.known.known()
        point = Points.suiting(self.field, space, space.all_atoms(above, below, *known), 1)

        def gradient(f: Poly) -> list[int]:
            return [point(partial(f, state)).residues()[0] for state in states]

        (top,), (bottom,), prime = point(above).residues(), point(below).residues(), self.field.prime
        own = [(bottom * a - top * b) % prime for a, b in zip(gradient(above), gradient(below), strict=True)]
        relations = Relations(len(states))
        return [relations.add(Samples.of(prime, row)) for row in (*map(gradient, known), own)][-1] is None

    def _exact(self, sighted: Poly, cofactor: Poly) -> Poly | None:
        """None if the sighting was an accident of the prime."""
        space, terms = self.space, [self.space.term(monomial) for monomial, _ in self.space.sorted_items(sighted)]
        tagged = tagged_sum(terms, space.tag())
        excess = cleared(self.flow.derivative(tagged) + tagged - product(cofactor, tagged))[0]
        for vector in vanishing_combinations(untagged(excess, space.tag(), len(terms))):
            return space.sum(product(terms[j], c) for j, c in vector.items())
        return None

    @cached_property
    def jacobian(self) -> Poly:
        rows = [[partial(f, state) for state in self.flow.states] for f in self.flow.rates.values()]
        return one_fraction(determinant(rows))

    def cofactors(self) -> list[Poly]:
        """Those worth trying after 1."""
        one, jacobian = self.space.number(1), self.jacobian
        return [f for f in dict.fromkeys((jacobian, -jacobian, product(jacobian, jacobian), -one)) if f and f != one]

    def quotients(self, cofactor: Poly) -> Iterator[Poly]:
        """Each is new once the one before it is known. For the cofactor 1 they are polynomials."""
        sighted, below = self._sighted(self.terms, cofactor), None
        for f in sighted[1:]:
            if self._is_new(f, sighted[0]) and (below := below or self._exact(sighted[0], cofactor)):
                yield product(self._exact(f, cofactor) or below, inverse(below))

    def with_time(self, cofactor: Poly) -> Iterator[Poly]:
        """For a constant cofactor."""
        one = self.space.number(1)
        for f in self._sighted(self._terms([*self.letters, TIME]) if cofactor == one else self.terms, cofactor):
            if self._is_new(f, one) and (exact := self._exact(f, cofactor)):
                yield product(exact, self.flow.against_growth(cofactor - one))


def products_of_factors(flow: Flow) -> Iterator[Poly]:
    """Those in which the factors that a step brings in cancel, up to a constant.

    The candidates are the states, the factors of their images, and those that vanish at fixed points.
    """
    import flint

    space = flow.space
    sources = [g for s, f in flow.rates.items() for g in (space.atom(s), f, f - space.atom(s)) if g]
    sources += [inverse(space.term(cleared(f)[1])) for f in flow.rates.values()]
    candidates = list(dict.fromkeys(g for f in sources if (h := cleared(f)[0]) for g in irreducible_factors(h)))
    steps = [(g, one_fraction(product(image, inverse(g)))) for g in candidates if (image := g + flow.derivative(g))]
    columns = []
    for _, ratio in steps:
        above, below = cleared(ratio)
        number, factors = factored(above)
        columns.append((number, {a: dict(factors).get(a, 0) + dict(below).get(a, 0) for a, _ in (*factors, *below)}))
    moving = sorted({atom for _, column in columns for atom in column if space.varies(atom)}, key=space.key)
    matrix = flint.fmpz_mat([[column.get(atom, 0) for _, column in columns] for atom in (*moving, -1)])
    basis, count = matrix.nullspace()
    for k in range(count):
        exponents = [int(basis[j, k]) for j in range(len(steps))]
        found = growth = space.number(1)
        for (factor, ratio), exponent in zip(steps, exponents, strict=True):
            share = space.number(exponent // gcd(*exponents))
            found, growth = product(found, power(factor, share)), one_fraction(product(growth, power(ratio, share)))
        if not any(map(space.varies, space.leaves(growth))):
            yield product(found, flow.against_growth(growth - space.number(1)))
