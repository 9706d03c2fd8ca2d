"""Total derivatives, and derivations given by the images of the atoms."""

from libcpp.vector cimport vector

from ..terms.atoms cimport AtomTable
from ..terms.native cimport NONE, heartbeat
from ..terms.poly cimport Poly, room_for, take
from .growth cimport EFFORT_PER_WORD, Growth, foresee

cdef enum:
    # A long coefficient costs mostly its allocation.
    MOST_COUNTED_WORDS = 8


cdef int add_chain_term(Sum* out, Monomial m, Number& coefficient, Factor factor, Terms* rule,
                        Atoms* atoms, Scratch* scratch) except -1 nogil:
    """Adds the part of a term's derivative that comes from one factor, whose atom has image `rule`."""
    cdef Monomial product
    cdef Number scale = coefficient.times(factor.exponent)
    cdef size_t i
    heartbeat(rule.size())
    for i in range(rule.size()):
        product = scratch.replace(m, factor.atom, rule.monomial(i))
        out.add(product, atoms.hash(product), scale * rule.coefficient(i))
    return 0


cdef int add_derivative(Sum* out, Terms* f, Atoms* atoms, uint32_t axis, Number& scale,
                        Scratch* scratch) except -1 nogil:
    cdef size_t i
    cdef Number coefficient
    for i in range(f.size()):
        heartbeat(f.monomial(i).size * (1 + min(f.coefficient(i).effort() // EFFORT_PER_WORD, MOST_COUNTED_WORDS)))
        coefficient = f.coefficient(i) * scale
        add_term_derivative(out, f.monomial(i), coefficient, atoms, axis, NONE, scratch)
    return 0


def total_derivative(Poly f not None, uint32_t axis, size_t times=1):
    cdef Sum out
    cdef Terms current
    cdef Terms* source = &f.terms
    cdef Scratch scratch
    cdef Number one = Number(1)
    cdef Growth growth = Growth(0, 0)
    cdef size_t step = 0
    if axis >= f.atoms.dimensions:
        raise IndexError("no such axis")
    out.limit = room_for(f)
    with nogil:
        while step < times and source.size():
            out.reset(2 * source.size())
            add_derivative(&out, source, f.atoms, axis, one, &scratch)
            out.drop_zeros()
            current.swap(out)
            source = &current
            step += 1
            foresee(&growth, source, f.atoms, step, times, f.terms.size(), out.limit)
    return f if source == &f.terms else take(f.space, &current)


def powers_in_derivatives(AtomTable space not None, atoms):
    """Each (atom, sign of its exponent) in the total derivatives of these opaque atoms."""
    cdef Terms* rule
    cdef Monomial m
    cdef uint32_t atom, axis, j
    cdef size_t i
    cdef set found = set()
    for atom in atoms:
        if atom >= space.atoms.size() or space.atoms.at(atom).kind != OPAQUE:
            continue
        for axis in range(space.atoms.dimensions):
            rule = space.atoms.rule(atom, axis)
            heartbeat(rule.size())
            for i in range(rule.size()):
                m = rule.monomial(i)
                for j in range(m.size):
                    found.add((m.factors[j].atom, 1 if m.factors[j].exponent > 0 else -1))
    return found


def partial_derivative(Poly f not None, uint32_t leaf):
    """With respect to a jet or an independent variable."""
    cdef Scratch scratch
    cdef Sum out
    cdef Monomial m, lowered
    cdef Atom* atom
    cdef size_t i, j, k
    out.limit = room_for(f)
    with nogil:
        for i in range(f.terms.size()):
            heartbeat(1)
            m = f.terms.monomial(i)
            for j in range(m.size):
                if m.factors[j].atom == leaf:
                    lowered = scratch.times(m, leaf, -1)
                    out.add(lowered, f.atoms.hash(lowered), f.terms.coefficient(i).times(m.factors[j].exponent))
                atom = &f.atoms.at(m.factors[j].atom)
                for k in range(atom.inputs.size()):
                    if atom.inputs[k] == leaf:
                        add_chain_term(&out, m, f.terms.coefficient(i), m.factors[j],
                                       f.atoms.rule(m.factors[j].atom, f.atoms.dimensions + k), f.atoms, &scratch)
    return take(f.space, &out)


def derive(Poly f not None, dict images):
    """The derivation that sends each atom to images[atom], and the others to zero."""
    cdef vector[Terms*] rules
    cdef Poly image
    cdef Scratch scratch
    cdef Sum out
    cdef Monomial m
    cdef size_t i, j
    rules.resize(f.atoms.size())
    for atom, image in images.items():
        (&rules.at(atom))[0] = &image.terms
    out.limit = room_for(f)
    with nogil:
        for i in range(f.terms.size()):
            heartbeat(1)
            m = f.terms.monomial(i)
            for j in range(m.size):
                if rules[m.factors[j].atom]:
                    add_chain_term(&out, m, f.terms.coefficient(i), m.factors[j],
                                   rules[m.factors[j].atom], f.atoms, &scratch)
    return take(f.space, &out)
