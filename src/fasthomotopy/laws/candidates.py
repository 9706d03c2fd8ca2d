"""The terms that a density of a given rank may hold, modulo divergences.

A term is a block monomial in the jets, times a monomial in the explicit variables, times perhaps a
function that the equations suggest. Weighted parameters make up the rest of its rank.
"""

from collections import defaultdict
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from fractions import Fraction
from itertools import count, product
from math import gcd, inf, lcm
from operator import mul

from .._limits import check
from ..calculus.standard_monomials import Counts, order_keys
from ..errors import InputError
from ..jet.atoms import Monomial
from ..jet.monomials import explicit_monomials
from ..systems.evolution import Evolution
from ..systems.scaling import Weights, rank_of
from .densities import without_trivial
from .graded_blocks import MONOMIALS_PER_CANDIDATE, Blocks
from .site_monomials import ONE, Placed, Window, joined, reach, span_of_rank
from .suggested_functions import function_products, moduli, suggested_functions

# A rank has no end of terms in quantities of zero or negative weight; this bounds their total degree.
WEIGHTLESS_DEGREE = 3
# The span that a rank suggests is widened, by up to the equations' reach, while it has no more terms than this.
CHEAP_SPAN_TERMS = 400
# Steps of the enumeration of degrees that may be taken for each candidate allowed.
DEGREE_STEPS_PER_CANDIDATE = 20


def counts_of_weight(weights: Sequence[Fraction], total: Fraction) -> Iterator[Counts]:
    """The tuples n >= 0 with n . weights = total."""
    scale = lcm(total.denominator, *(weight.denominator for weight in weights))
    order = sorted(range(len(weights)), key=lambda i: weights[i] > 0)
    whole = [int(weights[i] * scale) for i in order]

    def extend(chosen: Counts, left: int, allowance: int) -> Iterator[Counts]:
        rest = whole[len(chosen) :]
        if not rest or (left % gcd(*rest) if any(rest) else left):
            yield from [tuple(chosen[order.index(i)] for i in range(len(order)))] if not rest and not left else []
            return
        if rest[0] > 0:
            check("candidates", left // rest[0] // DEGREE_STEPS_PER_CANDIDATE)
        choices = range(allowance + 1 if rest[0] <= 0 else left // rest[0] + 1)
        for n in choices[-1:] if len(rest) == 1 and rest[0] > 0 else choices:
            yield from extend((*chosen, n), left - n * rest[0], allowance - n * (rest[0] <= 0))

    return extend((), int(total * scale), WEIGHTLESS_DEGREE)


@dataclass(frozen=True)
class _Block:
    explicit: Monomial
    modulus: Monomial
    function_degree: int
    degrees: Counts
    counts: Counts
    # Without the weighted parameters.
    rank: Fraction


class Candidates:
    def __init__(
        self, evolution: Evolution, weights: Weights, weighted: Sequence[str], explicit: int, span: int | None = None
    ) -> None:
        self.evolution, self.space, self._given_span = evolution, evolution.space, span
        space, states, time_weight = evolution.space, evolution.states(), weights[evolution.time]
        if span is not None and not space.discrete_axes:
            raise InputError("`span` is a distance on a lattice, and these equations have no discrete variable")
        self._blocks = Blocks(evolution)
        self._axis_weights = [weights[axis] for axis in self._blocks.axes]
        raised = evolution.lowest_derivative * sum(self._axis_weights)
        self._state_weights = [weights[s.name] + raised + sum(n for _, n in s.steps) * time_weight for s in states]
        self._parameter_weights = sorted({weights[name] for name in weighted} - {0})
        variables = {axis: weights[name] for axis, name in enumerate(space.signature.independent)}
        variables[evolution.clock] = time_weight
        self._explicit = {
            monomial: -sum((variables[atom] * n for atom, n in monomial), Fraction(0))
            for monomial in explicit_monomials(list(variables), explicit)
        }
        self._beside_moduli = {} if evolution.lowest_derivative else moduli(evolution)
        self._moduli = {m: rank_of(space, m, weights) for m in ((), *self._beside_moduli)}
        every = self._state_weights + self._axis_weights + self._parameter_weights
        self.bounded = min(every) <= 0
        self._step = time_weight if time_weight > 0 else min((w for w in every if w > 0), default=Fraction(1))
        # The derivatives of these states have weight, so only the states themselves need a bound.
        graded = min(self._axis_weights, default=1) > 0 and not evolution.lowest_derivative
        self._weightless = [i for i, weight in enumerate(self._state_weights) if graded and not weight]
        self._weightless_families = {space.family(states[i]) for i in self._weightless}
        self.functions = suggested_functions(evolution, self._is_weightless) if self._weightless else []
        own = [self._weightless_degree(m) for f in evolution.rates() for m, _ in f.items()] if self._weightless else []
        self.degree = max(WEIGHTLESS_DEGREE, 1 + max(own, default=0))
        self._windows: dict[Fraction, Window] = {}
        self._surveys: dict[Fraction, tuple[list[_Block], int]] = {}
        self._products: dict[tuple[Window, int], Placed] = {}

    def _is_weightless(self, atom: int) -> bool:
        family, counts = self.space.jet_parts(atom) or (-1, ())
        derivatives = (n for axis, n in enumerate(counts) if axis not in self.space.discrete_axes)
        return family in self._weightless_families and not any(derivatives)

    def _weightless_degree(self, monomial: Monomial) -> int:
        return sum(exponent for atom, exponent in monomial if self._is_weightless(atom))

    def ranks(self) -> Iterator[Fraction]:
        """The values that a rank can take, from the lowest up."""
        steps = [*self._state_weights, *self._axis_weights, *self._parameter_weights, *self._explicit.values()]
        step = Fraction(gcd(*(w.numerator for w in steps)), lcm(*(w.denominator for w in steps))) or 1
        lowest = min(self._state_weights) + min(self._explicit.values())
        return (lowest + n * step for n in count())

    def window(self, rank: Fraction) -> Window:
        """The sites that one term of this rank may cover."""
        if rank not in self._windows:
            span = self._given_span or 0
            if self._given_span is None and self.space.discrete_axes:
                highest = rank - min(self._explicit.values())
                span = span_of_rank(self.evolution, self._state_weights, self._step, highest)
                for wider in range(span + 1, span + reach(self.evolution) + 1):
                    if self._survey(rank, Window(self.space, wider), CHEAP_SPAN_TERMS)[1] <= CHEAP_SPAN_TERMS:
                        span = wider
            self._windows[rank] = Window(self.space, span)
        return self._windows[rank]

    def _blocks_of(self, rank: Fraction) -> Iterator[_Block]:
        # Over the parameters' field a weighted parameter only lowers the rank that the jets must reach.
        weighty = [i for i in range(len(self._state_weights)) if i not in self._weightless]
        first, second = len(weighty), len(weighty) + len(self._axis_weights)
        weights = [self._state_weights[i] for i in weighty] + self._axis_weights + self._parameter_weights
        for explicit, modulus in product(self._explicit, self._moduli):
            for numbers in counts_of_weight(weights, rank - self._explicit[explicit] - self._moduli[modulus]):
                counts, lifts = numbers[first:second], numbers[second:]
                check("order", max(numbers, default=0))
                own = rank - sum(map(mul, lifts, self._parameter_weights)) if any(lifts) else rank
                # Each function of the equations stands beside a weighted parameter, and so do their products.
                for functions in range(max(self.degree, sum(lifts)) + 1 if self.functions else 1):
                    for extra in explicit_monomials(self._weightless, max(self.degree - functions, 0) + sum(counts)):
                        by_state = dict(zip(weighty, numbers, strict=False)) | dict(extra)
                        degrees = tuple(by_state.get(i, 0) for i in range(len(self._state_weights)))
                        block = _Block(explicit, modulus, functions, degrees, counts, own)
                        if self._is_wanted(block):
                            yield block

    def _is_wanted(self, block: _Block) -> bool:
        degree, has_function = sum(block.degrees), bool(block.modulus or block.function_degree)
        # Any other term would only copy a law to where u < 0, with a flux that jumps where u changes sign.
        if block.modulus and block.counts and (any(block.counts) or degree <= self._beside_moduli[block.modulus]):
            return False
        if any(block.counts) or self.evolution.lowest_derivative:
            return degree + has_function > 1 and degree > 0
        # Without space variables, t is the first integral's other half in x - t.
        return bool(degree or has_function or (block.explicit and not self.space.dimensions))

    def _survey(self, rank: Fraction, window: Window, enough: float = inf) -> tuple[list[_Block], int]:
        """The blocks and their size, until that passes `enough`."""
        blocks, size = [], 0
        for block in self._blocks_of(rank):
            blocks.append(block)
            size += self._blocks.size(window, block.degrees, block.counts)
            if size > enough:
                break
            check("candidates", size // MONOMIALS_PER_CANDIDATE if self._axis_weights else size)
        return blocks, size

    def _surveyed(self, rank: Fraction) -> tuple[list[_Block], int]:
        if rank not in self._surveys:
            self._surveys[rank] = self._survey(rank, self.window(rank))
        return self._surveys[rank]

    def size(self, rank: Fraction) -> int:
        """A quick lower bound on the monomials of a rank, divergences included. Raises LimitError past the limit."""
        return self._surveyed(rank)[1]

    def _factors(self, window: Window, block: _Block) -> Placed:
        factors = window.powers([block.modulus], 1) if block.modulus else ONE
        if not (degree := block.function_degree):
            return factors
        if (window, degree) not in self._products:
            self._products[window, degree] = function_products(window, self.functions, degree)
        return joined(factors, self._products[window, degree])

    def _monomials(self, window: Window, block: _Block) -> list[Monomial]:
        found = self._blocks.monomials(window, self._factors(window, block), block.degrees, block.counts)
        if self._weightless and any(block.counts):
            most = max(self.degree - block.function_degree, 0)
            found = [monomial for monomial in found if self._weightless_degree(monomial) <= most]
        if steps := self.evolution.lowest_derivative:
            jets = {atom: self.space.jet_parts(atom) for monomial in found for atom, _ in monomial}
            raised = {atom: self.space.jet(jet[0], [jet[1][0] + steps]) for atom, jet in jets.items() if jet}
            found = [tuple((raised[atom], exponent) for atom, exponent in monomial) for monomial in found]
        return [monomial + block.explicit for monomial in found] if block.explicit else found

    def exist(self, rank: Fraction) -> bool:
        return any(self._monomials(self.window(rank), block) for block in self._surveyed(rank)[0])

    def of_ranks(self, ranks: Sequence[Fraction]) -> list[Monomial]:
        """In the order in which a density is normalised: by falling rank and degree, then rising order."""
        space = self.space
        windows: dict[_Block, Window] = {}
        for rank in sorted(ranks, key=lambda rank: self.window(rank).span):
            windows |= dict.fromkeys(self._surveyed(rank)[0], self.window(rank))
        groups: dict[tuple[Fraction, int], list[Monomial]] = defaultdict(list)
        for block, window in windows.items():
            groups[block.rank, sum(block.degrees)] += self._monomials(window, block)
            check("candidates", sum(map(len, groups.values())))
        if not space.discrete_axes:
            key = order_keys(space)
            for group in groups.values():
                group.sort(key=key)
        found = [monomial for grade in sorted(groups, reverse=True) for monomial in groups[grade]]
        if self.functions or self._beside_moduli:
            return [found[i] for i in without_trivial(self.evolution, [space.term(m) for m in found])]
        return found
