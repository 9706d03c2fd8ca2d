"""The point symmetries with polynomial infinitesimals: those that a family hides, or the solver did not reach."""

from collections.abc import Sequence
from math import comb

from .._kernels.terms.poly import Poly
from ..algebra.linear.system import side_by_side, tagged_sum, untagged
from ..jet.atoms import as_atom, parts
from ..jet.differentiate import total_derivative
from ..jet.monomials import explicit_monomials
from ..jet.powers import inverse, product, tidy
from ..jet.substitute import substitute
from ..linear_pde.elementary import vanishing_combinations
from ..linear_pde.families import independent_positions
from ..systems.solved_form import SolvedForm
from .basis import is_superposition, plain_basis
from .generator import Generator, coordinates, moving_coordinates, point_generator
from .prolongation import invariance_conditions
from .real_basis import real_vectors

# Projective and conformal transformations are quadratic, and linear algebra on this many terms takes 0.1 s.
PROJECTIVE_DEGREE, MOST_MEMBER_TERMS = 2, 1500


def hides_its_members(family: Generator) -> bool:
    """Free functions of the independent variables show their translations and boosts at a glance."""
    space = family.space
    calls = [atom for f in family.functions for atom in map(space.describe, f.exponent_ranges())]
    is_plain = all(as_atom(argument) in range(space.dimensions) for call in calls for argument in parts(call))
    return not is_superposition(family.infinitesimals or ()) and (bool(family.constraints) or not is_plain)


def polynomial_members(
    solved: SolvedForm,
    axes: Sequence[int],
    singles: Sequence[Sequence[Poly]],
    families: Sequence[Generator],
    is_solved: bool,
) -> tuple[str, list[Generator]]:
    """The class that was searched, and the members in it that the single symmetries do not give, even on solutions.

    The affine ones show what an explicit family is. Where there is none, they are all that can be used, so more are
    sought; and most for a lone ODE, which any one of them integrates.
    """
    space = solved.space
    size = len(moving := moving_coordinates(space, axes))
    is_explicit = is_solved and not any(family.constraints for family in filter(hides_its_members, families))
    highest = PROJECTIVE_DEGREE + 1 if size == 2 or not is_solved else 1 if is_explicit else PROJECTIVE_DEGREE
    degree = max(d for d in range(1, highest + 1) if d == 1 or size * comb(size + d, d) <= MOST_MEMBER_TERMS)
    terms = list(map(space.term, explicit_monomials(moving, degree)))
    words = f"polynomial infinitesimals of degree {degree}"
    if size == 2 and not is_explicit:
        terms = _with_reciprocals_and_functions(terms, moving, solved.equations)
        words += " in the variables and their reciprocals, times a function of the equation or its reciprocal"
    members = plain_basis(real_vectors(_fields_of(terms, moving, solved)))
    if any(is_superposition(family.infinitesimals or ()) for family in families):
        members = [field for field in members if not is_superposition(field)]
    generators = list(map(point_generator, (*singles, *members)))
    if not members:
        return words, []
    tag = solved.space.temporary()
    columns = [tagged_sum(column, tag) for column in zip(*(g.characteristic for g in generators), strict=True)]
    effects = list(zip(*(untagged(solved.numerator(f), tag, len(generators)) for f in columns), strict=True))
    return words, [generators[j] for j in independent_positions(effects) if j >= len(singles)]


def _with_reciprocals_and_functions(
    terms: Sequence[Poly], moving: Sequence[int], equations: Sequence[Poly]
) -> list[Poly]:
    """Independent ones, the plainest first."""
    space = terms[0].space
    flips = [{}, *({c: space.atom(c, -1) for c in some} for some in ([moving[0]], [moving[1]], moving))]
    terms = list(dict.fromkeys(substitute(term, flip) for flip in flips for term in terms))
    atoms = sorted({atom for equation in equations for atom in space.opaque_in(equation)}, key=space.key)
    functions = [space.atom(atom) for atom in atoms if not any(map(space.order, space.leaves_of(atom)))]
    factors = [space.number(1), *(own for f in map(tidy, functions) for own in (f, inverse(f)))]
    products = [product(factor, term) for factor in factors[: MOST_MEMBER_TERMS // (2 * len(terms))] for term in terms]
    return [products[j] for j in independent_positions([[f] for f in products])]


def _fields_of(terms: Sequence[Poly], moving: Sequence[int], solved: SolvedForm) -> list[list[Poly]]:
    """A basis of the point symmetries whose infinitesimals are combinations of some terms."""
    space = solved.space
    tag, places = space.temporary(), coordinates(space)
    columns = [(c, term) for term in reversed(terms) for c in moving]

    def combination(coefficients: dict[int, Poly]) -> list[Poly]:
        terms = [(columns[j][0], product(columns[j][1], f)) for j, f in coefficients.items()]
        return [space.sum(term for moved, term in terms if moved == c) for c in places]

    ansatz = combination({j: space.atom(tag, j) for j in range(len(columns))})
    obstruction = side_by_side(invariance_conditions(ansatz, solved, total_derivative))
    return list(map(combination, vanishing_combinations(untagged(obstruction, tag, len(columns)))))
