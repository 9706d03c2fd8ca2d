"""The search for conservation laws by rank or by ansatz."""

from collections.abc import Callable, Iterable, Sequence
from dataclasses import dataclass
from fractions import Fraction
from itertools import islice
from typing import TYPE_CHECKING, Any

from .._kernels.terms.poly import Poly
from ..algebra.linear.system import tagged_monomials
from ..errors import warn
from ..jet.atoms import Monomial, Symbol
from ..search.null_spaces import has_parameters, is_decisive
from ..search.special_values import AT_SPECIAL_VALUES
from ..search.stages import Stage
from ..search.tasks import in_order, workers
from ..systems.evolution import Evolution, evolution_or_light_cone
from ..systems.scaling import Weights, rank_of
from .candidates import Candidates, counts_of_weight
from .densities import completed_law, conserved_densities
from .law import Findings, Law
from .rising_degree import densities_by_degree

if TYPE_CHECKING:
    from concurrent.futures import Executor

Progress = Callable[[Sequence[Any]], Iterable[Any]]

# Without a rank, the search should answer at once. It ends at the first of these: so many laws, so many
# ranks that have candidates, a rank with so many monomials, or so many values of the rank in all.
ENOUGH_LAWS = 3
MOST_DEFAULT_RANKS = 8
MOST_DEFAULT_MONOMIALS = 400
MOST_RANK_VALUES = 400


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
        self.evolution = evolution or evolution_or_light_cone(equations)
        self.candidates = Candidates(self.evolution, options.weights, options.weighted, options.explicit, options.span)

    def warn_if_bounded(self) -> None:
        if self.candidates.bounded:
            warn(
                f"with {self.options.weights!r} a rank has infinitely many terms; quantities of zero or negative "
                f"weight were taken to total degree {self.candidates.degree}"
                + ", with the functions of them that the equations suggest" * bool(self.candidates.functions)
                + ". Pass `weights` or `ansatz` for others"
            )

    def findings(
        self, ranks: Sequence[Fraction] | None, executor: "Executor | None" = None, progress: Progress = iter
    ) -> Findings:
        """The laws of the given ranks, or else of the lowest ones."""
        if ranks is None:
            laws, ranks = self._lowest_ranks(executor, progress)
        else:
            laws = self._at_ranks(ranks := sorted(set(ranks)), executor, progress)
        complete = not self.candidates.bounded and is_decisive(self.evolution.rates(), self.options.branches)
        return Findings(laws, [Stage("densities by rank", self._described(ranks), True)], complete)

    def _described(self, ranks: Sequence[Fraction]) -> str:
        candidates = self.candidates
        words = f"densities of rank {', '.join(map(str, ranks))}"
        if self.evolution.space.discrete_axes and ranks:
            spans = [str(candidates.window(rank).span) for rank in ranks]
            words += f" and span {spans[0]}" if len(set(spans)) == 1 else f" and span {', '.join(spans)} in turn"
        words += " in the space derivatives alone" * self.evolution.lowest_derivative
        words += f", to degree {self.options.explicit} in explicit variables"
        words += f", and {candidates.degree} in what has no positive weight" * candidates.bounded
        words += ", with the functions of it that the equations suggest" * bool(candidates.functions)
        return words + _on_parameters(self.equations, self.options.branches)

    def _at_ranks(self, ranks: list[Fraction], executor: "Executor | None", progress: Progress = iter) -> list[Law]:
        for rank in reversed(ranks):
            self.candidates.size(rank)
        # A weighted parameter times a law is a law of another rank, so all ranks are solved as one.
        groups = [ranks] if self.options.weighted else [[rank] for rank in ranks]
        # Sharing pays only if two jobs are long.
        if executor is None and sum(self.candidates.size(group[-1]) > MOST_DEFAULT_MONOMIALS for group in groups) < 2:
            return [law for group in progress(groups) for law in self.laws(group)]
        # The highest rank is the longest job, so it starts first.
        with workers(executor):
            jobs = [(self.equations, self.options, group) for group in reversed(groups)]
            found = zip(progress(jobs), in_order(self.evolution.space, _laws_of_ranks, jobs), strict=True)
            return [law for _, laws in reversed(list(found)) for law in laws]

    def _lowest_ranks(self, executor: "Executor | None", progress: Progress) -> tuple[list[Law], list[Fraction]]:
        """The laws, and the ranks searched."""
        laws: list[Law] = []
        searched: list[Fraction] = []
        for rank in progress(self._affordable_ranks()):
            searched.append(rank)
            if self.options.weighted:
                laws = self._at_ranks(searched, executor)
            else:
                laws += self._at_ranks([rank], executor)
            if sum(not law.conditions for law in laws) >= ENOUGH_LAWS:
                break
        return laws, searched

    def _affordable_ranks(self) -> list[Fraction]:
        ranks: list[Fraction] = []
        for rank in islice(self.candidates.ranks(), MOST_RANK_VALUES):
            if len(ranks) == MOST_DEFAULT_RANKS or (ranks and self.candidates.size(rank) > MOST_DEFAULT_MONOMIALS):
                break
            ranks += [rank] * self.candidates.exist(rank)
        return ranks

    def laws(self, ranks: Sequence[Fraction]) -> list[Law]:
        space, options = self.evolution.space, self.options
        monomials = self.candidates.of_ranks(ranks)
        staged = None if options.weighted else densities_by_degree(self.evolution, monomials)
        if staged is None:
            tagged = tagged_monomials(space, monomials)
            found = conserved_densities(self.evolution, tagged, len(monomials), options.branches)
        else:
            found = [(density, []) for density in staged]
        ranked = [(rank_of(space, f.sample(1).items()[0][0], options.weights), f, c) for f, c in found]
        laws = []
        for own_rank, density, conditions in sorted(ranked, key=lambda entry: entry[0]):
            rank, factor = self._nearest_rank(own_rank, ranks)
            laws.append(completed_law(self.evolution, density * space.term(factor), conditions, rank))
        return sorted(laws, key=lambda law: (law.rank, len(law.conditions)))

    def _nearest_rank(self, own: Fraction, ranks: Sequence[Fraction]) -> tuple[Fraction, Monomial]:
        """The rank asked for that the law belongs to, and the weighted parameters that lift it there."""
        names = self.options.weighted
        for rank in sorted(ranks, key=lambda rank: abs(rank - own)) if own not in ranks else ():
            for powers in counts_of_weight([self.options.weights[name] for name in names], rank - own):
                atoms = [self.evolution.space.intern(Symbol(name)) for name in names]
                return rank, tuple(zip(atoms, powers, strict=True))
        return own, ()


def _laws_of_ranks(equations: list[Poly], options: Options, ranks: list[Fraction]) -> list[Law]:
    return RankSearch(equations, options).laws(ranks)


def _on_parameters(polys: Sequence[Poly], branches: bool) -> str:
    return (AT_SPECIAL_VALUES if branches else ", for parameters in general position") * has_parameters(polys)
