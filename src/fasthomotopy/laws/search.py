"""The search for conservation laws by rank or by ansatz."""

import warnings
from collections.abc import Callable, Iterable, Sequence
from dataclasses import dataclass
from fractions import Fraction
from itertools import islice
from typing import TYPE_CHECKING, Any

from .._kernels.poly import Poly
from .._limits import check
from ..calculus.blocks import spread
from ..jet import stored
from ..jet.atoms import Monomial
from ..jet.substitute import transplant
from .candidates import WEIGHTLESS_DEGREE, Candidates, explicit_monomials, solutions
from .densities import completed_law, conserved_densities, densities_among
from .evolution import Evolution
from .law import Findings, Law
from .scaling import Weights, rank_of

if TYPE_CHECKING:
    from concurrent.futures import Executor

Progress = Callable[[Sequence[Any]], Iterable[Any]]

# Without a rank, the search ends at the first of these.
ENOUGH_LAWS = 3
MOST_RANKS = 8
MOST_MONOMIALS = 400
MOST_STEPS = 400


@dataclass(frozen=True)
class Options:
    weights: Weights
    weighted: tuple[str, ...]
    explicit: int
    branches: bool
    span: int | None = None


class RankSearch:
    def __init__(self, equations: list[Poly], options: Options, evolution: Evolution | None = None) -> None:
        self.equations, self.options = equations, options
        self.evolution = evolution or Evolution(equations)
        self.candidates = Candidates(self.evolution, options.weights, options.weighted, options.explicit)

    def warn_if_bounded(self) -> None:
        if self.candidates.bounded:
            warnings.warn(
                f"with {self.options.weights!r} a rank has infinitely many terms; quantities of zero or negative "
                f"weight were taken to total degree {WEIGHTLESS_DEGREE}. Pass `weights` or `ansatz` for others",
                stacklevel=4,
            )

    def findings(
        self, ranks: Sequence[Fraction] | None, executor: "Executor | None" = None, progress: Progress = iter
    ) -> Findings:
        """The laws of the given ranks, or else of the lowest ones."""
        if ranks is None:
            laws, ranks = self.lowest_ranks(executor, progress)
        else:
            laws = self.at_ranks(ranks, executor, progress)
        bound = f", and {WEIGHTLESS_DEGREE} in what has no positive weight" * self.candidates.bounded
        listed, explicit = ", ".join(map(str, ranks)), self.options.explicit
        searched = f"densities of rank {listed}, to degree {explicit} in explicit variables{bound}"
        return Findings(laws, searched, not self.candidates.bounded)

    def at_ranks(self, ranks: Sequence[Fraction], executor: "Executor | None", progress: Progress = iter) -> list[Law]:
        ranks = sorted(set(ranks))
        for rank in reversed(ranks):
            self.candidates.size(rank)
        # A weighted parameter times a law is a law of another rank, so all ranks are solved as one.
        groups = [ranks] if self.options.weighted else [[rank] for rank in ranks]
        if executor is None:
            return [law for group in progress(groups) for law in self.laws(group)]
        jobs = [(stored.dump(*self.equations), self.options, group) for group in reversed(groups)]
        return [self.loaded(*law) for laws in reversed(spread(executor, _run_stored, jobs)) for law in laws]

    def lowest_ranks(self, executor: "Executor | None", progress: Progress = iter) -> tuple[list[Law], list[Fraction]]:
        """The laws, and the ranks searched."""
        laws: list[Law] = []
        searched: list[Fraction] = []
        for rank in progress(self.affordable_ranks()):
            searched.append(rank)
            laws = (
                self.at_ranks(searched, executor) if self.options.weighted else laws + self.at_ranks([rank], executor)
            )
            if sum(not law.conditions for law in laws) >= ENOUGH_LAWS:
                break
        return laws, searched

    def affordable_ranks(self) -> list[Fraction]:
        ranks: list[Fraction] = []
        for rank in islice(self.candidates.ranks(), MOST_STEPS):
            if len(ranks) == MOST_RANKS or (ranks and self.candidates.size(rank) > MOST_MONOMIALS):
                break
            ranks += [rank] * bool(self.candidates.of_rank(rank))
        return ranks

    def laws(self, ranks: Sequence[Fraction]) -> list[Law]:
        space, options = self.evolution.space, self.options
        monomials = list(dict.fromkeys(monomial for rank in ranks for monomial in self.candidates.of_rank(rank)))
        own_ranks = {m: rank_of(space, m, options.weights) for m in monomials} if options.weighted else {}
        terms = self.candidates.leading_first(monomials, own_ranks)
        tagged = Poly(space, [((*m, (space.tag(), j)), 1) for j, m in enumerate(terms)])
        laws = []
        found = conserved_densities(self.evolution, tagged, len(terms), options.branches)
        ranked = [(rank_of(space, f.sample(1).items()[0][0], options.weights), f, c) for f, c in found]
        for own_rank, density, conditions in sorted(ranked, key=lambda entry: entry[0]):
            rank, factor = self.nearest_rank(own_rank, ranks)
            laws.append(completed_law(self.evolution, density * space.term(factor), conditions, rank))
        return sorted(laws, key=lambda law: (law.rank, len(law.conditions)))

    def nearest_rank(self, own: Fraction, ranks: Sequence[Fraction]) -> tuple[Fraction, Monomial]:
        """The rank asked for that the law belongs to, and the weighted parameters that lift it there."""
        names = self.options.weighted
        for rank in sorted(ranks, key=lambda rank: abs(rank - own)) if own not in ranks else ():
            for powers in solutions([self.options.weights[name] for name in names], rank - own):
                atoms = [next(iter(self.evolution.space.symbol(name).exponent_ranges())) for name in names]
                return rank, tuple(zip(atoms, powers, strict=True))
        return own, ()

    def loaded(self, polys: tuple[Any, ...], rank: Fraction) -> Law:
        density, *rest = stored.load(polys, self.evolution.space)
        first, second = self.evolution.space.dimensions, self.evolution.space.dimensions + len(self.equations)
        return Law(density, rest[:first], rest[first:second], rest[second:], rank)


def _run_stored(equations: tuple[Any, ...], options: Options, ranks: list[Fraction]) -> list[tuple[Any, ...]]:
    laws = RankSearch(stored.load(equations), options).laws(ranks)
    return [(stored.dump(law.density, *law.flux, *law.multipliers, *law.conditions), law.rank) for law in laws]


def laws_from_ansatz(equations: list[Poly], ansatz: Sequence[Poly], explicit: int, branches: bool) -> list[Law]:
    evolution = Evolution(equations)
    space = evolution.space
    factors = list(map(space.term, explicit_monomials([*range(space.dimensions), evolution.clock], explicit)))
    check("candidates", len(factors) * len(ansatz))
    terms = [transplant(term, space) * factor for factor in factors for term in ansatz]
    found = densities_among(evolution, terms, branches)
    return [completed_law(evolution, density, conditions, None) for density, conditions in found]


def ansatz_findings(equations: list[Poly], ansatz: Sequence[Poly], explicit: int, branches: bool) -> Findings:
    laws = laws_from_ansatz(equations, ansatz, explicit, branches)
    return Findings(laws, f"densities made of {len(ansatz)} given term(s)", True)
