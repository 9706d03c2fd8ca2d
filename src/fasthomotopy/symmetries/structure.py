"""The structure constants of a Lie algebra of symmetries."""

from collections.abc import Sequence
from itertools import combinations

from .._kernels.terms.poly import Poly
from ..algebra.linear.system import tagged_sum
from ..algebra.simplify.shorten import simplified
from ..linear_pde.elementary import quotient, vanishing_combinations
from .generator import Generator, commutator, generator_of
from .isolation import solved_form


def on_solutions(generator: Generator, equations: Sequence[Poly]) -> Generator:
    """A point symmetry stays as it is."""
    if generator.infinitesimals or not equations:
        return generator
    solved = solved_form(equations)
    return generator_of([simplified(solved.reduced(q)) for q in generator.characteristic], *generator.provisos)


def structure_constants(
    generators: Sequence[Generator], equations: Sequence[Poly]
) -> tuple[list[list[Generator]], list[list[list[Poly] | None]]]:
    """The commutators, and the coefficients of the generators in each; None outside their span on solutions."""
    space, size, solved = generators[0].space, len(generators), solved_form(equations)
    tag, zero = space.temporary(), space.number(0)

    def effect(generator: Generator) -> Poly:
        return solved.reduced(tagged_sum(generator.characteristic, tag))

    basis = list(map(effect, generators))
    brackets = [[generators[0].mapped(lambda _: zero)] * size for _ in generators]
    constants: list[list[list[Poly] | None]] = [[[zero] * size] * size for _ in generators]
    for i, j in combinations(range(size), 2):
        bracket = on_solutions(commutator(generators[i], generators[j]), equations)
        brackets[i][j], brackets[j][i] = bracket, bracket.mapped(Poly.__neg__)
        if any(bracket.characteristic):
            constants[i][j] = constants[j][i] = None
            for vector in (vector for vector in vanishing_combinations([effect(bracket), *basis]) if 0 in vector):
                shares = [quotient(vector.get(k + 1, zero), vector[0]) for k in range(size)]
                constants[i][j], constants[j][i] = [-share for share in shares], shares
    return brackets, constants
