"""The walk over an expression of SymEngine or SymPy: without recursion, and with each shared part read once.

Both libraries compare two equal parts by walking them as trees, which may take exponential time. So a part is known by
its address first. Only a light one is compared; a heavy one is read again, and then known by what was read.
"""

from cpython.object cimport Py_EQ
from cpython.ref cimport PyObject
from cython.operator cimport dereference
from libc.stdint cimport int32_t, uint32_t, uintptr_t
from libcpp.unordered_map cimport unordered_map
from libcpp.vector cimport vector

from ..terms.atoms cimport AtomTable
from ..terms.coefficients cimport read_number
from ..terms.native cimport NONE, Number, Scratch, exceed, heartbeat
from ..terms.poly cimport Poly, empty

from types import GeneratorType


# A longer sum is hardly ever there twice.
cdef size_t LONGEST_CONTENT = 10_000


cdef enum State:
    UNREAD, NUMBER, POWER, READ

cdef struct Part:
    State state
    # The part that stands for this one; for a whole power, its base.
    uint32_t same
    int32_t exponent
    # The previous part with the same hash, and the place among the leaves of the sum being built.
    uint32_t rival, leaf
    Py_hash_t hash
    double weight


cdef inline uintptr_t first_field(object item) noexcept:
    return (<uintptr_t*>(<PyObject*>item + 1))[0]


def held_address(item):
    """The first word of an object after its header. The caller knows that there is one."""
    return first_field(item)


cdef class Frame:
    """A part that waits for others: a sum with its factors, each term ended by NONE, or a generator."""

    cdef uint32_t part, waited
    cdef vector[uint32_t] factors
    cdef size_t next
    cdef object generator


cdef class ObjectWalk:
    """`reader.start(item)` gives the node of anything but a sum or product, or a generator that yields what it needs.

    `reader.as_number(item)` gives a number's value, or else None. `reader.has_same_head(a, b)` says whether two nodes
    with the same operands are equal. `flat(draft, leaves)` makes the node of a sum. With `by_field`, an object is a
    wrapper, whose first field is the address of what it wraps. `compare` is a quicker
    way to ==, with the arguments of a rich comparison.
    """

    cdef object reader, compare, flat, add, multiply, power, symbol, integer
    cdef AtomTable draft
    cdef bint by_field
    cdef double lightest
    cdef size_t deepest, longest_exponent
    cdef vector[Part] parts
    cdef vector[Number] numbers
    cdef vector[vector[uint32_t]] contents
    cdef unordered_map[uintptr_t, uint32_t] by_address
    cdef unordered_map[Py_hash_t, uint32_t] by_hash
    cdef list items, nodes, kept

    def __init__(self, reader, library, flat, AtomTable draft, by_field, heaviest_compared, deepest, longest_exponent,
                 compare):
        self.reader, self.flat, self.draft = reader, flat, draft
        self.add, self.multiply, self.power = library.Add, library.Mul, library.Pow
        self.symbol, self.integer = library.Symbol, library.Integer
        self.by_field, self.lightest, self.deepest = by_field, heaviest_compared, deepest
        self.longest_exponent, self.compare = longest_exponent, compare
        self.items, self.nodes, self.kept = [], [], []

    cdef uint32_t equal_part(self, item, uint32_t rival) except? 0:
        while rival != NONE:
            if self.parts[rival].weight <= self.lightest:
                other = self.items[rival]
                if item == other if self.compare is None else self.compare(item, other, Py_EQ):
                    return rival
            rival = self.parts[rival].rival
        return NONE

    cdef uint32_t part_of(self, item) except? 0:
        cdef uintptr_t address = first_field(item) if self.by_field else <uintptr_t><PyObject*>item
        cdef unordered_map[uintptr_t, uint32_t].iterator found = self.by_address.find(address)
        if found != self.by_address.end():
            return dereference(found).second
        cdef Py_hash_t code = hash(item)
        cdef unordered_map[Py_hash_t, uint32_t].iterator bucket = self.by_hash.find(code)
        cdef uint32_t rival = NONE if bucket == self.by_hash.end() else dereference(bucket).second
        cdef uint32_t index = self.equal_part(item, rival)
        # SymEngine makes each power in a product anew, and most integers, so their addresses will not come again.
        if not self.by_field or (type(item) is not self.power and type(item) is not self.integer):
            self.kept.append(item)
            index = self.new_part(item, code) if index == NONE else index
            self.by_address[address] = index
        return self.new_part(item, code) if index == NONE else index

    cdef uint32_t new_part(self, item, Py_hash_t code) except? 0:
        cdef Part part = Part(UNREAD, 0, 1, NONE, NONE, code, 1e300)
        cdef Number value
        kind = type(item)
        if kind is self.power:
            base, exponent = item.args
            if type(base) is not kind and isinstance(exponent, self.integer):
                if 0 < abs(whole := int(exponent)) < self.longest_exponent:
                    part.state, part.same, part.exponent = POWER, self.part_of(base), whole
                    part.weight = 1 if type(base) is self.symbol else self.parts[part.same].weight
        elif kind is not self.symbol and kind is not self.add and kind is not self.multiply:
            number = int(item) if kind is self.integer else self.reader.as_number(item)
            if number is not None:
                read_number(number, &value)
                part.state, part.weight = NUMBER, 1
        if part.state != POWER:
            part.same = self.parts.size()
        if kind is self.symbol:
            part.weight = 1
        self.parts.push_back(part)
        self.numbers.push_back(value)
        self.contents.emplace_back()
        self.items.append(item)
        self.nodes.append(number if part.state == NUMBER else None)
        if part.weight <= self.lightest:
            self.publish(self.parts.size() - 1)
        return self.parts.size() - 1

    cdef uint32_t first_rival(self, uint32_t index) noexcept:
        cdef unordered_map[Py_hash_t, uint32_t].iterator bucket = self.by_hash.find(self.parts[index].hash)
        return NONE if bucket == self.by_hash.end() else dereference(bucket).second

    cdef int publish(self, uint32_t index) except -1:
        self.parts[index].rival = self.first_rival(index)
        self.by_hash[self.parts[index].hash] = index
        return 0

    cdef int settle(self, uint32_t index, node, uint32_t same) except -1:
        self.nodes[index], self.parts[index].weight = node, self.parts[same].weight
        if self.parts[index].state == UNREAD:
            self.parts[index].state, self.parts[index].same = READ, same
        return 0

    cdef Frame opened(self, uint32_t index):
        """None if the part has its node without waiting."""
        cdef Frame frame
        cdef uint32_t same
        item = self.items[index]
        kind = type(item)
        if kind is not self.symbol and self.parts[index].state == UNREAD:
            same = self.equal_part(item, self.first_rival(index))
            if same != NONE:
                self.settle(index, self.nodes[same], same)
                return None
        started = None if kind is self.add or kind is self.multiply else self.reader.start(item)
        if started is not None and type(started) is not GeneratorType:
            if self.parts[index].weight > 1:
                self.parts[index].weight = 1
                self.publish(index)
            self.settle(index, started, index)
            return None
        frame = Frame.__new__(Frame)
        frame.part, frame.waited, frame.generator = index, NONE, started
        if started is None:
            for term in item.args if kind is self.add else (item,):
                heartbeat(64)
                for factor in term.args if type(term) is self.multiply else (term,):
                    frame.factors.push_back(self.part_of(factor))
                frame.factors.push_back(NONE)
        return frame

    cdef uint32_t base_of(self, uint32_t index) noexcept:
        return self.parts[self.parts[index].same].same

    cdef uint32_t resumed(self, Frame frame) except? 0:
        """The next part that the frame waits for, or NONE once its own has its node."""
        cdef uint32_t index, same
        cdef double weight = 1
        cdef vector[uint32_t] content
        node = None
        if frame.generator is None:
            while frame.next < frame.factors.size():
                index = frame.factors[frame.next]
                if index != NONE and self.parts[self.parts[index].same].state == UNREAD:
                    return self.parts[index].same
                frame.next += 1
        else:
            try:
                while True:
                    item = frame.generator.send(None if frame.waited == NONE else self.nodes[frame.waited])
                    frame.waited = self.part_of(item)
                    frame.factors.push_back(frame.waited)
                    if self.nodes[frame.waited] is None:
                        return frame.waited
            except StopIteration as finished:
                node = finished.value
        for index in frame.factors:
            weight += 0 if index == NONE else self.parts[self.base_of(index)].weight
        self.parts[frame.part].weight = min(weight, 1e200)
        if weight > self.lightest and frame.factors.size() < LONGEST_CONTENT:
            for index in frame.factors:
                content.push_back(NONE if index == NONE else self.base_of(index))
                content.push_back(0 if index == NONE else <uint32_t>self.parts[index].exponent)
            same = self.first_rival(frame.part)
            while same != NONE:
                if self.contents[same] == content and (
                        node is None or self.reader.has_same_head(node, self.nodes[same])):
                    self.settle(frame.part, self.nodes[same], same)
                    return NONE
                same = self.parts[same].rival
            self.contents[frame.part].swap(content)
        if node is None:
            node = self.built(frame.factors)
        if self.parts[frame.part].state == UNREAD:
            self.publish(frame.part)
        self.settle(frame.part, node, frame.part)
        return NONE

    cdef built(self, vector[uint32_t]& factors):
        cdef Poly out = empty(self.draft)
        cdef vector[uint32_t] bases
        cdef Number coefficient = Number(1)
        cdef Scratch scratch
        cdef uint32_t index, base
        scratch.start()
        for index in factors:
            if index == NONE:
                out.terms.push(scratch.finish(), coefficient)
                scratch.start()
                coefficient = Number(1)
            elif self.parts[index].state == NUMBER:
                coefficient = coefficient * self.numbers[index]
            else:
                base = self.base_of(index)
                if self.parts[base].leaf == NONE:
                    self.parts[base].leaf = bases.size()
                    bases.push_back(base)
                scratch.multiply(self.parts[base].leaf, self.parts[index].exponent)
        for base in bases:
            self.parts[base].leaf = NONE
        return self.flat(out, [self.nodes[base] for base in bases])

    def __call__(self, item):
        cdef uint32_t root = self.part_of(item), wanted = root
        cdef list waiting = []
        while self.nodes[root] is None:
            if wanted == NONE:
                waiting.pop()
            elif (frame := self.opened(wanted)) is not None:
                waiting.append(frame)
                if <size_t>len(waiting) > self.deepest:
                    exceed("nesting")
            if waiting:
                wanted = self.resumed(waiting[-1])
        return self.nodes[root]
