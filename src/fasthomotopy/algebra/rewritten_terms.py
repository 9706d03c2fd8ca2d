"""Other ways to write the terms of a result, offered as candidates for a shorter one."""

from collections import defaultdict
from collections.abc import Iterator
from itertools import combinations, permutations

from .._kernels.poly import Poly
from .._kernels.reshape import collect
from ..jet.atoms import Call, Monomial, times
from ..jet.construct import call
from ..jet.powers import inverse, one_fraction, product, root_of, tidy
from ..jet.space import Space
from .cheap_combination import Candidate, support
from .field import coefficients, combination, monomials
from .normal_form import Normaliser

MOST_MOVES = 600


def other_forms(parts: list[Poly], normaliser: Normaliser) -> Iterator[Candidate]:
    space = parts[0].space
    relations = [sorted(monomials(relation), key=space.term_key) for relation in sorted(normaliser.relations, key=hash)]
    moves = [(old, times(new, old, -1)) for relation in relations for old, new in permutations(relation[:12], 2) if old]
    for axis, part in enumerate(parts):
        for chosen, fraction in over_common_denominators(part, normaliser):
            if len(joined := monomials(fraction)) <= 2 * len(monomials(chosen)):
                yield from ((axis, monomial) for monomial in sorted(joined, key=space.term_key))
        yield from ((axis, monomial) for monomial in (*_joined_logarithms(part), *_joined_angles(part)))
    reached = sorted(support(parts), key=lambda candidate: (candidate[0], space.term_key(candidate[1])))
    seen = set(reached)
    for _ in range(2):
        reached = [(axis, new) for axis, monomial in reached for new in _moved(space, monomial, moves)]
        reached = [candidate for candidate in dict.fromkeys(reached) if candidate not in seen][:MOST_MOVES]
        seen.update(reached)
        yield from reached


def _moved(space: Space, monomial: Monomial, moves: list[tuple[Monomial, Monomial]]) -> Iterator[Monomial]:
    """Trades one term of a relation for another, as often as it goes."""
    for old, ratio in moves:
        current = monomial
        for _ in range(12):
            present = dict(current)
            if not all(0 < needed <= present.get(a, 0) or present.get(a, 0) <= needed < 0 for a, needed in old):
                break
            current = times(current, ratio)
            if all((root := root_of(space, atom)) is None or 0 < e < root[0] for atom, e in current):
                yield current


def over_common_denominators(f: Poly, normaliser: Normaliser) -> Iterator[tuple[Poly, Poly]]:
    """Sums of related fractions in f, each with its form over one denominator."""
    space = f.space
    related = {atom for relation in normaliser.relations for atom in relation.exponent_ranges()}
    free = [atom for atom in f.exponent_ranges() if atom not in related and space.varies(atom)]
    for cofactor, group in sorted(collect(f, free).items(), key=lambda item: space.term_key(item[0])):
        for chosen in _sums_of_fractions(group):
            yield chosen * space.term(cofactor), tidy(one_fraction(chosen)) * space.term(cofactor)


def _sums_of_fractions(group: Poly) -> Iterator[Poly]:
    space = group.space
    terms = coefficients(group)
    below = {monomial: frozenset(atom for atom, e in monomial if e < 0) for monomial in terms}
    patterns = sorted({atoms for atoms in below.values() if atoms}, key=lambda atoms: sorted(map(space.key, atoms)))
    unions = [*patterns, *(a | b for a, b in combinations(patterns[:8], 2)), frozenset().union(*patterns)]
    for atoms in dict.fromkeys(unions):
        for least in (0, 1):
            chosen = [(m, c) for m, c in terms.items() if below[m] <= atoms and len(below[m]) >= least]
            if len(chosen) > 1 and any(map(space.is_bracket, atoms)):
                yield combination(space, chosen)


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
            if len(argument) < 5:
                groups[times(monomial, ((number, -1),))].append((argument, coefficient))
    for cofactor, group in sorted(groups.items(), key=lambda item: space.term_key(item[0])):
        group = sorted(group, key=lambda entry: space.term_key(space.sorted_items(entry[0])[0][0]))[:5]
        for (first, share), *others in (*combinations(group, 2), *[group] * (len(group) > 2)):
            if all(other in (share, -share) for _, other in others):
                for argument, other in others:
                    first = product(first, argument if other == share else inverse(argument))
                yield from (times(cofactor, monomial) for monomial in monomials(call("log", first)))


def _joined_angles(f: Poly) -> Iterator[Monomial]:
    """sin(u + v) for sin(u)*cos(v), and the like."""
    space = f.space
    for monomial in sorted(monomials(f), key=space.term_key):
        for (first, a), (second, b) in combinations(_calls(space, monomial, ("sin", "cos"))[:3], 2):
            cofactor = times(monomial, ((first, 1), (second, 1)), -1)
            for joined in (call(name, angle) for name in ("sin", "cos") for angle in (a + b, a - b) if angle):
                yield from (times(cofactor, own) for own in monomials(joined))
