from libc.stdint cimport int64_t, uint32_t
from libcpp.vector cimport vector

from ..terms.native cimport Atoms, Number, Terms


cdef struct Occurrence:
    uint32_t term
    uint32_t factor
    uint32_t rule  # NONE where the jet is the factor itself


cdef class Survey:
    cdef object space
    cdef Atoms* atoms
    cdef bint homotopy
    cdef Number scale
    cdef vector[uint32_t] jets, descending, slot_of, above
    cdef vector[Number] weight_of
    cdef vector[vector[Occurrence]] occurrences

    cdef int64_t slot(self, uint32_t jet) except -1 nogil
    cdef int note_occurrences(self, Terms* f) except -1 nogil
    cdef int take(self, Terms* f, bint homotopy, uint32_t only_family) except -1 nogil

    cdef inline uint32_t slot_above(self, uint32_t jet, uint32_t axis) noexcept nogil:
        """The slot of the jet from which the sweep steps down to this one along the axis, or NONE."""
        return self.above[self.slot_of[jet] * self.atoms.dimensions + axis]
