"""Buchberger's algorithm for the relations between atoms, with its work counted, so that a budget can end it.

An atom and its inverse are two variables whose product cancels by itself. That hidden relation
adds a pair for each factor of a head that is such a unit. The lowest pair goes first.
"""

from cython.operator cimport dereference
from libc.stdint cimport int32_t, uint32_t
from libcpp.algorithm cimport sort
from libcpp.pair cimport pair
from libcpp.set cimport set as ordered_set
from libcpp.vector cimport vector

from ..terms.atoms cimport AtomTable
from ..terms.monomials cimport divides, magnitude
from ..terms.native cimport NONE, Factor, Monomial, Number, Scratch, Sum, Terms, heartbeat
from ..terms.poly cimport Poly, add_terms, empty, python_monomial
from .rewriting cimport Rank, Rules

ctypedef pair[uint32_t, uint32_t] Couple


cdef class Completion:
    cdef Rules rules
    cdef Terms heads, body
    cdef Sum work
    cdef Scratch multiple, quotient, scratch
    cdef vector[char] is_unit
    cdef ordered_set[pair[Rank, Couple]] queue
    cdef ordered_set[Couple] pending

    cdef int common_multiple(self, Couple couple, Monomial* out) except -1 nogil:
        """False if the pair needs no work: the heads are coprime, or one holds a unit and the other its inverse."""
        cdef Monomial first = self.heads.monomial(couple.first), second = self.heads.monomial(couple.second)
        cdef bint shared = False
        cdef int32_t own, other
        cdef uint32_t j
        self.multiple.start()
        for j in range(first.size):
            own, other = first.factors[j].exponent, second.exponent_of(first.factors[j].atom)
            if other and (own < 0) != (other < 0):
                return False
            shared |= other != 0
            if magnitude(own) > magnitude(other):
                self.multiple.multiply(first.factors[j].atom, own - other)
        for j in range(second.size):
            self.multiple.multiply(second.factors[j].atom, second.factors[j].exponent)
        out[0] = self.multiple.finish()
        return shared

    cdef bint is_implied(self, Couple couple, Monomial multiple) noexcept nogil:
        """Buchberger's chain criterion."""
        cdef uint32_t k
        for k in range(self.heads.size()):
            if k != couple.first and k != couple.second and divides(self.heads.monomial(k), 1, multiple):
                if not (self.pending.count(Couple(min(k, couple.first), max(k, couple.first)))
                        or self.pending.count(Couple(min(k, couple.second), max(k, couple.second)))):
                    return True
        return False

    cdef int add_multiple(self, uint32_t rule, Monomial factor, int sign) except -1 nogil:
        """Adds sign * factor * (head - body) to the work."""
        cdef Terms* body = &self.rules.bodies[rule]
        cdef Monomial m = self.scratch.product(factor, self.heads.monomial(rule))
        cdef size_t j
        heartbeat(body.size() + 1)
        self.work.add(m, self.rules.atoms.hash(m), Number(sign))
        for j in range(body.size()):
            m = self.scratch.product(factor, body.monomial(j))
            self.work.add(m, self.rules.atoms.hash(m), body.coefficient(j).times(-sign))
        return 0

    cdef int keep_work(self) except -1 nogil:
        """Makes a rule of what the rules leave of the work. False if that is a non-zero number."""
        cdef uint32_t lead = NONE, new = self.heads.size(), j
        cdef Rank highest, rank
        cdef Monomial m
        cdef Number scale
        self.rules.reduce(&self.work)
        for j in range(self.work.size()):
            if not self.work.coefficient(j).is_zero():
                rank = self.rules.rank(self.work.monomial(j))
                if lead == NONE or highest < rank:
                    lead, highest = j, rank
        if lead == NONE or not self.work.monomial(lead).size:
            return lead == NONE
        scale = self.work.coefficient(lead).inverse().times(-1)
        self.body.clear()
        for j in range(self.work.size()):
            if j != lead and not self.work.coefficient(j).is_zero():
                self.body.push(self.work.monomial(j), self.work.coefficient(j) * scale)
        self.heads.push(self.work.monomial(lead), Number(1))
        self.rules.add(self.heads.monomial(new), &self.body)
        heartbeat(4 * new)
        for j in range(new):
            if self.common_multiple(Couple(j, new), &m):
                self.queue.insert(pair[Rank, Couple](self.rules.rank(m), Couple(j, new)))
                self.pending.insert(Couple(j, new))
        self.queue.insert(pair[Rank, Couple](highest, Couple(new, new)))
        return True

    cdef int pair_with_units(self, uint32_t rule) except -1 nogil:
        cdef vector[pair[Rank, uint32_t]] order
        cdef Factor factor
        cdef Monomial unit
        cdef uint32_t j
        for j in range(self.heads.monomial(rule).size):
            factor = self.heads.monomial(rule).factors[j]
            if self.is_unit[factor.atom]:
                unit.factors, unit.size = &factor, 1
                order.push_back(pair[Rank, uint32_t](self.rules.rank(unit), j))
        sort(order.begin(), order.end())
        for j in range(order.size()):
            factor = self.heads.monomial(rule).factors[order[j].second]
            factor.exponent = 1 if factor.exponent < 0 else -1
            unit.factors, unit.size = &factor, 1
            self.work.reset(16)
            self.add_multiple(rule, unit, 1)
            if not self.keep_work():
                return False
        return True

    cdef int complete(self) except -1 nogil:
        """False if the relations contradict each other."""
        cdef Couple couple
        cdef Monomial multiple
        cdef uint32_t rule
        cdef int sign
        while not self.queue.empty():
            couple = dereference(self.queue.begin()).second
            self.queue.erase(self.queue.begin())
            self.pending.erase(couple)
            heartbeat(self.heads.size())
            if couple.first == couple.second:
                if not self.pair_with_units(couple.first):
                    return False
            elif self.common_multiple(couple, &multiple) and not self.is_implied(couple, multiple):
                self.work.reset(32)
                for sign in range(-1, 2, 2):
                    rule = couple.first if sign < 0 else couple.second
                    self.add_multiple(rule, self.quotient.product(multiple, self.rules.inverse_heads.monomial(rule)),
                                      sign)
                if not self.keep_work():
                    return False
        return True

    cdef list reduced_rules(self):
        cdef vector[pair[Rank, uint32_t]] order
        cdef uint32_t rule, other
        cdef Poly body
        for rule in range(self.heads.size()):
            heartbeat(self.heads.size())
            for other in range(rule + 1, self.heads.size()):
                if divides(self.heads.monomial(other), 1, self.heads.monomial(rule)):
                    break
            else:
                order.push_back(pair[Rank, uint32_t](self.rules.rank(self.heads.monomial(rule)), rule))
        sort(order.begin(), order.end())
        found = []
        for other in range(order.size()):
            rule, body = order[other].second, empty(self.rules.space)
            body.terms.extend(self.rules.bodies[rule])
            found.append((python_monomial(self.heads.monomial(rule)), self.rules(body)))
        return found


def groebner_rules(AtomTable space not None, generators, units, dict weights):
    """The reduced basis, as rules for `Rules` with these weights, the lowest first. None for the whole ring."""
    cdef Completion completion = Completion()
    cdef Poly generator
    completion.rules = Rules(space, (), weights)
    completion.work.limit = space.term_limit
    completion.is_unit.resize(space.atoms.size())
    for atom in units:
        (&completion.is_unit.at(atom))[0] = True
    for generator in generators:
        completion.work.reset(generator.terms.size())
        add_terms(&completion.work, &generator.terms, &space.atoms)
        if not completion.keep_work():
            return None
    return completion.reduced_rules() if completion.complete() else None
