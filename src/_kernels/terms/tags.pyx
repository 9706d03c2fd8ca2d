"""Picks from a tagged sum, in which the exponent of one atom numbers the expressions."""

from libc.stdint cimport int32_t, uint32_t
from libcpp.vector cimport vector

from .native cimport Monomial, Scratch, Sum, Terms, heartbeat
from .poly cimport Poly, empty, room_for, take

ctypedef Terms* TermsPointer


def in_columns(Poly tagged not None, uint32_t tag, columns):
    """The terms of the expressions with these numbers."""
    cdef vector[char] wanted = vector[char](max(columns, default=0) + 1, False)
    cdef Poly out = empty(tagged.space)
    cdef size_t i, column
    for column in columns:
        wanted[column] = True
    for i in range(tagged.terms.size()):
        heartbeat(1)
        column = tagged.terms.monomial(i).exponent_of(tag)
        if column < wanted.size() and wanted[column]:
            out.terms.push(tagged.terms.monomial(i), tagged.terms.coefficient(i))
    return out


def combination(Poly tagged not None, uint32_t tag, dict coefficients):
    """The sum of a tagged sum's expressions, each times the polynomial coefficients[column], if there is one."""
    cdef vector[Terms*] factors = vector[TermsPointer](max(coefficients, default=0) + 1, NULL)
    cdef Scratch untagging, scratch
    cdef Poly coefficient
    cdef Monomial m, product
    cdef Sum out
    cdef size_t i, j, column
    for column, coefficient in coefficients.items():
        if coefficient.space is not tagged.space:
            raise ValueError("polynomials of different spaces")
        factors[column] = &coefficient.terms
    out.limit = room_for(tagged)
    with nogil:
        for i in range(tagged.terms.size()):
            heartbeat(1)
            column = tagged.terms.monomial(i).exponent_of(tag)
            if column < factors.size() and factors[column] != NULL:
                m = tagged.terms.monomial(i)
                if column:
                    m = untagging.times(m, tag, -<int32_t>column)
                for j in range(factors[column].size()):
                    product = scratch.product(m, factors[column].monomial(j))
                    out.add(product, tagged.atoms.hash(product),
                            tagged.terms.coefficient(i) * factors[column].coefficient(j))
    return take(tagged.space, &out)


def in_runs(Poly f not None, size_t length):
    """f as a sum of polynomials, each of at most `length` terms that are stored side by side."""
    cdef list runs = []
    cdef Poly run = None
    cdef size_t i
    if f.terms.size() <= length or not length:
        return [f]
    for i in range(f.terms.size()):
        heartbeat(1)
        if i % length == 0:
            runs.append(run := empty(f.space))
        run.terms.push(f.terms.monomial(i), f.terms.coefficient(i))
    return runs
