"""Searches a class of monomials, and admits its laws tier by tier while the list stays one that people would read.

Linear and integrable equations have laws without end. A tier is admitted whole or not at all, so the list does not
depend on the order of the variables.
"""

from collections import defaultdict
from collections.abc import Sequence
from typing import NamedTuple

from ...jet.atoms import Monomial
from ...jet.space import Space
from ...search.independence import Kind
from ...search.screen import Sighting, graded, lifted, sightings
from ...search.terms import Terms, Tier, degrees_in_words, simplest_first
from ...systems.ranking import jets_in
from ..catalogue import Catalogue

# The tiers of the laws that come from point symmetries, conformal ones included.
BASIC_TIER = 1, 3
# How long the list may grow by a basic tier, and by another. Maxwell's equations have 15 conformal laws alone.
LONGEST_BASIC_LIST, LONGEST_LIST = 40, 12
# Laws that any stage may add to a full list, since a kind of law not yet seen says more than one more of a known kind.
LAWS_OF_A_NEW_KIND = 5
# Multipliers without jets solve a linear equation, which has no end of polynomial solutions. They get their own room.
MOST_LAWS_WITHOUT_JETS = 10
# A tier with more sightings than this, trivial ones included, is too large to list.
MOST_SIGHTINGS_IN_TIER = 400
# Where a family has a free function of jets, its derivatives give further families at every order.
MOST_DERIVATIVES_BESIDE_FAMILIES = 2
# The work for one pair of columns of a grade, and the length of a grade at which its elimination costs as much again.
WORK_PER_ENTRY, ELIMINATION_LENGTH = 3, 600
# The work that a class may take for each candidate of its allowance. Equations without symmetry reach this first.
WORK_PER_ALLOWANCE = 4000


class Screened(NamedTuple):
    sightings: list[Sighting]
    tiers: dict[Monomial, Tier]
    words: str

    def tier(self, sighting: Sighting) -> Tier:
        return self.tiers[sighting.candidates[-1][0]]


def screened(catalogue: Catalogue, terms: Terms, allowance: float) -> Screened:
    """The multipliers that are made of as many of the terms as the allowance affords."""
    equations, most_work = catalogue.equations, allowance * WORK_PER_ALLOWANCE
    while True:
        degrees = terms.degrees(allowance, len(equations))
        tiers = terms.monomials(degrees)
        blocks = graded(catalogue.condition, list(tiers))
        work = sum(WORK_PER_ENTRY * len(block) ** 2 * (1 + len(block) / ELIMINATION_LENGTH) for block in blocks)
        if work <= most_work or not any(degrees):
            return Screened(list(sightings(catalogue.condition, blocks)), tiers, degrees_in_words(degrees))
        allowance *= min(0.7, (most_work / work) ** 0.4)


def _is_within(tier: Tier, bound: Tier) -> bool:
    return tier[0] <= bound[0] and tier[1] <= bound[1]


def _is_polynomial(space: Space, sighting: Sighting) -> bool:
    return not any(e < 0 or space.is_compound(atom) for monomial, _ in sighting.candidates for atom, e in monomial)


def _has_jets(space: Space, sighting: Sighting) -> bool:
    return bool(jets_in(*(space.term(monomial) for monomial, _ in sighting.candidates)))


def _kinds_that_hide(catalogue: Catalogue, tier: Tier, seen: Sequence[Sighting]) -> Kind:
    """Mass, momentum and energy are listed even where a family holds them, unless that is plain to see."""
    if sum(tier) > 1 + catalogue.independence.has_family_in_jets(Kind.CONSTRAINED):
        return Kind.CONSTRAINED
    own = {atom for equation in catalogue.equations for atom in equation.exponent_ranges()}
    factors = {factor for sighting in seen for monomial, _ in sighting.candidates for factor in monomial}
    guessed = any(e < 0 or (catalogue.space.is_compound(atom) and atom not in own) for atom, e in factors)
    return Kind.FREE if guessed else Kind.EXPLICIT


def _admit_tiers(catalogue: Catalogue, found: Screened, seen: Sequence[Sighting], rooms: tuple[int, int]) -> bool:
    """`rooms` are the numbers of laws that basic and other tiers may bring the additions to. True if all fitted."""
    space, before = catalogue.space, len(catalogue.laws)
    by_tier: dict[Tier, list[Sighting]] = defaultdict(list)
    for sighting in seen:
        by_tier[found.tier(sighting)].append(sighting)
    refused: list[Tier] = []
    for tier, own in sorted(by_tier.items(), key=lambda item: simplest_first(item[0])):
        endless = tier[0] > MOST_DERIVATIVES_BESIDE_FAMILIES and catalogue.independence.has_family_in_jets(Kind.FREE)
        if endless or len(own) > MOST_SIGHTINGS_IN_TIER or any(_is_within(other, tier) for other in refused):
            refused.append(tier)
            continue
        kinds = _kinds_that_hide(catalogue, tier, own)
        new = catalogue.independence.new([sighting.vector(space, len(catalogue.equations)) for sighting in own], kinds)
        if new and len(catalogue.laws) - before + len(new) > rooms[not _is_within(tier, BASIC_TIER)]:
            refused.append(tier)
        else:
            catalogue.admit([vector for position in new if (vector := lifted(catalogue.condition, own[position]))])
    return not refused


def search_terms(catalogue: Catalogue, terms: Terms, allowance: float, polynomial: bool = False) -> str:
    """Returns the class that was searched, in words. Only with `polynomial` are polynomial multipliers admitted."""
    space, found = catalogue.space, screened(catalogue, terms, allowance)
    seen = [sighting for sighting in found.sightings if polynomial or not _is_polynomial(space, sighting)]
    basic, other = (max(most - len(catalogue.laws), LAWS_OF_A_NEW_KIND) for most in (LONGEST_BASIC_LIST, LONGEST_LIST))
    plain = [sighting for sighting in seen if not _has_jets(space, sighting)]
    fitted = _admit_tiers(catalogue, found, plain, (MOST_LAWS_WITHOUT_JETS,) * 2)
    rest = [sighting for sighting in seen if _has_jets(space, sighting)]
    fitted &= _admit_tiers(catalogue, found, rest, (basic if polynomial else other, other))
    return found.words + ", of whose laws only the simplest are listed" * (not fitted)
