from libc.stdint cimport int64_t, uint32_t, uint64_t
from libcpp.pair cimport pair
from libcpp.vector cimport vector

from ..terms.native cimport Atoms, Factor, Number, Scratch, Terms
from .sweep_plan cimport Survey


cdef extern from "words.hpp" namespace "fh" nogil:
    struct WordTerm:
        uint64_t word
        int64_t value

    cppclass Buffer[T]:
        size_t size()
        T* data()
        void push(T item) except +
        void truncate(size_t size)

    cppclass Fields:
        uint32_t bits
        uint32_t largest()
        uint32_t at(uint64_t word, uint32_t i)
        uint64_t without(uint64_t word, uint32_t i)
        uint64_t with_ "with"(uint64_t word, uint32_t count, uint32_t atom)
        uint32_t unpack(uint64_t word, uint32_t count, Factor* out)

    cppclass WordSum:
        bint overflowed
        int64_t product(int64_t a, int64_t b)
        void add(uint64_t word, int64_t value)
        void add_derivative(WordTerm term, Fields fields, uint32_t count, const uint32_t* raised)
        void drain(Buffer[WordTerm]& out) except +

    cppclass WordStore:
        WordSum table(size_t most) except +

    cppclass Quotients:
        Number of(int64_t top, int64_t bottom) except +


ctypedef pair[size_t, size_t] Span


cdef class CompactSweep:
    cdef Survey survey
    cdef Atoms* atoms
    cdef size_t limit
    cdef Fields fields
    cdef uint32_t degree
    cdef WordStore store
    cdef Buffer[WordTerm] block, results
    cdef vector[Span] levels, integrands
    cdef vector[vector[uint32_t]] raised
    cdef vector[Factor] constants
    cdef Quotients quotients
    cdef Scratch scratch

    cdef int load(self, Terms* f) except -1 nogil
    cdef int learn_raised(self, Span level, uint32_t axis) except -1 nogil
    cdef int subtract_derivative(self, WordSum* total, Span level, uint32_t axis) except -1 nogil
    cdef int finish(self, WordSum sum, Span* span) except -1 nogil
    cdef int find_level(self, uint32_t jet) except -1 nogil
    cdef int find_integrand(self, uint32_t axis) except -1 nogil
    cdef int write(self, Span span, uint32_t count, int64_t denominator, Terms* out) except -1 nogil
    cdef int run(self, Terms* f, bint integrate, Terms* flux, Terms* euler) except -1 nogil
