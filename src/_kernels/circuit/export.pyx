"""Builds the expressions of SymEngine or SymPy from a graph, each shared part once."""

from libc.stdint cimport uint32_t, uint64_t
from libcpp.unordered_map cimport unordered_map
from libcpp.vector cimport vector

from ..terms.coefficients cimport python_number
from ..terms.native cimport Number, exceed, heartbeat
from .graph cimport ONE, PRODUCT, SUM, Graph


cdef class Export:
    """`writer` has `add`, `multiply`, `power`, `coefficient` and `exponent`, and `opaque` for leaves and calls.

    Both libraries merge a sum into a sum and a product into a product. So a part that is used only there is never
    built by itself, and `length` counts the copies that are made of the others.
    """

    cdef Graph graph
    cdef object writer, add, multiply
    cdef dict written, coefficients, powers
    cdef unordered_map[uint64_t, Number] numbers
    cdef vector[uint32_t] uses
    cdef vector[size_t] length
    cdef size_t total, most

    def __init__(self, Graph graph not None, writer, size_t most_operands):
        self.graph, self.writer, self.most = graph, writer, most_operands
        self.add, self.multiply = writer.add, writer.multiply
        self.written, self.coefficients, self.powers = {}, {}, {}

    def __call__(self, roots):
        cdef vector[uint32_t] order = self.graph.nodes.below(roots)
        cdef uint32_t node, slot
        self.uses.assign(self.graph.nodes.size(), 0)
        self.total = 0
        self.length.assign(self.graph.nodes.size(), 0)
        for node in roots:
            self.uses[node] = 2
        for node in order:
            for slot in range(self.graph.nodes.count(node)):
                self.uses[self.graph.nodes.child(node, slot)] += 1 if self.merges(node, slot) else 2
        for node in order:
            self.count(node)
        for node in order:
            if self.uses[node] > 1 and node not in self.written:
                self.written[node] = self.built(node)
        return [self.written[node] for node in roots]

    cdef bint merges(self, uint32_t node, uint32_t slot) noexcept:
        cdef int outer = self.graph.nodes.kind(node), inner = self.graph.nodes.kind(self.graph.nodes.child(node, slot))
        if outer == SUM and inner == PRODUCT:
            return True
        return outer == inner and outer in (SUM, PRODUCT) and self.graph.nodes.weight(node, slot) == Number(1)

    cdef int count(self, uint32_t node) except -1:
        cdef uint32_t slot, child
        for slot in range(self.graph.nodes.count(node)):
            child = self.graph.nodes.child(node, slot)
            if self.merges(node, slot) and self.graph.nodes.kind(node) == self.graph.nodes.kind(child):
                self.length[node] += self.length[child]
            else:
                self.length[node] += 1
                self.total += self.length[child] * (self.merges(node, slot) and self.uses[child] == 1)
        self.total += self.length[node] * (self.uses[node] > 1)
        if self.total > self.most or self.length[node] > self.most:
            exceed("terms")
        return 0

    cdef built(self, uint32_t node):
        heartbeat(16 * self.length[node])
        if self.graph.nodes.kind(node) == SUM:
            return self.add(*self.terms(node))
        if self.graph.nodes.kind(node) == PRODUCT:
            return self.combined(self.factors(node))
        arguments = [self.written[self.graph.nodes.child(node, i)] for i in range(self.graph.nodes.count(node))]
        return self.writer.opaque(node, arguments)

    cdef uint64_t numbered(self, Number value) except? 0:
        """A key for each distinct number, since Python takes long to hash a fraction."""
        cdef uint64_t key = value.hash()
        while self.numbers.count(key) and not self.numbers[key] == value:
            key += 1
        self.numbers[key] = value
        return key

    cdef combined(self, list factors):
        return factors[0] if len(factors) == 1 else self.multiply(*factors)

    cdef list terms(self, uint32_t top):
        cdef list out = [], factors
        cdef vector[uint32_t] pending = vector[uint32_t](1, top)
        cdef uint32_t node, slot, child
        cdef Number weight
        while pending.size():
            node = pending.back()
            pending.pop_back()
            for slot in range(self.graph.nodes.count(node)):
                child, weight = self.graph.nodes.child(node, slot), self.graph.nodes.weight(node, slot)
                if self.uses[child] == 1 and self.graph.nodes.kind(child) == SUM:
                    pending.push_back(child)
                    continue
                is_inline = child == ONE or self.uses[child] == 1
                factors = self.factors(child) if is_inline else [self.written[child]]
                if child == ONE or not weight == Number(1):
                    key = self.numbered(weight)
                    if key not in self.coefficients:
                        self.coefficients[key] = self.writer.coefficient(python_number(weight))
                    factors.append(self.coefficients[key])
                out.append(self.combined(factors))
        return out

    cdef list factors(self, uint32_t top):
        cdef list out = []
        cdef vector[uint32_t] pending = vector[uint32_t](1, top)
        cdef uint32_t node, slot, child
        cdef Number weight
        while pending.size():
            node = pending.back()
            pending.pop_back()
            for slot in range(self.graph.nodes.count(node)):
                child, weight = self.graph.nodes.child(node, slot), self.graph.nodes.weight(node, slot)
                if self.uses[child] == 1:
                    pending.push_back(child)
                elif weight == Number(1):
                    out.append(self.written[child])
                else:
                    key = child, self.numbered(weight)
                    if key not in self.powers:
                        exponent = self.writer.exponent(python_number(weight))
                        self.powers[key] = self.writer.power(self.written[child], exponent)
                    out.append(self.powers[key])
        return out
