"""Integration by parts for the usual input in one dimension: products of jets, times constants.

A product of jets is then one word, as tallies.hpp describes. Integration by parts keeps the degree
and never raises the leader, so input that fits goes on fitting.
"""

from libcpp.algorithm cimport lower_bound, sort

from ..terms.atoms cimport AtomTable
from ..terms.native cimport CONSTANT, JET, NONE, Atom, Factor, heartbeat

cdef enum:
    WORD_BITS = 63
    # In the place of a rank.
    NO_JET = 64


cdef class CompactReduction:
    def __cinit__(self, AtomTable space not None, size_t limit):
        self.space = space
        self.atoms = &space.atoms
        self.work.limit = limit

    cdef int rank_jets(self) except -1 nogil:
        """Numbers the jets of the families that are present; False if they do not fit, or another atom varies."""
        cdef Atom* atom
        cdef uint32_t jet, highest = 0
        cdef size_t i, at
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
        self.work.families = self.jets.size()
        if self.work.families * (highest + 1) > WORD_BITS:
            return False
        for i in range(self.work.families * highest):
            self.jets.push_back(self.atoms.raised(self.jets[i], 0))
        for i in range(self.jets.size()):
            if self.jets[i] < self.rank_of.size():
                self.rank_of[self.jets[i]] = i
        self.by_number = self.jets
        sort(self.by_number.begin(), self.by_number.end())
        self.place_of.clear()
        for jet in self.jets:
            at = lower_bound(self.by_number.begin(), self.by_number.end(), jet) - self.by_number.begin()
            self.place_of.push_back(at)
        return True

    cdef inline int load_term(self, Monomial m, Number& coefficient) except -1 nogil:
        cdef uint32_t exponents[WORD_BITS]
        cdef uint64_t ranks = 0, word = 0, degree = 0
        cdef uint32_t j, rank, constants = NONE
        cdef bint has_constants = False
        for j in range(m.size):
            rank = self.rank_of[m.factors[j].atom]
            if rank >= NO_JET:
                if rank == NONE:
                    return False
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
            self.work.add_new(word, constants, coefficient)
        return word != 0

    cdef int write(self, uint64_t word, uint32_t constants, Number& coefficient, Terms* out) except -1 nogil:
        """A bit for each jet, in the order of their numbers, sorts the factors."""
        cdef uint32_t exponents[WORD_BITS]
        cdef uint64_t places = 0
        cdef uint32_t rank = 0, count
        cdef Monomial m
        while word:
            count = lowest_bit(word)
            rank += count
            word >>= count
            count = lowest_bit(~word)
            word >>= count
            places |= <uint64_t>1 << self.place_of[rank]
            exponents[self.place_of[rank]] = count
        m.factors, m.size = out.open(WORD_BITS), 0
        while places:
            m.factors[m.size] = Factor(self.by_number[lowest_bit(places)], exponents[lowest_bit(places)])
            m.size += 1
            places &= places - 1
        if constants == NONE:
            out.close(m.size, coefficient)
        else:
            out.push(self.scratch.product(m, self.constants.monomial(constants)), coefficient)
        return 0

    cdef int integrate_term(self, uint32_t term, Terms* flux) except -1 nogil:
        """Of the leading term of a derivative."""
        cdef uint64_t word = self.work.at(term).word
        cdef uint32_t constants = self.work.at(term).constants, top = highest_bit(word) - self.work.families
        word ^= <uint64_t>1 << highest_bit(word) | <uint64_t>1 << top
        cdef uint64_t run_starts = word & ~(word << 1), run_ends = word & ~(word >> 1)
        cdef Number value = self.work.at(term).coefficient.over(top + 1 - highest_bit(run_starts))
        (&self.work.at(term).coefficient)[0] = Number()
        self.write(word, constants, value, flux)
        while run_ends & (run_ends - 1):
            self.work.add(moved_up(word, run_ends & (~run_ends + 1), self.work.families), constants,
                          value.times(<int>lowest_bit(run_starts) - <int>lowest_bit(run_ends) - 1))
            run_starts &= run_starts - 1
            run_ends &= run_ends - 1
        return 0

    cdef int reduce(self, Terms* f, const uint32_t* positions, size_t count, Terms* flux,
                    Terms* remainder) except -1 nogil:
        """Of the terms at the positions, or without those of the first ones."""
        cdef uint32_t top, term
        cdef Tally* entry
        cdef size_t i
        self.constants.reset(0)
        self.work.reset(count)
        for i in range(count):
            if i % 1024 == 0:
                heartbeat(3 * min(count - i, <size_t>1024))
            if positions != NULL:
                f.prefetch(positions, i, count)
            term = i if positions == NULL else positions[i]
            if not self.load_term(f.monomial(term), f.coefficient(term)):
                return False
        for top in range(WORD_BITS, 0, -1):
            term = self.work.last_with_top[top]
            while term != NONE:
                heartbeat(8)
                if not self.work.at(term).coefficient.is_zero():
                    self.integrate_term(term, flux)
                term = self.work.at(term).next
        for i in range(self.work.size()):
            entry = &self.work.at(i)
            if not entry.coefficient.is_zero():
                heartbeat(1)
                self.write(entry.word, entry.constants, entry.coefficient, remainder)
        return True

    cdef int run_on(self, Terms* f, const uint32_t* positions, size_t count, Terms* flux,
                    Terms* remainder) except -1 nogil:
        """As `run`, on terms that are left where they are. It needs the ranks of an earlier run to suffice."""
        return self.has_ranks and self.reduce(f, positions, count, flux, remainder)

    cdef int run(self, Terms* f, Terms* flux, Terms* remainder) except -1 nogil:
        """Appends to the flux and the remainder, or returns False."""
        if self.atoms.dimensions != 1 or not f.size():
            return False
        cdef Factor* factors = f.monomial(0).factors
        cdef size_t i
        self.rank_of.assign(self.atoms.size(), NONE)
        self.present.clear()
        for i in range(f.factor_count()):
            if self.rank_of[factors[i].atom] == NONE:
                self.rank_of[factors[i].atom] = NO_JET
                self.present.push_back(factors[i].atom)
        self.has_ranks = self.rank_jets()
        return self.has_ranks and self.reduce(f, NULL, f.size(), flux, remainder)
