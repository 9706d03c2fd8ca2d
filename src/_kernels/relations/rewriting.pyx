"""Rewrites monomials by rules, until none applies.

The highest monomial goes first, so each is rewritten once, after all that could cancel it: long
division, when the rules are a Gröbner basis for the order. Any terminating rules give a right result.
"""

from libcpp.algorithm cimport pop_heap, push_heap

from ..terms.monomials cimport divides, magnitude, raised
from ..terms.native cimport NONE, Factor, Number, heartbeat, mix
from ..terms.poly cimport Poly, add_terms, empty, python_monomial, room_for, take


cdef inline size_t slot_of(Factor factor) noexcept nogil:
    return 2 * <size_t>factor.atom + (factor.exponent < 0)


cdef class Rules:
    """Rules (head, body), for one thread. Of those whose head divides a term, the first is used.

    `weights` gives the order: a positive number for some pairs (atom, sign of its exponent).
    Atoms without one decide only between monomials that agree in the others.
    """

    def __init__(self, AtomTable space not None, rules=(), dict weights=None):
        cdef Poly body, head
        self.space = space
        self.atoms = &space.atoms
        for (atom, sign), weight in weights.items() if weights else ():
            self.weights.resize(max(self.weights.size(), <size_t>(2 * atom + 2)))
            self.weights[2 * atom + (sign < 0)] = weight
        for monomial, body in rules:
            head = Poly(space, ((monomial, 1),))
            if body.space is not space or not head.terms.factor_count():
                raise ValueError("a rule of another space, or for a number")
            self.add(head.terms.monomial(0), &body.terms)

    cdef Rank rank(self, Monomial m) noexcept nogil:
        """Ties are broken by weights made from what the atoms are, so the order respects products."""
        cdef Rank out = Rank(0, 0)
        cdef Wide size, noise
        cdef size_t slot
        cdef uint32_t j
        for j in range(m.size):
            slot, size = slot_of(m.factors[j]), magnitude(m.factors[j].exponent)
            noise = mix(self.atoms.at(m.factors[j].atom).hash + (slot & 1)) >> 36
            if slot < self.weights.size() and self.weights[slot]:
                out.first += size * self.weights[slot]
                out.second += size * noise << 64
            else:
                out.second += size * (noise + (1 << 29))
        return out

    cdef int add(self, Monomial head, Terms* body) except -1 nogil:
        cdef size_t slot = slot_of(head.factors[head.size - 1])
        self.by_factor.resize(max(self.by_factor.size(), slot + 1))
        self.bodies.resize(self.bodies.size() + 1)
        self.bodies.back().extend(body[0])
        self.inverse_heads.push(raised(head, -1, &self.scratch), Number(1))
        self.by_factor[slot].push_back(self.bodies.size() - 1)
        return 0

    cdef uint32_t match(self, Monomial m) noexcept nogil:
        cdef uint32_t first = NONE, rule, j
        cdef size_t slot
        for j in range(m.size):
            slot = slot_of(m.factors[j])
            if slot < self.by_factor.size():
                for rule in self.by_factor[slot]:
                    if rule < first and divides(self.inverse_heads.monomial(rule), -1, m):
                        first = rule
                        break
        return first

    cdef int enqueue(self, Sum* f, uint32_t term) except -1 nogil:
        if term == self.rule_of.size():
            self.rule_of.push_back(self.match(f.monomial(term)))
            self.queued.push_back(False)
        if self.rule_of[term] != NONE and not self.queued[term]:
            self.queued[term] = True
            self.heap.push_back(Ranked(self.rank(f.monomial(term)), term))
            push_heap(self.heap.begin(), self.heap.end())
        return 0

    cdef int reduce(self, Sum* f) except -1 nogil:
        """In place. The terms that were rewritten stay, with coefficient zero."""
        cdef Monomial quotient, product
        cdef Number coefficient
        cdef Terms* body
        cdef uint32_t term, position
        cdef size_t j
        if self.bodies.empty():
            return 0
        self.heap.clear()
        self.rule_of.clear()
        self.queued.clear()
        for term in range(f.size()):
            heartbeat(1)
            self.enqueue(f, term)
        while not self.heap.empty():
            pop_heap(self.heap.begin(), self.heap.end())
            term = self.heap.back().second
            self.heap.pop_back()
            self.queued[term] = False
            if f.coefficient(term).is_zero():
                continue
            coefficient, body = f.coefficient(term), &self.bodies[self.rule_of[term]]
            (&f.coefficient(term))[0] = Number()
            heartbeat((1 + body.size()) * (2 + f.monomial(term).size // 2 + coefficient.effort() // 4))
            quotient = self.quotient.product(f.monomial(term), self.inverse_heads.monomial(self.rule_of[term]))
            for j in range(body.size()):
                product = self.scratch.product(quotient, body.monomial(j))
                position = f.intern(product, self.atoms.hash(product))
                f.coefficient(position).add(coefficient * body.coefficient(j))
                self.enqueue(f, position)
        return 0

    def __call__(self, Poly f not None):
        cdef Sum work
        if f.space is not self.space:
            raise ValueError("polynomials of different spaces")
        if self.bodies.empty():
            return f
        work.limit = room_for(f)
        with nogil:
            work.reset(2 * f.terms.size())
            add_terms(&work, &f.terms, self.atoms)
            self.reduce(&work)
        return take(self.space, &work)

    def __len__(self):
        return self.bodies.size()

    def items(self):
        cdef Poly body
        cdef size_t rule
        found = []
        for rule in range(self.bodies.size()):
            body = empty(self.space)
            body.terms.extend(self.bodies[rule])
            found.append((python_monomial(raised(self.inverse_heads.monomial(rule), -1, &self.scratch)), body))
        return found

    def key(self, monomial):
        """Sorts monomials in the order."""
        cdef Poly term = Poly(self.space, ((monomial, 1),))
        cdef Rank rank = self.rank(term.terms.monomial(0))
        return rank.first, rank.second
