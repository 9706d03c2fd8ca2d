from libc.stdint cimport uint32_t
from libcpp.vector cimport vector

from .compact_reduction cimport CompactReduction
from ..terms.native cimport Atoms, Scratch, Sum, Terms


cdef class Reduction:
    cdef object space
    cdef Atoms* atoms
    cdef CompactReduction compact
    cdef Scratch scratch, lowering
    cdef Sum work
    cdef vector[vector[uint32_t]] waiting
    cdef vector[uint32_t] leaders, jet_free
    cdef size_t filed

    cdef int file_new_terms(self) except -1 nogil
    cdef int integrate_term(self, uint32_t term, uint32_t leader, Terms* flux) except -1 nogil
    cdef int run(self, Terms* f, Terms* flux, Terms* remainder) except -1 nogil
