# cython: boundscheck=False, wraparound=False
"""A graph's series at random points modulo a random prime, where the nodes obey only relations that always hold.

Exponentials, trigonometric functions and symbolic powers are powers of one generator for each term of their exponent.
Roots and signs take a random branch, at a point that is drawn again until all the roots exist. Any other function takes
unrelated values at different arguments.
"""

from libc.stdint cimport uint8_t, uint32_t, uint64_t
from libcpp.vector cimport vector

from ..terms.native cimport Number, mix
from .graph cimport SUM
from .series cimport Evaluation
from .tape cimport INVERSE, ROOT, VARIABLE, Step, Tape


cdef extern from "prime_field.hpp" namespace "fh" nogil:
    cppclass PrimeField:
        uint64_t prime, order
        uint64_t unity[24]
        uint64_t times(uint64_t a, uint64_t b)
        uint64_t multiply(uint64_t a, uint64_t b, uint64_t modulus)
        uint64_t power(uint64_t base, uint64_t exponent)
        uint64_t inverse(uint64_t value, uint64_t modulus)
        uint64_t residue(const Number& value, uint64_t modulus) except +
        uint64_t dot(const uint64_t* slots, const size_t* left, const size_t* right, size_t count)
        uint64_t turn(uint64_t value)
        void choose(uint64_t seed)


cdef enum Meaning:
    UNRELATED, IMAGINARY, SIGN, ABS, MAX, MIN, POWER, EXP, SINH, COSH, TANH, SIN, COS, TAN

MEANINGS = {"I": IMAGINARY, "sign": SIGN, "Abs": ABS, "**": POWER, "exp": EXP, "sinh": SINH, "cosh": COSH}
MEANINGS.update({"tanh": TANH, "sin": SIN, "cos": COS, "tan": TAN, "Max": MAX, "Min": MIN})

# A radicand that is a power at this many points in a row is taken to be one.
cdef int PATIENCE = 24
# Sums inside an exponent are opened this deep. Opening fewer only hides relations.
cdef int DEPTH = 3
EXPONENT_DEPTH = DEPTH
cdef size_t MOST_PRIMES = 2000


cdef class Residues(Evaluation):
    """`meanings` has an entry of MEANINGS, or 0, for each function of the graph."""

    cdef PrimeField field
    cdef vector[uint64_t] slots
    cdef vector[uint8_t] meanings, doubts, chances
    cdef vector[uint32_t] leaves
    cdef uint64_t state, salt, imaginary
    cdef bint is_settled
    # Whether some radicand may be a perfect power, so that its branches can obey different identities.
    cdef readonly bint is_reducible
    # Whether a constant has a root, which may be a number in disguise.
    cdef readonly bint has_constant_roots

    def __init__(self, Tape tape not None, meanings, uint64_t seed):
        Evaluation.__init__(self, tape)
        self.meanings, self.state = meanings, seed
        self.slots.resize(self.is_zero.size())
        for index in range(tape.steps.size()):
            if tape.steps[index].operation == VARIABLE and tape.steps[index].has_leaf:
                self.leaves.push_back(index)
        self.new_prime()

    @property
    def prime(self):
        return self.field.prime

    cdef uint64_t draw(self) noexcept:
        self.state += 0x9e3779b97f4a7c15ULL
        return mix(self.state)

    cdef int new_prime(self) except -1:
        cdef size_t i
        self.field.choose(self.draw())
        for i in range(self.first_variable):
            self.slots[i] = self.field.residue(self.tape.constants[i], self.field.prime)
            if not self.slots[i] and not self.is_zero[i]:
                return self.new_prime()
        self.doubts.assign(self.tape.steps.size(), 6)
        self.chances.assign(self.tape.steps.size(), PATIENCE)
        return 0

    cdef int dot(self, size_t target) except -1:
        self.slots[target] = self.field.dot(self.slots.data(), self.left.data(), self.right.data(), self.count)
        return 0

    cdef uint64_t value_of(self, uint32_t node) noexcept:
        return self.slots[self.first_step + self.tape.step_of[node] * self.tape.width]

    cdef uint64_t exponential(self, uint32_t node, uint64_t unit, uint64_t label, int depth) except? 0:
        """Of the node times `unit`, to the base that `label` stands for; 0 if a coefficient has no residue."""
        cdef uint64_t value = self.field.times(self.value_of(node), unit), mirrored = self.field.prime - value, out = 1
        cdef uint64_t share
        if self.tape.graph.nodes.kind(node) != SUM or not depth:
            out = self.field.power(mix(mix(self.salt + label) + min(value, mirrored)) % self.field.prime, 24)
            return 1 if not value else out if value < mirrored else self.field.inverse(out, self.field.prime)
        for slot in range(self.tape.graph.nodes.count(node)):
            share = self.field.residue(self.tape.graph.nodes.weight(node, slot), self.field.order)
            value = self.exponential(self.tape.graph.nodes.child(node, slot), unit, label, depth - 1)
            out = self.field.times(out, self.field.power(value, share) if share else 0)
        return out

    cdef uint64_t root(self, size_t index, uint64_t value) noexcept:
        """0 if there is none, or if the radicand must first be seen not to be a power."""
        cdef uint64_t degree = self.tape.graph.nodes.weight(self.tape.steps[index].node, 0).inverse().word()
        cdef uint64_t rest = degree, turn = self.field.turn(value), share
        for small in (2, 3):
            while rest % <uint64_t>small == 0:
                rest //= <uint64_t>small
            if self.doubts[index] % <int>small == 0 and (degree % <uint64_t>small or turn % <uint64_t>small):
                self.doubts[index] //= <int>small
        value = self.field.times(value, self.field.unity[(24 - turn) % 24])
        turn += 24 * (mix(self.salt + value + turn) >> 8)
        if turn % (degree // rest):
            return 0
        if not self.tape.steps[index].has_leaf:
            self.has_constant_roots = True
        elif self.doubts[index] > 1:
            if self.chances[index]:
                self.chances[index] -= 1
                return 0
            self.is_reducible = True
        share = self.field.inverse(degree % self.field.order, self.field.order)
        turn = turn // (degree // rest) % 24 * (rest % 24) % 24
        return self.field.times(self.field.power(value, share), self.field.unity[turn]) if share else 0

    cdef uint64_t sign(self, uint64_t z) noexcept:
        cdef uint64_t mirrored = self.field.prime - z
        return 0 if not z else 1 if (mix(self.salt + min(z, mirrored)) & 1) == (z < mirrored) else self.field.prime - 1

    cdef uint64_t call(self, uint32_t node) except? 0:
        cdef uint32_t head = self.tape.graph.nodes.head(node), count = self.tape.graph.nodes.count(node)
        cdef uint32_t last = self.tape.graph.nodes.child(node, count - 1) if count else 0
        cdef uint64_t prime = self.field.prime, out = mix(self.salt + head), up, down, z
        cdef int meaning = self.meanings[head]
        if meaning == UNRELATED:
            for slot in range(count):
                out = mix(out + self.value_of(self.tape.graph.nodes.child(node, slot)))
            return out % prime
        if meaning == IMAGINARY:
            return self.imaginary
        z = self.value_of(self.tape.graph.nodes.child(node, 0))
        if meaning in (SIGN, ABS):
            return self.field.times(self.sign(z), 1 if meaning == SIGN else z)
        if meaning in (MAX, MIN):
            out = self.value_of(last)
            return z if (self.sign((z + prime - out) % prime) == 1) == (meaning == MAX) else out
        up = self.exponential(last, self.imaginary if meaning >= SIN else 1, mix(z + 1) * (meaning == POWER), DEPTH)
        if meaning in (POWER, EXP) or not up:
            return up or prime
        down = self.field.inverse(up, prime)
        out = self.field.times(up + down, (prime + 1) // 2)
        if meaning in (COS, COSH):
            return out
        z = self.field.times(out + prime - down, prime - self.imaginary if meaning >= SIN else 1)
        return z if meaning in (SIN, SINH) else self.field.times(z, self.field.inverse(out, prime))

    cdef int set_function(self, size_t index) except -1:
        cdef Step* step = &self.tape.steps[index]
        cdef uint64_t value
        if step.operation in (INVERSE, ROOT):
            value = self.slots[self.first_step + self.tape.entries[step.first].left * self.tape.width]
            if step.operation == INVERSE:
                value = self.field.inverse(value, self.field.prime)
            elif value:
                value = self.root(index, value)
            if not value:
                return False
        else:
            value = self.call(step.node)
        self.slots[self.first_step + index * self.tape.width] = value
        return value < self.field.prime

    cdef bint find_point(self, size_t most_work) except -1:
        """Where a root is missing, the leaves just before it are drawn again; more of them, the longer that fails."""
        cdef size_t start = 0, stuck, furthest = 0, failures = 0, work = 0, first, last, primes = 0
        while work < most_work and primes < MOST_PRIMES:
            if not start:
                self.salt = self.draw()
                self.imaginary = self.field.unity[6 if self.salt & 1 else 18]
                self.slots[self.first_variable] = 1
                for i in range(self.first_variable + 1, self.first_spare):
                    self.slots[i] = self.draw() % self.field.prime
            stuck = self.values_from(start)
            if stuck == self.tape.steps.size():
                self.is_settled = True
                return True
            work += stuck - start + 100
            failures = 0 if stuck > furthest else failures + 1
            furthest = max(furthest, stuck)
            if not self.is_settled and (not self.tape.steps[stuck].has_leaf or failures % 4096 == 4095):
                self.new_prime()
                start, primes = 0, primes + 1
                continue
            last = 0
            while last < self.leaves.size() and self.leaves[last] < stuck:
                last += 1
            first = last - min(last, <size_t>1 << min(failures // 4, 30))
            for i in range(first, last):
                variable = self.tape.entries[self.tape.steps[self.leaves[i]].first].right
                self.slots[self.first_variable + variable] = self.draw() % self.field.prime
            start = self.leaves[first] if first else 0
        return False

    def sample(self, size_t most_work):
        """The outputs at the next point, or None if this work finds none. The first point fixes the prime."""
        if not self.find_point(most_work):
            return None
        self.higher_coefficients()
        out = []
        for which in range(self.tape.outputs.size()):
            self.output(which)
            out.append(self.slots[self.first_spare])
        return out
