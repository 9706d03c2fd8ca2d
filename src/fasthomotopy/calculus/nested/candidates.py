"""Proposes the terms of a flux, by undoing the product rule on the summands of a divergence.

A term T of the flux is a product of parts. For each part n, the divergence has the summand T n'/n, where n' is the
total derivative of n, or one partial derivative times the next jet. So each summand that some n' divides votes for a T,
and the true terms are those that get the votes of all their parts. On a lattice, two summands that are shifts of each
other vote for the shifts between them. A summand that nothing explains is opened one level, and its terms vote in turn.
"""

from collections import defaultdict
from collections.abc import Iterable, Iterator
from dataclasses import dataclass, field
from fractions import Fraction

from ..._kernels.circuit.sweeps import Derivation
from ...circuit.graph import CALL, LEAF, ONE, SUM, ZERO, Circuit
from ...jet.atoms import Number
from ...work import spend
from .monomials import Factor, Key, Monomial, Monomials, key_of, times

# In place of a leaf: the total derivative, which stands for the partial derivatives by all leaves.
TOTAL = -1
# Units of work for one summand, and for one vote.
SUMMAND_WORK, VOTE_WORK = 400, 100
_PARTNERS = {"sin": "cos", "cos": "sin", "sinh": "cosh", "cosh": "sinh", "sign": "Abs"}


@dataclass(slots=True)
class Candidate:
    axis: int
    monomial: Monomial
    # For each part, the leaves whose derivatives have voted.
    votes: dict[Factor, set[int]] = field(default_factory=lambda: defaultdict(set))
    voters: set[Key] = field(default_factory=set)
    # The share of the votes that it would have as a true term.
    score: float = 0


@dataclass(frozen=True, slots=True)
class _Rate:
    """n'/n along an axis. `needed` are the factors of n' that a summand must show."""

    axis: int
    part: Factor
    leaf: int
    ratio: Monomial
    needed: frozenset[Factor]


class Proposals:
    def __init__(self, circuit: Circuit, node: int) -> None:
        self.circuit, self.space = circuit, circuit.space
        self.monomials = Monomials(circuit)
        self.axes = [axis for axis in range(self.space.dimensions) if axis not in self.space.discrete_axes]
        self.jets = {atom for atom in circuit.atoms(node) if self.space.is_jet(atom)}
        self.summands: dict[Key, Monomial] = {}
        self.candidates: dict[tuple[int, Key], Candidate] = {}
        self._unopened: set[Key] = set()
        self._holders: dict[Factor | None, list[Key]] = defaultdict(list)
        self._rates: dict[Factor | None, list[_Rate]] = defaultdict(list)
        self._leaves: dict[Factor, list[int]] = {}
        self._has_rates: set[Factor] = set()
        self._partials: dict[int, Derivation] = {}
        self._sites: dict[Key, dict[tuple[int, ...], Key]] = defaultdict(dict)
        self.add([node])

    def add(self, nodes: Iterable[int]) -> bool:
        """Lets the summands of these nodes vote. Returns whether any was new."""
        terms = dict.fromkeys(term for node in nodes for term, _ in self.circuit.terms(node))
        return self._add(self.monomials.of(terms))

    def _add(self, monomials: Iterable[Monomial]) -> bool:
        new = {key: m for m in monomials if (key := key_of(m)) not in self.summands}
        spend(SUMMAND_WORK * len(new))
        for key, monomial in new.items():
            for factor in (None, *monomial):
                self._holders[factor].append(key)
        self.summands |= new
        self._unopened |= new.keys()
        if self.axes:
            for key, monomial in new.items():
                for rate in [rate for factor in (None, *monomial) for rate in self._rates.get(factor, ())]:
                    self._vote(key, rate)
            self._add_rates(self._parts_in(new.values()))
        if self.space.discrete_axes:
            self._pair_shifts(new)
        return bool(new)

    def leaves_of(self, factor: Factor) -> list[int]:
        """Those that vary along a continuous axis."""
        if factor not in self._leaves:
            atoms = self.circuit.atoms(self.monomials.part(factor)[0])
            self._leaves[factor] = [atom for atom in atoms if atom in self.axes or self.space.is_jet(atom)]
        return self._leaves[factor]

    def _parts_in(self, monomials: Iterable[Monomial]) -> list[Factor]:
        """The factors that may be parts of the flux, and the functions whose derivatives they may be."""
        circuit, found = self.circuit, dict[Factor, None]()
        for factor, exponent in dict.fromkeys(item for monomial in monomials for item in monomial.items()):
            kind = circuit.kind(factor) if isinstance(factor, int) else None
            # A sum that stands once is a derivative, or is opened later; and its own derivatives would be large.
            if kind != SUM or exponent != 1 or len(self._holders[factor]) > 1:
                found[factor] = None
            if isinstance(factor, int):
                found |= dict.fromkeys(self._integrals(factor, exponent))
        return [*found, *(circuit.leaf(axis) for axis in self.axes)]

    def _integrals(self, node: int, exponent: Number) -> Iterator[int]:
        circuit = self.circuit
        if circuit.kind(node) == LEAF:
            yield from (circuit.leaf(lower) for _, lower in self.space.lowered(circuit.head(node)))
        elif circuit.kind(node) == CALL:
            head, arguments = circuit.function_of(node), circuit.children(node)
            for slot in [slot for slot, order in enumerate(head.orders or ()) if order]:
                orders = [order - (i == slot) for i, order in enumerate(head.orders or ())]
                yield circuit.unknown_function(head.name, arguments, orders)
            if head.orders is None and head.name in _PARTNERS:
                yield circuit.function(_PARTNERS[head.name], arguments)
        if exponent == -1:
            yield circuit.function("log", [node])
        if exponent in (-1, Fraction(-1, 2)) and (found := self._one_plus_square(node)):
            names = ("atan", "atanh") if exponent == -1 else ("asinh", "asin")
            yield circuit.function(names[found[1]], [found[0]])

    def _one_plus_square(self, node: int) -> tuple[int, bool] | None:
        """z for ±(1 ± z**2), and whether the signs differ."""
        circuit = self.circuit
        terms = dict(circuit.terms(node))
        if len(terms) != 2 or ONE not in terms:
            return None
        constant = terms.pop(ONE)
        ((square, scale),) = terms.items()
        (monomial,), ratio = self.monomials.of([square]), Fraction(scale) / constant
        size = circuit.as_number(circuit.power(circuit.number(abs(ratio)), circuit.number(Fraction(1, 2))))
        if size is None or any(exponent % 2 for exponent in monomial.values()):
            return None
        z = self.monomials.node({factor: exponent // 2 for factor, exponent in monomial.items()})
        return circuit.sum([(z, size)]), ratio < 0

    def _next_jet(self, leaf: int, axis: int) -> int | None:
        """The node by which a partial derivative is multiplied, if the input has it."""
        if not (jet := self.space.jet_parts(leaf)):
            return ONE if leaf == axis else None
        higher = self.space.jet(jet[0], [count + (a == axis) for a, count in enumerate(jet[1])])
        return self.circuit.leaf(higher) if higher in self.jets else None

    def _add_rates(self, parts: Iterable[Factor]) -> None:
        circuit, wanted = self.circuit, list[tuple[int, Factor, int, int]]()
        for part in [part for part in dict.fromkeys(parts) if part not in self._has_rates]:
            self._has_rates.add(part)
            node, leaves = self.monomials.part(part)[0], self.leaves_of(part)
            for axis in self.axes:
                following = {leaf: self._next_jet(leaf, axis) for leaf in leaves if leaf == axis or leaf not in self.axes}
                # Only a curl can hide the derivative of a jet, and then other parts vote.
                if 2 * list(following.values()).count(None) > len(following):
                    continue
                for leaf, jet in following.items():
                    if jet is not None and (slope := self._partial(leaf)(node)):
                        wanted.append((axis, part, leaf, circuit.multiply(slope, jet)))
                if len(following) > 1:
                    wanted.append((axis, part, TOTAL, circuit.derivative(node, self.space.signature.independent[axis])))
        for (axis, part, leaf, _), change in zip(wanted, self.monomials.of([w[3] for w in wanted]), strict=True):
            needed = frozenset(factor for factor, exponent in change.items() if exponent > 0 and factor != part)
            rate = _Rate(axis, part, leaf, times(change, {part: 1}, -1), needed)
            rarest = min(needed, key=lambda factor: len(self._holders.get(factor, ())), default=None)
            self._rates[rarest].append(rate)
            for key in self._holders.get(rarest, ()):
                self._vote(key, rate)

    def _partial(self, leaf: int) -> Derivation:
        if leaf not in self._partials:
            self._partials[leaf] = Derivation(self.circuit, lambda atom: ONE if atom == leaf else ZERO)
        return self._partials[leaf]

    def _vote(self, key: Key, rate: _Rate) -> None:
        summand = self.summands[key]
        if not summand.keys() >= rate.needed:
            return
        spend(VOTE_WORK)
        term = times(summand, rate.ratio, -1)
        # Undoing a derivative leaves the part there, and makes no new denominator.
        if rate.part in term and all(term.get(factor, 0) >= min(0, summand[factor]) for factor in rate.needed):
            candidate = self._candidate(rate.axis, term)
            candidate.votes[rate.part].add(rate.leaf)
            candidate.voters.add(key)

    def _candidate(self, axis: int, term: Monomial) -> Candidate:
        if (key := (axis, key_of(term))) not in self.candidates:
            self.candidates[key] = Candidate(axis, term)
        return self.candidates[key]

    def _pair_shifts(self, new: dict[Key, Monomial]) -> None:
        circuit, space = self.circuit, self.space
        axes = space.discrete_axes

        def moved(node: int, steps: Iterable[int]) -> int:
            return circuit.shifted(node, {space.signature.independent[a]: k for a, k in zip(axes, steps, strict=True)})

        nodes, sites = [self.monomials.node(monomial) for monomial in new.values()], []
        for node in nodes:
            counts = [jet[1] for atom in circuit.atoms(node) if (jet := space.jet_parts(atom))]
            sites.append(tuple(min((own[axis] for own in counts), default=0) for axis in axes))
        standard = [moved(node, [-k for k in site]) for node, site in zip(nodes, sites, strict=True)]
        paths = []
        for key, node, site, monomial in zip(new, standard, sites, self.monomials.of(standard), strict=True):
            known = self._sites[key_of(monomial)]
            if known:
                nearest = min(known, key=lambda other: sum(abs(a - b) for a, b in zip(other, site, strict=True)))
                paths += [(axis, moved(node, at), {key, known[nearest]}) for axis, at in _path(site, nearest)]
            known[site] = key
        for (index, _, voters), term in zip(paths, self.monomials.of([path[1] for path in paths]), strict=True):
            candidate = self._candidate(axes[index], term)
            candidate.voters |= voters
            candidate.score = 1

    def ranked(self) -> list[Candidate]:
        """The likeliest first."""
        for candidate in self.candidates.values():
            if candidate.votes and candidate.score < 1:
                shares = [self._share(candidate, part) for part in candidate.monomial]
                candidate.score = sum(share or 0 for share in shares) / max(1, len(shares) - shares.count(None))
        return sorted(self.candidates.values(), key=lambda c: (-round(c.score, 6), -len(c.voters), len(c.monomial)))

    def _share(self, candidate: Candidate, part: Factor) -> float | None:
        votes = candidate.votes.get(part, ())
        count = sum(leaf == candidate.axis or leaf not in self.axes for leaf in self.leaves_of(part))
        return None if not count else 1 if TOTAL in votes else len(votes) / count

    def unexplained(self, candidates: Iterable[Candidate]) -> list[Key]:
        """The summands that voted for none of these, and have not been opened."""
        left = self._unopened.difference(*(candidate.voters for candidate in candidates))
        return [key for key in self.summands if key in left]

    def sum_to_open(self, key: Key) -> int | None:
        """The factor that is likeliest to be a derivative: the sum that the fewest summands hold."""
        kind, summand = self.circuit.kind, self.summands[key]
        sums = [f for f, n in summand.items() if n == 1 and isinstance(f, int) and kind(f) == SUM and self.varies(f)]
        return min(sums, key=lambda node: (len(self._holders[node]), -node), default=None)

    def varies(self, node: int) -> bool:
        return bool(self.leaves_of(node) or not set(self.space.discrete_axes).isdisjoint(self.circuit.atoms(node)))

    def open(self, keys: Iterable[Key]) -> bool:
        """Multiplies out one sum in each summand. Returns whether that gave anything new."""
        pairs = []
        for key in keys:
            if (node := self.sum_to_open(key)) is not None:
                self._unopened.discard(key)
                rest = times(self.summands[key], {node: 1}, -1)
                pairs += [(rest, term) for term in self.circuit.children(node)]
        terms = self.monomials.of([term for _, term in pairs])
        self._add([times(rest, term) for (rest, _), term in zip(pairs, terms, strict=True)])
        return bool(pairs)


def _path(start: tuple[int, ...], end: tuple[int, ...]) -> Iterator[tuple[int, list[int]]]:
    """The steps between two sites, each as its axis and its lower end."""
    at = list(start)
    for axis, goal in enumerate(end):
        for at[axis] in range(min(start[axis], goal), max(start[axis], goal)):
            yield axis, list(at)
        at[axis] = goal
