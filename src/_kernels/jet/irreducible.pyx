"""Most denominators are irreducible at a glance, which costs a small part of asking FLINT."""

from libc.stdint cimport int64_t, uint32_t
from libcpp.vector cimport vector

from ..terms.coefficients cimport python_number
from ..terms.native cimport Monomial, Number, Terms
from ..terms.poly cimport Poly
from .catalogue cimport atoms_in

from math import isqrt

cdef enum:
    # Past this many terms, or this degree, the glance is no cheaper.
    GLANCED_TERMS = 40
    GLANCED_DEGREE = 120


cdef bint is_sum_of_powers(Terms* f, size_t atoms) except -1:
    """1 + u**2, or three or more powers of distinct atoms: irreducible by Eisenstein's criterion."""
    cdef bint same_signs = (python_number(f.coefficient(0)) > 0) == (python_number(f.coefficient(1)) > 0)
    cdef int highest = GLANCED_DEGREE if f.size() > 2 else 2 if same_signs else 1
    cdef size_t i
    for i in range(f.size()):
        if f.monomial(i).size > 1 or (f.monomial(i).size and f.monomial(i).factors[0].exponent > highest):
            return False
    return f.factor_count() == atoms


cdef bint is_irreducible_in(Terms* f, uint32_t atom) except -1:
    """Primitive in the atom, and linear in it, or quadratic with a discriminant that is no square at a point."""
    cdef size_t counts[3]
    cdef Number values[3]
    cdef Number value
    cdef Monomial m
    cdef size_t i, j
    counts[0] = counts[1] = counts[2] = 0
    for i in range(f.size()):
        if f.monomial(i).exponent_of(atom) > 2:
            return False
        counts[f.monomial(i).exponent_of(atom)] += 1
    # A factor free of the atom would divide a coefficient that is one term, and so be a monomial.
    if counts[0] != 1 and counts[1] != 1 and counts[2] != 1:
        return False
    if not counts[2]:
        return True
    for i in range(f.size()):
        m, value = f.monomial(i), f.coefficient(i)
        for j in range(m.size):
            for _ in range(m.factors[j].exponent if m.factors[j].atom != atom else 0):
                value = value.times(<int64_t>m.factors[j].atom * m.factors[j].atom + 2)
        values[m.exponent_of(atom)].add(value)
    value = values[1] * values[1]
    value.add(values[0].times(-4) * values[2])
    discriminant = python_number(value)
    whole = discriminant.numerator * discriminant.denominator
    return whole < 0 or (root := isqrt(whole)) * root != whole


def is_plainly_irreducible(Poly f not None):
    """Whether f is a polynomial of several terms that is seen to have no factor. Its atoms count as independent."""
    cdef Monomial m
    cdef size_t i, j, holding
    if not 1 < f.terms.size() <= GLANCED_TERMS:
        return False
    for i in range(f.terms.size()):
        m = f.terms.monomial(i)
        for j in range(m.size):
            if not 0 < m.factors[j].exponent <= GLANCED_DEGREE:
                return False
    cdef vector[uint32_t] atoms = atoms_in(f)
    if is_sum_of_powers(&f.terms, atoms.size()):
        return True
    for j in range(m.size):
        holding = 0
        for i in range(f.terms.size()):
            holding += f.terms.monomial(i).exponent_of(m.factors[j].atom) != 0
        if holding == f.terms.size():
            return False
    for j in range(atoms.size()):
        if is_irreducible_in(&f.terms, atoms[j]):
            return True
    return False
