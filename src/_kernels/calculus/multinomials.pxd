from libc.stdint cimport uint32_t
from libcpp.vector cimport vector

from ..terms.native cimport Number


cdef int multinomial(vector[uint32_t]& counts, Number* out) except -1 nogil
