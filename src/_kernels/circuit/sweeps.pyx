"""Forward and reverse differentiation of a graph, and substitution in it. Each visits a node once."""

from libc.stdint cimport UINT32_MAX, uint32_t
from libcpp.vector cimport vector

from ..terms.native cimport Number
from .graph cimport CALL, LEAF, ONE, PRODUCT, SUM, ZERO, Graph, Operand


cdef Operand chained(Graph graph, uint32_t node, uint32_t slot, uint32_t other) except *:
    """The derivative of a node in one operand, times another node, as a term of a sum."""
    cdef vector[Operand] factors
    cdef Number weight = graph.nodes.weight(node, slot)
    cdef uint32_t i
    if graph.nodes.kind(node) == SUM:
        return Operand(other, weight)
    factors.reserve(2 * graph.nodes.count(node) + 8)
    if graph.nodes.kind(node) == CALL:
        factors.push_back(Operand(graph.slope(node, slot), Number(1)))
    else:
        for i in range(graph.nodes.count(node)):
            factors.push_back(Operand(graph.nodes.child(node, i), graph.nodes.weight(node, i)))
        factors[slot].weight.add(Number(-1))
    factors.push_back(Operand(other, Number(1)))
    return Operand(graph.multiplied(factors, Number(1)), weight)


cdef class Sweep:
    """Sends each leaf to `image_of(atom)`, and remembers what became of every node."""

    cdef Graph graph
    cdef object image_of
    cdef vector[uint32_t] images

    def __init__(self, Graph graph not None, image_of):
        self.graph, self.image_of = graph, image_of

    def fix(self, uint32_t node, uint32_t image):
        """Gives the image of a node outright."""
        self.images.resize(self.graph.nodes.size(), UINT32_MAX)
        self.images[node] = image

    def __call__(self, uint32_t root):
        cdef vector[uint32_t] todo = self.graph.nodes.missing(vector[uint32_t](1, root), self.images)
        cdef uint32_t image
        for node in todo:
            is_leaf = self.graph.nodes.kind(node) == LEAF
            image = self.image_of(self.graph.nodes.head(node)) if is_leaf else self.new_image(node)
            self.images[node] = image
        return self.images[root]

    cdef uint32_t new_image(self, uint32_t node) except? 0:
        raise NotImplementedError


cdef class Derivation(Sweep):
    cdef uint32_t new_image(self, uint32_t node) except? 0:
        cdef vector[Operand] terms
        cdef uint32_t slot, change
        for slot in range(self.graph.nodes.count(node)):
            change = self.images[self.graph.nodes.child(node, slot)]
            if change != ZERO:
                terms.push_back(chained(self.graph, node, slot, change))
        return self.graph.nodes.sum(terms) if terms.size() else ZERO


cdef class Substitution(Sweep):
    cdef uint32_t new_image(self, uint32_t node) except? 0:
        cdef vector[Operand] parts
        cdef uint32_t slot, child
        cdef bint moved = False
        for slot in range(self.graph.nodes.count(node)):
            child = self.graph.nodes.child(node, slot)
            moved |= self.images[child] != child
            parts.push_back(Operand(self.images[child], self.graph.nodes.weight(node, slot)))
        if not moved:
            return node
        if self.graph.nodes.kind(node) == SUM:
            return self.graph.nodes.sum(parts)
        if self.graph.nodes.kind(node) == PRODUCT:
            return self.graph.multiplied(parts, Number(1))
        return self.graph.applied(self.graph.nodes.head(node), [part.node for part in parts])


def gradient(Graph graph not None, uint32_t root, targets):
    """The derivative of the root by each of some nodes, which count as variables (Speelpenning's reverse mode)."""
    cdef vector[uint32_t] order = graph.nodes.below(vector[uint32_t](1, root))
    # Only the nodes that hold a target have a place.
    cdef vector[uint32_t] places = vector[uint32_t](graph.nodes.size(), UINT32_MAX), moving
    cdef vector[char] is_target = vector[char](graph.nodes.size(), 0)
    cdef vector[vector[Operand]] shares
    cdef uint32_t node, slot, place, adjoint
    cdef bint moves
    cdef dict found = {}
    for node in targets:
        is_target[node] = True
    for node in order:
        moves = is_target[node]
        for slot in range(graph.nodes.count(node)):
            moves |= places[graph.nodes.child(node, slot)] != UINT32_MAX
        if moves:
            places[node] = moving.size()
            moving.push_back(node)
    if moving.empty():
        return found
    shares.resize(moving.size())
    shares.back().push_back(Operand(ONE, Number(1)))
    while moving.size():
        node, adjoint = moving.back(), graph.nodes.sum(shares.back())
        moving.pop_back()
        shares.pop_back()
        if adjoint == ZERO:
            continue
        if is_target[node]:
            found[node] = adjoint
            continue
        for slot in range(graph.nodes.count(node)):
            place = places[graph.nodes.child(node, slot)]
            if place != UINT32_MAX:
                shares[place].push_back(chained(graph, node, slot, adjoint))
    return found
