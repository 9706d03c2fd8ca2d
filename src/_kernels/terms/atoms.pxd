from libc.stdint cimport int32_t
from libcpp.pair cimport pair
from libcpp.vector cimport vector

from .native cimport Atoms


cdef class AtomTable:
    cdef Atoms atoms
    cdef vector[pair[int32_t, int32_t]] bounds  # read and written only under the GIL
    cdef public size_t bounded_compounds
    cdef readonly dict roots, inverses, slopes
