"""A sparse polynomial Lagrangian, peeled off one of its equations term by term.

The Euler operator for u of u_K * w_J * rest holds the term w_(J+K) * rest, and no derivative is higher.
So each term of the equation, from the highest down, suggests a few monomials. One is taken if its
Euler operator cancels most of its own terms in the equation. In a crowded block none does, and the
suggestions get undetermined coefficients instead. What is left is again an Euler operator.
"""

from libc.stdint cimport int64_t, uint32_t, uint64_t
from libcpp.algorithm cimport sort
from libcpp.pair cimport pair
from libcpp.vector cimport vector

from .derivative cimport add_derivative
from .grading cimport Blocks
from .growth cimport Growth, foresee
from ..terms.native cimport CONSTANT, JET, NONE, Factor, Monomial, Number, Scratch, Sum, Terms, heartbeat, mix
from ..terms.poly cimport Poly, add_terms, merge_equal_terms, room_for
from .shards cimport Kernel
from ..linear.sparsest cimport INCONSISTENT, SOLVED, Combination

ctypedef pair[uint32_t, uint32_t] Split  # w_J and u_K
ctypedef pair[uint64_t, uint32_t] Ranked

cdef enum:
    # Per cent of an image that must cancel. With more, too much is left to the linear system.
    LEAST_SHARE = 45
    # A shorter image fits anywhere, and would break up a long one that is still to be found.
    SHORT_IMAGE = 2
    # Terms of rejected images after which a block is left: in a crowded one, hardly any monomial stands out.
    WASTE_PER_TERM = 3
    WASTE_PER_BLOCK = 300
    # Entries of a block's linear system, past which it is left to Volterra's formula.
    CELLS_PER_TERM = 200
    SPARE_CELLS = 100000
    # The work for each entry: of the elimination, and of the search for a shorter solution.
    ELIMINATION_WORK = 100
    SHORTENING_WORK = 3
    # In one dimension, integration by parts lowers the order of Volterra's formula for far less than a large system.
    CELLS_IN_ONE_DIMENSION = 20000
    # Within these, Leibniz's rule has weights that fit a word, and few terms that coincide.
    MOST_LEIBNIZ_FACTORS = 8
    HIGHEST_LEIBNIZ_ORDER = 16


cdef class Peeling(Kernel):
    """L of at most `most_order`, then the equation less its Euler operator for the undifferentiated jet u."""

    cdef Blocks blocks
    cdef uint32_t u, family, most_order
    cdef Combination system
    cdef Sum left, image, first, second, suggested
    cdef Terms block, candidate, unsolved
    cdef Scratch scratch, chain
    cdef vector[Split] splits
    cdef vector[uint32_t] jets
    cdef vector[Factor] constants
    cdef vector[Ranked] queue, tops
    cdef int64_t patience
    cdef size_t room

    def __cinit__(self, Poly equation not None, uint32_t u, uint32_t most_order):
        if u >= self.atoms.size() or self.atoms.at(u).kind != JET:
            raise IndexError("no such jet")
        self.u, self.family, self.most_order = u, self.atoms.at(u).owner, most_order
        self.blocks, self.system = Blocks(), Combination(equation)
        self.room = room_for(equation)
        self.outputs.resize(2)

    cdef inline uint64_t order(self, uint32_t atom) noexcept nogil:
        return self.atoms.at(atom).order if self.atoms.at(atom).kind == JET else 0

    cdef uint64_t highest_order(self, Monomial m) noexcept nogil:
        cdef uint64_t highest = 0
        cdef uint32_t i
        for i in range(m.size):
            highest = max(highest, self.order(m.factors[i].atom))
        return highest

    cdef uint32_t position(self, Monomial m) noexcept nogil:
        """Of a term that is still left, or NONE."""
        cdef uint32_t at = self.left.find(m, self.atoms.hash(m))
        return NONE if at == NONE or self.left.coefficient(at).is_zero() else at

    cdef int list_factors(self, Monomial m) except -1 nogil:
        """Its jets, each as often as it occurs, and its constants. False if it has others, or too many."""
        cdef uint32_t i
        cdef int _
        self.jets.clear()
        self.constants.clear()
        for i in range(m.size):
            if self.atoms.at(m.factors[i].atom).kind == CONSTANT:
                self.constants.push_back(m.factors[i])
            elif self.atoms.at(m.factors[i].atom).kind != JET or m.factors[i].exponent > 2:
                return False
            else:
                for _ in range(m.factors[i].exponent):
                    self.jets.push_back(m.factors[i].atom)
        return 0 < self.jets.size() <= MOST_LEIBNIZ_FACTORS

    cdef int add_product(self, int64_t weight) except -1 nogil:
        cdef Monomial m
        cdef size_t i
        heartbeat(self.jets.size())
        self.chain.start()
        for i in range(self.constants.size()):
            self.chain.multiply(self.constants[i].atom, self.constants[i].exponent)
        for i in range(self.jets.size()):
            self.chain.multiply(self.jets[i], 1)
        m = self.chain.finish()
        self.image.add(m, self.atoms.hash(m), Number(weight))
        return 0

    cdef int deal(self, uint32_t u_K, uint32_t axis, size_t slot, uint32_t left, int64_t weight) except -1 nogil:
        """Leibniz's rule: deals `left` derivatives along an axis to the jets from `slot` on, then the rest of K."""
        cdef uint32_t own = self.jets[slot], n
        for n in range(left):
            if slot + 1 < self.jets.size():
                self.deal(u_K, axis, slot + 1, left - n, weight)
            self.jets[slot] = self.atoms.raised(self.jets[slot], axis)
            weight = weight * (left - n) // (n + 1)
        if axis + 1 < self.atoms.dimensions:
            self.deal(u_K, axis + 1, 0, self.atoms.at(u_K).counts[axis + 1], weight)
        else:
            self.add_product(weight)
        self.jets[slot] = own
        return 0

    cdef int make_image(self, Monomial m) except -1 nogil:
        cdef Number minus = Number(-1)
        cdef uint32_t i, atom, axis, step, steps
        cdef size_t given
        cdef Growth growth
        cdef int64_t sign
        cdef Sum* current
        cdef Sum* spare
        cdef Monomial rest
        self.image.reset(0)
        for i in range(m.size):
            atom = m.factors[i].atom
            if self.atoms.at(atom).kind != JET or self.atoms.at(atom).owner != self.family:
                continue
            rest = self.scratch.times(m, atom, -1)
            if self.order(atom) <= HIGHEST_LEIBNIZ_ORDER and self.list_factors(rest):
                sign = -1 if self.order(atom) % 2 else 1
                self.deal(atom, 0, 0, self.atoms.at(atom).counts[0], sign * m.factors[i].exponent)
                continue
            current, spare = &self.first, &self.second
            current.clear()
            current.push(rest, Number(m.factors[i].exponent))
            for axis in range(self.atoms.dimensions):
                growth, given, steps = Growth(0, 0), current.size(), self.atoms.at(atom).counts[axis]
                for step in range(steps):
                    spare.reset(current.size() * m.size)
                    add_derivative(spare, current, self.atoms, axis, minus, &self.chain)
                    current, spare = spare, current
                    foresee(&growth, current, self.atoms, step + 1, steps, given, self.room)
            add_terms(&self.image, current, self.atoms)
        self.image.drop_zeros()
        return 0

    cdef int has_extremes(self, Monomial rest, uint32_t u_K) except -1 nogil:
        """Whether the terms with all of K on one factor are there, but for those that cancel between two u's."""
        cdef uint32_t i, atom, raised, axis, _
        for i in range(rest.size):
            atom = raised = rest.factors[i].atom
            if self.atoms.at(atom).kind != JET:
                continue
            if self.atoms.at(atom).owner == self.family and (self.order(atom) + self.order(u_K)) % 2:
                continue
            for axis in range(self.atoms.dimensions):
                for _ in range(self.atoms.at(u_K).counts[axis]):
                    raised = self.atoms.raised(raised, axis)
            if raised != atom and self.position(self.chain.exchange(rest, atom, raised)) == NONE:
                return False
        return True

    cdef int take(self, Monomial m, Number c) except -1 nogil:
        """m, whose image is at hand, joins the Lagrangian."""
        cdef size_t i
        self.outputs[0].push(m, c)
        c = c.times(-1)
        for i in range(self.image.size()):
            m = self.image.monomial(i)
            self.left.add(m, self.atoms.hash(m), c * self.image.coefficient(i))
        return 0

    cdef int take_if_it_cancels(self, Monomial m, size_t shortest) except -1 nogil:
        cdef vector[uint32_t] places
        cdef size_t size, i, trial, cancelled, absent = 0
        cdef Number c
        # A copy, which outlasts the scratch space.
        self.candidate.clear()
        self.candidate.push(m, Number())
        m = self.candidate.monomial(0)
        self.make_image(m)
        size = self.image.size()
        self.patience -= size
        if size < shortest:
            return False
        for i in range(size):
            places.push_back(self.position(self.image.monomial(i)))
            absent += places[i] == NONE
        # Other monomials may overlap this one, so three of its terms get a say in its coefficient.
        for trial in range(min(size, <size_t>3)):
            i = trial * (size - 1) // 2
            if places[i] == NONE:
                continue
            c = self.left.coefficient(places[i]) * self.image.coefficient(i).inverse()
            cancelled = 0
            for i in range(size):
                cancelled += places[i] != NONE and self.left.coefficient(places[i]) == c * self.image.coefficient(i)
            if cancelled > absent and 100 * cancelled >= LEAST_SHARE * size:
                self.patience += size
                self.take(m, c)
                return True
        return False

    cdef int list_splits(self, uint32_t jet) except -1 nogil:
        cdef size_t i
        cdef uint32_t axis
        cdef Split split
        self.splits.assign(1, Split(jet, self.u))
        for axis in range(self.atoms.dimensions):
            for i in range(self.splits.size()):
                split = self.splits[i]
                while self.atoms.at(split.first).counts[axis] and self.order(split.second) < self.most_order:
                    split = Split(self.atoms.lowered(split.first, axis), self.atoms.raised(split.second, axis))
                    self.splits.push_back(split)
        return 0

    cdef int explain(self, uint32_t term, size_t shortest) except -1 nogil:
        """Tries the factors of highest order as the one that took the derivatives."""
        cdef Monomial m = self.left.monomial(term)
        cdef uint64_t highest = self.highest_order(m)
        cdef uint32_t i, atom, jets = 0, too_high = 0
        for i in range(m.size):
            if self.atoms.at(m.factors[i].atom).kind == JET:
                jets += m.factors[i].exponent
                too_high += m.factors[i].exponent * (self.order(m.factors[i].atom) > self.most_order)
        if not highest:
            return self.take_if_it_cancels(self.scratch.times(m, self.u, 1), shortest)
        self.tops.clear()
        for i in range(m.size if too_high < 2 else 0):
            atom = m.factors[i].atom
            if self.order(atom) == highest:
                self.tops.push_back(Ranked(self.atoms.at(atom).hash, atom))
        sort(self.tops.begin(), self.tops.end())
        for i in range(self.tops.size()):
            # Between two factors any split will do, and the even one has the lowest order.
            if self.split_off(m, self.tops[i].second, highest if jets > 1 else highest // 2, shortest):
                return True
        return False

    cdef int split_off(self, Monomial m, uint32_t top, uint64_t most, size_t shortest) except -1 nogil:
        """Tries the monomials that move derivatives from `top` to a new u, the most first."""
        cdef uint64_t level = min(most, <uint64_t>self.most_order) + 1
        cdef Monomial rest
        cdef Split split
        self.list_splits(top)
        while level and self.order(top) < self.most_order + level:
            level -= 1
            for split in self.splits:
                if self.order(split.second) != level:
                    continue
                heartbeat(m.size)
                rest = self.scratch.exchange(m, top, split.first) if level else m
                if self.has_extremes(rest, split.second):
                    if self.take_if_it_cancels(self.chain.times(rest, split.second, 1), shortest):
                        return True
        return False

    cdef int sweep(self, bint short_ones) except -1 nogil:
        """One pass over what is left. Tells whether it took anything."""
        cdef size_t i, shortest = 1, before = self.outputs[0].size()
        cdef uint32_t term
        cdef Monomial m
        self.queue.clear()
        for i in range(self.left.size()):
            heartbeat(1)
            if not self.left.coefficient(i).is_zero():
                m = self.left.monomial(i)
                self.queue.push_back(Ranked(~(self.highest_order(m) << 48 | self.atoms.hash(m) >> 16), i))
        sort(self.queue.begin(), self.queue.end())
        for i in range(self.queue.size()):
            term = self.queue[i].second
            if self.patience < 0:
                break
            if not self.left.coefficient(term).is_zero() and not self.explain(term, shortest) and not short_ones:
                shortest = SHORT_IMAGE + 1
        return self.outputs[0].size() > before

    cdef int suggest(self, Monomial m, bint likely_only) except -1 nogil:
        """Every monomial of the order allowed that has m as one of its highest terms."""
        cdef uint64_t highest = self.highest_order(m)
        cdef uint32_t i, top, too_high = 0
        cdef Monomial rest
        cdef Split split
        heartbeat(m.size)
        for i in range(m.size):
            too_high += m.factors[i].exponent * (self.order(m.factors[i].atom) > self.most_order)
        if not too_high:
            rest = self.scratch.times(m, self.u, 1)
            self.suggested.intern(rest, self.atoms.hash(rest))
        for i in range(m.size if highest and too_high < 2 else 0):
            top = m.factors[i].atom
            if self.order(top) != highest:
                continue
            self.list_splits(top)
            for split in self.splits:
                if split.first == top or self.order(split.first) > self.most_order:
                    continue
                rest = self.scratch.exchange(m, top, split.first)
                if not likely_only or self.has_extremes(rest, split.second):
                    rest = self.chain.times(rest, split.second, 1)
                    self.suggested.intern(rest, self.atoms.hash(rest))
        return 0

    cdef int admit(self, uint32_t level, size_t most_cells) except -1 nogil:
        """Makes columns of the new suggestions. False if the system grows too large."""
        cdef Monomial m
        while self.system.columns.size() < self.suggested.size():
            if self.system.cells.size() > most_cells:
                return False
            m = self.suggested.monomial(self.system.columns.size())
            self.make_image(m)
            self.system.add_column(&self.image, mix(self.atoms.hash(m)), level, 1)
        return True

    cdef int solve(self) except -1 nogil:
        """Finishes the block, if it can: from the likely suggestions, then all, then those of their own images."""
        cdef size_t i, cells, done = 0, most_cells = CELLS_PER_TERM * self.block.size() + SPARE_CELLS
        cdef uint32_t level = 0
        cdef int outcome = INCONSISTENT
        if self.atoms.dimensions == 1:
            most_cells = CELLS_IN_ONE_DIMENSION
        self.unsolved.clear()
        self.unsolved.extend(self.left)
        if not self.unsolved.size():
            return True
        self.system.reset(&self.unsolved)
        self.suggested.reset(self.unsolved.size())
        while outcome == INCONSISTENT:
            if level > 1 and done == self.system.rows.size():
                return False
            for i in range(done, self.unsolved.size() if level < 2 else self.system.rows.size()):
                self.suggest(self.system.rows.monomial(i), level == 0)
                done = i + 1 if level else 0
            if not self.admit(level, most_cells):
                return False
            cells = self.system.cells.size()
            outcome = self.system.solve(ELIMINATION_WORK * (cells + SPARE_CELLS), SHORTENING_WORK * cells, NONE)
            level += 1
        for i in range(self.suggested.size() if outcome == SOLVED else 0):
            if not self.system.values[i].is_zero():
                self.outputs[0].push(self.suggested.monomial(i), self.system.values[i])
        return outcome == SOLVED

    cdef int run(self, Terms* equation) except -1 nogil:
        self.blocks.start(equation, self.atoms)
        while self.blocks.next(&self.block):
            self.left.reset(self.block.size())
            self.patience = WASTE_PER_TERM * self.block.size() + WASTE_PER_BLOCK
            add_terms(&self.left, &self.block, self.atoms)
            while self.sweep(False) or self.sweep(True):
                pass
            if not self.solve():
                self.outputs[1].extend(self.left)
        merge_equal_terms(&self.outputs[0], self.atoms)
        merge_equal_terms(&self.outputs[1], self.atoms)
        return 0
