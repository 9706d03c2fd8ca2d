"""Summation by parts along one discrete axis, in time linear in the input and the answer.

The translates of a monomial form a class. Within a class, the antidifference at each site is minus
the sum of the coefficients up to that site.
"""

from libc.stdint cimport INT32_MAX, int32_t, uint32_t, uint64_t
from libcpp.algorithm cimport sort
from libcpp.pair cimport pair
from libcpp.vector cimport vector

from ..terms.native cimport JET, NONE, Atoms, Index, Monomial, Number, Scratch, Terms, exceed, heartbeat
from ..terms.poly cimport Poly, empty, room_for

cdef extern from * nogil:
    void prefetch "__builtin_prefetch"(const void* address)

cdef enum:
    BATCH = 32

ctypedef pair[int32_t, uint32_t] Member  # a term's lowest site, and its position


cdef class Telescope:
    cdef Atoms* atoms
    cdef Terms* source
    cdef uint32_t axis
    cdef size_t most_terms
    cdef Scratch scratch
    cdef vector[int32_t] site_of_atom  # INT32_MAX for one that no shift moves
    cdef vector[int32_t] lowest
    cdef Terms standard  # each term with its lowest site at 0
    cdef vector[uint32_t] next_member, first_members
    cdef Terms flux, rest

    cdef int push_shifted(self, Terms* out, Monomial m, int32_t steps, Number& coefficient) except -1 nogil:
        cdef uint32_t i, atom
        cdef int32_t _
        self.scratch.start()
        for i in range(m.size):
            atom = m.factors[i].atom
            if self.atoms.at(atom).kind == JET:
                for _ in range(steps):
                    atom = self.atoms.raised(atom, self.axis)
                for _ in range(-steps):
                    atom = self.atoms.lowered(atom, self.axis)
            self.scratch.multiply(atom, m.factors[i].exponent)
        out.push(self.scratch.finish(), coefficient)
        return 0

    cdef int32_t lowest_site(self, Monomial m) noexcept nogil:
        cdef int32_t site = INT32_MAX
        cdef uint32_t i
        for i in range(m.size):
            site = min(site, self.site_of_atom[m.factors[i].atom])
        return 0 if site == INT32_MAX else site

    cdef int classify(self) except -1 nogil:
        """Links the terms of each class. Hashes run a batch ahead, so that cache misses overlap."""
        cdef size_t count = self.source.size(), start = 0, stop, i
        cdef uint64_t hashes[BATCH]
        cdef uint32_t first
        cdef Index index
        cdef Number zero
        cdef Monomial m
        index.reset(count)
        self.lowest.resize(count)
        self.next_member.assign(count, NONE)
        self.standard.reserve(count, self.source.factor_count())
        while start < count:
            stop = min(start + BATCH, count)
            for i in range(start, stop):
                m = self.source.monomial(i)
                self.lowest[i] = self.lowest_site(m)
                heartbeat(1 + max(self.lowest[i], -self.lowest[i]))
                self.push_shifted(&self.standard, m, -self.lowest[i], zero)
                hashes[i - start] = self.atoms.hash(self.standard.monomial(i))
                index.prefetch(hashes[i - start])
            for i in range(start, stop):
                first = index.locate(self.standard, self.standard.monomial(i), hashes[i - start], i)
                if first == NONE:
                    self.first_members.push_back(i)
                else:
                    self.next_member[i] = self.next_member[first]
                    self.next_member[first] = i
            start = stop
        return 0

    cdef int sum_class(self, uint32_t first, vector[Member]& members, bint to_origin) except -1 nogil:
        cdef Number total, running
        cdef Monomial m
        cdef size_t i
        cdef int32_t site
        for i in range(members.size()):
            total.add(self.source.coefficient(members[i].second))
        if not total.is_zero():
            if not to_origin:
                for i in range(members.size()):
                    self.rest.push(self.source.monomial(members[i].second), self.source.coefficient(members[i].second))
                return 0
            self.rest.push(self.standard.monomial(first), total)
            members.push_back(Member(0, NONE))
        sort(members.begin(), members.end())
        for i in range(members.size() - 1):
            if members[i].second == NONE:
                running.add(total)
                m = self.standard.monomial(first)
            else:
                running.add(self.source.coefficient(members[i].second).times(-1))
                m = self.source.monomial(members[i].second)
            if running.is_zero():
                continue
            for site in range(members[i].first, members[i + 1].first):
                heartbeat(1)
                if site == members[i].first:
                    self.flux.push(m, running)
                else:
                    self.push_shifted(&self.flux, self.flux.monomial(self.flux.size() - 1), 1, running)
            if self.flux.size() > self.most_terms:
                exceed("terms")
        return 0

    cdef int run(self, bint to_origin) except -1 nogil:
        cdef vector[Member] members
        cdef uint32_t first, member
        cdef size_t i, count
        self.classify()
        count = self.first_members.size()
        for i in range(count):
            heartbeat(1)
            # A class's later members lie anywhere: first their entries are fetched ahead, then their factors.
            if i + BATCH < count and (member := self.next_member[self.first_members[i + BATCH]]) != NONE:
                prefetch(&self.source.coefficient(member))
                prefetch(&self.lowest[member])
                prefetch(&self.next_member[member])
            if i + BATCH // 2 < count and (member := self.next_member[self.first_members[i + BATCH // 2]]) != NONE:
                prefetch(self.source.monomial(member).factors)
            members.clear()
            member = first = self.first_members[i]
            while member != NONE:
                members.push_back(Member(self.lowest[member], member))
                member = self.next_member[member]
            self.sum_class(first, members, to_origin)
        return 0


def telescoped(Poly f not None, uint32_t axis, bint to_origin=True):
    """F and f - ΔF, for an f in which a shift moves nothing but jets.

    With `to_origin`, each term that is left has its lowest site at 0; without it, stays where it was.
    """
    cdef Telescope job = Telescope()
    cdef Poly flux = empty(f.space), rest = empty(f.space)
    cdef uint32_t atom
    if axis >= f.atoms.dimensions:
        raise IndexError("no such axis")
    job.atoms, job.source, job.axis, job.most_terms = f.atoms, &f.terms, axis, room_for(f)
    job.site_of_atom.assign(f.atoms.size(), INT32_MAX)
    for atom in range(job.site_of_atom.size()):
        if f.atoms.at(atom).kind == JET:
            job.site_of_atom[atom] = <int32_t>f.atoms.at(atom).counts[axis]
    with nogil:
        job.run(to_origin)
    flux.terms.swap(job.flux)
    rest.terms.swap(job.rest)
    return flux, rest
