from libc.stdint cimport uint32_t
from libcpp.vector cimport vector

from .compact_sweep cimport CompactSweep
from ..terms.native cimport Atoms, Number, Scratch, Sum, Terms
from .sweep_plan cimport Survey


cdef class Sweep:
    cdef Atoms* atoms
    cdef Survey survey
    cdef CompactSweep compact
    cdef Scratch scratch
    cdef Sum level
    cdef vector[Sum] integrands
    cdef vector[Terms] levels, euler

    cdef int add_partial(self, Terms* f, uint32_t jet) except -1 nogil
    cdef int add_integrand(self, Terms* level, uint32_t jet, uint32_t axis) except -1 nogil
    cdef int find_level(self, Terms* f, uint32_t jet) except -1 nogil
    cdef int write_integrand(self, uint32_t axis, Terms* out, bint integrate) except -1 nogil
    cdef int run(self, Terms* f, Terms* flux, bint integrate, uint32_t only_family) except -1 nogil
    cdef bint take_exactness(self) noexcept nogil
