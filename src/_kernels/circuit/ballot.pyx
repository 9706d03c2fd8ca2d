"""Proposes the terms of a flux, by undoing the product rule on the summands of a divergence.

A term T of the flux is a product of parts. For each part n, the divergence has the summand T n'/n, where n' is the
total derivative of n, or one partial derivative times the next jet. So each summand that some n' divides votes for a T,
and the true terms are those that get the votes of all their parts. A summand that nothing explains is opened one level,
and its terms vote in turn.
"""

from libc.stdint cimport uint32_t, uint64_t
from libcpp.algorithm cimport sort, unique
from libcpp.unordered_map cimport unordered_map
from libcpp.unordered_set cimport unordered_set
from libcpp.vector cimport vector

from ..terms.native cimport NONE, Number, heartbeat
from .graph cimport CALL, ONE, PRODUCT, SUM, ZERO, Graph, Operand


# n'/n along an axis, and n' itself. The leaf NONE stands for the total derivative, and so for all leaves.
cdef struct Rate:
    uint32_t axis, part, leaf, ratio, change

cdef struct Candidate:
    uint32_t axis, term
    double score


cdef class Ballot:
    """Summands and terms are products without a coefficient, in which equal parts have been made one node.

    `rules.identified(factors)` gives the node that stands for each sum or call. `rules.rates(part)` gives the number
    of leaves that vary along each axis, and (axis, leaf, n') for its derivatives. `rules.integrals(factor, exponent)`
    gives further parts, whose derivatives may hold that power.
    """

    cdef Graph graph
    cdef object rules
    cdef vector[uint32_t] unopened
    cdef unordered_set[uint32_t] is_summand, has_rates, varying
    cdef unordered_set[uint64_t] powers_met
    cdef unordered_map[uint32_t, uint32_t] same
    cdef unordered_map[uint32_t, vector[uint32_t]] holders
    cdef unordered_map[uint32_t, vector[Rate]] rates
    cdef unordered_map[uint64_t, uint32_t] places, leaf_counts
    cdef vector[Candidate] candidates
    cdef vector[vector[uint64_t]] votes
    cdef vector[vector[uint32_t]] voters
    cdef vector[uint32_t] variation

    def __init__(self, Graph graph not None, rules, moving_leaves):
        self.graph, self.rules = graph, rules
        for leaf in moving_leaves:
            self.varying.insert(leaf)

    cdef vector[Operand] factors(self, uint32_t node) except *:
        cdef vector[Operand] out
        if self.graph.nodes.is_multiple(node):
            node = self.graph.nodes.child(node, 0)
        if self.graph.nodes.kind(node) != PRODUCT:
            out.push_back(Operand(node, Number(1)))
        for slot in range(self.graph.nodes.count(node) if self.graph.nodes.kind(node) == PRODUCT else 0):
            out.push_back(Operand(self.graph.nodes.child(node, slot), self.graph.nodes.weight(node, slot)))
        return out

    cdef double exponent(self, uint32_t node, uint32_t factor) noexcept:
        if self.graph.nodes.kind(node) != PRODUCT:
            return node == factor
        for slot in range(self.graph.nodes.count(node)):
            if self.graph.nodes.child(node, slot) == factor:
                return self.graph.nodes.weight(node, slot).approximate()
        return 0

    cdef uint32_t joined(self, vector[Operand]& factors) except? 0:
        cdef uint32_t node = self.graph.multiplied(factors, Number(1))
        return self.graph.nodes.child(node, 0) if self.graph.nodes.is_multiple(node) else node

    cdef uint32_t times(self, uint32_t first, uint32_t second, int power) except? 0:
        cdef vector[Operand] factors
        factors.reserve(32)
        factors.push_back(Operand(first, Number(1)))
        factors.push_back(Operand(second, Number(power)))
        return self.joined(factors)

    cdef bint varies(self, uint32_t root) except -1:
        if root < self.variation.size() and self.variation[root] != NONE:
            return self.variation[root]
        cdef vector[uint32_t] todo = self.graph.nodes.missing(vector[uint32_t](1, root), self.variation)
        for node in todo:
            self.variation[node] = self.varying.count(node)
            for slot in range(self.graph.nodes.count(node)):
                self.variation[node] |= self.variation[self.graph.nodes.child(node, slot)]
        return self.variation[root]

    cpdef vector[uint32_t] monomials(self, vector[uint32_t] nodes) except *:
        cdef vector[Operand] factors
        cdef list new = []
        cdef size_t i, k
        for node in nodes:
            factors = self.factors(node)
            for k in range(factors.size()):
                if self.graph.nodes.kind(factors[k].node) in (SUM, CALL) and not self.same.count(factors[k].node):
                    self.same[factors[k].node] = factors[k].node
                    new.append(factors[k].node)
        for factor, stand_in in zip(new, self.rules.identified(new) if new else ()):
            self.same[factor] = stand_in
        for i in range(nodes.size()):
            factors = self.factors(nodes[i])
            for k in range(factors.size()):
                # The root of a negative multiple is no multiple of the root.
                if self.same.count(factors[k].node) and factors[k].weight.is_integer():
                    factors[k].node = self.same[factors[k].node]
            nodes[i] = self.joined(factors)
        return nodes

    def add(self, nodes):
        """Lets these summands vote. Returns those that are new."""
        return self.admit(self.monomials(nodes))

    cdef vector[uint32_t] admit(self, vector[uint32_t] monomials) except *:
        cdef vector[uint32_t] new
        cdef vector[Operand] factors
        cdef dict parts = {}
        cdef size_t k
        for summand in monomials:
            if summand != ZERO and self.is_summand.insert(summand).second:
                new.push_back(summand)
                self.unopened.push_back(summand)
                factors = self.factors(summand)
                factors.push_back(Operand(ONE, Number(1)))
                for k in range(factors.size()):
                    self.holders[factors[k].node].push_back(summand)
                    for rate in self.rates[factors[k].node]:
                        self.vote(summand, rate)
        for summand in new:
            factors = self.factors(summand)
            for k in range(factors.size()):
                node, exponent = factors[k].node, factors[k].weight.approximate()
                # A sum that stands once is most often a derivative, whose own derivatives would be large.
                if self.graph.nodes.kind(node) == SUM and exponent == 1 and self.holders[node].size() < 2:
                    continue
                if self.powers_met.insert(factors[k].weight.hash() + node).second and self.varies(node):
                    parts[node] = None
                    parts.update(dict.fromkeys(self.rules.integrals(node, exponent)))
        self.add_parts(list(parts))
        return new

    def add_parts(self, list parts):
        cdef vector[Rate] found
        cdef vector[uint32_t] changes
        cdef vector[Operand] factors
        cdef uint32_t part, rarest
        cdef size_t i, k
        for part in parts:
            if self.has_rates.insert(part).second:
                counts, derivatives = self.rules.rates(part)
                for axis, count in counts.items():
                    self.leaf_counts[<uint64_t>axis << 32 | part] = count
                for axis, leaf, change in derivatives:
                    found.push_back(Rate(axis, part, NONE if leaf is None else leaf, 0, 0))
                    changes.push_back(change)
        changes = self.monomials(changes)
        for i in range(found.size()):
            found[i].change, found[i].ratio = changes[i], self.times(changes[i], found[i].part, -1)
            factors, rarest = self.factors(changes[i]), ONE
            for k in range(factors.size()):
                if factors[k].node != found[i].part and factors[k].weight.approximate() > 0:
                    is_rarer = self.holders[factors[k].node].size() <= self.holders[rarest].size()
                    if is_rarer and self.varies(factors[k].node):
                        rarest = factors[k].node
            self.rates[rarest].push_back(found[i])
            for summand in self.holders[rarest]:
                self.vote(summand, found[i])

    cdef int vote(self, uint32_t summand, Rate rate) except -1:
        """Undoing a derivative leaves the part there, and makes no new denominator that varies."""
        cdef bint is_product = self.graph.nodes.kind(rate.change) == PRODUCT
        cdef uint32_t factor, term, place
        cdef double wanted, held
        heartbeat(2)
        for slot in range(self.graph.nodes.count(rate.change) if is_product else 1):
            factor = self.graph.nodes.child(rate.change, slot) if is_product else rate.change
            wanted = self.graph.nodes.weight(rate.change, slot).approximate() if is_product else 1
            if factor != rate.part and wanted > 0 and self.varies(factor):
                held = self.exponent(summand, factor)
                if not held or 0 < held < wanted and held == <long>held:
                    return 0
        term = self.times(summand, rate.ratio, -1)
        if self.exponent(term, rate.part):
            place = self.place(rate.axis, term)
            self.votes[place].push_back(<uint64_t>rate.part << 32 | rate.leaf)
            self.voters[place].push_back(summand)
        return 0

    cdef uint32_t place(self, uint32_t axis, uint32_t term) except? 0:
        cdef uint64_t key = <uint64_t>axis << 32 | term
        if not self.places.count(key):
            self.places[key] = self.candidates.size()
            self.candidates.push_back(Candidate(axis, term, 0))
            self.votes.emplace_back()
            self.voters.emplace_back()
        return self.places[key]

    def propose(self, uint32_t axis, uint32_t term, voters):
        """A term that has all the votes that it needs."""
        cdef uint32_t place = self.place(axis, term)
        self.candidates[place].score = 1
        for voter in voters:
            self.voters[place].push_back(voter)

    cdef double score(self, size_t place) except? 0:
        """The share of the votes that the candidate would have as a true term."""
        cdef vector[Operand] factors = self.factors(self.candidates[place].term)
        cdef uint64_t axis = self.candidates[place].axis, key, vote
        cdef size_t k
        cdef double total = 0, parts = 0, count, leaves
        for k in range(factors.size()):
            key = axis << 32 | factors[k].node
            if not self.leaf_counts.count(key):
                parts += self.varies(factors[k].node)
            elif (leaves := self.leaf_counts[key]):
                count = 0
                for vote in self.votes[place]:
                    if vote >> 32 == factors[k].node:
                        count += leaves if <uint32_t>vote == NONE else 1
                total, parts = total + min(1.0, count / leaves), parts + 1
        return total / max(1.0, parts)

    def ranked(self, double least, unordered_set[uint32_t] backers):
        """(score, voters, axis, term), the likeliest first: for those that have all their votes, or this score and
        several voters, or the vote of one of the backers."""
        cdef list out = []
        cdef vector[uint32_t]* voters
        cdef bint is_backed
        heartbeat(8 * self.candidates.size())
        for place in range(self.candidates.size()):
            if self.candidates[place].score < 1:
                self.candidates[place].score = self.score(place)
            candidate, voters, is_backed = self.candidates[place], &self.voters[place], False
            sort(voters.begin(), voters.end())
            voters.erase(unique(voters.begin(), voters.end()), voters.end())
            for voter in voters[0]:
                is_backed |= backers.count(voter)
            if is_backed or candidate.score >= (least if voters.size() > 1 else 1):
                out.append((round(candidate.score, 6), voters.size(), candidate.axis, candidate.term))
        return sorted(out, key=lambda entry: (-entry[0], -entry[1]))

    def unexplained(self, candidates):
        """The summands that voted for none of these, and have not been opened."""
        cdef unordered_set[uint32_t] explained
        for _, _, axis, term in candidates:
            for voter in self.voters[self.place(axis, term)]:
                explained.insert(voter)
        return [summand for summand in self.unopened if not explained.count(summand)]

    def lone_sums(self, summands, size_t least):
        """Those that are no parts yet, in the summands that have at least so many compound factors."""
        cdef vector[Operand] factors
        cdef list out = [], compound
        for summand in summands:
            factors = self.factors(summand)
            compound = [f.node for f in factors if self.graph.nodes.count(f.node) and self.varies(f.node)]
            out += [node for node in compound if <size_t>len(compound) >= least and not self.has_rates.count(node)]
        return out

    cpdef uint32_t sum_to_open(self, uint32_t summand) except? 0:
        """The factor that the fewest summands hold, as a derivative would be; 0 if none is a sum."""
        cdef vector[Operand] factors = self.factors(summand)
        cdef uint32_t best = ZERO, node
        for k in range(factors.size()):
            node = factors[k].node
            if self.graph.nodes.kind(node) == SUM and factors[k].weight == Number(1) and self.varies(node):
                if best == ZERO or self.holders[node].size() <= self.holders[best].size():
                    best = node
        return best

    def open(self, summands):
        """Multiplies out one sum in each. Returns the new summands, or None if there was nothing to open."""
        cdef vector[uint32_t] terms, left
        cdef unordered_set[uint32_t] opened
        cdef uint32_t summand, best, rest
        for summand in summands:
            if (best := self.sum_to_open(summand)):
                opened.insert(summand)
                rest = self.times(summand, best, -1)
                for slot in range(self.graph.nodes.count(best)):
                    terms.push_back(self.times(rest, self.graph.nodes.child(best, slot), 1))
        for summand in self.unopened:
            if not opened.count(summand):
                left.push_back(summand)
        self.unopened.swap(left)
        return self.admit(self.monomials(terms)) if opened.size() else None
