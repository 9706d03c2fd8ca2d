"""The loops that build the sums of SymEngine and SymPy.

Each distinct factor goes through Python once in a call.
"""

from math import gcd, lcm

from libc.stdint cimport uint32_t, uint64_t

from ..terms.coefficients cimport python_number
from ..terms.native cimport Monomial, heartbeat
from ..terms.poly cimport Poly

# A point with unrelated coordinates, where a divisor's value is too large to divide another by chance.
cdef object SAMPLE_START = 1009, SAMPLE_STEP = 98
# Past this degree the integers cost more than the division that they would save.
cdef object HIGHEST_SAMPLED_DEGREE = 1000


def build_terms(Poly f not None, number, power, combine):
    """Yields combine(number(c), power(atom, exponent), ...) for each term."""
    cdef dict numbers = {}, powers = {}
    cdef list factors
    cdef Monomial m
    cdef size_t i, j
    for i in range(f.terms.size()):
        heartbeat(64)
        key = f.terms.coefficient(i).hash()
        seen = numbers.get(key)
        if seen is None or not f.terms.coefficient(seen[0]) == f.terms.coefficient(i):
            seen = numbers[key] = (i, number(python_number(f.terms.coefficient(i))))
        factors = [seen[1]]
        m = f.terms.monomial(i)
        for j in range(m.size):
            key = <uint64_t>m.factors[j].exponent << 32 | m.factors[j].atom
            factor = powers.get(key)
            if factor is None:
                factor = powers[key] = power(m.factors[j].atom, m.factors[j].exponent)
            factors.append(factor)
        yield combine(*factors)


def likely_multiples(Poly f not None, Poly divisor not None, uint32_t wanted):
    """Writes f as a sum of monomials times polynomials in the divisor's atoms. Returns (monomial, terms) for those
    that hold the atom `wanted` and that the divisor may divide: at an integer point, its value divides theirs."""
    cdef dict point = {}, groups = {}
    cdef list inner, outer, found = []
    cdef Monomial m
    cdef size_t i, j
    cdef bint holds, polynomial
    for atom, (lowest, _) in divisor.exponent_ranges().items():
        if lowest < 0:
            return found
        point[atom] = SAMPLE_START + SAMPLE_STEP * len(point) ** 2
    for i in range(f.terms.size()):
        m, holds = f.terms.monomial(i), False
        for j in range(m.size):
            holds |= m.factors[j].atom == wanted
        if not holds:
            continue
        inner, outer, polynomial = [], [], True
        for j in range(m.size):
            if m.factors[j].atom in point:
                inner.append((m.factors[j].atom, m.factors[j].exponent))
                polynomial &= m.factors[j].exponent > 0
            else:
                outer.append((m.factors[j].atom, m.factors[j].exponent))
        term = (inner, python_number(f.terms.coefficient(i))) if polynomial else None
        groups.setdefault(tuple(outer), []).append(term)
    modulus = None
    for monomial, terms in groups.items():
        if len(terms) > 1 and None not in terms:
            if modulus is None:
                modulus = abs(primitive_value(divisor.items(), point))
            if modulus == 0 or primitive_value(terms, point) % modulus == 0:
                found.append((monomial, terms))
    return found


cdef primitive_value(list terms, dict point):
    """Of the polynomial with coprime integer coefficients; 0 if its degree is too high to evaluate."""
    scale = lcm(*[coefficient.denominator for _, coefficient in terms])
    total = common = 0
    for monomial, coefficient in terms:
        value = coefficient.numerator * (scale // coefficient.denominator)
        common = gcd(common, value)
        for atom, exponent in monomial:
            if exponent > HIGHEST_SAMPLED_DEGREE:
                return 0
            value *= point[atom] ** exponent
        total += value
    return total // common
