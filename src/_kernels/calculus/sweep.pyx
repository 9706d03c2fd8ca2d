"""The homotopy integrands and the Euler operator, in one sweep from the highest jets down:

    W_I = (df/du_I) / m(I) - sum over a of D_a W_(I+e_a)
    integrand a = sum over I of m(I) u_I W_(I+e_a)          Euler operator = W_0

Each block goes to the compact sweep if it fits machine words, and else to the general one here.
"""

from libc.stdint cimport int64_t

from .derivative cimport add_chain_term, add_derivative
from .grading cimport Blocks
from .growth cimport Growth, foresee
from ..terms.native cimport NONE, Factor, Monomial, heartbeat
from ..terms.poly cimport Poly, merge_equal_terms, room_for
from .shards cimport Kernel
from .sweep_plan cimport Occurrence


cdef inline void release(Terms* level) noexcept nogil:
    # Small buffers are kept for the next block.
    cdef Terms discarded
    if level.size() > 256:
        discarded.swap(level[0])
    level.clear()


cdef class Sweep:
    """Buffers that last from block to block."""

    def __cinit__(self, Poly f not None):
        cdef size_t axis
        self.atoms = f.atoms
        self.survey = Survey(f.space)
        self.compact = CompactSweep(self.survey, room_for(f))
        self.integrands.resize(f.atoms.dimensions)
        self.euler.resize(f.atoms.families.size())
        self.level.limit = room_for(f)
        for axis in range(f.atoms.dimensions):
            self.integrands[axis].limit = room_for(f)

    cdef int add_partial(self, Terms* f, uint32_t jet) except -1 nogil:
        cdef Occurrence place
        cdef Monomial m
        cdef Factor source
        cdef Number value, factor = self.survey.scale
        if self.survey.homotopy:
            factor = factor * self.survey.weight_of[jet].inverse()
        for place in self.survey.occurrences[self.survey.slot_of[jet]]:
            heartbeat(1)
            m = f.monomial(place.term)
            source = m.factors[place.factor]
            value = f.coefficient(place.term) * factor
            if place.rule == NONE:
                m = self.scratch.times(m, jet, -1)
                self.level.add(m, self.atoms.hash(m), value.times(source.exponent))
            else:
                add_chain_term(&self.level, m, value, source, self.atoms.rule(source.atom, place.rule), self.atoms,
                               &self.scratch)
        return 0

    cdef int add_integrand(self, Terms* level, uint32_t jet, uint32_t axis) except -1 nogil:
        cdef Sum* out = &self.integrands[axis]
        cdef Monomial m
        cdef size_t i
        for i in range(level.size()):
            heartbeat(1)
            m = self.scratch.times(level.monomial(i), jet, 1)
            out.add(m, self.atoms.hash(m), level.coefficient(i) * self.survey.weight_of[jet])
        return 0

    cdef int find_level(self, Terms* f, uint32_t jet) except -1 nogil:
        cdef Number minus_one = Number(-1)
        cdef uint32_t axis, above, slot = self.survey.slot_of[jet]
        cdef size_t expected = self.survey.occurrences[slot].size()
        for axis in range(self.atoms.dimensions):
            above = self.survey.slot_above(jet, axis)
            if above != NONE:
                expected += 3 * self.levels[above].size()
        self.level.reset(expected)
        self.add_partial(f, jet)
        for axis in range(self.atoms.dimensions):
            above = self.survey.slot_above(jet, axis)
            if above != NONE:
                add_derivative(&self.level, &self.levels[above], self.atoms, axis, minus_one, &self.scratch)
                if self.survey.homotopy:
                    self.add_integrand(&self.levels[above], jet, axis)
        self.level.drop_zeros()
        self.levels[slot].swap(self.level)
        return 0

    cdef int write_integrand(self, uint32_t axis, Terms* out, bint integrate) except -1 nogil:
        """The lambda-integral of a polynomial term is division by its degree."""
        cdef Sum* integrand = &self.integrands[axis]
        cdef Number factor = self.survey.scale.inverse()
        cdef int64_t degree, last = 1
        cdef size_t i
        for i in range(integrand.size()):
            heartbeat(1)
            degree = self.atoms.degree(integrand.monomial(i)) if integrate else 1
            if degree == 0 or integrand.coefficient(i).is_zero():
                continue
            if degree != last:
                factor, last = self.survey.scale.times(degree).inverse(), degree
            out.push(integrand.monomial(i), integrand.coefficient(i) * factor)
        return 0

    cdef int run(self, Terms* f, Terms* flux, bint integrate, uint32_t only_family) except -1 nogil:
        """Appends a block's Euler operator to `euler`, and unless `flux` is NULL its integrands to flux[axis]."""
        cdef uint32_t jet, axis, axes = self.atoms.dimensions if flux != NULL else 0
        cdef size_t i, released = 0
        cdef Number factor
        cdef Terms* level
        cdef Terms* longest = NULL
        cdef Growth growth = Growth(0, 0)
        cdef size_t top, order
        if not f.size():
            return 0
        self.survey.take(f, flux != NULL, only_family)
        if self.compact.run(f, integrate, flux, self.euler.data()):
            return 0
        self.levels.resize(max(self.levels.size(), self.survey.jets.size()))
        factor = self.survey.scale.inverse()
        for axis in range(axes):
            self.integrands[axis].reset(8 * f.size())
        top = order = self.atoms.at(self.survey.descending[0]).order if self.survey.descending.size() else 0
        for jet in self.survey.descending:
            if self.atoms.at(jet).order < order:
                foresee(&growth, longest, self.atoms, top - order, top, f.size(), self.level.limit)
                order = self.atoms.at(jet).order
                longest = NULL
            while self.atoms.at(self.survey.descending[released]).order > self.atoms.at(jet).order + 1:
                release(&self.levels[self.survey.slot_of[self.survey.descending[released]]])
                released += 1
            self.find_level(f, jet)
            level = &self.levels[self.survey.slot_of[jet]]
            if longest == NULL or level.size() > longest.size():
                longest = level
            for i in range(level.size() if self.atoms.at(jet).order == 0 else 0):
                heartbeat(1)
                self.euler[self.atoms.at(jet).owner].push(level.monomial(i), level.coefficient(i) * factor)
        for axis in range(axes):
            self.write_integrand(axis, &flux[axis], integrate)
        return 0

    cdef bint take_exactness(self) noexcept nogil:
        """Whether the Euler operator has vanished since the last call."""
        cdef bint exact = True
        cdef size_t family
        for family in range(self.euler.size()):
            exact &= self.euler[family].size() == 0
            self.euler[family].clear()
        return exact


cdef class Euler(Kernel):
    """The Euler operator, by family; if one is given, the others are left at zero."""

    cdef Sweep sweep
    cdef Blocks blocks
    cdef Terms block
    cdef uint32_t axes, only_family
    cdef bint integrate

    def __cinit__(self, Poly f not None, family=None):
        self.sweep = Sweep(f)
        self.blocks = Blocks()
        self.only_family = NONE if family is None else family
        self.outputs.resize(f.atoms.families.size())

    cdef int run(self, Terms* f) except -1 nogil:
        cdef bint opaque = False
        cdef size_t i
        self.blocks.start(f, self.atoms)
        while self.blocks.next(&self.block):
            opaque |= not self.atoms.grade(self.block.monomial(0))
            self.sweep.run(&self.block, self.outputs.data() if self.axes else NULL, self.integrate, self.only_family)
        for i in range(self.sweep.euler.size()):
            self.outputs[self.axes + i].swap(self.sweep.euler[i])
        for i in range(self.outputs.size() if opaque else 0):
            merge_equal_terms(&self.outputs[i], self.atoms)
        return 0


cdef class Integrands(Euler):
    """The integrand of one family, or their sum, by axis; then the Euler operator by family."""

    def __cinit__(self):
        self.axes = self.atoms.dimensions
        self.outputs.resize(self.axes + self.outputs.size())


cdef class Homotopy(Integrands):
    """The homotopy vector of an f without opaque atoms, less its terms of degree zero;
    then the Euler operator by family."""

    def __cinit__(self):
        self.integrate = True
