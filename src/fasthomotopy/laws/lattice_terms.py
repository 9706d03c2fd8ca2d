"""The candidates of the search that needs no hints on a lattice: what the equations suggest, by kind."""

from collections.abc import Iterator
from dataclasses import dataclass
from itertools import product
from math import comb

from .._kernels.terms.poly import Poly
from .._kernels.terms.reshape import collect
from ..jet.atoms import Bracket, Call, Jet, Monomial, Power, as_atom, times
from ..jet.construct import call, exponential, power
from ..jet.differentiate import partial
from ..jet.monomials import explicit_monomials
from ..jet.powers import cleared, factored, tidy
from ..systems.evolution import Evolution
from .site_monomials import Window, centred, extents, reach, state_letter
from .suggested_functions import integral_terms, is_function, suggested_functions, varying_parts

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
# The logarithm of a longer factor is no density that people would write down.
LONGEST_LATTICE_FACTOR = 8


@dataclass(frozen=True)
class TermsOfOneKind:
    words: str
    monomials: list[Monomial]


class LatticeTerms:
    def __init__(self, evolution: Evolution) -> None:
        self.evolution, self.space, self.rates = evolution, evolution.space, evolution.rates()
        space = self.space
        self.states = [state_letter(space, state) for state in evolution.states()]
        self.jets = sorted(filter(space.is_jet, space.leaves(*self.rates)), key=space.key)
        self.widest = SPAN_PER_REACH * max(reach(evolution), 1)
        degrees = [sum(e for atom, e in m if space.is_jet(atom)) for f in self.rates for m, _ in f.items()]
        # An energy has one degree more than a force.
        self.degree = max(LATTICE_DEGREE, 1 + max(degrees, default=0))

    def _products(self, letters: list[Monomial], degree: int, allowance: int) -> tuple[list[Monomial], str]:
        """The simplest first: each pair of a degree and a span is taken if its terms still fit."""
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

    def complexity(self, monomial: Monomial) -> tuple[bool, int, int]:
        """Whether it holds an explicit variable, its degree, and its span."""
        space, clock = self.space, self.evolution.clock
        leaves = [leaf for atom, _ in monomial for leaf in space.leaves_of(atom)]
        degree = sum(abs(exponent) for atom, exponent in monomial if space.varies(atom))
        span = sum(highest - lowest for lowest, highest in extents(space, monomial))
        return any(leaf < space.dimensions or leaf == clock for leaf in leaves), degree, span

    def polynomials(self) -> TermsOfOneKind:
        space = self.space
        axes = [axis for axis in range(space.dimensions) if axis not in space.discrete_axes]
        order = max((sum((space.jet_parts(jet) or (0, ()))[1][a] for a in axes) for jet in self.jets), default=0)
        letters = []
        for steps, state in product(explicit_monomials(axes, order // 2), self.evolution.states()):
            derivatives = tuple((space.signature.independent[axis], count) for axis, count in steps)
            letters.append(state_letter(space, Jet(state.name, state.steps + derivatives)))
        terms, shapes = self._products(letters, self.degree, LATTICE_POLYNOMIALS)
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
        functions = list(dict.fromkeys(functions))
        if not functions:
            return TermsOfOneKind("", [])
        has_exponentials = any(self._is_exponential(atom) for function in functions for atom, _ in function)
        degree = EXPONENTIAL_DEGREE if has_exponentials else FUNCTION_DEGREE
        terms, shapes = self._products([*functions, *self.states], degree, LATTICE_FUNCTIONS)
        terms = [term for term in dict.fromkeys(functions + terms) if is_function(space, term)]
        return TermsOfOneKind(f"products with the equations' own functions, up to {shapes}", terms)

    def _is_exponential(self, number: int) -> bool:
        return isinstance(atom := self.space.describe(number), Call) and atom.name == "exp"

    def logarithms(self) -> TermsOfOneKind:
        """The first canonical density is the logarithm of the rate's slope at its farthest site (Yamilov)."""
        space = self.space
        slopes = [partial(rate, jet) for rate in self.rates for jet in self.jets]
        factors = dict.fromkeys(factor for f in (*self.rates, *slopes) for factor, _ in self._factors(f))
        atoms = [None if (number := as_atom(factor)) is None else space.describe(number) for factor in factors]
        bases = [atom.base if isinstance(atom, Power) else f for atom, f in zip(atoms, factors, strict=True)]
        terms = [m for base in bases if self._is_local(base) for m in varying_parts(call("log", base))]
        # With u_t = g(u) * h, the integrals of 1/g and of u/g have the rates h and u * h.
        for ((jet, _),), rate in zip(self.states, self.rates, strict=True):
            own = [(f, n) for f, n in self._factors(rate) if set(filter(space.is_jet, space.leaves(f))) == {jet}]
            over_g = space.number(1)
            for factor, count in own:
                over_g = tidy(over_g * power(factor, space.number(-count)))
            terms += [m for f in (over_g, over_g * space.atom(jet)) if own for m in integral_terms(f, jet)]
        unique = dict.fromkeys(centred(space, term) for term in terms if is_function(space, term))
        return TermsOfOneKind("logarithms and integrals of the equations' factors", list(unique)[:LATTICE_FUNCTIONS])

    def with_explicit_factors(self, simplest: list[Monomial]) -> TermsOfOneKind:
        space, clock = self.space, self.evolution.clock
        factors = [space.atom(atom) for atom in (clock, *range(space.dimensions))]
        factors += [power(space.number(-1), space.atom(axis)) for axis in space.discrete_axes]
        terms = [space.term(term) * factor for factor in factors for term in simplest]
        # Linear damping makes a conserved density decay at a known rate.
        damping = {space.family(state): self._damping(i) for i, state in enumerate(self.evolution.states())}
        for term in simplest:
            decay = space.sum(damping[jet[0]].scaled(e) for atom, e in term if (jet := space.jet_parts(atom)))
            terms += [space.term(term) * exponential(-decay * space.atom(clock))] if decay else []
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
