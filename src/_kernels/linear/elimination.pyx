"""Exact sparse Gaussian elimination.

The shortest row goes first, which solves the nearly triangular systems met here without fill.
Its pivot is the rarest column of the lowest tier. If every column has its own tier, the result
is an echelon form for that order.
"""

from libc.stdint cimport INT64_MAX

from ..terms.coefficients cimport python_number, read_number
from ..terms.native cimport NONE, heartbeat


cdef class Matrix:
    """Sparse rows with right-hand sides. Work is counted down from `budget`."""

    cdef int reset(self, size_t rows, size_t columns) except -1 nogil:
        # Rows and columns keep their memory for the next system.
        cdef size_t i
        self.rows.resize(rows)
        self.holders.resize(columns)
        for i in range(rows):
            self.rows[i].clear()
        for i in range(columns):
            self.holders[i].clear()
        self.targets.clear()
        self.targets.resize(rows)
        self.pivot_of.assign(rows, NONE)
        self.row_of.assign(columns, NONE)
        self.tier.assign(columns, 0)
        self.seen.assign(rows, 0)
        self.pivoted.clear()
        self.stamp = 0
        self.budget = INT64_MAX
        return 0

    cdef int put(self, uint32_t row, uint32_t column, Number& value) except -1 nogil:
        """Each row takes its columns in ascending order."""
        self.rows[row].reserve(8)
        self.holders[column].reserve(8)
        self.rows[row].push_back(Cell(column, value))
        self.holders[column].push_back(row)
        return 0

    cdef Number* entry(self, uint32_t row, uint32_t column) noexcept nogil:
        cdef Cell* cells = self.rows[row].data()
        cdef size_t low = 0, high = self.rows[row].size(), middle
        while low < high:
            middle = (low + high) // 2
            if cells[middle].first == column:
                return &cells[middle].second
            if cells[middle].first < column:
                low = middle + 1
            else:
                high = middle
        return NULL

    cdef vector[uint32_t]* rows_holding(self, uint32_t column) noexcept nogil:
        """`holders` is updated lazily; this drops its stale and repeated rows."""
        cdef vector[uint32_t]* holders = &self.holders[column]
        cdef size_t kept = 0, i
        cdef uint32_t row
        self.stamp += 1
        self.budget -= holders.size() + 1
        for i in range(holders.size()):
            row = holders[0][i]
            if self.seen[row] != self.stamp and self.entry(row, column) != NULL:
                self.seen[row] = self.stamp
                holders[0][kept] = row
                kept += 1
        while holders.size() > kept:
            holders.pop_back()
        return holders

    cdef int subtract_multiple(self, uint32_t row, uint32_t source, uint32_t column) except -1 nogil:
        """Clears `column` from `row`; it is 1 in `source`."""
        cdef Number factor = self.entry(row, column).times(-1), value
        cdef vector[Cell]* cells = &self.rows[row]
        cdef Cell* cell
        cdef size_t i = 0, j, work = cells.size() + self.rows[source].size()
        heartbeat(work)
        self.budget -= work
        self.merged.clear()
        for j in range(self.rows[source].size()):
            cell = &self.rows[source][j]
            while i < cells.size() and cells[0][i].first < cell.first:
                self.merged.push_back(cells[0][i])
                i += 1
            value = cell.second * factor
            if i < cells.size() and cells[0][i].first == cell.first:
                value.add(cells[0][i].second)
                i += 1
            else:
                self.holders[cell.first].push_back(row)
            if not value.is_zero():
                self.merged.push_back(Cell(cell.first, value))
                self.budget -= value.effort()
        while i < cells.size():
            self.merged.push_back(cells[0][i])
            i += 1
        cells.swap(self.merged)
        self.targets[row].add(self.targets[source] * factor)
        return 0

    cdef int make_pivot(self, uint32_t row, uint32_t column) except -1 nogil:
        cdef Number factor = self.entry(row, column).inverse()
        cdef size_t j
        for j in range(self.rows[row].size()):
            self.rows[row][j].second = self.rows[row][j].second * factor
        self.targets[row] = self.targets[row] * factor
        if self.pivot_of[row] != NONE:
            self.row_of[self.pivot_of[row]] = NONE
        self.pivot_of[row] = column
        self.row_of[column] = row
        return 0

    cdef int clear_column(self, uint32_t row) except -1 nogil:
        """Clears the row's pivot column from every other row."""
        cdef uint32_t column = self.pivot_of[row], other
        for other in self.rows_holding(column)[0]:
            if other != row:
                self.subtract_multiple(other, row, column)
        return 0

    cdef int enqueue(self, uint32_t row) except -1 nogil:
        """Files a row under its length. Entries for its earlier lengths go stale."""
        cdef size_t length = self.rows[row].size()
        if length >= self.by_length.size():
            self.by_length.resize(length + 1)
        if length:
            self.by_length[length].push_back(row)
            self.shortest = min(self.shortest, length)
        return 0

    cdef int triangulate(self) except -1 nogil:
        """False if the budget ran out. A row left without a pivot is empty."""
        cdef uint64_t rarity, least
        cdef uint32_t row, column, best, other
        cdef size_t j
        self.by_length.clear()
        self.shortest = 1
        for row in range(self.rows.size()):
            self.enqueue(row)
        while self.shortest < self.by_length.size():
            heartbeat(1)
            if self.by_length[self.shortest].empty():
                self.shortest += 1
                continue
            row = self.by_length[self.shortest].back()
            self.by_length[self.shortest].pop_back()
            if self.pivot_of[row] != NONE or self.rows[row].size() != self.shortest:
                continue
            if self.budget < 0:
                return False
            least, best = ~<uint64_t>0, NONE
            for j in range(self.rows[row].size()):
                column = self.rows[row][j].first
                rarity = <uint64_t>self.tier[column] << 32 | self.holders[column].size()
                if rarity < least:
                    least, best = rarity, column
            self.make_pivot(row, best)
            self.pivoted.push_back(row)
            for other in self.rows_holding(best)[0]:
                if self.pivot_of[other] == NONE:
                    self.subtract_multiple(other, row, best)
                    self.enqueue(other)
        return True

    cdef int diagonalise(self) except -1 nogil:
        """After triangulate. False if the budget ran out."""
        cdef size_t i
        for i in reversed(range(self.pivoted.size())):
            if self.budget < 0:
                return False
            self.clear_column(self.pivoted[i])
        return True

    cdef int back_substitute(self, vector[Number]* values) except -1 nogil:
        """After triangulate. `values` holds those of the free columns, and zeros."""
        cdef Number value
        cdef Cell* cell
        cdef uint32_t row
        cdef size_t i, j
        for i in reversed(range(self.pivoted.size())):
            row = self.pivoted[i]
            heartbeat(self.rows[row].size())
            value = Number()
            for j in range(self.rows[row].size()):
                cell = &self.rows[row][j]
                if not values[0][cell.first].is_zero():
                    value.add(cell.second * values[0][cell.first])
            value = value.times(-1)
            value.add(self.targets[row])
            values[0][self.pivot_of[row]] = value
        return 0


cdef Matrix from_rows(list rows, size_t columns):
    cdef Matrix matrix = Matrix()
    cdef Number value
    cdef uint32_t i, j
    matrix.reset(len(rows), columns)
    for i, row in enumerate(rows):
        for j in sorted(row):
            if j >= columns:
                raise IndexError("no such column")
            read_number(row[j], &value)
            if not value.is_zero():
                matrix.put(i, j, value)
    for j in range(columns):
        matrix.tier[j] = j
    return matrix


def reduce_by_rows(list rows, size_t columns, dict target):
    """The first columns of the vectors in the rows' span, and what is left of `target` without them."""
    cdef Matrix matrix = from_rows(rows + [target], columns)
    cdef uint32_t last = len(rows), row
    cdef Cell cell
    # Marked as done, the last row sits out the elimination.
    matrix.pivot_of[last] = 0
    with nogil:
        matrix.triangulate()
        for row in matrix.pivoted:
            if matrix.entry(last, matrix.pivot_of[row]) != NULL:
                matrix.subtract_multiple(last, row, matrix.pivot_of[row])
    rest = {}
    for cell in matrix.rows[last]:
        rest[cell.first] = python_number(cell.second)
    return {matrix.pivot_of[row] for row in matrix.pivoted}, rest
