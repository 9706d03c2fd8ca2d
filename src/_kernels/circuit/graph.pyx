"""The nodes of the nested form, which Python sees as numbers. include/graph.hpp has their normal form."""

from ..terms.coefficients cimport python_number, read_number
from ..terms.native cimport Monomial
from ..terms.poly cimport Poly


cdef vector[Operand] read_operands(pairs) except *:
    cdef vector[Operand] out
    cdef Number value
    for node, weight in pairs:
        read_number(weight, &value)
        out.push_back(Operand(node, value))
    return out


cdef class Graph:
    """A subclass gives the calls their meaning, in `slope_of`."""

    def __cinit__(self):
        self.slopes = {}

    def allow(self, size_t operands, size_t digits):
        self.nodes.most_operands, self.nodes.most_digits = operands, digits

    def __len__(self):
        return self.nodes.operand_count()

    def leaf(self, uint32_t atom):
        return self.nodes.intern(LEAF, atom, vector[Operand]())

    def number(self, value):
        return self.sum([(ONE, value)])

    def sum(self, terms):
        cdef vector[Operand] parts = read_operands(terms)
        return self.nodes.sum(parts)

    def product(self, factors, scale=1):
        cdef vector[Operand] parts = read_operands(factors)
        cdef Number value
        read_number(scale, &value)
        return self.multiplied(parts, value)

    cdef uint32_t multiplied(self, vector[Operand]& factors, Number scale) except? 0:
        try:
            return self.nodes.product(factors, scale)
        except ArithmeticError as error:
            from ...errors import InputError
            raise InputError(str(error)) from None

    def call(self, uint32_t head, arguments):
        return self.nodes.intern(CALL, head, read_operands([(node, 1) for node in arguments]))

    def polynomial(self, Poly f not None, images):
        """f with the node images[a] for each atom a."""
        cdef vector[Operand] terms, factors
        cdef Monomial m
        cdef size_t i, j
        for i in range(f.terms.size()):
            m = f.terms.monomial(i)
            factors.clear()
            for j in range(m.size):
                factors.push_back(Operand(images[m.factors[j].atom], Number(m.factors[j].exponent)))
            terms.push_back(Operand(self.multiplied(factors, Number(1)), f.terms.coefficient(i)))
        return self.nodes.sum(terms)

    cdef uint32_t slope(self, uint32_t node, uint32_t slot) except? 0:
        key = node, slot
        if key not in self.slopes:
            self.slopes[key] = self.slope_of(node, slot)
        return self.slopes[key]

    def kind(self, uint32_t node):
        return <int>self.nodes.kind(node)

    def head(self, uint32_t node):
        return self.nodes.head(node)

    def fingerprint(self, uint32_t node):
        return self.nodes.hash(node)

    def children(self, uint32_t node):
        return [self.nodes.child(node, i) for i in range(self.nodes.count(node))]

    def operands(self, uint32_t node):
        cdef Number weight
        cdef list out = []
        for i in range(self.nodes.count(node)):
            weight = self.nodes.weight(node, i)
            out.append((self.nodes.child(node, i), python_number(weight)))
        return out

    def below(self, roots, kind=None):
        """These nodes and all below them, or those of one kind, each after its operands."""
        cdef int wanted = -1 if kind is None else kind
        cdef vector[uint32_t] found = self.nodes.below(roots)
        return [node for node in found if wanted < 0 or self.nodes.kind(node) == wanted]

    def size(self, roots):
        """The operands of all distinct nodes."""
        cdef size_t total = 0
        cdef vector[uint32_t] found = self.nodes.below(roots)
        for node in found:
            total += self.nodes.count(node)
        return total

    def depth(self, roots):
        cdef vector[uint32_t] found = self.nodes.below(roots), depths = vector[uint32_t](self.nodes.size(), 0)
        cdef uint32_t deepest = 0, i
        for node in found:
            for i in range(self.nodes.count(node)):
                depths[node] = max(depths[node], depths[self.nodes.child(node, i)] + 1)
            deepest = max(deepest, depths[node])
        return deepest
