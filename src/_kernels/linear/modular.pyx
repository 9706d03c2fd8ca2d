"""Sparse Gaussian elimination modulo a prime below 2**62.

The shortest row goes first. Unknowns that are solved for are put into another row only when its
turn comes, and until then it merely counts those that are still open. A system that is triangular
in some hidden order therefore costs one pass over its entries, however long its rows are.
"""

from ..terms.native cimport NONE, heartbeat


cdef uint64_t power_modulo(uint64_t base, uint64_t exponent, uint64_t prime) noexcept nogil:
    cdef uint64_t out = 1
    while exponent:
        if exponent & 1:
            out = multiply_add(out, base, 0, prime)
        base = multiply_add(base, base, 0, prime)
        exponent >>= 1
    return out


cdef class ModularMatrix:
    """Rows may list a column twice. The row of a solved column holds the value of that unknown."""

    def __cinit__(self, size_t columns, uint64_t prime):
        self.prime = prime
        self.holders.resize(columns)
        self.row_of.assign(columns, NONE)
        self.uses.assign(columns, 0)
        self.sums.assign(columns, 0)
        self.is_touched.assign(columns, False)

    cdef inline int accumulate(self, uint32_t column, uint64_t value, uint64_t factor) except -1 nogil:
        if not self.is_touched[column]:
            self.is_touched[column] = True
            self.touched.push_back(column)
        self.sums[column] = multiply_add(value, factor, self.sums[column], self.prime)
        return 0

    cdef int substitute(self, uint32_t row) except -1 nogil:
        """Puts in the values of the solved unknowns. `fresh` lists the columns that the row gains."""
        cdef vector[Residue]* cells = &self.rows[row]
        cdef Residue cell, inner
        cdef uint32_t column
        cdef size_t own, i, work = cells.size()
        self.touched.clear()
        self.fresh.clear()
        for cell in cells[0]:
            if self.row_of[cell.first] == NONE:
                self.accumulate(cell.first, cell.second, 1)
        own = self.touched.size()
        for cell in cells[0]:
            if self.row_of[cell.first] != NONE:
                work += self.rows[self.row_of[cell.first]].size()
                for inner in self.rows[self.row_of[cell.first]]:
                    self.accumulate(inner.first, inner.second, cell.second)
        cells.clear()
        for i in range(self.touched.size()):
            column = self.touched[i]
            if self.sums[column]:
                cells.push_back(Residue(column, self.sums[column]))
                if i >= own:
                    self.fresh.push_back(column)
            self.sums[column], self.is_touched[column] = 0, False
        if 4 * cells.size() < cells.capacity():
            # Short rows that lie close together are much faster to substitute.
            vector[Residue](cells[0]).swap(cells[0])
        heartbeat(1 + work // 4)
        return 0

    cdef inline bint is_stale(self, uint32_t row) noexcept nogil:
        cdef Residue cell
        for cell in self.rows[row]:
            if self.row_of[cell.first] != NONE:
                return True
        return False

    cdef int refresh(self, uint32_t row) except -1 nogil:
        """Leaves only open unknowns in the row, and in the values that it needs."""
        cdef vector[pair[uint32_t, uint32_t]] path
        cdef uint32_t at = 0, source
        while True:
            if at < self.rows[row].size():
                source = self.row_of[self.rows[row][at].first]
                at += 1
                if source != NONE and self.is_stale(source):
                    path.push_back(pair[uint32_t, uint32_t](row, at))
                    row, at = source, 0
                continue
            self.substitute(row)
            if path.empty():
                return 0
            row, at = path.back().first, path.back().second
            path.pop_back()

    cdef inline int enqueue(self, uint32_t row, size_t count) except -1 nogil:
        """Files a row under its count of open unknowns. Its earlier places go stale."""
        self.open_count[row] = count
        if count >= self.by_length.size():
            self.by_length.resize(count + 1)
        self.by_length[count].push_back(row)
        self.shortest = min(self.shortest, count)
        return 0

    cdef int solve_row(self, uint32_t row, bint for_first) except -1 nogil:
        """For its first unknown, or else for its rarest."""
        cdef vector[Residue]* cells = &self.rows[row]
        cdef uint64_t rarity, least = ~<uint64_t>0, factor
        cdef uint32_t column, other
        cdef size_t i, best = 0
        for i in range(cells.size()):
            column = cells[0][i].first
            rarity = column if for_first else self.holders[column].size() + self.uses[column]
            if rarity < least:
                least, best = rarity, i
        column, factor = cells[0][best].first, self.prime - cells[0][best].second
        cells.erase(cells.begin() + best)
        if not cells.empty():
            factor = power_modulo(factor, self.prime - 2, self.prime)
        for i in range(cells.size()):
            cells[0][i].second = multiply_add(cells[0][i].second, factor, 0, self.prime)
            self.uses[cells[0][i].first] += 1
        self.row_of[column] = row
        self.pivots.push_back(column)
        heartbeat(10 + self.holders[column].size() // 4)
        for other in self.holders[column]:
            if self.open_count[other] != NONE and self.open_count[other]:
                self.enqueue(other, self.open_count[other] - 1)
        return 0

    cdef int eliminate(self, bint for_first) except -1 nogil:
        """To the reduced form, in which no value holds a solved unknown."""
        cdef uint32_t row, column
        cdef Residue cell
        cdef size_t i
        self.open_count.resize(self.rows.size())
        for row in range(self.rows.size()):
            heartbeat(1 + self.rows[row].size() // 4)
            self.enqueue(row, self.rows[row].size())
            for cell in self.rows[row]:
                self.holders[cell.first].push_back(row)
        while self.shortest < self.by_length.size() and self.pivots.size() < self.row_of.size():
            if self.by_length[self.shortest].empty():
                self.shortest += 1
                continue
            row = self.by_length[self.shortest].back()
            self.by_length[self.shortest].pop_back()
            if self.open_count[row] != self.shortest:
                continue
            self.refresh(row)
            if self.rows[row].size() > max(self.shortest, 2):
                for column in self.fresh:
                    self.holders[column].push_back(row)
                self.enqueue(row, self.rows[row].size())
                continue
            self.open_count[row] = NONE
            if not self.rows[row].empty():
                self.solve_row(row, for_first)
        for i in reversed(range(self.pivots.size())):
            self.substitute(self.row_of[self.pivots[i]])
        return 0

    cdef list null_space(self):
        """In reduced echelon form, where each vector's pivot is its first column."""
        cdef ModularMatrix basis = ModularMatrix(self.row_of.size(), self.prime)
        cdef vector[uint32_t] vector_of = vector[uint32_t](self.row_of.size())
        cdef uint32_t column
        cdef Residue cell
        with nogil:
            self.eliminate(False)
            for column in range(self.row_of.size()):
                if self.row_of[column] == NONE:
                    vector_of[column] = basis.rows.size()
                    basis.rows.push_back(vector[Residue](1, Residue(column, 1)))
            for column in self.pivots:
                for cell in self.rows[self.row_of[column]]:
                    basis.rows[vector_of[cell.first]].push_back(Residue(column, cell.second))
            basis.eliminate(True)
        vectors = []
        for column in range(basis.row_of.size()):
            if basis.row_of[column] != NONE:
                vectors.append(found := {column: 1})
                for cell in basis.rows[basis.row_of[column]]:
                    found[cell.first] = self.prime - cell.second
        return vectors
