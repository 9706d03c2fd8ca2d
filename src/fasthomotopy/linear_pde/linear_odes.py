"""Closed-form solutions of a homogeneous linear ODE.

First-order equations are integrated. Otherwise y = exp(s*z) is tried for z = x, x**2, the coefficients' functions
and the logarithm of each factor of the leading one: where the result has a factor in s alone, its roots give solutions,
which settles constant coefficients and Euler's type. Failing that, the same trial gives the exponents at each
singular point and at infinity, and a polynomial factor is sought for each choice of them. One solution found
lowers the order. An equation of third order may be that of the products of the solutions of one of second order.
"""

from collections.abc import Iterator, Sequence
from fractions import Fraction
from functools import reduce
from itertools import combinations_with_replacement, islice
from itertools import product as choices
from math import comb

from .._kernels.terms.poly import Poly
from .._kernels.terms.reshape import collect
from ..algebra.linear.system import tagged_sum, untagged
from ..jet.atoms import Call, Symbol, as_number
from ..jet.construct import call, constant
from ..jet.powers import bracket_bodies, divided, factored, leading_sign, product, root_of, tidy
from ..jet.ring import Ring, content
from .elementary import (
    expanded_exponential,
    expanded_power,
    held_except,
    irreducible_factors,
    is_exponential,
    lowest_terms,
    quotient,
    row_reduced,
    trial_monomials,
    vanishing_combinations,
)
from .forms import Partials
from .integrals import antiderivative, exponential_of_integral
from .splitting import coefficients_over, numerator

# Each choice of exponents at the singular points costs one trial of a polynomial factor.
MOST_EXPONENT_CHOICES = 24


class LinearODE:
    """The sum of coefficients[k] times the k-th derivative. No other variable may occur in it."""

    def __init__(self, coefficients: Sequence[Poly], variable: int, partials: Partials) -> None:
        self.space = space = partials.space
        self.variable, self.partials = variable, partials
        tag = space.tag()
        self.coefficients = untagged(numerator(tagged_sum(coefficients, tag)), tag, len(coefficients))
        self.order = len(coefficients) - 1
        self.exponent = space.intern(Symbol("#exponent"))

    def solutions(self) -> list[Poly] | None:
        """A basis."""
        space, (lowest, *higher) = self.space, self.coefficients
        if not higher:
            return []
        if not lowest:
            return self._from_derivatives(space.number(1), higher)
        if self.order == 1:
            found = exponential_of_integral(quotient(-lowest, higher[0]), self.variable, self.partials)
            return None if found is None else [found]
        singular = irreducible_factors(higher[-1])
        known = self._best_exponentials(singular)
        if len(known) < self.order == 3 and (pair := self._square_root_solutions()):
            return [lowest_terms(product(*both)) for both in combinations_with_replacement(pair, 2)]
        if len(known) < self.order:
            known += self._with_singular_factors(singular)
            dependent = {min(vector) for vector in vanishing_combinations(known[::-1])} if known else set()
            known = [y for j, y in enumerate(known) if len(known) - 1 - j not in dependent]
        if len(known) == self.order or not known:
            return known or None
        first = min(known, key=len)
        return self._from_derivatives(first, self._conjugated(first)[1:])

    def _square_root_solutions(self) -> list[Poly] | None:
        """Of y'' + p*y' + q*y = 0, if this is the equation of their products, as symmetries of linear ODEs have it."""
        c, b, a = (quotient(coefficient, self.coefficients[3]) for coefficient in self.coefficients[:3])
        p = a.scaled(Fraction(1, 3))
        q = (b - product(p, p).scaled(2) - self.partials(p, self.variable)).scaled(Fraction(1, 4))
        if numerator(product(p, q).scaled(4) + self.partials(q, self.variable).scaled(2) - c):
            return None
        return LinearODE([lowest_terms(q), p, self.space.number(1)], self.variable, self.partials).solutions()

    def _derivatives(self, y: Poly, count: int) -> list[Poly]:
        found = [y]
        for _ in range(count):
            found.append(self.partials(found[-1], self.variable))
        return found

    def _conjugated(self, y: Poly) -> list[Poly]:
        """The coefficients of the equation for a solution's quotient by y."""
        ratios = [quotient(derivative, y) for derivative in self._derivatives(y, self.order)]
        return [
            self.space.sum(
                product(a, ratios[k - j]).scaled(comb(k, j)) for k, a in enumerate(self.coefficients) if k >= j
            )
            for j in range(self.order + 1)
        ]

    def _from_derivatives(self, first: Poly, lowered: list[Poly]) -> list[Poly] | None:
        rates = LinearODE(lowered, self.variable, self.partials).solutions()
        found = [first]
        for rate in rates or ():
            if (integral := antiderivative(rate, self.variable)) is None:
                return None
            found.append(lowest_terms(product(first, integral.scaled(1 / content(integral)))))
        return None if rates is None else found

    def _symbol(self, z: Poly) -> Poly:
        """The numerator of the equation at exp(s*z)."""
        rate = self.partials(z, self.variable) * self.space.atom(self.exponent)
        ratio, terms = self.space.number(1), []
        for coefficient in self.coefficients:
            terms.append(product(coefficient, ratio))
            ratio = self.partials(ratio, self.variable) + product(ratio, rate)
        return numerator(self.space.sum(terms))

    def _roots(self, f: Poly) -> Iterator[tuple[Poly, Poly, int]]:
        """The values of s that make f vanish identically, as a + b*I or a - b*I, with their multiplicities."""
        space = self.space
        zero = space.number(0)
        ring = Ring(space, f.exponent_ranges())
        common = 0 * ring.one
        for part in coefficients_over(f, ()):
            common = common.gcd(ring.to_flint(part))
        for factor, multiplicity in common.factor()[1]:
            powers = {m[0][1] if m else 0: c for m, c in collect(ring.to_poly(factor), [self.exponent]).items()}
            if max(powers) == 1:
                yield quotient(-powers.get(0, zero), powers[1]), zero, multiplicity
            elif max(powers) == 2:
                centre = quotient(-powers.get(1, zero), powers[2].scaled(2))
                square = tidy(powers.get(1, zero) * powers.get(1, zero) - (powers[0] * powers[2]).scaled(4))
                if not square:
                    yield centre, zero, 2 * multiplicity
                    continue
                width = quotient(_square_root(square.scaled(leading_sign(square))), powers[2].scaled(2))
                if leading_sign(square) < 0:
                    yield centre, width, multiplicity
                else:
                    yield from ((centre + width, zero, multiplicity), (centre - width, zero, multiplicity))

    def _exponentials(self, z: Poly) -> Iterator[Poly]:
        for real, imaginary, multiplicity in self._roots(self._symbol(z)):
            growth = expanded_exponential(product(real, z))
            angle = product(imaginary, z)
            if angle and Call("I", ()) in map(self.space.describe, self.space.all_atoms(*self.coefficients)):
                turn = product(angle, constant(self.space, "I"))
                waves = [expanded_exponential(turn), expanded_exponential(-turn)]
            else:
                waves = [call("cos", angle), call("sin", angle)] if angle else [self.space.number(1)]
            for _ in range(multiplicity):
                yield from (product(growth, wave) for wave in waves)
                growth = product(growth, z)

    def _phases(self, singular: list[Poly]) -> Iterator[Poly]:
        space = self.space
        x = space.atom(self.variable)
        yield from (x, *(call("log", factor) for factor in singular), x * x)
        yield from map(space.atom, self._functions())
        if self.order == 2 and self.coefficients[0]:
            # The only phase in which an equation of second order can have constant coefficients.
            above, below = (_square_root(self._positive_at_zero(a)) for a in self.coefficients[::2])
            if not any(
                space.varies(a) and root_of(space, a) for f in (above, below) if len(f) > 1 for a in f.exponent_ranges()
            ):
                yield from filter(None, [antiderivative(quotient(above, below), self.variable)])

    def _positive_at_zero(self, f: Poly) -> Poly:
        """f or -f. The root of 1 - x**2 belongs to an angle, as that of x**2 - 1 does not."""
        return f.scaled(leading_sign(collect(f, [self.variable]).get((), f)))

    def _best_exponentials(self, singular: list[Poly]) -> list[Poly]:
        best: list[Poly] = []
        for z in self._phases(singular):
            best = max(best, list(self._exponentials(z)), key=len)
            if len(best) == self.order:
                break
        return best

    def _functions(self) -> list[int]:
        """Of the variable, in the coefficients and their derivatives."""
        space = self.space
        derived = [self.partials(a, self.variable) for a in self.coefficients]
        atoms = {atom for f in (*self.coefficients, *derived) for atom in space.opaque_in(f)}
        return sorted((atom for atom in atoms if not space.is_bracket(atom)), key=space.key)

    def _with_singular_factors(self, singular: list[Poly]) -> list[Poly]:
        one = self.space.number(1)
        exponentials = [f for f in map(self.space.atom, self._functions()) if is_exponential(f)]
        local = [self._local_factors(factor) or [one] for factor in dict.fromkeys(singular + exponentials)]
        starts = [reduce(product, factors, one) for factors in islice(choices(*local), MOST_EXPONENT_CHOICES)]
        for start in (*starts, *self._amplitudes()):
            conjugate = LinearODE(self._conjugated(start), self.variable, self.partials)
            if start != one and len(found := conjugate._best_exponentials(singular)) == self.order:
                return [product(start, y) for y in found]
        return self._hyperexponentials([product(*pair) for pair in choices(self._growths(), starts)])

    def _amplitudes(self) -> Iterator[Poly]:
        """Liouville and Green's, for an equation of second order: exact where it turns the coefficients constant."""
        if self.order == 2:
            lowest, middle, highest = self.coefficients
            slopes = [quotient(self.partials(a, self.variable), a) for a in (highest, lowest)]
            rate = (slopes[0] - slopes[1] - quotient(middle, highest).scaled(2)).scaled(Fraction(1, 4))
            yield from filter(None, [exponential_of_integral(lowest_terms(rate), self.variable, self.partials)])

    def _least_roots(self, f: Poly) -> list[Poly]:
        """One for each class modulo the integers."""
        least: list[Poly] = []
        for root in (real for real, imaginary, _ in self._roots(f) if not imaginary):
            gaps = [as_number(lowest_terms(root - other)) for other in least]
            near = next((j for j, gap in enumerate(gaps) if gap is not None and gap.denominator == 1), None)
            if near is None:
                least.append(root)
            elif (gaps[near] or 0) < 0:
                least[near] = root
        return least

    def _local_factors(self, factor: Poly) -> list[Poly]:
        """The powers of a factor of the leading coefficient with which a solution can start."""
        symbol = self._symbol(call("log", factor))
        symbol = divided(symbol, factor, len(symbol) * self.order + 1)[0]
        ring = Ring(self.space, symbol.exponent_ranges().keys() | factor.exponent_ranges().keys())
        indicial = ring.to_poly(ring.to_flint(symbol) % ring.to_flint(factor))
        return [expanded_power(factor, root) for root in self._least_roots(indicial)] if indicial else []

    def _growths(self) -> list[Poly]:
        x = self.space.atom(self.variable)
        found = [self.space.number(1)]
        for z in (x, x * x):
            leading = max(collect(self._symbol(z), [self.variable]).items(), key=lambda item: item[0])[1]
            found += [expanded_exponential(product(a, z)) for a, b, _ in self._roots(leading) if a and not b]
        return found

    def _hyperexponentials(self, starts: list[Poly]) -> list[Poly]:
        """The solutions that are one of the starts times a polynomial in the variable and its functions."""
        space = self.space
        terms = list(map(tidy, trial_monomials(space, [self.variable, *self._functions()])))
        idle = {min(vector) for vector in vanishing_combinations(terms)}
        terms = [term for j, term in enumerate(terms) if j not in idle]
        tag = space.tag()
        derivatives = self._derivatives(tagged_sum(terms, tag), self.order)
        found: list[Poly] = []
        for start in starts[:MOST_EXPONENT_CHOICES]:
            images = space.sum(map(product, self._conjugated(start), derivatives))
            for vector in vanishing_combinations(untagged(images, tag, len(terms))):
                found.append(lowest_terms(product(start, space.sum(product(terms[j], c) for j, c in vector.items()))))
        return found


def _square_root(f: Poly) -> Poly:
    """Either one."""
    space = f.space
    number, factors = factored(f)
    bodies = bracket_bodies(space, dict(factors))
    outside, inside = space.number(1), space.number(number)
    for atom, count in factors:
        outside = product(outside, tidy(space.atom(atom, count // 2)))
        inside = product(inside, bodies.get(atom, space.atom(atom))) if count % 2 else inside
    return product(outside, expanded_power(inside, space.number(Fraction(1, 2))))


def fundamental_system(coefficients: Sequence[Poly], variable: int, partials: Partials) -> list[Poly] | None:
    """A basis of the solutions, in which the other variables are parameters."""
    if not any(coefficients[:-1]):
        return [partials.space.atom(variable, k) for k in range(len(coefficients) - 1)]
    held, back = held_except(coefficients, variable)
    basis = LinearODE(held, variable, partials).solutions()
    return None if basis is None else list(map(back, basis))


def variation_weights(basis: Sequence[Poly], variable: int, partials: Partials) -> list[Poly]:
    """The w for which the sum of basis[i] * integral(w[i]*r) solves the monic equation with right side r."""
    space, size = partials.space, len(basis)
    wronskian = [list(basis)]
    while len(wronskian) < size:
        wronskian.append([partials(y, variable) for y in wronskian[-1]])
    rows = row_reduced([[*row, space.number(int(k == size - 1))] for k, row in enumerate(wronskian)], size)
    return [rows[j][-1] for j in range(size)]
