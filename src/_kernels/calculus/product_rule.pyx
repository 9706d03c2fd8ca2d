"""Candidates for an antiderivative: a monomial of f with one step of the product rule undone.

A jet is lowered, or a variable raised, or a term of an opaque atom's derivative is traded for that atom.
"""

from .derivative cimport add_term_derivative
from ..jet.catalogue cimport BRACKET, LEAF, Catalogue
from ..jet.meanings cimport Call, Power
from ..terms.monomials cimport degree_of, raised
from ..terms.native cimport CONSTANT, JET, NONE, OPAQUE, VARIABLE, Atom, Number, heartbeat
from ..terms.poly cimport Poly

cdef enum:
    # How far a candidate's exponents, and the sum of their sizes, may pass those of the target.
    # Integration cannot raise them much, so this keeps a hopeless search short.
    SPARE_EXPONENT = 2
    SPARE_DEGREE = 4


cdef class Undoer:
    """`rules` brings derivatives to the form of the rows, and `tidy` rewrites the candidates.

    Of the signed atoms in `powers`, exponentials and roots may be divided by. `partial_fractions` tells that
    the rows are in that form. With `may_divide`, exp(x*y) may lead to exp(x*y)/y.
    """

    def __init__(self, Poly target not None, Rules rules not None, Rules tidy not None, powers,
                 bint partial_fractions):
        self.atoms = target.atoms
        self.rules, self.tidy, self.partial_fractions = rules, tidy, partial_fractions
        self.image.limit = target.space.term_limit
        self.traits.resize(self.atoms.size())
        self.explicit_axes.resize(self.atoms.dimensions)
        cdef Catalogue space = target.space
        for number, _ in powers:
            if space.sort_of(number) == BRACKET:
                self.traits.at(number).is_bracket = True
            elif space.sort_of(number) != LEAF:
                atom = space.describe(number)
                self.traits.at(number).is_unit = type(atom) is Power or (type(atom) is Call and atom.name == "exp")
        self.stretch(target)

    cdef Traits traits_of(self, uint32_t atom) noexcept nogil:
        return self.traits[atom] if atom < self.traits.size() else Traits(0, 0, False, False, False)

    def stretch(self, Poly form not None):
        """Allows the exponents, degrees, orders and explicit variables of a form of the target."""
        cdef vector[char] seen
        cdef vector[uint32_t] leaves
        cdef Monomial m
        cdef Traits* traits
        cdef Atom* atom
        cdef size_t i
        cdef uint32_t j
        self.traits.resize(self.atoms.size())
        seen.resize(self.traits.size())
        for i in range(form.terms.size()):
            heartbeat(1)
            m = form.terms.monomial(i)
            for j in range(m.size):
                traits = &self.traits[m.factors[j].atom]
                traits.lowest = min(traits.lowest, m.factors[j].exponent)
                traits.highest = max(traits.highest, m.factors[j].exponent)
                if not seen[m.factors[j].atom]:
                    seen[m.factors[j].atom] = True
                    atom = &self.atoms.at(m.factors[j].atom)
                    leaves.push_back(m.factors[j].atom)
                    leaves.insert(leaves.end(), atom.inputs.begin(), atom.inputs.end())
            self.degree = max(self.degree, degree_of(m))
        for j in leaves:
            atom = &self.atoms.at(j)
            if atom.kind == VARIABLE:
                self.explicit_axes[atom.owner] = True
            elif atom.order:
                self.order = max(self.order, atom.order - (self.atoms.dimensions == 1))

    def allow(self, atoms):
        """Lets the derivatives of these opaque atoms be undone."""
        cdef Step step
        cdef Monomial own
        cdef Number one = Number(1)
        own.factors, own.size = &step.source, 1
        self.traits.resize(self.atoms.size())
        for step.source.atom in atoms:
            if self.traits.at(step.source.atom).is_allowed or self.atoms.at(step.source.atom).kind != OPAQUE:
                continue
            self.traits[step.source.atom].is_allowed = True
            step.source.exponent = -1 if self.traits[step.source.atom].is_bracket else 1
            for step.axis in range(self.atoms.dimensions):
                self.image.reset(8)
                add_term_derivative(&self.image, own, one, self.atoms, step.axis, NONE, &self.first)
                self.tidy.reduce(&self.image)
                self.add_steps(step, &self.image)
                if self.partial_fractions:
                    self.rules.reduce(&self.image)
                    self.add_steps(step, &self.image)

    cdef int add_steps(self, Step step, Terms* derivative) except -1:
        """Files each term under its source, and under one other factor that a row without the source must hold."""
        cdef Monomial term
        cdef uint32_t j, key, atom
        cdef size_t i
        self.steps_by_atom.resize(self.atoms.size())
        for i in range(derivative.size()):
            if derivative.coefficient(i).is_zero():
                continue
            term, key = derivative.monomial(i), NONE
            for j in range(term.size):
                atom = term.factors[j].atom
                if self.atoms.at(atom).kind != CONSTANT and (
                        self.atoms.at(atom).kind == OPAQUE or term.factors[j].exponent < 0):
                    key = atom
            self.steps_by_atom[step.source.atom].push_back(self.steps.size())
            if key != NONE and key != step.source.atom:
                self.steps_by_atom[key].push_back(self.steps.size())
            self.steps.push_back(step)
            self.inverse_terms.push(raised(term, -1, &self.first), Number(1))
        return 0

    cdef bint within_bounds(self, Monomial m) noexcept nogil:
        cdef Traits traits
        cdef Atom* atom
        cdef uint32_t j
        for j in range(m.size):
            traits, atom = self.traits_of(m.factors[j].atom), &self.atoms.at(m.factors[j].atom)
            if m.factors[j].exponent < traits.lowest - 1 or atom.order > self.order:
                return False
            if atom.kind == OPAQUE and m.factors[j].exponent > traits.highest + SPARE_EXPONENT:
                return False
        return degree_of(m) <= self.degree + SPARE_DEGREE

    cdef bint depends_on(self, uint32_t atom, uint32_t leaf) noexcept nogil:
        cdef uint32_t other
        for other in self.atoms.at(atom).inputs:
            if other == leaf:
                return True
        return False

    cdef bint can_remove(self, Factor factor, Monomial row, uint32_t source) noexcept nogil:
        """Whether a factor of an atom's derivative can be taken out of a row without making a new denominator."""
        cdef int32_t held = row.exponent_of(factor.atom)
        cdef uint32_t j
        if self.atoms.at(factor.atom).kind == CONSTANT:
            return True
        if factor.exponent < 0:
            return held <= factor.exponent or (factor.atom != source and row.exponent_of(source))
        if held >= factor.exponent or held < 0:
            return True
        if self.may_divide and self.depends_on(source, factor.atom):
            for j in range(row.size):
                if self.depends_on(row.factors[j].atom, factor.atom):
                    return True
            return False
        return self.traits_of(factor.atom).is_unit and row.exponent_of(source)

    cdef int propose(self, Monomial m, Sum* out) except -1 nogil:
        cdef size_t i
        if self.tidy.match(m) == NONE:
            if self.within_bounds(m):
                out.add(m, self.atoms.hash(m), Number(1))
            return 0
        self.image.reset(4)
        self.image.add(m, self.atoms.hash(m), Number(1))
        self.tidy.reduce(&self.image)
        for i in range(self.image.size()):
            m = self.image.monomial(i)
            if not self.image.coefficient(i).is_zero() and self.within_bounds(m):
                out.add(m, self.atoms.hash(m), Number(1))
        return 0

    cdef int propose_lowered(self, Monomial m, Monomial row, Sum* out) except -1 nogil:
        """Partial fractions hide the numerator that a lower power of a denominator would need."""
        cdef uint32_t j
        self.propose(m, out)
        for j in range(row.size if self.partial_fractions else 0):
            if row.factors[j].exponent < -1 and self.traits_of(row.factors[j].atom).is_bracket:
                self.propose(self.second.times(m, row.factors[j].atom, 1), out)
        return 0

    cdef int undo(self, Monomial row, Sum* out) except -1 nogil:
        """Adds the row's candidates to out[axis]."""
        cdef bint has_jet = False
        cdef uint32_t j, k, axis, number, leaf, step
        cdef Monomial inverse
        cdef Factor factor
        cdef Atom* atom
        for j in range(row.size):
            number = row.factors[j].atom
            atom = &self.atoms.at(number)
            has_jet |= atom.kind == JET
            for leaf in atom.inputs:
                has_jet |= self.atoms.at(leaf).kind == JET
            heartbeat(2)
            for axis in range(self.atoms.dimensions if atom.kind == JET and row.factors[j].exponent > 0 else 0):
                if atom.counts[axis]:
                    self.propose_lowered(self.first.exchange(row, number, self.atoms.lowered(number, axis)), row,
                                         &out[axis])
            if number >= self.steps_by_atom.size():
                continue
            heartbeat(self.steps_by_atom[number].size())
            for step in self.steps_by_atom[number]:
                if number != self.steps[step].source.atom and row.exponent_of(self.steps[step].source.atom):
                    continue
                inverse = self.inverse_terms.monomial(step)
                for k in range(inverse.size):
                    factor.atom, factor.exponent = inverse.factors[k].atom, -inverse.factors[k].exponent
                    if not self.can_remove(factor, row, self.steps[step].source.atom):
                        break
                else:
                    factor = self.steps[step].source
                    self.propose(self.second.times(self.first.product(row, inverse), factor.atom, factor.exponent),
                                 &out[self.steps[step].axis])
        for axis in range(self.atoms.dimensions):
            if self.explicit_axes[axis] or not has_jet:
                self.propose_lowered(self.first.times(row, self.atoms.variables[axis], 1), row, &out[axis])
        return 0
