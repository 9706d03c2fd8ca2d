# cython: boundscheck=False, wraparound=False
"""Truncated Taylor series through a graph, in any arithmetic (Griewank and Walther's recurrences).

The graph becomes a straight-line program. Each coefficient of each step is then one dot product of earlier ones, so an
arithmetic supplies only that and the values of functions: their derivatives are nodes of the graph.
"""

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


cdef inline void pair_up(Evaluation state, size_t left, size_t right) noexcept:
    state.left[state.count], state.right[state.count] = left, right
    state.count += not (state.is_zero[left] | state.is_zero[right])


cdef class Evaluation:
    """The slots hold the constants, the variables, room to work, and then the coefficients of each step."""

    def __init__(self, Tape tape not None):
        cdef size_t room = 1, i
        self.tape = tape
        for i in range(tape.steps.size()):
            if tape.steps[i].operation >= INVERSE:
                room = max(room, (tape.steps[i].second - tape.steps[i].first) * tape.width)
        self.first_variable = tape.constants.size()
        self.first_spare = self.first_variable + tape.variables
        self.first_step = self.first_spare + room + 1
        self.is_zero.assign(self.first_step, False)
        self.is_zero.resize(self.first_step + tape.steps.size() * tape.width, True)
        for i in range(tape.steps.size()):
            self.is_zero[self.first_step + i * tape.width] = False
        for i in range(tape.constants.size()):
            self.is_zero[i] = tape.constants[i].is_zero()
        room += tape.width + tape.entries.size()
        for i in range(tape.outputs.size()):
            room = max(room, tape.outputs[i].size())
        self.left.resize(room + 1)
        self.right.resize(room + 1)

    cdef int dot(self, size_t target) except -1:
        raise NotImplementedError

    cdef int set_function(self, size_t index) except -1:
        """Returns whether the step has its value now."""
        raise NotImplementedError

    cdef int finish(self, size_t target) except -1:
        if self.count or not self.is_zero[target]:
            self.is_zero[target] = not self.count
            self.dot(target)
        self.count = 0
        return 0

    cdef int coefficient(self, size_t index, size_t place) except -1:
        cdef Step* step = &self.tape.steps[index]
        cdef Entry* entries = self.tape.entries.data()
        cdef vector[Entry]* splits = &self.tape.splits[place]
        cdef size_t width = self.tape.width, base = self.first_step, spare = self.first_spare, i, k, used = 0
        cdef Entry split
        if step.operation == MULTIPLY:
            for split in splits[0]:
                pair_up(self, base + step.first * width + split.left, base + step.second * width + split.right)
        elif step.operation == LINEAR:
            for i in range(step.first, step.second):
                pair_up(self, entries[i].left, base + entries[i].right * width + place)
        elif step.operation == VARIABLE:
            pair_up(self, entries[step.first + place].left, self.first_variable + entries[step.first + place].right)
        else:
            # The operator that multiplies each coefficient by its degree is a derivation.
            for k in range(2):
                used = 0
                for i in range(step.first, step.second):
                    if entries[i].right == UINT32_MAX:
                        continue
                    for split in splits[0]:
                        if split.left and k:
                            pair_up(self, spare + 1 + used, base + entries[i].right * width + split.right)
                        elif split.left:
                            degree = self.tape.wholes[self.tape.degrees[split.left]]
                            pair_up(self, degree, base + entries[i].left * width + split.left)
                            self.finish(spare + 1 + used)
                        used += 1
            self.finish(spare)
            pair_up(self, spare, self.tape.reciprocals[self.tape.degrees[place]])
        return self.finish(base + index * width + place)

    cdef size_t values_from(self, size_t start) except? 0:
        """Returns the first step whose function has no value yet, or the number of steps."""
        cdef size_t index
        for index in range(start, self.tape.steps.size()):
            if self.tape.steps[index].operation < INVERSE:
                self.coefficient(index, 0)
            elif not self.set_function(index):
                heartbeat(index - start + 1)
                return index
        heartbeat(self.tape.steps.size() - start + 1)
        return self.tape.steps.size()

    cdef int higher_coefficients(self) except -1:
        cdef size_t first = 1, last, place, i
        cdef vector[uint32_t]* wanted
        while first < self.tape.width:
            wanted, last = &self.tape.wanted[self.tape.degrees[first]], first
            while last < self.tape.width and self.tape.degrees[last] == self.tape.degrees[first]:
                last += 1
            for i in reversed(range(wanted.size())):
                heartbeat(last - first)
                for place in range(first, last):
                    self.coefficient(wanted[0][i], place)
            first = last
        return 0

    cdef int output(self, size_t which) except -1:
        """Leaves it in the first spare slot."""
        cdef size_t i
        for i in range(0, self.tape.outputs[which].size(), 2):
            pair_up(self, self.tape.outputs[which][i], self.first_step + self.tape.outputs[which][i + 1])
        return self.finish(self.first_spare)


cdef class Objects(Evaluation):
    """Arithmetic on Python's numbers, such as FLINT's balls. It calls no Python code, so a caller may set a precision
    around each method. A variable that is None is zero."""

    cdef list slots
    cdef object zero

    def __init__(self, Tape tape not None, list constants, list variables, zero):
        Evaluation.__init__(self, tape)
        self.zero = zero
        self.slots = constants + variables + [zero] * (self.is_zero.size() - self.first_spare)
        for i, value in enumerate(variables):
            self.is_zero[self.first_variable + i] = value is None

    cdef int dot(self, size_t target) except -1:
        cdef size_t i, one = self.tape.reciprocals[0]
        total = self.zero
        for i in range(self.count):
            term = self.slots[self.right[i]]
            if self.left[i] != one:
                term = self.slots[self.left[i]] * term
            total = total + term if i else term
        self.slots[target] = total
        return 0

    cdef int set_function(self, size_t index) except -1:
        return False

    def advance(self, size_t start):
        """Returns (step, node, arguments) for the next function, or None once every step has its value."""
        cdef size_t index = self.values_from(start)
        if index == self.tape.steps.size():
            return None
        step = self.tape.steps[index]
        places = [self.first_step + self.tape.entries[i].left * self.tape.width for i in range(step.first, step.second)]
        return index, step.node, [self.slots[place] for place in places]

    def supply(self, size_t index, value):
        self.slots[self.first_step + index * self.tape.width] = value

    def step_values(self):
        return self.slots[self.first_step::self.tape.width]

    def results(self):
        self.higher_coefficients()
        out = []
        for which in range(self.tape.outputs.size()):
            self.output(which)
            out.append(self.slots[self.first_spare])
        return out
