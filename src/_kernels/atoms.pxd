from .native cimport Atoms


cdef class AtomTable:
    cdef Atoms atoms
    cdef public size_t term_limit
