from libc.stdint cimport int64_t, uint32_t
from libcpp.pair cimport pair
from libcpp.vector cimport vector

from .atoms cimport AtomTable
from .native cimport Atoms, Monomial, Scratch, Sum, Terms


cdef extern from *:
    ctypedef long long Wide "__int128"

ctypedef pair[Wide, Wide] Rank
ctypedef pair[Rank, uint32_t] Ranked


cdef class Rules:
    cdef AtomTable space
    cdef Atoms* atoms
    cdef Terms inverse_heads
    cdef vector[Terms] bodies
    cdef vector[vector[uint32_t]] by_factor
    cdef vector[int64_t] weights
    cdef vector[Ranked] heap
    cdef vector[uint32_t] rule_of
    cdef vector[char] queued
    cdef Scratch quotient, scratch

    cdef Rank rank(self, Monomial m) noexcept nogil
    cdef int add(self, Monomial head, Terms* body) except -1 nogil
    cdef uint32_t match(self, Monomial m) noexcept nogil
    cdef int enqueue(self, Sum* f, uint32_t term) except -1 nogil
    cdef int reduce(self, Sum* f) except -1 nogil


cdef inline int64_t magnitude(int64_t exponent) noexcept nogil:
    return -exponent if exponent < 0 else exponent


cdef inline int64_t degree_of(Monomial m) noexcept nogil:
    """The sum of the sizes of the exponents."""
    cdef int64_t degree = 0
    cdef uint32_t j
    for j in range(m.size):
        degree += magnitude(m.factors[j].exponent)
    return degree


cdef inline bint divides(Monomial head, int sign, Monomial m) noexcept nogil:
    """Whether each exponent of head**sign has the sign of m's, and is no larger."""
    cdef uint32_t i, j = 0
    cdef int needed
    for i in range(head.size):
        while j < m.size and m.factors[j].atom < head.factors[i].atom:
            j += 1
        if j == m.size or m.factors[j].atom != head.factors[i].atom:
            return False
        needed = sign * head.factors[i].exponent
        if (m.factors[j].exponent < needed) if needed > 0 else (m.factors[j].exponent > needed):
            return False
    return True


cdef inline Monomial raised(Monomial m, int sign, Scratch* scratch) except * nogil:
    """m**sign, held by the scratch."""
    cdef uint32_t i
    scratch.start()
    for i in range(m.size):
        scratch.multiply(m.factors[i].atom, sign * m.factors[i].exponent)
    return scratch.finish()
