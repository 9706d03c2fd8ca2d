from libc.stdint cimport uint8_t
from libcpp.vector cimport vector

from .tape cimport Tape


cdef class Evaluation:
    cdef Tape tape
    cdef vector[uint8_t] is_zero
    cdef vector[size_t] left, right
    cdef size_t count, first_variable, first_spare, first_step

    cdef int dot(self, size_t target) except -1
    cdef int set_function(self, size_t index) except -1
    cdef int finish(self, size_t target) except -1
    cdef int coefficient(self, size_t index, size_t place) except -1
    cdef size_t values_from(self, size_t start) except? 0
    cdef int higher_coefficients(self) except -1
    cdef int output(self, size_t which) except -1
