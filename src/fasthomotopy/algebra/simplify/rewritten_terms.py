"""Other ways to write the terms of a result, which single trades by a relation do not reach."""

from collections import defaultdict
from collections.abc import Iterator
from itertools import combinations

from ..._kernels.terms.poly import Poly
from ..._kernels.terms.reshape import collect
from ...jet.atoms import Call, Monomial, times
from ...jet.construct import call
from ...jet.powers import inverse, one_fraction, product, tidy
from ...jet.space import Space
from ..linear.field import coefficients, combination, monomials

# All pairs are tried, so only the first few of each kind take part.
MOST_PAIRED_DENOMINATORS, MOST_JOINED_LOGARITHMS, MOST_JOINED_ANGLES = 8, 5, 3
# The product of longer arguments is harder to read than the sum of their logarithms.
LONGEST_JOINED_ARGUMENT = 4


def other_forms(f: Poly) -> Poly:
    """A sum of candidates: over common denominators, with logarithms joined, and with angles added."""
    space = f.space
    found = []
    for chosen, fraction in over_common_denominators(f, mixed_only=True):
        if len(joined := monomials(fraction)) <= 2 * len(monomials(chosen)):
            found += joined
    names = {getattr(space.describe(atom), "name", None) for atom in space.compounds_in(f)}
    if "log" in names:
        found += _joined_logarithms(f)
    if "sin" in names or "cos" in names:
        found += _joined_angles(f)
    return Poly(space, [(monomial, 1) for monomial in found])


def over_common_denominators(f: Poly, *, mixed_only: bool = False) -> Iterator[tuple[Poly, Poly]]:
    """Sums of related fractions in f, each with its form over one denominator."""
    space = f.space
    brackets = [atom for atom in space.compounds_in(f) if space.is_bracket(atom)]
    if not brackets:
        return
    related = set(space.all_atoms(*(space.atom(atom, -1) for atom in brackets)))
    free = [atom for atom in f.exponent_ranges() if atom not in related and space.varies(atom)]
    groups = [item for item in collect(f, free).items() if len(item[1]) > 1]
    for cofactor, group in sorted(groups, key=lambda item: space.term_key(item[0])):
        for chosen in _sums_of_fractions(group, 1 + mixed_only):
            yield chosen * space.term(cofactor), tidy(one_fraction(chosen)) * space.term(cofactor)


def _sums_of_fractions(group: Poly, least_denominators: int) -> Iterator[Poly]:
    space = group.space
    if sum(lowest < 0 for lowest, _ in group.exponent_ranges().values()) < least_denominators:
        return
    terms = coefficients(group)
    below = {monomial: frozenset(atom for atom, e in monomial if e < 0) for monomial in terms}
    patterns = sorted({atoms for atoms in below.values() if atoms}, key=lambda atoms: sorted(map(space.key, atoms)))
    unions = [
        *patterns,
        *(a | b for a, b in combinations(patterns[:MOST_PAIRED_DENOMINATORS], 2)),
        frozenset().union(*patterns),
    ]
    seen = set()
    for atoms in dict.fromkeys(unions):
        for least in (0, 1) if len(atoms) >= least_denominators and any(map(space.is_bracket, atoms)) else ():
            chosen = tuple(m for m in terms if below[m] <= atoms and len(below[m]) >= least)
            if len(chosen) > 1 and chosen not in seen:
                seen.add(chosen)
                yield combination(space, [(m, terms[m]) for m in chosen])


def _calls(space: Space, monomial: Monomial, names: tuple[str, ...]) -> list[tuple[int, Poly]]:
    """The factors with one of the names, each with its argument; a square is listed twice."""
    atoms = [(number, space.describe(number)) for number, exponent in monomial for _ in range(min(exponent, 2))]
    return [(number, atom.arguments[0]) for number, atom in atoms if isinstance(atom, Call) and atom.name in names]


def _joined_logarithms(f: Poly) -> Iterator[Monomial]:
    """log(u/v) for log(u) - log(v). They differ by a constant, so the linear system decides if it will do."""
    space = f.space
    groups: dict[Monomial, list[tuple[Poly, Poly]]] = defaultdict(list)
    for monomial, coefficient in coefficients(f).items():
        for number, argument in _calls(space, monomial, ("log",))[:1]:
            if len(argument) <= LONGEST_JOINED_ARGUMENT:
                groups[times(monomial, ((number, -1),))].append((argument, coefficient))
    for cofactor, group in sorted(groups.items(), key=lambda item: space.term_key(item[0])):
        group = sorted(group, key=lambda entry: space.term_key(space.sorted_items(entry[0])[0][0]))[
            :MOST_JOINED_LOGARITHMS
        ]
        for (first, share), *others in (*combinations(group, 2), *[group] * (len(group) > 2)):
            if all(other in (share, -share) for _, other in others):
                for argument, other in others:
                    first = product(first, argument if other == share else inverse(argument))
                yield from (times(cofactor, monomial) for monomial in monomials(call("log", first)))


def _joined_angles(f: Poly) -> Iterator[Monomial]:
    """sin(u + v) for sin(u)*cos(v), and the like."""
    space = f.space
    for monomial in sorted(monomials(f), key=space.term_key):
        for (first, a), (second, b) in combinations(_calls(space, monomial, ("sin", "cos"))[:MOST_JOINED_ANGLES], 2):
            cofactor = times(monomial, ((first, 1), (second, 1)), -1)
            for joined in (call(name, angle) for name in ("sin", "cos") for angle in (a + b, a - b) if angle):
                yield from (times(cofactor, own) for own in monomials(joined))
