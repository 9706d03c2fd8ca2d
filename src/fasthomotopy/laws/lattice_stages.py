"""The search that needs no hints, on a lattice in continuous time.

No scaling symmetry is needed: the candidates are products of a few letters on a few neighbouring
sites, and the linear system falls apart by whatever grading it has. Each stage adds candidates to
those before it and solves for all of them, so the laws stay independent; one that runs out of work
leaves the earlier answer.
"""

from collections.abc import Callable
from contextlib import suppress

from .._kernels.terms.poly import Poly
from ..algebra.linear.system import tagged_sum
from ..algebra.parametric.conditions import is_parameter
from ..errors import LimitError, UnsupportedError
from ..search.null_spaces import has_parameters, is_decisive
from ..systems.evolution import Evolution
from ..work import SECOND, Budget
from .densities import completed_law, conserved_densities, without_trivial
from .lattice_terms import SIMPLEST_LATTICE_TERMS, LatticeTerms, TermsOfOneKind
from .law import Findings, Law

# Five or six stages must fit in about ten seconds.
WORK_PER_LATTICE_STAGE = 2 * SECOND
# Of each kind, where the special values of the parameters are too many to find for all candidates.
LAST_RESORT_TERMS = 10


class _LatticeSearch:
    def __init__(self, equations: list[Poly], progress: Callable[[str], None] | None) -> None:
        self.evolution, self.progress = Evolution(equations), progress
        self.space, self.source = self.evolution.space, LatticeTerms(self.evolution)
        self.kinds: list[TermsOfOneKind] = []
        self.given_up: list[str] = []
        self.general: list[Law] = []
        self._completed: dict[tuple[Poly, ...], Law] = {}

    def _laws(self, kinds: list[TermsOfOneKind], branches: bool) -> list[Law]:
        """The most intricate terms lead, so that each law is reduced by the simpler ones."""
        evolution, space = self.evolution, self.space
        monomials = dict.fromkeys(monomial for kind in kinds for monomial in kind.monomials)
        terms = list(map(space.term, sorted(monomials, key=self.source.complexity)))
        terms = [terms[i] for i in reversed(without_trivial(evolution, terms))]
        laws = []
        for found, conditions in conserved_densities(evolution, tagged_sum(terms, space.tag()), len(terms), branches):
            below = [(a, -low) for a, (low, _) in found.exponent_ranges().items() if low < 0 and is_parameter(space, a)]
            density = found * space.term(tuple(below))
            if (key := (density, *conditions)) not in self._completed:
                self._completed[key] = completed_law(self.evolution, density, conditions, None)
            laws.append(self._completed[key])
        return sorted(laws, key=self._simplicity)

    def _simplicity(self, law: Law) -> tuple[object, ...]:
        shapes = [self.source.complexity(monomial) for monomial, _ in law.density.items()]
        return len(law.conditions), max(shapes), len(shapes)

    def _attempt(self, name: str, step: Callable[[], None]) -> bool:
        if self.progress:
            self.progress(name)
        with suppress(LimitError, UnsupportedError), Budget(WORK_PER_LATTICE_STAGE):
            step()
            return True
        self.given_up.append(name)
        return False

    def add(self, name: str, make: Callable[[], TermsOfOneKind]) -> None:
        def step() -> None:
            if (kind := make()).monomials:
                self.general = self._laws([*self.kinds, kind], False)
                self.kinds.append(kind)

        self._attempt(name, step)

    def special(self) -> list[Law]:
        """The laws under conditions: among all the candidates if that can be afforded, else among the simplest."""
        found: list[Law] = []
        simplest = [TermsOfOneKind(kind.words, kind.monomials[:LAST_RESORT_TERMS]) for kind in self.kinds]
        if not self._attempt("special values", lambda: found.extend(self._laws(self.kinds, True))):
            self._attempt("special values for the simplest terms", lambda: found.extend(self._laws(simplest, True)))
        return [law for law in found if law.conditions]


def lattice_findings(equations: list[Poly], progress: Callable[[str], None] | None = None) -> Findings:
    """Raises UnsuitableError unless the equations can be solved for their highest time derivatives."""
    search = _LatticeSearch(equations, progress)
    source, space = search.source, search.space
    search.add("polynomials", source.polynomials)
    search.add("functions", source.functions)
    search.add("logarithms", source.logarithms)
    simplest = [monomial for kind in search.kinds for monomial in kind.monomials[:SIMPLEST_LATTICE_TERMS]]
    search.add("explicit variables", lambda: source.with_explicit_factors(simplest))
    special = search.special() if has_parameters(equations) else []
    searched = [kind.words for kind in search.kinds] + [f"gave up on {name}" for name in search.given_up]
    terms = [space.term(monomial) for kind in search.kinds for monomial in kind.monomials]
    complete = not search.given_up and is_decisive([*source.rates, *terms], True)
    return Findings(search.general + special, "; ".join(searched), complete)
