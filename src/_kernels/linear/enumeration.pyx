"""Lists the monomials of a graded block."""

from libc.stdint cimport int64_t, uint32_t
from libcpp.vector cimport vector

from ..terms.atoms cimport AtomTable
from ..terms.native cimport NONE, Atoms, Scratch, heartbeat
from ..terms.poly cimport python_monomial

ctypedef vector[uint32_t] Counts


cdef bint step(Counts& own, Counts& left) noexcept:
    """To the next counts in lexicographic order that do not pass `left`; False after the last."""
    cdef size_t axis
    for axis in reversed(range(own.size())):
        if own[axis] < left[axis]:
            own[axis] += 1
            return True
        own[axis] = 0
    return False


def block_monomials(AtomTable space not None, degrees, counts, size_t most):
    """Those with degrees[n] jets of family n, and counts[a] derivatives along axis a in all; at most `most`."""
    cdef vector[uint32_t] families = [family for family, degree in enumerate(degrees) for _ in range(degree)]
    cdef list found = []
    if families.empty() or min(counts) < 0:
        return found
    if <size_t>len(degrees) > space.atoms.families.size() or len(counts) != space.atoms.dimensions:
        raise IndexError("no such block")
    cdef size_t last = families.size() - 1, axis, i
    cdef int64_t at = 0
    cdef vector[Counts] own, left
    cdef vector[uint32_t] jets = vector[uint32_t](last + 1, NONE)
    cdef Scratch scratch
    cdef bint entering = True, fits
    own.resize(last + 1, Counts(len(counts)))
    left.resize(last + 1, counts)
    while at >= 0 and <size_t>len(found) < most:
        heartbeat(1)
        if entering and <size_t>at == last:
            own[at] = left[at]
        elif entering:
            # The jets of one family come in falling order, so that each monomial is made once.
            own[at].assign(own[at].size(), 0)
            if families[at] == families[last]:
                own[at][0] = (left[at][0] + last - at) // (last - at + 1)
        fits = entering or (<size_t>at < last and step(own[at], left[at]))
        entering = False
        if not fits or (at and families[at] == families[at - 1] and own[at - 1] < own[at]):
            at -= 1
        elif <size_t>at < last:
            for axis in range(own[at].size()):
                left[at + 1][axis] = left[at][axis] - own[at][axis]
            at += 1
            entering = True
        else:
            scratch.start()
            for i in range(last + 1):
                # Most jets are those of the monomial before.
                if jets[i] == NONE or space.atoms.at(jets[i]).counts != own[i]:
                    jets[i] = space.atoms.jet(families[i], own[i])
                scratch.multiply(jets[i], 1)
            found.append(python_monomial(scratch.finish()))
    return found


def standard_in_one_dimension(AtomTable space not None, list block):
    """The products of jets that integration by parts leaves as they are."""
    cdef Atoms* atoms = &space.atoms
    cdef uint32_t leader, second, jet
    cdef list found = []
    for monomial in block:
        leader = second = NONE
        for jet, exponent in monomial:
            if jet >= atoms.size():
                raise IndexError("no such atom")
            for _ in range(min(exponent, 2)):
                if atoms.below(leader, jet):
                    leader, second = jet, leader
                elif atoms.below(second, jet):
                    second = jet
        if not atoms.at(leader).order or atoms.below(atoms.lowered(leader, 0), second):
            found.append(monomial)
    return found
