"""The paper's combinatorial coefficients. B factors into three multinomials, so the sweep
tabulates one multinomial for each jet in place of B for each pair of jets."""

from libc.stdint cimport int64_t

from ..terms.coefficients cimport python_number
from ..terms.native cimport heartbeat


cdef int multinomial(vector[uint32_t]& counts, Number* out) except -1 nogil:
    """m(K) = |K|! / (K_1! ... K_n!)"""
    cdef int64_t order = 0, count, step
    out[0] = Number(1)
    for count in counts:
        for step in range(1, min(count, order) + 1):
            heartbeat(1)
            out[0] = out.times(max(count, order) + step).over(step)
        order += count
    return 0


def b_coefficient(vector[uint32_t] i, vector[uint32_t] k, uint32_t axis):
    """B(I, K) = m(I) m(K - I - e_axis) / m(K), for I + e_axis <= K."""
    cdef vector[uint32_t] rest = k
    cdef Number left, right, whole
    cdef size_t a
    for a in range(k.size()):
        rest[a] -= i.at(a) + (a == axis)
    multinomial(i, &left)
    multinomial(rest, &right)
    multinomial(k, &whole)
    whole = left * right * whole.inverse()
    return python_number(whole)
