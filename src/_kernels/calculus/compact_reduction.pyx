"""Integration by parts for the usual input in one dimension: products of jets, times constants.

A product of jets is then one word, as tallies.hpp describes. Integration by parts keeps the degree
and never raises the leader, so input that fits goes on fitting.
"""

from ..terms.atoms cimport AtomTable
from ..terms.native cimport CONSTANT, JET, NONE, Atom, Factor, heartbeat

cdef enum:
    WORD_BITS = 63
    NO_JET = 64


cdef class CompactReduction:
    def __cinit__(self, AtomTable space not None, size_t limit):
        self.space = space
        self.atoms = &space.atoms
        self.work.limit = limit

    cdef int rank_jets(self, Terms* f) except -1 nogil:
        """Numbers the jets of the families that occur; False if they do not fit, or another atom varies."""
        cdef Factor* factors = f.monomial(0).factors
        cdef Atom* atom
        cdef uint32_t jet, highest = 0
        cdef size_t i, at
        for jet in self.present:
            self.rank_of[jet] = NONE
        self.present.clear()
        self.rank_of.resize(self.atoms.size(), NONE)
        for i in range(f.factor_count()):
            if self.rank_of[factors[i].atom] == NONE:
                self.rank_of[factors[i].atom] = NO_JET
                self.present.push_back(factors[i].atom)
        self.jets.clear()
        for jet in self.present:
            atom = &self.atoms.at(jet)
            if atom.kind == CONSTANT:
                continue
            if atom.kind != JET or atom.order >= WORD_BITS or self.jets.size() >= WORD_BITS:
                return False
            highest = max(highest, atom.order)
            for _ in range(atom.order):
                jet = self.atoms.lowered(jet, 0)
            at = 0
            while at < self.jets.size() and self.atoms.below(self.jets[at], jet):
                at += 1
            if at == self.jets.size() or self.jets[at] != jet:
                self.jets.insert(self.jets.begin() + at, jet)
        self.families = self.jets.size()
        if self.families * (highest + 1) > WORD_BITS:
            return False
        for i in range(self.families * highest):
            self.jets.push_back(self.atoms.raised(self.jets[i], 0))
        for i in range(self.jets.size()):
            if self.jets[i] < self.rank_of.size() and self.rank_of[self.jets[i]] != NONE:
                self.rank_of[self.jets[i]] = i
        return True

    cdef int load_term(self, Monomial m, Number& coefficient) except -1 nogil:
        cdef uint32_t exponents[WORD_BITS]
        cdef uint64_t ranks = 0, word = 0, degree = 0
        cdef uint32_t j, rank, constants = NONE
        cdef bint has_constants = False
        for j in range(m.size):
            rank = self.rank_of[m.factors[j].atom]
            if rank == NO_JET:
                if not has_constants:
                    self.scratch.start()
                self.scratch.multiply(m.factors[j].atom, m.factors[j].exponent)
                has_constants = True
            else:
                ranks |= <uint64_t>1 << rank
                exponents[rank] = m.factors[j].exponent  # a negative one becomes too large to fit
        if has_constants:
            m = self.scratch.finish()
            constants = self.constants.intern(m, self.atoms.hash(m))
        while ranks:
            rank = lowest_bit(ranks)
            ranks &= ranks - 1
            if rank + degree + exponents[rank] > WORD_BITS:
                return False
            word |= ((<uint64_t>1 << exponents[rank]) - 1) << (rank + degree)
            degree += exponents[rank]
        if word:
            self.work.add(word, constants, coefficient)
        return word != 0

    cdef int write(self, uint64_t word, uint32_t constants, Number& coefficient, Terms* out) except -1 nogil:
        cdef Monomial m
        cdef uint32_t rank = 0, count, j
        self.scratch.start()
        while word:
            count = lowest_bit(word)
            rank += count
            word >>= count
            count = lowest_bit(~word)
            word >>= count
            self.scratch.multiply(self.jets[rank], count)
        if constants != NONE:
            m = self.constants.monomial(constants)
            for j in range(m.size):
                self.scratch.multiply(m.factors[j].atom, m.factors[j].exponent)
        out.push(self.scratch.finish(), coefficient)
        return 0

    cdef int integrate_term(self, uint32_t term, Terms* flux) except -1 nogil:
        """Of a term whose leader is a derivative."""
        cdef uint64_t word = self.work.at(term).word
        cdef uint32_t constants = self.work.at(term).constants, top = highest_bit(word) - self.families
        word ^= <uint64_t>1 << highest_bit(word)
        if word >> top:
            return 0
        word |= <uint64_t>1 << top
        cdef uint64_t run_starts = word & ~(word << 1), run_ends = word & ~(word >> 1)
        cdef Number value = self.work.at(term).coefficient.over(top + 1 - highest_bit(run_starts))
        (&self.work.at(term).coefficient)[0] = Number()
        self.write(word, constants, value, flux)
        while run_ends & (run_ends - 1):
            self.work.add(moved_up(word, run_ends & (~run_ends + 1), self.families), constants,
                          value.times(<int>lowest_bit(run_starts) - <int>lowest_bit(run_ends) - 1))
            run_starts &= run_starts - 1
            run_ends &= run_ends - 1
        return 0

    cdef int run(self, Terms* f, Terms* flux, Terms* remainder) except -1 nogil:
        """Appends to the flux and the remainder, or returns False."""
        cdef uint32_t leader, term
        cdef Tally* entry
        cdef size_t i
        if self.atoms.dimensions != 1 or not f.size() or not self.rank_jets(f):
            return False
        self.constants.reset(0)
        self.work.reset(f.size())
        for i in range(f.size()):
            heartbeat(1)
            if not self.load_term(f.monomial(i), f.coefficient(i)):
                return False
        for leader in reversed(range(self.jets.size())):
            term = self.work.last_with_leader[leader]
            while term != NONE:
                heartbeat(4)
                if leader >= self.families and not self.work.at(term).coefficient.is_zero():
                    self.integrate_term(term, flux)
                entry = &self.work.at(term)
                if not entry.coefficient.is_zero():
                    self.write(entry.word, entry.constants, entry.coefficient, remainder)
                term = entry.next
        return True
