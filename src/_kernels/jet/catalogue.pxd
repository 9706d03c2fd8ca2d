from libc.stdint cimport uint32_t
from libcpp.vector cimport vector

from ..terms.atoms cimport AtomTable
from ..terms.native cimport Monomial, Number
from ..terms.poly cimport Poly

cdef enum Sort:
    LEAF
    BRACKET
    OTHER_COMPOUND

cdef enum:
    # The work charged for a step that Python asks for. It stands for the Python around it.
    WORK_PER_STEP = 40


cdef class Catalogue(AtomTable):
    cdef readonly object signature
    cdef readonly size_t dimensions
    cdef readonly list families, compounds
    cdef dict meanings, numbers, inner_leaves, keys
    cdef vector[char] sorts

    cdef inline Sort sort_of(self, size_t number) noexcept:
        return <Sort>self.sorts[number] if number < self.sorts.size() else LEAF

    cpdef describe(self, number)
    cpdef intern(self, atom)
    cpdef tuple key(self, number)
    cpdef tuple term_key(self, monomial)
    cpdef Poly atom(self, number, exponent=*)
    cdef Poly single(self, Monomial m, Number coefficient)
    cdef add_leaves(self, Poly f, set found)


cdef vector[uint32_t] atoms_in(Poly f) except *
