"""The candidates of the search that needs no hints on a lattice: what the equations suggest, by kind."""

from collections.abc import Iterator
from dataclasses import dataclass
from functools import cache
from itertools import product
from math import comb

from ..._kernels.terms.poly import Poly
from ..._kernels.terms.reshape import collect
from ...calculus.lattice.standard_place import in_standard_place
from ...jet.atoms import Bracket, Call, Jet, Monomial, Power, as_atom, times
from ...jet.construct import call, exponential, power
from ...jet.differentiate import partial
from ...jet.extrema import has_extrema
from ...jet.monomials import explicit_monomials
from ...jet.powers import cleared, factored, inverse, leading_sign, tidy
from ...search.suggested import integral_terms, is_function, parts_in, varying_parts
from ...systems.evolution import Evolution
from ...systems.ranking import jets_in
from ...work import current_effort
from ..jumps import walls
from ..site_monomials import Window, centred, extents, reach, state_letter
from ..suggested_functions import suggested_functions

# The first few densities of an integrable lattice have this degree, and span three times the equations' reach.
LATTICE_DEGREE, SPAN_PER_REACH = 4, 3
# Candidates for one stage. Functions are some ten times dearer than polynomials.
LATTICE_POLYNOMIALS, LATTICE_FUNCTIONS = 2000, 400
# A function stands for a product of several states, so fewer factors reach the same densities.
FUNCTION_DEGREE = 3
# An exponential force balances two velocities, so one velocity beside it already makes the third density.
EXPONENTIAL_DEGREE = 2
# The simplest candidates of each kind, which are also tried with explicit factors.
SIMPLEST_LATTICE_TERMS = 30
# Where every function is conserved, as under a pure shift, the list ends here. One case of the parameters gets a fifth.
MOST_LISTED_DENSITIES = 50
# The logarithm of a longer factor is no density that people would write down.
LONGEST_LATTICE_FACTOR = 8


@dataclass(frozen=True)
class TermsOfOneKind:
    words: str
    monomials: list[Monomial]


def usual_sign(density: Poly) -> int:
    """The one that makes its squares positive, as an energy's are; or else its first term."""
    squares = {c > 0 for m, c in density.items() if [e for a, e in m if density.space.is_jet(a)] == [2]}
    return leading_sign(density) if len(squares) != 1 else 1 if True in squares else -1


class LatticeTerms:
    def __init__(self, evolution: Evolution) -> None:
        self.evolution, self.space, self.rates = evolution, evolution.space, evolution.rates()
        space = self.space
        self.states = [state_letter(space, state) for state in evolution.states()]
        self.jets = sorted(filter(space.is_jet, space.leaves(*self.rates)), key=space.key)
        self.is_rational = all(space.is_bracket(atom) for f in self.rates for atom in space.opaque_in(f))
        self.widest = SPAN_PER_REACH * max(reach(evolution), 1)
        degrees = [sum(e for atom, e in m if space.is_jet(atom)) for f in self.rates for m, _ in f.items()]
        # An energy has one degree more than a force.
        is_linear = max(degrees, default=0) < 2 and not any(
            jets_in(partial(f, jet)) for f in self.rates for jet in self.jets
        )
        self.degree = 2 if is_linear else max(LATTICE_DEGREE, 1 + max(degrees))
        # Every stage sorts the terms of those before it again.
        self.complexity = cache(self._complexity)

    def _products(self, letters: list[Monomial], degree: int, allowance: int) -> tuple[list[Monomial], str]:
        """The simplest first: each pair of a degree and a span is taken if its terms still fit."""
        allowance = int(allowance * current_effort())
        windows = [Window(self.space, span) for span in range(self.widest + 1)]
        sites = [len(letters) * (window.span + 1) ** len(self.space.discrete_axes) for window in windows]
        tiers = product(range(1, degree + 1), range(len(windows)))
        found: dict[Monomial, None] = {}
        spans: dict[int, int] = {}
        for size, own, span in sorted((comb(sites[s] + d - 1, d), d, s) for d, s in tiers):
            if size <= (1 + own) * allowance:
                new = [times((), m) for m in windows[span].standard(windows[span].powers(letters, own))]
                if len(found.keys() | new) <= allowance:
                    found |= dict.fromkeys(new)
                    spans[own] = span
        shapes = [f"degree {d} and span {span}" for d, span in sorted(spans.items()) if spans.get(d + 1, -1) < span]
        # Where factors cancel, what is left may be a shifted copy of another term.
        placed = [m for m in found if m and not any(lowest for lowest, _ in extents(self.space, m))]
        return sorted(placed, key=self.complexity), " or ".join(shapes)

    def _complexity(self, monomial: Monomial) -> tuple[bool, int, int]:
        """Whether it holds an explicit variable, its degree, and its span."""
        space, clock = self.space, self.evolution.clock
        leaves = [leaf for atom, _ in monomial for leaf in space.leaves_of(atom)]
        degree = sum(abs(exponent) for atom, exponent in monomial if space.varies(atom))
        span = sum(highest - lowest for lowest, highest in extents(space, monomial))
        return any(leaf < space.dimensions or leaf == clock for leaf in leaves), degree, span

    def polynomials(self, degree: int) -> TermsOfOneKind:
        space = self.space
        axes = [axis for axis in range(space.dimensions) if axis not in space.discrete_axes]
        order = max((sum((space.jet_parts(jet) or (0, ()))[1][a] for a in axes) for jet in self.jets), default=0)
        letters = []
        for steps, state in product(explicit_monomials(axes, order // 2), self.evolution.states()):
            derivatives = tuple((space.signature.independent[axis], count) for axis, count in steps)
            letters.append(state_letter(space, Jet(state.name, state.steps + derivatives)))
        terms, shapes = self._products(letters, degree, LATTICE_POLYNOMIALS)
        return TermsOfOneKind(f"polynomial densities up to {shapes}", terms)

    def _factors(self, f: Poly) -> Iterator[tuple[Poly, int]]:
        """Those that hold a jet, with their multiplicities, which are negative in the denominator."""
        space = self.space
        numerator, below = cleared(f)
        for number, count in (*factored(numerator)[1], *below) if numerator else ():
            atom = space.describe(number)
            factor = atom.body if isinstance(atom, Bracket) else space.atom(number)
            if len(factor) <= LONGEST_LATTICE_FACTOR and not self._is_exponential(number) and self._is_local(factor):
                yield factor, count

    def _is_local(self, f: Poly) -> bool:
        variables = [leaf for leaf in self.space.leaves(f) if self.space.varies(leaf) or leaf == self.evolution.clock]
        return bool(variables) and all(map(self.space.is_jet, variables))

    def functions(self) -> TermsOfOneKind:
        space = self.space
        functions = suggested_functions(self.evolution, space.is_jet)
        # If u divides its own rate twice, the equation is polynomial in 1/u too.
        for ((jet, _),), rate in zip(self.states, self.rates, strict=True):
            functions += [((jet, -1),)] * any(f == space.atom(jet) and count > 1 for f, count in self._factors(rate))
        # The slope of max(u, 0) is a step, of which no density is made.
        functions = [m for m in dict.fromkeys(functions) if self._suits(space.term(m))]
        if not functions:
            return TermsOfOneKind("", [])
        has_exponentials = any(self._is_exponential(atom) for function in functions for atom, _ in function)
        degree = EXPONENTIAL_DEGREE if has_exponentials or self.evolution.is_stepwise else FUNCTION_DEGREE
        terms, shapes = self._products([*functions, *self.states], degree, LATTICE_FUNCTIONS)
        terms = [term for term in dict.fromkeys(functions + terms) if is_function(space, term)]
        return TermsOfOneKind(f"products with the equations' own functions, up to {shapes}", terms)

    def _suits(self, f: Poly) -> bool:
        if self.evolution.is_stepwise:
            return all(map(self.space.is_bracket, self.space.opaque_in(f)))
        return not any(map(has_extrema, self.rates)) or not walls([f])

    def _is_exponential(self, number: int) -> bool:
        return isinstance(atom := self.space.describe(number), Call) and atom.name == "exp"

    def logarithms(self) -> TermsOfOneKind:
        """The first canonical density is the logarithm of the rate's slope at its farthest site (Yamilov)."""
        space = self.space
        slopes = [partial(rate, jet) for rate in self.rates for jet in self.jets]
        factors = dict.fromkeys(factor for f in (*self.rates, *slopes) for factor, _ in self._factors(f))
        atoms = [None if (number := as_atom(factor)) is None else space.describe(number) for factor in factors]
        bases = [atom.base if isinstance(atom, Power) else f for atom, f in zip(atoms, factors, strict=True)]
        terms = [
            m for base in bases if self._is_local(base) and self._suits(base) for m in varying_parts(call("log", base))
        ]
        unique = dict.fromkeys(centred(space, term) for term in terms if is_function(space, term))
        return TermsOfOneKind("logarithms of the equations' factors" * bool(unique), list(unique))

    def with_coefficients(self, simplest: list[Monomial]) -> TermsOfOneKind:
        """A coefficient such as w(j) is a mass, by which a rate was divided, or the strength of a force."""
        space, found = self.space, []
        of_one_site = [term for term in simplest if self.complexity(term)[1:] in ((1, 0), (2, 0))]
        for rate in self.rates:
            atoms = [a for a in rate.exponent_ranges() if space.varies(a) and not jets_in(space.atom(a))]
            coefficients = parts_in(rate, atoms)
            common = tuple(f for own in coefficients[:1] for f in own if all(f in other for other in coefficients))
            masses = {m: None for own in (*coefficients, common) for m in (own, tuple(f for f in own if f[1] < 0))}
            for mass in [*(inverse(space.term(m)) for m in masses if m), space.number(1)] if atoms else ():
                found += [mass * space.term(term) for term in of_one_site]
                for force in map(space.term, varying_parts(tidy(mass * rate))):
                    for jet in (space.jet_atom(state.name, dict(state.steps)) for state in self.evolution.states()):
                        found += map(space.term, integral_terms(force, jet))
        terms = [m for f in found for m in varying_parts(self._placed(tidy(f)))]
        return TermsOfOneKind("energies with the equations' coefficients" * bool(terms), list(dict.fromkeys(terms)))

    def _placed(self, f: Poly) -> Poly:
        for axis in self.space.discrete_axes:
            f = in_standard_place(f, axis)[1]
        return f

    def with_explicit_factors(self, simplest: list[Monomial]) -> TermsOfOneKind:
        space, clock = self.space, self.evolution.clock
        factors = [space.atom(atom) for atom in (clock, *range(space.dimensions))]
        signs = [space.number(1)]
        for axis in (*space.discrete_axes, *[clock] * self.evolution.is_stepwise):
            signs += [sign * power(space.number(-1), space.atom(axis)) for sign in signs]
        factors += signs[1:]
        terms = [space.term(term) * factor for factor in factors for term in simplest]
        # Linear damping makes a conserved density decay at a known rate.
        damping = {space.family(state): self._damping(i) for i, state in enumerate(self.evolution.states())}
        for term in simplest:
            decay = space.sum(damping[jet[0]].scaled(e) for atom, e in term if (jet := space.jet_parts(atom)))
            if decay and not self.evolution.is_stepwise:
                terms.append(space.term(term) * exponential(-decay * space.atom(clock)))
            elif decay and self.complexity(term)[1] == 1 and (growth := decay + space.number(1)):
                terms.append(space.term(term) * power(growth, -space.atom(clock)))
        return TermsOfOneKind(
            "the simplest of these times explicit variables", [m for f in terms for m, _ in f.items()]
        )

    def _damping(self, index: int) -> Poly:
        """The sum of the constant coefficients of a state, at any site, in its own rate."""
        space, rate, letter = self.space, self.rates[index], self.states[index]
        moving = [atom for atom in rate.exponent_ranges() if space.varies(atom)]
        parts = collect(
            rate, moving + [a for a in rate.exponent_ranges() if self.evolution.clock in space.leaves_of(a)]
        )
        return space.sum(
            c for m, c in parts.items() if len(m) == 1 and space.is_jet(m[0][0]) and centred(space, m) == letter
        )
