from .atoms cimport AtomTable
from .native cimport Atoms, Monomial, Sum, Terms


cdef class Poly:
    cdef Terms terms
    cdef readonly AtomTable space
    cdef Atoms* atoms


cdef Poly empty(AtomTable space)
cdef Poly take(AtomTable space, Terms* terms)
cdef tuple python_monomial(Monomial m)
cdef int merge_equal_terms(Terms* terms, Atoms* atoms) except -1 nogil
cdef int add_terms(Sum* out, Terms* terms, Atoms* atoms) except -1 nogil


cdef inline size_t room_for(Poly f) except? 0:
    # Large input is the caller's own; the limit is on what a kernel makes of it.
    return <size_t>f.space.term_limit + 64 * f.terms.size()
