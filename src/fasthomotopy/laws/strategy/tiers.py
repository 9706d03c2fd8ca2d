"""Searches a class of monomials, and admits its laws tier by tier while the list stays one that people would read.

Linear and integrable equations have laws without end. A tier is admitted whole or not at all, so the list does not
depend on the order of the variables.
"""

from collections.abc import Sequence
from itertools import groupby
from operator import itemgetter
from typing import NamedTuple

from ..._kernels.terms.poly import Poly
from ...jet.powers import tidy
from ...search.conditions import Condition
from ...search.independence import Kind
from ...search.members import Vector
from ...search.screen import LONGEST_DENSE_GRADE, graded, lifted, sightings
from ...search.stages import STAGE_WORK, Report, left_out
from ...search.terms import Terms, Tier, degrees_in_words, simplest_first
from ...systems.ranking import jets_in
from ...work import current_effort
from ..catalogue import Catalogue

ONLY_THE_SIMPLEST = "of their laws only the simplest are listed"
# The tiers of the laws that come from point symmetries, conformal ones included.
BASIC_TIER = 1, 3
# How long the list may grow by a basic tier, and by another. Maxwell's equations have 15 conformal laws alone.
LONGEST_BASIC_LIST, LONGEST_LIST = 40, 12
# Laws that any stage may add to a full list, since a kind of law not yet seen says more than one more of a known kind.
LAWS_OF_A_NEW_KIND = 5
# Where a family has a free function of jets, its derivatives give further families at every order.
MOST_DERIVATIVES_BESIDE_FAMILIES = 2
# The work for one pair of columns of a grade, and the length of a grade at which its elimination costs as much again.
WORK_PER_ENTRY, ELIMINATION_LENGTH = 3, 600
# A stage may screen several classes, so one gets an eighth of its work. At the usual cost of a candidate, in equations
# with some symmetry, that affords this many for each number of derivatives.
WORK_PER_CANDIDATE = 3750
CLASS_SIZE = STAGE_WORK // 8 // WORK_PER_CANDIDATE


class Screened(NamedTuple):
    """The multipliers modulo a prime, by tier, the simplest first; and their class in words."""

    sightings: list[tuple[Tier, list[Poly]]]
    words: str


def screened(condition: Condition, terms: Terms, size: float) -> Screened:
    """The multipliers that are made of as many of the terms as a class of this size affords."""
    size *= current_effort()
    most_work = size * WORK_PER_CANDIDATE
    while True:
        degrees = terms.degrees(size, condition.size)
        tiers = terms.monomials(degrees)
        blocks = graded(condition, list(tiers))
        work = sum(WORK_PER_ENTRY * len(block) ** 2 * (1 + len(block) / ELIMINATION_LENGTH) for block in blocks)
        if (work <= most_work and max(map(len, blocks)) <= LONGEST_DENSE_GRADE) or not any(degrees):
            found = [(tiers[last], vector) for (last, _), vector in sightings(condition, blocks, is_closed=True)]
            return Screened(sorted(found, key=lambda pair: simplest_first(pair[0])), degrees_in_words(degrees))
        size *= min(0.7, (most_work / work) ** 0.4)


def _is_within(tier: Tier, bound: Tier) -> bool:
    return tier[0] <= bound[0] and tier[1] <= bound[1]


def _is_polynomial(vector: Vector) -> bool:
    return not any(f.space.compounds_in(f) or any(low < 0 for low, _ in f.exponent_ranges().values()) for f in vector)


def _kinds_that_hide(catalogue: Catalogue, tier: Tier, seen: Sequence[Vector]) -> Kind:
    """Mass, momentum and energy are listed even where a family holds them, unless that is plain to see."""
    if sum(tier) > 1 + catalogue.independence.has_family_in_jets(Kind.CONSTRAINED):
        return Kind.CONSTRAINED
    own = {atom for equation in catalogue.equations for atom in equation.exponent_ranges()}
    ranges = [item for vector in seen for f in vector for item in f.exponent_ranges().items()]
    guessed = any(low < 0 or (catalogue.space.is_compound(atom) and atom not in own) for atom, (low, _) in ranges)
    return Kind.FREE if guessed else Kind.EXPLICIT


def _admit_tiers(catalogue: Catalogue, seen: Sequence[tuple[Tier, list[Poly]]], rooms: tuple[float, float]) -> None:
    """`rooms` are the numbers of laws that basic and other tiers may bring the additions to."""
    before = len(catalogue.laws)
    refused: list[Tier] = []
    for tier, group in groupby(seen, key=itemgetter(0)):
        own = [sighting for _, sighting in group]
        endless = tier[0] > MOST_DERIVATIVES_BESIDE_FAMILIES and catalogue.independence.has_family_in_jets(Kind.FREE)
        # Comparing them is a dense elimination too.
        if endless or len(own) > ELIMINATION_LENGTH or any(_is_within(other, tier) for other in refused):
            refused.append(tier)
            continue
        new = catalogue.independence.new(
            [list(map(tidy, vector)) for vector in own], _kinds_that_hide(catalogue, tier, own)
        )
        if new and len(catalogue.laws) - before + len(new) > rooms[not _is_within(tier, BASIC_TIER)]:
            refused.append(tier)
        else:
            catalogue.admit([vector for position in new if (vector := lifted(catalogue.condition, own[position]))])
    if refused:
        left_out(ONLY_THE_SIMPLEST)


def room(catalogue: Catalogue, longest: int) -> float:
    """For further laws, in a list that should have at most this many, with those known from wider cases."""
    return max(
        longest * max(1, current_effort()) - max(len(catalogue.laws), len(catalogue.independence.singles)),
        LAWS_OF_A_NEW_KIND,
    )


def admit_if_few(catalogue: Catalogue, vectors: Sequence[Vector], kinds: Kind) -> bool:
    """The new ones, the shortest first, unless they are so many that they come from an endless hierarchy."""
    new = catalogue.new(sorted(vectors, key=lambda vector: sum(map(len, vector))), kinds)
    if len(new) > room(catalogue, LONGEST_BASIC_LIST):
        left_out(ONLY_THE_SIMPLEST)
        return False
    catalogue.admit(new)
    return True


def admit_screened(catalogue: Catalogue, found: Screened, polynomial: bool = False) -> None:
    """Only with `polynomial` are polynomial multipliers admitted."""
    seen = [(tier, vector) for tier, vector in found.sightings if polynomial or not _is_polynomial(vector)]
    basic, other = room(catalogue, LONGEST_BASIC_LIST), room(catalogue, LONGEST_LIST)
    # Multipliers without jets solve a linear equation, which has no end of polynomial solutions: room of their own.
    _admit_tiers(catalogue, [pair for pair in seen if not jets_in(*pair[1])], (2 * LAWS_OF_A_NEW_KIND,) * 2)
    _admit_tiers(catalogue, [pair for pair in seen if jets_in(*pair[1])], (basic if polynomial else other, other))


def search_terms(catalogue: Catalogue, terms: Terms, size: float, name: str, report: Report) -> None:
    catalogue.suit(list(map(catalogue.space.term, terms.prefactors)))
    found = screened(catalogue.condition, terms, size)
    report.searched(f"{name} {found.words}")
    admit_screened(catalogue, found)
