# Small functions of one monomial.
from libc.stdint cimport int64_t, uint32_t
from libcpp.vector cimport vector

from .native cimport CONSTANT, OPAQUE, Atoms, Monomial, Scratch


cdef inline int64_t magnitude(int64_t exponent) noexcept nogil:
    return -exponent if exponent < 0 else exponent


cdef inline int64_t degree_of(Monomial m) noexcept nogil:
    """The sum of the sizes of the exponents."""
    cdef int64_t degree = 0
    cdef uint32_t j
    for j in range(m.size):
        degree += magnitude(m.factors[j].exponent)
    return degree


cdef inline bint divides(Monomial head, int sign, Monomial m) noexcept nogil:
    """Whether each exponent of head**sign has the sign of m's, and is no larger."""
    cdef uint32_t i, j = 0
    cdef int needed
    for i in range(head.size):
        while j < m.size and m.factors[j].atom < head.factors[i].atom:
            j += 1
        if j == m.size or m.factors[j].atom != head.factors[i].atom:
            return False
        needed = sign * head.factors[i].exponent
        if (m.factors[j].exponent < needed) if needed > 0 else (m.factors[j].exponent > needed):
            return False
    return True


cdef inline Monomial raised(Monomial m, int sign, Scratch* scratch) except * nogil:
    """m**sign, held by the scratch."""
    cdef uint32_t i
    scratch.start()
    for i in range(m.size):
        scratch.multiply(m.factors[i].atom, sign * m.factors[i].exponent)
    return scratch.finish()


cdef inline bint is_polynomial(Monomial m, Atoms* atoms) noexcept nogil:
    cdef uint32_t j
    for j in range(m.size):
        if atoms.at(m.factors[j].atom).kind == OPAQUE or (
                m.factors[j].exponent < 0 and atoms.at(m.factors[j].atom).kind != CONSTANT):
            return False
    return True


cdef inline int unmarked_factors(Monomial m, vector[char]* marked, Scratch* scratch, Monomial* out) except -1 nogil:
    cdef uint32_t j
    scratch.start()
    for j in range(m.size):
        if not marked[0][m.factors[j].atom]:
            scratch.multiply(m.factors[j].atom, m.factors[j].exponent)
    out[0] = scratch.finish()
    return 0
