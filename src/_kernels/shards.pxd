from libcpp.vector cimport vector

from .atoms cimport AtomTable
from .native cimport Atoms, Terms


cdef class Kernel:
    cdef AtomTable space
    cdef Atoms* atoms
    cdef vector[Terms] outputs

    cdef int run(self, Terms* f) except -1 nogil
