"""Reads a flat sum of products straight into packed terms, in one pass.

It knows only + - * /, integers, and integer powers. Every other factor (a name, a call, a
bracket) is a leaf, numbered by its text and left to the full parser.
"""

from libc.stdint cimport int64_t, uint32_t
from libc.string cimport memcmp
from libcpp.vector cimport vector

from ..terms.atoms cimport AtomTable
from ..terms.native cimport NONE, Number, Scratch, hash_text, heartbeat
from ..terms.poly cimport Poly, empty


cdef extern from "Python.h":
    const char* PyUnicode_AsUTF8AndSize(object text, Py_ssize_t* size) except NULL


cdef enum:
    LONGEST_INTEGER = 2000
    LARGEST_EXPONENT = 1 << 20


cdef struct Span:
    const char* start
    size_t size


cdef inline bint is_digit(char c) noexcept nogil:
    return c'0' <= c <= c'9'


cdef inline bint is_letter(char c) noexcept nogil:
    return c'a' <= (c | 32) <= c'z'


cdef inline const char* skip_blanks(const char* at) noexcept nogil:
    while at[0] == c' ' or at[0] == c'\n' or at[0] == c'\r' or at[0] == c'\t':
        at += 1
    return at


cdef inline const char* skip_brackets(const char* at) noexcept nogil:
    """Past the bracket that closes the one at `at`, or NULL."""
    cdef size_t depth = 0
    while at[0] and at[0] != c'#':
        depth += (at[0] == c'(') - (at[0] == c')')
        at += 1
        if depth == 0:
            return at
    return NULL


cdef inline const char* skip_operand(const char* at) noexcept nogil:
    """Past a name, a call or a bracket; NULL if there is none."""
    if is_letter(at[0]):
        while is_letter(at[0]) or is_digit(at[0]) or at[0] == c'_':
            at += 1
    elif at[0] != c'(':
        return NULL
    return skip_brackets(at) if at[0] == c'(' else at


cdef class Scanner:
    cdef const char* at
    cdef vector[Span] leaves
    cdef vector[uint32_t] slots
    cdef Scratch factors
    cdef Number coefficient

    cdef uint32_t* slot(self, Span span) noexcept:
        cdef size_t mask = self.slots.size() - 1, at = hash_text(span.start, span.size) & mask
        cdef Span* known
        while self.slots[at] != NONE:
            known = &self.leaves[self.slots[at]]
            if known.size == span.size and not memcmp(known.start, span.start, span.size):
                break
            at = (at + 1) & mask
        return &self.slots[at]

    cdef uint32_t leaf(self, Span span) except? 0:
        cdef uint32_t i
        if 4 * self.leaves.size() >= self.slots.size():
            self.slots.assign(4 * self.slots.size() if self.leaves.size() else 64, NONE)
            for i in range(self.leaves.size()):
                self.slot(self.leaves[i])[0] = i
        cdef uint32_t* slot = self.slot(span)
        if slot[0] == NONE:
            slot[0] = self.leaves.size()
            self.leaves.push_back(span)
        return slot[0]

    cdef int integer(self, bint divide) except -1:
        cdef const char* start = self.at
        cdef Number value
        cdef int64_t chunk, scale
        while is_digit(self.at[0]):
            chunk, scale = 0, 1
            while is_digit(self.at[0]) and scale < 1000000000000000000LL:
                chunk, scale = 10 * chunk + (self.at[0] - c'0'), 10 * scale
                self.at += 1
            value = value.times(scale)
            value.add(Number(chunk))
            if self.at - start > LONGEST_INTEGER:
                return False
        if divide and value.is_zero():
            return False
        self.coefficient = self.coefficient * (value.inverse() if divide else value)
        return True

    cdef int64_t exponent(self) noexcept:
        """1 if none follows, and 0 for one that is not a plain non-zero integer."""
        cdef const char* at = skip_blanks(self.at)
        cdef int64_t value = 0
        if at[0] == c'*' and at[1] == c'*':
            at += 1
        elif at[0] != c'^':
            return 1
        self.at = at = skip_blanks(at + 1)
        cdef int sign = -1 if at[0] == c'-' else 1
        at += sign < 0
        while is_digit(at[0]) and value < LARGEST_EXPONENT:
            value = 10 * value + (at[0] - c'0')
            at += 1
        if not 0 < value < LARGEST_EXPONENT:
            return 0
        self.at = at
        return sign * value

    cdef int factor(self, bint divide) except -1:
        cdef const char* start = self.at
        cdef const char* at = start
        if is_digit(at[0]):
            return self.integer(divide)
        self.at = at = skip_operand(at)
        if at == NULL:
            return False
        cdef int64_t exponent = self.exponent()
        if exponent == 0:
            # The whole power is a leaf.
            self.at = at = skip_operand(self.at)
            exponent = 1
            if at == NULL:
                return False
        self.factors.multiply(self.leaf(Span(start, at - start)), -exponent if divide else exponent)
        return True

    cdef int term(self, bint first) except -1:
        cdef bint divide = False
        self.coefficient = Number(-1 if self.at[0] == c'-' else 1)
        if self.at[0] == c'-' or self.at[0] == c'+':
            self.at = skip_blanks(self.at + 1)
        elif not first:
            return False
        self.factors.start()
        while self.factor(divide):
            self.at = skip_blanks(self.at)
            if self.at[0] != c'*' and self.at[0] != c'/':
                return True
            divide = self.at[0] == c'/'
            self.at = skip_blanks(self.at + 1)
        return False


def scan_sum(str text not None, AtomTable draft not None):
    """The terms, in which atom i stands for leaf i, and the leaves' texts; or None.

    The terms are a draft for `relabel`: equal monomials are not yet merged.
    """
    cdef Scanner scanner = Scanner()
    cdef Poly out = empty(draft)
    cdef Py_ssize_t size
    cdef Span span
    if not text.isascii():
        return None
    cdef const char* start = PyUnicode_AsUTF8AndSize(text, &size)
    scanner.at = skip_blanks(start)
    while scanner.at < start + size or not out.terms.size():
        heartbeat(4)
        if not scanner.term(out.terms.size() == 0):
            return None
        out.terms.push(scanner.factors.finish(), scanner.coefficient)
    return out, [span.start[:span.size].decode("ascii") for span in scanner.leaves]
