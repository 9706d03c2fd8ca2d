"""Darboux polynomials, which divide their own derivatives, and the integrals that are made of them.

Those of a given degree divide the Wronskian of the monomials up to that degree, the extactic curve of Lagutinskii
and Pereira. If it vanishes, the coefficients of the monomials' dependence are rational first integrals.
In the plane a product of their powers may be an integrating factor, as in the method of Prelle and Singer.
"""

from collections.abc import Iterator
from fractions import Fraction

from ..._kernels.terms.poly import Poly
from ..._kernels.terms.reshape import collect
from ...algebra.linear.system import tagged_sum, untagged
from ...jet.atoms import Call, as_number
from ...jet.construct import call, power
from ...jet.differentiate import Derivation, partial
from ...jet.monomials import explicit_monomials
from ...jet.powers import bracket_bodies, cleared, divided, inverse, product, root_of, tidy
from ...jet.ring import Ring
from ...linear_pde.elementary import (
    expanded_exponential,
    irreducible_factors,
    lowest_terms,
    quotient,
    vanishing_combinations,
)
from ...linear_pde.integrals import antiderivative
from ...work import spend
from .flow import Flow

# The Wronskian grows fast with its size. This allows lines in six states and conics in two.
LARGEST_WRONSKIAN = 6
# FLINT cannot be stopped while it factors, so this is charged first.
WORK_PER_FACTORED_TERM = 1500


class Darboux:
    def __init__(self, flow: Flow) -> None:
        self.flow, space = flow, flow.space
        scaled, below = cleared(tagged_sum(list(flow.rates.values()), space.tag()))
        numerators = untagged(scaled, space.tag(), len(flow.states))
        # The same orbits at another speed, with polynomial rates.
        self.derivative = Derivation(space, dict(zip(flow.states, numerators, strict=True)))
        self.is_rational = flow.is_autonomous and not space.opaque_in(scaled)
        self.polynomials: dict[Poly, None] = {}
        self.rational_integrals: list[Poly] = []
        for f in (*map(space.atom, flow.states), *numerators, *bracket_bodies(space, dict(below)).values()):
            self._try_factors(f)

    def _try_factors(self, f: Poly) -> None:
        spend(WORK_PER_FACTORED_TERM * len(f))
        for factor in irreducible_factors(f) if f else ():
            change = cleared(self.derivative(factor))[0]
            if change and not factor.space.opaque_in(factor) and divided(change, factor, 1)[1]:
                self.polynomials[factor] = None

    def search(self, degree: int) -> None:
        space = self.flow.space
        rows = [list(map(space.term, explicit_monomials(self.flow.states, degree)[1:]))]
        if not self.is_rational or len(rows[0]) > LARGEST_WRONSKIAN:
            return
        for _ in rows[0]:
            rows.append(list(map(self.derivative, rows[-1])))
        ring = Ring(space, {atom for row in rows for f in row for atom in f.exponent_ranges()})
        matrix = [list(map(ring.to_flint, row)) for row in rows[1:]]
        # Bareiss's elimination, carried above the diagonal too.
        pivot = ring.one
        for j, source in enumerate(matrix):
            if not source[j]:
                ratios = [
                    quotient(*(tidy(ring.to_poly(f / row[j].gcd(pivot))) for f in (row[j], pivot)))
                    for row in matrix[:j]
                ]
                constant = rows[0][j] - space.sum(map(product, ratios, rows[0]))
                self.rational_integrals += [*ratios, lowest_terms(constant)]
                break
            for row in matrix:
                for k in range(j + 1, len(row)) if row is not source else ():
                    spend(4 * (len(row[k]) * len(source[j]) + len(row[j]) * len(source[k])))
                    row[k] = (row[k] * source[j] - row[j] * source[k]) / pivot
            pivot = source[j]
            if not tidy(ring.to_poly(pivot)):  # only by the relation of a root such as sqrt(2), which the ring lacks
                return
        self._try_factors(tidy(ring.to_poly(pivot)))

    def functions(self) -> list[Poly]:
        """Logarithms, arctangents and fractions with those polynomials for singularities."""
        space = self.flow.space
        found = []
        for polynomial in self.polynomials:
            found += [product(space.atom(state), inverse(polynomial)) for state in self.flow.states]
            found += [inverse(polynomial), *self._angle(polynomial)]
        return found + [call("log", polynomial) for polynomial in self.polynomials]

    def _angle(self, polynomial: Poly) -> Iterator[Poly]:
        """For a sum of two squares, the argument of one of its complex factors."""
        space = polynomial.space
        for state in sorted(space.leaves(polynomial) & set(self.flow.states), key=space.key)[-1:]:
            powers = {m[0][1] if m else 0: c for m, c in collect(polynomial, [state]).items()}
            slope = partial(polynomial, state)
            if max(powers) == 2 and (square := (powers[2] * polynomial).scaled(4) - slope * slope):
                ring = Ring(space, square.exponent_ranges())
                number, factors = ring.to_flint(square).factor_squarefree()
                if number > 0 and all(count % 2 == 0 for _, count in factors):
                    root = power(space.number(Fraction(int(number.p), int(number.q))), space.number(Fraction(1, 2)))
                    for factor, count in factors:
                        root = product(root, ring.to_poly(factor ** (count // 2)))
                    yield call("atan", quotient(slope, root))

    def by_integrating_factor(self) -> list[Poly]:
        flow, space = self.flow, self.flow.space
        if len(flow.states) != 2 or not flow.is_autonomous:
            return []
        x, y = flow.states
        exponents = [space.atom(x), space.atom(y), *self.functions()]
        # The echelon form prefers the last, so a root of the equations is kept whole.
        exponents += [call("log", body) for body in self._singular_factors()]
        divergence = partial(flow.rates[x], x) + partial(flow.rates[y], y)
        for vector in vanishing_combinations([divergence, *map(flow.derivative, exponents)])[:1]:
            if 0 in vector:
                factor = expanded_exponential(
                    space.sum(product(exponents[j - 1], quotient(c, vector[0])) for j, c in vector.items() if j)
                )
                for first, second in ((x, y), (y, x)):
                    if (part := antiderivative(product(factor, flow.rates[first]), second)) is not None:
                        rest = lowest_terms(product(factor, flow.rates[second]) + partial(part, first))
                        if (other := antiderivative(rest, first)) is not None:
                            return [part - other]
        return []

    def _singular_factors(self) -> list[Poly]:
        space = self.flow.space
        above, below = cleared(tagged_sum(list(self.flow.rates.values()), space.tag()))
        roots = [root[1] for atom in sorted(space.opaque_in(above), key=space.key) if (root := root_of(space, atom))]
        return irreducible_factors(cleared(inverse(space.term(below)))[0]) + roots


def without_logarithms(f: Poly) -> Poly:
    """The exponential of a sum of logarithms, or of a polynomial plus the logarithm of a sum; else f itself."""
    space = f.space
    atoms = {number: space.describe(number) for number in space.opaque_in(f)}
    arguments = [atom.arguments[0] for atom in atoms.values() if isinstance(atom, Call) and atom.name == "log"]
    parts = collect(f, atoms)
    rest = parts.pop((), None)
    if not arguments or len(arguments) < len(atoms):
        return f
    if rest is None and all(as_number(coefficient) is not None for coefficient in parts.values()):
        return expanded_exponential(f)
    return expanded_exponential(quotient(f, *parts.values())) if len(arguments) == 1 < len(arguments[0]) else f
