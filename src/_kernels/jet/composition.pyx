# cython: nonecheck=True
"""Substitutes for atoms the images that are single terms. Nearly all are, and those need no multiplying out."""

from libc.stdint cimport int64_t

from ..terms.coefficients cimport python_number
from ..terms.native cimport Number
from ..terms.poly cimport Poly, python_monomial
from .tidying cimport inverse, inverse_term

from ..terms.reshape import relabel

cdef enum:
    # A longer power of a number goes through the check on digits.
    UNCHECKED_POWER_BITS = 256


cdef bint is_short_power(Number& value, int64_t exponent) except -1:
    number = python_number(value)
    return exponent * (number.numerator.bit_length() + number.denominator.bit_length()) <= UNCHECKED_POWER_BITS


def with_single_terms(Poly f not None, space, images, bint consume):
    """f in `space`, with a stand-in for each other image; and those images by their stand-ins."""
    cdef dict direct = {}, stand_ins = {}, scales = {}, ranges = None
    cdef Poly image, single
    cdef int64_t lowest, highest
    for atom, image in images.items():
        single = image
        if image.terms.size() != 1 or not image.terms.coefficient(0) == Number(1):
            ranges = ranges or f.exponent_ranges()
            lowest, highest = ranges.get(atom, (0, 0))
            # A sum that occurs only as a denominator is mostly one term too.
            if image.terms.size() > 1 and lowest < 0 and not highest and inverse(image).terms.size() == 1:
                single = inverse_term(inverse(image))
            if single.terms.size() != 1 or not is_short_power(single.terms.coefficient(0), max(highest, -lowest)):
                stand_in = space.stand_in(len(stand_ins))
                direct[atom], stand_ins[stand_in] = ((stand_in, 1),), image
                continue
            if not single.terms.coefficient(0) == Number(1):
                scales[atom] = python_number(single.terms.coefficient(0))
        direct[atom] = python_monomial(single.terms.monomial(0))
    return relabel(f, space, direct, consume, scales), stand_ins
