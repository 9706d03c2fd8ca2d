"""Regrouping and rewriting of terms."""

from libc.stdint cimport int32_t, int64_t, uint32_t
from libcpp.vector cimport vector

from .atoms cimport AtomTable
from .native cimport NONE, Factor, Monomial, Scratch, Sum, Terms, heartbeat
from .poly cimport Poly, empty, merge_equal_terms, python_monomial, room_for, take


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


def relabel(Poly f not None, AtomTable space not None, dict images, bint consume=False):
    """f in `space`, each atom replaced by the monomial images[atom].

    `consume` empties f, and reuses its memory where the atoms map one to one.
    """
    cdef vector[vector[Factor]] table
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
    if in_place:
        out.terms.swap(f.terms)
    cdef Terms discarded
    if consume:
        discarded.swap(f.terms)
    merge_equal_terms(&out.terms, out.atoms)
    return out


cdef uint32_t matching_rule(Monomial m, Terms* inverse_heads) noexcept nogil:
    cdef Monomial head
    cdef size_t rule, j
    cdef int32_t present, needed
    for rule in range(inverse_heads.size()):
        head = inverse_heads.monomial(rule)
        for j in range(head.size):
            present, needed = m.exponent_of(head.factors[j].atom), -head.factors[j].exponent
            if (present < needed) if needed > 0 else (present > needed):
                break
        else:
            return rule
    return NONE


def rewrite(Poly f not None, list rules):
    """Applies rules (monomial, polynomial) until none divides a term. They must terminate.

    A head divides a term if each of its exponents has the term's sign and is no larger.
    """
    cdef Terms inverse_heads, pending
    cdef vector[Terms*] bodies
    cdef Poly body
    cdef Sum done, produced
    cdef Scratch first, second
    cdef Monomial m, product
    cdef size_t i, j
    cdef uint32_t rule
    for head, body in rules:
        inverse_heads.extend((<Poly>Poly(f.space, [([(a, -e) for a, e in head], 1)])).terms)
        bodies.push_back(&body.terms)
    done.limit = produced.limit = room_for(f)
    with nogil:
        pending.extend(f.terms)
        while pending.size():
            produced.reset(pending.size())
            for i in range(pending.size()):
                heartbeat(bodies.size() + 1)
                m = pending.monomial(i)
                rule = matching_rule(m, &inverse_heads)
                if rule == NONE:
                    done.add(m, f.atoms.hash(m), pending.coefficient(i))
                    continue
                m = first.product(m, inverse_heads.monomial(rule))
                for j in range(bodies[rule].size()):
                    product = second.product(m, bodies[rule].monomial(j))
                    produced.add(product, f.atoms.hash(product),
                                 pending.coefficient(i) * bodies[rule].coefficient(j))
            pending.clear()
            pending.extend(produced)
    return take(f.space, &done)
