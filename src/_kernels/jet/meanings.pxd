cdef class Meaning:
    cdef tuple fields


cdef class Symbol(Meaning):
    cdef readonly object name


cdef class Jet(Meaning):
    cdef readonly object name, steps


cdef class Bound(Meaning):
    cdef readonly object depth


cdef class Call(Meaning):
    cdef readonly object name, arguments


cdef class Arbitrary(Meaning):
    cdef readonly object name, arguments, orders


cdef class Bracket(Meaning):
    cdef readonly object body


cdef class Power(Meaning):
    cdef readonly object base, exponent


cdef class Quadrature(Meaning):
    cdef readonly object integrand, variable, lower, upper


cpdef tuple parts(atom)
