"""Derivatives that are written as subscripts: u_xxy, u_2xy, u_{x_1 x_2}."""

from libc.stdint cimport uint32_t
from libcpp.vector cimport vector

from ..jet.catalogue cimport Catalogue

from ..._limits import check, in_force


cpdef dict subscript_counts(str subscript, axes):
    """{"x": 2, "y": 1} from xxy, yxx, x_xy or 2xy; None if it is not a derivative. The longest axis is tried first."""
    cdef dict counts = {}
    cdef Py_ssize_t at = 0, start, count, letters = 0, size = len(subscript)
    cdef str axis
    if subscript in axes:
        return {subscript: 1}
    for axis in axes:
        count = subscript.count(axis)
        if count and axis not in counts:
            counts[axis] = count
            letters += count if len(axis) == 1 else size + 1
    if letters == size:
        return counts or None
    by_length = sorted(axes, key=len, reverse=True)
    counts = {}
    while at < size:
        at = start = at + (at > 0 and subscript[at] == "_")
        while at < size and subscript[at] in "0123456789":
            at += 1
        for axis in by_length:
            if subscript.startswith(axis, at):
                break
        else:
            return None
        # The 2 of u_x_2t may belong to a variable x_2.
        if subscript[start] == "0" or (at > start > 0 and subscript[start - 1] == "_"):
            return None
        check("order", at - start)
        counts[axis] = counts.get(axis, 0) + int(subscript[start:at][:600] or 1)
        at += len(axis)
    return counts or None


cpdef tuple jet_parts(str name, axes, functions=()):
    """The variable and derivative counts of a name. The known `functions` come first: u_1x is then u_1's, not u's."""
    cdef str base, rest
    cdef Py_ssize_t at = name.find("_", 1)
    if "_" not in name or name in functions or name in axes:
        return None
    indexed = [base for base in functions if "_" in base and name.startswith(base)]
    for base in sorted(indexed, key=len, reverse=True) if indexed else indexed:
        rest = name[len(base):]
        if not rest[0].isdigit() and (counts := subscript_counts(rest.removeprefix("_"), axes)):
            return base, counts
    if at + 1 < len(name) and name[at + 1].isdigit() and [x for x in axes if "_" in x and name.startswith(x)]:
        return None  # x_2t starts with the variable x_2
    while at > 0:
        if counts := subscript_counts(name[at + 1:], axes):
            return None if name[at + 1].isdigit() and jet_parts(name[:at], axes) else (name[:at], counts)
        at = name.find("_", at + 1)
    return None


def jets_among(names, axes, functions, quoted, words, given_axes):
    """The names that read as derivatives. A subscript among the `words` needs its letters given: u_zeta is a
    derivative by z and eta only if both are."""
    cdef dict jets = {}
    cdef str name
    for name in names:
        jet = jet_parts(name, axes, functions)
        if jet is not None and name not in quoted:
            subscript = name[len(jet[0]) + 1:]
            if subscript not in words or subscript in jet[1] or jet[1].keys() <= set(given_axes):
                jets[name] = jet
    return jets


def plain_jets(Catalogue space not None, names, dict jets not None, bare):
    """The value of each name that is a dependent variable or in `jets`. Every such variable must be one family."""
    cdef dict families = {name: family for family, name in enumerate(space.signature.dependent) if name in bare}
    cdef dict values = {}, no_counts = {}, counts
    cdef vector[uint32_t] steps
    axes, highest = space.signature.independent, min(in_force("order"), 1 << 30)
    for name in names:
        base, counts = jets.get(name) or (name, no_counts)
        if base in families and sum(counts.values()) <= highest:
            steps.clear()
            for axis in axes:
                steps.push_back(counts.get(axis, 0))
            values[name] = space.atom(space.atoms.jet(families[base], steps))
    return values
