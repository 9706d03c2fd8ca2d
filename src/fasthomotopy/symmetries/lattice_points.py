"""The point symmetries of a lattice whose infinitesimals are polynomials."""

from .._kernels.terms.poly import Poly
from ..jet.differentiate import total_derivative
from ..jet.monomials import explicit_monomials
from ..search.ansatz import Ansatz
from ..search.conditions import SymmetryCondition
from ..search.stages import STAGE_WORK, Runner
from .basis import plain_basis
from .characteristic_terms import by_name, solved_in_time
from .generator import Found, generator_of, point_generator, verified
from .real_basis import real_vectors

# Projective transformations are quadratic.
POINT_DEGREE = 2


def lattice_points(equations: list[Poly], classify: bool) -> Found:
    """The continuous variables move by themselves, as the sites are coupled."""
    solved, runner, generators, special = solved_in_time(equations), Runner(), [], []
    space, zero = solved.space, solved.space.number(0)
    axes = [axis for axis in solved.axes if axis not in space.discrete_axes]
    fields = [space.jet(family, [0] * space.dimensions) for family in solved.families]
    with runner.stage("polynomial infinitesimals", STAGE_WORK) as report:
        vectors = [
            [-space.term(monomial) * total_derivative(space.atom(field), axis) for field in fields]
            for monomial in explicit_monomials(axes, POINT_DEGREE)
            for axis in axes
        ]
        for monomial in explicit_monomials([*solved.axes, *fields], POINT_DEGREE):
            vectors += [[space.term(monomial) if field == own else zero for field in fields] for own in fields]
        ansatz = Ansatz.of_vectors(SymmetryCondition(solved), vectors)
        found = real_vectors([by_name(vector, solved) for vector in ansatz.general()])
        points = [generator_of(vector).infinitesimals or () for vector in found]
        generators = verified(list(map(point_generator, plain_basis(points))), solved, report)
        report.searched(f"point symmetries whose infinitesimals are polynomials of degree {POINT_DEGREE}")
        special = [conditions for _, conditions in ansatz.special()] if classify else []
    return Found(generators, runner.stages, False, cases=special)
