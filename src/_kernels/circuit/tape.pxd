from libc.stdint cimport uint32_t, uint64_t
from libcpp.unordered_map cimport unordered_map
from libcpp.vector cimport vector

from ..terms.native cimport Number
from .graph cimport Graph


cdef enum Operation:
    VARIABLE
    LINEAR
    MULTIPLY
    INVERSE
    ROOT
    FUNCTION


cdef struct Step:
    Operation operation
    bint varies, has_leaf
    # The range in `entries`; for a product, the two steps.
    uint32_t first, second
    uint32_t node


# Of a sum: a constant and a step. Of a function: an argument and its slope. Of a leaf: a constant and a variable.
cdef struct Entry:
    uint32_t left, right


cdef class Tape:
    cdef Graph graph
    cdef object leaf_series
    cdef vector[Step] steps
    cdef vector[Entry] entries
    cdef vector[Number] constants
    cdef unordered_map[uint64_t, uint32_t] constant_numbers, powers
    cdef vector[uint32_t] step_of, degrees, wholes, reciprocals
    cdef vector[vector[Entry]] splits
    cdef vector[vector[uint32_t]] outputs
    # By degree, the steps whose coefficients of that degree are wanted and may be other than 0.
    cdef vector[vector[uint32_t]] wanted
    cdef readonly size_t width, variables

    cdef uint32_t constant(self, Number value) except? 0
    cdef uint32_t push(self, Operation operation, uint32_t first, uint32_t second, uint32_t node) except? 0
    cdef uint32_t function(self, Operation operation, uint32_t node) except? 0
    cdef uint32_t power(self, uint32_t base, Number exponent) except? 0
    cdef int add_nodes(self, vector[uint32_t] roots) except -1
    cdef int add_slopes(self, size_t first, size_t last) except -1
    cdef int find_wanted(self) except -1
