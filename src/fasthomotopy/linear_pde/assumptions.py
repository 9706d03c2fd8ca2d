"""What solving a system has assumed of its parameters, and the values at which that fails.

Completion divides by coefficients, and splitting takes monomials to be independent. At any values where no such
coefficient vanishes identically and no two such monomials meet, the same steps hold, so the solutions are as many.
"""

from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass, field

from .._kernels.terms.poly import Poly
from .._kernels.terms.reshape import collect, partition
from ..algebra.parametric.exponents import meeting_conditions, primitive
from ..jet.atoms import Bracket, Call, Monomial, Power, parts
from ..jet.powers import cleared, factored, root_of, tidy
from ..jet.space import Space


def parameters_in(*polys: Poly) -> set[int]:
    return {leaf for f in polys for leaf in f.space.leaves(f) if not f.space.varies(leaf)}


def parameter_factors(f: Poly) -> list[Poly]:
    """Those irreducible factors of a polynomial that hold parameters and nothing else."""
    space = f.space
    atoms = [atom for atom, _ in factored(f)[1] if not space.varies(atom) and space.leaves_of(atom)]
    return [own for atom in atoms for own in _without_roots(tidy(space.atom(atom)))]


def _without_roots(factor: Poly) -> list[Poly]:
    """A root vanishes with its base, and a sum with a square root only where its product with its conjugate does."""
    space = factor.space
    for atom in sorted(space.compounds_in(factor), key=space.key):
        if (root := root_of(space, atom)) and parameters_in(root[1]) and (root[0] == 2 or len(factor) == 1):
            odd, even = partition(factor, [atom])
            if norm := root[1] if len(factor) == 1 else tidy(even * even - odd * odd):
                return parameter_factors(cleared(norm)[0])
    return [primitive(factor)]


def vanishing_conditions(f: Poly) -> list[Poly]:
    """One of these vanishes wherever a polynomial vanishes identically: its plainest term must, or meet another."""
    space = f.space
    terms = collect(f, filter(space.varies, f.exponent_ranges()))
    plainest, *others = sorted(terms, key=lambda m: (len(parameters_in(terms[m])), len(terms[m]), hash(space.term(m))))
    own, witnesses = parameter_factors(terms[plainest]), [plainest]
    for other in others if len(alone := parameters_in(terms[plainest])) == 1 else ():
        # In one parameter, two terms vanish together only at their common factors.
        if own and parameters_in(terms[other]) == alone:
            theirs = parameter_factors(terms[other])
            witnesses += [other] * any(factor not in theirs for factor in own)
            own = [factor for factor in own if factor in theirs]
    gaps = [gap for witness in witnesses for gap in meeting_conditions(space, list(terms), witness)]
    return own + [factor for gap in dict.fromkeys(gaps) for factor in parameter_factors(cleared(gap)[0])]


@dataclass
class Assumptions:
    # Polynomials that were taken not to vanish identically.
    non_zero: dict[Poly, None] = field(default_factory=dict)
    # Sets of monomials that were taken to be linearly independent.
    independent: dict[frozenset[Monomial], None] = field(default_factory=dict)

    def conditions(self, space: Space) -> Iterator[Poly]:
        for f in filter(parameters_in, self.non_zero):
            yield from vanishing_conditions(f)
        for monomials in self.independent:
            for gap in meeting_conditions(space, list(monomials)):
                yield from parameter_factors(cleared(gap)[0])


def parameters_stay_outside(space: Space, atoms: Iterable[int]) -> bool:
    """Whether they occur in functions only as exponents, so that all the ways for monomials to meet are known."""

    def is_plain(number: int) -> bool:
        match space.describe(number):
            case Bracket():
                return True
            case Power(base, exponent):
                return not parameters_in(base) and not any(map(space.varies, space.leaves(exponent)))
            case Call("exp", (argument,)):
                return not parameters_in(*map(space.atom, space.opaque_in(argument)))
        return False

    inner = space.all_atoms(*map(space.atom, atoms))
    return all(is_plain(a) for a in inner if space.varies(a) and parameters_in(space.atom(a)))


def degenerations(polys: Sequence[Poly]) -> Iterator[Poly]:
    """Conditions under which the functions in some expressions become constant, meet or have no value."""
    space = polys[0].space
    for number in space.all_atoms(*polys):
        atom = space.describe(number)
        for part in filter(parameters_in, parts(atom) if not isinstance(atom, Bracket) else ()):
            above, below = cleared(part)
            yield from vanishing_conditions(above)
            yield from (c for a, _ in below for c in vanishing_conditions(tidy(space.atom(a))))
