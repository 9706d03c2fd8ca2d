# cython: boundscheck=False, wraparound=False
"""A graph as a straight-line program of sums, products of two and functions, for truncated Taylor series."""

from libc.stdint cimport UINT32_MAX

from ..terms.coefficients cimport python_number, read_number
from ..terms.native cimport Ratio, exceed, heartbeat
from .graph cimport CALL, LEAF, PRODUCT, SUM, Operand

# A gigabyte of residues.
cdef size_t MOST_COEFFICIENTS = 1 << 27


cdef class Tape:
    """Computes each output, a list of (node, place of a coefficient, factor).

    `degrees` has the total degree of each coefficient, in rising order, and `splits` the pairs of places that multiply
    to it. `leaf_series(atom)` says whether a leaf varies, and gives for each place (divisor, variable); the variable 0
    is the number 1, and the divisor 0 stands for a coefficient that is zero.
    """

    def __init__(self, Graph graph not None, outputs, leaf_series, degrees, splits):
        cdef Number value
        cdef vector[uint32_t] roots = [node for output in outputs for node, _, _ in output], found
        cdef size_t first = 0, last
        self.graph, self.leaf_series, self.degrees = graph, leaf_series, degrees
        self.width, self.variables = len(degrees), 1
        self.splits.resize(self.width)
        for place, pairs in enumerate(splits):
            for left, right in pairs:
                self.splits[place].push_back(Entry(left, right))
        for degree in range(self.degrees.back() + 1):
            self.wholes.push_back(self.constant(Number(<long>degree)))
            self.reciprocals.push_back(self.constant(Number(1).over(max(degree, 1))))
        self.constant(Number(1))
        # Each root comes right after what it needs, so that a point that lacks it is mended close by.
        found = graph.nodes.below(roots)
        for node in found:
            for slot in range(graph.nodes.count(node) if graph.nodes.kind(node) == PRODUCT else 0):
                if not graph.nodes.weight(node, slot).is_integer():
                    self.add_nodes(vector[uint32_t](1, node))
        self.steps.reserve(4 * found.size())
        self.add_nodes(roots)
        for _ in range(self.degrees.back()):
            last = self.steps.size()
            self.add_slopes(first, last)
            first = last
        self.outputs.resize(len(outputs))
        for which, output in enumerate(outputs):
            for node, place, factor in output:
                read_number(factor, &value)
                self.outputs[which].push_back(self.constant(value))
                self.outputs[which].push_back(self.step_of[node] * self.width + place)
        self.find_wanted()

    def __len__(self):
        return self.steps.size()

    def numbers(self):
        return [python_number(self.constants[i]) for i in range(self.constants.size())]

    cdef uint32_t constant(self, Number value) except? 0:
        if self.reciprocals.size() and value == Number(1):
            return self.reciprocals[0]
        cdef uint64_t key = value.hash()
        while self.constant_numbers.count(key):
            if self.constants[self.constant_numbers[key]] == value:
                return self.constant_numbers[key]
            key += 1
        self.constant_numbers[key] = self.constants.size()
        self.constants.push_back(value)
        return self.constants.size() - 1

    cdef uint32_t push(self, Operation operation, uint32_t first, uint32_t second, uint32_t node) except? 0:
        cdef Step step = Step(operation, False, operation == VARIABLE, first, second, node)
        cdef uint32_t i, part
        for i in range(2 if operation == MULTIPLY else 0 if operation == VARIABLE else second - first):
            if operation == MULTIPLY:
                part = second if i else first
            else:
                part = self.entries[first + i].right if operation == LINEAR else self.entries[first + i].left
            step.varies |= self.steps[part].varies
            step.has_leaf |= self.steps[part].has_leaf
        if self.steps.size() * self.width > MOST_COEFFICIENTS:
            exceed("terms")
        self.steps.push_back(step)
        return self.steps.size() - 1

    cdef uint32_t function(self, Operation operation, uint32_t node) except? 0:
        """A call, or a lone factor whose exponent is -1 or 1/q."""
        cdef uint32_t first = self.entries.size(), slot
        self.step_of.resize(self.graph.nodes.size(), UINT32_MAX)
        if self.step_of[node] == UINT32_MAX:
            for slot in range(self.graph.nodes.count(node)):
                self.entries.push_back(Entry(self.step_of[self.graph.nodes.child(node, slot)], UINT32_MAX))
            self.step_of[node] = self.push(operation, first, self.entries.size(), node)
        return self.step_of[node]

    cdef uint32_t power(self, uint32_t base, Number exponent) except? 0:
        if exponent == Number(1):
            return self.step_of[base]
        cdef uint64_t key = exponent.hash() + self.graph.nodes.hash(base)
        if self.powers.count(key):
            return self.powers[key]
        cdef Ratio ratio = exponent.ratio()
        cdef vector[Operand] lone = vector[Operand](1, Operand(base, exponent.denominator().inverse()))
        cdef uint32_t square = self.step_of[base], out = UINT32_MAX
        cdef size_t i, bit
        if not exponent.denominator().is_word():
            exceed("exponent")
        if not exponent.is_integer():
            base = self.graph.nodes.intern(PRODUCT, 0, lone)
            square = self.function(ROOT, base)
        if ratio.negative:
            lone[0] = Operand(base, Number(-1))
            square = self.function(INVERSE, self.graph.nodes.intern(PRODUCT, 0, lone))
        for i in range(ratio.numerator.size()):
            for bit in range(64):
                if ratio.numerator[i] >> bit & 1:
                    out = square if out == UINT32_MAX else self.push(MULTIPLY, out, square, 0)
                if i + 1 == ratio.numerator.size() and ratio.numerator[i] >> bit == 1:
                    break
                square = self.push(MULTIPLY, square, square, 0)
        self.powers[key] = out
        return out

    cdef int add_nodes(self, vector[uint32_t] roots) except -1:
        cdef vector[uint32_t] todo = self.graph.nodes.missing(roots, self.step_of)
        cdef uint32_t node, slot, first, step, factor
        cdef Number value
        for node in todo:
            first = self.entries.size()
            if self.step_of[node] != UINT32_MAX:
                continue
            if self.graph.nodes.kind(node) == CALL:
                step = self.function(FUNCTION, node)
            elif self.graph.nodes.kind(node) == LEAF:
                varies, series = self.leaf_series(self.graph.nodes.head(node))
                for divisor, variable in series:
                    read_number(divisor, &value)
                    self.entries.push_back(Entry(self.constant(value.inverse() if divisor else value), variable))
                    self.variables = max(self.variables, <size_t>variable + 1)
                step = self.push(VARIABLE, first, self.entries.size(), node)
                self.steps[step].varies = varies
            elif self.graph.nodes.kind(node) == SUM:
                for slot in range(self.graph.nodes.count(node)):
                    factor = self.constant(self.graph.nodes.weight(node, slot))
                    self.entries.push_back(Entry(factor, self.step_of[self.graph.nodes.child(node, slot)]))
                step = self.push(LINEAR, first, self.entries.size(), node)
            elif not self.graph.nodes.count(node):
                for slot in range(self.width):
                    self.entries.push_back(Entry(self.constant(Number(<long>(slot == 0))), 0))
                step = self.push(VARIABLE, first, self.entries.size(), node)
                self.steps[step].has_leaf = False
            else:
                for slot in range(self.graph.nodes.count(node)):
                    factor = self.power(self.graph.nodes.child(node, slot), self.graph.nodes.weight(node, slot))
                    step = self.push(MULTIPLY, step, factor, 0) if slot else factor
            self.step_of[node] = step
        return 0

    cdef int add_slopes(self, size_t first, size_t last) except -1:
        cdef vector[Operand] lone
        cdef uint32_t slot, slope, node
        cdef Number exponent
        for index in range(first, last):
            node = self.steps[index].node
            for slot in range(self.graph.nodes.count(node) if self.steps[index].operation >= INVERSE else 0):
                if not self.steps[self.entries[self.steps[index].first + slot].left].varies:
                    continue
                if self.steps[index].operation == FUNCTION:
                    slope = self.graph.slope(node, slot)
                else:
                    exponent = self.graph.nodes.weight(node, 0)
                    lone.assign(1, Operand(self.graph.nodes.child(node, 0), exponent))
                    lone[0].weight.add(Number(-1))
                    slope = self.graph.multiplied(lone, exponent)
                self.add_nodes(vector[uint32_t](1, slope))
                self.entries[self.steps[index].first + slot].right = self.step_of[slope]
        return 0

    cdef int find_wanted(self) except -1:
        cdef vector[uint32_t] needs = vector[uint32_t](self.steps.size(), 0)
        cdef uint32_t degree, slot, part
        cdef size_t index, i
        cdef Step* step
        for index in range(self.outputs.size()):
            for i in range(1, self.outputs[index].size(), 2):
                slot = self.outputs[index][i]
                needs[slot // self.width] = max(needs[slot // self.width], self.degrees[slot % self.width])
        self.wanted.resize(self.degrees.back() + 1)
        for degree in range(self.degrees.back(), 0, -1):
            heartbeat(self.steps.size())
            for index in reversed(range(self.steps.size())):
                step = &self.steps[index]
                if needs[index] < degree or not step.varies:
                    continue
                self.wanted[degree].push_back(index)
                if step.operation == MULTIPLY:
                    needs[step.first] = max(needs[step.first], degree)
                    needs[step.second] = max(needs[step.second], degree)
                for i in range(step.first, step.second if step.operation == LINEAR else 0):
                    needs[self.entries[i].right] = max(needs[self.entries[i].right], degree)
                for i in range(step.first, step.second if step.operation >= INVERSE else 0):
                    needs[self.entries[i].left] = max(needs[self.entries[i].left], degree)
                    if (part := self.entries[i].right) != UINT32_MAX:
                        needs[part] = max(needs[part], degree - 1)
        return 0
