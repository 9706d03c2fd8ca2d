"""Sparse Laurent polynomials in atoms, with exact rational coefficients."""

from libc.stdint cimport int32_t, uint32_t, uint64_t
from libc.string cimport memcmp
from libcpp.algorithm cimport lower_bound
from libcpp.pair cimport pair
from libcpp.vector cimport vector

from .coefficients cimport python_number, read_number
from .native cimport NONE, Factor, Index, Number, Scratch, exceed, heartbeat, lcm, mix

cdef enum:
    # What `effort` gives for each word of a coefficient too long for the machine.
    EFFORT_PER_WORD = 40
    # A sum that leaves this much of its room unused moves to a smaller one.
    LEAST_SPARE_TERMS = 50000
    # Hashes computed ahead of their use: about as many cache misses as a core overlaps.
    HASH_BATCH = 16
    # Pairs of terms that one product may multiply, for each term that it may have.
    PAIRS_PER_TERM = 50
    # The work charged for a polynomial, and for a term, that Python handles: it stands for the Python around them.
    WORK_PER_POLY = 40
    WORK_PER_PYTHON_TERM = 30


cdef Poly empty(AtomTable space):
    cdef Poly out = Poly.__new__(Poly)
    heartbeat(WORK_PER_POLY)
    out.space = space
    out.atoms = &space.atoms
    return out


cdef Poly take(AtomTable space, Terms* terms):
    """Moves distinct terms into a new polynomial."""
    cdef Poly out = empty(space)
    terms.drop_zeros()
    out.terms.swap(terms[0])
    return out


cdef tuple python_monomial(Monomial m):
    return tuple([(m.factors[i].atom, m.factors[i].exponent) for i in range(m.size)])


cdef int merge_equal_terms(Terms* terms, Atoms* atoms) except -1 nogil:
    """In place. Hashes run a batch ahead, so that a large table's cache misses overlap."""
    cdef Index index
    cdef uint64_t hashes[HASH_BATCH]
    cdef size_t start = 0, stop, i
    cdef uint32_t first
    if terms.size() < 2:
        terms.drop_zeros()
        return 0
    index.reset(terms.size())
    while start < terms.size():
        heartbeat(HASH_BATCH)
        stop = min(start + HASH_BATCH, terms.size())
        for i in range(start, stop):
            hashes[i - start] = atoms.hash(terms.monomial(i))
            index.prefetch(hashes[i - start])
        for i in range(start, stop):
            first = index.locate(terms[0], terms.monomial(i), hashes[i - start], i)
            if first != NONE:
                terms.coefficient(first).add(terms.coefficient(i))
                (&terms.coefficient(i))[0] = Number()
        start = stop
    terms.drop_zeros()
    return 0


cdef int add_terms(Sum* out, Terms* terms, Atoms* atoms) except -1 nogil:
    cdef size_t i
    for i in range(terms.size()):
        heartbeat(1)
        out.add(terms.monomial(i), atoms.hash(terms.monomial(i)), terms.coefficient(i))
    return 0


cdef int multiply(Sum* out, Terms* left, Terms* right, Atoms* atoms) except -1 nogil:
    cdef Scratch scratch
    cdef Monomial m
    cdef size_t i, j, long_words = 0
    for j in range(right.size()):
        long_words += right.coefficient(j).effort() // EFFORT_PER_WORD
    for i in range(left.size()):
        heartbeat(long_words + left.coefficient(i).effort() // EFFORT_PER_WORD * right.size())
        for j in range(right.size()):
            heartbeat(1)
            m = scratch.product(left.monomial(i), right.monomial(j))
            out.add(m, atoms.hash(m), left.coefficient(i) * right.coefficient(j))
    return 0


cdef bint same_monomial(Monomial first, Monomial second) noexcept nogil:
    return first.size == second.size and (
        not first.size or memcmp(first.factors, second.factors, first.size * sizeof(Factor)) == 0)


cdef Poly times_term(Poly f, Poly term):
    """Distinct terms stay distinct, so no table is needed."""
    cdef Poly out = empty(f.space)
    cdef Scratch scratch
    cdef size_t i
    for i in range(f.terms.size()):
        heartbeat(1)
        out.terms.push(scratch.product(f.terms.monomial(i), term.terms.monomial(0)),
                       f.terms.coefficient(i) * term.terms.coefficient(0))
    return out


cdef int require_space(Poly f, AtomTable space) except -1:
    if f.space is not space:
        raise ValueError("polynomials of different spaces")
    return 0


cdef class Poly:
    """An immutable sum of distinct terms, in no particular order.

    In Python a monomial is a tuple of (atom, exponent) pairs, sorted by atom.
    """

    def __init__(self, AtomTable space not None, terms=()):
        cdef Scratch scratch
        cdef Number value
        self.space = space
        self.atoms = &space.atoms
        heartbeat(WORK_PER_POLY)
        for monomial, coefficient in terms:
            heartbeat(WORK_PER_PYTHON_TERM)
            scratch.start()
            for atom, exponent in monomial:
                if not 0 <= atom < self.atoms.size():
                    raise IndexError("no such atom")
                if not -(1 << 30) <= exponent <= 1 << 30:
                    exceed("packed exponent")
                scratch.multiply(atom, exponent)
            read_number(coefficient, &value)
            self.terms.push(scratch.finish(), value)
        merge_equal_terms(&self.terms, self.atoms)

    def __len__(self):
        return self.terms.size()

    def items(self):
        heartbeat(WORK_PER_PYTHON_TERM * self.terms.size())
        return [
            (python_monomial(self.terms.monomial(i)), python_number(self.terms.coefficient(i)))
            for i in range(self.terms.size())
        ]

    def sample(self, size_t count):
        """At most `count` of the terms: the same ones, in whatever order they are stored."""
        cdef vector[pair[uint64_t, size_t]] least
        cdef pair[uint64_t, size_t] entry
        cdef Poly out = empty(self.space)
        for entry.second in range(self.terms.size()):
            entry.first = self.atoms.hash(self.terms.monomial(entry.second))
            if least.size() < count or (count and entry.first < least.back().first):
                least.insert(lower_bound(least.begin(), least.end(), entry), entry)
                least.resize(min(least.size(), count))
        for entry in least:
            out.terms.push(self.terms.monomial(entry.second), self.terms.coefficient(entry.second))
        return out

    def content(self):
        """The positive number that leaves coprime integer coefficients; 0 for the zero polynomial."""
        cdef Number below = Number(1), above, value
        cdef size_t i
        for i in range(self.terms.size()):
            heartbeat(1)
            below = lcm(below, self.terms.coefficient(i).denominator())
            value = self.terms.coefficient(i).inverse().denominator()
            if i == 0:
                above = value
            elif not above == Number(1):
                above = above * (value * above.inverse()).denominator().inverse()
        value = above * below.inverse()
        return python_number(value)

    def exponent_ranges(self):
        """For each atom that occurs, its lowest and highest exponent, with 0 between them."""
        cdef vector[int32_t] lowest, highest
        cdef Factor* factors = self.terms.monomial(0).factors if self.terms.size() else NULL
        cdef size_t i
        cdef uint32_t atom
        heartbeat(WORK_PER_POLY + self.terms.size() // 4)
        for i in range(self.terms.factor_count()):
            atom = factors[i].atom
            if atom >= lowest.size():
                lowest.resize(atom + 1)
                highest.resize(atom + 1)
            lowest[atom] = min(lowest[atom], factors[i].exponent)
            highest[atom] = max(highest[atom], factors[i].exponent)
        return {i: (lowest[i], highest[i]) for i in range(lowest.size()) if lowest[i] or highest[i]}

    def __hash__(self):
        cdef uint64_t out = 0
        cdef size_t i
        for i in range(self.terms.size()):
            out += mix(self.atoms.hash(self.terms.monomial(i)) + self.terms.coefficient(i).hash())
        return out >> 2

    def __eq__(self, other):
        if not isinstance(other, Poly):
            return NotImplemented
        cdef Poly second = other
        cdef size_t i
        if self.space is not second.space or self.terms.size() != second.terms.size():
            return False
        for i in range(self.terms.size()):
            if not same_monomial(self.terms.monomial(i), second.terms.monomial(i)):
                return self.terms.size() > 1 and not self - second
            if not self.terms.coefficient(i) == second.terms.coefficient(i):
                return False
        return True

    def __add__(self, Poly other not None):
        return total(self.space, (self, other))

    def __neg__(self):
        return self.scaled(-1)

    def __sub__(self, Poly other not None):
        # Not through `total`: a negated copy of a large operand would raise the peak memory.
        if not other.terms.size():
            return self
        require_space(other, self.space)
        cdef Poly out = empty(self.space)
        cdef size_t i
        out.terms.reserve(len(self) + len(other), self.terms.factor_count() + other.terms.factor_count())
        out.terms.append(self.terms)
        for i in range(other.terms.size()):
            heartbeat(1)
            out.terms.push(other.terms.monomial(i), other.terms.coefficient(i) * Number(-1))
        merge_equal_terms(&out.terms, out.atoms)
        return out

    def __mul__(self, Poly other not None):
        cdef size_t room = 4 * (self.terms.size() + other.terms.size())
        if self.terms.size() * other.terms.size() > room:
            room += <size_t>self.space.term_limit
        return self.times(other, room)

    def times(self, Poly other not None, size_t most_terms):
        cdef Sum out
        require_space(other, self.space)
        if self.terms.size() * other.terms.size() <= most_terms and min(self.terms.size(), other.terms.size()) == 1:
            return times_term(self, other) if other.terms.size() == 1 else times_term(other, self)
        out.limit = most_terms
        if self.terms.size() * other.terms.size() // PAIRS_PER_TERM > out.limit:
            exceed("terms")
        with nogil:
            multiply(&out, &self.terms, &other.terms, self.atoms)
        return take(self.space, &out)

    def scaled(self, factor):
        cdef Number value
        cdef Terms out
        cdef size_t i
        read_number(factor, &value)
        for i in range(self.terms.size()):
            heartbeat(1)
            out.push(self.terms.monomial(i), self.terms.coefficient(i) * value)
        return take(self.space, &out)

    def install_as_rule(self, uint32_t atom, uint32_t which):
        self.atoms.set_rule(atom, which, self.terms)


def total(AtomTable space not None, polys):
    cdef Poly out = empty(space), part
    cdef size_t terms = 0, factors = 0
    parts = [part for part in polys if part.terms.size()]
    for part in parts:
        require_space(part, space)
        terms += part.terms.size()
        factors += part.terms.factor_count()
    if len(parts) == 1:
        return parts[0]
    out.terms.reserve(terms, factors)
    for part in parts:
        out.terms.append(part.terms)
    merge_equal_terms(&out.terms, out.atoms)
    if terms > LEAST_SPARE_TERMS + 4 * out.terms.size():
        part, out = out, empty(space)
        out.terms.append(part.terms)
    return out
