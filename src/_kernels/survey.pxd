from libc.stdint cimport uint32_t
from libcpp.vector cimport vector

from .native cimport NONE, Atom, Atoms, Number, Terms


cdef struct Occurrence:
    uint32_t term
    uint32_t factor
    uint32_t rule  # NONE where the jet is the factor itself


cdef class Survey:
    cdef object space
    cdef Atoms* atoms
    cdef bint homotopy
    cdef Number scale
    cdef vector[uint32_t] jets, descending, slot_of
    cdef vector[Number] weight_of
    cdef vector[vector[Occurrence]] occurrences

    cdef uint32_t slot(self, uint32_t jet) except? 0 nogil
    cdef int note_occurrences(self, Terms* f) except -1 nogil
    cdef int take(self, Terms* f, bint homotopy, uint32_t only_family) except -1 nogil
    cdef uint32_t slot_above(self, uint32_t jet, uint32_t axis) except? 0 nogil


cdef inline bint on_tree(Atom* lower, uint32_t axis) noexcept nogil:
    """Whether the step from a jet up along `axis` is the last on its path."""
    cdef size_t later
    for later in range(axis + 1, lower.counts.size()):
        if lower.counts[later]:
            return False
    return True


cdef inline uint32_t known_slot(vector[uint32_t]& slot_of, uint32_t jet) noexcept nogil:
    return slot_of[jet] if jet < slot_of.size() else NONE
