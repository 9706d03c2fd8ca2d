"""The sweep for the usual block: jets times one constant factor, with a low degree and small coefficients.

A monomial is then one machine word, and a coefficient another. Every step reports whether it still
fits; if one does not, nothing has been written and the general sweep takes the block.
"""

from libc.stdint cimport INT64_MAX

from ..terms.native cimport CONSTANT, JET, NONE, Atom, heartbeat
from .sweep_plan cimport Occurrence

cdef enum:
    MOST_COMPACT_TERMS = 1 << 26


cdef inline uint64_t family_bit(Atom* jet) noexcept nogil:
    return <uint64_t>1 << jet.owner if jet.owner < 64 else 0


cdef class CompactSweep:
    def __cinit__(self, Survey survey not None, size_t limit):
        self.survey = survey
        self.atoms = survey.atoms
        self.limit = min(limit, <size_t>MOST_COMPACT_TERMS)
        self.raised.resize(self.atoms.dimensions)
        self.integrands.resize(self.atoms.dimensions)

    cdef int load(self, Terms* f) except -1 nogil:
        cdef Monomial m = f.monomial(0)
        cdef int64_t degree = self.atoms.degree(m)
        cdef Factor factor
        cdef Number value
        cdef uint64_t word, families
        cdef uint32_t j, count, constants
        cdef size_t i
        if not 0 < degree <= HIGHEST_DEGREE or not self.survey.scale.is_word():
            return False
        self.sum.degree = degree
        cdef uint32_t bits = self.sum.bits()
        for j in self.survey.jets:
            if j > self.sum.largest():
                return False
        self.constants.clear()
        for j in range(m.size):
            if self.atoms.at(m.factors[j].atom).kind == CONSTANT:
                self.constants.push_back(m.factors[j])
        self.block.truncate(0)
        self.common_families = ~<uint64_t>0
        for i in range(f.size()):
            m = f.monomial(i)
            word = families = count = constants = 0
            for j in range(m.size):
                factor = m.factors[j]
                if self.atoms.at(factor.atom).kind == JET and 0 < factor.exponent <= degree - count:
                    families |= family_bit(&self.atoms.at(factor.atom))
                    for _ in range(factor.exponent):
                        word |= <uint64_t>factor.atom << (count * bits)
                        count += 1
                elif (constants < self.constants.size() and factor.atom == self.constants[constants].atom
                      and factor.exponent == self.constants[constants].exponent):
                    constants += 1
                else:
                    return False
            value = f.coefficient(i) * self.survey.scale
            if count != degree or constants != self.constants.size() or not value.is_word():
                return False
            self.common_families &= families
            self.block.push(WordTerm(word, value.word()))
        return True

    cdef WordRange terms_of(self, Span span) noexcept nogil:
        return WordRange(self.results.data() + span.first, self.results.data() + span.second)

    cdef int finish(self, Span* span) except -1 nogil:
        span.first = self.results.size()
        self.sum.drain(self.results)
        span.second = self.results.size()
        return not self.sum.overflowed and span.second < self.limit

    cdef size_t additions(self, uint32_t jet) noexcept nogil:
        """How many the level of a jet takes."""
        cdef size_t count = self.survey.occurrences[self.survey.slot_of[jet]].size()
        cdef uint32_t axis, above
        for axis in range(self.atoms.dimensions):
            above = self.survey.slot_above(jet, axis)
            if above != NONE:
                count += (self.sum.degree - 1) * (self.levels[above].second - self.levels[above].first)
        return count

    cdef bint is_cheaper(self, uint32_t jet, uint32_t other) noexcept nogil:
        cdef size_t own = self.additions(jet), others = self.additions(other)
        return own < others if own != others else self.atoms.below(jet, other)

    cdef int find_euler_levels(self) except -1 nogil:
        """If every term holds jets of u, then f is exact once its Euler operator for u is zero: u times that is f,
        but for a divergence and for each term's degree in u. The others are then zero too."""
        cdef uint32_t jet, cheapest = NONE
        cdef bint exact = False
        for jet in self.survey.descending:
            if self.atoms.at(jet).order == 0 and self.common_families & family_bit(&self.atoms.at(jet)):
                if cheapest == NONE or self.is_cheaper(jet, cheapest):
                    cheapest = jet
        if cheapest != NONE:
            if not self.find_level(cheapest):
                return False
            exact = self.levels[self.survey.slot_of[cheapest]].first == self.results.size()
        for jet in self.survey.descending:
            if self.atoms.at(jet).order == 0 and jet != cheapest:
                self.levels[self.survey.slot_of[jet]] = Span(0, 0)
                if not exact and not self.find_level(jet):
                    return False
        return True

    cdef int find_level(self, uint32_t jet) except -1 nogil:
        cdef uint32_t slot = self.survey.slot_of[jet], axis, above
        cdef int64_t weight = self.survey.weight_of[jet].word() if self.survey.homotopy else 1
        cdef size_t most = self.additions(jet)
        cdef Occurrence place
        cdef WordTerm term
        if most > 2 * MOST_COMPACT_TERMS:
            return False
        heartbeat(most + 1)
        self.sum.reset(most)
        for place in self.survey.occurrences[slot]:
            term = self.block.data()[place.term]
            self.sum.add_partial(WordTerm(term.word, term.value // weight), jet)
        for axis in range(self.atoms.dimensions):
            above = self.survey.slot_above(jet, axis)
            if above != NONE:
                self.raised[axis].resize(self.atoms.size(), NONE)
                self.sum.subtract_derivative(self.terms_of(self.levels[above]), self.raised[axis].data(), self.atoms,
                                             axis)
        return self.finish(&self.levels[slot])

    cdef int find_integrand(self, uint32_t axis) except -1 nogil:
        cdef uint32_t jet, above
        cdef size_t most = 0
        for jet in self.survey.descending:
            above = self.survey.slot_above(jet, axis)
            if above != NONE:
                most += self.levels[above].second - self.levels[above].first
        self.sum.reset(most)
        for jet in self.survey.descending:
            above = self.survey.slot_above(jet, axis)
            if above != NONE:
                self.sum.add_product(self.terms_of(self.levels[above]), jet, self.survey.weight_of[jet].word())
        return self.finish(&self.integrands[axis])

    cdef int write(self, Span span, bint whole, int64_t denominator, Terms* out) except -1 nogil:
        cdef Monomial constants
        constants.factors, constants.size = self.constants.data(), self.constants.size()
        self.sum.write(self.terms_of(span), whole, denominator, constants, out[0])
        return 0

    cdef int run(self, Terms* f, bint integrate, Terms* flux, Terms* euler) except -1 nogil:
        """After the survey of f. Appends to flux[axis] and euler[family], or returns False."""
        cdef uint32_t jet, axis, axes = self.atoms.dimensions if self.survey.homotopy else 0
        if not self.load(f):
            return False
        cdef int64_t scale = self.survey.scale.word()
        if scale > INT64_MAX // HIGHEST_DEGREE:
            return False
        self.results.truncate(0)
        self.levels.resize(self.survey.jets.size())
        for jet in self.survey.descending:
            if self.atoms.at(jet).order and not self.find_level(jet):
                return False
        if not self.find_euler_levels():
            return False
        for axis in range(axes):
            if not self.find_integrand(axis):
                return False
        for axis in range(axes):
            self.write(self.integrands[axis], True, scale * (self.sum.degree if integrate else 1), &flux[axis])
        for jet in self.survey.descending:
            if self.atoms.at(jet).order == 0:
                self.write(self.levels[self.survey.slot_of[jet]], False, scale,
                           &euler[self.atoms.at(jet).owner])
        return True
