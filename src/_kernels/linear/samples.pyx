# cython: boundscheck=False, wraparound=False
"""Values at many points modulo a prime, and the linear relations between them.

Residues are kept in Montgomery's form. The prime is below 2**51, so a sum of up to MOST_SAMPLES products
fits 128 bits and needs one reduction: that is why every loop here is written as a dot product.
"""

from libc.stdint cimport uint64_t
from libcpp.vector cimport vector

from ..terms.native cimport heartbeat, mix


cdef extern from *:
    ctypedef unsigned long long wide "unsigned __int128"

cdef enum:
    # This many multiplications take about as long as one operation on a term.
    PRODUCTS_PER_UNIT = 48
    LONGEST_DOT = 8000

MOST_SAMPLES = LONGEST_DOT

ctypedef vector[uint64_t] Residues


cdef struct Modulus:
    uint64_t prime, negated_inverse, one, square


cdef Modulus modulus(uint64_t prime) except *:
    if prime % 2 == 0 or prime >> 51:
        raise ValueError("the prime must be odd and below 2**51")
    word = 1 << <object>64
    return Modulus(prime, word - pow(<object>prime, -1, word), word % prime, word * word % prime)


cdef inline uint64_t reduced(wide value, Modulus m) noexcept nogil:
    cdef uint64_t out = <uint64_t>((value + <wide>(<uint64_t>value * m.negated_inverse) * m.prime) >> 64)
    return out - m.prime if out >= m.prime else out


cdef inline uint64_t times(uint64_t a, uint64_t b, Modulus m) noexcept nogil:
    return reduced(<wide>a * b, m)


cdef inline uint64_t minus(uint64_t a, uint64_t b, Modulus m) noexcept nogil:
    return a - b if a >= b else a + m.prime - b


cdef inline uint64_t dot(uint64_t* a, uint64_t* b, size_t size, Modulus m) noexcept nogil:
    cdef wide even = 0, odd = 0
    cdef size_t i
    for i in range(size // 2):
        even += <wide>a[2 * i] * b[2 * i]
        odd += <wide>a[2 * i + 1] * b[2 * i + 1]
    if size % 2:
        even += <wide>a[size - 1] * b[size - 1]
    return reduced(even + odd, m)


cdef uint64_t raised(uint64_t base, uint64_t exponent, Modulus m) noexcept nogil:
    cdef uint64_t out = m.one
    while exponent:
        if exponent & 1:
            out = times(out, base, m)
        base, exponent = times(base, base, m), exponent >> 1
    return out


cdef class Samples:
    """One residue for each point."""

    cdef Modulus m
    cdef Residues values

    @staticmethod
    def of(uint64_t prime, list values):
        cdef Samples out = Samples.__new__(Samples)
        out.m = modulus(prime)
        for value in values:
            out.values.push_back(times(value % prime, out.m.square, out.m))
        return out

    cdef Samples blank(self, size_t size):
        cdef Samples out = Samples.__new__(Samples)
        out.m = self.m
        out.values.resize(size)
        return out

    def residues(self):
        return [reduced(value, self.m) for value in self.values]

    def scrambled(self, uint64_t key):
        """A function of each value and the key that obeys no algebraic relation."""
        cdef Samples out = self.blank(self.values.size())
        cdef size_t i
        heartbeat(self.values.size() // 8)
        for i in range(self.values.size()):
            out.values[i] = 1 + mix(mix(self.values[i]) ^ key) % (self.m.prime - 1)
        return out

    def power(self, exponent):
        """Raises ZeroDivisionError for a negative power of zero."""
        cdef Samples out = self.blank(self.values.size())
        cdef uint64_t positive = exponent % (self.m.prime - 1)
        cdef bint inverted = exponent < 0
        cdef size_t i
        heartbeat(self.values.size() * 4 * int(positive).bit_length() // PRODUCTS_PER_UNIT)
        for i in range(self.values.size()):
            if inverted and not self.values[i]:
                raise ZeroDivisionError
            out.values[i] = raised(self.values[i], positive, self.m)
        return out

    def evaluated(self, list terms, powers):
        """A polynomial's items at as many points as this has. `powers` maps each factor to its samples."""
        prime = <object>self.m.prime
        return self.polynomial([
            (c % prime if type(c) is int else c.numerator * pow(c.denominator, -1, prime) % prime,
             [powers[factor] for factor in monomial])
            for monomial, c in terms
        ])

    def polynomial(self, list terms):
        """At as many points as this has: the sum of (coefficient, factors), each a residue times some samples."""
        cdef size_t size = self.values.size(), i
        cdef Samples out = self.blank(size), factor
        cdef Residues term
        for coefficient, factors in terms:
            heartbeat(16 + 2 * size * (1 + len(factors)) // PRODUCTS_PER_UNIT)
            term.assign(size, times(self.m.prime - <uint64_t>coefficient, self.m.square, self.m))
            for factor in factors:
                require(factor, size)
                for i in range(size):
                    term[i] = times(term[i], factor.values[i], self.m)
            for i in range(size):
                out.values[i] = minus(out.values[i], term[i], self.m)
        return out


cdef int require(Samples samples, size_t size) except -1:
    if samples is None or samples.values.size() < size:
        raise ValueError("too few samples")
    return 0


cdef class Series:
    """The same few coefficients of a Taylor series at each point, a point's side by side."""

    cdef Modulus m
    cdef size_t length, points
    cdef Residues values

    def __cinit__(self, list coefficients not None):
        cdef Samples own = coefficients[0] if coefficients else None
        cdef size_t k, i
        require(own, 0)
        self.m, self.length, self.points = own.m, len(coefficients), own.values.size()
        self.values.resize(self.length * self.points)
        heartbeat(self.values.size() // PRODUCTS_PER_UNIT)
        for k, own in enumerate(coefficients):
            require(own, self.points)
            for i in range(self.points):
                self.values[i * self.length + k] = own.values[i]


cdef class SeriesProduct:
    """Multiplies truncated series. pairs[k] lists the (i, j), both at most k, whose product belongs to k."""

    cdef vector[size_t] left, right, ends

    def __cinit__(self, list pairs not None):
        for group in pairs:
            for i, j in group:
                if max(i, j, len(group) - 1) >= min(len(pairs), LONGEST_DOT):
                    raise IndexError("no such coefficient")
                self.left.push_back(i)
                self.right.push_back(j)
            self.ends.push_back(self.left.size())

    cdef uint64_t* data(self, Series series, size_t points) except NULL:
        if series is None or series.length != self.ends.size() or series.points < points or not points:
            raise ValueError("the series has another shape")
        return series.values.data()

    def paired(self, list factors, list weights, size_t points, size_t length):
        """At each point, the product of the factors, dotted with the sum of the (series, residue) in `weights`.

        Only the first `length` coefficients are used.
        """
        if not 0 < length <= self.ends.size():
            raise IndexError("no such coefficient")
        cdef size_t stride = self.ends.size(), i, k, n, f
        cdef vector[uint64_t*] series, parts
        cdef Residues scales, sums, first = Residues(stride), second = Residues(stride)
        cdef uint64_t* current
        cdef uint64_t* other
        cdef wide total
        for factor in factors:
            series.push_back(self.data(factor, points))
        if series.empty():
            raise ValueError("a product needs a factor")
        cdef Modulus m = (<Series>factors[0]).m
        for part, scale in weights:
            parts.push_back(self.data(part, points))
            scales.push_back(times(scale, m.square, m))
        sums.resize(parts.size())
        cdef Samples out = Samples.__new__(Samples)
        out.m = m
        out.values.resize(points)
        n = (series.size() - 1) * (self.ends[length - 1] + 4 * length) + parts.size() * (length + 4)
        heartbeat(points * n // PRODUCTS_PER_UNIT)
        for i in range(points):
            current = series[0] + i * stride
            for f in range(1, series.size()):
                other, n = series[f] + i * stride, 0
                for k in range(length):
                    total = 0
                    while n < self.ends[k]:
                        total += <wide>current[self.left[n]] * other[self.right[n]]
                        n += 1
                    second[k] = reduced(total, m)
                first.swap(second)
                current = first.data()
            for f in range(parts.size()):
                sums[f] = dot(current, parts[f] + i * stride, length, m)
            out.values[i] = dot(sums.data(), scales.data(), parts.size(), m)
        return out


cdef class Relations:
    """Takes columns one by one, and tells how each depends on those before it: a left-looking LU factorisation."""

    cdef size_t height, count
    cdef vector[size_t] rows, pivot_columns
    cdef vector[Residues] lower, upper
    cdef Residues inverses

    def __cinit__(self, size_t height):
        if height > LONGEST_DOT:
            raise ValueError("too many samples")
        self.height = height
        self.rows = list(range(height))
        self.lower.resize(height)

    def add(self, Samples column):
        """None if the column is independent; else {number: residue} for a vanishing combination in which it has 1.

        Columns are numbered as they come.
        """
        require(column, self.height)
        cdef Modulus m = column.m
        cdef size_t rank = self.upper.size(), number = self.count, pivot = self.height, i, j
        cdef Residues y = Residues(self.height)
        cdef uint64_t scale
        heartbeat(16 + rank * (self.height - rank // 2) // (2 * PRODUCTS_PER_UNIT))
        self.count += 1
        for i in range(self.height):
            y[i] = minus(column.values[self.rows[i]], dot(self.lower[i].data(), y.data(), min(i, rank), m), m)
            if y[i] and rank <= i < pivot:
                pivot = i
        if pivot == self.height:
            heartbeat(rank * 4)
            relation = {number: 1}
            for j in reversed(range(rank)):
                if y[j]:
                    scale = times(y[j], self.inverses[j], m)
                    relation[self.pivot_columns[j]] = m.prime - reduced(scale, m)
                    for i in range(j):
                        y[i] = minus(y[i], times(scale, self.upper[j][i], m), m)
            return relation
        y[rank], y[pivot] = y[pivot], y[rank]
        self.rows[rank], self.rows[pivot] = self.rows[pivot], self.rows[rank]
        self.lower[rank].swap(self.lower[pivot])
        scale = raised(y[rank], m.prime - 2, m)
        for i in range(rank + 1, self.height):
            self.lower[i].push_back(times(y[i], scale, m))
        y.resize(rank)
        self.upper.push_back(y)
        self.inverses.push_back(scale)
        self.pivot_columns.push_back(number)
        return None
