# cython: boundscheck=False, wraparound=False
"""The value of a total derivative at one point modulo a prime, by dual numbers: no derivative is built."""

from libc.stdint cimport int64_t, uint32_t, uint64_t
from libcpp.unordered_map cimport unordered_map
from libcpp.vector cimport vector

from ..terms.native cimport JET, Monomial, Number, heartbeat, mix
from ..terms.poly cimport Poly


cdef extern from *:
    ctypedef unsigned long long wide "unsigned __int128"

cdef extern from "prime_field.hpp" nogil:
    uint64_t residue "fh::PrimeField::residue"(const Number& value, uint64_t modulus) except +
    uint64_t inverse "fh::PrimeField::inverse"(uint64_t value, uint64_t modulus)

cdef uint64_t prime = (<uint64_t>1 << 61) - 1
PRIME = prime


cdef inline uint64_t plus(uint64_t a, uint64_t b) noexcept nogil:
    return a + b - prime if a + b >= prime else a + b


cdef inline uint64_t times(uint64_t a, uint64_t b) noexcept nogil:
    cdef wide product = <wide>a * b
    return plus(<uint64_t>product & prime, <uint64_t>(product >> 61))


cdef uint64_t power(uint64_t base, uint64_t exponent) noexcept nogil:
    cdef uint64_t out = 1
    while exponent:
        if exponent & 1:
            out = times(out, base)
        base, exponent = times(base, base), exponent >> 1
    return out


cdef inline uint64_t small(int64_t value) noexcept nogil:
    return value if value >= 0 else prime + value


cdef uint64_t coefficient(Number& value, unordered_map[int64_t, uint64_t]& inverses) except? 0:
    if value.is_integer():
        return residue(value, prime)
    cdef Number below = value.denominator()
    if not below.is_word():
        return residue(value, prime)
    if not inverses.count(below.word()):
        inverses[below.word()] = inverse(residue(below, prime), prime)
    return times(residue(value.times(below.word()), prime), inverses[below.word()])


def value_at(Poly f not None, axis=None):
    """Of f, or of its total derivative along a continuous axis. An atom that varies must be a jet or a variable."""
    cdef size_t size = f.atoms.size(), i
    # For each atom: its value, the inverse of that, and the rate of its logarithm.
    cdef vector[uint64_t] values = vector[uint64_t](size), inverses = values, rates = values
    cdef unordered_map[int64_t, uint64_t] denominators
    cdef uint64_t total = 0, term, rate
    cdef uint32_t atom, j
    cdef int64_t exponent
    cdef bint is_derivative = axis is not None
    cdef Monomial m
    for atom in f.exponent_ranges():
        values[atom] = 1 + mix(f.atoms.at(atom).hash) % (prime - 1)
        inverses[atom] = inverse(values[atom], prime)
        if is_derivative and f.atoms.at(atom).kind == JET:
            j = f.atoms.raised(atom, axis)
            rates[atom] = times(1 + mix(f.atoms.at(j).hash) % (prime - 1), inverses[atom])
        elif atom == axis:
            rates[atom] = inverses[atom]
    for i in range(f.terms.size()):
        heartbeat(1)
        m, term, rate = f.terms.monomial(i), coefficient(f.terms.coefficient(i), denominators), 0
        for j in range(m.size):
            atom, exponent = m.factors[j].atom, m.factors[j].exponent
            if exponent == 1:
                term, rate = times(term, values[atom]), plus(rate, rates[atom])
                continue
            term = times(term, power(values[atom], exponent) if exponent > 0 else power(inverses[atom], -exponent))
            rate = plus(rate, times(small(exponent), rates[atom]))
        total = plus(total, times(term, rate) if is_derivative else term)
    return total
