"""Integration by parts under the ranking of jets.

A term c m w^k w', linear in its leading jet w' = D w and with no jet of m above w, is the leading
term of D(c m w^(k+1) / (k+1)); the other terms of that derivative have lower leaders. In one
dimension, what remains of a polynomial is its normal form modulo total derivatives.
"""

from libc.stdint cimport int64_t

from .derivative cimport add_term_derivative
from ..terms.native cimport JET, NONE, OPAQUE, Atom, Monomial, Number, heartbeat
from ..terms.poly cimport Poly, add_terms, merge_equal_terms, room_for
from .shards cimport Kernel


cdef inline uint32_t highest_jet(Monomial m, Atoms* atoms, uint32_t skipped, bint opaque_only) noexcept nogil:
    cdef uint32_t best = NONE, j, jet
    cdef Atom* atom
    for j in range(m.size):
        jet = m.factors[j].atom
        atom = &atoms.at(jet)
        if atom.kind == JET:
            if not opaque_only and jet != skipped and atoms.below(best, jet):
                best = jet
        elif atom.kind == OPAQUE:
            for jet in atom.inputs:
                if atoms.at(jet).kind == JET and atoms.below(best, jet):
                    best = jet
    return best


cdef class Reduction:
    """Buffers that last from block to block."""

    def __cinit__(self, Poly f not None):
        self.space = f.space
        self.atoms = f.atoms
        self.work.limit = room_for(f)
        self.compact = CompactReduction(f.space, room_for(f))

    cdef int file_new_terms(self) except -1 nogil:
        """Queues each under its leader. `leaders` stays in ascending rank."""
        cdef uint32_t leader
        cdef size_t at
        while self.filed < self.work.size():
            heartbeat(1)
            leader = highest_jet(self.work.monomial(self.filed), self.atoms, NONE, False)
            if leader == NONE:
                self.jet_free.push_back(self.filed)
            else:
                if leader >= self.waiting.size():
                    self.waiting.resize(leader + 64)
                if self.waiting[leader].empty():
                    at = self.leaders.size()
                    while at and self.atoms.below(leader, self.leaders[at - 1]):
                        at -= 1
                    self.leaders.insert(self.leaders.begin() + at, leader)
                self.waiting[leader].push_back(self.filed)
            self.filed += 1
        return 0

    cdef int integrate_term(self, uint32_t term, uint32_t leader, Terms* flux) except -1 nogil:
        cdef Monomial m = self.work.monomial(term)
        cdef Number value
        cdef uint32_t axis, lower, others
        cdef int64_t power
        if m.exponent_of(leader) != 1:
            return 0
        others = highest_jet(m, self.atoms, leader, False)
        for axis in range(self.atoms.dimensions):
            if not self.atoms.at(leader).counts[axis]:
                continue
            lower = self.atoms.lowered(leader, axis)
            power = m.exponent_of(lower) + 1
            if power == 0 or self.atoms.below(lower, others):
                continue
            if others == lower and highest_jet(m, self.atoms, NONE, True) == lower:
                continue
            m = self.lowering.exchange(m, leader, lower)
            value = self.work.coefficient(term).over(power)
            flux[axis].push(m, value)
            (&self.work.coefficient(term))[0] = Number()
            value = value.times(-1)
            add_term_derivative(&self.work, m, value, self.atoms, axis, lower, &self.scratch)
            return self.file_new_terms()
        return 0

    cdef int run(self, Terms* f, Terms* flux, Terms* remainder) except -1 nogil:
        """Appends to flux[axis] and to the remainder."""
        cdef vector[uint32_t] terms
        cdef uint32_t term, leader, x = self.atoms.variables[0]
        cdef Monomial m
        if self.compact.run(f, flux, remainder):
            return 0
        self.work.reset(f.size() + f.size() // 8)
        self.filed = 0
        self.jet_free.clear()
        add_terms(&self.work, f, self.atoms)
        self.file_new_terms()
        while not self.leaders.empty():
            leader = self.leaders.back()
            self.leaders.pop_back()
            terms.clear()
            terms.swap(self.waiting[leader])
            for term in terms:
                heartbeat(1)
                if not self.work.coefficient(term).is_zero():
                    self.integrate_term(term, leader, flux)
        for term in self.jet_free:
            m = self.work.monomial(term)
            if self.atoms.grade(m) and m.exponent_of(x) != -1 and not self.work.coefficient(term).is_zero():
                flux[0].push(self.scratch.times(m, x, 1), self.work.coefficient(term).over(m.exponent_of(x) + 1))
                (&self.work.coefficient(term))[0] = Number()
        remainder.extend(self.work)
        return 0


cdef class ByParts(Kernel):
    """F by axis, then the remainder f - Div F."""

    cdef Reduction reduction

    def __cinit__(self, Poly f not None):
        self.reduction = Reduction(f)
        self.outputs.resize(f.atoms.dimensions + 1)

    cdef int run_on(self, Terms* source, const uint32_t* positions, size_t count) except -1 nogil:
        if not self.reduction.compact.run_on(source, positions, count, &self.outputs[0], &self.outputs[1]):
            Kernel.run_on(self, source, positions, count)
        return 0

    cdef int run(self, Terms* f) except -1 nogil:
        cdef size_t axis, dimensions = self.atoms.dimensions
        self.reduction.run(f, self.outputs.data(), &self.outputs[dimensions])
        for axis in range(dimensions if dimensions > 1 else 0):
            merge_equal_terms(&self.outputs[axis], self.atoms)
        return 0
