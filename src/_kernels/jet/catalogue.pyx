"""The atoms of a jet space with their meanings, and the questions about them that every step asks."""

from cpython.dict cimport PyDict_GetItemWithError
from cpython.ref cimport PyObject
from libc.stdint cimport int32_t

from ..terms.coefficients cimport python_number, read_number
from ..terms.native cimport CONSTANT, JET, Atom, Factor, heartbeat
from ..terms.poly cimport empty
from .meanings cimport Arbitrary, Bound, Bracket, Call, Jet, Quadrature, Symbol, parts

import os
import threading

from ..._limits import in_force
from ..terms.poly import total

# One lock for all spaces, so that a fork can wait for it: a child must not inherit it held.
interning = threading.RLock()
os.register_at_fork(before=interning.acquire, after_in_parent=interning.release, after_in_child=interning.release)


cpdef conjugated_name(str name):
    """u, for the name of u's conjugate."""
    return name[len("conjugate("):-1] if name.startswith("conjugate(") else None


def subscripted(name, steps):
    """u_xxy, for u and the counts of its derivatives."""
    subscript = "".join([axis * count for axis, count in steps])
    return f"{name}_{subscript}" if subscript else name


cdef vector[uint32_t] atoms_in(Poly f) except *:
    """In rising order."""
    cdef vector[uint32_t] found
    cdef vector[char] seen
    cdef Factor* factors = f.terms.monomial(0).factors if f.terms.size() else NULL
    cdef size_t i
    heartbeat(WORK_PER_STEP + f.terms.size() // 4)
    if f.terms.size() > 1:
        seen.resize(f.atoms.size())
    found.reserve(min(f.terms.factor_count(), f.atoms.size()))
    for i in range(f.terms.factor_count()):
        if seen.empty():
            found.push_back(factors[i].atom)
        else:
            seen[factors[i].atom] = True
    for i in range(seen.size()):
        if seen[i]:
            found.push_back(i)
    return found


cdef str label(atom):
    """An atom's hash is made from this."""
    if type(atom) is Symbol:
        return (<Symbol>atom).name
    if type(atom) is Bound:
        return f"#{(<Bound>atom).depth}"
    name = atom.name if type(atom) is Call or type(atom) is Arbitrary or type(atom) is Jet else ""
    orders = (<Arbitrary>atom).orders if type(atom) is Arbitrary else ""
    return f"{name}:{type(atom).__name__}{orders}[{', '.join([str(hash(part)) for part in parts(atom)])}]"


cdef class Catalogue(AtomTable):
    """The part of `jet.space.Space` that is compiled."""

    def __init__(self, signature):
        AtomTable.__init__(self, signature.independent)
        self.signature, self.dimensions = signature, self.atoms.dimensions
        self.families, self.compounds, self.inner_leaves, self.keys = [], [], {}, {}
        self.meanings = {axis: Symbol(name) for axis, name in enumerate(signature.independent)}
        self.numbers = {atom: number for number, atom in self.meanings.items()}

    @property
    def term_limit(self):
        """The kernels ask at each step, since threads with different limits may share a space."""
        return min(in_force("terms"), 1 << 62)

    cpdef intern(self, atom):
        """The number of an atom other than a jet. Use the constructors, which normalise it first."""
        cdef set leaves = set()
        cdef size_t leaf
        if (number := self.numbers.get(atom)) is not None:
            return number
        for part in parts(atom):
            self.add_leaves(part, leaves)
        if type(atom) is Quadrature:
            leaves.discard((<Quadrature>atom).variable)
        inputs = sorted([leaf for leaf in leaves if self.atoms.at(leaf).kind != CONSTANT])
        text = label(atom)
        with interning:
            if (number := self.numbers.get(atom)) is not None:
                return number
            number = self.add_atom(text, inputs)
            self.meanings[number] = atom
            if type(atom) is not Symbol and type(atom) is not Bound:
                self.sorts.resize(number + 1, LEAF)
                self.sorts[number] = BRACKET if type(atom) is Bracket else OTHER_COMPOUND
                self.inner_leaves[number] = frozenset(leaves)
                self.compounds.append(number)
            self.numbers[atom] = number
        return number

    def interned(self):
        """The atoms so far, but for the jets."""
        return list(self.numbers)

    cpdef describe(self, number):
        cdef PyObject* known = PyDict_GetItemWithError(self.meanings, number)
        if known != NULL:
            return <object>known
        if not 0 <= number < self.atoms.size() or self.atoms.at(number).kind != JET:
            raise IndexError("no such atom")
        cdef Atom* jet = &self.atoms.at(number)
        cdef Jet root = self.families[jet.owner]
        cdef dict counts = dict(root.steps) if root.steps else {}
        cdef size_t axis
        for axis in range(self.dimensions):
            if jet.counts[axis]:
                counts[(<Symbol>self.meanings[axis]).name] = <int32_t>jet.counts[axis]
        atom = Jet.__new__(Jet, root.name, tuple([(x, counts[x]) for x in self.signature.axes if counts.get(x)]))
        self.meanings[number] = atom
        return atom

    def is_compound(self, Py_ssize_t number):
        return self.sort_of(number) != LEAF

    def is_bracket(self, Py_ssize_t number):
        return self.sort_of(number) == BRACKET

    def leaves_of(self, number):
        """The jets, symbols and free bound variables in an atom."""
        return self.inner_leaves[number] if number in self.inner_leaves else frozenset((number,))

    cdef add_leaves(self, Poly f, set found):
        for number in atoms_in(f):
            if self.sort_of(number) == LEAF:
                found.add(number)
            else:
                found.update(self.inner_leaves[number])

    def leaves(self, *polys):
        cdef set found = set()
        for f in polys:
            self.add_leaves(<Poly?>f, found)
        return frozenset(found)

    def compounds_in(self, Poly f not None):
        return [number for number in atoms_in(f) if self.sort_of(number) != LEAF] if self.compounds else []

    def opaque_in(self, Poly f not None):
        """The non-polynomial factors: compound atoms that vary."""
        if not self.compounds:
            return []
        return [n for n in atoms_in(f) if self.sort_of(n) != LEAF and self.atoms.at(n).kind != CONSTANT]

    def all_atoms(self, *polys):
        """Those nested in others too, each after the ones inside it."""
        cdef set found = set()
        cdef list pending = list(polys)
        while pending:
            for number in atoms_in(<Poly?>pending.pop()):
                if self.sort_of(number) != LEAF and number not in found:
                    pending += parts(self.meanings[number])
                found.add(number)
        return sorted(found)

    cpdef tuple key(self, number):
        """Sorts atoms by what they are: constants, variables, jets with each conjugate after its variable, the rest."""
        cdef dict counts
        key = self.keys.get(number)
        if key is None:
            atom = self.describe(number)
            if type(atom) is Jet:
                counts, original = dict(atom.steps), conjugated_name(atom.name)
                name = f"{original}~" if original else atom.name
                key = 3, name, sum(counts.values()), [-counts.get(x, 0) for x in self.signature.axes]
            elif number < self.dimensions:
                key = 2, number
            else:
                varies = self.atoms.at(number).kind != CONSTANT
                key = 4 if varies else 1 if self.sort_of(number) == LEAF else 0, label(atom)
            self.keys[number] = key
        return key

    cpdef tuple term_key(self, monomial):
        """The order in which terms are written: by falling degree, then by their factors."""
        cdef list factors = [(self.key(atom), -exponent) for atom, exponent in monomial]
        factors.sort()
        varying = [factor for factor in factors if factor[0][0] > 1]
        return sum([factor[1] for factor in varying]), not varying, varying, not factors, factors

    cdef Poly single(self, Monomial m, Number coefficient):
        cdef Poly out = empty(self)
        heartbeat(WORK_PER_STEP * 3 // 4)
        if not coefficient.is_zero():
            out.terms.push(m, coefficient)
        return out

    def number(self, value):
        cdef Monomial m
        cdef Number coefficient
        m.factors = NULL
        m.size = 0
        read_number(value, &coefficient)
        return self.single(m, coefficient)

    def symbol(self, name):
        return self.atom(self.intern(Symbol(name)))

    cpdef Poly atom(self, number, exponent=1):
        cdef Monomial m
        cdef Factor factor
        if not (0 <= number < self.atoms.size() and -1000 < exponent < 1000):
            return self.term(((number, exponent),))
        factor.atom, factor.exponent = number, exponent
        m.factors, m.size = &factor, factor.exponent != 0
        return self.single(m, Number(1))

    def term(self, monomial, coefficient=1):
        return Poly(self, ((monomial, coefficient),))

    def sum(self, polys):
        return total(self, polys)


def as_number(Poly f not None):
    if f.terms.size() > 1 or f.terms.factor_count():
        return None
    return python_number(f.terms.coefficient(0)) if f.terms.size() else 0


def as_atom(Poly f not None):
    if f.terms.size() != 1 or f.terms.factor_count() != 1 or not f.terms.coefficient(0) == Number(1):
        return None
    return f.terms.monomial(0).factors[0].atom if f.terms.monomial(0).factors[0].exponent == 1 else None


def times(first, second, power=1):
    """first * second**power, for monomials."""
    cdef dict exponents = dict(first)
    for atom, exponent in second:
        exponents[atom] = exponents.get(atom, 0) + power * exponent
    return tuple(sorted([(atom, exponent) for atom, exponent in exponents.items() if exponent]))


def signed_atoms(*polys):
    """Each (atom, sign of its exponent)."""
    cdef set found = set()
    cdef vector[char] seen
    cdef Factor* factors
    cdef Poly f
    cdef size_t i
    for f in polys:
        heartbeat(WORK_PER_STEP + f.terms.size() // 4)
        seen.assign(2 * f.atoms.size(), False)
        factors = f.terms.monomial(0).factors if f.terms.size() else NULL
        for i in range(f.terms.factor_count()):
            seen[2 * factors[i].atom + (factors[i].exponent > 0)] = True
        for i in range(seen.size()):
            if seen[i]:
                found.add((i // 2, 1 if i % 2 else -1))
    return found
