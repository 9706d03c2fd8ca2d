"""The monomials of one graded block: given degrees in the states, and given derivatives along each axis."""

from dataclasses import replace
from math import comb, factorial, prod

from .._kernels.linear.enumeration import block_monomials
from .._limits import check, limits
from ..calculus.standard_monomials import Counts, standard_monomials
from ..jet.atoms import Jet, Monomial
from ..jet.space import Space
from ..systems.evolution import Evolution
from .site_monomials import Placed, Window, state_letter

# Monomials that may be looked at for each candidate allowed: most are divergences.
MONOMIALS_PER_CANDIDATE = 8


class Blocks:
    """`counts` are always along the continuous space variables only."""

    def __init__(self, evolution: Evolution) -> None:
        self.space = space = evolution.space
        self.axes = tuple(x for x in space.signature.independent if x not in space.signature.discrete)
        self._letters = [state_letter(space, state) for state in evolution.states()]
        # Derivatives are dealt out in a space where each state at each site is a family of its own.
        self._held = Space(replace(space.signature, independent=self.axes)) if space.discrete_axes else space
        self._known: dict[tuple[frozenset[tuple[int, int]], Counts, bool], list[Monomial]] = {}

    def size(self, window: Window, degrees: Counts, counts: Counts) -> int:
        """A quick lower bound on the monomials of a block, divergences included."""
        check("order", max(sum(counts), sum(degrees)))
        ways = prod(comb(max(n + sum(degrees) - 1, 0), n) for n in counts)
        return window.count(degrees) * -(-ways // prod(map(factorial, degrees)))

    def monomials(self, window: Window, factors: Placed, degrees: Counts, counts: Counts) -> list[Monomial]:
        """Times each of the factors. Beside the factor 1 they are standard; beside a function, which stops
        integration by parts, they are all there.
        """
        powers = [window.powers([letter], degree) for letter, degree in zip(self._letters, degrees, strict=True)]
        if not any(counts):
            return window.standard(factors, *powers)
        found = []
        for mask, own in factors.items():
            for jets in window.standard({mask: [()]}, *powers):
                found += [m + factor for factor in own for m in self._with_derivatives(jets, counts, not factor)]
                check("candidates", len(found))
        return found

    def _with_derivatives(self, jets: Monomial, counts: Counts, standard: bool) -> list[Monomial]:
        held, space = self._held, self.space
        by_family = {held.family(self._jet(space, atom)): exponent for atom, exponent in jets}
        key = frozenset(by_family.items()), counts, standard
        if key not in self._known:
            degrees = [by_family.get(family, 0) for family in range(len(held.families))]
            too_many = min((limits.candidates + 1) * MONOMIALS_PER_CANDIDATE, 2**62)
            block = block_monomials(held, degrees, counts, too_many)
            check("candidates", len(block) // MONOMIALS_PER_CANDIDATE)
            block = standard_monomials(held, degrees, counts, block) if standard and block else block
            if held is not space:
                atoms = {atom: state_letter(space, self._jet(held, atom))[0][0] for m in block for atom, _ in m}
                block = [tuple((atoms[atom], exponent) for atom, exponent in monomial) for monomial in block]
            self._known[key] = block
        return self._known[key]

    @staticmethod
    def _jet(space: Space, atom: int) -> Jet:
        jet = space.describe(atom)
        assert isinstance(jet, Jet)
        return jet
