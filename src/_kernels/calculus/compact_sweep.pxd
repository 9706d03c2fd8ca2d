from libc.stdint cimport int64_t, uint32_t, uint64_t
from libcpp.pair cimport pair
from libcpp.vector cimport vector

from ..terms.native cimport Atoms, Factor, Monomial, Number, Terms
from .sweep_plan cimport Survey


cdef extern from "words.hpp" namespace "fh" nogil:
    const uint32_t HIGHEST_DEGREE

    struct WordRange:
        const WordTerm* first
        const WordTerm* last

    struct WordTerm:
        uint64_t word
        int64_t value

    cppclass Buffer[T]:
        size_t size()
        T* data()
        void push(T item) except +
        void truncate(size_t size)

    cppclass WordSum:
        uint32_t degree
        bint overflowed
        uint32_t bits()
        uint32_t largest()
        void reset(size_t most) except +
        void add_partial(WordTerm term, uint32_t jet)
        void subtract_derivative(WordRange range, uint32_t* raised, Atoms* atoms, uint32_t axis) except +
        void add_product(WordRange range, uint32_t jet, int64_t weight) except +
        void drain(Buffer[WordTerm]& out) except +
        void write(WordRange range, bint whole, uint64_t denominator, Monomial constants, Terms& out) except +


ctypedef pair[size_t, size_t] Span


cdef class CompactSweep:
    cdef Survey survey
    cdef Atoms* atoms
    cdef size_t limit
    cdef WordSum sum
    cdef uint64_t common_families
    cdef Buffer[WordTerm] block, results
    cdef vector[Span] levels, integrands
    cdef vector[vector[uint32_t]] raised
    cdef vector[Factor] constants

    cdef int load(self, Terms* f) except -1 nogil
    cdef WordRange terms_of(self, Span span) noexcept nogil
    cdef int finish(self, Span* span) except -1 nogil
    cdef size_t additions(self, uint32_t jet) noexcept nogil
    cdef bint is_cheaper(self, uint32_t jet, uint32_t other) noexcept nogil
    cdef int find_euler_levels(self) except -1 nogil
    cdef int find_level(self, uint32_t jet) except -1 nogil
    cdef int find_integrand(self, uint32_t axis) except -1 nogil
    cdef int write(self, Span span, bint whole, int64_t denominator, Terms* out) except -1 nogil
    cdef int run(self, Terms* f, bint integrate, Terms* flux, Terms* euler) except -1 nogil
