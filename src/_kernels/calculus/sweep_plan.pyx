"""The plan of a sweep over one block: where each jet occurs, the jets below those, and their weights.

For the Euler operator alone any one path from each jet down to u will do, so the plan is then a
tree and needs no weights.
"""

from libc.stdint cimport int64_t
from libcpp.algorithm cimport sort
from libcpp.pair cimport pair

from ..terms.atoms cimport AtomTable
from ..terms.native cimport JET, NONE, OPAQUE, Atom, Monomial, heartbeat, lcm
from .multinomials cimport multinomial


cdef inline bint on_tree(Atom* jet, uint32_t axis) noexcept nogil:
    """Whether a step along `axis` is the last on the path up to a jet."""
    cdef size_t later
    for later in range(axis + 1, jet.counts.size()):
        if jet.counts[later]:
            return False
    return True


cdef class Survey:
    """Each jet has a slot, its position in `jets`. `scale` makes the sweep's coefficients integers."""

    def __cinit__(self, AtomTable space not None):
        self.space = space
        self.atoms = &space.atoms

    cdef int64_t slot(self, uint32_t jet) except -1 nogil:
        if jet < self.slot_of.size() and self.slot_of[jet] != NONE:
            return self.slot_of[jet]
        if jet >= self.slot_of.size():
            self.slot_of.resize(jet + 64, NONE)
            self.weight_of.resize(jet + 64)
        self.slot_of[jet] = self.jets.size()
        self.jets.push_back(jet)
        for _ in range(self.atoms.dimensions):
            self.above.push_back(NONE)
        if self.jets.size() > self.occurrences.size():
            self.occurrences.resize(self.jets.size())
        self.occurrences[self.slot_of[jet]].clear()
        return self.slot_of[jet]

    cdef int note_occurrences(self, Terms* f) except -1 nogil:
        cdef Monomial m
        cdef Atom* atom
        cdef uint32_t slot, i, j, k
        for i in range(f.size()):
            heartbeat(1)
            m = f.monomial(i)
            if self.scale.is_word() and not f.coefficient(i).is_integer():
                self.scale = lcm(self.scale, f.coefficient(i).denominator())
            for j in range(m.size):
                atom = &self.atoms.at(m.factors[j].atom)
                if atom.kind == JET:
                    slot = self.slot(m.factors[j].atom)
                    self.occurrences[slot].push_back(Occurrence(i, j, NONE))
                for k in range(atom.inputs.size() if atom.kind == OPAQUE else 0):
                    if self.atoms.at(atom.inputs[k]).kind == JET:
                        slot = self.slot(atom.inputs[k])
                        self.occurrences[slot].push_back(Occurrence(i, j, self.atoms.dimensions + k))
        return 0

    cdef int take(self, Terms* f, bint homotopy, uint32_t only_family) except -1 nogil:
        cdef vector[pair[int64_t, uint32_t]] by_order
        cdef Number weights = Number(1)
        cdef Atom* atom
        cdef uint32_t jet, axis, lower, i = 0
        for jet in self.jets:
            self.slot_of[jet] = NONE
        self.jets.clear()
        self.above.clear()
        self.homotopy = homotopy
        self.scale = Number(1)
        self.note_occurrences(f)
        while i < self.jets.size():
            heartbeat(1)
            jet = self.jets[i]
            atom = &self.atoms.at(jet)
            if homotopy and self.weight_of[jet].is_zero():
                multinomial(atom.counts, &self.weight_of[jet])
            if homotopy and self.occurrences[i].size():
                weights = lcm(weights, self.weight_of[jet])
            for axis in range(self.atoms.dimensions):
                if atom.counts[axis] and (homotopy or on_tree(atom, axis)):
                    lower = self.slot(self.atoms.lowered(jet, axis))
                    self.above[lower * self.atoms.dimensions + axis] = i
            if only_family == NONE or atom.owner == only_family:
                by_order.push_back(pair[int64_t, uint32_t](-<int64_t>atom.order, jet))
            i += 1
        self.scale = self.scale * weights
        sort(by_order.begin(), by_order.end())
        self.descending.clear()
        for i in range(by_order.size()):
            self.descending.push_back(by_order[i].second)
        return 0
