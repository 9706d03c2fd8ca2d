from libc.stdint cimport uint32_t, uint64_t
from libcpp.vector cimport vector

from ..terms.native cimport Atoms, Monomial, Number, Scratch, Sum, Terms


cdef extern from "tallies.hpp" namespace "fh" nogil:
    uint32_t lowest_bit(uint64_t word)
    uint32_t highest_bit(uint64_t word)
    uint64_t moved_up(uint64_t word, uint64_t bit, uint32_t zeros)

    cppclass Tally:
        Number coefficient
        uint64_t word
        uint32_t constants
        uint32_t next

    cppclass TallySum:
        uint32_t last_with_top[64]
        uint32_t families
        size_t limit
        size_t size()
        Tally& at(uint32_t i)
        void reset(size_t expected) except +
        void add_new(uint64_t word, uint32_t constants, const Number& value) except +
        void add(uint64_t word, uint32_t constants, const Number& value) except +


cdef class CompactReduction:
    cdef object space
    cdef Atoms* atoms
    cdef bint has_ranks
    cdef vector[uint32_t] present, rank_of, jets, place_of, by_number
    cdef Sum constants
    cdef TallySum work
    cdef Scratch scratch

    cdef int rank_jets(self) except -1 nogil
    cdef inline int load_term(self, Monomial m, Number& coefficient) except -1 nogil
    cdef int write(self, uint64_t word, uint32_t constants, Number& coefficient, Terms* out) except -1 nogil
    cdef int integrate_term(self, uint32_t term, Terms* flux) except -1 nogil
    cdef int reduce(self, Terms* f, const uint32_t* positions, size_t count, Terms* flux,
                    Terms* remainder) except -1 nogil
    cdef int run_on(self, Terms* f, const uint32_t* positions, size_t count, Terms* flux,
                    Terms* remainder) except -1 nogil
    cdef int run(self, Terms* f, Terms* flux, Terms* remainder) except -1 nogil
