"""Trades terms by relations: sums that are zero, such as sin**2 + cos**2 - 1.

Adding a multiple of a relation trades one of its terms for the others. No trade may make a term that
is not tidy, or a higher power of a denominator than the expression had. Only terms that agree in
the atoms of no relation can meet, so each such group is worked on alone.
"""

from libc.stdint cimport int32_t, int64_t, uint32_t, uint64_t
from libcpp.algorithm cimport sort
from libcpp.pair cimport pair
from libcpp.vector cimport vector

from ..terms.atoms cimport AtomTable
from ..terms.monomials cimport degree_of, divides, raised, unmarked_factors
from ..terms.native cimport JET, NONE, VARIABLE, Atoms, Monomial, Number, Scratch, Sum, Terms, heartbeat, mix
from ..terms.poly cimport Poly, add_terms, take

cdef enum:
    # How often `neighbours` repeats one trade, and how far that may raise the degree of a term.
    MOST_REPEATS = 12
    SPARE_TRADE_DEGREE = 2
    # Trying a relation on a term takes time quadratic in its length, and a long one hardly ever gains.
    LONGEST_RELATION = 64
    # Putting a group over a common denominator is given up once it has grown by this factor.
    MOST_GROWTH = 8
    # A group that has gained, and still has this many terms, gets passes in which even trades are made too.
    WANDERING_TERMS = 4
    WANDERING_PASSES = 8
    # Places in the filter of hashes for each term, so that few absent terms pass it.
    FILTER_PER_TERM = 32


cdef class Trader:
    cdef AtomTable space
    cdef Atoms* atoms
    cdef vector[Terms] relations, inverses
    cdef vector[vector[uint32_t]] relations_by_atom
    cdef vector[pair[int32_t, int32_t]] bounds
    cdef vector[uint32_t] near
    cdef vector[pair[uint32_t, uint32_t]] brackets  # each with its relation, body/bracket - 1
    cdef vector[char] is_related
    cdef Sum work, lifted
    cdef vector[vector[uint64_t]] hashes  # of each relation's terms
    cdef vector[char] may_hold  # by hash: whether `work` may have such a term
    cdef Terms best, start
    cdef uint64_t draws
    cdef Scratch quotient, scratch

    def __cinit__(self, Poly f not None, relations, bint any_denominator):
        cdef vector[pair[uint64_t, uint32_t]] order
        cdef Poly relation
        cdef Monomial m
        cdef size_t i, j
        self.space, self.atoms = f.space, f.atoms
        self.bounds = f.space.bounds
        self.bounds.resize(self.atoms.size(), pair[int32_t, int32_t](0, 1 << 30))
        self.relations_by_atom.resize(self.atoms.size())
        self.is_related.resize(self.atoms.size())
        for i in range(self.bounds.size()):
            self.bounds[i].first = 0
        self.allow_denominators(&f.terms)
        for relation in relations:
            order.clear()
            for i in range(relation.terms.size()):
                order.push_back(pair[uint64_t, uint32_t](self.atoms.hash(relation.terms.monomial(i)), i))
            sort(order.begin(), order.end())
            self.relations.resize(self.relations.size() + 1)
            self.inverses.resize(self.relations.size())
            self.hashes.resize(self.relations.size())
            for i in range(order.size()):
                m = relation.terms.monomial(order[i].second)
                self.hashes.back().push_back(order[i].first)
                self.relations.back().push(m, relation.terms.coefficient(order[i].second))
                self.inverses.back().push(raised(m, -1, &self.scratch), self.relations.back().coefficient(i).inverse())
                for j in range(m.size if order.size() <= LONGEST_RELATION else 0):
                    self.file_relation(m.factors[j].atom)
                    self.is_related[m.factors[j].atom] = True
            if any_denominator:
                self.allow_denominators(&relation.terms)

    cdef int allow_denominators(self, Terms* terms) except -1:
        cdef Monomial m
        cdef size_t i, j
        for i in range(terms.size()):
            m = terms.monomial(i)
            for j in range(m.size):
                self.bounds[m.factors[j].atom].first = min(self.bounds[m.factors[j].atom].first, m.factors[j].exponent)
        return 0

    cdef int file_relation(self, uint32_t atom) except -1:
        cdef vector[uint32_t]* filed = &self.relations_by_atom[atom]
        cdef bint is_leaf = self.atoms.at(atom).kind == JET or self.atoms.at(atom).kind == VARIABLE
        if not is_leaf and (filed.empty() or filed.back() != self.relations.size() - 1):
            filed.push_back(self.relations.size() - 1)
        return 0

    cdef int find_near(self, Monomial m) except -1 nogil:
        """Lists the relations that share an atom with m, other than a jet or a variable."""
        cdef uint32_t j
        self.near.clear()
        for j in range(m.size):
            self.near.insert(self.near.end(), self.relations_by_atom[m.factors[j].atom].begin(),
                             self.relations_by_atom[m.factors[j].atom].end())
        sort(self.near.begin(), self.near.end())
        return 0

    cdef bint is_allowed(self, Monomial m) noexcept nogil:
        cdef pair[int32_t, int32_t] bounds
        cdef uint32_t j
        for j in range(m.size):
            bounds = self.bounds[m.factors[j].atom]
            if not bounds.first <= m.factors[j].exponent <= bounds.second:
                return False
        return True

    cdef inline size_t place_of(self, uint64_t code) noexcept nogil:
        return (code >> 32) * self.may_hold.size() >> 32

    cdef int64_t gain(self, uint32_t relation, Monomial quotient, Number& scale) except? -2 nogil:
        """How many terms fewer there are after subtracting scale * quotient * relation; -1 if there are more."""
        cdef Terms* terms = &self.relations[relation]
        cdef int64_t gain = 0, left = terms.size()
        cdef Monomial m
        cdef uint32_t found
        cdef size_t j, present = 0
        cdef uint64_t code = self.atoms.hash(quotient)
        # Hashes add, so most trades are seen to lose without building a monomial.
        heartbeat(1 + terms.size() // 2)
        for j in range(terms.size()):
            present += self.may_hold[self.place_of(code + self.hashes[relation][j])]
        if 2 * present < terms.size():
            return -1
        for j in range(terms.size()):
            heartbeat(1)
            m = self.scratch.product(quotient, terms.monomial(j))
            found = self.work.find(m, self.atoms.hash(m))
            if found != NONE and not self.work.coefficient(found).is_zero():
                gain += self.work.coefficient(found) == scale * terms.coefficient(j)
            elif self.is_allowed(m):
                gain -= 1
            else:
                return -1
            left -= 1
            if gain + left < 0:
                return -1
        return gain

    cdef int trade(self, uint32_t term, bint wander) except -1 nogil:
        """Makes the best trade of this term, and says whether it gained. To `wander` is to make some even ones too."""
        cdef uint32_t relation, best_relation = NONE, best_slot = 0, slot
        cdef int64_t gain, best = 0
        cdef Monomial quotient, m
        cdef Number scale
        self.find_near(self.work.monomial(term))
        for relation in self.near:
            for slot in range(self.relations[relation].size()):
                quotient = self.quotient.product(self.work.monomial(term), self.inverses[relation].monomial(slot))
                if self.is_allowed(quotient):
                    scale = self.work.coefficient(term) * self.inverses[relation].coefficient(slot)
                    gain = self.gain(relation, quotient, scale)
                    self.draws += 1
                    if gain > best or (wander and gain == best and mix(self.draws) % 3 == 0):
                        best, best_relation, best_slot = gain, relation, slot
        if best_relation == NONE:
            return False
        quotient = self.quotient.product(self.work.monomial(term), self.inverses[best_relation].monomial(best_slot))
        scale = self.work.coefficient(term).times(-1) * self.inverses[best_relation].coefficient(best_slot)
        for slot in range(self.relations[best_relation].size()):
            m = self.scratch.product(quotient, self.relations[best_relation].monomial(slot))
            self.may_hold[self.place_of(self.atoms.hash(m))] = True
            self.work.add(m, self.atoms.hash(m), scale * self.relations[best_relation].coefficient(slot))
        return best > 0

    cdef int descend(self, Terms* start, int wandering=0) except -1 nogil:
        """Makes every trade that gains, and keeps the result if it is the best so far."""
        cdef vector[pair[uint64_t, uint32_t]] order
        cdef bint gained = True, wander
        cdef size_t i
        self.work.reset(2 * start.size())
        add_terms(&self.work, start, self.atoms)
        self.may_hold.assign(FILTER_PER_TERM * (start.size() + 1), False)
        for i in range(start.size()):
            self.may_hold[self.place_of(self.atoms.hash(start.monomial(i)))] = True
        self.draws = 0
        while gained or wandering:
            wander, wandering, gained = not gained, wandering - (not gained), False
            for i in range(order.size(), self.work.size()):
                order.push_back(pair[uint64_t, uint32_t](self.atoms.hash(self.work.monomial(i)), i))
            sort(order.begin(), order.end())
            for i in range(order.size()):
                if not self.work.coefficient(order[i].second).is_zero():
                    gained |= self.trade(order[i].second, wander)
        self.work.drop_zeros()
        if self.work.size() < self.best.size():
            self.best.clear()
            self.best.extend(self.work)
        return 0

    cdef int lift(self, uint32_t bracket, Terms* relation) except -1 nogil:
        """Gives the terms of `start` with the lowest power of a denominator one more. False if none can have it."""
        cdef int32_t highest = self.start.monomial(0).exponent_of(bracket), lowest = highest
        cdef Monomial m
        cdef size_t i, j
        for i in range(self.start.size()):
            highest = max(highest, self.start.monomial(i).exponent_of(bracket))
            lowest = min(lowest, self.start.monomial(i).exponent_of(bracket))
        if highest == lowest:
            return False
        self.lifted.reset(4 * self.start.size())
        add_terms(&self.lifted, &self.start, self.atoms)
        for i in range(self.start.size()):
            for j in range(relation.size() if self.start.monomial(i).exponent_of(bracket) == highest else 0):
                heartbeat(1)
                m = self.scratch.product(self.start.monomial(i), relation.monomial(j))
                if not self.is_allowed(m):
                    return False
                self.lifted.add(m, self.atoms.hash(m), self.start.coefficient(i) * relation.coefficient(j))
        self.start.clear()
        self.start.extend(self.lifted)
        return True

    cdef int shorten(self, Terms* group) except -1 nogil:
        """Sets `best`. Single trades soon get stuck, so they start again at each step to a common denominator."""
        cdef pair[uint32_t, uint32_t] bracket
        self.best.clear()
        self.best.extend(group[0])
        self.descend(group)
        self.start.clear()
        self.start.extend(group[0])
        for bracket in self.brackets:
            while self.best.size() > 1 and self.lift(bracket.first, &self.relations[bracket.second]):
                if self.start.size() > MOST_GROWTH * group.size():
                    break
                self.descend(&self.start)
        if WANDERING_TERMS <= self.best.size() < group.size():
            self.descend(&self.best, WANDERING_PASSES)
        return 0

    cdef int add_neighbours(self, Monomial start, int64_t most_degree) except -1 nogil:
        cdef uint32_t relation, old, new, _
        cdef Monomial m
        self.find_near(start)
        for relation in self.near:
            for old in range(self.relations[relation].size()):
                for new in range(self.relations[relation].size()):
                    m = start
                    for _ in range(MOST_REPEATS if old != new else 0):
                        heartbeat(1)
                        if not divides(self.relations[relation].monomial(old), 1, m):
                            break
                        m = self.quotient.product(m, self.inverses[relation].monomial(old))
                        m = self.scratch.product(m, self.relations[relation].monomial(new))
                        if not self.is_allowed(m) or degree_of(m) > most_degree:
                            break
                        self.work.add(m, self.atoms.hash(m), Number(1))
        return 0


def traded(Poly f not None, list relations, list brackets):
    """A form of f with fewer terms, or else f itself. The first relations are those of the brackets."""
    cdef Trader trader = Trader(f, relations, False)
    cdef vector[Terms] groups
    cdef Sum cofactors
    cdef Scratch scratch
    cdef Terms out
    cdef Monomial m
    cdef size_t i, group
    for i, bracket in enumerate(brackets[:len(relations)]):
        if len(relations[i]) <= LONGEST_RELATION:
            trader.brackets.push_back(pair[uint32_t, uint32_t](bracket, i))
    with nogil:
        for i in range(f.terms.size()):
            heartbeat(1)
            unmarked_factors(f.terms.monomial(i), &trader.is_related, &scratch, &m)
            group = cofactors.intern(m, f.atoms.hash(m))
            groups.resize(cofactors.size())
            groups[group].push(f.terms.monomial(i), f.terms.coefficient(i))
        for group in range(groups.size()):
            if groups[group].size() > 1:
                trader.shorten(&groups[group])
                groups[group].swap(trader.best)
            out.extend(groups[group])
    return take(f.space, &out) if out.size() < f.terms.size() else f


def neighbours(Poly f not None, Poly scope not None, relations):
    """The monomials that repeating one trade makes of f's. `scope` bounds their degrees and denominators."""
    cdef Trader trader = Trader(scope, relations, True)
    cdef int64_t degree = 0
    cdef size_t i
    for i in range(scope.terms.size()):
        degree = max(degree, degree_of(scope.terms.monomial(i)))
    for i in range(f.terms.size()):
        trader.add_neighbours(f.terms.monomial(i), degree + SPARE_TRADE_DEGREE)
    return take(f.space, &trader.work)
