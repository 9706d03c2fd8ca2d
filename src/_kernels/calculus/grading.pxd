from libc.stdint cimport uint32_t, uint64_t
from libcpp.pair cimport pair
from libcpp.vector cimport vector

from ..terms.native cimport Atoms, Terms


cdef class Blocks:
    cdef Terms* source
    cdef vector[pair[uint64_t, uint32_t]] order
    cdef size_t at

    cdef int start(self, Terms* source, Atoms* atoms) except -1 nogil
    cdef int next(self, Terms* block) except -1 nogil
    cdef int find(self, uint64_t grade, Terms* block) except -1 nogil
