from libc.stdint cimport int64_t, uint32_t, uint64_t
from libcpp.pair cimport pair
from libcpp.vector cimport vector

from ..terms.native cimport Number

ctypedef pair[uint32_t, Number] Cell


cdef class Matrix:
    cdef vector[vector[Cell]] rows
    cdef vector[Number] targets
    cdef vector[vector[uint32_t]] holders, by_length
    cdef size_t shortest
    cdef vector[uint32_t] pivot_of, row_of, pivoted, tier, seen
    cdef vector[Cell] merged
    cdef uint32_t stamp
    cdef int64_t budget

    cdef int reset(self, size_t rows, size_t columns) except -1 nogil
    cdef int put(self, uint32_t row, uint32_t column, Number& value) except -1 nogil
    cdef Number* entry(self, uint32_t row, uint32_t column) noexcept nogil
    cdef vector[uint32_t]* rows_holding(self, uint32_t column) noexcept nogil
    cdef int subtract_multiple(self, uint32_t row, uint32_t source, uint32_t column) except -1 nogil
    cdef int make_pivot(self, uint32_t row, uint32_t column) except -1 nogil
    cdef int clear_column(self, uint32_t row) except -1 nogil
    cdef int enqueue(self, uint32_t row) except -1 nogil
    cdef int triangulate(self) except -1 nogil
    cdef int diagonalise(self) except -1 nogil
    cdef int back_substitute(self, vector[Number]* values) except -1 nogil
