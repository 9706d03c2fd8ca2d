"""Undetermined coefficients: a growing pool of candidate terms for F, and the cheapest combination that gives f.

A candidate is an axis and a monomial, and its column is the rewritten derivative. The axis after
the last stands for a remainder, which is not differentiated.
"""

from libc.stdint cimport INT64_MAX, int64_t, uint32_t, uint64_t
from libcpp.algorithm cimport sort
from libcpp.pair cimport pair
from libcpp.vector cimport vector

from ..terms.atoms cimport AtomTable
from .derivative cimport add_term_derivative
from ..terms.monomials cimport degree_of, is_polynomial
from ..terms.native cimport JET, NONE, OPAQUE, Atom, Atoms, Monomial, Number, Scratch, Sum, Terms, heartbeat, mix
from ..terms.poly cimport Poly, add_terms, empty
from .product_rule cimport Undoer
from ..relations.rewriting cimport Rules
from ..linear.sparsest cimport INCONSISTENT, SOLVED, Combination

cdef enum:
    # Fewer terms are better; then a remainder of lower order; then fewer opaque factors; then a lower degree.
    TERM_COST = 1024
    OPAQUE_COST = 16
    DEAR_ATOM_COST = 4 * TERM_COST
    REMAINDER_COST = 64 * TERM_COST
    # Elimination gives up after this much, and so much more for each entry: the system has filled in.
    LEAST_ELIMINATION_WORK = 20000000
    ELIMINATION_WORK_PER_CELL = 300


cdef struct Candidate:
    uint32_t axis
    uint32_t position


cdef class Pool:
    """`target` is already rewritten by `rules`. Candidates that hold one of the `dear` atoms cost more.

    With `up_to_polynomials`, the target has no polynomial term and those of the columns are ignored.
    """

    cdef AtomTable space
    cdef Atoms* atoms
    cdef Rules rules
    cdef Combination system
    cdef vector[Sum] monomials
    cdef vector[size_t] seen
    cdef vector[Candidate] candidates, waiting
    cdef vector[char] expanded, failed
    cdef vector[uint32_t] dear
    cdef Sum image
    cdef Scratch scratch
    cdef size_t target_size
    cdef bint up_to_polynomials
    cdef readonly int64_t cost

    def __init__(self, Poly target not None, Rules rules not None, bint up_to_polynomials=False, dear=()):
        self.space, self.atoms, self.rules = target.space, target.atoms, rules
        self.up_to_polynomials, self.dear, self.target_size = up_to_polynomials, list(dear), target.terms.size()
        self.system = Combination(target, up_to_polynomials)
        self.system.reset(&target.terms)
        self.system.rows.limit = self.image.limit = self.space.term_limit + self.target_size
        self.monomials.resize(self.atoms.dimensions + 1)
        self.seen.resize(self.monomials.size())

    def __len__(self):
        """The number of candidates, those that wait for `admit` included."""
        return self.count()

    cdef size_t count(self) noexcept nogil:
        cdef size_t axis, total = 0
        for axis in range(self.monomials.size()):
            total += self.monomials[axis].size()
        return total

    def expand(self, Undoer undoer not None, size_t most=INT64_MAX):
        """Adds the candidates of the rows met so far, the simplest first, up to `most`. False if none is new."""
        cdef vector[pair[pair[int64_t, uint64_t], uint32_t]] order
        cdef pair[pair[int64_t, uint64_t], uint32_t] entry
        cdef size_t before = self.count()
        cdef Monomial m
        with nogil:
            self.expanded.resize(self.system.rows.size())
            for entry.second in range(self.expanded.size()):
                if not self.expanded[entry.second]:
                    m = self.system.rows.monomial(entry.second)
                    entry.first.first, entry.first.second = degree_of(m), self.atoms.hash(m)
                    order.push_back(entry)
            if most != INT64_MAX:
                sort(order.begin(), order.end())
            for entry in order:
                if self.count() >= most:
                    break
                self.expanded[entry.second] = True
                undoer.undo(self.system.rows.monomial(entry.second), self.monomials.data())
        return self.count() > before

    def expand_form(self, Undoer undoer not None, Poly form not None):
        """Adds the candidates of another form of the target."""
        cdef size_t i
        for i in range(form.terms.size()):
            undoer.undo(form.terms.monomial(i), self.monomials.data())

    def offer(self, uint32_t axis, Poly terms not None):
        """Adds their monomials as candidates."""
        cdef size_t i
        for i in range(terms.terms.size()):
            heartbeat(1)
            self.monomials.at(axis).add(terms.terms.monomial(i), self.atoms.hash(terms.terms.monomial(i)), Number(1))

    def offer_column(self, uint32_t axis, Poly term not None, Poly image not None, uint32_t tier):
        """A new candidate whose image the kernels cannot make, as on a lattice. Not to be mixed with `offer`."""
        self.offer(axis, term)
        self.seen[axis] = self.monomials[axis].size()
        self.image.reset(image.terms.size())
        add_terms(&self.image, &image.terms, self.atoms)
        self.rules.reduce(&self.image)
        self.keep_column(Candidate(axis, self.seen[axis] - 1), tier)

    def admit(self, uint32_t tier=0, bint inside_only=False):
        """Makes columns of the new candidates; with `inside_only`, those that leave the target wait for a later call.

        Columns of a higher tier are used only where lower ones do not suffice.
        """
        cdef size_t kept = 0, i
        cdef uint32_t axis
        with nogil:
            for axis in range(self.monomials.size()):
                for i in range(self.seen[axis], self.monomials[axis].size()):
                    self.waiting.push_back(Candidate(axis, i))
                self.seen[axis] = self.monomials[axis].size()
            for i in range(self.waiting.size()):
                if not self.add_column(self.waiting[i], tier, inside_only):
                    self.waiting[kept] = self.waiting[i]
                    kept += 1
            self.waiting.resize(kept)

    cdef int is_outside(self, Monomial row) except -1 nogil:
        heartbeat(1)
        if self.up_to_polynomials and is_polynomial(row, self.atoms):
            return False
        return self.system.rows.find(row, self.atoms.hash(row)) >= self.target_size

    cdef int plainly_leaves_target(self, Monomial m, uint32_t axis) except -1 nogil:
        """Whether a term of the derivative that needs no rewriting is not the target's. It stops at the first."""
        cdef Monomial row
        cdef Terms* rule
        cdef uint32_t j, atom
        cdef size_t i
        for j in range(m.size):
            atom = m.factors[j].atom
            if self.atoms.at(atom).kind == JET:
                row = self.scratch.exchange(m, atom, self.atoms.raised(atom, axis))
                if self.is_outside(row) and self.rules.match(row) == NONE:
                    return True
            elif self.atoms.at(atom).kind == OPAQUE:
                rule = self.atoms.rule(atom, axis)
                for i in range(rule.size()):
                    row = self.scratch.replace(m, atom, rule.monomial(i))
                    if self.is_outside(row) and self.rules.match(row) == NONE:
                        return True
        return False

    cdef int add_column(self, Candidate candidate, uint32_t tier, bint inside_only) except -1 nogil:
        """False if it has to wait."""
        cdef Monomial m = self.monomials[candidate.axis].monomial(candidate.position)
        cdef Number one = Number(1)
        cdef size_t i
        if self.up_to_polynomials and is_polynomial(m, self.atoms):
            return True
        if inside_only and candidate.axis < self.atoms.dimensions and self.plainly_leaves_target(m, candidate.axis):
            return False
        heartbeat(m.size * m.size)
        self.image.reset(16)
        if candidate.axis < self.atoms.dimensions:
            add_term_derivative(&self.image, m, one, self.atoms, candidate.axis, NONE, &self.scratch)
        else:
            self.image.add(m, self.atoms.hash(m), one)
        heartbeat(self.image.size() * m.size // 2)
        self.rules.reduce(&self.image)
        for i in range(self.image.size()):
            if self.up_to_polynomials and is_polynomial(self.image.monomial(i), self.atoms):
                (&self.image.coefficient(i))[0] = Number()
            elif inside_only and not self.image.coefficient(i).is_zero() and self.is_outside(self.image.monomial(i)):
                return False
        self.keep_column(candidate, tier)
        return True

    cdef int keep_column(self, Candidate candidate, uint32_t tier) except -1 nogil:
        cdef Monomial m = self.monomials[candidate.axis].monomial(candidate.position)
        self.system.add_column(&self.image, <uint64_t>candidate.axis << 56 | mix(self.atoms.hash(m)) >> 8, tier,
                               self.cost_of(m, candidate.axis))
        self.candidates.push_back(candidate)
        return 0

    cdef uint32_t cost_of(self, Monomial m, uint32_t axis) noexcept nogil:
        cdef uint32_t compounds = 0, surcharge = 0, j, other
        cdef uint64_t order = 0
        cdef Atom* atom
        for j in range(m.size):
            atom = &self.atoms.at(m.factors[j].atom)
            compounds += atom.kind == OPAQUE
            order = max(order, atom.order)
            for other in atom.inputs:
                order = max(order, self.atoms.at(other).order)
            for other in self.dear:
                if other == m.factors[j].atom:
                    surcharge = DEAR_ATOM_COST
        if axis == self.atoms.dimensions:
            surcharge += REMAINDER_COST + 2 * TERM_COST * min(order, 15)
        return TERM_COST + OPAQUE_COST * min(compounds, 4) + min(degree_of(m), OPAQUE_COST - 1) + surcharge

    def solve(self, int64_t effort=0):
        """Whether the columns give the whole target. `effort` is the work for each entry spent on a cheaper F."""
        cdef int64_t cells = self.system.cells.size()
        cdef int64_t budget = LEAST_ELIMINATION_WORK + ELIMINATION_WORK_PER_CELL * cells
        cdef int outcome
        with nogil:
            outcome = self.system.solve(budget, effort * cells, NONE)
            self.failed.assign(self.target_size, outcome != SOLVED)
            if outcome == INCONSISTENT:
                self.system.mark_failed_rows(&self.failed)
            elif outcome != SOLVED:
                self.system.values.clear()
        self.cost = self.system.cost
        return outcome == SOLVED

    def prefer_solution(self):
        """Makes the next `solve` start from this solution."""
        cdef size_t j
        for j in range(self.system.columns.size()):
            self.system.columns[j].tier = j >= self.system.values.size() or self.system.values[j].is_zero()

    def solution(self):
        """F by axis, then the remainder, for the part of the target that was solved."""
        cdef list parts = [empty(self.space) for _ in range(self.monomials.size())]
        cdef Candidate candidate
        cdef size_t j
        for j in range(self.system.values.size()):
            if not self.system.values[j].is_zero():
                candidate = self.candidates[j]
                (<Poly>parts[candidate.axis]).terms.push(
                    self.monomials[candidate.axis].monomial(candidate.position), self.system.values[j])
        return parts

    def unsolved(self):
        """The terms of the target that columns connect to a contradiction."""
        cdef Poly out = empty(self.space)
        cdef size_t i
        for i in range(self.target_size):
            if self.failed.empty() or self.failed[i]:
                out.terms.push(self.system.rows.monomial(i), self.system.rows.coefficient(i))
        return out

    def covered_rows(self):
        """How many terms of the target some column holds."""
        cdef vector[char] covered
        cdef size_t i, count = 0
        covered.resize(self.system.rows.size())
        for i in range(self.system.cells.size()):
            count += self.system.cells[i].first < self.target_size and not covered[self.system.cells[i].first]
            covered[self.system.cells[i].first] = True
        return count

    def offered(self):
        """The sum of the candidates, by axis."""
        cdef list parts = [empty(self.space) for _ in range(self.monomials.size())]
        cdef size_t axis, i
        for axis in range(self.monomials.size()):
            heartbeat(self.monomials[axis].size())
            for i in range(self.monomials[axis].size()):
                (<Poly>parts[axis]).terms.push(self.monomials[axis].monomial(i), Number(1))
        return parts
