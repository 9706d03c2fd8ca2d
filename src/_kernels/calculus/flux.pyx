"""A short flux, block by block, without the homotopy vector.

Candidates are monomials of f with one derivative lowered. Those whose whole derivative lies in f
are tried first. Where terms have cancelled, the candidates are widened, a step at a time, by
lowering the monomials that their own derivatives bring in. If that grows too large, integration
by parts and the homotopy operator give a flux, and its curl is removed.
"""

from libc.limits cimport INT_MAX
from libc.stdint cimport int64_t, uint32_t, uint64_t
from libcpp.vector cimport vector

from .derivative cimport add_term_derivative
from .grading cimport Blocks
from ..terms.native cimport (CONSTANT, JET, NONE, VARIABLE, Atom, Atoms, Monomial, Number, Scratch, Sum, Terms,
                             heartbeat, mix)
from ..terms.poly cimport Poly, merge_equal_terms
from .reduction cimport Reduction
from .shards cimport Kernel
from ..linear.sparsest cimport INCONSISTENT, SOLVED, Combination
from .sweep cimport Sweep

cdef enum:
    SMALL_BLOCK = 500  # terms up to which a block is searched whole when the first try fails
    SPARE_COLUMNS = 60000  # candidates allowed beyond a multiple of the block's size
    OPTIONAL_COLUMNS_PER_EFFORT = 10  # candidates up to which a solved block is widened, for a shorter flux
    THOROUGH_EFFORT = 200  # from this effort on, a block is small enough for the walk to try every column
    # Elimination gives up after this much, and so much more for each entry: the system has filled in.
    LEAST_WORK = 20000000
    WORK_PER_CELL = 300


cdef struct Candidate:
    uint32_t axis
    uint32_t position


cdef class Search:
    """Buffers that last from block to block. A result is in `best`, by axis."""

    cdef Atoms* atoms
    cdef Combination system
    cdef Sweep sweep
    cdef Reduction reduction
    cdef Scratch scratch, lowering
    cdef Sum image
    cdef vector[Sum] monomials  # by axis; the coefficient counts the rows that lead to it
    cdef vector[Candidate] candidates, pending
    cdef vector[Terms] best, seeds
    cdef vector[char] explicit_axes
    cdef bint has_denominators
    cdef int64_t effort
    cdef int64_t best_size  # NONE while no flux is known
    cdef size_t target_size, lowered_rows
    cdef uint32_t dimensions, level

    def __cinit__(self, Poly f not None, int64_t effort):
        self.effort = effort
        self.atoms = f.atoms
        self.dimensions = f.atoms.dimensions
        self.system = Combination(f, True)
        self.sweep = Sweep(f)
        self.reduction = Reduction(f)
        self.monomials.resize(self.dimensions)
        self.best.resize(self.dimensions)
        self.seeds.resize(self.dimensions)

    cdef int start(self, Terms* target) except -1 nogil:
        cdef uint32_t axis
        self.system.reset(target)
        for axis in range(self.dimensions):
            self.monomials[axis].reset(3 * target.size())
        self.candidates.clear()
        self.pending.clear()
        self.target_size = target.size()
        self.lowered_rows = self.level = 0
        return 0

    cdef int propose(self, Monomial m, uint32_t axis) except -1 nogil:
        cdef Sum* known = &self.monomials[axis]
        cdef size_t before = known.size()
        known.add(m, self.atoms.hash(m), Number(1))
        if known.size() > before:
            self.pending.push_back(Candidate(axis, before))
        return 0

    cdef int lower_new_rows(self) except -1 nogil:
        cdef Monomial m
        cdef Atom* atom
        cdef uint32_t j, axis, jet
        cdef bint has_jet
        while self.lowered_rows < self.system.rows.size():
            m = self.system.rows.monomial(self.lowered_rows)
            heartbeat(m.size)
            has_jet = False
            for j in range(m.size):
                jet = m.factors[j].atom
                atom = &self.atoms.at(jet)
                has_jet |= atom.kind == JET
                if atom.kind == JET and m.factors[j].exponent > 0:
                    for axis in range(self.dimensions):
                        if atom.counts[axis]:
                            self.propose(self.lowering.exchange(m, jet, self.atoms.lowered(jet, axis)), axis)
            # Powers of x could rise for ever, so only f's own monomials raise them. Beside a
            # denominator, a logarithm is the shorter way.
            for axis in range(self.dimensions if self.level == 0 else 0):
                if not has_jet or (self.explicit_axes[axis] and not self.has_denominators):
                    self.propose(self.lowering.times(m, self.atoms.variables[axis], 1), axis)
            self.lowered_rows += 1
        return 0

    cdef int differentiate(self, Candidate candidate) except -1 nogil:
        cdef Number one = Number(1)
        self.image.reset(8)
        return add_term_derivative(&self.image, self.monomials[candidate.axis].monomial(candidate.position),
                                   one, self.atoms, candidate.axis, NONE, &self.scratch)

    cdef int rows_outside_target(self) except -1 nogil:
        cdef size_t i
        cdef int outside = 0
        for i in range(self.image.size()):
            if not self.image.coefficient(i).is_zero():
                outside += self.system.rows.find(
                    self.image.monomial(i), self.atoms.hash(self.image.monomial(i))) >= self.target_size
        return outside

    cdef int64_t least_rows_outside(self, Candidate candidate) noexcept nogil:
        """Each jet gives the derivative a term, and each of f's monomials among those proposed it once."""
        cdef Sum* known = &self.monomials[candidate.axis]
        cdef Monomial m = known.monomial(candidate.position)
        cdef int64_t jets = 0
        cdef uint32_t j
        for j in range(m.size):
            jets += self.atoms.at(m.factors[j].atom).kind == JET
        return jets - known.coefficient(candidate.position).word()

    cdef int admit(self, int most_outside) except -1 nogil:
        """Turns pending candidates into columns, if few enough of their rows are not f's."""
        cdef Candidate candidate
        cdef size_t kept = 0, i
        cdef int outside
        cdef uint64_t key
        for i in range(self.pending.size()):
            candidate = self.pending[i]
            outside = self.least_rows_outside(candidate)
            if outside <= most_outside:
                self.differentiate(candidate)
                outside = self.rows_outside_target()
            if outside > most_outside:
                self.pending[kept] = candidate
                kept += 1
                continue
            key = self.atoms.hash(self.monomials[candidate.axis].monomial(candidate.position))
            self.system.add_column(&self.image, <uint64_t>candidate.axis << 56 | mix(key) >> 8, outside, 1)
            self.candidates.push_back(candidate)
        self.pending.resize(kept)
        return 0

    cdef int solve(self, bint wide=False) except -1 nogil:
        cdef int64_t cells = self.system.cells.size(), budget = WORK_PER_CELL * cells + LEAST_WORK
        cdef bint thorough = self.effort >= THOROUGH_EFFORT
        cdef int outcome = SOLVED
        if not wide or self.best_size == NONE:
            outcome = self.system.solve(budget, 0 if wide and thorough else self.effort * cells, NONE)
            self.keep_if_best(outcome)
            if not wide or outcome == INCONSISTENT or (outcome == SOLVED and self.system.unique):
                return outcome
        # Guessing is dear, so with little effort it is kept for a flux that is longer than it should be.
        if not thorough and 3 * self.best_size < (2 if self.effort else 3) * <int64_t>self.target_size:
            return outcome
        self.keep_if_best(self.system.solve_by_guessing(budget, self.effort * cells // 2, thorough))
        return outcome if self.best_size == NONE else SOLVED

    cdef int keep_if_best(self, int outcome) except -1 nogil:
        if outcome == SOLVED and self.system.cost < self.best_size:
            self.best_size = self.system.cost
            self.clear(self.best.data())
            self.write_solution(self.best.data())
        return outcome

    cdef void clear(self, Terms* flux) noexcept nogil:
        cdef uint32_t axis
        for axis in range(self.dimensions):
            flux[axis].clear()

    cdef int write_solution(self, Terms* flux) except -1 nogil:
        cdef Candidate candidate
        cdef size_t j
        for j in range(self.candidates.size()):
            candidate = self.candidates[j]
            if not self.system.values[j].is_zero():
                flux[candidate.axis].push(self.monomials[candidate.axis].monomial(candidate.position),
                                          self.system.values[j])
        return 0

    cdef int keep_solved_parts(self, Terms* target, Terms* flux) except -1 nogil:
        """After an inconsistent solve: writes what was solved, and leaves the rest in `target`."""
        cdef vector[char] failed
        cdef size_t i
        self.system.mark_failed_rows(&failed)
        self.write_solution(flux)
        target.clear()
        for i in range(self.target_size):
            if failed[i]:
                target.push(self.system.rows.monomial(i), self.system.rows.coefficient(i))
        return 0

    cdef int begin(self, Terms* target) except -1 nogil:
        """With the candidates whose whole derivative lies in the target."""
        self.start(target)
        self.note_variables(target)
        self.lower_new_rows()
        return self.admit(0)

    cdef int first_tries(self, Terms* target, Terms* flux, bint may_split) except -1 nogil:
        """With `may_split`, the parts that are solved at once go to the flux, and leave the target."""
        cdef int outcome = INCONSISTENT
        self.begin(target)
        # In a large block with crowded candidates, some terms will have cancelled.
        if target.size() <= SMALL_BLOCK or 5 * self.candidates.size() < 3 * target.size():
            outcome = self.solve()
            if outcome == INCONSISTENT and may_split:
                self.keep_solved_parts(target, flux)
                self.begin(target)
        if outcome == INCONSISTENT and target.size() > SMALL_BLOCK:
            self.admit(1)
            outcome = self.solve()
        return outcome

    cdef int note_variables(self, Terms* target) except -1 nogil:
        cdef Monomial m
        cdef Atom* atom
        cdef size_t i, j
        self.explicit_axes.assign(self.dimensions, False)
        self.has_denominators = False
        for i in range(target.size()):
            m = target.monomial(i)
            for j in range(m.size):
                atom = &self.atoms.at(m.factors[j].atom)
                self.has_denominators |= m.factors[j].exponent < 0 and atom.kind != CONSTANT
                if atom.kind == VARIABLE:
                    self.explicit_axes[atom.owner] = True
        return 0

    cdef int widen(self) except -1 nogil:
        """False if there is nothing more to add. With denominators that would never happen."""
        if self.has_denominators and self.level == 2:
            return False
        if self.level:
            self.lower_new_rows()
        self.level += 1
        if self.pending.empty():
            return False
        self.admit(INT_MAX)
        return True

    cdef int remove_curl(self, Terms* target) except -1 nogil:
        """The paper's method: new coefficients for the terms of `seeds`, a flux of the target."""
        cdef int64_t size = 0
        cdef uint32_t axis
        cdef size_t i
        self.start(target)
        for axis in range(self.dimensions):
            size += self.seeds[axis].size()
            for i in range(self.seeds[axis].size()):
                self.propose(self.seeds[axis].monomial(i), axis)
        if size < self.best_size:
            self.best_size = size
            self.clear(self.best.data())
            for axis in range(self.dimensions):
                self.best[axis].extend(self.seeds[axis])
        self.admit(INT_MAX)
        return self.solve(True)

    cdef int seed_by_homotopy(self, Terms* target) except -1 nogil:
        """False for a block of degree zero that integration by parts cannot finish."""
        cdef Terms remainder
        cdef uint32_t axis
        cdef size_t i
        self.clear(self.seeds.data())
        self.reduction.run(target, self.seeds.data(), &remainder)
        for i in range(remainder.size()):
            if self.atoms.degree(remainder.monomial(i)) == 0:
                return False
        self.sweep.run(&remainder, self.seeds.data(), True, NONE)
        for axis in range(self.dimensions):
            merge_equal_terms(&self.seeds[axis], self.atoms)
        return self.sweep.take_exactness()

    cdef int invert(self, Terms* target, Terms* flux, bint persist) except -1 nogil:
        """Adds to the flux, and leaves in `target` what it could not invert.

        `best` and `best_size` hold any flux known so far.
        """
        cdef bint known = self.best_size != NONE
        cdef int outcome = self.first_tries(target, flux, not known and (target.size() > SMALL_BLOCK or not persist))
        cdef int64_t before
        cdef uint32_t axis
        cdef size_t optional_columns = OPTIONAL_COLUMNS_PER_EFFORT * self.effort
        cdef size_t most_columns = 30 * target.size() + SPARE_COLUMNS
        if outcome != SOLVED and not known and persist:
            self.sweep.run(target, NULL, False, NONE)
            persist = self.sweep.take_exactness()
        while outcome == INCONSISTENT and self.candidates.size() < most_columns and self.widen():
            outcome = self.solve(True)
            if outcome == INCONSISTENT and not persist:
                if not known:
                    return self.keep_solved_parts(target, flux)
                break
        if outcome == SOLVED and not (self.level == 0 and self.system.unique):
            before = NONE
            while 1 < self.best_size < before and self.candidates.size() < optional_columns and self.widen():
                before = self.best_size
                self.solve(True)
        if self.best_size == NONE and persist and self.seed_by_homotopy(target):
            self.remove_curl(target)
        if self.best_size != NONE:
            target.clear()
            for axis in range(self.dimensions):
                flux[axis].extend(self.best[axis])
        return 0


cdef class ShortFlux(Kernel):
    """F by axis, then f - Div F: what is not exact, or needs more than polynomial methods.

    `effort` is the work spent on shortening, for each entry of a block's matrix.
    With a known flux of f, F has no more terms than that in any block without opaque atoms.
    """

    cdef Search search
    cdef Blocks blocks
    cdef Terms block
    cdef list known_flux, known_blocks

    def __cinit__(self, Poly f not None, int64_t effort, known_flux=()):
        cdef Poly component
        cdef Blocks blocks
        self.search = Search(f, effort)
        self.blocks = Blocks()
        self.known_flux = list(known_flux) or None
        self.known_blocks = [Blocks() for _ in known_flux]
        for component, blocks in zip(known_flux, self.known_blocks):
            blocks.start(&component.terms, f.atoms)
        self.outputs.resize(f.atoms.dimensions + 1)

    cdef int seed(self, uint64_t grade) except -1 with gil:
        cdef Blocks known
        for axis, known in enumerate(self.known_blocks):
            known.find(grade - self.atoms.axis_grade(axis), &self.search.seeds.at(axis))
        return 0

    cdef int run(self, Terms* f) except -1 nogil:
        cdef uint64_t grade
        cdef uint32_t axis, dimensions = self.atoms.dimensions
        self.blocks.start(f, self.atoms)
        while self.blocks.next(&self.block):
            grade = self.atoms.grade(self.block.monomial(0))
            self.search.best_size = NONE
            if grade and self.known_flux is not None:
                self.seed(grade)
                self.search.remove_curl(&self.block)
            self.search.invert(&self.block, self.outputs.data(), grade != 0)
            self.outputs[dimensions].extend(self.block)
        for axis in range(dimensions):
            merge_equal_terms(&self.outputs[axis], self.atoms)
        return 0
