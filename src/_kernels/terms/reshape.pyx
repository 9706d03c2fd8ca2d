"""Regrouping and rewriting of terms."""

from libc.stdint cimport int64_t, uint32_t
from libcpp.vector cimport vector

from .atoms cimport AtomTable
from .coefficients cimport read_number
from .monomials cimport is_polynomial, unmarked_factors
from .native cimport Factor, Monomial, Number, Scratch, Sum, Terms, heartbeat
from .poly cimport Poly, empty, merge_equal_terms, python_monomial
from ..relations.rewriting cimport Rules


cdef vector[char] marks(Poly f, atoms) except *:
    cdef vector[char] out
    out.resize(f.atoms.size())
    for atom in atoms:
        (&out.at(atom))[0] = True
    return out


def partition(Poly f not None, atoms):
    """The terms that hold one of the atoms, and the others."""
    cdef vector[char] wanted = marks(f, atoms)
    cdef Poly holding = empty(f.space), others = empty(f.space)
    cdef Terms* target
    cdef Monomial m
    cdef size_t i, j
    for i in range(f.terms.size()):
        heartbeat(1)
        m = f.terms.monomial(i)
        target = &others.terms
        for j in range(m.size):
            if wanted[m.factors[j].atom]:
                target = &holding.terms
        target.push(m, f.terms.coefficient(i))
    return holding, others


def polynomial_part(Poly f not None):
    """The terms that are polynomial in the jets and variables, and the others."""
    cdef Poly plain = empty(f.space), others = empty(f.space)
    cdef size_t i
    for i in range(f.terms.size()):
        heartbeat(1)
        (&plain.terms if is_polynomial(f.terms.monomial(i), f.atoms) else &others.terms).push(
            f.terms.monomial(i), f.terms.coefficient(i))
    return plain, others


def meeting_terms(Poly f not None, atoms):
    """Each sum of several terms of f that differ only in these atoms."""
    cdef vector[char] marked = marks(f, atoms)
    cdef Sum cofactors
    cdef Scratch scratch
    cdef vector[uint32_t] group_of
    cdef Monomial m
    cdef size_t i
    cdef dict groups = {}
    for i in range(f.terms.size()):
        heartbeat(1)
        unmarked_factors(f.terms.monomial(i), &marked, &scratch, &m)
        group_of.push_back(cofactors.intern(m, f.atoms.hash(m)))
        cofactors.coefficient(group_of.back()).add(Number(1))
    for i in range(f.terms.size()):
        if cofactors.coefficient(group_of[i]).word() > 1:
            if group_of[i] not in groups:
                groups[group_of[i]] = empty(f.space)
            (<Poly>groups[group_of[i]]).terms.push(f.terms.monomial(i), f.terms.coefficient(i))
    return list(groups.values())


def collect(Poly f not None, atoms):
    """Maps each monomial in the atoms to its coefficient, a polynomial in the other atoms."""
    cdef vector[char] wanted = marks(f, atoms)
    cdef Scratch inside, outside
    cdef Sum keys
    cdef Monomial m, key
    cdef size_t i, j
    cdef uint32_t group
    cdef list groups = []
    for i in range(f.terms.size()):
        heartbeat(1)
        m = f.terms.monomial(i)
        inside.start()
        outside.start()
        for j in range(m.size):
            (&inside if wanted[m.factors[j].atom] else &outside).multiply(
                m.factors[j].atom, m.factors[j].exponent)
        key = inside.finish()
        group = keys.intern(key, f.atoms.hash(key))
        if group == len(groups):
            groups.append(empty(f.space))
        (<Poly>groups[group]).terms.push(outside.finish(), f.terms.coefficient(i))
    return {python_monomial(keys.monomial(i)): groups[i] for i in range(keys.size())}


cdef int scale_by(Number* value, Number& base, int64_t exponent) except -1:
    cdef Number factor
    if not base == Number(1):
        factor = base.inverse() if exponent < 0 else base
        for _ in range(abs(exponent)):
            value[0] = value[0] * factor
    return 0


def relabel(Poly f not None, AtomTable space not None, dict images, bint consume=False, dict scales=None):
    """f in `space`, each atom replaced by the monomial images[atom], times any number scales[atom].

    `consume` empties f, and reuses its memory where the atoms map one to one.
    """
    cdef vector[vector[Factor]] table
    cdef vector[Number] factors
    cdef Scratch scratch
    cdef Poly out = empty(space)
    cdef Monomial m, image
    cdef Factor factor
    cdef size_t i, j
    cdef bint in_place = consume and len(set(images.values())) == len(images)
    for atom, monomial in images.items():
        table.resize(max(table.size(), <size_t>atom + 1))
        in_place &= len(monomial) == 1 and monomial[0][1] == 1
        for factor.atom, factor.exponent in monomial:
            table[atom].push_back(factor)
    for atom, scale in scales.items() if scales else ():
        factors.resize(table.size(), Number(1))
        read_number(scale, &factors.at(atom))
        in_place = False
    if not in_place:
        out.terms.reserve(f.terms.size(), f.terms.factor_count())
    for i in range(f.terms.size()):
        heartbeat(1)
        m = f.terms.monomial(i)
        scratch.start()
        for j in range(m.size):
            for factor in table.at(m.factors[j].atom):
                scratch.multiply(factor.atom, <int64_t>factor.exponent * m.factors[j].exponent)
        image = scratch.finish()
        if in_place:
            for j in range(m.size):
                m.factors[j] = image.factors[j]
        else:
            out.terms.push(image, f.terms.coefficient(i))
            for j in range(m.size if factors.size() else 0):
                scale_by(&out.terms.coefficient(i), factors[m.factors[j].atom], m.factors[j].exponent)
    if in_place:
        out.terms.swap(f.terms)
    cdef Terms discarded
    if consume:
        discarded.swap(f.terms)
    merge_equal_terms(&out.terms, out.atoms)
    return out


def rewrite(Poly f not None, list rules):
    """Applies rules (monomial, polynomial), as `Rules` does."""
    return Rules(f.space, rules)(f)
