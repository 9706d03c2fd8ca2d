"""A floating-point guess at the sparsest solution of a linear system. It only ranks the columns.

This is iteratively reweighted least squares: each round finds the solution of least weighted
norm by conjugate gradients, and then makes the small entries dearer still.
"""

from libc.math cimport INFINITY, fabs, isfinite, sqrt
from libc.string cimport memset

from ..terms.native cimport heartbeat

cdef enum:
    ROUNDS = 30
    STEPS_PER_ROUND = 24


cdef double dot(vector[double]& a, vector[double]& b) noexcept nogil:
    cdef double total = 0
    cdef size_t i
    for i in range(a.size()):
        total += a[i] * b[i]
    return total


cdef class Relaxation:
    """Solves A W A^T y = b; then x = W A^T y."""

    cdef int to_columns(self, vector[double]& y) except -1 nogil:
        cdef size_t i, j
        cdef double factor
        heartbeat(self.entries.size() // 8)
        self.x.resize(self.weights.size())
        memset(self.x.data(), 0, self.x.size() * sizeof(double))
        for i in range(y.size()):
            factor = y[i]
            for j in range(self.starts[i], self.starts[i + 1]):
                self.x[self.entries[j].column] += self.entries[j].value * factor
        for j in range(self.x.size()):
            self.x[j] *= self.weights[j]
        return 0

    cdef int apply(self, vector[double]& y, vector[double]* out) except -1 nogil:
        cdef size_t i, j
        cdef double total
        self.to_columns(y)
        out.resize(y.size())
        for i in range(y.size()):
            total = 0
            for j in range(self.starts[i], self.starts[i + 1]):
                total += self.entries[j].value * self.x[self.entries[j].column]
            out[0][i] = total
        return 0

    cdef int improve(self) except -1 nogil:
        """A fixed number of preconditioned steps from the last y."""
        cdef vector[double] preconditioner, residual, scaled, direction, image
        cdef double energy = 0, before, length
        cdef size_t i, j, rows = self.b.size()
        for i in range(rows):
            length = 0
            for j in range(self.starts[i], self.starts[i + 1]):
                length += self.entries[j].value * self.entries[j].value * self.weights[self.entries[j].column]
            preconditioner.push_back(1 / length if length else 0)
        self.apply(self.y, &residual)
        for i in range(rows):
            residual[i] = self.b[i] - residual[i]
        scaled.resize(rows)
        direction.resize(rows)
        for _ in range(STEPS_PER_ROUND):
            for i in range(rows):
                scaled[i] = residual[i] * preconditioner[i]
            before, energy = energy, dot(residual, scaled)
            length = energy / before if before else 0
            for i in range(rows):
                direction[i] = scaled[i] + length * direction[i]
            self.apply(direction, &image)
            length = dot(direction, image)
            if not (length > 1e-200 and energy > 1e-24):
                break
            length = energy / length
            for i in range(rows):
                self.y[i] += length * direction[i]
                residual[i] -= length * image[i]
        return self.to_columns(self.y)

    cdef int load(self, Matrix matrix) except -1 nogil:
        """The targets are scaled so that the smallest is 1."""
        cdef double smallest = INFINITY
        cdef size_t i, j
        self.entries.clear()
        self.starts.assign(1, 0)
        self.b.clear()
        for i in range(matrix.rows.size()):
            self.b.push_back(matrix.targets[i].approximate())
            smallest = min(smallest, fabs(self.b[i])) if self.b[i] else smallest
            for j in range(matrix.rows[i].size()):
                self.entries.push_back(Entry(matrix.rows[i][j].first, matrix.rows[i][j].second.approximate()))
            self.starts.push_back(self.entries.size())
        for i in range(self.b.size()):
            self.b[i] /= smallest
        self.y.assign(self.b.size(), 0)
        self.weights.assign(matrix.holders.size(), 1)
        return 0

    cdef int guess(self, Matrix matrix) except -1 nogil:
        """Before elimination. Leaves the guess in x; False if it left the range of floats."""
        cdef double typical = 0, smoothing, size
        cdef size_t j, count = 0
        cdef int done
        self.load(matrix)
        for size in self.b:
            typical += fabs(size)
            count += size != 0
        typical /= count
        for done in range(ROUNDS):
            self.improve()
            smoothing = typical / 4 * (0.01 / typical) ** ((done + 1.0) / ROUNDS)
            for j in range(self.x.size()):
                # The first rounds minimise the sum of sizes, which is convex; the later ones favour zeros more.
                size = sqrt(self.x[j] * self.x[j] + smoothing * smoothing)
                self.weights[j] = size if 3 * done < ROUNDS else size * sqrt(size)
        return isfinite(dot(self.x, self.x))
