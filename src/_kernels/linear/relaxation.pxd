from libc.stdint cimport uint32_t
from libcpp.vector cimport vector

from .elimination cimport Matrix


cdef struct Entry:
    uint32_t column
    double value


cdef class Relaxation:
    cdef vector[Entry] entries
    cdef vector[size_t] starts
    cdef vector[double] b, y, weights, x

    cdef int to_columns(self, vector[double]& y) except -1 nogil
    cdef int apply(self, vector[double]& y, vector[double]* out) except -1 nogil
    cdef int improve(self) except -1 nogil
    cdef int load(self, Matrix matrix) except -1 nogil
    cdef int guess(self, Matrix matrix) except -1 nogil
