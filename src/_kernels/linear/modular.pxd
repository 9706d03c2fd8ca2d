from libc.stdint cimport uint32_t, uint64_t
from libcpp.pair cimport pair
from libcpp.vector cimport vector

ctypedef pair[uint32_t, uint64_t] Residue


cdef extern from * nogil:
    """
    static inline uint64_t multiply_add(uint64_t a, uint64_t b, uint64_t c, uint64_t prime) {
        return uint64_t(((unsigned __int128)a * b + c) % prime);
    }
    """
    uint64_t multiply_add(uint64_t a, uint64_t b, uint64_t c, uint64_t prime)


cdef uint64_t power_modulo(uint64_t base, uint64_t exponent, uint64_t prime) noexcept nogil


cdef class ModularMatrix:
    cdef uint64_t prime
    cdef vector[vector[Residue]] rows
    cdef vector[vector[uint32_t]] holders, by_length
    cdef vector[uint32_t] open_count, row_of, uses, pivots, touched, fresh
    cdef vector[uint64_t] sums
    cdef vector[char] is_touched
    cdef size_t shortest

    cdef int accumulate(self, uint32_t column, uint64_t value, uint64_t factor) except -1 nogil
    cdef int substitute(self, uint32_t row) except -1 nogil
    cdef bint is_stale(self, uint32_t row) noexcept nogil
    cdef int refresh(self, uint32_t row) except -1 nogil
    cdef int enqueue(self, uint32_t row, size_t count) except -1 nogil
    cdef int solve_row(self, uint32_t row, bint for_first) except -1 nogil
    cdef int eliminate(self, bint for_first) except -1 nogil
    cdef list null_space(self)
