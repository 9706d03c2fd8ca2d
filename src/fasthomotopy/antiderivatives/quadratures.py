"""Ordinary integrals in one jet or variable: as unevaluated candidates, and closed where SymPy can."""

from collections import defaultdict
from collections.abc import Iterator, Sequence

from .._kernels.poly import Poly
from .._kernels.reshape import collect, partition
from ..algebra.balls import Point, precision
from ..algebra.cheap_combination import Candidate
from ..algebra.field import coefficients, in_field, monomials
from ..algebra.normal_form import normal_form
from ..errors import InputError
from ..jet.atoms import Arbitrary, Monomial, Quadrature, as_atom, parts, times
from ..jet.differentiate import partial
from ..jet.powers import inverse, product
from ..jet.space import Space
from ..jet.substitute import quadrature, substitute
from .sympy_integrator import antiderivatives

MOST_ARGUMENTS = 8


def _integration_problems(space: Space, row: Monomial) -> Iterator[tuple[int, int, Monomial, Monomial]]:
    """(axis, w, core, cofactor) such that row = cofactor * core(w) * D_axis w."""
    linear = [atom for atom, exponent in row if exponent == 1]
    readings = [(axis, lower, times(row, ((jet, -1),))) for jet in linear for axis, lower in space.lowered(jet)]
    if not any(map(space.is_jet, space.leaves(space.term(row)))):
        readings = [(axis, axis, row) for axis in range(space.dimensions)]
    for axis, variable, rest in readings:
        core = tuple(factor for factor in rest if variable in space.leaves_of(factor[0]))
        if any(space.is_compound(atom) for atom, _ in core):
            yield axis, variable, core, times(rest, core, -1)


def quadrature_candidates(f: Poly) -> list[Candidate]:
    space = f.space
    found = []
    for row in monomials(f):
        for axis, variable, core, cofactor in _integration_problems(space, row):
            integral = _from_a_finite_start(space.term(core), variable, space.atom(variable))
            found += [(axis, times(monomial, cofactor)) for monomial in monomials(integral)]
    return found


def quadratures_up_to_arguments(f: Poly) -> set[int]:
    """For exp(sin(u*v))*(u*v)_x, the integral of exp(sin(s)) up to u*v. The argument must be linear in a jet."""
    space = f.space
    s = space.temporary()
    arguments = {z for atom in space.all_atoms(f) for z in parts(space.describe(atom)) if as_atom(z) is None}
    found: set[int] = set()
    for z in sorted(arguments, key=lambda z: (len(z), hash(z)))[:MOST_ARGUMENTS]:
        slopes = {w: partial(z, w) for w in sorted(filter(space.is_jet, space.leaves(z)), key=space.key)}
        w = next((w for w, slope in slopes.items() if slope and w not in space.leaves(slope)), None)
        if w is None:
            continue
        value = space.atom(w) + product(space.atom(s) - z, inverse(slopes[w]))
        for jet in [jet for jet in space.leaves(f) if any(lower == w for _, lower in space.lowered(jet))]:
            rate = normal_form(substitute(product(partial(f, jet), inverse(slopes[w])), {w: value}))
            for core in collect(rate, [atom for atom in rate.exponent_ranges() if s in space.leaves_of(atom)]):
                atoms = [atom for atom, _ in core]
                if any(map(space.is_compound, atoms)) and not any(map(space.varies, atoms)):
                    found.update(space.opaque_in(_from_a_finite_start(space.term(core), s, z)))
    return found


def _from_a_finite_start(integrand: Poly, variable: int, upper: Poly) -> Poly:
    """The quadrature, or 0 if no small integer will do for its lower limit."""
    space = integrand.space
    start = next((n for n in (0, 1, 2, -1, 3) if _is_finite_at(integrand, variable, n)), None)
    return space.number(0) if start is None else quadrature(integrand, variable, space.number(start), upper)


def _is_finite_at(f: Poly, variable: int, value: int) -> bool:
    try:
        there = substitute(f, {variable: f.space.number(value)})
    except InputError:
        return False
    with precision(256):
        return bool(Point(f.space, 0)(there).is_finite())


def antiderivative_candidates(f: Poly) -> list[Candidate]:
    """The terms of SymPy's antiderivatives of the parts of f."""
    space = f.space
    pieces: dict[tuple[int, int, Monomial], list[Poly]] = defaultdict(list)
    known = coefficients(f)
    for row in sorted(known, key=space.term_key):
        for axis, variable, core, cofactor in _integration_problems(space, row):
            pieces[axis, variable, cofactor].append(space.term(core) * known[row])
    results = _closed_forms([(space.sum(terms), variable) for (_, variable, _), terms in pieces.items()])
    return [
        (axis, times(monomial, cofactor))
        for (axis, _, cofactor), result in zip(pieces, results, strict=True)
        for monomial in monomials(result or space.number(0))
    ]


def _closed_forms(problems: Sequence[tuple[Poly, int]]) -> list[Poly | None]:
    """SymPy cannot integrate unknown functions, so it is not asked to."""
    asked = [
        (f, variable)
        for f, variable in problems
        if not any(
            isinstance(f.space.describe(atom), Arbitrary | Quadrature) and variable in f.space.leaves_of(atom)
            for atom in f.space.all_atoms(f)
        )
    ]
    answers = dict(zip(asked, antiderivatives(asked), strict=True))
    return [answers.get(problem) for problem in problems]


def with_closed_forms(vector: list[Poly], given: Poly) -> list[Poly]:
    """Replaces the quadratures that `given` did not hold, where SymPy can. The caller checks the result."""
    space = given.space
    old = set(space.all_atoms(given))
    groups: list[tuple[int, Monomial, Poly]] = []
    out = []
    for axis, part in enumerate(vector):
        atoms = {number: space.describe(number) for number in space.compounds_in(part) if number not in old}
        new = {number: atom.upper for number, atom in atoms.items() if isinstance(atom, Quadrature)}
        holding, others = partition(part, new)
        out.append(others)
        for upper in sorted(set(new.values()), key=hash):
            own, _ = partition(holding, [atom for atom in new if new[atom] == upper])
            outside = [atom for atom in own.exponent_ranges() if atom not in new and not in_field(space, atom)]
            groups += [(axis, cofactor, integrals) for cofactor, integrals in collect(own, outside).items()]
            holding -= own
    problems = [_as_one_integrand(integrals) for _, _, integrals in groups]
    answers = iter(_closed_forms([problem for problem in problems if problem]))
    for (axis, cofactor, integrals), problem in zip(groups, problems, strict=True):
        closed = next(answers) if problem else None
        out[axis] += product(space.term(cofactor), integrals if closed is None else closed)
    return out


def _as_one_integrand(integrals: Poly) -> tuple[Poly, int] | None:
    """For a constant combination of quadratures up to one leaf: their integrand in that leaf."""
    space = integrals.space
    terms = []
    for monomial, coefficient in coefficients(integrals).items():
        atom = space.describe(monomial[0][0])
        if len(monomial) > 1 or monomial[0][1] != 1 or not isinstance(atom, Quadrature):
            return None
        leaf = as_atom(atom.upper)
        if leaf is None or space.is_compound(leaf):
            return None
        terms.append(coefficient * substitute(atom.integrand, {atom.variable: atom.upper}))
    return (space.sum(terms), leaf) if terms and leaf is not None else None
