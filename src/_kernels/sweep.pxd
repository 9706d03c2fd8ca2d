from libc.stdint cimport uint32_t
from libcpp.vector cimport vector

from .native cimport Atoms, Number, Scratch, Sum, Terms


cdef struct Occurrence:
    uint32_t term
    uint32_t factor
    uint32_t rule  # NONE where the jet is the factor itself


cdef class Sweep:
    cdef object space
    cdef Atoms* atoms
    cdef Scratch scratch
    cdef Sum level
    cdef vector[Sum] integrands
    cdef vector[Terms] euler
    cdef Number scale
    cdef vector[uint32_t] jets, slot_of
    cdef vector[Number] weight_of
    cdef vector[vector[Occurrence]] occurrences
    cdef vector[Terms] levels

    cdef uint32_t slot(self, uint32_t jet) except? 0 nogil
    cdef uint32_t known_slot(self, uint32_t jet) noexcept nogil
    cdef int survey(self, Terms* f, bint homotopy) except -1 nogil
    cdef int add_partial(self, Terms* f, uint32_t jet, Number& factor) except -1 nogil
    cdef int add_integrand(self, Terms* level, uint32_t jet, uint32_t axis) except -1 nogil
    cdef int run(self, Terms* f, bint homotopy, uint32_t only_family) except -1 nogil
    cdef int move_integrand(self, uint32_t axis, Terms* out, bint integrate) except -1 nogil
    cdef bint take_exactness(self) noexcept nogil
