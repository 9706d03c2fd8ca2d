"""Integrals without a closed form, left unevaluated; and closed afterwards where SymPy can."""

from collections import defaultdict
from collections.abc import Iterator
from contextlib import suppress
from fractions import Fraction

from ..._kernels.terms.poly import Poly
from ..._kernels.terms.reshape import collect, partition
from ...algebra.linear.field import in_field
from ...algebra.zero.balls import Point
from ...algebra.zero.zero_test import vanishes
from ...errors import InputError, UnsupportedError
from ...jet.atoms import Call, Monomial, Quadrature, times
from ...jet.differentiate import partial
from ...jet.function_field import FunctionField
from ...jet.powers import inverse, product
from ...jet.ring import content
from ...jet.substitute import quadrature, substitute
from .closed_form import by_functions, closed_part
from .dependence import atoms_with
from .substitutions import MOST_INNER_FUNCTIONS, arguments, in_argument
from .sympy_integrator import antiderivatives

# The lower limit is the first of these at which the integrand is finite.
LOWER_LIMITS = (0, 1, 2, -1, 3)


def with_quadratures(f: Poly, leaf: int) -> tuple[Poly, Poly]:
    """The integral of f in the leaf, and the terms that are finite at none of the lower limits."""
    closed, rest = closed_part(f, leaf)
    unevaluated, left = as_quadratures(rest, leaf)
    return closed + unevaluated, left


def as_quadratures(f: Poly, leaf: int) -> tuple[Poly, Poly]:
    """The same, for terms that are known to have no closed form."""
    space = f.space
    found = left = space.number(0)
    for group in by_functions(f, leaf):
        integral = None
        with suppress(InputError, UnsupportedError):
            integral = _up_to_an_argument(group, leaf)
        integral = integral or _from_a_finite_start(group, leaf, space.atom(leaf))
        found, left = (found, left + group) if integral is None else (found + integral, left)
    return found, left


def _up_to_an_argument(f: Poly, leaf: int) -> Poly | None:
    """For g(z) ∂z/∂leaf, the integral of g up to z, if that leaves no other variable in the integrand."""
    space = f.space
    if not any(map(space.varies, space.leaves(*map(space.atom, atoms_with(f, [leaf]))) - {leaf})):
        return None
    s = space.temporary()
    for z in _inner_expressions(f, leaf):
        ratio = product(f, inverse(partial(z, leaf)))
        for other in sorted(filter(space.varies, space.leaves(z)), key=lambda other: (other != leaf, space.key(other))):
            integrand = in_argument(product(ratio, partial(z, other)), other, z, s)
            if integrand is None or leaf in space.leaves(integrand):
                continue
            integral = (
                None if any(map(space.varies, atoms_with(integrand, [s]))) else _from_a_finite_start(integrand, s, z)
            )
            if integral is not None and vanishes(partial(integral, leaf) - f):
                return integral
    return None


def _inner_expressions(f: Poly, leaf: int) -> Iterator[Poly]:
    space = f.space
    # exp((u + v)**3) is stored as a product, with a factor for each term.
    factors = [(space.describe(number), count) for number, count in f.sample(1).items()[0][0]]
    exponent = space.sum(a.arguments[0].scaled(n) for a, n in factors if isinstance(a, Call) and a.name == "exp")
    for z in [*arguments(f, leaf)[:MOST_INNER_FUNCTIONS], exponent]:
        if partial(z, leaf):
            yield from filter(None, (_inner_polynomial(z, leaf), z))


def _inner_polynomial(p: Poly, leaf: int) -> Poly | None:
    """z, if p is h(z) multiplied out: then h'(z) is the common factor of p's derivatives."""
    space = p.space
    variables = sorted(filter(space.varies, p.exponent_ranges()), key=space.key)
    if len(variables) < 2 or space.opaque_in(p) or any(lowest < 0 for lowest, _ in p.exponent_ranges().values()):
        return None
    field = FunctionField(space, leaf, [p])
    slopes = [field(partial(p, variable)).above for variable in variables]
    common = slopes[0]
    for slope in slopes[1:]:
        common = common.gcd(slope)
    if common.is_constant():
        return None
    # Euler's identity gives each homogeneous part of z from its gradient.
    scaled = space.sum(
        field.polynomial(slope / common) * space.atom(v) for slope, v in zip(slopes, variables, strict=True)
    )
    z = Poly(space, [(m, Fraction(c) / sum(e for atom, e in m if atom in variables)) for m, c in scaled.items()])
    return z.scaled(1 / content(z)) if partial(z, leaf) else None


def _from_a_finite_start(integrand: Poly, variable: int, upper: Poly) -> Poly | None:
    start = next((n for n in LOWER_LIMITS if _is_finite_at(integrand, variable, n)), None)
    return None if start is None else quadrature(integrand, variable, integrand.space.number(start), upper)


def _is_finite_at(f: Poly, variable: int, value: int) -> bool:
    """Term by term, since each becomes an integral of its own."""
    space = f.space
    terms = [space.term(monomial) for monomial in collect(f, atoms_with(f, [variable]))]
    try:
        return all(Point(space, 0)(substitute(term, {variable: space.number(value)})).is_finite() for term in terms)
    except (InputError, UnsupportedError):
        return False


def with_closed_forms(vector: list[Poly], given: Poly) -> list[Poly]:
    """Replaces the quadratures that `given` did not hold, where SymPy can. The caller checks the result."""
    space = given.space
    atoms = {number: space.describe(number) for part in vector for number in space.compounds_in(part)}
    new = {number: atom for number, atom in atoms.items() if isinstance(atom, Quadrature)}
    new = {number: new[number] for number in new.keys() - space.all_atoms(given)} if new else {}
    if not new:
        return vector
    s = space.temporary()
    # Quadratures with the same limit and cofactor may have a closed form only together.
    groups: dict[tuple[int, Poly, Monomial], list[tuple[Poly, Poly]]] = defaultdict(list)
    out = []
    for axis, part in enumerate(vector):
        holding, others = partition(part, new)
        for monomial, coefficient in collect(
            holding, [a for a in holding.exponent_ranges() if not in_field(space, a)]
        ).items():
            own = [factor for factor in monomial if factor[0] in new]
            term = space.term(monomial) * coefficient
            if len(own) == 1 and own[0][1] == 1:
                atom = new[own[0][0]]
                integrand = substitute(atom.integrand, {atom.variable: space.atom(s)}) * coefficient
                groups[axis, atom.upper, times(monomial, (own[0],), -1)].append((term, integrand))
            else:
                others += term
        out.append(others)
    answers = antiderivatives([space.sum(integrand for _, integrand in group) for group in groups.values()], s)
    for ((axis, upper, cofactor), group), closed in zip(groups.items(), answers, strict=True):
        if closed is None:
            out[axis] += space.sum(term for term, _ in group)
        else:
            out[axis] += product(space.term(cofactor), substitute(closed, {s: upper}))
    return out
