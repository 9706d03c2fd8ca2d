"""The numbered atoms of a jet space."""

from cpython.ref cimport PyObject
from libc.stdint cimport INT32_MAX, INT32_MIN, uint32_t

from .native cimport CONSTANT, JET, OPAQUE, VARIABLE


cdef class AtomTable:
    """Numbers atoms for the kernels. Atom a is the a-th independent variable.

    A subclass defines `supply_rule(atom, which)`, called once for each derivative of an opaque atom,
    and `term_limit`.
    `roots`, `inverses` and `slopes` keep what tidying and the chain rule have worked out.
    """

    def __init__(self, independent):
        cdef vector[uint32_t] no_inputs
        self.atoms.owner = <PyObject*>self
        self.atoms.dimensions = len(independent)
        self.roots, self.inverses, self.slopes = {}, {}, {}
        for name in independent:
            self.atoms.add(VARIABLE, name.encode(), no_inputs)

    def add_family(self, str label):
        """Families rank by label."""
        self.atoms.families.push_back(label.encode())
        return self.atoms.families.size() - 1

    def add_atom(self, str label, inputs):
        """A constant if `inputs`, the jets and variables that it depends on, is empty."""
        return self.atoms.add(OPAQUE if inputs else CONSTANT, label.encode(), inputs)

    def set_bounds(self, uint32_t atom, int32_t lowest, int32_t highest):
        """The exponents that the atom has in a tidy polynomial."""
        while self.bounds.size() <= atom:
            self.bounds.push_back(pair[int32_t, int32_t](INT32_MIN, INT32_MAX))
        self.bounds[atom] = pair[int32_t, int32_t](lowest, highest)

    def jet(self, uint32_t family, counts):
        if family >= self.atoms.families.size() or len(counts) != self.atoms.dimensions:
            raise IndexError("no such jet")
        # A shift on a lattice may be negative, and is stored modulo 2**32.
        cdef vector[int32_t] steps = counts
        cdef vector[uint32_t] stored
        for step in steps:
            stored.push_back(<uint32_t>step)
        return self.atoms.jet(family, stored)

    def is_jet(self, uint32_t atom):
        return atom < self.atoms.size() and self.atoms.at(atom).kind == JET

    def varies(self, uint32_t atom):
        """Whether an atom depends on a jet or an independent variable."""
        return atom < self.atoms.size() and self.atoms.at(atom).kind != CONSTANT

    def jet_parts(self, uint32_t atom):
        """The family and derivative counts of a jet; None for another atom."""
        if atom >= self.atoms.size():
            raise IndexError("no such atom")
        if self.atoms.at(atom).kind != JET:
            return None
        return self.atoms.at(atom).owner, tuple([<int32_t>count for count in self.atoms.at(atom).counts])
