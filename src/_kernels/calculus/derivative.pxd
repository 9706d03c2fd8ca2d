from libc.stdint cimport uint32_t, uint64_t

from ..terms.native cimport JET, OPAQUE, VARIABLE, Atom, Atoms, Factor, Monomial, Number, Scratch, Sum, Terms


cdef int add_derivative(Sum* out, Terms* f, Atoms* atoms, uint32_t axis, Number& scale,
                        Scratch* scratch) except -1 nogil
cdef int add_chain_term(Sum* out, Monomial m, Number& coefficient, Factor factor, Terms* rule,
                        Atoms* atoms, Scratch* scratch) except -1 nogil


cdef inline int add_term_derivative(Sum* out, Monomial m, Number& coefficient, Atoms* atoms,
                                    uint32_t axis, uint32_t skipped, Scratch* scratch) except -1 nogil:
    """Adds D_axis of one term, with the atom `skipped` held constant."""
    cdef uint64_t whole = atoms.hash(m)
    cdef uint32_t j, raised
    cdef Factor factor
    cdef Atom* atom
    for j in range(m.size):
        factor = m.factors[j]
        atom = &atoms.at(factor.atom)
        if factor.atom == skipped:
            continue
        if atom.kind == JET:
            raised = atoms.raised(factor.atom, axis)
            out.add(scratch.exchange(m, factor.atom, raised), whole - atom.hash + atoms.at(raised).hash,
                    coefficient.times(factor.exponent))
        elif atom.kind == OPAQUE:
            add_chain_term(out, m, coefficient, factor, atoms.rule(factor.atom, axis), atoms, scratch)
        elif atom.kind == VARIABLE and atom.owner == axis:
            out.add(scratch.times(m, factor.atom, -1), whole - atom.hash, coefficient.times(factor.exponent))
    return 0
