from ..terms.poly cimport Poly


cpdef Poly tidy(Poly f)
cpdef Poly inverse(Poly f)
cpdef Poly inverse_term(Poly f)
