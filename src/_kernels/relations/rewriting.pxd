from libc.stdint cimport int64_t, uint32_t
from libcpp.pair cimport pair
from libcpp.vector cimport vector

from ..terms.atoms cimport AtomTable
from ..terms.native cimport Atoms, Monomial, Scratch, Sum, Terms


cdef extern from *:
    ctypedef long long Wide "__int128"

ctypedef pair[Wide, Wide] Rank
ctypedef pair[Rank, uint32_t] Ranked


cdef class Rules:
    cdef AtomTable space
    cdef Atoms* atoms
    cdef Terms inverse_heads
    cdef vector[Terms] bodies
    cdef vector[vector[uint32_t]] by_factor
    cdef vector[int64_t] weights
    cdef vector[Ranked] heap
    cdef vector[uint32_t] rule_of
    cdef vector[char] queued
    cdef Scratch quotient, scratch

    cdef Rank rank(self, Monomial m) noexcept nogil
    cdef int add(self, Monomial head, Terms* body) except -1 nogil
    cdef uint32_t match(self, Monomial m) noexcept nogil
    cdef int enqueue(self, Sum* f, uint32_t term) except -1 nogil
    cdef int reduce(self, Sum* f) except -1 nogil
