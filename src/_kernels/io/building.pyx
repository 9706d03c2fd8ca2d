"""Builds the terms of an answer in SymEngine or SymPy. Each distinct factor is made once in a call."""

from libc.stdint cimport int32_t, uint32_t, uint64_t

from ..jet.catalogue cimport Catalogue
from ..jet.meanings cimport Jet
from ..terms.coefficients cimport python_number
from ..terms.native cimport JET, Monomial, Number, Ratio, heartbeat, to_bytes
from ..terms.poly cimport Poly

from ..jet.catalogue import subscripted

cdef enum:
    # A long answer's coefficients hardly repeat, and each that is kept costs memory.
    MOST_KEPT_NUMBERS = 4096


cdef class Builder:
    """`written` holds the atoms so far; the writer is asked only for powers of the others.

    With `symbols`, the caller's own by name, every jet is a symbol and is made here.
    """

    cdef Catalogue space
    cdef object integer_type, rational_type, symbol_type, basic_type, product_type
    cdef dict written, symbols, integers, powers

    def __init__(self, Catalogue space not None, library, dict written not None, dict symbols):
        self.space, self.written, self.symbols = space, written, symbols
        self.integer_type, self.rational_type = library.Integer, library.Rational
        self.symbol_type, self.basic_type, self.product_type = library.Symbol, library.Basic, library.Mul
        self.integers, self.powers = {}, {}

    cdef integer(self, value):
        if (known := self.integers.get(value)) is None:
            known = self.integer_type(value)
            if len(self.integers) < MOST_KEPT_NUMBERS:
                self.integers[value] = known
        return known

    cdef exact(self, Number& value):
        if value.is_integer():
            return self.integer(python_number(value))
        cdef Ratio ratio = value.ratio()
        cdef object top, bottom
        if ratio.numerator.size() == 1 and ratio.denominator.size() == 1:
            top, bottom = ratio.numerator[0], ratio.denominator[0]
        else:
            top = int.from_bytes(to_bytes(ratio.numerator), "little")
            bottom = int.from_bytes(to_bytes(ratio.denominator), "little")
        return self.rational_type(-top if ratio.negative else top, bottom)

    cdef new_power(self, uint32_t atom, int32_t exponent, power):
        cdef Jet jet
        base = self.written.get(atom)
        if base is None and self.symbols is not None and self.space.atoms.at(atom).kind == JET:
            jet = self.space.describe(atom)
            base = self.symbols.get(name := subscripted(jet.name, jet.steps))
            base = self.written[atom] = base if isinstance(base, self.basic_type) else self.symbol_type(name)
        if base is None:
            return power(atom, exponent)
        return base if exponent == 1 else base ** self.integer(exponent)

    def terms(self, Poly f not None, number, power, combine):
        """Yields combine(number(c), power(atom, exponent), ...) for each term. Without `number`, c stays exact."""
        cdef dict numbers = {}
        cdef list factors
        cdef Monomial m
        cdef size_t i, j
        cdef bint is_plain = number is None and combine is self.product_type
        for i in range(f.terms.size()):
            heartbeat(64)
            m = f.terms.monomial(i)
            if is_plain and m.size and f.terms.coefficient(i) == Number(1):
                factors = []
            elif number is None and f.terms.coefficient(i).is_word():
                factors = [self.integer(f.terms.coefficient(i).word())]
            else:
                key = f.terms.coefficient(i).hash()
                seen = numbers.get(key)
                if seen is None or not f.terms.coefficient(seen[0]) == f.terms.coefficient(i):
                    if number is None:
                        seen = i, self.exact(f.terms.coefficient(i))
                    else:
                        seen = i, number(python_number(f.terms.coefficient(i)))
                    if len(numbers) < MOST_KEPT_NUMBERS:
                        numbers[key] = seen
                factors = [seen[1]]
            for j in range(m.size):
                key = <uint64_t><uint32_t>m.factors[j].exponent << 32 | m.factors[j].atom
                factor = self.powers.get(key)
                if factor is None:
                    factor = self.powers[key] = self.new_power(m.factors[j].atom, m.factors[j].exponent, power)
                factors.append(factor)
            yield factors[0] if is_plain and len(factors) == 1 else combine(*factors)
