"""Brings out the relations between unevaluated integrals, which their values at random points would miss.

For example v*Int(p) - Int(s*p) - Int(Int(p)) is zero. With a power in the place of each arbitrary function such
integrals can be done; and a polynomial times an integral is integrated by parts.
"""

from collections.abc import Sequence
from contextlib import suppress

from .._kernels.terms.poly import Poly
from .._kernels.terms.reshape import collect
from ..antiderivatives.one_variable.rules import by_rules
from ..errors import InputError
from ..jet.atoms import Arbitrary, Atom, Quadrature
from ..jet.differentiate import partial
from ..jet.instantiate import Definition, Instantiation
from ..jet.powers import product
from ..jet.substitute import quadrature, substitute

# One power obeys relations of its own, such as v*p' = k*p. Few survive all of these.
EXPONENTS = 6, 10, 14, 22


def quadratures_in(*polys: Poly) -> list[int]:
    space = polys[0].space
    return [atom for atom in space.all_atoms(*polys) if isinstance(space.describe(atom), Quadrature)]


def _integral(f: Poly, variable: int, lower: Poly | None, upper: Poly) -> Poly:
    space = f.space
    closed, left = space.number(0), space.number(0)
    for monomial, factor in collect(f, set(quadratures_in(f)).intersection(f.exponent_ranges())).items():
        inner, integral = space.term(monomial), by_rules(factor, variable)
        if integral is None:
            left += product(factor, inner)
        else:
            closed += product(integral, inner)
            left -= product(integral, partial(inner, variable))
    found = quadrature(left, variable, lower, upper) + substitute(closed, {variable: upper})
    # Where the power has a pole, the constant of integration is left out.
    with suppress(InputError):
        found -= space.number(0) if lower is None else substitute(closed, {variable: lower})
    return found


class _Integrating(Instantiation):
    def rebuilt(self, atom: Atom) -> Poly:
        if not isinstance(atom, Quadrature):
            return super().rebuilt(atom)
        space, variable = self.source, self.source.temporary()
        integrand = self(substitute(atom.integrand, {atom.variable: space.atom(variable)}))
        return _integral(integrand, variable, None if atom.lower is None else self(atom.lower), self(atom.upper))


def with_integrals_done(vectors: Sequence[Sequence[Poly]]) -> list[list[Poly]]:
    """Longer vectors, which obey every linear relation that these do."""
    space = vectors[0][0].space
    atoms = map(space.describe, space.all_atoms(*map(space.atom, quadratures_in(*(f for v in vectors for f in v)))))
    arities = {atom.name: len(atom.arguments) for atom in atoms if isinstance(atom, Arbitrary)}
    longer: list[list[Poly]] = [[] for _ in vectors]
    for exponent in EXPONENTS:
        definitions = {}
        for number, name in enumerate(sorted(arities), 1):
            slots = [space.temporary() for _ in range(arities[name])]
            powers = tuple((slot, exponent * number + 2 * i) for i, slot in enumerate(slots))
            definitions[name] = Definition(slots, space.term(powers))
        instantiation = _Integrating(space, definitions, {})
        for own, vector in zip(longer, vectors, strict=True):
            own += map(instantiation, vector)
    return longer
