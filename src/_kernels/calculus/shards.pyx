"""Deals the graded blocks of a polynomial into shards, and joins what a kernel makes of them."""

from libc.stdint cimport int64_t, uint16_t, uint32_t, uint64_t
from libcpp.algorithm cimport sort
from libcpp.pair cimport pair

from ..terms.native cimport NONE, Number, Sum, heartbeat
from ..terms.poly cimport Poly, add_terms, empty, take


cdef extern from "sharing.hpp" namespace "fh" nogil:
    cppclass Grader:
        void grades(const Terms& f, const Atoms& atoms, size_t first, size_t count, uint64_t* out) except +

    cppclass Tickets:
        size_t next()

    cppclass SharedTerms:
        Terms terms
        void add(const Terms& more) except +
        void offer(Terms& fresh, Terms& held) except +

cdef enum:
    GRADED_AT_ONCE = 256


cdef class Kernel:
    """Made from a whole input, for one thread. Its buffers last from shard to shard."""

    def __cinit__(self, Poly f not None, *_):
        self.space = f.space
        self.atoms = f.atoms

    cdef int run(self, Terms* f) except -1 nogil:
        """Fills the empty `outputs` with distinct terms."""
        with gil:
            raise NotImplementedError

    cdef int run_on(self, Terms* source, const uint32_t* positions, size_t count) except -1 nogil:
        """The same, for some terms of the whole input."""
        self.selected.clear()
        self.selected.select(source[0], positions, count)
        return self.run(&self.selected)

    def __len__(self):
        """The number of results."""
        return self.outputs.size()

    def __call__(self, Poly f not None):
        cdef size_t i
        if f.space is not self.space:
            raise ValueError("polynomials of different spaces")
        with nogil:
            self.run(&f.terms)
        return [take(self.space, &self.outputs[i]) for i in range(self.outputs.size())]


cdef int add_overlapping(Terms* terms, Poly overlapping) except -1:
    cdef Sum extra
    cdef uint32_t found
    cdef size_t i
    extra.reset(overlapping.terms.size())
    add_terms(&extra, &overlapping.terms, overlapping.atoms)
    for i in range(terms.size()):
        heartbeat(1)
        found = extra.find(terms.monomial(i), overlapping.atoms.hash(terms.monomial(i)))
        if found != NONE:
            terms.coefficient(i).add(extra.coefficient(found))
            (&extra.coefficient(found))[0] = Number()
    terms.append(extra)
    terms.drop_zeros()
    return 0


cdef class Shards:
    """`count` shards of whole blocks, and one more of the terms with opaque atoms."""

    cdef Poly source
    cdef vector[uint32_t] members
    cdef vector[size_t] starts
    cdef vector[pair[int64_t, uint32_t]] largest_first
    cdef Tickets tickets
    cdef vector[SharedTerms] results

    def __cinit__(self, Poly f not None, uint32_t count, size_t outputs):
        if count >= 1 << 16:
            raise ValueError("too many shards")
        self.source = f
        self.results = vector[SharedTerms](outputs)
        with nogil:
            self.deal(count)

    cdef int deal(self, uint32_t count) except -1 nogil:
        cdef Terms* f = &self.source.terms
        cdef vector[uint16_t] shard_of
        cdef vector[size_t] filled
        cdef Grader grader
        cdef uint64_t grades[GRADED_AT_ONCE]
        cdef size_t i, first = 0, size
        cdef uint32_t shard
        shard_of.resize(f.size())
        self.members.resize(f.size())
        self.starts.resize(count + 2)
        while first < f.size():
            size = min(f.size() - first, <size_t>GRADED_AT_ONCE)
            heartbeat(size)
            grader.grades(f[0], self.source.atoms[0], first, size, grades)
            for i in range(size):
                shard = (grades[i] * <uint64_t>0x9e3779b97f4a7c15ULL >> 32) * count >> 32 if grades[i] else count
                shard_of[first + i] = shard
                self.starts[shard + 1] += 1
            first += size
        for i in range(self.starts.size() - 1):
            if i < count and self.starts[i + 1]:
                self.largest_first.push_back(pair[int64_t, uint32_t](-<int64_t>self.starts[i + 1], i))
            self.starts[i + 1] += self.starts[i]
        # So that no thread is left with a long job at the end.
        sort(self.largest_first.begin(), self.largest_first.end())
        filled = self.starts
        for i in range(f.size()):
            self.members[filled[shard_of[i]]] = i
            filled[shard_of[i]] += 1
        return 0

    cdef Poly shard(self, size_t shard):
        cdef Poly out = empty(self.source.space)
        out.terms.select(self.source.terms, self.members.data() + self.starts[shard],
                         self.starts[shard + 1] - self.starts[shard])
        return out

    def opaque(self):
        return self.shard(self.starts.size() - 2)

    def plain(self):
        return [self.shard(entry.second) for entry in self.largest_first]

    def feed(self, Kernel kernel not None):
        """Runs the kernel on plain shards until none is left. Several threads may, each with its own."""
        cdef vector[Terms] held
        cdef size_t ticket, shard, i
        if kernel.space is not self.source.space or kernel.outputs.size() != self.results.size():
            raise ValueError("a kernel for another input")
        held.resize(self.results.size())
        with nogil:
            ticket = self.tickets.next()
            while ticket < self.largest_first.size():
                shard = self.largest_first[ticket].second
                kernel.run_on(&self.source.terms, self.members.data() + self.starts[shard],
                              self.starts[shard + 1] - self.starts[shard])
                for i in range(held.size()):
                    self.results[i].offer(kernel.outputs[i], held[i])
                ticket = self.tickets.next()
            for i in range(held.size()):
                self.results[i].add(held[i])

    def keep(self, list results):
        """The results for a plain shard that was run elsewhere."""
        cdef Poly part
        for i, part in enumerate(results):
            self.results.at(i).add(part.terms)

    def finish(self, list overlapping):
        """The joined results, plus terms that may share monomials with them."""
        cdef list out = [empty(self.source.space) for _ in overlapping]
        cdef Poly whole, part
        for i, (whole, part) in enumerate(zip(out, overlapping)):
            whole.terms.swap(self.results.at(i).terms)
            if part.terms.size():
                add_overlapping(&whole.terms, part)
        return out
