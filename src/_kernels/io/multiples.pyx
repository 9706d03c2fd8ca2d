"""Finds the parts of a sum that a polynomial may divide, so that few divisions are tried."""

from math import gcd, lcm

from libc.stdint cimport uint32_t
from libcpp.vector cimport vector

from ..terms.coefficients cimport python_number
from ..terms.monomials cimport unmarked_factors
from ..terms.native cimport NONE, Monomial, Number, Scratch, Sum, heartbeat
from ..terms.poly cimport Poly, python_monomial

# A point with unrelated coordinates, where a divisor's value is too large to divide another by chance.
cdef object SAMPLE_START = 1009, SAMPLE_STEP = 98
# Past this degree the integers cost more than the division that they would save.
cdef object HIGHEST_SAMPLED_DEGREE = 1000


def likely_multiples(Poly f not None, Poly divisor not None, uint32_t wanted):
    """Writes f as a sum of monomials times polynomials in the divisor's atoms. Returns (monomial, terms) for those
    that hold the atom `wanted` and that the divisor may divide: at an integer point, its value divides theirs."""
    cdef dict point = {}, groups = {}
    cdef list inner, found = []
    cdef vector[char] inside = vector[char](f.atoms.size(), False)
    cdef vector[uint32_t] group_of = vector[uint32_t](f.terms.size(), NONE)
    cdef Sum cofactors
    cdef Scratch scratch
    cdef Monomial m
    cdef size_t i, j
    cdef bint polynomial
    for atom, (lowest, _) in divisor.exponent_ranges().items():
        if lowest < 0:
            return found
        point[atom] = SAMPLE_START + SAMPLE_STEP * len(point) * len(point)
        inside[atom] = True
    for i in range(f.terms.size()):
        heartbeat(1)
        if f.terms.monomial(i).exponent_of(wanted):
            unmarked_factors(f.terms.monomial(i), &inside, &scratch, &m)
            group_of[i] = cofactors.intern(m, f.atoms.hash(m))
            cofactors.coefficient(group_of[i]).add(Number(1))
    for i in range(f.terms.size()):
        if group_of[i] == NONE or cofactors.coefficient(group_of[i]).word() < 2:
            continue
        m, inner, polynomial = f.terms.monomial(i), [], True
        for j in range(m.size):
            if inside[m.factors[j].atom]:
                inner.append((m.factors[j].atom, m.factors[j].exponent))
                polynomial &= m.factors[j].exponent > 0
        term = (inner, python_number(f.terms.coefficient(i))) if polynomial else None
        groups.setdefault(python_monomial(cofactors.monomial(group_of[i])), []).append(term)
    modulus = None
    for monomial, terms in groups.items():
        if None not in terms:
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
