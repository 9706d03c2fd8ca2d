# cython: nonecheck=True
"""Inverses, and the tidy form: brackets only to negative powers, and each q-th root to a power in [0, q).

The space's `find_root` and `factored_inverse` take the cases that are rare.
"""

from libc.stdint cimport int32_t
from libcpp.pair cimport pair
from libcpp.vector cimport vector

from ..relations.rewriting cimport Rules
from ..terms.coefficients cimport python_number
from ..terms.monomials cimport raised
from ..terms.native cimport Factor, Monomial, Number, Scratch
from ..terms.poly cimport python_monomial
from .catalogue cimport BRACKET, LEAF, Catalogue, atoms_in
from .meanings cimport Bracket, Call, Power

from .irreducible import is_plainly_irreducible

# An exponent from here on is not packed with its base, but becomes part of an atom.
HUGE_EXPONENT = 1 << 24

cdef enum:
    LARGEST_PACKED_EXPONENT = 1 << 30


cpdef root_of(Catalogue space, number):
    """(q, base) for an atom whose q-th power is base."""
    cdef Number degree
    if space.sort_of(<Py_ssize_t>number) in (LEAF, BRACKET):
        return None
    if number not in space.roots:
        atom, root = space.describe(number), None
        if type(atom) is Power and not (<Poly>atom.exponent).terms.factor_count():
            degree = (<Poly>atom.exponent).terms.coefficient(0).inverse()
            if degree.is_word() and 0 < degree.word() < HUGE_EXPONENT:
                root = degree.word(), (<Power>atom).base
        elif type(atom) is Power or (type(atom) is Call and (<Call>atom).name in ("I", "sign")):
            root = space.find_root(number)
        space.roots[number] = root
    return space.roots[number]


cpdef note_bounds(Catalogue space):
    """Tells the kernels which exponents of the newest atoms are tidy."""
    cdef size_t count = len(space.compounds), i
    for i in range(space.bounded_compounds, count):
        number = space.compounds[i]
        if space.sort_of(number) == BRACKET:
            space.set_bounds(number, -LARGEST_PACKED_EXPONENT, 0)
        elif (root := root_of(space, number)) is not None:
            space.set_bounds(number, 0, root[0] - 1)
    space.bounded_compounds = count


cdef list untidy_powers(Poly f):
    """Each (atom, sign) that has an exponent of that sign outside the atom's bounds."""
    cdef Factor* factors = f.terms.monomial(0).factors if f.terms.size() else NULL
    cdef vector[pair[int32_t, int32_t]]* bounds = &f.space.bounds
    cdef vector[char] seen
    cdef list found = []
    cdef Factor factor
    cdef size_t i, slot
    for i in range(f.terms.factor_count()):
        factor = factors[i]
        if factor.atom >= bounds.size():
            continue
        if not bounds[0][factor.atom].first <= factor.exponent <= bounds[0][factor.atom].second:
            slot = 2 * factor.atom + (factor.exponent < 0)
            seen.resize(2 * bounds.size())
            if not seen[slot]:
                seen[slot] = True
                found.append((factor.atom, -1 if factor.exponent < 0 else 1))
    return found


cpdef Poly tidy(Poly f):
    """Multiplies out positive powers of brackets, and brings each q-th root to a power in [0, q)."""
    cdef Catalogue space = f.space
    while space.compounds:
        note_bounds(space)
        if not (untidy := untidy_powers(f)):
            break
        f = Rules(space, tidying_rules(space, untidy))(f)
    return f


def product(first, second):
    return tidy(first * second)


cpdef list tidying_rules(Catalogue space, powers):
    """Those that `tidy` needs for exponents of these atoms and signs. Brackets come last, as they may yet cancel."""
    cdef list of_roots = [], of_brackets = []
    for number, sign in powers:
        if (root := root_of(space, number)) is not None:
            degree, base = root
            if sign < 0:
                of_roots.append((((number, -1),), space.atom(number, degree - 1) * inverse(base)))
            else:
                of_roots.append((((number, degree),), as_product(base, of_brackets)))
        elif sign > 0 and space.sort_of(number) == BRACKET:
            of_brackets.append((((number, 1),), space.describe(number).body))
    return of_roots + of_brackets


cdef Poly as_product(Poly base, list rules):
    """A sum is multiplied out, by more rules, only after it has had the chance to cancel: sqrt(b)**2/b is 1."""
    cdef Catalogue space = base.space
    cdef Poly below = inverse(base) if base.terms.size() > 1 else None
    cdef size_t j
    if below is None or below.terms.size() != 1:
        return base
    cdef Monomial m = below.terms.monomial(0)
    for j in range(m.size):
        if m.factors[j].exponent > 0:
            return base
    for j in range(m.size):
        if space.sort_of(m.factors[j].atom) == BRACKET:
            rules.append((((m.factors[j].atom, 1),), space.describe(m.factors[j].atom).body))
    return inverse_term(below)


def both_ways(Catalogue space not None, powers):
    """The brackets and roots among these signed atoms, with either sign."""
    compounds = {atom for atom, _ in powers if space.sort_of(atom) == BRACKET or root_of(space, atom) is not None}
    return [(atom, sign) for atom in compounds for sign in (1, -1)]


cpdef Poly inverse_term(Poly f):
    """Of one term, which is not made tidy."""
    cdef Scratch scratch
    if f.terms.size() != 1:
        raise ValueError("not one term")
    return (<Catalogue?>f.space).single(raised(f.terms.monomial(0), -1, &scratch), f.terms.coefficient(0).inverse())


cpdef Poly inverse(Poly f):
    if f.terms.size() == 1:
        return tidy(inverse_term(f))
    cdef Catalogue space = f.space
    if (known := space.inverses.get(f)) is None:
        known = space.inverses[f] = inverse_term(bracketed(f)) if is_plain(f) else space.factored_inverse(f)
    return known


def root_power(Catalogue space, number, long count):
    """A small power of a root. A negative one takes the inverse of the base, which spares `tidy` its rewriting."""
    degree, base = root_of(space, number)
    cdef long whole = (degree - 1 - count) // degree
    cdef Poly below = inverse(base) if count < 0 else None
    if below is None or below.terms.size() != 1:
        return space.atom(number, count)
    out = space.atom(number, count + whole * degree)
    for _ in range(whole):
        out = out * below
    return out


cdef bint is_plain(Poly f) except -1:
    """Whether f is a polynomial in jets and symbols that is irreducible at a glance."""
    for number in atoms_in(f):
        if (<Catalogue>f.space).sort_of(number) != LEAF:
            return False
    return is_plainly_irreducible(f)


cpdef Poly bracketed(Poly f):
    """An irreducible sum as one term: a number times a bracket, whose body is primitive and starts with a plus."""
    cdef Catalogue space = f.space
    unit = f.content() * leading_sign(f)
    if unit == 1:
        return space.atom(space.intern(Bracket.__new__(Bracket, f)))
    body = f * inverse_term(space.number(unit))
    return space.atom(space.intern(Bracket.__new__(Bracket, body))).scaled(unit)


cpdef int leading_sign(Poly f) except 0:
    """The sign of the term that is written first."""
    cdef list signs = [python_number(f.terms.coefficient(i)) > 0 for i in range(f.terms.size())]
    if False not in signs or True not in signs:
        return -1 if False in signs else 1
    cdef Catalogue space = f.space
    keys = [space.term_key(python_monomial(f.terms.monomial(i))) for i in range(f.terms.size())]
    return 1 if signs[keys.index(min(keys))] else -1
