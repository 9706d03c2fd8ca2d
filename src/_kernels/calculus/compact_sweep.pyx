"""The sweep for the usual block: jets times one constant factor, with a low degree and small coefficients.

A monomial is then one machine word, and a coefficient another. Every step reports whether it still
fits; if one does not, nothing has been written and the general sweep takes the block.
"""

from libc.stdint cimport INT64_MAX

from ..terms.native cimport CONSTANT, JET, NONE, Monomial, heartbeat
from .sweep_plan cimport Occurrence

cdef enum:
    HIGHEST_DEGREE = 10
    WIDEST_FIELD = 20
    MOST_COMPACT_TERMS = 1 << 26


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
        cdef uint64_t word
        cdef uint32_t j, count, constants
        cdef size_t i
        if not 0 < degree <= HIGHEST_DEGREE or not self.survey.scale.is_word():
            return False
        self.degree = degree
        self.fields.bits = min(64 // degree, WIDEST_FIELD)
        for j in self.survey.jets:
            if j > self.fields.largest():
                return False
        self.constants.clear()
        for j in range(m.size):
            if self.atoms.at(m.factors[j].atom).kind == CONSTANT:
                self.constants.push_back(m.factors[j])
        self.block.truncate(0)
        for i in range(f.size()):
            m = f.monomial(i)
            word = count = constants = 0
            for j in range(m.size):
                factor = m.factors[j]
                if self.atoms.at(factor.atom).kind == JET and 0 < factor.exponent <= degree - count:
                    for _ in range(factor.exponent):
                        word |= <uint64_t>factor.atom << (count * self.fields.bits)
                        count += 1
                elif (constants < self.constants.size() and factor.atom == self.constants[constants].atom
                      and factor.exponent == self.constants[constants].exponent):
                    constants += 1
                else:
                    return False
            value = f.coefficient(i) * self.survey.scale
            if count != degree or constants != self.constants.size() or not value.is_word():
                return False
            self.block.push(WordTerm(word, value.word()))
        return True

    cdef int learn_raised(self, Span level, uint32_t axis) except -1 nogil:
        """Tabulates the derivatives of a level's jets; False if one does not fit a field."""
        cdef vector[uint32_t]* table = &self.raised[axis]
        cdef Fields fields = self.fields
        cdef uint32_t count = self.degree - 1, j, jet
        cdef size_t i
        table.resize(self.atoms.size(), NONE)
        cdef uint32_t* raised = table.data()
        for i in range(level.first, level.second):
            for j in range(count):
                jet = fields.at(self.results.data()[i].word, j)
                if raised[jet] > fields.largest():
                    raised[jet] = self.atoms.raised(jet, axis)
                    if raised[jet] > fields.largest():
                        return False
        return True

    cdef int subtract_derivative(self, WordSum* total, Span level, uint32_t axis) except -1 nogil:
        if not self.learn_raised(level, axis):
            return False
        cdef WordSum sum = total[0]
        cdef Fields fields = self.fields
        cdef uint32_t count = self.degree - 1
        cdef uint32_t* raised = self.raised[axis].data()
        cdef WordTerm* terms = self.results.data()
        cdef size_t i
        for i in range(level.first, level.second):
            if i % 4096 == 0:
                heartbeat(4096)
            sum.add_derivative(WordTerm(terms[i].word, sum.product(terms[i].value, -1)), fields, count, raised)
        total[0] = sum
        return True

    cdef int finish(self, WordSum sum, Span* span) except -1 nogil:
        span.first = self.results.size()
        sum.drain(self.results)
        span.second = self.results.size()
        return not sum.overflowed and span.second < self.limit

    cdef int find_level(self, uint32_t jet) except -1 nogil:
        cdef uint32_t slot = self.survey.slot_of[jet], axis, above, first, count, j
        cdef int64_t weight = self.survey.weight_of[jet].word() if self.survey.homotopy else 1
        cdef size_t most = self.survey.occurrences[slot].size()
        cdef Occurrence place
        cdef WordTerm term
        for axis in range(self.atoms.dimensions):
            above = self.survey.slot_above(jet, axis)
            if above != NONE:
                most += (self.degree - 1) * (self.levels[above].second - self.levels[above].first)
        heartbeat(most + 1)
        cdef WordSum sum = self.store.table(most)
        for place in self.survey.occurrences[slot]:
            term = self.block.data()[place.term]
            first = count = 0
            for j in range(self.degree):
                first += self.fields.at(term.word, j) < jet
                count += self.fields.at(term.word, j) == jet
            sum.add(self.fields.without(term.word, first), sum.product(term.value // weight, count))
        for axis in range(self.atoms.dimensions):
            above = self.survey.slot_above(jet, axis)
            if above != NONE and not self.subtract_derivative(&sum, self.levels[above], axis):
                return False
        return self.finish(sum, &self.levels[slot])

    cdef int find_integrand(self, uint32_t axis) except -1 nogil:
        cdef Fields fields = self.fields
        cdef uint32_t jet, above, count = self.degree - 1
        cdef size_t most = 0, i
        cdef int64_t weight
        cdef WordTerm term
        for jet in self.survey.descending:
            above = self.survey.slot_above(jet, axis)
            if above != NONE:
                most += self.levels[above].second - self.levels[above].first
        cdef WordSum sum = self.store.table(most)
        for jet in self.survey.descending:
            above = self.survey.slot_above(jet, axis)
            if above == NONE:
                continue
            heartbeat(self.levels[above].second - self.levels[above].first)
            weight = self.survey.weight_of[jet].word()
            for i in range(self.levels[above].first, self.levels[above].second):
                term = self.results.data()[i]
                sum.add(fields.with_(term.word, count, jet), sum.product(term.value, weight))
        return self.finish(sum, &self.integrands[axis])

    cdef int write(self, Span span, uint32_t count, int64_t denominator, Terms* out) except -1 nogil:
        cdef Fields fields = self.fields
        cdef Monomial m, constants
        cdef WordTerm term
        cdef size_t i
        constants.factors, constants.size = self.constants.data(), self.constants.size()
        for i in range(span.first, span.second):
            if i % 4096 == 0:
                heartbeat(4096)
            term = self.results.data()[i]
            m.factors = out.open(count)
            m.size = fields.unpack(term.word, count, m.factors)
            if constants.size:
                out.push(self.scratch.product(m, constants), self.quotients.of(term.value, denominator))
            else:
                out.close(m.size, self.quotients.of(term.value, denominator))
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
            if not self.find_level(jet):
                return False
        for axis in range(axes):
            if not self.find_integrand(axis):
                return False
        for axis in range(axes):
            self.write(self.integrands[axis], self.degree, scale * (self.degree if integrate else 1), &flux[axis])
        for jet in self.survey.descending:
            if self.atoms.at(jet).order == 0:
                self.write(self.levels[self.survey.slot_of[jet]], self.degree - 1, scale,
                           &euler[self.atoms.at(jet).owner])
        return True
