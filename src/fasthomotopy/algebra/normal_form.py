"""A normal form for fractions, radicals and trigonometric functions.

The atoms obey polynomial relations: b * (1/b) = 1, sqrt(b)**2 = b, cos**2 + sin**2 = 1. Reducing by
a Gröbner basis of those gives multivariate partial fractions, the same however the input was
arranged. The reduction is linear over the coefficient field, so it keeps linear problems linear.
"""

from collections.abc import Callable, Iterable
from math import lcm
from typing import Any

from .._kernels.poly import Poly
from .._kernels.reshape import rewrite
from ..errors import InputError
from ..jet.atoms import Bracket, Call, Monomial, as_atom
from ..jet.construct import call
from ..jet.powers import inverse, root_of
from ..jet.space import Space
from ..jet.substitute import compose
from .field import cancel_constants, circle, coefficients, in_field
from .identities import substitutions

Rule = tuple[Monomial, Poly]
Variable = tuple[int, int]  # an atom, and the sign of its exponents

# Basis length, terms and coefficient bits at which Buchberger's algorithm gives up. The rules are
# then still true, but no longer bring every zero to 0.
GROEBNER_LIMITS = (300, 600, 400)
MOST_SUBSTITUTIONS = 12


class Normaliser:
    """Keeps the Gröbner bases of one call. `relations` collects the identities used, as zero polynomials."""

    def __init__(self, space: Space) -> None:
        self.space = space
        self.relations: dict[Poly, None] = {}
        self._rules: dict[tuple[frozenset[Poly], frozenset[int]], list[Rule]] = {}

    def __call__(self, f: Poly) -> Poly:
        if not self.space.compounds_in(f):
            return f
        f, bases = self._independent_atoms(f)
        generators = self._generators(f, bases)
        self.relations.update(dict.fromkeys(generators))
        inverted = {a for g in (f, *generators) for a, (lowest, _) in g.exponent_ranges().items() if lowest < 0}
        rules = []
        for atoms, group in connected(generators, _proper_atoms):
            key = frozenset(group), frozenset(inverted & atoms)
            if key not in self._rules:
                self._rules[key] = _groebner_rules(self.space, group, key[1])
            rules += self._rules[key]
        return cancel_constants(rewrite(f, rules) if rules else f)

    def _ring_atoms(self, f: Poly, bases: dict[int, Poly]) -> set[int]:
        """Those of f, and those inside its brackets and roots. Adds the roots' bases to `bases`."""
        found: set[int] = set()
        pending = [f]
        while pending:
            for number in pending.pop().exponent_ranges().keys() - found:
                found.add(number)
                if isinstance(atom := self.space.describe(number), Bracket):
                    pending.append(atom.body)
                elif root := root_of(self.space, number):
                    pending.append(bases.setdefault(number, root[1]))
        return found

    def _independent_atoms(self, f: Poly) -> tuple[Poly, dict[int, Poly]]:
        bases: dict[int, Poly] = {}
        for _ in range(MOST_SUBSTITUTIONS):
            images = substitutions(self.space, self._ring_atoms(f, bases))
            if not images:
                break
            self.relations.update(dict.fromkeys(self.space.atom(atom) - image for atom, image in images.items()))
            f = self._substituted(f, images)
            bases = {root: self._substituted(base, images) for root, base in bases.items()}
        return f, bases

    def _substituted(self, f: Poly, images: dict[int, Poly]) -> Poly:
        space = self.space
        table = {}
        for number in f.exponent_ranges():
            table[number] = images.get(number, space.atom(number))
            if isinstance(atom := space.describe(number), Bracket):
                body = self._substituted(atom.body, images)
                if body != atom.body:
                    table[number] = body
                    self.relations[space.atom(number, -1) - inverse(body)] = None
        return compose(f, space, table)

    def _generators(self, f: Poly, bases: dict[int, Poly]) -> list[Poly]:
        space = self.space
        one = space.number(1)
        atoms = self._ring_atoms(f, bases)
        found = []
        for number in sorted(filter(space.is_compound, atoms), key=space.key):
            match space.describe(number):
                case Bracket(body) if not in_field(space, number):
                    found.append(body * space.atom(number, -1) - one)
                case Call("cos" | "cosh" as name, (z,)):
                    sine = call(name.replace("cos", "sin"), z)
                    if as_atom(sine) in atoms:
                        found.append(circle(space, number, sine))
                case _ if root := root_of(space, number):
                    found.append(space.atom(number, root[0]) - bases[number])
        return found


def _proper_atoms(f: Poly) -> set[int]:
    return {atom for atom in f.exponent_ranges() if not in_field(f.space, atom)}


def connected(polys: Iterable[Poly], atoms_of: Callable[[Poly], set[int]]) -> list[tuple[set[int], list[Poly]]]:
    """Groups that share no atom, each with its atoms."""
    groups: list[tuple[set[int], list[Poly]]] = []
    for f in polys:
        atoms, members = atoms_of(f), [f]
        for group in [group for group in groups if not group[0].isdisjoint(atoms)]:
            groups.remove(group)
            atoms, members = atoms | group[0], group[1] + members
        groups.append((atoms, members))
    return groups


def _weights(space: Space, variables: list[Variable]) -> dict[Variable, int]:
    """A weighted degree that stands in for a block order: inverses, roots, other atoms, the field.

    Uneven weights within a block keep the field's atoms from deciding between two monomials.
    """
    weights = {}
    for rank, (number, sign) in enumerate(variables):
        atom, root = space.describe(number), root_of(space, number)
        if root and any(lowest < 0 for lowest, _ in root[1].exponent_ranges().values()):
            block = 3
        else:
            block = 2 if sign < 0 else 1 if root or (isinstance(atom, Call) and atom.name in ("cos", "cosh")) else 0
        uneven = (1 << 20) + 64 * rank + (rank**3 * 37) % 61
        weights[number, sign] = 1 if in_field(space, number) else uneven << (10 + 8 * block)
    return weights


def _groebner_rules(space: Space, generators: list[Poly], inverted: frozenset[int]) -> list[Rule]:
    signed = {(atom, 1 if e > 0 else -1) for g in generators for monomial, _ in g.items() for atom, e in monomial}
    units = [atom for atom in sorted(inverted, key=space.key) if not space.is_bracket(atom)]
    signed |= {(atom, sign) for atom in units for sign in (1, -1)}
    weights = _weights(space, sorted(signed, key=lambda variable: (space.key(variable[0]), variable[1])))
    basis = generators if len(generators) == 1 and not units else _groebner_basis(space, generators, units, weights)

    def weight(monomial: Monomial) -> int:
        return sum(weights[atom, 1 if e > 0 else -1] * abs(e) for atom, e in monomial)

    rules = []
    for g in filter(None, map(cancel_constants, basis)):
        terms = coefficients(g)
        head = max(terms, key=weight)
        if not head:
            raise InputError("division by zero: a denominator vanishes identically")
        rules.append((head, cancel_constants(space.term(head) - g * inverse(terms[head]))))
    return sorted(rules, key=lambda rule: weight(rule[0]))


def _groebner_basis(space: Space, generators: list[Poly], units: list[int], weights: dict[Variable, int]) -> list[Poly]:
    """FLINT has no weighted orders, so each variable is raised to its weight."""
    import flint

    variables = list(weights)
    context = flint.fmpz_mpoly_ctx.get(("x", len(variables)), "degrevlex")

    def encoded(terms: list[tuple[Monomial, int]]) -> flint.fmpz_mpoly:
        table = {}
        for monomial, coefficient in terms:
            present = {(atom, 1 if e > 0 else -1): abs(e) for atom, e in monomial}
            table[tuple(present.get(variable, 0) * weights[variable] for variable in variables)] = coefficient
        return context.from_dict(table)

    ideal = [encoded([(((atom, 1), (atom, -1)), 1), ((), -1)]) for atom in units]
    for g in generators:
        scale = lcm(*(coefficient.denominator for _, coefficient in g.items()))
        ideal.append(encoded([(monomial, int(coefficient * scale)) for monomial, coefficient in g.items()]))
    basis: Any  # the stubs give a polynomial here, but it is a vector
    basis, complete = flint.fmpz_mpoly_vec(ideal, context).buchberger_naive(limits=GROEBNER_LIMITS)
    if not complete:
        return generators

    def decoded(exponents: tuple[int, ...]) -> list[tuple[int, int]]:
        return [(v[0], v[1] * (int(e) // weights[v])) for v, e in zip(variables, exponents, strict=True) if e]

    return [Poly(space, [(decoded(e), int(c)) for e, c in g.terms()]) for g in basis.autoreduction()]


def normal_form(f: Poly) -> Poly:
    return Normaliser(f.space)(f)
