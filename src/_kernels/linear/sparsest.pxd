from libc.stdint cimport int64_t, uint32_t, uint64_t
from libcpp.pair cimport pair
from libcpp.vector cimport vector

from .elimination cimport Cell, Matrix
from ..terms.native cimport Atoms, Number, Sum, Terms
from .relaxation cimport Relaxation


cdef struct Column:
    size_t start, stop
    uint64_t key  # orders columns of one tier the same way in every run
    uint32_t tier, cost


cdef enum Outcome:
    SOLVED
    INCONSISTENT
    OVER_BUDGET


cdef class Combination:
    cdef Atoms* atoms
    cdef Matrix matrix
    cdef Relaxation relaxation
    cdef Sum rows
    cdef vector[Cell] cells
    cdef vector[Column] columns
    cdef vector[uint32_t] chosen, row_index, costs
    cdef vector[Number] values, basic
    cdef vector[pair[uint64_t, uint32_t]] ratios
    cdef uint64_t random
    cdef int64_t cost
    cdef bint unique, keeps_parts

    cdef int reset(self, Terms* target) except -1 nogil
    cdef int add_column(self, Terms* image, uint64_t key, uint32_t tier, uint32_t cost) except -1 nogil
    cdef int choose_columns(self, uint32_t highest_tier) except -1 nogil
    cdef int build(self, uint32_t highest_tier) except -1 nogil
    cdef int solve(self, int64_t budget, int64_t effort, uint32_t highest_tier) except -1 nogil
    cdef int solve_by_guessing(self, int64_t budget, int64_t effort, bint thorough) except -1 nogil
    cdef uint32_t draw(self, uint32_t bound) noexcept nogil
    cdef int64_t best_exchange(self, uint32_t column, uint32_t* leaving) except -1 nogil
    cdef int walk(self) except -1 nogil
    cdef int mark_failed_rows(self, vector[char]* failed) except -1 nogil
