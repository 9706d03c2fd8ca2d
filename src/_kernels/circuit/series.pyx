# cython: boundscheck=False, wraparound=False
"""Truncated Taylor series through a tape, in any arithmetic (Griewank and Walther's recurrences).

Each coefficient of each step is one dot product of earlier ones, so an arithmetic supplies only that and the values of
functions: their derivatives are steps of the tape.
"""

from libc.stdint cimport UINT32_MAX, uint32_t

from ..terms.native cimport heartbeat
from .tape cimport INVERSE, LINEAR, MULTIPLY, VARIABLE, Entry, Step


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
