from libc.stdint cimport int32_t, int64_t, uint32_t, uint64_t
from libcpp.vector cimport vector

from ..terms.native cimport Atoms, Factor, Monomial, Scratch, Sum, Terms
from ..relations.rewriting cimport Rules


cdef struct Step:
    Factor source
    uint32_t axis


cdef struct Traits:
    int32_t lowest, highest
    bint is_bracket, is_unit, is_allowed


cdef class Undoer:
    cdef Atoms* atoms
    cdef readonly Rules rules, tidy
    cdef vector[Step] steps
    cdef Terms inverse_terms  # for each step, 1 over a term of its source's derivative
    cdef vector[vector[uint32_t]] steps_by_atom
    cdef vector[Traits] traits
    cdef vector[char] explicit_axes
    cdef int64_t degree
    cdef uint64_t order
    cdef bint partial_fractions
    cdef public bint may_divide
    cdef Sum image
    cdef Scratch first, second

    cdef Traits traits_of(self, uint32_t atom) noexcept nogil
    cdef int add_steps(self, Step step, Terms* derivative) except -1
    cdef bint within_bounds(self, Monomial m) noexcept nogil
    cdef bint depends_on(self, uint32_t atom, uint32_t leaf) noexcept nogil
    cdef bint can_remove(self, Factor factor, Monomial row, uint32_t source) noexcept nogil
    cdef int propose(self, Monomial m, Sum* out) except -1 nogil
    cdef int propose_lowered(self, Monomial m, Monomial row, Sum* out) except -1 nogil
    cdef int undo(self, Monomial row, Sum* out) except -1 nogil
