"""The loops that read and build the sums of SymEngine and SymPy.

Each distinct factor goes through Python once in a call.
"""

from cpython.dict cimport PyDict_GetItemWithError
from cpython.ref cimport PyObject
from libc.stdint cimport uint64_t

from .atoms cimport AtomTable
from .coefficients cimport python_number, read_number
from .native cimport Factor, Monomial, Number, Scratch, heartbeat
from .poly cimport Poly, empty


cdef class Meaning:
    cdef Number value
    cdef Factor factor  # exponent 0 for a number


cdef Meaning meaning_of(factor, dict known, classify):
    cdef PyObject* found = PyDict_GetItemWithError(known, factor)
    if found != NULL:
        return <Meaning>found
    cdef Meaning meaning = Meaning.__new__(Meaning)
    kind = classify(factor)
    if type(kind) is tuple:
        meaning.factor.atom, meaning.factor.exponent = kind
    else:
        read_number(kind, &meaning.value)
    known[factor] = meaning
    return meaning


def read_sum(terms, product_type, classify, AtomTable draft not None):
    """A draft for `relabel`. `classify` maps a factor to a number, or to (leaf, exponent)."""
    cdef Poly out = empty(draft)
    cdef dict known = {}
    cdef Scratch scratch
    cdef Number coefficient
    cdef Meaning meaning
    for term in terms:
        heartbeat(64)
        scratch.start()
        coefficient = Number(1)
        for factor in term.args if type(term) is product_type else (term,):
            meaning = meaning_of(factor, known, classify)
            if meaning.factor.exponent:
                scratch.multiply(meaning.factor.atom, meaning.factor.exponent)
            else:
                coefficient = coefficient * meaning.value
        out.terms.push(scratch.finish(), coefficient)
    return out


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
