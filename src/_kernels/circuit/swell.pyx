"""Bounds, in one pass over a syntax tree, what multiplying it out would give."""

from libc.math cimport exp, floor, lgamma
from libcpp.vector cimport vector

from ..terms.native cimport Monomial, heartbeat
from ..terms.poly cimport Poly

from fractions import Fraction

cdef double HUGE = 1e100


# The terms of an expression and of its first two derivatives. The plain variables of a term count as one factor, so a
# flat polynomial does not swell at all.
cdef struct Bound:
    double terms, first, second
    bint is_plain
    size_t depth


cdef Bound PLAIN = Bound(1, 0, 0, True, 0), NUMBER = Bound(1, 0, 0, False, 0)


cdef Bound capped(double terms, double first, double second, size_t depth) noexcept:
    return Bound(min(terms, HUGE), min(first, HUGE), min(second, HUGE), False, depth)


cdef Bound times(Bound a, Bound b) noexcept:
    cdef Bound out = capped(
        a.terms * b.terms,
        a.first * b.terms + a.terms * b.first,
        a.second * b.terms + a.first * b.first + a.terms * b.second,
        max(a.depth, b.depth),
    )
    out.is_plain = a.is_plain or b.is_plain
    return out


cdef Bound plus(Bound a, Bound b) noexcept:
    if b.is_plain:
        b = times(b, Bound(1, 1, 1, False, 0))
    return capped(a.terms + b.terms, a.first + b.first, a.second + b.second, max(a.depth, b.depth))


cdef Bound opaque(Bound inside) noexcept:
    inside = plus(Bound(0, 0, 0, False, 0), inside)
    return capped(1, inside.first, inside.second + inside.first * inside.first / 2, inside.depth + 1)


cdef double choices(double terms, double degree) noexcept:
    """The number of products of so many of the terms."""
    if degree < 0:
        return 0
    if terms <= 1 or degree == 0:
        return 1
    if max(terms, degree) > 1e9:
        return max(terms, degree) if degree == 1 else HUGE
    return min(HUGE, floor(0.5 + exp(lgamma(terms + degree) - lgamma(terms) - lgamma(degree + 1))))


cdef Bound raised(Bound base, double exponent) noexcept:
    cdef double whole = floor(exponent), lower
    if exponent == 1 or (exponent == whole and not base.first):
        if base.terms > 1:
            base.terms = choices(base.terms, whole) if exponent > 0 else 1
        return base
    if exponent < 1:
        return opaque(base)
    lower = choices(base.terms, whole - 1)
    cdef Bound out = capped(
        choices(base.terms, whole),
        lower * base.first,
        lower * base.second + choices(base.terms, whole - 2) * base.first * base.first / 2,
        base.depth,
    )
    out.is_plain = base.is_plain
    return out if exponent == whole else times(out, opaque(base))


cdef class Swell:
    """`tree` is the module of the nodes. Afterwards `operands` is the size of the trees, `terms` bounds their expansion
    and that of every argument in them, `derivative_terms` that of their second derivatives, and `depth` is how deeply
    functions, roots and denominators nest. `levels` is how deeply sums do."""

    cdef readonly double operands, terms, derivative_terms
    cdef readonly size_t depth, levels
    cdef object name, flat, power, add, multiply, derivative, applied, children
    # The sums and products of the libraries, each after those inside it; none if some part has a scope of its own.
    cdef readonly list flats
    cdef dict places
    cdef vector[Bound] bounds
    cdef vector[size_t] sum_levels

    def __init__(self, list roots, tree):
        cdef list pending = list(roots), parts
        cdef size_t waiting, level
        cdef Bound bound
        self.name, self.flat, self.power = tree.Name, tree.Flat, tree.Pow
        self.add, self.multiply, self.derivative, self.children = tree.Add, tree.Mul, tree.Diff, tree.children
        self.applied, self.places, self.flats = tree.Apply, {}, []
        is_scoped = False
        scoped = tree.Contraction, tree.Subs, tree.Integral, tree.RootSum
        while pending:
            node, waiting = pending[-1], len(pending)
            if self.is_compound(node) and node not in self.places:
                if type(node) is self.flat:
                    parts = node.leaves
                else:
                    parts = [node.base, node.exponent] if type(node) is self.power else self.children(node)
                for part in parts:
                    if self.is_compound(part) and part not in self.places:
                        pending.append(part)
                if len(pending) > <Py_ssize_t>waiting:
                    continue
                bound = self.new_bound(node, parts)
                level = 0
                for part in parts:
                    if self.is_compound(part):
                        level = max(level, self.sum_levels[self.places[part]])
                is_sum = type(node) is self.add or (type(node) is self.flat and len(node.draft) > 1)
                self.sum_levels.push_back(level + (is_sum and bound.first > 0))
                self.levels = max(self.levels, self.sum_levels.back())
                self.places[node] = self.bounds.size()
                self.bounds.push_back(bound)
                if type(node) is self.flat:
                    self.flats.append(node)
                is_scoped |= type(node) in scoped
            pending.pop()
        if is_scoped:
            self.flats = []
        for node in roots:
            bound = self.bound(node)
            self.terms += bound.terms
            self.derivative_terms += bound.second
            self.depth = max(self.depth, bound.depth)

    cdef bint is_compound(self, node) noexcept:
        return type(node) is not self.name and type(node) is not int and type(node) is not Fraction

    cdef Bound bound(self, node) except *:
        if type(node) is self.name:
            return PLAIN
        return self.bounds[self.places[node]] if self.is_compound(node) else NUMBER

    cdef Bound new_bound(self, node, list parts) except *:
        cdef Bound out = Bound(0, 0, 0, False, 0)
        kind = type(node)
        if kind is self.flat:
            return self.of_draft(node.draft, parts)
        if not parts:
            return PLAIN
        self.operands += len(parts)
        if kind is self.applied and all([type(part) is self.name for part in parts]):
            return PLAIN
        if kind is self.multiply:
            out = NUMBER
            for part in parts:
                out = times(out, self.bound(part))
            return out
        if kind is self.power and hasattr(parts[1], "denominator"):
            top, bottom = parts[1].numerator, parts[1].denominator
            if top.bit_length() < 300:
                return self.power_of(self.bound(parts[0]), top / bottom)
        if kind is self.derivative:
            out = self.bound(parts[0])
            for _ in range(min(sum([count for _, count in node.steps]), 20) if out.first else 0):
                out = capped(out.first, out.second, out.second * max(1.0, out.second / out.first), out.depth)
            return out
        for part in parts:
            out = plus(out, self.bound(part))
        if kind is self.add:
            return out
        self.terms += out.terms
        return opaque(out)

    cdef Bound power_of(self, Bound base, double exponent) noexcept:
        if exponent < 0 or exponent != floor(exponent):
            self.terms += base.terms - 1
        return raised(base, exponent)

    cdef Bound of_draft(self, Poly draft, list leaves) except *:
        cdef Bound out = Bound(0, 0, 0, False, 0), term
        cdef vector[Bound] known
        cdef bint is_flat = True
        cdef Monomial m
        cdef size_t i, j
        for leaf in leaves:
            known.push_back(self.bound(leaf))
            is_flat &= known.back().terms == 1 and not known.back().first
        self.operands += draft.terms.size() + draft.terms.factor_count()
        if is_flat and draft.terms.size() > 8:
            return Bound(draft.terms.size(), draft.terms.size(), draft.terms.size(), False, 0)
        heartbeat(draft.terms.size())
        for i in range(draft.terms.size()):
            m, term = draft.terms.monomial(i), NUMBER
            for j in range(m.size):
                term = times(term, raised(known[m.factors[j].atom], m.factors[j].exponent))
            if draft.terms.size() == 1:
                return term
            out = plus(out, term)
        return out
