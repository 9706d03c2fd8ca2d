"""A cheap exact combination of columns that equals a target, where each column used has a cost.

The cheapest is NP-hard to find. Elimination gives one basic solution; simplex-like exchanges
then bring in columns that cancel several others, and wander among solutions of equal cost.
"""

from libc.math cimport fabs, log2
from libcpp.algorithm cimport sort

from ..terms.native cimport NONE, heartbeat, mix
from ..terms.poly cimport Poly, add_terms

cdef enum:
    SMALL_SYSTEM = 60  # columns up to which the walk alone is quicker than a guess
    # A guessed column's tier rises by two each time its size halves.
    TIER_OF_ONE = 200
    LIKELY_TIER = 224
    IDLE_PASSES = 40  # passes over the columns without a gain before the walk ends


cdef inline uint32_t find_root(vector[uint32_t]* parent, uint32_t row) noexcept nogil:
    while parent[0][row] != row:
        parent[0][row] = parent[0][parent[0][row]]
        row = parent[0][row]
    return row


cdef class Combination:
    """One row for each monomial, the target's first. Columns of a higher tier are pivots last."""

    def __cinit__(self, Poly target not None, bint keeps_parts=False):
        """`keeps_parts`: the solved parts of an inconsistent system matter, so they are made cheap too."""
        self.atoms = target.atoms
        self.matrix = Matrix()
        self.relaxation = Relaxation()
        self.keeps_parts = keeps_parts

    cdef int reset(self, Terms* target) except -1 nogil:
        self.rows.reset(2 * target.size())
        self.cells.clear()
        self.columns.clear()
        return add_terms(&self.rows, target, self.atoms)

    cdef int add_column(self, Terms* image, uint64_t key, uint32_t tier, uint32_t cost) except -1 nogil:
        cdef size_t start = self.cells.size(), i
        cdef uint32_t row
        heartbeat(image.size())
        for i in range(image.size()):
            if not image.coefficient(i).is_zero():
                row = self.rows.intern(image.monomial(i), self.atoms.hash(image.monomial(i)))
                self.cells.push_back(Cell(row, image.coefficient(i)))
        self.columns.push_back(Column(start, self.cells.size(), key, tier, cost))
        return 0

    cdef int choose_columns(self, uint32_t highest_tier) except -1 nogil:
        """Lists them in `chosen`, less those that are alone in a row whose target is zero."""
        cdef vector[uint32_t] count, holder, queue
        cdef vector[char] dropped
        cdef vector[pair[pair[uint32_t, uint64_t], uint32_t]] order
        cdef uint32_t row, column
        cdef size_t i
        count.resize(self.rows.size())
        holder.resize(self.rows.size())
        dropped.resize(self.columns.size())
        for column in range(self.columns.size()):
            dropped[column] = self.columns[column].tier > highest_tier
            if dropped[column]:
                continue
            for i in range(self.columns[column].start, self.columns[column].stop):
                count[self.cells[i].first] += 1
                holder[self.cells[i].first] ^= column
        for row in range(self.rows.size()):
            if count[row] == 1:
                queue.push_back(row)
        while not queue.empty():
            heartbeat(1)
            row = queue.back()
            queue.pop_back()
            if count[row] != 1 or not self.rows.coefficient(row).is_zero():
                continue
            column = holder[row]
            dropped[column] = True
            for i in range(self.columns[column].start, self.columns[column].stop):
                row = self.cells[i].first
                count[row] -= 1
                holder[row] ^= column
                if count[row] == 1:
                    queue.push_back(row)
        for column in range(self.columns.size()):
            if not dropped[column]:
                order.resize(order.size() + 1)
                order.back().first.first = self.columns[column].tier
                order.back().first.second = self.columns[column].key
                order.back().second = column
        sort(order.begin(), order.end())
        self.chosen.clear()
        for i in range(order.size()):
            self.chosen.push_back(order[i].second)
        return 0

    cdef int build(self, uint32_t highest_tier) except -1 nogil:
        """Fills the matrix, in an order that depends only on what the monomials are."""
        cdef vector[pair[uint64_t, uint32_t]] order
        cdef uint32_t row, j
        cdef size_t i
        self.choose_columns(highest_tier)
        self.row_index.assign(self.rows.size(), NONE)
        for j in self.chosen:
            for i in range(self.columns[j].start, self.columns[j].stop):
                self.row_index[self.cells[i].first] = 0
        for row in range(self.rows.size()):
            if self.row_index[row] == 0 or not self.rows.coefficient(row).is_zero():
                order.push_back(pair[uint64_t, uint32_t](self.atoms.hash(self.rows.monomial(row)), row))
        sort(order.begin(), order.end())
        self.matrix.reset(order.size(), self.chosen.size())
        for i in range(order.size()):
            self.row_index[order[i].second] = i
            self.matrix.targets[i] = self.rows.coefficient(order[i].second)
        self.costs.clear()
        for j in range(self.chosen.size()):
            heartbeat(1)
            self.matrix.tier[j] = self.columns[self.chosen[j]].tier
            self.costs.push_back(self.columns[self.chosen[j]].cost)
            for i in range(self.columns[self.chosen[j]].start, self.columns[self.chosen[j]].stop):
                self.matrix.put(self.row_index[self.cells[i].first], j, self.cells[i].second)
            sort(self.matrix.holders[j].begin(), self.matrix.holders[j].end())
        return 0

    cdef int solve_by_guessing(self, int64_t budget, int64_t effort, bint thorough) except -1 nogil:
        """For many spare columns: tiers come from a floating-point guess.

        The likely columns alone are quicker to solve; `thorough` lets the walk try the others too.
        """
        cdef size_t j
        cdef int outcome
        self.build(NONE)
        if self.chosen.size() > SMALL_SYSTEM and self.relaxation.guess(self.matrix):
            for j in range(self.chosen.size()):
                self.columns[self.chosen[j]].tier = <uint32_t>min(
                    max(TIER_OF_ONE - 2 * log2(fabs(self.relaxation.x[j]) + 1e-30), 0), LIKELY_TIER + 8)
            outcome = self.solve(budget, effort, NONE) if thorough else OVER_BUDGET
            if outcome != OVER_BUDGET:
                return outcome
            outcome = self.solve(budget, effort, LIKELY_TIER)
            if outcome == SOLVED or thorough:
                return SOLVED if outcome == SOLVED else OVER_BUDGET
        return self.solve(budget, effort, NONE)

    cdef int solve(self, int64_t budget, int64_t effort, uint32_t highest_tier) except -1 nogil:
        """Sets `values` and `cost`. `budget` bounds the elimination and `effort` the walk."""
        cdef Outcome outcome = SOLVED
        cdef size_t i
        self.build(highest_tier)
        self.matrix.budget = budget
        if not self.matrix.triangulate():
            return OVER_BUDGET
        for i in range(self.matrix.rows.size()):
            if self.matrix.pivot_of[i] == NONE and not self.matrix.targets[i].is_zero():
                outcome = INCONSISTENT
        self.basic.assign(self.chosen.size(), Number())
        self.matrix.back_substitute(&self.basic)
        self.unique = self.matrix.pivoted.size() == self.chosen.size()
        self.matrix.budget = effort
        if (outcome == SOLVED or self.keeps_parts) and effort and not self.unique and self.matrix.diagonalise():
            self.walk()
            self.basic.assign(self.chosen.size(), Number())
            for i in self.matrix.pivoted:
                self.basic[self.matrix.pivot_of[i]] = self.matrix.targets[i]
        self.values.assign(self.columns.size(), Number())
        self.cost = 0
        for i in range(self.chosen.size()):
            if not self.basic[i].is_zero():
                self.values[self.chosen[i]] = self.basic[i]
                self.cost += self.costs[i]
        return outcome

    cdef uint32_t draw(self, uint32_t bound) noexcept nogil:
        self.random += 1
        return (mix(self.random) >> 32) * bound >> 32

    cdef int64_t best_exchange(self, uint32_t column, uint32_t* leaving) except -1 nogil:
        """The most that bringing in a column can save, and the row it would take.

        If every such move costs more, a row whose value is zero is offered instead: that exchange
        keeps the solution and changes which moves are open.
        """
        cdef int64_t spent = self.costs[column], saved = 0, run = 0
        cdef uint32_t row, idle = NONE, idle_count = 0, ties = 0
        cdef Number ratio
        cdef size_t i
        self.ratios.clear()
        for row in self.matrix.rows_holding(column)[0]:
            if self.matrix.targets[row].is_zero():
                spent += self.costs[self.matrix.pivot_of[row]]
                idle_count += 1
                if self.draw(idle_count) == 0:
                    idle = row
            else:
                run += self.costs[self.matrix.pivot_of[row]]
                self.ratios.push_back(pair[uint64_t, uint32_t](0, row))
        leaving[0] = NONE
        if run >= spent:
            for i in range(self.ratios.size()):
                row = self.ratios[i].second
                ratio = self.matrix.targets[row] * self.matrix.entry(row, column).inverse()
                self.ratios[i].first = ratio.hash()
            self.matrix.budget -= 4 * self.ratios.size()
            sort(self.ratios.begin(), self.ratios.end())
            for i in range(self.ratios.size()):
                if i == 0 or self.ratios[i].first != self.ratios[i - 1].first:
                    run = 0
                run += self.costs[self.matrix.pivot_of[self.ratios[i].second]]
                if run >= saved:
                    ties = ties + 1 if run == saved else 1
                    saved = run
                    if self.draw(ties) == 0:
                        leaving[0] = self.ratios[i].second
        if saved >= spent:
            return saved - spent
        leaving[0] = idle
        return 0

    cdef int walk(self) except -1 nogil:
        cdef uint32_t column, row, idle_passes = 0
        cdef int64_t gain
        cdef bint wander = False, can_move = True
        self.random = 0
        while idle_passes < IDLE_PASSES and self.matrix.budget > 0 and can_move:
            idle_passes += 1
            can_move = False
            for column in range(self.chosen.size()):
                heartbeat(1)
                if self.matrix.row_of[column] != NONE or self.matrix.budget < 0:
                    continue
                gain = self.best_exchange(column, &row)
                can_move |= row != NONE
                if gain > 0 or (wander and row != NONE and self.draw(4) == 0):
                    self.matrix.make_pivot(row, column)
                    self.matrix.clear_column(row)
                if gain > 0:
                    idle_passes = 0
            wander = idle_passes > 0
        return 0

    cdef int mark_failed_rows(self, vector[char]* failed) except -1 nogil:
        """After an inconsistent solve: marks the rows that columns connect to a contradiction,
        and zeroes those columns. The others still solve the other rows."""
        cdef vector[uint32_t] parent
        cdef vector[char] bad
        cdef uint32_t row, first
        cdef size_t i, j
        for row in range(self.rows.size()):
            parent.push_back(row)
        for j in self.chosen:
            for i in range(self.columns[j].start + 1, self.columns[j].stop):
                first = find_root(&parent, self.cells[self.columns[j].start].first)
                parent[find_root(&parent, self.cells[i].first)] = first
        bad.resize(self.rows.size())
        for row in range(self.rows.size()):
            i = self.row_index[row]
            if i != NONE and self.matrix.pivot_of[i] == NONE and not self.matrix.targets[i].is_zero():
                bad[find_root(&parent, row)] = True
        failed.clear()
        for row in range(self.rows.size()):
            failed.push_back(bad[find_root(&parent, row)])
        for j in self.chosen:
            if self.columns[j].stop > self.columns[j].start and failed[0][self.cells[self.columns[j].start].first]:
                self.values[j] = Number()
        return 0
