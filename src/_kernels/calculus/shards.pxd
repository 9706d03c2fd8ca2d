from libcpp.vector cimport vector

from ..terms.atoms cimport AtomTable
from ..terms.native cimport Atoms, Terms


cdef class Kernel:
    cdef AtomTable space
    cdef Atoms* atoms
    cdef vector[Terms] outputs

    cdef int run(self, Terms* f) except -1 nogil
