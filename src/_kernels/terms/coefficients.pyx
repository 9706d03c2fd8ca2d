"""Coefficients to and from Python's int and Fraction."""

from cpython.long cimport PyLong_AsLongLongAndOverflow

from .native cimport Number, Ratio, to_bytes

from fractions import Fraction

# Making a Fraction takes longer than all else that is done to a small term, and exponents are mostly these.
cdef dict SMALL_FRACTIONS = {(p, q): Fraction(p, q) for p in range(-12, 13) for q in range(2, 5)}


cdef bytes magnitude_bytes(value):
    return abs(value).to_bytes((value.bit_length() + 7) // 8, "little")


cdef int read_number(object value, Number* out) except -1:
    cdef int overflow = 1
    cdef long long word = 0
    if type(value) is int:
        word = PyLong_AsLongLongAndOverflow(value, &overflow)
    if overflow:
        top, bottom = value.numerator, value.denominator
        if type(top) is int and top.bit_length() < 62 and bottom.bit_length() < 62:
            out[0] = Number(<long long>top).over(bottom)
        else:
            out[0] = Number.from_bytes(top < 0, magnitude_bytes(top), magnitude_bytes(bottom))
    else:
        out[0] = Number(word)
    return 0


cdef object python_number(Number& value):
    if value.is_word():
        return value.word()
    cdef Ratio ratio = value.ratio()
    if ratio.numerator.size() == 1 and ratio.denominator.size() == 1 and ratio.denominator[0] > 1:
        top = ratio.numerator[0]
        key = -top if ratio.negative else top, ratio.denominator[0]
        return SMALL_FRACTIONS[key] if key in SMALL_FRACTIONS else Fraction(*key)
    top = int.from_bytes(to_bytes(ratio.numerator), "little")
    if ratio.negative:
        top = -top
    if value.is_integer():
        return top
    return Fraction(top, int.from_bytes(to_bytes(ratio.denominator), "little"))
