"""Deals the graded blocks of a polynomial into shards, and joins what a kernel makes of them."""

from libc.stdint cimport int64_t, uint32_t, uint64_t
from libcpp.algorithm cimport sort
from libcpp.pair cimport pair

from ..terms.native cimport NONE, Number, Sum, heartbeat, mix
from ..terms.poly cimport Poly, add_terms, empty, take


cdef extern from "sharing.hpp" namespace "fh" nogil:
    cppclass Tickets:
        size_t next()

    cppclass SharedTerms:
        Terms terms
        void add(const Terms& more) except +
        void offer(Terms& fresh, Terms& held) except +


cdef class Kernel:
    """Made from a whole input, for one thread. Its buffers last from shard to shard."""

    def __cinit__(self, Poly f not None, *_):
        self.space = f.space
        self.atoms = f.atoms

    cdef int run(self, Terms* f) except -1 nogil:
        """Fills the empty `outputs` with distinct terms."""
        with gil:
            raise NotImplementedError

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
        self.source = f
        self.results = vector[SharedTerms](outputs)
        with nogil:
            self.deal(count)

    cdef int deal(self, uint32_t count) except -1 nogil:
        cdef Terms* f = &self.source.terms
        cdef vector[uint32_t] shard_of
        cdef vector[size_t] filled
        cdef uint64_t grade
        cdef size_t i
        shard_of.resize(f.size())
        self.members.resize(f.size())
        self.starts.resize(count + 2)
        for i in range(f.size()):
            if i % 4096 == 0:
                heartbeat(4096)
            grade = self.source.atoms.grade(f.monomial(i))
            shard_of[i] = (mix(grade) >> 32) * count >> 32 if grade else count
            self.starts[shard_of[i] + 1] += 1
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

    cdef int gather(self, size_t shard, Terms* out) except -1 nogil:
        out.clear()
        out.select(self.source.terms, self.members.data() + self.starts[shard],
                   self.starts[shard + 1] - self.starts[shard])
        return 0

    cdef Poly shard(self, size_t shard):
        cdef Poly out = empty(self.source.space)
        self.gather(shard, &out.terms)
        return out

    def opaque(self):
        return self.shard(self.starts.size() - 2)

    def plain(self):
        return [self.shard(entry.second) for entry in self.largest_first]

    def feed(self, Kernel kernel not None):
        """Runs the kernel on plain shards until none is left. Several threads may, each with its own."""
        cdef Terms shard
        cdef vector[Terms] held
        cdef size_t ticket, i
        if kernel.space is not self.source.space or kernel.outputs.size() != self.results.size():
            raise ValueError("a kernel for another input")
        held.resize(self.results.size())
        with nogil:
            ticket = self.tickets.next()
            while ticket < self.largest_first.size():
                self.gather(self.largest_first[ticket].second, &shard)
                kernel.run(&shard)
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
