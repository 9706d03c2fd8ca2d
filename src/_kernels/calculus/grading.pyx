"""Splits a problem into graded blocks, which no total derivative connects.

A grade counts the degree in each dependent variable and parameter, and the derivatives along
each axis. It is kept as a hash: a collision only joins two blocks. All terms with opaque atoms
form one block, whose derivatives may reach the others.
"""

from libcpp.algorithm cimport lower_bound, sort

from ..terms.native cimport heartbeat
from ..terms.poly cimport Poly, empty


cdef extern from * nogil:
    void prefetch "__builtin_prefetch"(const void* address)


cdef class Blocks:
    """The blocks of some terms, one after the other."""

    cdef int start(self, Terms* source, Atoms* atoms) except -1 nogil:
        cdef size_t i
        self.source = source
        self.at = 0
        self.order.resize(source.size())
        for i in range(source.size()):
            heartbeat(1)
            self.order[i].first = atoms.grade(source.monomial(i))
            self.order[i].second = i
        sort(self.order.begin(), self.order.end())
        return 0

    cdef int next(self, Terms* block) except -1 nogil:
        """False after the last block."""
        cdef size_t start = self.at, i
        block.clear()
        while self.at < self.order.size() and self.order[self.at].first == self.order[start].first:
            heartbeat(1)
            if self.at + 16 < self.order.size():
                prefetch(&self.source.coefficient(self.order[self.at + 16].second))
                prefetch(self.source.monomial(self.order[self.at + 8].second).factors)
            i = self.order[self.at].second
            block.push(self.source.monomial(i), self.source.coefficient(i))
            self.at += 1
        return self.at > start

    cdef int find(self, uint64_t grade, Terms* block) except -1 nogil:
        cdef pair[uint64_t, uint32_t] key
        key.first = grade
        key.second = 0
        self.at = lower_bound(self.order.begin(), self.order.end(), key) - self.order.begin()
        if self.at < self.order.size() and self.order[self.at].first == grade:
            return self.next(block)
        block.clear()
        return False


def split_by_degree(Poly f not None):
    """{degree in the jets: terms}. Opaque atoms count for nothing."""
    cdef dict parts = {}
    cdef size_t i
    for i in range(f.terms.size()):
        heartbeat(1)
        degree = f.atoms.degree(f.terms.monomial(i))
        if degree not in parts:
            parts[degree] = empty(f.space)
        (<Poly>parts[degree]).terms.push(f.terms.monomial(i), f.terms.coefficient(i))
    return parts


def degree_zero_part(Poly f not None):
    """The terms of degree zero in the jets."""
    cdef Poly out = empty(f.space)
    cdef size_t i
    for i in range(f.terms.size()):
        heartbeat(1)
        if f.atoms.degree(f.terms.monomial(i)) == 0:
            out.terms.push(f.terms.monomial(i), f.terms.coefficient(i))
    return out
