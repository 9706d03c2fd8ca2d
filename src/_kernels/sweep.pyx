"""The homotopy integrands and the Euler operator, in one sweep from the highest jets down:

    W_I = (df/du_I) / m(I) - sum over a of D_a W_(I+e_a)
    integrand a = sum over I of m(I) u_I W_(I+e_a)          Euler operator = W_0

Each block is scaled to integers first. For the Euler operator alone, any one path from each
jet down to u will do, so it follows a tree and needs no weights.
"""

from libc.stdint cimport int64_t, uint64_t
from libcpp.algorithm cimport sort
from libcpp.pair cimport pair

from .derivative cimport add_chain_term, add_derivative
from .grading cimport Blocks
from .native cimport JET, NONE, OPAQUE, Atom, Factor, Monomial, heartbeat, lcm
from .poly cimport Poly, merge_equal_terms, room_for, take
from .weights cimport multinomial


cdef inline bint on_tree(Atom* lower, uint32_t axis) noexcept nogil:
    """Whether the step from a jet up along `axis` is the last on its path."""
    cdef size_t later
    for later in range(axis + 1, lower.counts.size()):
        if lower.counts[later]:
            return False
    return True


cdef class Sweep:
    """Buffers that last from block to block."""

    def __cinit__(self, Poly f not None):
        cdef size_t axis
        self.space = f.space
        self.atoms = f.atoms
        self.integrands.resize(f.atoms.dimensions)
        self.euler.resize(f.atoms.families.size())
        self.level.limit = room_for(f)
        for axis in range(f.atoms.dimensions):
            self.integrands[axis].limit = room_for(f)

    cdef uint32_t known_slot(self, uint32_t jet) noexcept nogil:
        return self.slot_of[jet] if jet < self.slot_of.size() else NONE

    cdef uint32_t slot(self, uint32_t jet) except? 0 nogil:
        if self.known_slot(jet) != NONE:
            return self.slot_of[jet]
        if jet >= self.slot_of.size():
            self.slot_of.resize(jet + 64, NONE)
            self.weight_of.resize(jet + 64)
        self.slot_of[jet] = self.jets.size()
        self.jets.push_back(jet)
        if self.jets.size() > self.levels.size():
            self.levels.resize(self.jets.size())
            self.occurrences.resize(self.jets.size())
        self.occurrences[self.slot_of[jet]].clear()
        return self.slot_of[jet]

    cdef int survey(self, Terms* f, bint homotopy) except -1 nogil:
        """Lists where each jet occurs, adds the jets below those, and chooses the scale."""
        cdef Occurrence place
        cdef Monomial m
        cdef Atom* atom
        cdef Number denominators = Number(1)
        cdef uint32_t jet, axis, slot, i, j, k
        for jet in self.jets:
            self.slot_of[jet] = NONE
        self.jets.clear()
        for i in range(f.size()):
            heartbeat(1)
            m = f.monomial(i)
            if denominators.is_word() and not f.coefficient(i).is_integer():
                denominators = lcm(denominators, f.coefficient(i).denominator())
            for j in range(m.size):
                atom = &self.atoms.at(m.factors[j].atom)
                place = Occurrence(i, j, NONE)
                if atom.kind == JET:
                    slot = self.slot(m.factors[j].atom)
                    self.occurrences[slot].push_back(place)
                elif atom.kind == OPAQUE:
                    for k in range(atom.inputs.size()):
                        if self.atoms.at(atom.inputs[k]).kind == JET:
                            place.rule = self.atoms.dimensions + k
                            slot = self.slot(atom.inputs[k])
                            self.occurrences[slot].push_back(place)
        self.scale = Number(1)
        i = 0
        while i < self.jets.size():
            heartbeat(1)
            jet = self.jets[i]
            atom = &self.atoms.at(jet)
            if homotopy:
                if self.weight_of[jet].is_zero():
                    multinomial(atom.counts, &self.weight_of[jet])
                if self.occurrences[i].size():
                    self.scale = lcm(self.scale, self.weight_of[jet])
            for axis in range(self.atoms.dimensions):
                if atom.counts[axis] and (homotopy or on_tree(atom, axis)):
                    self.slot(self.atoms.lowered(jet, axis))
            i += 1
        self.scale = self.scale * denominators
        return 0

    cdef int add_partial(self, Terms* f, uint32_t jet, Number& factor) except -1 nogil:
        cdef Occurrence place
        cdef Monomial m
        cdef Factor source
        cdef Number value
        for place in self.occurrences[self.slot_of[jet]]:
            heartbeat(1)
            m = f.monomial(place.term)
            source = m.factors[place.factor]
            value = f.coefficient(place.term) * factor
            if place.rule == NONE:
                m = self.scratch.times(m, jet, -1)
                self.level.add(m, self.atoms.hash(m), value.times(source.exponent))
            else:
                add_chain_term(&self.level, m, value, source, self.atoms.rule(source.atom, place.rule), self.atoms)
        return 0

    cdef int add_integrand(self, Terms* level, uint32_t jet, uint32_t axis) except -1 nogil:
        cdef Sum* out = &self.integrands[axis]
        cdef Monomial m
        cdef size_t i
        heartbeat(level.size())
        for i in range(level.size()):
            m = self.scratch.times(level.monomial(i), jet, 1)
            out.add(m, self.atoms.hash(m), level.coefficient(i) * self.weight_of[jet])
        return 0

    cdef int run(self, Terms* f, bint homotopy, uint32_t only_family) except -1 nogil:
        """Adds a block's Euler operator to `euler`, and leaves its integrands times `scale`."""
        cdef vector[pair[int64_t, uint32_t]] descending
        cdef pair[int64_t, uint32_t] entry
        cdef Number minus_one = Number(-1), factor
        cdef Atom* atom
        cdef Terms* level
        cdef uint32_t jet, axis, above
        cdef size_t expected, i, released = 0
        self.survey(f, homotopy)
        for jet in self.jets:
            if only_family == NONE or self.atoms.at(jet).owner == only_family:
                entry.first, entry.second = -<int64_t>self.atoms.at(jet).order, jet
                descending.push_back(entry)
        sort(descending.begin(), descending.end())
        if homotopy:
            for axis in range(self.atoms.dimensions):
                self.integrands[axis].reset(8 * f.size())
        for entry in descending:
            jet = entry.second
            atom = &self.atoms.at(jet)
            while descending[released].first < entry.first - 1:
                release(&self.levels[self.slot_of[descending[released].second]])
                released += 1
            expected = self.occurrences[self.slot_of[jet]].size()
            for axis in range(self.atoms.dimensions):
                above = self.known_slot(self.atoms.raised(jet, axis))
                if above != NONE:
                    expected += 3 * self.levels[above].size()
            self.level.reset(expected)
            factor = self.scale * self.weight_of[jet].inverse() if homotopy else self.scale
            self.add_partial(f, jet, factor)
            for axis in range(self.atoms.dimensions):
                above = self.known_slot(self.atoms.raised(jet, axis))
                if above == NONE or not (homotopy or on_tree(atom, axis)):
                    continue
                add_derivative(&self.level, &self.levels[above], self.atoms, axis, minus_one, &self.scratch)
                if homotopy:
                    self.add_integrand(&self.levels[above], jet, axis)
            level = &self.levels[self.slot_of[jet]]
            self.level.drop_zeros()
            level.swap(self.level)
            if atom.order == 0 and level.size():
                factor = self.scale.inverse()
                for i in range(level.size()):
                    self.euler[atom.owner].push(level.monomial(i), level.coefficient(i) * factor)
        return 0

    cdef int move_integrand(self, uint32_t axis, Terms* out, bint integrate) except -1 nogil:
        """The lambda-integral of a polynomial term is division by its degree."""
        cdef Sum* integrand = &self.integrands[axis]
        cdef Number factor = self.scale.inverse()
        cdef int64_t degree, last = 1
        cdef size_t i
        heartbeat(integrand.size())
        for i in range(integrand.size()):
            if integrand.coefficient(i).is_zero():
                continue
            degree = self.atoms.degree(integrand.monomial(i)) if integrate else 1
            if degree == 0:
                continue
            if degree != last:
                factor, last = self.scale.times(degree).inverse(), degree
            out.push(integrand.monomial(i), integrand.coefficient(i) * factor)
        return 0

    cdef bint take_exactness(self) noexcept nogil:
        """Whether the Euler operator has vanished since the last call."""
        cdef bint exact = True
        cdef size_t family
        for family in range(self.euler.size()):
            exact &= self.euler[family].size() == 0
            self.euler[family].clear()
        return exact


cdef inline void release(Terms* level) noexcept nogil:
    # Small buffers are kept for the next block.
    cdef Terms discarded
    if level.size() > 4096:
        discarded.swap(level[0])


cdef list sweep_blocks(Poly f, bint homotopy, bint integrate, uint32_t only_family):
    cdef Sweep sweep = Sweep(f)
    cdef Blocks blocks = Blocks(f)
    cdef Terms block
    cdef vector[Terms] vector_parts
    cdef size_t i
    cdef bint opaque = False
    vector_parts.resize(f.atoms.dimensions if homotopy else 0)
    with nogil:
        while blocks.next(&block):
            opaque |= f.atoms.grade(block.monomial(0)) == <uint64_t>0
            sweep.run(&block, homotopy, only_family)
            for i in range(vector_parts.size()):
                sweep.move_integrand(i, &vector_parts[i], integrate)
        if opaque:
            for i in range(vector_parts.size()):
                merge_equal_terms(&vector_parts[i], f.atoms)
            for i in range(sweep.euler.size()):
                merge_equal_terms(&sweep.euler[i], f.atoms)
    return ([take(f.space, &vector_parts[i]) for i in range(vector_parts.size())]
            + [take(f.space, &sweep.euler[i]) for i in range(sweep.euler.size())])


def euler(Poly f not None, family=None):
    """The Euler operator, by family; if one is given, the others are left at zero."""
    return sweep_blocks(f, False, False, NONE if family is None else family)


def integrands(Poly f not None, family=None):
    """The integrand of one family, or their sum, by axis; then the Euler operator by family."""
    return sweep_blocks(f, True, False, NONE if family is None else family)


def homotopy(Poly f not None):
    """The homotopy vector of an f without opaque atoms, less its terms of degree zero;
    then the Euler operator by family."""
    return sweep_blocks(f, True, True, NONE)
