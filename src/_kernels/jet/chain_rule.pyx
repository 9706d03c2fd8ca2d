# cython: nonecheck=True
"""The chain rule through the parts of an atom. The space's `slope` gives the derivative in each part."""

from libc.stdint cimport uint32_t

from ..terms.poly cimport Poly
from .catalogue cimport Catalogue
from .meanings cimport Bracket, Call, Quadrature, parts
from .tidying cimport tidy

from ..calculus.derivative import partial_derivative, total_derivative


cpdef Poly chain_rule(Catalogue space, number, derive, tuple settings=()):
    """The image of a compound atom other than a quadrature or a root sum, given derive(part, *settings)."""
    cdef list pieces = []
    atom = space.describe(number)
    if type(atom) is Bracket:
        return tidy(derive((<Bracket>atom).body, *settings))
    for slot, part in enumerate(parts(atom)):
        if change := derive(part, *settings):
            if (slope := space.slopes.get((number, slot))) is None:
                slope = space.slopes[number, slot] = space.slope(number, slot)
            pieces.append(slope * change)
    return tidy(space.sum(pieces))


def supply_rule(Catalogue space, uint32_t number, uint32_t which):
    """The total derivative of an atom along axis `which`; past the axes, its partial derivative by each input."""
    cdef bint is_total = which < space.dimensions
    cdef uint32_t by = which if is_total else space.atoms.at(number).inputs.at(which - space.dimensions)
    atom = space.describe(number)
    if type(atom) is Quadrature or (type(atom) is Call and (<Call>atom).name == "RootSum"):
        rule = space.binder_rule(number, by, is_total)
    else:
        rule = chain_rule(space, number, total_derivative if is_total else partial_derivative, (by,))
    rule.install_as_rule(number, which)
