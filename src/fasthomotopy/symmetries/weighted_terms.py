"""The terms that symmetries and operators are made of, by rank (Göktaş and Hereman, 1999), without a scaling symmetry.

A space derivative weighs 1. The variables get the largest weights under which no term of an equation outweighs its
leader, for the least weight of D_t. What lies in a denominator or a function weighs nothing. A term is then one of
finitely many products of weighty jets, times a factor: a product of a few weightless quantities.
"""

from collections.abc import Iterable, Mapping, Sequence
from fractions import Fraction
from functools import cached_property
from itertools import islice, product

from .._kernels.terms.poly import Poly
from ..algebra.linear.system import tagged_monomials
from ..algebra.zero.normal_form import normal_form
from ..jet.atoms import Call, Jet, Monomial, times
from ..jet.construct import call
from ..jet.differentiate import partial
from ..jet.functions import PARTNERS
from ..jet.powers import bracket_bodies, cleared, factored
from ..search.members import varying_monomials
from ..systems.ranking import jets_in
from ..work import spend

# Weights are whole multiples of one twelfth.
UNIT = 12
# The likeliest first. Each combination takes some tens of microseconds.
_TRIAL_WEIGHTS, MOST_TRIALS = (0, 12, 24, 6, 36, 18, 48, 4, 8, 3), 1300
# Of making one monomial in Python.
WORK_PER_TERM = 60


def in_words(weight: int) -> str:
    return str(Fraction(weight, UNIT))


def factor_degree(rank: int) -> int:
    """The highest worth trying. Each unit of rank brings a derivative, and up to two more powers of a denominator."""
    return 3 + 2 * max(rank, 0) // UNIT


class WeightedTerms:
    def __init__(self, rules: Mapping[int, Poly], time: str) -> None:
        """`rules` give the value of each leading jet."""
        self.rules, self.time = rules, time
        self.space = space = next(iter(rules.values())).space
        self._jets = jets_in(*rules.values(), *map(space.atom, rules))
        self._names = list(dict.fromkeys(self._jet(jet).name for jet in self._jets))
        self._divisors = self._find_divisors()
        opaque = [atom for f in rules.values() for atom in space.opaque_in(f)]
        inner = space.leaves(*map(space.atom, [*self._divisors, *opaque]))
        self._inner = {jet for jet in inner if space.is_jet(jet)}
        self.weights, self.time_weight = self._best_weights()

    def _jet(self, number: int) -> Jet:
        atom = self.space.describe(number)
        assert isinstance(atom, Jet)
        return atom

    def _counts(self, number: int) -> tuple[int, int]:
        """The derivatives in space, and in time."""
        steps = [step for step in self._jet(number).steps if step[0] not in self.space.signature.discrete]
        return sum(n for axis, n in steps if axis != self.time), sum(n for axis, n in steps if axis == self.time)

    def _find_divisors(self) -> list[int]:
        """The denominators, and the factors of the coefficient of a highest derivative beyond the first."""
        space, found = self.space, []
        for f in self.rules.values():
            found += [atom for atom, (lowest, _) in f.exponent_ranges().items() if lowest < 0]
            highest = max((sum(self._counts(jet)) for jet in self._jets), default=0)
            tops = [jet for jet in jets_in(f) if sum(self._counts(jet)) == highest > 1]
            if len(tops) == 1 and (separant := partial(f, tops[0])):
                found += [atom for atom, _ in factored(cleared(separant)[0])[1]]
        return sorted(filter(space.varies, set(found)), key=space.key)

    def _best_weights(self) -> tuple[dict[str, int], int]:
        inner: dict[str, int] = {}
        for jet in self._inner:
            name = self._jet(jet).name
            inner[name] = min(inner.get(name, 0), -UNIT * sum(self._counts(jet)))
        free = [name for name in self._names if name not in inner]
        # Each term over its leader: the degrees in the free variables, the rest of its weight, and its order in time.
        excesses = set()
        for leader, f in self.rules.items():
            for monomial in varying_monomials(f):
                degrees, rest, timed = dict.fromkeys(free, 0), 0, 0
                for atom, exponent in (*monomial, (leader, -1)):
                    if self.space.is_jet(atom):
                        name, (across, along) = self._jet(atom).name, self._counts(atom)
                        own = UNIT * across + inner.get(name, 0)
                        if name not in inner:
                            degrees[name] += exponent
                        elif own + UNIT * along <= 0 and atom != leader:
                            continue
                        rest, timed = rest + exponent * own, timed + exponent * along
                excesses.add((tuple(degrees.values()), rest, timed))

        def faults(trial: tuple[int, ...]) -> tuple[int, ...]:
            spend(len(excesses) * WORK_PER_TERM // 4)
            sums = [(sum(map(int.__mul__, degrees, trial)) + rest, timed) for degrees, rest, timed in excesses]
            period = max([UNIT, *(-(weight // timed) for weight, timed in sums if timed < 0)])
            heavy = sum(weight + timed * period > 0 for weight, timed in sums)
            return heavy, period, trial.count(0), -sum(trial), len(set(trial))

        options = _TRIAL_WEIGHTS[: max(2, int(MOST_TRIALS ** (1 / max(len(free), 1))))]
        alike = [(weight,) * len(free) for weight in _TRIAL_WEIGHTS]
        best = min([*alike, *islice(product(options, repeat=len(free)), MOST_TRIALS)], key=faults)
        return inner | dict(zip(free, best, strict=True)), faults(best)[1]

    def weight(self, jet: int) -> int:
        """A jet is weightless where this is not positive."""
        name, (across, along) = self._jet(jet).name, self._counts(jet)
        return self.weights.get(name, 0) + UNIT * across + self.time_weight * along

    def products(self, jets: Iterable[int], heaviest: int, most: float) -> dict[Monomial, int] | None:
        """Those of the weighty jets, with their weights; None if there are more than `most`."""
        found: dict[Monomial, int] = {(): 0} if heaviest >= 0 else {}
        for jet in jets:
            if (own := self.weight(jet)) > 0:
                for monomial, weight in list(found.items()):
                    for exponent in range(1, (heaviest - weight) // own + 1):
                        found[*monomial, (jet, exponent)] = weight + exponent * own
                    if len(found) > most:
                        return None
        spend(WORK_PER_TERM * len(found))
        return found

    @cached_property
    def generators(self) -> list[Monomial]:
        """The weightless quantities that the equations hold, and the products of them that stand there."""
        space = self.space
        terms = [monomial for f in self.rules.values() for monomial in varying_monomials(f)]
        found = [tuple(sorted(f for f in term if not space.is_jet(f[0]) or self.weight(f[0]) <= 0)) for term in terms]
        atoms = sorted({atom for monomial in found for atom, _ in monomial}, key=space.key)
        # On a lattice each is repeated at every site, so what lies inside the functions is left out.
        inside = () if space.discrete_axes else space.leaves(*map(space.atom, atoms))
        plain = [*sorted(filter(space.varies, inside), key=space.key), *(a for a in atoms if not space.is_bracket(a))]
        # An exponential of a sum is a product of atoms, which mean nothing apart.
        single = [(atom, 1) for atom in plain] + [(atom, -1) for atom in self._divisors]
        found += [(factor,) for factor in single if getattr(space.describe(factor[0]), "name", None) != "exp"]
        for monomial in list(found):
            if own := tuple(f for f in monomial if getattr(space.describe(f[0]), "name", None) == "exp"):
                found.append(own)
        for body in bracket_bodies(space, self._divisors).values() if not space.discrete_axes else ():
            found += [tuple(sorted(monomial)) for monomial in varying_monomials(body)]
        for atom in map(space.describe, atoms):
            if isinstance(atom, Call) and atom.name in PARTNERS:
                found += varying_monomials(call(PARTNERS[atom.name], *atom.arguments))
        return sorted(
            filter(None, dict.fromkeys(found)), key=lambda m: sum(abs(e) + space.is_compound(a) for a, e in m)
        )

    def factors(self, generators: Sequence[Monomial], degree: int, most: float) -> tuple[list[Monomial], int]:
        """The products of the generators, the simplest first, to the highest degree at which there are not too many."""
        found: dict[Monomial, None] = {(): None}
        newest, reached = list(found), 0
        while reached < degree and generators:
            spend(WORK_PER_TERM * len(newest) * len(generators))
            newest = [m for m in dict.fromkeys(times(old, g) for old in newest for g in generators) if m not in found]
            if len(found) + len(newest) > most:
                break
            found, reached = found | dict.fromkeys(newest), reached + 1
        return self.independent(list(found)), reached

    def independent(self, monomials: Sequence[Monomial]) -> list[Monomial]:
        """With the same span or more, and free of the relations between their atoms."""
        space = self.space
        if not any(space.is_compound(atom) for monomial in monomials for atom, _ in monomial):
            return list(monomials)
        normal = normal_form(tagged_monomials(space, monomials))
        standard = dict.fromkeys(tuple(sorted(monomial)) for monomial in varying_monomials(normal))
        given = [monomial for monomial in monomials if monomial in standard]
        return list(dict.fromkeys([*given, *standard]))
