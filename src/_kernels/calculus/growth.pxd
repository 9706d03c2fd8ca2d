# Foresees that repeated differentiation will pass the limit on terms, long before it does.
#
# After k derivatives, a product of jets has about k**d terms, and d only rises with k; for a function of jets it rises
# without bound. So the present d underestimates the end. The exception is a power of an independent variable, which
# adds 1 to d until it is used up.

from libc.math cimport log, pow
from libc.stdint cimport uint32_t, uint64_t

from ..terms.native cimport Atoms, Monomial, Terms

cdef enum:
    # Below these the counts are too irregular, and the work too little to save.
    LEAST_STEPS = 8
    LEAST_TERMS = 400
    # All the steps together may write this many words of coefficients for each term that the limit allows.
    WORDS_PER_ALLOWED_TERM = 64
    EFFORT_PER_WORD = 40


cdef struct Growth:
    # The last step that was looked at, and its number of terms.
    size_t step, terms


cdef inline int explicit_variables(Terms* f, Atoms* atoms) noexcept nogil:
    cdef uint64_t seen = 0
    cdef int count = 0
    cdef Monomial m
    cdef size_t i
    cdef uint32_t j
    for i in range(f.size()):
        m = f.monomial(i)
        for j in range(m.size):
            if m.factors[j].atom < atoms.dimensions and not seen >> (m.factors[j].atom & 63) & 1:
                seen |= <uint64_t>1 << (m.factors[j].atom & 63)
                count += 1
    return count


cdef inline int foresee(Growth* growth, Terms* f, Atoms* atoms, size_t step, size_t last, size_t given,
                        size_t limit) except -1 nogil:
    """f is the result of `step` derivatives out of `last`. While it is near the `given` size, it may yet cancel."""
    cdef double degree, final, words = 0
    cdef size_t i
    if step < LEAST_STEPS or 4 * step < 5 * growth.step:
        return 0
    if growth.terms > LEAST_TERMS + 8 * given and f.size() > growth.terms:
        degree = log(<double>f.size() / growth.terms) / log(<double>step / growth.step) - explicit_variables(f, atoms)
        degree = max(degree, 0)
        final = f.size() * pow(<double>last / step, degree)
        for i in range(f.size()):
            words += f.coefficient(i).effort() // EFFORT_PER_WORD
        # The coefficients lengthen at a steady rate.
        words = (1 + words / f.size() * last / step) * final * (last - step) / (degree + 2)
        if final > limit or words / WORDS_PER_ALLOWED_TERM > limit:
            with gil:
                from fasthomotopy.work import give_up_expanding
                give_up_expanding()
    growth.step, growth.terms = step, f.size()
    return 0
