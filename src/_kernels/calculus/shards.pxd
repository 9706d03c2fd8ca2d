from libc.stdint cimport uint32_t
from libcpp.vector cimport vector

from ..terms.atoms cimport AtomTable
from ..terms.native cimport Atoms, Terms


cdef class Kernel:
    cdef AtomTable space
    cdef Atoms* atoms
    cdef vector[Terms] outputs
    cdef Terms selected

    cdef int run_on(self, Terms* source, const uint32_t* positions, size_t count) except -1 nogil
    cdef int run(self, Terms* f) except -1 nogil
