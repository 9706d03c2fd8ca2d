from libc.stdint cimport uint32_t, uint64_t
from libcpp.vector cimport vector

from ..terms.native cimport Number


cdef extern from "graph.hpp" namespace "fh" nogil:
    const uint32_t ZERO, ONE

    enum NodeKind:
        SUM
        PRODUCT
        CALL
        LEAF

    cppclass Operand:
        uint32_t node
        Number weight
        Operand()
        Operand(uint32_t node, Number weight)

    cppclass Nodes:
        size_t most_operands, most_digits
        size_t size()
        size_t operand_count()
        NodeKind kind(uint32_t id)
        uint32_t count(uint32_t id)
        uint32_t head(uint32_t id)
        uint64_t hash(uint32_t id)
        uint32_t child(uint32_t id, size_t i)
        Number weight(uint32_t id, size_t i)
        bint is_multiple(uint32_t id)
        uint32_t intern(NodeKind kind, uint32_t head, const vector[Operand]& parts) except +
        uint32_t sum(vector[Operand]& terms) except +
        uint32_t product(vector[Operand]& factors, Number scale) except +
        vector[uint32_t] below(const vector[uint32_t]& roots) except +
        vector[uint32_t] missing(const vector[uint32_t]& roots, vector[uint32_t]& known) except +


cdef class Graph:
    cdef Nodes nodes
    cdef dict slopes

    cdef uint32_t multiplied(self, vector[Operand]& factors, Number scale) except? 0
    cdef uint32_t slope(self, uint32_t node, uint32_t slot) except? 0
