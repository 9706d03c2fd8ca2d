"""The linear equations that a tagged sum stands for, as a sparse matrix.

The tag's exponent is the column, the parameters go into the entry, and the other atoms name the
row. Each row is scaled to integers. Most unknowns of a determining system plainly vanish, at all
non-zero values of the parameters; they are dropped at once.
"""

from libc.stdint cimport int64_t, uint32_t, uint64_t
from libcpp.vector cimport vector

from .modular cimport ModularMatrix, Residue, multiply_add, power_modulo
from ..terms.native cimport NONE, Factor, Monomial, Number, Ratio, Scratch, Sum, Terms, heartbeat, lcm
from ..terms.poly cimport Poly


cdef struct Entry:
    # One term of an entry is `word` times the term numbered `factor`.
    uint32_t column
    uint32_t factor
    int64_t word


cdef uint64_t residue_of(Number& whole, uint64_t prime) except? 0 nogil:
    cdef Ratio ratio = whole.ratio()
    cdef uint64_t out = 0, base = ~<uint64_t>0 % prime + 1
    cdef size_t i
    for i in reversed(range(ratio.numerator.size())):
        out = multiply_add(out, base, ratio.numerator[i], prime)
    return prime - out if ratio.negative and out else out


cdef class Equations:
    cdef Poly tagged
    cdef uint32_t tag
    cdef size_t columns
    cdef vector[char] is_parameter, is_zero
    cdef vector[size_t] starts
    cdef vector[Entry] entries
    cdef Terms factors
    # No row's absolute values add up to more than 2**height, with the parameters set to 1.
    cdef readonly size_t height

    def __cinit__(self, Poly tagged not None, uint32_t tag, size_t columns, parameters):
        cdef vector[uint32_t] row_of
        cdef vector[Number] scales
        self.tagged, self.tag, self.columns = tagged, tag, columns
        self.is_parameter.resize(tagged.atoms.size())
        for atom in parameters:
            (&self.is_parameter.at(atom))[0] = True
        lowest, highest = tagged.exponent_ranges().get(tag, (0, 0))
        if tagged and (lowest < 0 or highest >= columns):
            raise IndexError("no such column")
        with nogil:
            self.find_rows(&row_of, &scales)
            self.fill_rows(&row_of, &scales)
            self.find_zeros()
            self.drop_zeros()

    cdef inline Monomial part(self, size_t term, bint parameters, Scratch* scratch) except * nogil:
        cdef Monomial m = self.tagged.terms.monomial(term)
        cdef size_t j
        scratch.start()
        for j in range(m.size):
            if m.factors[j].atom != self.tag and self.is_parameter[m.factors[j].atom] == parameters:
                scratch.multiply(m.factors[j].atom, m.factors[j].exponent)
        return scratch.finish()

    cdef int find_rows(self, vector[uint32_t]* row_of, vector[Number]* scales) except -1 nogil:
        """Each term's row, and each row's common denominator. `starts` is left at the rows' ends."""
        cdef Terms* terms = &self.tagged.terms
        cdef Scratch scratch
        cdef Sum rows
        cdef Monomial m
        cdef size_t i, row
        row_of.reserve(terms.size())
        rows.reset(terms.size() // 4)
        for i in range(terms.size()):
            heartbeat(1)
            m = self.part(i, False, &scratch)
            row = rows.intern(m, self.tagged.atoms.hash(m))
            if row == scales.size():
                scales.push_back(Number(1))
                self.starts.push_back(0)
            row_of.push_back(row)
            self.starts[row] += 1
            if not terms.coefficient(i).is_integer() and not (terms.coefficient(i) * scales[0][row]).is_integer():
                scales[0][row] = lcm(scales[0][row], terms.coefficient(i).denominator())
        self.starts.push_back(0)
        for row in range(1, self.starts.size()):
            self.starts[row] += self.starts[row - 1]
        return 0

    cdef int fill_rows(self, vector[uint32_t]* row_of, vector[Number]* scales) except -1 nogil:
        cdef Terms* terms = &self.tagged.terms
        cdef vector[uint32_t] factor_of
        cdef Scratch scratch
        cdef Sum monomials
        cdef Monomial m
        cdef Number value
        cdef Entry* entry
        cdef uint64_t words = 0
        cdef size_t i, row, known, longest = 0
        self.entries.resize(terms.size())
        for i in range(terms.size()):
            heartbeat(1)
            row = row_of[0][i]
            self.starts[row] -= 1
            entry = &self.entries[self.starts[row]]
            entry.column = terms.monomial(i).exponent_of(self.tag)
            m, value = self.part(i, True, &scratch), terms.coefficient(i) * scales[0][row]
            if value.is_word():
                known = monomials.intern(m, self.tagged.atoms.hash(m))
                if known == factor_of.size():
                    factor_of.push_back(self.factors.size())
                    self.factors.push(m, Number(1))
                entry.factor, entry.word = factor_of[known], value.word()
                words |= -<uint64_t>entry.word if entry.word < 0 else <uint64_t>entry.word
            else:
                entry.factor, entry.word = self.factors.size(), 1
                self.factors.push(m, value)
                self.height = max(self.height, 64 * value.ratio().numerator.size())
        while self.height < 64 and words >> self.height:
            self.height += 1
        for row in range(self.starts.size() - 1):
            longest = max(longest, self.starts[row + 1] - self.starts[row])
        while longest:
            self.height, longest = self.height + 1, longest >> 1
        return 0

    cdef int find_zeros(self) except -1 nogil:
        """Marks the unknowns that vanish because a row is one term in them, once those found before are zero."""
        cdef vector[size_t] ends = vector[size_t](self.columns + 1, 0)
        cdef vector[uint32_t] holders, counts, pending
        cdef uint32_t row, column
        cdef size_t j, k
        self.is_zero.assign(self.columns, False)
        for row in range(self.starts.size() - 1):
            counts.push_back(self.starts[row + 1] - self.starts[row])
            if counts[row] == 1:
                pending.push_back(row)
        if pending.empty():
            return 0
        # The rows of each column lie side by side in `holders`; filling it moves `ends` to their starts.
        for j in range(self.entries.size()):
            ends[self.entries[j].column] += 1
        for column in range(self.columns):
            ends[column + 1] += ends[column]
        holders.resize(self.entries.size())
        for row in range(counts.size()):
            heartbeat(1 + counts[row] // 4)
            for j in range(self.starts[row], self.starts[row + 1]):
                ends[self.entries[j].column] -= 1
                holders[ends[self.entries[j].column]] = row
        while not pending.empty():
            row = pending.back()
            pending.pop_back()
            for j in range(self.starts[row], self.starts[row + 1] if counts[row] else 0):
                column = self.entries[j].column
                if not self.is_zero[column]:
                    self.is_zero[column] = True
                    heartbeat(1 + (ends[column + 1] - ends[column]) // 4)
                    for k in range(ends[column], ends[column + 1]):
                        counts[holders[k]] -= 1
                        if counts[holders[k]] == 1:
                            pending.push_back(holders[k])
        return 0

    cdef int drop_zeros(self) except -1 nogil:
        """Removes their entries, and the rows that are left empty."""
        cdef vector[size_t] starts = vector[size_t](1, 0)
        cdef size_t row, j, kept = 0
        for row in range(self.starts.size() - 1):
            for j in range(self.starts[row], self.starts[row + 1]):
                if not self.is_zero[self.entries[j].column]:
                    self.entries[kept] = self.entries[j]
                    kept += 1
            if kept > starts.back():
                starts.push_back(kept)
        self.entries.resize(kept)
        self.starts.swap(starts)
        return 0

    def null_space_modulo(self, uint64_t prime, dict values):
        """In reduced echelon form, as {column: residue}. A parameter without a value is 1; none may be 0."""
        cdef ModularMatrix matrix = ModularMatrix(self.columns, prime)
        cdef vector[uint64_t] at = vector[uint64_t](self.is_parameter.size(), 1), residues
        cdef uint64_t value
        cdef Factor factor
        cdef Entry entry
        cdef size_t i, j
        for atom in values:
            (&at.at(atom))[0] = values[atom]
        with nogil:
            for i in range(self.factors.size()):
                heartbeat(1)
                value = residue_of(self.factors.coefficient(i), prime)
                for j in range(self.factors.monomial(i).size):
                    factor = self.factors.monomial(i).factors[j]
                    value = multiply_add(value, power_modulo(
                        at[factor.atom], factor.exponent + (prime - 1) * (factor.exponent < 0), prime), 0, prime)
                residues.push_back(value)
            matrix.rows.resize(self.starts.size() - 1)
            for i in range(matrix.rows.size()):
                heartbeat(1 + (self.starts[i + 1] - self.starts[i]) // 4)
                matrix.rows[i].reserve(self.starts[i + 1] - self.starts[i])
                for j in range(self.starts[i], self.starts[i + 1]):
                    entry = self.entries[j]
                    value = entry.word % <int64_t>prime + <int64_t>prime
                    matrix.rows[i].push_back(
                        Residue(entry.column, multiply_add(value, residues[entry.factor], 0, prime)))
            for j in range(self.columns):
                if self.is_zero[j]:
                    matrix.rows.push_back(vector[Residue](1, Residue(j, 1)))
        return matrix.null_space()

    def column_powers(self, uint32_t atom):
        """The power of a parameter to multiply each column by, so that it drops out of every row; else None."""
        cdef vector[uint32_t] parent = range(self.columns)
        cdef vector[int64_t] offset = vector[int64_t](self.columns, 0)
        cdef uint32_t root, first = NONE
        cdef int64_t power, wanted = 0
        cdef size_t i, j
        for i in range(self.starts.size() - 1):
            heartbeat(self.starts[i + 1] - self.starts[i])
            for j in range(self.starts[i], self.starts[i + 1]):
                root = find_root(&parent, &offset, self.entries[j].column, &power)
                power += self.factors.monomial(self.entries[j].factor).exponent_of(atom)
                if j == self.starts[i]:
                    first, wanted = root, power
                elif root != first:
                    parent[root], offset[root] = first, wanted - power
                elif power != wanted:
                    return None
        powers = []
        for j in range(self.columns):
            find_root(&parent, &offset, j, &power)
            powers.append(power)
        return powers

    def open_columns(self):
        """Those that were not dropped as plainly zero."""
        return [column for column in range(self.columns) if not self.is_zero[column]]


cdef uint32_t find_root(vector[uint32_t]* parent, vector[int64_t]* offset, uint32_t node, int64_t* total) noexcept:
    """Of a forest whose edges carry offsets; `total` is their sum from the node. Halves the path."""
    total[0] = 0
    while parent[0][node] != node:
        offset[0][node] += offset[0][parent[0][node]]
        parent[0][node] = parent[0][parent[0][node]]
        total[0] += offset[0][node]
        node = parent[0][node]
    return node
